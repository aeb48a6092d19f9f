//! Adds up a large matrix on all cores.
//!
//! As in [`transpose`](crate::builder::transpose), the terms are first distributed among bands of columns, and each
//! band is then sorted within the cache. Each step writes over what the one before has read, so only the values need
//! fresh memory.

use std::sync::Mutex;

use super::sum::{QuadraticConvention, QuadraticTerm, TermAdder, TermFaults, TermPosition};
use crate::builder::columns::CscBuilder;
use crate::builder::runs::KeyRun;
use crate::builder::transpose::{ColumnBands, place_next, shares};
use crate::cpu::{Cpu, hot_loop};
use crate::error::Result;
use crate::memory::{Buffer, Offsets, on_the_heap};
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

/// What the first pass goes by. Some columns may have most of the terms, so bands differ in width. Each is a whole number
/// of narrow `strips`.
struct ScatterPlan<'a> {
    tasks: Vec<RunTask<'a>>,
    strips: ColumnBands,
    band_of_strip: Vec<u16>,
    /// How many terms of each task each band gets.
    counts: Vec<Vec<usize>>,
}

impl<'a> ScatterPlan<'a> {
    fn new(runs: &'a [KeyRun], others: &'a [i32], batches: &[[usize; 2]], n: usize, threads: usize) -> Self {
        let starts = batches.iter().step_by(batches.len().div_ceil(threads));
        let ends = starts.clone().skip(1).map(|&[run, _]| run).chain([runs.len()]);
        let tasks: Vec<_> = starts
            .zip(ends)
            .map(|(&[run, first_term], end)| RunTask { runs: &runs[run..end], others, first_term })
            .collect();
        let strips = ColumnBands::about(n, (16 * others.len() / BAND).clamp(1, 16 * MOST_BANDS));
        let mut counts = vec![vec![0; strips.count]; tasks.len()];
        parallel::each(threads, tasks.iter().zip(&mut counts), |(task, counts)| {
            let counts = &mut counts[..];
            task.for_each(|_, position| counts[strips.of(position.column())] += 1);
        });
        let band_of_strip = merge_strips(&mut counts, BAND.max(others.len() / MOST_BANDS));
        Self { tasks, strips, band_of_strip, counts }
    }

    /// Fills `items` band by band, with what `item` gives for each term.
    fn scatter<T: Send>(&self, items: &mut [T], cpu: Cpu, item: impl Fn(usize, TermPosition) -> T + Sync + Copy) {
        let shares = shares(items, self.counts.iter().map(Vec::as_slice), self.counts[0].len());
        parallel::each(self.tasks.len(), self.tasks.iter().zip(shares), |(task, mut share)| {
            let (share, strips, band_of_strip) = (&mut share[..], self.strips, &self.band_of_strip[..]);
            hot_loop!(scatter_terms, cpu, |_| task.for_each(move |term, position| {
                place_next(share, band_of_strip[strips.of(position.column())].into(), item(term, position));
            }));
        });
    }

    /// How many columns and terms each band has. The last may claim more columns than there are.
    fn band_sizes(&self) -> Vec<(usize, usize)> {
        let terms = |band: u16| self.counts.iter().map(|counts| counts[usize::from(band)]).sum();
        let size = |strips: &[u16]| (strips.len() << self.strips.shift, terms(strips[0]));
        self.band_of_strip.chunk_by(|a, b| a == b).map(size).collect()
    }
}

/// Turns each task's `counts` by strip into counts by band, for bands of at least so many `terms`. Returns each strip's band.
fn merge_strips(counts: &mut [Vec<usize>], terms: usize) -> Vec<u16> {
    let (mut band_of_strip, mut band, mut filled) = (Vec::new(), 0, 0);
    for strip in 0..counts[0].len() {
        if filled >= terms {
            (band, filled) = (band + 1, 0);
        }
        for counts in &mut *counts {
            let count = std::mem::take(&mut counts[strip]);
            counts[band] += count;
            filled += count;
        }
        band_of_strip.push(band as u16);
    }
    counts.iter_mut().for_each(|counts| counts.truncate(band + 1));
    band_of_strip
}

/// The terms of one band. Its entries take the place of its first terms.
struct Band<'a> {
    positions: &'a [TermPosition],
    rows: &'a mut [i32],
    values: &'a mut [f64],
    /// How many entries each of its columns has, and the number of the first of those.
    column_lengths: &'a mut [u32],
    first_column: u32,
    /// Once it is added up: how many entries it has, and their faults.
    outcome: Result<(usize, TermFaults)>,
}

impl Band<'_> {
    #[inline(always)]
    fn add_up(&mut self, convention: QuadraticConvention, adder: &mut TermAdder) -> Result<(usize, TermFaults)> {
        let (rows, values, column_lengths) = (&mut *self.rows, &mut *self.values, &mut *self.column_lengths);
        let terms = self.positions.iter().zip(&*values);
        adder.load(terms.map(|(&position, &value)| QuadraticTerm { position, value }))?;
        let (first_column, mut kept) = (self.first_column, 0);
        let faults = adder.add_up(convention, |row, column, value| {
            (rows[kept], values[kept]) = (row as i32, value);
            column_lengths[(column - first_column) as usize] += 1;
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
        let (plan, cpu) = (ScatterPlan::new(&runs, &others, &batches, n, threads), Cpu::chosen(options));
        let (mut data, listed) = (Buffer::zeroed(len)?, &values[..]);
        plan.scatter(&mut data, cpu, move |term, _| listed[term]);
        let mut positions = values.recycle(len)?;
        plan.scatter(&mut positions, cpu, |_, position| position);

        let band_sizes = plan.band_sizes();
        drop(runs);
        let mut q = CscBuilder { indptr: Offsets::default(), indices: others, data };
        let mut column_lengths = Buffer::zeroed(n)?;
        let mut all = split_into_bands(&positions, &mut q, &mut column_lengths, &band_sizes);
        let spares = Mutex::new(Vec::<TermAdder>::new());
        parallel::each(threads, all.iter_mut(), |band| {
            let mut adder = lock(&spares).pop().unwrap_or_default();
            // The heap has the memory that parsing has left.
            band.outcome = on_the_heap(|| hot_loop!(add_up_band, cpu, |_| band.add_up(convention, &mut adder)));
            lock(&spares).push(adder);
        });
        let outcomes = all.into_iter().map(|band| band.outcome).collect::<Result<Vec<_>>>()?;
        close_gaps(&mut q, &band_sizes, outcomes.iter().map(|(kept, _)| *kept));
        q.indptr = Offsets::of_lengths(column_lengths.iter().map(|&len| len as usize))?;
        Ok((q, outcomes.into_iter().fold(TermFaults::default(), |first, (_, later)| first.or(later))))
    }
}

fn split_into_bands<'a>(
    mut positions: &'a [TermPosition],
    q: &'a mut CscBuilder,
    mut column_lengths: &'a mut [u32],
    band_sizes: &[(usize, usize)],
) -> Vec<Band<'a>> {
    let (mut rows, mut values, n) = (&mut q.indices[..], &mut q.data[..], column_lengths.len());
    let band = |&(columns, terms): &(usize, usize)| Band {
        positions: positions.split_off(..terms).unwrap_or_default(),
        rows: rows.split_off_mut(..terms).unwrap_or_default(),
        values: values.split_off_mut(..terms).unwrap_or_default(),
        first_column: (n - column_lengths.len()) as u32,
        column_lengths: column_lengths.split_off_mut(..columns.min(column_lengths.len())).unwrap_or_default(),
        outcome: Ok(Default::default()),
    };
    band_sizes.iter().map(band).collect()
}

/// Moves the `kept` entries at the start of each band together.
fn close_gaps(q: &mut CscBuilder, band_sizes: &[(usize, usize)], kept: impl Iterator<Item = usize>) {
    let (mut start, mut end) = (0, 0);
    for ((_, len), kept) in band_sizes.iter().zip(kept) {
        if start > end {
            q.indices.copy_within(start..start + kept, end);
            q.data.copy_within(start..start + kept, end);
        }
        (start, end) = (start + len, end + kept);
    }
    q.indices.truncate(end);
    q.data.truncate(end);
}
