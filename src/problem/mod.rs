//! The model that every format is read into.
//!
//! | job | module |
//! | --- | --- |
//! | the data | this one, `matrix`, `names`, `parts`, `summary` |
//! | how the data describes itself | `fields`, `roles`, `part`, `feature` |
//! | what walks that description | `validate`, `renumber`, `equality`, `classify` |
//! | what `renumber` works with | `selection`, `gather` |

mod classify;
mod equality;
pub mod feature;
pub mod fields;
pub(crate) mod gather;
mod matrix;
mod names;
mod part;
pub mod parts;
pub(crate) mod renumber;
pub mod roles;
pub(crate) mod selection;
mod summary;
mod validate;
mod validator;

pub(crate) use classify::features_in_refusal_order;
pub use classify::{array_bytes, features};
pub(crate) use equality::NamesOrNumbered;
use fields::record;
pub use matrix::CscMatrix;
pub use names::Names;
pub(crate) use names::{NameList, NameView, NamesLease, SharedNames};
pub(crate) use part::Part;
pub use parts::*;
use roles::{Holds, OTHER, per_column, per_row};
pub use summary::{Counts, Origin, Section, Sense, Summary};
pub(crate) use validator::ValidationLevel;

use crate::error::Diagnostic;
use crate::memory::Array;

/// An optimization problem. Clones share their arrays.
///
/// ```text
/// min or max   offset + cᵀx + ½ xᵀQx
/// subject to   row_lower ≤ Ax + ½ xᵀQᵢx ≤ row_upper
///              col_lower ≤ x ≤ col_upper,  integrality, SOS, indicators
///              x[columns] ∈ cone,  (Ax)[rows] + offsets ∈ row cone
///              x₁A₁ + … + xₙAₙ − A₀ ⪰ 0
/// ```
///
/// Every index counts from 0. To build one by hand, fill in a default and call
/// [`validate`](Problem::validate): other methods may panic on a problem that fails it.
///
/// ```
/// // Minimize x + 2y, with both between 0 and 1.
/// let mut problem = optread::Problem::default();
/// problem.c = vec![1.0, 2.0].into();
/// problem.a.indptr = vec![0, 0, 0].into();
/// problem.col_lower = vec![0.0; 2].into();
/// problem.col_upper = vec![1.0; 2].into();
/// problem.integrality = vec![0; 2].into();
/// problem.validate()?;
/// assert_eq!(problem.kind(), "LP");
/// # Ok::<(), optread::Error>(())
/// ```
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
    /// Cone constraints on rows.
    pub row_cones: RowCones,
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

/// Implements [`Record`](fields::Record) for [`Problem`], and the methods that list its parts.
macro_rules! problem_record {
    (linear { $($field:ident: $variant:ident = $role:expr,)* } parts { $($part:ident,)* }) => {
        record!(Problem { $($field: $variant = $role,)* $($part: Record = OTHER,)* } except { origin, warnings });

        impl Problem {
            fn parts(&self) -> Vec<(&'static str, &dyn Part)> {
                vec![$((stringify!($part), &self.$part)),*]
            }

            pub(crate) fn parts_mut(&mut self) -> Vec<(&'static str, &mut dyn Part)> {
                vec![$((stringify!($part), &mut self.$part)),*]
            }

            /// A clone without the origin and the warnings, which takes constant time.
            pub(crate) fn model(&self) -> Self {
                Self { $($field: self.$field.clone(),)* $($part: self.$part.clone(),)* origin: None, warnings: Vec::new() }
            }
        }
    };
}

problem_record! {
    linear {
        name: Text = OTHER,
        objective_name: Text = OTHER,
        sense: Sense = OTHER,
        offset: Number = OTHER,
        c: Floats = per_column(Holds::Finite),
        q: OptionalMatrix = OTHER,
        a: Record = OTHER,
        row_lower: Floats = per_row(Holds::NotNan),
        row_upper: Floats = per_row(Holds::NotNan),
        col_lower: Floats = per_column(Holds::NotNan),
        col_upper: Floats = per_column(Holds::NotNan),
        integrality: Bytes = per_column(Holds::Below(4)),
        row_kind: Bytes = per_row(Holds::Below(3)),
        lazy_level: Bytes = per_row(Holds::Below(4)),
        row_names: Names = per_row(Holds::OptionalNames(b'r')),
        col_names: Names = per_column(Holds::OptionalNames(b'x')),
    }
    parts {
        quadratic_constraints,
        cones,
        row_cones,
        sos,
        indicators,
        blocks,
        objectives,
        piecewise_objectives,
        general_constraints,
    }
}

/// The bits of [`Problem::integrality`].
pub(crate) mod integrality {
    pub const INTEGER: u8 = 1;
    pub const SEMI: u8 = 2;
}

/// The positions in [`Cones::KINDS`].
pub(crate) mod cone_kind {
    pub const ZERO: u8 = 0;
    pub const QUAD: u8 = 1;
    pub const RQUAD: u8 = 2;
    pub const PEXP: u8 = 3;
    pub const DEXP: u8 = 4;
    pub const PPOW: u8 = 5;
    pub const DPOW: u8 = 6;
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
}
