//! A matrix whose entries each come with their row and column, in any order.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::Pod;
use num_traits::AsPrimitive;

use super::plan::SortPlan;
use crate::builder::columns::CscBuilder;
use crate::cpu::{Cpu, hot_loop};
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::parallel::{self, blocks};

/// Fewer entries or columns than this are not worth a thread.
const TASK: usize = 1 << 17;

/// A matrix of `width` columns. It is `None` if a position comes twice, and `rows` is then left as it was.
pub fn from_triplets(
    rows: &mut Buffer<i32>,
    columns: &[i32],
    values: Buffer<f64>,
    width: usize,
    options: &Options,
) -> Result<Option<CscBuilder>> {
    let ordered = ordered_start(rows, columns, options);
    if rows.len() - ordered > ordered / 4 {
        return sorted(rows, columns, values, width, options);
    }
    // Many files list their columns in order, and then add some entries.
    let indptr = match i32::try_from(rows.len()) {
        Ok(_) => Offsets::I32(pointers(&columns[..ordered], width, options)?),
        Err(_) => Offsets::I64(pointers(&columns[..ordered], width, options)?),
    };
    let mut matrix = CscBuilder { indptr, indices: std::mem::take(rows), data: values };
    if ordered < columns.len() && !merge_late_entries(&mut matrix, ordered, &columns[ordered..], options)? {
        *rows = matrix.indices;
        return Ok(None);
    }
    Ok(Some(matrix))
}

/// `None` if a position comes twice.
fn sorted(
    rows: &[i32],
    columns: &[i32],
    values: Buffer<f64>,
    width: usize,
    options: &Options,
) -> Result<Option<CscBuilder>> {
    let columns: &[u32] = bytemuck::cast_slice(columns);
    let plan = SortPlan::of_triplets(columns, width, options);
    // The values go first, so that their old memory serves the rest.
    let data = plan.scatter_values(columns, &values)?;
    let indices = plan.scatter_items(columns, rows, |row| row, values.recycle(data.len())?);
    let within_band = |column: u32| plan.bands.column_of(column as i32) as u16;
    let listed = plan.scatter_items(columns, columns, within_band, Buffer::zeroed(data.len())?);
    let mut matrix = CscBuilder { indptr: Offsets::default(), indices, data };
    let has_repeats = plan.sort_bands(&mut matrix, width, Some(&listed))?;
    Ok(if has_repeats { None } else { Some(matrix) })
}

/// Moves the entries from `ordered` on, which have these `columns`, to their places among the others. Returns false,
/// with the entries as they were, if a position comes twice.
fn merge_late_entries(matrix: &mut CscBuilder, ordered: usize, columns: &[i32], options: &Options) -> Result<bool> {
    let (values, width) = (Buffer::collect(matrix.data[ordered..].iter().copied())?, matrix.indptr.items());
    let Some(late) = sorted(&matrix.indices[ordered..], columns, values, width, options)? else { return Ok(false) };
    // For each late entry, how many of the others come before it.
    let mut before = Buffer::default();
    for column in (0..width).filter(|&column| !late.indptr.range(column).is_empty()) {
        let own = matrix.indptr.range(column);
        for row in &late.indices[late.indptr.range(column)] {
            let Err(position) = matrix.indices[own.clone()].binary_search(row) else { return Ok(false) };
            before.push(own.start + position)?;
        }
    }
    let (rows, values, mut end) = (&mut matrix.indices[..], &mut matrix.data[..], ordered);
    for (k, &start) in before.iter().enumerate().rev() {
        rows.copy_within(start..end, start + k + 1);
        values.copy_within(start..end, start + k + 1);
        (rows[start + k], values[start + k], end) = (late.indices[k], late.data[k], start);
    }
    matrix.indptr.add(&late.indptr);
    Ok(true)
}

/// For how many of the first entries the positions rise strictly, by column and then by row.
fn ordered_start(rows: &[i32], columns: &[i32], options: &Options) -> usize {
    let (steps, cpu) = (rows.len().saturating_sub(1), Cpu::chosen(options));
    let first_fall = AtomicUsize::new(steps);
    parallel::each(options.threads_for(steps / (8 * TASK)), blocks(0..steps, TASK), |block| {
        let rises = |steps: Range<usize>| all_rise(&rows[steps.start..=steps.end], &columns[steps.start..=steps.end]);
        if block.start < first_fall.load(Relaxed) && !hot_loop!(check_order, cpu, |_| rises(block.clone())) {
            first_fall.fetch_min(block.into_iter().find(|&k| !rises(k..k + 1)).unwrap_or(steps), Relaxed);
        }
    });
    rows.len().min(first_fall.into_inner() + 1)
}

/// Without an early end, the loop uses vector instructions.
#[inline(always)]
fn all_rise(rows: &[i32], columns: &[i32]) -> bool {
    let mut rise = true;
    for ((row, next_row), (column, next_column)) in rows.iter().zip(&rows[1..]).zip(columns.iter().zip(&columns[1..])) {
        rise &= (column < next_column) | ((column == next_column) & (row < next_row));
    }
    rise
}

/// The `indptr` of entries whose `columns` are sorted.
fn pointers<T: Pod + Ord + Send>(columns: &[i32], width: usize, options: &Options) -> Result<Buffer<T>>
where
    usize: AsPrimitive<T>,
{
    let mut indptr = Buffer::<T>::zeroed(width + 1)?;
    let threads = options.threads_for((columns.len() + width) / TASK);
    let size = width.div_ceil(threads).max(1);
    parallel::each(threads, indptr[1..].chunks_mut(size).enumerate(), |(nth, ends)| {
        let first = nth * size;
        let entries_before = |column: usize| columns.partition_point(|&other| (other as usize) < column);
        let own = entries_before(first)..entries_before(first + ends.len());
        // Columns are too short for a loop each. So the last entry of each sets its end, and an empty one inherits.
        let mut end = own.start.as_();
        for (k, &column) in own.clone().zip(&columns[own]) {
            ends[column as usize - first] = (k + 1).as_();
        }
        for slot in ends {
            end = end.max(*slot);
            *slot = end;
        }
    });
    Ok(indptr)
}
