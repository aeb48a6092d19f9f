//! The first pass, which moves each entry to the band of its column.

use std::slice::IterMut;

use bytemuck::Pod;

use super::plan::{ColumnBands, RowPattern, ScatterTask, SortPlan};
use crate::cpu::{hot_loop, prefetch};
use crate::error::Result;
use crate::memory::Buffer;
use crate::parallel::{self, blocks};

/// The rows of so many terms are worked out at a time.
const BLOCK: usize = 1024;

impl SortPlan {
    fn counts(&self) -> impl Iterator<Item = &[usize]> + Clone {
        self.tasks.iter().map(|task| &task.counts[..])
    }

    /// The entries' values, band by band.
    pub fn scatter_values(&self, columns: &[u32], values: &[f64]) -> Result<Buffer<f64>> {
        let data = Buffer::zeroed(self.counts().flatten().sum())?;
        Ok(self.scatter_items(columns, values, |value| value, data))
    }

    /// Fills `scattered` with what `convert` makes of each term's item, band by band.
    pub fn scatter_items<T: Copy + Sync, U: Pod + Send>(
        &self,
        columns: &[u32],
        items: &[T],
        convert: impl Fn(T) -> U + Sync,
        mut scattered: Buffer<U>,
    ) -> Buffer<U> {
        let (tasks, bands) = (&self.tasks, self.bands);
        parallel::each(
            self.threads,
            tasks.iter().zip(shares(&mut scattered, self.counts(), bands.count)),
            |(task, mut share)| {
                let items = items[task.terms.clone()].iter().map(|&item| convert(item));
                hot_loop!(scatter_items, self.cpu, |_| scatter(&columns[task.terms.clone()], items, bands, &mut share));
            },
        );
        scattered
    }

    /// Fills `cells` with the entries' cells, band by band.
    pub fn scatter_cells(&self, pattern: RowPattern, mut cells: Buffer<i32>) -> Buffer<i32> {
        let (tasks, bands) = (&self.tasks, self.bands);
        parallel::each(
            self.threads,
            tasks.iter().zip(shares(&mut cells, self.counts(), bands.count)),
            |(task, mut share)| {
                hot_loop!(scatter_cells, self.cpu, |_| scatter_task(pattern, task, bands, &mut share));
            },
        );
        cells
    }
}

/// Each task's part of each band of `items`, given how many of a task's terms each band gets.
pub fn shares<'a, 'c, T>(
    mut items: &'a mut [T],
    counts: impl Iterator<Item = &'c [usize]> + Clone,
    bands: usize,
) -> Vec<Vec<IterMut<'a, T>>> {
    let mut shares: Vec<Vec<_>> = counts.clone().map(|_| Vec::new()).collect();
    for band in 0..bands {
        for (share, counts) in shares.iter_mut().zip(counts.clone()) {
            share.push(items.split_off_mut(..counts[band]).unwrap_or_default().iter_mut());
        }
    }
    shares
}

/// Appends `item` to a task's `share` of `band`, if there is such a band. The share has been counted to fit.
#[inline(always)]
pub fn place_next<T>(share: &mut [IterMut<T>], band: usize, item: T) {
    if let Some(slot) = share.get_mut(band).and_then(Iterator::next) {
        *slot = item;
        // The processor follows only a few streams by itself.
        prefetch(std::ptr::from_ref(slot).wrapping_byte_add(128));
    }
}

/// Appends each of `items` to the band of its column.
#[inline(always)]
fn scatter<T>(columns: &[u32], items: impl Iterator<Item = T>, bands: ColumnBands, share: &mut [IterMut<T>]) {
    for (&column, item) in columns.iter().zip(items) {
        place_next(share, bands.of(column), item);
    }
}

#[inline(always)]
fn scatter_task(pattern: RowPattern, task: &ScatterTask, bands: ColumnBands, share: &mut [IterMut<i32>]) {
    let (mut row, mut rows, mut cells) = (task.first_row, [0; BLOCK], [0; BLOCK]);
    for block in blocks(task.terms.clone(), BLOCK) {
        let columns = &pattern.columns[block.clone()];
        row = pattern.ends.owners(block, row, task.first_row, &mut rows);
        for ((cell, &row), &column) in cells.iter_mut().zip(&rows).zip(columns) {
            *cell = bands.cell(row, column);
        }
        scatter(columns, cells.iter().copied(), bands, share);
    }
}
