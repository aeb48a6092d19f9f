//! The entries of all matrices, put in order once they are all read.

use super::header::Header;
use crate::builder::blocks::{BlockEntries, BlockEntry, EntryPosition, rank};
use crate::builder::runs::{self, KeyRun, push_key};
use crate::error::{Place, Report, Result, SdpaError, Severity};
use crate::memory::{Array, Buffer, Indices, Lease, SharedBuffer};
use crate::options::Options;
use crate::problem::Blocks;
use crate::text::LineMap;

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
        let mut all = BlockEntries { runs, block, row, col, data };
        if disordered && let Err(sorted) = all.sort(&indptr, options)? {
            report_repeats(&all, &sorted, &indptr, &lines, report)?;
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

/// Goes through the entries as listed, so that repeats are found in file order.
fn report_repeats(
    all: &BlockEntries,
    sorted: &[BlockEntry],
    indptr: &Indices,
    lines: &LineMap,
    report: &mut Report,
) -> Result<()> {
    let (mut first_use, mut repeats) = (Buffer::<usize>::zeroed(sorted.len())?, Buffer::default());
    let entry = all.entries();
    for (k, matrix) in runs::keys(&all.runs).enumerate() {
        let own = indptr.range(matrix as usize);
        let slot = own.start + sorted[own].partition_point(|other| other.key() < entry(k).key());
        match first_use[slot] {
            0 => first_use[slot] = k + 1,
            first => repeats.push([k, first - 1, matrix as usize])?,
        }
    }
    report.many(Severity::Error, &repeats, |&[k, first, matrix]| {
        let [block, row, column] = [all.block[k], all.row[k], all.col[k]].map(|index| index as u64 + 1);
        let fault =
            SdpaError::RepeatedEntry { matrix: matrix as u64, block, row, column, first_line: lines.line(first) };
        (Place::field(lines.line(k), 0), fault.into())
    });
    Ok(())
}
