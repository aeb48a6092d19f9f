//! Sparse matrices.

use crate::error::Result;
use crate::memory::{Array, Buffer, Indices};

/// A matrix in compressed sparse column form, as scipy has it.
///
/// ```text
/// [ 1 . 4 ]    indptr  = [0, 2, 3, 5]
/// [ . 3 . ]    indices = [0, 2, 1, 0, 2]
/// [ 2 . 5 ]    data    = [1, 2, 3, 4, 5]
/// ```
///
/// Row indices rise within a column, no value is zero, and both index arrays have one width.
///
/// ```
/// let text = "Minimize\n x + y\nSubject To\n x + 3 y >= 1\n 4 y <= 8\nEnd\n";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// assert_eq!((problem.a.rows, problem.a.columns(), problem.a.nnz()), (2, 2, 3));
/// assert_eq!(problem.a.column(1).collect::<Vec<_>>(), [(0, 3.0), (1, 4.0)]);
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CscMatrix {
    /// The number of rows.
    pub rows: usize,
    /// Column `j` owns the entries `indptr[j]..indptr[j + 1]`.
    pub indptr: Indices,
    /// Each entry's row.
    pub indices: Indices,
    /// Each entry's value.
    pub data: Array<f64>,
}

impl Default for CscMatrix {
    fn default() -> Self {
        Self { rows: 0, indptr: Indices::default(), indices: Vec::new().into(), data: Array::default() }
    }
}

impl CscMatrix {
    /// Widens `indices` if `indptr` is wide.
    pub(crate) fn new(rows: usize, indptr: Indices, indices: Buffer<i32>, data: Buffer<f64>) -> Result<Self> {
        let indices = match indptr {
            Indices::I32(_) => Indices::I32(indices.finish()),
            Indices::I64(_) => Indices::I64(Buffer::collect(indices.iter().map(|&row| i64::from(row)))?.finish()),
        };
        Ok(Self { rows, indptr, indices, data: data.finish() })
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.indptr.len().saturating_sub(1)
    }

    /// The number of entries.
    pub fn nnz(&self) -> usize {
        self.data.len()
    }

    /// The rows and values of column `j`.
    pub fn column(&self, j: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + '_ {
        self.indptr.range(j).map(|k| (self.indices.at(k), self.data[k]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_pointers_bring_wide_indices() {
        let indptr = Indices::I64(vec![0, 2].into());
        let matrix = CscMatrix::new(9, indptr, Buffer::from(vec![3, 8]), Buffer::from(vec![1.0, 2.0])).unwrap();
        assert!(matches!(matrix.indices, Indices::I64(rows) if rows[..] == [3, 8]));
    }
}
