//! The arrays that COLUMNS fills, which all have an item for each column or entry.

use super::sort::SortedColumns;
use crate::builder::columns::{MatrixLease, SharedCscBuilder};
use crate::error::Result;
use crate::memory::{Lease, SharedBuffer};
use crate::problem::{NamesLease, SharedNames};

#[derive(Default)]
pub struct ColumnArrays {
    pub names: SharedNames,
    pub c: SharedBuffer<f64>,
    pub a: SharedCscBuilder,
    pub integrality: SharedBuffer<u8>,
    pub upper: SharedBuffer<f64>,
    /// The upper bound of a column between integer markers, until BOUNDS says otherwise.
    pub marked_upper: f64,
}

/// The right to write some consecutive columns.
pub struct ColumnsLease {
    names: NamesLease,
    c: Lease<f64>,
    a: MatrixLease,
    integrality: Lease<u8>,
    upper: Lease<f64>,
    marked_upper: f64,
}

impl ColumnArrays {
    /// Makes room for the `sorted` columns, whose names lie between consecutive `name_bounds`.
    pub fn append(&mut self, name_bounds: &[u32], sorted: &SortedColumns) -> Result<ColumnsLease> {
        let columns = sorted.costs.len();
        Ok(ColumnsLease {
            names: self.names.append(name_bounds)?,
            c: self.c.append(columns)?,
            a: self.a.append(columns, sorted.ends[columns] as usize)?,
            integrality: self.integrality.append(columns)?,
            upper: self.upper.append(columns)?,
            marked_upper: self.marked_upper,
        })
    }
}

impl ColumnsLease {
    pub fn copy_from(self, names: &[u8], name_bounds: &[u32], is_integer: &[u8], sorted: &SortedColumns) {
        self.names.copy_from(names, name_bounds);
        self.c.copy_from(&sorted.costs);
        self.a.copy_from(&sorted.ends, &sorted.rows, &sorted.values);
        self.integrality.copy_from(is_integer);
        self.upper.write(|upper| {
            for (upper, &is_integer) in upper.iter_mut().zip(is_integer) {
                *upper = if is_integer != 0 { self.marked_upper } else { f64::INFINITY };
            }
        });
    }
}

/// A column that the join has put together, and that waits to be stored with a piece.
pub struct ClosedColumn {
    pub lease: ColumnsLease,
    pub name: Vec<u8>,
    pub is_integer: u8,
    pub sorted: SortedColumns,
}

impl ClosedColumn {
    pub fn store(self) {
        self.lease.copy_from(&self.name, &[0, self.name.len() as u32], &[self.is_integer], &self.sorted);
    }
}
