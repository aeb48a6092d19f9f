//! General constraints.

use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::problem::{GeneralConstraints, NameList};

/// A constraint is started, given its columns, values and options, and ended.
#[derive(Default)]
pub struct GeneralConstraintsBuilder {
    names: NameList,
    kind: Buffer<u8>,
    indptr: Offsets,
    value_indptr: Offsets,
    option_indptr: Offsets,
    pub columns: Buffer<i32>,
    pub values: Buffer<f64>,
    pub options: Buffer<f64>,
}

impl GeneralConstraintsBuilder {
    /// `kind` is a position in [`GeneralConstraints::KINDS`].
    pub fn start(&mut self, name: &[u8], kind: u8) -> Result<()> {
        self.names.push(name)?;
        self.kind.push(kind)
    }

    /// Gives the latest constraint the columns, values and options added since the one before.
    pub fn end(&mut self) -> Result<()> {
        self.indptr.push(self.columns.len())?;
        self.value_indptr.push(self.values.len())?;
        self.option_indptr.push(self.options.len())
    }

    pub fn finish(self) -> GeneralConstraints {
        GeneralConstraints {
            names: self.names.finish(),
            kind: self.kind.finish(),
            indptr: self.indptr.finish(),
            indices: self.columns.finish(),
            value_indptr: self.value_indptr.finish(),
            values: self.values.finish(),
            option_indptr: self.option_indptr.finish(),
            options: self.options.finish(),
        }
    }
}

/// The first two neighbours among the breakpoints `xs` that are out of order.
pub fn first_descent<'a>(xs: impl Iterator<Item = &'a f64> + Clone) -> Option<[f64; 2]> {
    xs.clone().zip(xs.skip(1)).find(|(previous, x)| x < previous).map(|(&previous, &x)| [previous, x])
}

/// By what fraction rounding may change a slope.
const SLOPE_TOLERANCE: f64 = 1e-9;

/// What a problem cannot hold if [`beyond`] finds no point.
pub const STEEP_SLOPE: &str = "a slope that no further breakpoint can express in floating point";

/// CPLEX gives a piecewise linear function a slope at each end. A PWL constraint has no slopes but
/// goes on along its outer pieces, so each slope becomes one more breakpoint.
///
/// This is the point one `step` from `end` along `slope`. Next to large coordinates rounding would
/// swallow the step or bend the line, and then the step is doubled.
pub fn beyond([end_x, end_y]: [f64; 2], slope: f64, mut step: f64) -> Option<[f64; 2]> {
    loop {
        let x = end_x + step;
        let y = end_y + slope * (x - end_x);
        if !(x.is_finite() && y.is_finite()) {
            return None;
        }
        if x != end_x && ((y - end_y) / (x - end_x) - slope).abs() <= SLOPE_TOLERANCE * slope.abs() {
            return Some([x, y]);
        }
        step *= 2.0;
    }
}
