//! The entries of all matrices, put in order once they are all read.

use bytemuck::{Pod, Zeroable};

use super::header::Header;
use crate::builder::runs::{self, KeyRun, push_key};
use crate::error::{Place, Report, Result, SdpaError, Severity};
use crate::memory::{Array, Buffer, Indices, Lease, SharedBuffer};
use crate::options::Options;
use crate::parallel;
use crate::problem::Blocks;
use crate::text::LineMap;

/// Matrix, block, row and column, each from 0.
pub type EntryPosition = [u32; 4];

/// The entries of one chunk.
#[derive(Default)]
pub struct EntryBatch {
    runs: Vec<KeyRun>,
    block: Vec<i32>,
    row: Vec<i32>,
    col: Vec<i32>,
    data: Vec<f64>,
    /// One more than the last [`rank`], so that 0 is before all.
    end: u128,
    disordered: bool,
    /// For `block`, `row` and `col`, and for `data`.
    leases: Option<([Lease<i32>; 3], Lease<f64>)>,
}

/// One number that sorts as the position does.
#[inline(always)]
fn rank([matrix, block, row, col]: EntryPosition) -> u128 {
    u128::from(u64::from(matrix) << 32 | u64::from(block)) << 64 | u128::from(u64::from(row) << 32 | u64::from(col))
}

impl EntryBatch {
    /// Replaces the entries by those of `values` that are not zero.
    #[inline(always)]
    pub fn fill(&mut self, positions: impl Iterator<Item = EntryPosition>, values: &[f64]) {
        let len = values.len();
        [&mut self.block, &mut self.row, &mut self.col].into_iter().for_each(|indices| indices.resize(len, 0));
        self.data.resize(len, 0.0);
        self.runs.clear();
        let (block, row, col, data) =
            (&mut self.block[..len], &mut self.row[..len], &mut self.col[..len], &mut self.data[..len]);
        let (mut kept, mut end, mut disordered) = (0, 0, false);
        for (at, &value) in positions.zip(values).filter(|(_, value)| **value != 0.0) {
            disordered |= rank(at) < end;
            end = rank(at) + 1;
            push_key(&mut self.runs, at[0]);
            (block[kept], row[kept], col[kept], data[kept]) = (at[1] as i32, at[2] as i32, at[3] as i32, value);
            kept += 1;
        }
        [&mut self.block, &mut self.row, &mut self.col].into_iter().for_each(|indices| indices.truncate(kept));
        self.data.truncate(kept);
        self.end = end;
        self.disordered = disordered;
    }

    /// Completes [`EntriesBuilder::append`], on any thread.
    pub fn store(&mut self) {
        let Some(([block, row, col], data)) = self.leases.take() else { return };
        block.copy_from(&self.block);
        row.copy_from(&self.row);
        col.copy_from(&self.col);
        data.copy_from(&self.data);
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
struct BlockEntry {
    block: i32,
    row: i32,
    col: i32,
    value: f64,
}

impl BlockEntry {
    #[inline(always)]
    fn key(&self) -> u128 {
        rank([0, self.block as u32, self.row as u32, self.col as u32])
    }
}

#[derive(Default)]
pub struct EntriesBuilder {
    runs: Buffer<KeyRun>,
    block: SharedBuffer<i32>,
    row: SharedBuffer<i32>,
    col: SharedBuffer<i32>,
    data: SharedBuffer<f64>,
    end: u128,
    disordered: bool,
    pub lines: LineMap,
}

impl EntriesBuilder {
    pub fn len(&self) -> usize {
        self.data.len()
    }

    /// Makes room for the batch, which must then be stored.
    pub fn append(&mut self, batch: &mut EntryBatch) -> Result<()> {
        let Some(&[matrix, _]) = batch.runs.first() else { return Ok(()) };
        let first = rank([matrix, batch.block[0] as u32, batch.row[0] as u32, batch.col[0] as u32]);
        self.disordered |= batch.disordered || first < self.end;
        self.end = batch.end;
        self.runs.extend_from_slice(&batch.runs)?;
        let len = batch.data.len();
        let indices = [self.block.append(len)?, self.row.append(len)?, self.col.append(len)?];
        batch.leases = Some((indices, self.data.append(len)?));
        Ok(())
    }

    pub fn finish(
        self,
        header: &Header,
        rank_one: Array<u8>,
        report: &mut Report,
        options: &Options,
    ) -> Result<Blocks> {
        let Self { runs, block, row, col, data, disordered, lines, .. } = self;
        let indptr = runs::pointers(&runs, header.c.len() + 1)?;
        let (block, row, col, data) = (block.into_buffer(), row.into_buffer(), col.into_buffer(), data.into_buffer());
        let mut all = StoredEntries { runs, block, row, col, data, lines };
        if disordered {
            all.sort(&indptr, report, options)?;
        }
        Ok(Blocks {
            sizes: Buffer::collect(header.sizes.iter().map(|size| size.abs()))?.finish(),
            diagonal: Buffer::collect(header.sizes.iter().map(|&size| u8::from(size < 0)))?.finish(),
            rank_one,
            indptr,
            block: all.block.finish(),
            row: all.row.finish(),
            col: all.col.finish(),
            data: all.data.finish(),
        })
    }
}

/// The entries, once every piece is stored.
struct StoredEntries {
    runs: Buffer<KeyRun>,
    block: Buffer<i32>,
    row: Buffer<i32>,
    col: Buffer<i32>,
    data: Buffer<f64>,
    lines: LineMap,
}

impl StoredEntries {
    fn entries(&self) -> impl Fn(usize) -> BlockEntry + Sync {
        let (block, row, col, data) = (&*self.block, &*self.row, &*self.col, &*self.data);
        move |k| BlockEntry { block: block[k], row: row[k], col: col[k], value: data[k] }
    }

    fn sort(&mut self, indptr: &Indices, report: &mut Report, options: &Options) -> Result<()> {
        const TASK: usize = 1 << 16;
        let sorted = {
            let entry = self.entries();
            runs::grouped(&self.runs, indptr, options, entry, BlockEntry::key)?
        };
        let has_repeat = |matrix| sorted[indptr.range(matrix)].windows(2).any(|pair| pair[0].key() == pair[1].key());
        if (0..indptr.len() - 1).any(has_repeat) {
            return self.report_repeats(&sorted, indptr, report);
        }
        let places = self.block.chunks_mut(TASK).zip(self.row.chunks_mut(TASK)).zip(self.col.chunks_mut(TASK));
        let tasks = sorted.chunks(TASK).zip(places).zip(self.data.chunks_mut(TASK));
        parallel::each(options.threads_for(tasks.len()), tasks, |((sorted, ((block, row), col)), data)| {
            for (k, entry) in sorted.iter().enumerate() {
                (block[k], row[k], col[k], data[k]) = (entry.block, entry.row, entry.col, entry.value);
            }
        });
        Ok(())
    }

    /// Goes through the entries as listed, so that repeats are found in file order.
    fn report_repeats(&self, sorted: &[BlockEntry], indptr: &Indices, report: &mut Report) -> Result<()> {
        let (mut first_use, mut repeats) = (Buffer::<usize>::zeroed(sorted.len())?, Buffer::default());
        let entry = self.entries();
        for (k, matrix) in runs::keys(&self.runs).enumerate() {
            let own = indptr.range(matrix as usize);
            let slot = own.start + sorted[own].partition_point(|other| other.key() < entry(k).key());
            match first_use[slot] {
                0 => first_use[slot] = k + 1,
                first => repeats.push([k, first - 1, matrix as usize])?,
            }
        }
        report.many(Severity::Error, &repeats, |&[k, first, matrix]| {
            let [block, row, column] = [self.block[k], self.row[k], self.col[k]].map(|index| index as u64 + 1);
            let fault = SdpaError::RepeatedEntry {
                matrix: matrix as u64,
                block,
                row,
                column,
                first_line: self.lines.line(first),
            };
            (Place::field(self.lines.line(k), 0), fault.into())
        });
        Ok(())
    }
}
