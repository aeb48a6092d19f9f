//! The model that every format is read into.

mod checks;
mod equality;
pub mod features;
pub mod fields;
mod matrix;
mod names;
mod parts;
mod summary;
mod validate;

pub(crate) use checks::Scrutiny;
pub(crate) use equality::Labels;
pub use matrix::CscMatrix;
pub use names::Names;
pub(crate) use names::{NameList, NameView, NamesLease, SharedNames};
pub use parts::{
    Blocks, Cones, GeneralConstraints, Indicators, Objectives, PiecewiseObjectives, QuadraticConstraints, SosSets,
};
pub use summary::{Compression, Counts, Format, Layout, Origin, Section, Summary};

use crate::error::Diagnostic;
use crate::memory::Array;

/// Whether the objective is minimized or maximized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Minimize.
    #[default]
    Min,
    /// Maximize.
    Max,
}

/// An optimization problem. Clones share their arrays.
///
/// ```text
/// min or max   offset + cᵀx + ½ xᵀQx
/// subject to   row_lower ≤ Ax + ½ xᵀQᵢx ≤ row_upper
///              col_lower ≤ x ≤ col_upper,  integrality, SOS, indicators
///              x[cone] ∈ cone
///              x₁A₁ + … + xₙAₙ − A₀ ⪰ 0
/// ```
///
/// Every index counts from 0. To build one by hand, fill in a default and call
/// [`validate`](Problem::validate): other methods may panic on a problem that fails it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Problem {
    /// The problem's name; may be empty.
    pub name: String,
    /// The objective row's name; may be empty.
    pub objective_name: String,
    /// The direction of optimization. `c` is never negated.
    pub sense: Sense,
    /// The objective's constant.
    pub offset: f64,
    /// The objective's linear coefficients.
    pub c: Array<f64>,
    /// The lower triangle of the objective's `Q`, if it has any entry.
    pub q: Option<CscMatrix>,
    /// The linear coefficients of the rows.
    pub a: CscMatrix,
    /// Lower bounds of the rows; may be −∞.
    pub row_lower: Array<f64>,
    /// Upper bounds of the rows; may be ∞.
    pub row_upper: Array<f64>,
    /// Lower bounds of the columns; may be −∞.
    pub col_lower: Array<f64>,
    /// Upper bounds of the columns; may be ∞.
    pub col_upper: Array<f64>,
    /// 0 continuous, 1 integer, 2 semi-continuous, 3 semi-integer.
    pub integrality: Array<u8>,
    /// 0 ordinary, 1 lazy, 2 user cut.
    pub row_kind: Array<u8>,
    /// Gurobi's level of each lazy row, or 0.
    pub lazy_level: Array<u8>,
    /// The rows' names, or none at all.
    pub row_names: Names,
    /// The columns' names, or none at all.
    pub col_names: Names,
    /// The `Qᵢ` of quadratic rows.
    pub quadratic_constraints: QuadraticConstraints,
    /// Cone constraints.
    pub cones: Cones,
    /// Special ordered sets.
    pub sos: SosSets,
    /// Indicator constraints.
    pub indicators: Indicators,
    /// The semidefinite constraint.
    pub blocks: Blocks,
    /// The objectives of a multi-objective model.
    pub objectives: Objectives,
    /// Piecewise linear terms of the objective.
    pub piecewise_objectives: PiecewiseObjectives,
    /// General constraints.
    pub general_constraints: GeneralConstraints,
    /// How the file was laid out, for a problem that was read.
    pub origin: Option<Origin>,
    /// What was doubtful in that file.
    pub warnings: Vec<Diagnostic>,
}

/// The bits of [`Problem::integrality`].
pub(crate) mod integrality {
    pub const INTEGER: u8 = 1;
    pub const SEMI: u8 = 2;
}

/// The values of [`Problem::row_kind`].
pub(crate) mod row_kind {
    pub const ORDINARY: u8 = 0;
    pub const LAZY: u8 = 1;
    pub const USER_CUT: u8 = 2;
}

impl Problem {
    /// Makes integer columns continuous, and semi-integer ones semi-continuous.
    pub(crate) fn relax_integers(&mut self) -> crate::Result<()> {
        let relaxed = self.integrality.iter().map(|kind| kind & integrality::SEMI);
        self.integrality = crate::memory::Buffer::collect(relaxed)?.finish();
        Ok(())
    }

    /// Drops the names whose number grows with the problem.
    /// Whether any objective has a constant.
    pub(crate) fn has_offset(&self) -> bool {
        self.offset != 0.0 || self.objectives.offset.iter().any(|&offset| offset != 0.0)
    }

    /// Whether one comparison cannot state the bounds of row `i`.
    #[inline]
    pub(crate) fn is_range(&self, i: usize) -> bool {
        let (lower, upper) = (self.row_lower[i], self.row_upper[i]);
        lower != f64::NEG_INFINITY && upper != f64::INFINITY && lower != upper
    }

    pub(crate) fn drop_names(&mut self) {
        if self.origin.is_some() && Labels::columns(self).first_shifted().is_some() {
            self.origin.iter_mut().for_each(|origin| origin.has_moved_columns = true);
        }
        let Self { row_names, col_names, cones, sos, general_constraints, .. } = self;
        for names in [row_names, col_names, &mut cones.names, &mut sos.names, &mut general_constraints.names] {
            *names = Names::default();
        }
    }
}
