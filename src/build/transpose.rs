//! From a matrix that comes row by row to one that is stored column by column.
//!
//! Moving each entry straight to its place would miss the cache every time. So the entries are first
//! dealt to a few hundred bands of columns, and then each band is put in order within the cache. Both
//! passes keep the order of the rows, and both run on all cores.

use std::ops::Range;
use std::sync::Mutex;

use super::columns::Matrix;
use crate::error::Result;
use crate::memory::{Buffer, Offsets, OffsetsLease, SharedOffsets};
use crate::options::Options;
use crate::parallel::{self, blocks, lock};
use crate::problem::CscMatrix;
use crate::text::simd::prefetch;

/// Set in the column of a term that makes no entry, such as a zero.
pub const NO_ENTRY: u32 = 1 << 31;

/// The entries that a band should have, and the bands that can be written to at once.
const BAND: usize = 1 << 14;
const MOST_BANDS: usize = 128;
/// Fewer entries than this are not worth a thread.
const TASK: usize = 1 << 16;
/// The rows of so many terms are worked out at a time.
const BLOCK: usize = 1024;

/// A row may have its columns in any order, and one column many times.
#[derive(Default)]
pub struct RowMajor {
    pub ends: Offsets,
    pub columns: Buffer<u32>,
    pub values: Buffer<f64>,
}

/// Bands of `1 << shift` columns each.
#[derive(Clone, Copy)]
struct Bands {
    shift: u32,
    count: usize,
}

impl Bands {
    fn new(columns: usize, terms: usize) -> Self {
        let width = columns.div_ceil((terms / BAND).clamp(1, MOST_BANDS)).next_power_of_two().min(1 << u16::BITS);
        Self { shift: width.ilog2(), count: columns.div_ceil(width) }
    }

    /// Beyond the last for [`NO_ENTRY`].
    #[inline(always)]
    fn of(self, column: u32) -> usize {
        (column >> self.shift) as usize
    }
}

/// Consecutive entries of the result, each with its column within its band.
#[derive(Default)]
struct Entries<'a> {
    rows: &'a mut [i32],
    values: &'a mut [f64],
    columns: &'a mut [u16],
}

impl Entries<'_> {
    fn split_off_first(&mut self, len: usize) -> Self {
        let Self { rows, values, columns } = std::mem::take(self);
        let (rows, values, columns) = (rows.split_at_mut(len), values.split_at_mut(len), columns.split_at_mut(len));
        *self = Self { rows: rows.1, values: values.1, columns: columns.1 };
        Self { rows: rows.0, values: values.0, columns: columns.0 }
    }
}

/// Some consecutive terms, and how many of them each band gets.
type Task = (Range<usize>, Vec<usize>);

/// Each task's part of each band of `items`, with room to count what it has filled.
fn shares<'a, T>(mut items: &'a mut [T], tasks: &[Task], bands: Bands) -> Vec<Vec<(usize, &'a mut [T])>> {
    let mut shares: Vec<Vec<_>> = tasks.iter().map(|_| Vec::new()).collect();
    for band in 0..bands.count {
        for (share, (_, counts)) in shares.iter_mut().zip(tasks) {
            share.push((0, items.split_off_mut(..counts[band]).unwrap_or_default()));
        }
    }
    shares
}

/// Appends each of `items` to the band of its column.
#[inline(always)]
fn deal<T>(columns: &[u32], items: impl Iterator<Item = T>, bands: Bands, share: &mut [(usize, &mut [T])]) {
    for (&column, item) in columns.iter().zip(items) {
        if let Some((len, band)) = share.get_mut(bands.of(column)) {
            // The processor follows only a few streams by itself.
            prefetch(band.as_ptr().wrapping_add(*len).wrapping_byte_add(128));
            band[*len] = item;
            *len += 1;
        }
    }
}

impl RowMajor {
    /// Repeats are summed. Also returns the first row in which such a sum is infinite.
    pub fn transpose(mut self, columns: usize, options: &Options) -> Result<(CscMatrix, Option<usize>)> {
        let (rows, terms) = (self.ends.items(), self.columns.len());
        let (bands, threads) = (Bands::new(columns, terms), options.threads_for(terms / TASK));
        let mut tasks: Vec<Task> = blocks(0..terms, terms.div_ceil(threads).max(1)).map(|own| (own, vec![])).collect();
        parallel::each(threads, tasks.iter_mut(), |(own, counts)| *counts = self.count(own.clone(), bands));
        let sizes: Vec<usize> = (0..bands.count).map(|band| tasks.iter().map(|task| task.1[band]).sum()).collect();
        let len = sizes.iter().sum();

        // The values go first, so that their old memory serves the rest.
        let mut data = Buffer::zeroed(len)?;
        parallel::each(threads, tasks.iter().zip(shares(&mut data, &tasks, bands)), |((own, _), mut share)| {
            deal(&self.columns[own.clone()], self.values[own.clone()].iter().copied(), bands, &mut share);
        });
        self.values = Buffer::default();
        let (mut indices, mut within) = (Buffer::zeroed(len)?, Buffer::zeroed(len)?);
        let both = shares(&mut indices, &tasks, bands).into_iter().zip(shares(&mut within, &tasks, bands));
        parallel::each(threads, tasks.iter().zip(both), |((own, _), (mut rows, mut within))| {
            self.deal_positions(own.clone(), bands, &mut rows, &mut within);
        });
        drop(self);

        let all = Entries { rows: &mut indices, values: &mut data, columns: &mut within };
        let (indptr, has_repeats) = sort_bands(all, &sizes, blocks(0..columns, 1 << bands.shift), threads)?;
        let mut matrix = Matrix { indptr, indices, data };
        let overflow = if has_repeats { sum_repeats(&mut matrix)? } else { None };
        Ok((matrix.finish(rows, columns)?, overflow))
    }

    /// How many of `terms` each band gets.
    fn count(&self, terms: Range<usize>, bands: Bands) -> Vec<usize> {
        let mut counts = vec![0; bands.count + 1];
        for &column in &self.columns[terms] {
            counts[bands.of(column).min(bands.count)] += 1;
        }
        counts
    }

    /// Deals the row of each of `terms`, and its column within its band.
    #[inline(never)]
    fn deal_positions(
        &self,
        terms: Range<usize>,
        bands: Bands,
        rows: &mut [(usize, &mut [i32])],
        within: &mut [(usize, &mut [u16])],
    ) {
        let (mut first_row, mut own_rows) = (self.ends.item_of(terms.start), [0; BLOCK]);
        for block in blocks(terms, BLOCK) {
            first_row = self.rows_of(block.clone(), first_row, &mut own_rows);
            let columns = &self.columns[block];
            deal(columns, own_rows.iter().copied(), bands, rows);
            deal(columns, columns.iter().map(|column| (column % (1 << bands.shift)) as u16), bands, within);
        }
    }

    /// Sets `rows` to the row of each term in `block`, with no branch on the rows' lengths. The rows
    /// before `first` have no term in the block. Returns the same for the next block.
    fn rows_of(&self, block: Range<usize>, first: usize, rows: &mut [i32; BLOCK]) -> usize {
        rows.fill(0);
        let mut row = first;
        while row < self.ends.items() && self.ends.range(row).end < block.end {
            rows[self.ends.range(row).end - block.start] += 1;
            row += 1;
        }
        let mut current = first as i32;
        for ended_here in rows {
            current += *ended_here;
            *ended_here = current;
        }
        row
    }
}

/// Returns where the columns end, and whether any has a row twice.
fn sort_bands(
    mut all: Entries,
    sizes: &[usize],
    columns: impl Iterator<Item = Range<usize>>,
    threads: usize,
) -> Result<(Offsets, bool)> {
    let (mut indptr, mut bands) = (SharedOffsets::default(), Vec::new());
    for (&size, columns) in sizes.iter().zip(columns) {
        bands.push((all.split_off_first(size), columns.len(), indptr.append(columns.len(), size)?));
    }
    let (sorters, findings) = (Mutex::new(Vec::<Sorter>::new()), Mutex::new(Vec::new()));
    parallel::each(threads, bands.into_iter(), |(band, columns, indptr)| {
        let mut sorter = lock(&sorters).pop().unwrap_or_default();
        let found = sorter.sort(band, columns, indptr);
        lock(&sorters).push(sorter);
        lock(&findings).push(found);
    });
    let has_repeats = lock(&findings).drain(..).try_fold(false, |any, found| found.map(|found| any | found))?;
    Ok((indptr.finish()?, has_repeats))
}

/// One thread's scratch space.
#[derive(Default)]
struct Sorter {
    rows: Buffer<i32>,
    values: Buffer<f64>,
    next: Vec<usize>,
    ends: Vec<u32>,
}

impl Sorter {
    /// Sorts a band of so many `columns` by counting. Returns whether a column has a row twice.
    #[inline(never)]
    fn sort(&mut self, band: Entries, columns: usize, indptr: OffsetsLease) -> Result<bool> {
        self.rows.truncate(0);
        self.rows.extend_from_slice(band.rows)?;
        self.values.truncate(0);
        self.values.extend_from_slice(band.values)?;
        self.next.clear();
        self.next.resize(columns + 1, 0);
        let next = &mut self.next[..];
        band.columns.iter().for_each(|&column| next[usize::from(column) + 1] += 1);
        let mut end = 0;
        for count in &mut *next {
            end += *count;
            *count = end;
        }
        self.ends.clear();
        self.ends.extend(next.iter().map(|&end| end as u32));
        indptr.copy_from(&self.ends);
        for ((&column, &row), &value) in band.columns.iter().zip(&*self.rows).zip(&*self.values) {
            let k = &mut next[usize::from(column)];
            (band.rows[*k], band.values[*k], *k) = (row, value, *k + 1);
        }
        Ok(has_repeats(band.rows, &next[..columns]))
    }
}

/// Whether equal neighbours among `rows` lie in one column, given where the columns end.
fn has_repeats(rows: &[i32], ends: &[usize]) -> bool {
    let equal_neighbours = rows.iter().zip(rows.get(1..).unwrap_or_default()).filter(|(a, b)| a == b).count();
    let (mut across_columns, mut start) = (0, 0);
    for &end in ends {
        if start < end && end < rows.len() {
            across_columns += usize::from(rows[end - 1] == rows[end]);
        }
        start = end;
    }
    equal_neighbours > across_columns
}

/// Sums in file order, and drops what comes to zero. Returns the first row in which a sum is infinite.
fn sum_repeats(matrix: &mut Matrix) -> Result<Option<usize>> {
    let (rows, values) = (&mut matrix.indices[..], &mut matrix.data[..]);
    let (mut indptr, mut kept, mut overflow) = (Offsets::default(), 0, None::<usize>);
    for column in 0..matrix.indptr.items() {
        let Range { start: mut k, end } = matrix.indptr.range(column);
        while k < end {
            let (row, mut sum) = (rows[k], 0.0);
            while k < end && rows[k] == row {
                (sum, k) = (sum + values[k], k + 1);
            }
            if !sum.is_finite() {
                overflow = Some(overflow.map_or(row as usize, |first| first.min(row as usize)));
            }
            (rows[kept], values[kept]) = (row, sum);
            kept += usize::from(sum != 0.0);
        }
        indptr.push(kept)?;
    }
    matrix.indptr = indptr;
    matrix.indices.truncate(kept);
    matrix.data.truncate(kept);
    Ok(overflow)
}
