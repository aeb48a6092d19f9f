//! How the entries are divided: by rows into tasks, and by columns into bands.
//!
//! Between the two passes, an entry has its *cell* in place of its row. A cell is 32 bits that hold the entry's row,
//! counted within its task, and its column, counted within its band.

use std::ops::Range;

use crate::cpu::{Cpu, hot_loop};
use crate::memory::Offsets;
use crate::options::Options;
use crate::parallel;

/// Set in the column of a term that makes no entry, such as a zero.
pub const NO_ENTRY: u32 = 1 << 31;

/// Fewer entries than this are not worth a thread.
const TASK: usize = 1 << 16;
/// The entries that a band should have, and the bands that can be written to at once.
const BAND: usize = 1 << 14;
const MOST_BANDS: usize = 128;

/// Bands of `1 << shift` columns each.
#[derive(Clone, Copy)]
pub struct ColumnBands {
    pub shift: u32,
    pub count: usize,
}

impl ColumnBands {
    pub fn new(columns: usize, terms: usize) -> Self {
        Self::about(columns, (terms / BAND).clamp(1, MOST_BANDS))
    }

    /// About `count` bands, or more if those would be very wide.
    pub fn about(columns: usize, count: usize) -> Self {
        let width = columns.div_ceil(count).next_power_of_two().min(1 << u16::BITS);
        Self { shift: width.ilog2(), count: columns.div_ceil(width) }
    }

    /// Beyond the last for [`NO_ENTRY`].
    #[inline(always)]
    pub fn of(self, column: u32) -> usize {
        (column >> self.shift) as usize
    }

    /// How many rows a cell can tell apart.
    pub fn most_rows(self) -> usize {
        1 << (u32::BITS - self.shift).min(31)
    }

    #[inline(always)]
    pub fn cell(self, row: u32, column: u32) -> i32 {
        (row << self.shift | self.column_of(column as i32) as u32) as i32
    }

    #[inline(always)]
    pub fn row_of(self, cell: i32) -> i32 {
        (cell as u32 >> self.shift) as i32
    }

    #[inline(always)]
    pub fn column_of(self, cell: i32) -> usize {
        (cell & ((1 << self.shift) - 1)) as usize
    }
}

/// Consecutive terms that one thread scatters.
pub struct ScatterTask {
    pub terms: Range<usize>,
    pub first_row: usize,
    /// How many of them each band gets.
    pub counts: Vec<usize>,
}

/// Where the terms of a matrix are, row by row.
#[derive(Clone, Copy)]
pub struct RowPattern<'a> {
    pub ends: &'a Offsets,
    pub columns: &'a [u32],
}

/// What both passes go by.
pub struct SortPlan {
    pub tasks: Vec<ScatterTask>,
    pub bands: ColumnBands,
    pub threads: usize,
    pub cpu: Cpu,
}

impl SortPlan {
    pub fn new(pattern: RowPattern, columns: usize, options: &Options) -> Self {
        Self::of_tasks(pattern.columns, columns, options, |size, bands| pattern.tasks(size, bands))
    }

    /// For `terms` that are given by their columns, and that come in any order.
    pub fn of_triplets(terms: &[u32], columns: usize, options: &Options) -> Self {
        Self::of_tasks(terms, columns, options, |size, bands| {
            let task = |terms| ScatterTask { terms, first_row: 0, counts: vec![0; bands.count] };
            parallel::blocks(0..terms.len(), size.max(1)).map(task).collect()
        })
    }

    /// `cut` makes tasks of at most a given size.
    fn of_tasks(
        terms: &[u32],
        columns: usize,
        options: &Options,
        cut: impl FnOnce(usize, ColumnBands) -> Vec<ScatterTask>,
    ) -> Self {
        let (bands, threads) = (ColumnBands::new(columns, terms.len()), options.threads_for(terms.len() / TASK));
        let (mut tasks, cpu) = (cut(terms.len().div_ceil(threads), bands), Cpu::chosen(options));
        parallel::each(threads, tasks.iter_mut(), |task| hot_loop!(count_entries, cpu, |_| count(terms, task, bands)));
        Self { tasks, bands, threads, cpu }
    }
}

impl RowPattern<'_> {
    /// Cuts the terms into tasks of at most `size`.
    pub fn tasks(self, size: usize, bands: ColumnBands) -> Vec<ScatterTask> {
        let (mut tasks, mut start) = (Vec::new(), 0);
        while start < self.columns.len() {
            let first_row = self.ends.item_of(start);
            let mut end = self.columns.len().min(start + size);
            if bands.most_rows() < self.ends.items() - first_row {
                end = end.min(self.ends.range(first_row + bands.most_rows()).start);
            }
            tasks.push(ScatterTask { terms: start..end, first_row, counts: vec![0; bands.count] });
            start = end;
        }
        tasks
    }
}

#[inline(always)]
fn count(columns: &[u32], task: &mut ScatterTask, bands: ColumnBands) {
    let counts = &mut task.counts[..];
    for &column in &columns[task.terms.clone()] {
        if let Some(count) = counts.get_mut(bands.of(column)) {
            *count += 1;
        }
    }
}
