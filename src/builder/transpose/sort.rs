//! The second pass, which puts each band in order.

use std::ops::Range;
use std::sync::Mutex;

use super::column::ColumnSorter;
use super::plan::SortPlan;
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
    /// For triplets, which have no cells: each entry's column within the band.
    listed_columns: Option<&'a [u16]>,
}

/// One thread's space for sorting.
#[derive(Default)]
struct SortScratch {
    cells: Buffer<i32>,
    values: Buffer<f64>,
    /// Where each column's next entry goes, and so in the end where it ends.
    next: Vec<usize>,
    ends: Vec<u32>,
    column: ColumnSorter,
}

impl SortPlan {
    /// `listed` has the scattered columns of triplets. Returns whether a column has a row twice.
    pub fn sort_bands(&self, matrix: &mut CscBuilder, columns: usize, mut listed: Option<&[u16]>) -> Result<bool> {
        let (mut rows, mut values) = (&mut matrix.indices[..], &mut matrix.data[..]);
        let (mut indptr, mut bands) = (SharedOffsets::default(), Vec::new());
        for (number, columns) in blocks(0..columns, 1 << self.bands.shift).map(|own| own.len()).enumerate() {
            let len = self.tasks.iter().map(|task| task.counts[number]).sum();
            let rows = rows.split_off_mut(..len).unwrap_or_default();
            let values = values.split_off_mut(..len).unwrap_or_default();
            let listed_columns = listed.as_mut().and_then(|rest| rest.split_off(..len));
            bands.push((BandEntries { number, columns, rows, values, listed_columns }, indptr.append(columns, len)?));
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
        match band.listed_columns {
            None => rows.iter().for_each(|&cell| next[1..][bands.column_of(cell)] += 1),
            Some(columns) => columns.iter().for_each(|&column| next[1..][usize::from(column)] += 1),
        }
        let mut end = 0;
        for count in &mut *next {
            end += *count;
            *count = end;
        }
        scratch.ends.clear();
        scratch.ends.extend(next.iter().map(|&end| end as u32));
        indptr.copy_from(&scratch.ends);
        if let Some(columns) = band.listed_columns {
            let places = columns.iter().zip(scratch.cells.iter()).map(|(&column, &row)| (usize::from(column), row));
            hot_loop!(place_triplets, self.cpu, |_| place(places, &scratch.values, next, (rows, values)));
            let ends = &next[..band.columns];
            if !has_disorder(rows, ends) {
                return Ok(false);
            }
            sort_columns(ends, rows, values, &mut scratch.column)?;
        } else {
            self.place_cells(band.number, (&scratch.cells, &scratch.values), next, (rows, values));
        }
        Ok(has_disorder(rows, &next[..band.columns]))
    }

    /// A cell counts its row within its task, so the entries of a `band` are placed task by task.
    fn place_cells(
        &self,
        band: usize,
        scattered: (&[i32], &[f64]),
        next: &mut [usize],
        sorted: (&mut [i32], &mut [f64]),
    ) {
        let (bands, (cells, listed), (rows, values)) = (self.bands, scattered, sorted);
        let mut start = 0;
        for task in &self.tasks {
            let (own, first_row) = (start..start + task.counts[band], task.first_row as i32);
            start = own.end;
            let places = cells[own.clone()].iter().map(|&cell| (bands.column_of(cell), first_row + bands.row_of(cell)));
            hot_loop!(place_entries, self.cpu, |_| place(places, &listed[own], next, (rows, values)));
        }
    }
}

/// Moves each entry, given by its column and row and by its value, to the `next` place of its column.
#[inline(always)]
fn place(
    places: impl Iterator<Item = (usize, i32)>,
    scattered: &[f64],
    next: &mut [usize],
    sorted: (&mut [i32], &mut [f64]),
) {
    let (rows, values) = sorted;
    let values = &mut values[..rows.len()];
    for ((column, row), &value) in places.zip(scattered) {
        let k = &mut next[column];
        (rows[*k], values[*k], *k) = (row, value, *k + 1);
    }
}

/// Whether the `rows` fail to rise within some column, given where the columns end.
#[inline(always)]
fn has_disorder(rows: &[i32], ends: &[usize]) -> bool {
    let falls = rows.iter().zip(rows.get(1..).unwrap_or_default()).filter(|(a, b)| a >= b).count();
    let (mut across_columns, mut start) = (0, 0);
    for &end in ends {
        if start < end && end < rows.len() {
            across_columns += usize::from(rows[end - 1] >= rows[end]);
        }
        start = end;
    }
    falls > across_columns
}

/// Sorts each column by row, given where the columns end.
#[inline(always)]
fn sort_columns(ends: &[usize], rows: &mut [i32], values: &mut [f64], sorter: &mut ColumnSorter) -> Result<()> {
    let mut start = 0;
    for &end in ends {
        sorter.sort(&mut rows[start..end], &mut values[start..end])?;
        start = end;
    }
    Ok(())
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
