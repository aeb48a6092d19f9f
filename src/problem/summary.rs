//! Sizes of a problem, and the make-up of the file that it came from.

use super::Problem;
use crate::format::{Compression, Layout};

/// Whether the objective is minimized or maximized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Minimize.
    #[default]
    Min,
    /// Maximize.
    Max,
}

/// A section of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// Its header in capitals, or for SDPA what it holds.
    pub name: &'static str,
    /// The line on which it starts, from 1.
    pub line: u64,
}

/// The make-up of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Origin {
    /// The layout in which it was read, and with that its format.
    pub layout: Layout,
    /// How it was compressed.
    pub compression: Option<Compression>,
    /// Its sections in order.
    pub sections: Vec<Section>,
    /// How many rows of `A` are declared before the objective.
    pub objective_position: Option<usize>,
    /// The RHS set that was used.
    pub rhs: Option<String>,
    /// The RANGES set that was used.
    pub ranges: Option<String>,
    /// The BOUNDS set that was used.
    pub bounds: Option<String>,
    /// For the Python binding: a solver that reads the file numbers its columns otherwise. Either names were dropped
    /// of which one was the numbered name of another column, or a column was folded that was not among the last.
    #[doc(hidden)]
    pub has_moved_columns: bool,
}

impl Origin {
    pub(crate) fn new(layout: Layout) -> Self {
        Self {
            layout,
            compression: None,
            sections: Vec::new(),
            objective_position: None,
            rhs: None,
            ranges: None,
            bounds: None,
            has_moved_columns: false,
        }
    }
}

/// The sizes of a problem. `docs/python.md` says which of them [`scan`](crate::scan) only estimates.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Rows of `A`.
    pub rows: usize,
    /// Columns of `A`.
    pub columns: usize,
    /// Entries of `A`.
    pub nonzeros: usize,
    /// Integer and semi-integer columns.
    pub integers: usize,
    /// Entries in the lower triangle of the objective's `Q`.
    pub quadratic_nonzeros: usize,
    /// Rows with quadratic terms.
    pub quadratic_constraints: usize,
    /// Cones.
    pub cones: usize,
    /// Cones of rows.
    pub row_cones: usize,
    /// Special ordered sets.
    pub sos: usize,
    /// Indicator constraints.
    pub indicators: usize,
    /// Semidefinite blocks.
    pub blocks: usize,
    /// Entries in the upper triangles of the semidefinite constraint's matrices.
    pub block_nonzeros: usize,
}

/// What [`scan`](crate::scan) finds out about a file.
///
/// ```
/// let summary = optread::scan("examples/plan.mps", &Default::default())?;
/// assert_eq!(summary.origin.layout.format(), optread::Format::Mps);
/// assert_eq!(summary.origin.sections.last().map(|section| section.name), Some("ENDATA"));
/// println!("{} has {} rows", summary.name, summary.counts.rows);
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The problem's name.
    pub name: String,
    /// The objective row's name.
    pub objective_name: String,
    /// The direction of optimization.
    pub sense: Sense,
    /// The sizes.
    pub counts: Counts,
    /// The sections and sets.
    pub origin: Origin,
}

impl Summary {
    /// Of a problem that has just been read.
    pub(crate) fn of(problem: Problem) -> Self {
        let counts = problem.counts();
        let Problem { name, objective_name, sense, origin, .. } = problem;
        Self { name, objective_name, sense, counts, origin: origin.expect("every reader gives an origin") }
    }

    pub(crate) fn new(layout: Layout) -> Self {
        let (name, objective_name, sense, counts) = Default::default();
        Self { name, objective_name, sense, counts, origin: Origin::new(layout) }
    }
}
