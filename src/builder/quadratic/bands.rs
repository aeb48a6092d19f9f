//! Adds up a large matrix on all cores.
//!
//! As in [`transpose`](crate::builder::transpose), the terms are first distributed among bands of columns, and each
//! band is then sorted within the cache. Each step writes over what the one before has read, so only the values need
//! fresh memory.

use std::slice::IterMut;
use std::sync::Mutex;

use super::sum::{QuadraticConvention, QuadraticTerm, TermAdder, TermFaults, TermPosition};
use crate::builder::columns::CscBuilder;
use crate::builder::runs::KeyRun;
use crate::builder::transpose::{ColumnBands, place_next, shares};
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::parallel::{self, lock};

/// Set in the other factor of a term that is listed with its row first.
pub const ROW_FIRST: i32 = i32::MIN;

/// Fewer terms than this are not worth a thread.
const TASK: usize = 1 << 16;
/// The terms that a band should have, and the bands that can be written to at once.
const BAND: usize = 1 << 12;
const MOST_BANDS: usize = 256;

/// See [`super::terms`].
pub struct ListedTerms {
    pub runs: Buffer<KeyRun>,
    pub others: Buffer<i32>,
    pub values: Buffer<f64>,
    pub batches: Buffer<[usize; 2]>,
}

/// Consecutive terms that one thread scatters.
struct RunTask<'a> {
    runs: &'a [KeyRun],
    others: &'a [i32],
    first_term: usize,
}

impl RunTask<'_> {
    /// Gives `work` the number and the position of each term.
    #[inline(always)]
    fn for_each(&self, mut work: impl FnMut(usize, TermPosition)) {
        let mut start = self.first_term;
        for &[shared, len] in self.runs {
            let terms = start..start + len as usize;
            start = terms.end;
            for (term, &other) in terms.clone().zip(&self.others[terms]) {
                work(term, TermPosition::new(shared, (other & !ROW_FIRST) as u32, other & ROW_FIRST != 0));
            }
        }
    }
}

/// What the first pass goes by.
struct ScatterPlan<'a> {
    tasks: Vec<RunTask<'a>>,
    bands: ColumnBands,
    /// How many terms of each task each band gets.
    counts: Vec<Vec<usize>>,
}

impl<'a> ScatterPlan<'a> {
    fn new(runs: &'a [KeyRun], others: &'a [i32], batches: &[[usize; 2]], bands: ColumnBands, threads: usize) -> Self {
        let starts = batches.iter().step_by(batches.len().div_ceil(threads));
        let ends = starts.clone().skip(1).map(|&[run, _]| run).chain([runs.len()]);
        let tasks: Vec<_> = starts
            .zip(ends)
            .map(|(&[run, first_term], end)| RunTask { runs: &runs[run..end], others, first_term })
            .collect();
        let mut counts = vec![vec![0; bands.count]; tasks.len()];
        parallel::each(threads, tasks.iter().zip(&mut counts), |(task, counts)| {
            task.for_each(|_, position| counts[bands.of(position.column())] += 1);
        });
        Self { tasks, bands, counts }
    }

    /// Fills `items` band by band, with what `item` gives for each term.
    fn scatter<T: Send>(&self, items: &mut [T], item: impl Fn(usize, TermPosition) -> T + Sync) {
        let shares = shares(items, self.counts.iter().map(Vec::as_slice), self.bands);
        parallel::each(self.tasks.len(), self.tasks.iter().zip(shares), |(task, mut share)| {
            let (share, bands): (&mut [IterMut<T>], _) = (&mut share, self.bands);
            task.for_each(|term, position| place_next(share, bands.of(position.column()), item(term, position)));
        });
    }

    fn band_lengths(&self) -> Vec<usize> {
        (0..self.bands.count).map(|band| self.counts.iter().map(|counts| counts[band]).sum()).collect()
    }
}

/// The terms of one band. Its entries take the place of its first terms.
struct Band<'a> {
    positions: &'a [TermPosition],
    rows: &'a mut [i32],
    values: &'a mut [f64],
    /// How many entries each of its columns has, and the number of the first of those.
    column_lengths: &'a mut [u32],
    first_column: u32,
    /// How many entries it has.
    outcome: Result<(usize, TermFaults)>,
}

impl Band<'_> {
    fn add_up(&mut self, convention: QuadraticConvention, adder: &mut TermAdder) -> Result<(usize, TermFaults)> {
        let terms = self.positions.iter().zip(&*self.values);
        adder.load(terms.map(|(&position, &value)| QuadraticTerm { position, value }))?;
        let mut kept = 0;
        let faults = adder.add_up(convention, |row, column, value| {
            (self.rows[kept], self.values[kept]) = (row as i32, value);
            self.column_lengths[(column - self.first_column) as usize] += 1;
            kept += 1;
        });
        Ok((kept, faults))
    }
}

impl ListedTerms {
    /// There must be a term.
    pub fn add_up(
        self,
        convention: QuadraticConvention,
        n: usize,
        options: &Options,
    ) -> Result<(CscBuilder, TermFaults)> {
        let Self { runs, others, values, batches } = self;
        let (len, threads) = (values.len(), options.threads_for(values.len() / TASK));
        let bands = ColumnBands::about(n, (len / BAND).clamp(1, MOST_BANDS));
        let plan = ScatterPlan::new(&runs, &others, &batches, bands, threads);
        let mut data = Buffer::zeroed(len)?;
        plan.scatter(&mut data, |term, _| values[term]);
        let mut positions = values.recycle(len)?;
        plan.scatter(&mut positions, |_, position| position);

        let band_lengths = plan.band_lengths();
        drop(runs);
        let mut q = CscBuilder { indptr: Offsets::default(), indices: others, data };
        let mut column_lengths = Buffer::zeroed(n)?;
        let mut all = split_into_bands(&positions, &mut q, &mut column_lengths, &band_lengths, bands);
        let spares = Mutex::new(Vec::<TermAdder>::new());
        parallel::each(threads, all.iter_mut(), |band| {
            let mut adder = lock(&spares).pop().unwrap_or_default();
            band.outcome = band.add_up(convention, &mut adder);
            lock(&spares).push(adder);
        });
        let outcomes = all.into_iter().map(|band| band.outcome).collect::<Result<Vec<_>>>()?;
        close_gaps(&mut q, &band_lengths, outcomes.iter().map(|(kept, _)| *kept));
        q.indptr = Offsets::of_lengths(column_lengths.iter().map(|&len| len as usize))?;
        Ok((q, outcomes.into_iter().fold(TermFaults::default(), |first, (_, later)| first.or(later))))
    }
}

fn split_into_bands<'a>(
    mut positions: &'a [TermPosition],
    q: &'a mut CscBuilder,
    column_lengths: &'a mut [u32],
    band_lengths: &[usize],
    bands: ColumnBands,
) -> Vec<Band<'a>> {
    let (mut rows, mut values) = (&mut q.indices[..], &mut q.data[..]);
    let band = |(number, (column_lengths, &len)): (usize, (_, &usize))| Band {
        positions: positions.split_off(..len).unwrap_or_default(),
        rows: rows.split_off_mut(..len).unwrap_or_default(),
        values: values.split_off_mut(..len).unwrap_or_default(),
        column_lengths,
        first_column: (number << bands.shift) as u32,
        outcome: Ok(Default::default()),
    };
    column_lengths.chunks_mut(1 << bands.shift).zip(band_lengths).enumerate().map(band).collect()
}

/// Moves the `kept` entries at the start of each band together.
fn close_gaps(q: &mut CscBuilder, band_lengths: &[usize], kept: impl Iterator<Item = usize>) {
    let (mut start, mut end) = (0, 0);
    for (len, kept) in band_lengths.iter().zip(kept) {
        if start > end {
            q.indices.copy_within(start..start + kept, end);
            q.data.copy_within(start..start + kept, end);
        }
        (start, end) = (start + len, end + kept);
    }
    q.indices.truncate(end);
    q.data.truncate(end);
}
