//! The objectives of a multi-objective model, and piecewise linear terms of the objective.

use super::sets::DuplicateMemberCheck;
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::problem::{NameList, Objectives, PiecewiseObjectives};

/// Priority, weight, absolute tolerance and relative tolerance.
pub type ObjectiveAttributes = [f64; 4];

#[derive(Default)]
pub struct ObjectivesBuilder {
    names: NameList,
    attributes: Buffer<ObjectiveAttributes>,
    offsets: Buffer<f64>,
    indptr: Offsets,
    indices: Buffer<i32>,
    data: Buffer<f64>,
}

impl ObjectivesBuilder {
    /// `costs` are `(column, value)`, with the columns rising and no value 0.
    pub fn push(
        &mut self,
        name: &[u8],
        attributes: ObjectiveAttributes,
        offset: f64,
        costs: impl Iterator<Item = (usize, f64)>,
    ) -> Result<()> {
        for (column, value) in costs {
            self.indices.push(column as i32)?;
            self.data.push(value)?;
        }
        self.indptr.push(self.data.len())?;
        self.names.push(name)?;
        self.attributes.push(attributes)?;
        self.offsets.push(offset)
    }

    pub fn finish(self) -> Result<Objectives> {
        let attribute = |i: usize| Buffer::collect(self.attributes.iter().map(|own| own[i])).map(Buffer::finish);
        Ok(Objectives {
            priority: attribute(0)?,
            weight: attribute(1)?,
            abs_tol: attribute(2)?,
            rel_tol: attribute(3)?,
            names: self.names.finish(),
            offset: self.offsets.finish(),
            indptr: self.indptr.finish(),
            indices: self.indices.finish(),
            data: self.data.finish(),
        })
    }
}

#[derive(Default)]
pub struct PiecewiseBuilder {
    column: Buffer<i32>,
    indptr: Offsets,
    x: Buffer<f64>,
    y: Buffer<f64>,
    seen: DuplicateMemberCheck,
}

impl PiecewiseBuilder {
    /// The column of the latest term.
    pub fn latest(&self) -> Option<u32> {
        self.column.last().map(|&column| column as u32)
    }

    /// The x of the latest breakpoint, of whichever term.
    pub fn latest_x(&self) -> Option<f64> {
        self.x.last().copied()
    }

    /// Starts the term of `column`, or returns false if it has one already.
    pub fn open(&mut self, column: u32) -> Result<bool> {
        if self.seen.enter(column, 0)?.is_some() {
            return Ok(false);
        }
        self.indptr.pad(self.column.len(), self.x.len())?;
        self.column.push(column as i32)?;
        Ok(true)
    }

    /// Adds a breakpoint to the latest term.
    pub fn add(&mut self, x: f64, y: f64) -> Result<()> {
        self.x.push(x)?;
        self.y.push(y)
    }

    pub fn finish(mut self) -> Result<PiecewiseObjectives> {
        self.indptr.pad(self.column.len(), self.x.len())?;
        let Self { column, indptr, x, y, .. } = self;
        Ok(PiecewiseObjectives { column: column.finish(), indptr: indptr.finish(), x: x.finish(), y: y.finish() })
    }
}
