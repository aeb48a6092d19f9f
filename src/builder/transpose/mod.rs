//! From a matrix that comes row by row to one that is stored column by column.
//!
//! Moving each entry straight to its place would miss the cache every time. So the entries are first
//! dealt to a few hundred bands of columns, and then each band is put in order within the cache. Both
//! passes keep the order of the rows, and both run on all cores.

mod bands;
mod sort;

use std::slice::IterMut;

use bands::{Bands, Task};
use sort::{Sorting, sum_repeats};

use super::columns::Matrix;
use crate::cpu::{Cpu, hot_loop, prefetch};
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::parallel::{self, blocks};
use crate::problem::CscMatrix;

/// Set in the column of a term that makes no entry, such as a zero.
pub const NO_ENTRY: u32 = 1 << 31;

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
