//! The objective's `Q` and those of the rows, each made from its [`QuadraticTerms`].
//!
//! Throughout, `n` is the number of columns so far. More may be added later.

use bytemuck::{Pod, Zeroable};

use super::columns::CscBuilder;
use super::terms::{QuadraticConvention, QuadraticTerms, TermFaults};
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::problem::{CscMatrix, QuadraticConstraints};

/// Which entries belong to a row.
#[derive(Clone, Copy, Pod, Zeroable, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct QuadraticRowRange {
    row: usize,
    start: usize,
    end: usize,
}

#[derive(Default)]
pub struct QuadraticBuilder {
    objective: Option<CscMatrix>,
    rows: Buffer<QuadraticRowRange>,
    i: Buffer<i32>,
    j: Buffer<i32>,
    data: Buffer<f64>,
}

impl QuadraticBuilder {
    pub fn set_objective(
        &mut self,
        mut terms: QuadraticTerms,
        convention: QuadraticConvention,
        n: usize,
        options: &Options,
    ) -> Result<TermFaults> {
        if terms.is_final(convention) {
            self.objective = Some(terms.into_matrix(n)?);
            return Ok(TermFaults::default());
        }
        let mut q = CscBuilder::default();
        let faults = terms.add_up(convention, n, options, |row, column, value| {
            if q.indptr.items() < column as usize {
                q.indptr.pad(column as usize, q.data.len())?;
            }
            q.indices.push(row as i32)?;
            q.data.push(value)
        })?;
        self.objective = Some(q.finish(n, n)?);
        Ok(faults)
    }

    /// Rows may come in any order, but each only once.
    pub fn add_row(
        &mut self,
        row: usize,
        terms: &mut QuadraticTerms,
        convention: QuadraticConvention,
        n: usize,
        options: &Options,
    ) -> Result<TermFaults> {
        let start = self.data.len();
        let faults = terms.add_up(convention, n, options, |i, j, value| {
            self.i.push(i as i32)?;
            self.j.push(j as i32)?;
            self.data.push(value)
        })?;
        if self.data.len() > start {
            self.rows.push(QuadraticRowRange { row, start, end: self.data.len() })?;
        }
        Ok(faults)
    }

    /// `n` is now the final number of columns.
    pub fn finish(mut self, n: usize) -> Result<(Option<CscMatrix>, QuadraticConstraints)> {
        let q = match self.objective.take() {
            Some(q) if q.nnz() > 0 => Some(enlarged(q, n)?),
            _ => None,
        };
        if !self.rows.is_sorted() {
            self.rows.sort_unstable();
            self.i = in_order_of(&self.rows, &self.i)?;
            self.j = in_order_of(&self.rows, &self.j)?;
            self.data = in_order_of(&self.rows, &self.data)?;
        }
        let mut indptr = Offsets::default();
        let mut end = 0;
        for entries in self.rows.iter() {
            end += entries.end - entries.start;
            indptr.push(end)?;
        }
        let rows = QuadraticConstraints {
            row: Buffer::collect(self.rows.iter().map(|entries| entries.row as i32))?.finish(),
            indptr: indptr.finish(),
            i: self.i.finish(),
            j: self.j.finish(),
            data: self.data.finish(),
        };
        Ok((q, rows))
    }
}

fn enlarged(q: CscMatrix, n: usize) -> Result<CscMatrix> {
    if q.rows == n {
        return Ok(q);
    }
    let mut indptr = Offsets::default();
    indptr.extend(q.indptr.iter().skip(1), q.nnz())?;
    indptr.pad(n, q.nnz())?;
    Ok(CscMatrix { rows: n, indptr: indptr.finish(), ..q })
}

fn in_order_of<T: Pod>(rows: &[QuadraticRowRange], items: &[T]) -> Result<Buffer<T>> {
    let mut ordered = Buffer::default();
    for entries in rows {
        ordered.extend_from_slice(&items[entries.start..entries.end])?;
    }
    Ok(ordered)
}
