//! The second pass, which puts each band in order.

use std::ops::Range;
use std::sync::Mutex;

use super::plan::{ColumnBands, SortPlan};
use crate::builder::columns::CscBuilder;
use crate::cpu::hot_loop;
use crate::error::Result;
use crate::memory::{Buffer, Offsets, OffsetsLease, SharedOffsets};
use crate::parallel::{self, blocks, lock};

/// The entries of one band, with their cells in place of their rows until they are sorted.
struct BandEntries<'a> {
    number: usize,
    columns: usize,
    rows: &'a mut [i32],
    values: &'a mut [f64],
}

/// One thread's space for sorting.
#[derive(Default)]
struct SortScratch {
    cells: Buffer<i32>,
    values: Buffer<f64>,
    /// Where each column's next entry goes, and so in the end where it ends.
    next: Vec<usize>,
    ends: Vec<u32>,
}

impl SortPlan {
    /// Returns whether a column has a row twice.
    pub fn sort_bands(&self, matrix: &mut CscBuilder, columns: usize) -> Result<bool> {
        let (mut rows, mut values) = (&mut matrix.indices[..], &mut matrix.data[..]);
        let (mut indptr, mut bands) = (SharedOffsets::default(), Vec::new());
        for (number, columns) in blocks(0..columns, 1 << self.bands.shift).map(|own| own.len()).enumerate() {
            let len = self.tasks.iter().map(|task| task.counts[number]).sum();
            let rows = rows.split_off_mut(..len).unwrap_or_default();
            let values = values.split_off_mut(..len).unwrap_or_default();
            bands.push((BandEntries { number, columns, rows, values }, indptr.append(columns, len)?));
        }
        let (spares, findings) = (Mutex::new(Vec::<SortScratch>::new()), Mutex::new(Vec::new()));
        parallel::each(self.threads, bands.into_iter(), |(band, indptr)| {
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
    fn sort(&self, band: BandEntries, indptr: OffsetsLease, scratch: &mut SortScratch) -> Result<bool> {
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
        for task in &self.tasks {
            let (own, first_row) = (start..start + task.counts[band.number], task.first_row as i32);
            start = own.end;
            let scattered = (&scratch.cells[own.clone()], &scratch.values[own]);
            hot_loop!(place_entries, self.cpu, |_| place(scattered, first_row, bands, next, (rows, values)));
        }
        Ok(has_repeats(rows, &next[..band.columns]))
    }
}

/// Moves each entry that one task has scattered to the `next` place of its column.
#[inline(always)]
fn place(
    scattered: (&[i32], &[f64]),
    first_row: i32,
    bands: ColumnBands,
    next: &mut [usize],
    sorted: (&mut [i32], &mut [f64]),
) {
    let (rows, values) = sorted;
    let values = &mut values[..rows.len()];
    for (&cell, &value) in scattered.0.iter().zip(scattered.1) {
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
pub fn sum_repeats(matrix: &mut CscBuilder) -> Result<Option<usize>> {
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
