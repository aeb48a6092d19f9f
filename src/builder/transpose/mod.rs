//! From a matrix that comes row by row, or as [`triplets`] in any order, to one that is stored column by column.
//!
//! This is a counting sort by column. Moving each entry straight to its place would miss the cache every time. So
//! [`scatter`] first distributes the entries among some bands of columns, and [`sort`] then puts each band in order
//! within the cache. Both passes keep the order of the rows, and both run on all cores.

mod column;
mod plan;
mod scatter;
mod sort;
mod triplets;

pub use column::ColumnSorter;
pub(super) use plan::ColumnBands;
pub use plan::NO_ENTRY;
use plan::{RowPattern, SortPlan};
pub(super) use scatter::{place_next, shares};
use sort::sum_repeats;
pub use triplets::from_triplets;

use super::columns::CscBuilder;
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::problem::CscMatrix;

/// A row may have its columns in any order, and one column many times.
#[derive(Default)]
pub struct RowMajor {
    pub ends: Offsets,
    pub columns: Buffer<u32>,
    pub values: Buffer<f64>,
}

impl RowMajor {
    /// Repeats are summed. Also returns the first row in which such a sum is infinite.
    pub fn transpose(mut self, columns: usize, options: &Options) -> Result<(CscMatrix, Option<usize>)> {
        let pattern = RowPattern { ends: &self.ends, columns: &self.columns };
        let plan = SortPlan::new(pattern, columns, options);
        // The values go first, so that their old memory serves the rest.
        let data = plan.scatter_values(pattern.columns, &self.values)?;
        let indices = plan.scatter_cells(pattern, std::mem::take(&mut self.values).recycle(data.len())?);
        let rows = self.ends.items();
        drop(self);

        let mut matrix = CscBuilder { indptr: Offsets::default(), indices, data };
        let has_repeats = plan.sort_bands(&mut matrix, columns, None)?;
        let overflow = if has_repeats { sum_repeats(&mut matrix)? } else { None };
        Ok((matrix.finish(rows, columns)?, overflow))
    }
}

/// The transpose of a valid matrix: column `i` of the result is row `i` of `a`.
pub fn transposed(a: &CscMatrix, options: &Options) -> Result<CscMatrix> {
    let mut ends = Offsets::default();
    ends.extend((1..a.indptr.len()).map(|j| a.indptr.at(j)), a.nnz())?;
    let narrow = a.indices.narrowed()?;
    let pattern = RowPattern { ends: &ends, columns: bytemuck::cast_slice(&narrow) };
    let plan = SortPlan::new(pattern, a.rows, options);
    let data = plan.scatter_values(pattern.columns, &a.data)?;
    let indices = plan.scatter_cells(pattern, Buffer::zeroed(data.len())?);
    let mut matrix = CscBuilder { indptr: Offsets::default(), indices, data };
    plan.sort_bands(&mut matrix, a.rows, None)?;
    matrix.finish(a.columns(), a.rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_told_apart_beyond_what_a_cell_holds() {
        let (columns, last_row) = (1 << 16, 3 << 16);
        let mut entries = Vec::new();
        let mut matrix = RowMajor::default();
        for row in 0..=last_row {
            if [0, 1, 65_534, 65_535].contains(&(row % 65_536)) {
                for column in [columns - 1, row % 3] {
                    entries.push((column, row, row as f64 + 0.5));
                    matrix.columns.push(column as u32).and_then(|()| matrix.values.push(row as f64 + 0.5)).unwrap();
                }
            }
            matrix.ends.push(entries.len()).unwrap();
        }
        let pattern = RowPattern { ends: &matrix.ends, columns: &matrix.columns };
        assert_eq!(pattern.tasks(usize::MAX / 2, plan::ColumnBands::new(columns, entries.len())).len(), 4);
        let (a, _) = matrix.transpose(columns, &Options::default()).unwrap();
        let found = (0..columns).flat_map(|column| a.indptr.range(column).map(move |k| (column, k)));
        entries.sort_by_key(|&(column, row, _)| (column, row));
        assert_eq!(found.map(|(column, k)| (column, a.indices.at(k), a.data[k])).collect::<Vec<_>>(), entries);
    }
}
