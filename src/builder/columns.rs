//! A matrix that comes column by column, written by several threads.

use crate::error::Result;
use crate::memory::{Buffer, Lease, Offsets, OffsetsLease, SharedBuffer, SharedOffsets};
use crate::problem::CscMatrix;

#[derive(Default)]
pub struct SharedCscBuilder {
    indptr: SharedOffsets,
    indices: SharedBuffer<i32>,
    data: SharedBuffer<f64>,
}

pub struct MatrixLease {
    indptr: OffsetsLease,
    indices: Lease<i32>,
    data: Lease<f64>,
}

impl SharedCscBuilder {
    pub fn append(&mut self, columns: usize, entries: usize) -> Result<MatrixLease> {
        Ok(MatrixLease {
            indptr: self.indptr.append(columns, entries)?,
            indices: self.indices.append(entries)?,
            data: self.data.append(entries)?,
        })
    }

    pub fn finish(self) -> Result<CscBuilder> {
        Ok(CscBuilder {
            indptr: self.indptr.finish()?,
            indices: self.indices.into_buffer(),
            data: self.data.into_buffer(),
        })
    }
}

impl MatrixLease {
    /// Column `j` has `ends[j]..ends[j + 1]` of `rows` and `values`, and `ends` starts with 0.
    pub fn copy_from(self, ends: &[u32], rows: &[i32], values: &[f64]) {
        let entries = ends[ends.len() - 1] as usize;
        self.indptr.copy_from(ends);
        self.indices.copy_from(&rows[..entries]);
        self.data.copy_from(&values[..entries]);
    }
}

/// A [`CscMatrix`] that may still get empty columns.
#[derive(Default)]
pub struct CscBuilder {
    pub indptr: Offsets,
    pub indices: Buffer<i32>,
    pub data: Buffer<f64>,
}

impl CscBuilder {
    pub fn entry(&self, row: usize, column: usize) -> f64 {
        let entries = self.indptr.range(column);
        match self.indices[entries.clone()].binary_search(&(row as i32)) {
            Ok(k) => self.data[entries.start + k],
            Err(_) => 0.0,
        }
    }

    /// Puts the columns of `right` after these.
    pub fn append(&mut self, right: Self) -> Result<()> {
        let before = self.data.len();
        let ends = (0..right.indptr.items()).map(|j| before + right.indptr.range(j).end);
        self.indptr.extend(ends, before + right.data.len())?;
        if before == 0 {
            (self.indices, self.data) = (right.indices, right.data);
            return Ok(());
        }
        self.indices.extend_from_slice(&right.indices)?;
        self.data.extend_from_slice(&right.data)
    }

    pub fn finish(mut self, rows: usize, columns: usize) -> Result<CscMatrix> {
        self.indptr.pad(columns, self.data.len())?;
        CscMatrix::new(rows, self.indptr.finish(), self.indices, self.data)
    }
}
