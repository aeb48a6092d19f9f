//! The entries of a matrix, row by row.

use bytemuck::{Pod, Zeroable};

use crate::cpu::prefetch;
use crate::error::Result;
use crate::memory::{Buffer, Indices};
use crate::options::Options;
use crate::parallel;
use crate::problem::CscMatrix;

/// The entries that are worth a thread.
const SHARE: usize = 1 << 17;
/// Each thread reads all row indices, so more threads gain little.
const MOST_THREADS: usize = 8;

/// Side by side, so that placing an entry touches one cache line.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Entry {
    pub column: i32,
    pub value: f64,
}

pub struct ByRow {
    /// Row `i` owns `entries[starts[i]..starts[i + 1]]`.
    pub starts: Buffer<usize>,
    pub entries: Buffer<Entry>,
}

/// Consecutive rows, which one thread fills.
struct Band<'a> {
    first_row: usize,
    first_entry: usize,
    /// Where the next entry of each row goes.
    next: &'a mut [usize],
    entries: &'a mut [Entry],
}

impl ByRow {
    pub fn new(a: &CscMatrix, options: &Options) -> Result<Self> {
        let (mut starts, mut entries) = (Buffer::<usize>::zeroed(a.rows + 1)?, Buffer::zeroed(a.nnz())?);
        // Position `i + 1` has the length of row `i`, then its start, and once the row is filled its end.
        let next = &mut starts[1..];
        a.indices.iter().for_each(|i| next[i] += 1);
        next.iter_mut().fold(0, |start, slot| start + std::mem::replace(slot, start));
        let threads = options.threads_for((a.nnz() / SHARE).clamp(1, MOST_THREADS));
        parallel::each(threads, bands(next, &mut entries, threads).into_iter(), |band| band.fill(a));
        Ok(Self { starts, entries })
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[Entry] {
        &self.entries[self.starts[i]..self.starts[i + 1]]
    }
}

/// Cuts the rows into `count` bands with a similar number of entries.
fn bands<'a>(mut next: &'a mut [usize], mut entries: &'a mut [Entry], count: usize) -> Vec<Band<'a>> {
    let mut bands = Vec::new();
    for k in (0..count).rev() {
        let first_row = next.partition_point(|&start| start < entries.len() / (k + 1) * k);
        let first_entry = next.get(first_row).copied().unwrap_or(entries.len());
        let (rows_before, own_rows) = next.split_at_mut(first_row);
        let (entries_before, own_entries) = entries.split_at_mut(first_entry);
        bands.push(Band { first_row, first_entry, next: own_rows, entries: own_entries });
        (next, entries) = (rows_before, entries_before);
    }
    bands
}

impl Band<'_> {
    fn fill(self, a: &CscMatrix) {
        match &a.indices {
            Indices::I32(rows) => self.fill_from(a, rows),
            Indices::I64(rows) => self.fill_from(a, rows),
        }
    }

    fn fill_from<T: Copy + Into<i64>>(self, a: &CscMatrix, rows: &[T]) {
        let (data, own_row) = (&a.data[..], |row: T| (row.into() as usize).wrapping_sub(self.first_row));
        for j in 0..a.columns() {
            for k in a.indptr.range(j) {
                // Rows in no order make each entry a cache miss.
                if let Some(ahead) = rows.get(k + 16).and_then(|&row| self.next.get(own_row(row))) {
                    prefetch(self.entries.as_ptr().wrapping_add(ahead - self.first_entry).cast::<u8>());
                }
                if let Some(next) = self.next.get_mut(own_row(rows[k])) {
                    self.entries[*next - self.first_entry] = Entry { column: j as i32, value: data[k] };
                    *next += 1;
                }
            }
        }
    }
}
