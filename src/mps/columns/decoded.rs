//! COLUMNS from arrays in place of text, as Netlib's compressed form gives it.

use super::Columns;
use super::sort::{ColumnEntrySorter, FreeRowPolicy, SortedColumns};
use crate::builder::columns::CscBuilder;
use crate::cpu::Cpu;
use crate::error::Result;
use crate::memory::{Buffer, Offsets, ensure_room};
use crate::mps::bounds::Bounds;
use crate::mps::rows::Rows;
use crate::options::Options;
use crate::problem::NameList;
use crate::text::NameTable;

/// About so many entries are sorted at a time.
const BATCH: usize = 1 << 12;

/// Columns without markers, in none of which a row comes twice. They must be [indexed](Self::index).
#[derive(Default)]
pub struct DecodedColumns {
    pub names: NameList,
    /// Each column's first entry.
    pub starts: Buffer<usize>,
    /// The rows are numbered as ROWS declares them.
    pub rows: Buffer<i32>,
    pub values: Buffer<f64>,
    index: NameTable,
}

impl DecodedColumns {
    pub fn expecting(columns: usize, entries: usize) -> Self {
        let (rows, values) = (Buffer::expecting(entries), Buffer::expecting(entries));
        Self { starts: Buffer::expecting(columns + 1), rows, values, ..Self::default() }
    }

    /// Returns whether the names are distinct, as they must be.
    pub fn index(&mut self, options: &Options) -> Result<bool> {
        self.index = NameTable::build(self.names.view(), |tasks| options.threads_for(tasks))?;
        Ok(!self.index.has_repeats)
    }
}

impl Columns {
    /// Declares the columns to `bounds`.
    pub fn of_decoded(decoded: DecodedColumns, rows: &Rows, bounds: &mut Bounds, options: &Options) -> Result<Self> {
        let DecodedColumns { names, mut starts, rows: indices, values: data, index } = decoded;
        starts.push(data.len())?;
        let mut a = CscBuilder { indptr: Offsets::default(), indices, data };
        let c = sort_in_place(&mut a, &starts, rows, options)?;
        let upper = Buffer::collect(std::iter::repeat_n(f64::INFINITY, names.len()))?;
        bounds.declare(upper.into(), Buffer::zeroed(names.len())?.into())?;
        Ok(Self { names, c, a, index, ..Self::default() })
    }
}

/// Turns the entries as listed into those of `A`, and returns `c`.
fn sort_in_place(a: &mut CscBuilder, starts: &[usize], rows: &Rows, options: &Options) -> Result<Buffer<f64>> {
    let mut number_of = Buffer::zeroed(rows.names.len())?;
    (0..rows.names.len()).for_each(|row| number_of[rows.rank(row)] = row as u32);
    let sorter = ColumnEntrySorter::new(rows, FreeRowPolicy::Drop, Cpu::chosen(options), options);
    let (mut c, mut sorted, mut kept) = (Buffer::expecting(starts.len() - 1), SortedColumns::default(), 0);
    let (mut own_starts, mut numbers) = (Vec::new(), Vec::new());
    while c.len() + 1 < starts.len() {
        let rest = &starts[c.len()..];
        let batch = &rest[..rest[..rest.len().min(BATCH)].partition_point(|&start| start <= rest[0] + BATCH).max(2)];
        let entries = batch[0]..batch[batch.len() - 1];
        if entries.len() > 16 * BATCH {
            // Sorting allocates as for a chunk, which is not meant to fail.
            ensure_room(48 * entries.len())?;
        }
        own_starts.clear();
        own_starts.extend(batch.iter().map(|start| (start - entries.start) as u32));
        numbers.clear();
        numbers.extend(a.indices[entries.clone()].iter().map(|&row| number_of[row as usize]));
        sorter.sort(&own_starts, &numbers, &a.data[entries], &mut sorted);

        let len = sorted.ends[batch.len() - 1] as usize;
        a.indices[kept..kept + len].copy_from_slice(&sorted.rows[..len]);
        a.data[kept..kept + len].copy_from_slice(&sorted.values[..len]);
        a.indptr.extend(sorted.ends[1..].iter().map(|&end| kept + end as usize), kept + len)?;
        c.extend_from_slice(&sorted.costs)?;
        kept += len;
    }
    a.indices.truncate(kept);
    a.data.truncate(kept);
    Ok(c)
}
