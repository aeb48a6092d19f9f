//! The parts of a problem beyond the linear ones.
//!
//! Each is a set of flat arrays, so that memory follows the entries. Item `i` owns the entries
//! `indptr[i]..indptr[i + 1]`.

use super::Names;
use crate::memory::{Array, Indices};

/// The quadratic terms of rows: row `row[i]` is `aᵀx + ½ xᵀQᵢx`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct QuadraticConstraints {
    /// The rows that have quadratic terms, rising.
    pub row: Array<i32>,
    /// The entries of each `Qᵢ`'s lower triangle, sorted by `j`, then `i`.
    pub indptr: Indices,
    /// Each entry's row in `Qᵢ`, at least its `j`.
    pub i: Array<i32>,
    /// Each entry's column in `Qᵢ`.
    pub j: Array<i32>,
    /// Each entry's value.
    pub data: Array<f64>,
}

/// Cone constraints on groups of columns.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cones {
    /// Each cone's name, or none at all.
    pub names: Names,
    /// Each cone's position in [`Cones::KINDS`].
    pub kind: Array<u8>,
    /// The exponent of a power cone.
    pub parameter: Array<f64>,
    /// The members of each cone.
    pub indptr: Indices,
    /// The members' columns, in the cone's order.
    pub indices: Array<i32>,
}

impl Cones {
    /// The kinds of cones, as MPS names them.
    pub const KINDS: &[&str] = &["ZERO", "QUAD", "RQUAD", "PEXP", "DEXP", "PPOW", "DPOW"];
}

/// Special ordered sets.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SosSets {
    /// Each set's name, or none at all.
    pub names: Names,
    /// 1 or 2.
    pub sos_type: Array<u8>,
    /// The members of each set.
    pub indptr: Indices,
    /// The members' columns.
    pub indices: Array<i32>,
    /// The members' weights.
    pub weights: Array<f64>,
}

/// Row `row[i]` of `A` must hold only when `x[column[i]] == value[i]`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Indicators {
    /// The rows that are switched.
    pub row: Array<i32>,
    /// The binary columns that switch them.
    pub column: Array<i32>,
    /// 0 or 1.
    pub value: Array<u8>,
}

/// The constraint `x₁A₁ + … + xₙAₙ − A₀ ⪰ 0` over block diagonal matrices.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Blocks {
    /// Each block's number of rows.
    pub sizes: Array<i32>,
    /// 1 for a block that has only a diagonal.
    pub diagonal: Array<u8>,
    /// 1 for a block that must have rank one.
    pub rank_one: Array<u8>,
    /// The entries of `A₀` to `Aₙ`, each sorted by block, row and column. Just `[0]` without blocks.
    pub indptr: Indices,
    /// Each entry's block.
    pub block: Array<i32>,
    /// Each entry's row within its block.
    pub row: Array<i32>,
    /// Each entry's column within its block, at least its row.
    pub col: Array<i32>,
    /// Each entry's value.
    pub data: Array<f64>,
}

/// All objectives of a multi-objective model; empty for any other.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Objectives {
    /// Each objective's name.
    pub names: Names,
    /// A higher priority is optimized first.
    pub priority: Array<f64>,
    /// The weight among objectives of one priority.
    pub weight: Array<f64>,
    /// How much later objectives may worsen this one.
    pub abs_tol: Array<f64>,
    /// The same, as a fraction.
    pub rel_tol: Array<f64>,
    /// Each objective's constant.
    pub offset: Array<f64>,
    /// The nonzero coefficients of each objective.
    pub indptr: Indices,
    /// Their columns, rising.
    pub indices: Array<i32>,
    /// Their values.
    pub data: Array<f64>,
}

/// Piecewise linear terms of the objective.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PiecewiseObjectives {
    /// Each term's column.
    pub column: Array<i32>,
    /// The breakpoints of each term.
    pub indptr: Indices,
    /// The column's value at each breakpoint.
    pub x: Array<f64>,
    /// The term's value at each breakpoint.
    pub y: Array<f64>,
}

/// General and nonlinear constraints. `docs/formats.md` gives the columns and values of each kind.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GeneralConstraints {
    /// Each constraint's name, or none at all.
    pub names: Names,
    /// Each constraint's position in [`GeneralConstraints::KINDS`].
    pub kind: Array<u8>,
    /// The columns of each constraint.
    pub indptr: Indices,
    /// Those columns, in file order.
    pub indices: Array<i32>,
    /// The numbers of each constraint.
    pub value_indptr: Indices,
    /// Those numbers, in file order.
    pub values: Array<f64>,
    /// The approximation options of each constraint.
    pub option_indptr: Indices,
    /// Those options.
    pub options: Array<f64>,
}

impl GeneralConstraints {
    /// The kinds of constraints, as MPS names them.
    pub const KINDS: &[&str] = &[
        "MAX", "MIN", "AND", "OR", "ABS", "NORM", "PWL", "POLY", "POW", "EXP", "EXPA", "LOG", "LOGA", "LOGISTIC",
        "SIN", "COS", "TAN", "NL", "NLCONS",
    ];

    /// Positions in [`KINDS`](Self::KINDS).
    pub(crate) const PWL: u8 = 6;
    pub(crate) const NLCONS: u8 = 18;

    /// The operations in an `NL` or `NLCONS` expression, in the order of their codes.
    pub const OPERATIONS: &[&str] = &[
        "CONSTANT", "VARIABLE", "PLUS", "MINUS", "MULTIPLY", "DIVIDE", "UMINUS", "SQUARE", "SQRT", "SIN", "COS", "TAN",
        "POW", "EXP", "LOG", "LOG2", "LOG10", "LOGISTIC", "TANH", "SIGNPOW",
    ];

    /// Whether a constraint of this kind can have so many columns and values.
    pub(crate) fn fits(kind: &str, columns: usize, values: usize) -> bool {
        match kind {
            "MAX" | "MIN" => columns >= 1,
            "AND" | "OR" => columns >= 1 && values == 0,
            "NORM" => columns >= 1 && values == 1,
            "PWL" | "POLY" => columns == 2 && values.is_multiple_of(2),
            "POW" | "EXPA" | "LOGA" => columns == 2 && values == 1,
            "NL" => columns == 1 && values > 0 && values.is_multiple_of(3),
            "NLCONS" => columns == 0 && values > 2 && values % 3 == 2,
            _ => columns == 2 && values == 0,
        }
    }

    /// Whether node number `node` of an expression can have this parent: the root has -1, and any
    /// other an earlier node.
    pub(crate) fn fits_parent(node: usize, parent: f64) -> bool {
        if node == 0 { parent == -1.0 } else { parent.fract() == 0.0 && (0.0..node as f64).contains(&parent) }
    }
}
