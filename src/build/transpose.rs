//! From a matrix that comes row by row to one that is stored column by column.
//!
//! Each thread owns a range of columns. It walks all the entries and picks its own, so no two threads
//! write to one place, and the rows of a column come out in order.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::columns::Matrix;
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::parallel::{self, blocks};
use crate::problem::CscMatrix;
use crate::text::simd::prefetch;

/// Set in the column of a term that makes no entry, such as a zero.
pub const NO_ENTRY: u32 = 1 << 31;

/// So many entries are sifted at a time.
const BLOCK: usize = 1024;
/// Fewer entries than this are not worth a thread.
const TASK: usize = 1 << 16;
/// Every thread walks all the entries, so more than this gain nothing.
const MOST_THREADS: usize = 16;

/// A row may have its columns in any order, and one column many times.
#[derive(Default)]
pub struct RowMajor {
    pub ends: Offsets,
    pub columns: Buffer<u32>,
    pub values: Buffer<f64>,
}

/// A thread's columns, where the next entry of each goes, and their part of the result.
struct Share<'a> {
    first_column: usize,
    next: &'a mut [usize],
    rows: &'a mut [i32],
    values: &'a mut [f64],
}

impl RowMajor {
    /// Repeats are summed. Also returns the first row in which such a sum is infinite.
    pub fn transpose(self, columns: usize, options: &Options) -> Result<(CscMatrix, Option<usize>)> {
        let threads = options.threads_for((self.columns.len() / TASK).min(MOST_THREADS));
        let mut next = self.count(columns, threads)?;
        let (entries, mut end) = (next.iter().sum(), 0);
        let mut indptr = Offsets::default();
        let ends = next.iter_mut().map(|count| {
            end += std::mem::replace(count, end);
            end
        });
        indptr.extend(ends, entries)?;
        let mut matrix = Matrix { indptr, indices: Buffer::zeroed(entries)?, data: Buffer::zeroed(entries)? };

        let has_repeats = AtomicBool::new(false);
        parallel::each(threads, shares(&mut next, &mut matrix, threads).into_iter(), |mut share| {
            self.scatter(&mut share);
            has_repeats.fetch_or(share.has_repeats(), Relaxed);
        });
        let rows = self.ends.items();
        drop((self, next));
        let overflow = if has_repeats.into_inner() { sum_repeats(&mut matrix)? } else { None };
        Ok((matrix.finish(rows, columns)?, overflow))
    }

    /// Lists the positions in `block` of the entries that lie in `own`. It does not branch on each.
    #[inline(always)]
    fn sift<'a>(&self, block: Range<usize>, own: Range<usize>, picked: &'a mut [u16; BLOCK]) -> &'a [u16] {
        let mut count = 0;
        for (k, &column) in self.columns[block].iter().enumerate() {
            picked[count % BLOCK] = k as u16;
            count += usize::from((column as usize).wrapping_sub(own.start) < own.len());
        }
        &picked[..count]
    }

    fn count(&self, columns: usize, threads: usize) -> Result<Buffer<usize>> {
        let mut counts = Buffer::zeroed(columns)?;
        let size = columns.div_ceil(threads).max(1);
        parallel::each(threads, counts.chunks_mut(size).enumerate(), |(task, counts)| {
            let (first, mut picked) = (task * size, [0; BLOCK]);
            for block in blocks(0..self.columns.len(), BLOCK) {
                let columns = &self.columns[block.clone()];
                for &k in self.sift(block, first..first + counts.len(), &mut picked) {
                    counts[columns[usize::from(k)] as usize - first] += 1;
                }
            }
        });
        Ok(counts)
    }

    fn scatter(&self, share: &mut Share) {
        let own = share.first_column..share.first_column + share.next.len();
        let (base, mut row) = (share.next[0], 0);
        let (mut picked, mut rows, mut slots) = ([0; BLOCK], [0; BLOCK], [0; BLOCK]);
        for block in blocks(0..self.columns.len(), BLOCK) {
            let picked = self.sift(block.clone(), own.clone(), &mut picked);
            row = self.rows_of(block.clone(), row, &mut rows);
            let (columns, values) = (&self.columns[block.clone()], &self.values[block]);
            // The slots are found first, so that their cache misses overlap.
            for (&k, slot) in picked.iter().zip(&mut slots) {
                let next = &mut share.next[columns[usize::from(k)] as usize - own.start];
                (*slot, *next) = (*next - base, *next + 1);
            }
            for (i, (&k, &slot)) in picked.iter().zip(&slots).enumerate() {
                let ahead = slots[(i + 16) % BLOCK];
                prefetch(share.rows.as_ptr().wrapping_add(ahead));
                prefetch(share.values.as_ptr().wrapping_add(ahead));
                (share.rows[slot], share.values[slot]) = (rows[usize::from(k)], values[usize::from(k)]);
            }
        }
        share.next.iter_mut().for_each(|end| *end -= base);
    }

    /// Sets `rows` to the row of each entry in `block`. All rows before `first` have ended before the
    /// block. Returns the same for the next block.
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

impl Share<'_> {
    /// After the scatter, when `next` has where each column ends.
    fn has_repeats(&self) -> bool {
        let equal_neighbours = self.rows.iter().zip(self.rows.iter().skip(1)).filter(|(a, b)| a == b).count();
        let (mut across_columns, mut start) = (0, 0);
        for &end in &*self.next {
            if start < end && end < self.rows.len() {
                across_columns += usize::from(self.rows[end - 1] == self.rows[end]);
            }
            start = end;
        }
        equal_neighbours > across_columns
    }
}

/// Divides the columns so that each share has about as many entries. `next` has where each column starts.
fn shares<'a>(mut next: &'a mut [usize], matrix: &'a mut Matrix, threads: usize) -> Vec<Share<'a>> {
    let (entries, mut shares, mut first_column) = (matrix.data.len(), Vec::new(), 0);
    let (mut rows, mut values) = (&mut matrix.indices[..], &mut matrix.data[..]);
    while let Some(&start) = next.first() {
        let columns = next.partition_point(|&other| other <= start + entries / threads);
        let len = next.get(columns).unwrap_or(&entries) - start;
        let (own_next, own_rows, own_values);
        (own_next, next) = next.split_at_mut(columns);
        (own_rows, rows) = rows.split_at_mut(len);
        (own_values, values) = values.split_at_mut(len);
        shares.push(Share { first_column, next: own_next, rows: own_rows, values: own_values });
        first_column += columns;
    }
    shares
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
