//! The entries of the semidefinite constraint's matrices, put in order once they are all read.

use bytemuck::{Pod, Zeroable};

use super::runs::{self, KeyRun};
use crate::error::Result;
use crate::memory::{Buffer, Indices};
use crate::options::Options;
use crate::parallel;

/// Matrix, block, row and column, each from 0.
pub type EntryPosition = [u32; 4];

/// One number that sorts as the position does.
#[inline(always)]
pub fn rank([matrix, block, row, col]: EntryPosition) -> u128 {
    u128::from(u64::from(matrix) << 32 | u64::from(block)) << 64 | u128::from(u64::from(row) << 32 | u64::from(col))
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
pub struct BlockEntry {
    block: i32,
    row: i32,
    col: i32,
    value: f64,
}

impl BlockEntry {
    #[inline(always)]
    pub fn key(&self) -> u128 {
        rank([0, self.block as u32, self.row as u32, self.col as u32])
    }
}

/// The entries as a file lists them.
pub struct BlockEntries {
    /// Each entry's matrix.
    pub runs: Buffer<KeyRun>,
    pub block: Buffer<i32>,
    pub row: Buffer<i32>,
    pub col: Buffer<i32>,
    pub data: Buffer<f64>,
}

/// If a position comes twice, the entries stay as listed, and the error has a sorted copy of them.
pub type SortOutcome = std::result::Result<(), Buffer<BlockEntry>>;

impl BlockEntries {
    pub fn entries(&self) -> impl Fn(usize) -> BlockEntry + Sync {
        let (block, row, col, data) = (&*self.block, &*self.row, &*self.col, &*self.data);
        move |k| BlockEntry { block: block[k], row: row[k], col: col[k], value: data[k] }
    }

    /// Sorts all arrays but `runs`. `indptr` comes from [`runs::pointers`].
    pub fn sort(&mut self, indptr: &Indices, options: &Options) -> Result<SortOutcome> {
        const TASK: usize = 1 << 16;
        let sorted = runs::grouped(&self.runs, indptr, options, self.entries(), BlockEntry::key)?;
        let has_repeat = |matrix| sorted[indptr.range(matrix)].windows(2).any(|pair| pair[0].key() == pair[1].key());
        if (0..indptr.len() - 1).any(has_repeat) {
            return Ok(Err(sorted));
        }
        let places = self.block.chunks_mut(TASK).zip(self.row.chunks_mut(TASK)).zip(self.col.chunks_mut(TASK));
        let tasks = sorted.chunks(TASK).zip(places).zip(self.data.chunks_mut(TASK));
        parallel::each(options.threads_for(tasks.len()), tasks, |((sorted, ((block, row), col)), data)| {
            for (k, entry) in sorted.iter().enumerate() {
                (block[k], row[k], col[k], data[k]) = (entry.block, entry.row, entry.col, entry.value);
            }
        });
        Ok(Ok(()))
    }
}
