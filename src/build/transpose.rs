//! From a matrix that comes row by row to one that is stored column by column.
//!
//! Moving each entry straight to its place would miss the cache every time. So the entries are first
//! dealt to a few hundred bands of columns, and then each band is put in order within the cache. Both
//! passes keep the order of the rows, and both run on all cores. Between them, an entry has its *cell* in
//! place of its row: 32 bits with its row, counted within its task, and its column, counted within its band.

use std::ops::Range;
use std::slice::IterMut;
use std::sync::Mutex;

use super::columns::Matrix;
use crate::error::Result;
use crate::memory::{Buffer, Offsets, OffsetsLease, SharedOffsets};
use crate::options::Options;
use crate::parallel::{self, blocks, lock};
use crate::problem::CscMatrix;
use crate::text::simd::{Cpu, hot_loop, prefetch};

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

    /// How many rows a cell can tell apart.
    fn most_rows(self) -> usize {
        1 << (u32::BITS - self.shift).min(31)
    }

    #[inline(always)]
    fn cell(self, row: u32, column: u32) -> i32 {
        (row << self.shift | self.column_of(column as i32) as u32) as i32
    }

    #[inline(always)]
    fn row_of(self, cell: i32) -> i32 {
        (cell as u32 >> self.shift) as i32
    }

    #[inline(always)]
    fn column_of(self, cell: i32) -> usize {
        (cell & ((1 << self.shift) - 1)) as usize
    }
}

/// Consecutive terms that one thread deals.
struct Task {
    terms: Range<usize>,
    first_row: usize,
    /// How many of them each band gets.
    counts: Vec<usize>,
}

/// Each task's part of each band of `items`.
fn shares<'a, T>(mut items: &'a mut [T], tasks: &[Task], bands: Bands) -> Vec<Vec<IterMut<'a, T>>> {
    let mut shares: Vec<Vec<_>> = tasks.iter().map(|_| Vec::new()).collect();
    for band in 0..bands.count {
        for (share, task) in shares.iter_mut().zip(tasks) {
            share.push(items.split_off_mut(..task.counts[band]).unwrap_or_default().iter_mut());
        }
    }
    shares
}

/// Appends each of `items` to the band of its column. Each band's `share` has been counted to fit.
#[inline(always)]
fn deal<T: Copy>(columns: &[u32], items: &[T], bands: Bands, share: &mut [IterMut<T>]) {
    for (&column, &item) in columns.iter().zip(items) {
        if let Some(slot) = share.get_mut(bands.of(column)).and_then(Iterator::next) {
            *slot = item;
            // The processor follows only a few streams by itself.
            prefetch(std::ptr::from_ref(slot).wrapping_byte_add(128));
        }
    }
}

impl RowMajor {
    /// Repeats are summed. Also returns the first row in which such a sum is infinite.
    pub fn transpose(mut self, columns: usize, options: &Options) -> Result<(CscMatrix, Option<usize>)> {
        let (rows, terms, cpu) = (self.ends.items(), self.columns.len(), Cpu::chosen(options));
        let (bands, threads) = (Bands::new(columns, terms), options.threads_for(terms / TASK));
        let mut tasks = self.tasks(terms.div_ceil(threads), bands);
        parallel::each(threads, tasks.iter_mut(), |task| hot_loop!(count_entries, cpu, |_| self.count(task, bands)));
        let len = tasks.iter().flat_map(|task| &task.counts).sum();

        // The values go first, so that their old memory serves the rest.
        let mut data = Buffer::zeroed(len)?;
        parallel::each(threads, tasks.iter().zip(shares(&mut data, &tasks, bands)), |(task, mut share)| {
            let (columns, values) = (&self.columns[task.terms.clone()], &self.values[task.terms.clone()]);
            hot_loop!(deal_values, cpu, |_| deal(columns, values, bands, &mut share));
        });
        let mut indices = std::mem::take(&mut self.values).recycle(len)?;
        parallel::each(threads, tasks.iter().zip(shares(&mut indices, &tasks, bands)), |(task, mut share)| {
            hot_loop!(deal_cells, cpu, |_| self.deal_cells(task, bands, &mut share));
        });
        drop(self);

        let mut matrix = Matrix { indptr: Offsets::default(), indices, data };
        let has_repeats = Sorting { tasks: &tasks, bands, cpu }.run(&mut matrix, columns, threads)?;
        let overflow = if has_repeats { sum_repeats(&mut matrix)? } else { None };
        Ok((matrix.finish(rows, columns)?, overflow))
    }

    /// Cuts the terms into tasks of at most `size`.
    fn tasks(&self, size: usize, bands: Bands) -> Vec<Task> {
        let (mut tasks, mut start) = (Vec::new(), 0);
        while start < self.columns.len() {
            let first_row = self.ends.item_of(start);
            let mut end = self.columns.len().min(start + size);
            if bands.most_rows() < self.ends.items() - first_row {
                end = end.min(self.ends.range(first_row + bands.most_rows()).start);
            }
            tasks.push(Task { terms: start..end, first_row, counts: vec![0; bands.count] });
            start = end;
        }
        tasks
    }

    #[inline(always)]
    fn count(&self, task: &mut Task, bands: Bands) {
        let counts = &mut task.counts[..];
        for &column in &self.columns[task.terms.clone()] {
            if let Some(count) = counts.get_mut(bands.of(column)) {
                *count += 1;
            }
        }
    }

    #[inline(always)]
    fn deal_cells(&self, task: &Task, bands: Bands, share: &mut [IterMut<i32>]) {
        let (mut row, mut rows, mut cells) = (task.first_row, [0; BLOCK], [0; BLOCK]);
        for block in blocks(task.terms.clone(), BLOCK) {
            let columns = &self.columns[block.clone()];
            row = self.ends.owners(block, row, task.first_row, &mut rows);
            for ((cell, &row), &column) in cells.iter_mut().zip(&rows).zip(columns) {
                *cell = bands.cell(row, column);
            }
            deal(columns, &cells, bands, share);
        }
    }
}

/// The second pass.
#[derive(Clone, Copy)]
struct Sorting<'a> {
    tasks: &'a [Task],
    bands: Bands,
    cpu: Cpu,
}

/// The entries of one band, with their cells in place of their rows until they are sorted.
struct Band<'a> {
    number: usize,
    columns: usize,
    rows: &'a mut [i32],
    values: &'a mut [f64],
}

/// One thread's space for sorting.
#[derive(Default)]
struct Scratch {
    cells: Buffer<i32>,
    values: Buffer<f64>,
    /// Where each column's next entry goes, and so in the end where it ends.
    next: Vec<usize>,
    ends: Vec<u32>,
}

impl Sorting<'_> {
    /// Returns whether a column has a row twice.
    fn run(self, matrix: &mut Matrix, columns: usize, threads: usize) -> Result<bool> {
        let (mut rows, mut values) = (&mut matrix.indices[..], &mut matrix.data[..]);
        let (mut indptr, mut bands) = (SharedOffsets::default(), Vec::new());
        for (number, columns) in blocks(0..columns, 1 << self.bands.shift).map(|own| own.len()).enumerate() {
            let len = self.tasks.iter().map(|task| task.counts[number]).sum();
            let rows = rows.split_off_mut(..len).unwrap_or_default();
            let values = values.split_off_mut(..len).unwrap_or_default();
            bands.push((Band { number, columns, rows, values }, indptr.append(columns, len)?));
        }
        let (spares, findings) = (Mutex::new(Vec::<Scratch>::new()), Mutex::new(Vec::new()));
        parallel::each(threads, bands.into_iter(), |(band, indptr)| {
            let mut scratch = lock(&spares).pop().unwrap_or_default();
            let found = hot_loop!(sort_band, self.cpu, |_| self.sort(band, indptr, &mut scratch));
            lock(&spares).push(scratch);
            lock(&findings).push(found);
        });
        matrix.indptr = indptr.finish()?;
        lock(&findings).drain(..).try_fold(false, |any, found| found.map(|found| any | found))
    }

    /// Sorts a band by counting. Returns whether a column has a row twice.
    #[inline(always)]
    fn sort(self, band: Band, indptr: OffsetsLease, scratch: &mut Scratch) -> Result<bool> {
        let (bands, rows, values) = (self.bands, band.rows, band.values);
        scratch.cells.truncate(0);
        scratch.cells.extend_from_slice(rows)?;
        scratch.values.truncate(0);
        scratch.values.extend_from_slice(values)?;
        scratch.next.clear();
        scratch.next.resize(band.columns + 1, 0);
        let next = &mut scratch.next[..];
        rows.iter().for_each(|&cell| next[1..][bands.column_of(cell)] += 1);
        let mut end = 0;
        for count in &mut *next {
            end += *count;
            *count = end;
        }
        scratch.ends.clear();
        scratch.ends.extend(next.iter().map(|&end| end as u32));
        indptr.copy_from(&scratch.ends);
        let mut start = 0;
        for task in self.tasks {
            let (own, first_row) = (start..start + task.counts[band.number], task.first_row as i32);
            start = own.end;
            let dealt = (&scratch.cells[own.clone()], &scratch.values[own]);
            hot_loop!(place_entries, self.cpu, |_| place(dealt, first_row, bands, next, (rows, values)));
        }
        Ok(has_repeats(rows, &next[..band.columns]))
    }
}

/// Moves each entry that one task has dealt to the `next` place of its column.
#[inline(always)]
fn place(dealt: (&[i32], &[f64]), first_row: i32, bands: Bands, next: &mut [usize], sorted: (&mut [i32], &mut [f64])) {
    let (rows, values) = sorted;
    let values = &mut values[..rows.len()];
    for (&cell, &value) in dealt.0.iter().zip(dealt.1) {
        let k = &mut next[bands.column_of(cell)];
        (rows[*k], values[*k], *k) = (first_row + bands.row_of(cell), value, *k + 1);
    }
}

/// Whether equal neighbours among `rows` lie in one column, given where the columns end.
#[inline(always)]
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_told_apart_beyond_what_a_cell_holds() {
        let (columns, last_row) = (1 << 16, 3 << 16);
        let mut entries = Vec::new();
        let mut matrix = RowMajor::default();
        for row in 0..=last_row {
            if [0, 1, 65_534, 65_535].contains(&(row % 65_536)) {
                for column in [columns - 1, row % 3] {
                    entries.push((column, row, row as f64 + 0.5));
                    matrix.columns.push(column as u32).and_then(|()| matrix.values.push(row as f64 + 0.5)).unwrap();
                }
            }
            matrix.ends.push(entries.len()).unwrap();
        }
        assert_eq!(matrix.tasks(usize::MAX / 2, Bands::new(columns, entries.len())).len(), 4);
        let (a, _) = matrix.transpose(columns, &Options::default()).unwrap();
        let found = (0..columns).flat_map(|column| a.indptr.range(column).map(move |k| (column, k)));
        entries.sort_by_key(|&(column, row, _)| (column, row));
        assert_eq!(found.map(|(column, k)| (column, a.indices.at(k), a.data[k])).collect::<Vec<_>>(), entries);
    }
}
