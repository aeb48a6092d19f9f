//! The families of a problem's rows and columns, and the magnitudes of the numbers in each.

mod group;
mod stem;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use group::Grouping;

use crate::cpu::prefetch;
use crate::error::Result;
use crate::memory::{Array, Buffer, Indices, by_width};
use crate::options::Options;
use crate::parallel::{self, blocks};
use crate::problem::gather::ListShares;
use crate::problem::{Names, NamesOrNumbered, Problem};

/// Fewer numbers than this are not worth a thread.
const TASK: usize = 1 << 16;

/// The families of the rows, or those of the columns, in the order of their first members.
pub struct Families {
    /// What the names in each family start with.
    pub stems: Names,
    /// The members of each family.
    pub indptr: Indices,
    /// Their positions, rising.
    pub members: Array<i32>,
    /// For each kind of number: the least and the greatest magnitude of each family in turn, or two zeros if it has none.
    pub ranges: Vec<(&'static str, Array<f64>)>,
}

/// The families of the rows, and those of the columns.
pub fn families(problem: &Problem) -> Result<[Families; 2]> {
    let options = &Options::default();
    let rows = Grouping::new(NamesOrNumbered::rows(problem), options)?;
    let columns = Grouping::new(NamesOrNumbered::columns(problem), options)?;
    let of_rows = vec![
        ("coefficients", ranges(&rows, options, |ranges| add_entries_by_row(problem, ranges))?),
        ("rhs", ranges(&rows, options, |ranges| add_right_hand_sides(problem, ranges))?),
    ];
    let bounds = [&problem.col_lower[..], &problem.col_upper[..]];
    let of_columns = vec![
        ("coefficients", ranges(&columns, options, |ranges| add_entries_by_column(problem, ranges))?),
        ("objective", ranges(&columns, options, |ranges| ranges.add_each(&[&problem.c]))?),
        ("bounds", ranges(&columns, options, |ranges| ranges.add_each(&bounds))?),
    ];
    Ok([finish(rows, of_rows)?, finish(columns, of_columns)?])
}

fn finish(grouping: Grouping, ranges: Vec<(&'static str, Array<f64>)>) -> Result<Families> {
    let (indptr, members) = grouping.members()?;
    Ok(Families { stems: grouping.stems, indptr, members, ranges })
}

/// The ranges of the numbers that `add` gives.
fn ranges(grouping: &Grouping, options: &Options, add: impl FnOnce(&Ranges)) -> Result<Array<f64>> {
    let mut ends = Buffer::zeroed(2 * grouping.stems.len())?;
    add(&Ranges { family_of: &grouping.family_of, ends: ends.as_atomic().as_chunks().0, options });
    let magnitude = |(k, &bits): (usize, &u64)| f64::from_bits(if k % 2 == 0 && bits != 0 { !bits } else { bits });
    Ok(Buffer::collect(ends.iter().enumerate().map(magnitude))?.finish())
}

/// Ranges that several threads widen.
struct Ranges<'a> {
    family_of: &'a [i32],
    /// Magnitudes are ordered as their bits are. Those of the least are inverted, so that both ends rise from 0.
    ends: &'a [[AtomicU64; 2]],
    options: &'a Options,
}

impl Ranges<'_> {
    /// The range of the family of a row or a column.
    #[inline(always)]
    fn of(&self, item: usize) -> &[AtomicU64; 2] {
        &self.ends[self.family_of[item] as usize]
    }

    #[inline(always)]
    fn add(&self, item: usize, value: f64) {
        widen(self.of(item), value);
    }

    /// Calls `add` with each of `0..len`, on all cores.
    fn for_each(&self, len: usize, add: impl Fn(usize) + Sync) {
        parallel::each(self.options.threads_for(len / TASK), blocks(0..len, TASK), |block| block.for_each(&add));
    }

    /// For `vectors` that have a number for each item.
    fn add_each(&self, vectors: &[&[f64]]) {
        self.for_each(self.family_of.len(), |i| vectors.iter().for_each(|values| self.add(i, values[i])));
    }
}

/// Zeros and infinities do not count.
#[inline(always)]
fn widen(range: &[AtomicU64; 2], value: f64) {
    let (bits, counts) = (value.abs().to_bits(), value != 0.0 && value.is_finite());
    let ends = if counts { [!bits, bits] } else { [0, 0] };
    for (known, end) in range.iter().zip(ends) {
        // Nearly always a read is enough, and that is much quicker.
        if end > known.load(Relaxed) {
            known.fetch_max(end, Relaxed);
        }
    }
}

/// The ranges of a batch are asked for before the first is widened, since those of many families miss the cache.
fn add_entries_by_row(problem: &Problem, ranges: &Ranges) {
    const BATCH: usize = 64;
    let (a, threads) = (&problem.a, ranges.options.threads_for(problem.a.nnz() / TASK));
    parallel::each(threads, blocks(0..a.nnz(), TASK), |task| {
        let mut found = Vec::with_capacity(BATCH);
        for batch in blocks(task, BATCH) {
            found.clear();
            by_width!(&a.indices, |rows| found.extend(rows[batch.clone()].iter().map(|&i| ranges.of(i as usize))));
            found.iter().for_each(|&range| prefetch(range));
            found.iter().zip(&a.data[batch]).for_each(|(range, &value)| widen(range, value));
        }
    });
}

fn add_entries_by_column(problem: &Problem, ranges: &Ranges) {
    let (a, shares) = (&problem.a, ListShares::new(&problem.a.indptr, ranges.options));
    parallel::each(shares.lists.len(), shares.lists.iter().cloned(), |columns| {
        columns.for_each(|j| a.data[a.indptr.range(j)].iter().for_each(|&value| ranges.add(j, value)));
    });
}

fn add_right_hand_sides(problem: &Problem, ranges: &Ranges) {
    let cones = &problem.row_cones;
    ranges.add_each(&[&problem.row_lower, &problem.row_upper]);
    ranges.for_each(cones.indices.len(), |k| ranges.add(cones.indices[k] as usize, cones.offsets[k]));
}
