//! Piecewise linear terms of the objective.

use crate::error::Result;
use crate::memory::{Array, Indices};
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::part::Part;
use crate::problem::roles::{Holds, per_entry, per_item};
use crate::problem::summary::Counts;
use crate::problem::validator::{Validator, require};

/// Piecewise linear terms of the objective.
///
/// ```
/// let text = "Minimize\n y\nSubject To\n x + y >= 1\nPWLObj\n x: (0, 0) (1, 2) (2, 5)\nEnd\n";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// let terms = &problem.piecewise_objectives;
/// assert_eq!(terms.y[terms.indptr.range(0)], [0.0, 2.0, 5.0]);
/// # Ok::<(), optread::Error>(())
/// ```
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

record!(PiecewiseObjectives counted by column {
    column: Integers = per_item(Holds::Columns),
    indptr: Indices = per_item(Holds::Pointers),
    x: Floats = per_entry("indptr", Holds::Finite),
    y: Floats = per_entry("indptr", Holds::Finite),
});

impl Part for PiecewiseObjectives {
    fn validate(&self, validator: &Validator) -> Result<()> {
        require!(validator.none_empty(&self.indptr), "each piecewise objective needs a breakpoint");
        validator.distinct("piecewise_objectives.column", &self.column, validator.columns)
    }

    fn noun(&self) -> &'static str {
        "piecewise objective"
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::Piecewise]
    }

    fn class(&self) -> ProblemClass {
        ProblemClass::Lp
    }

    fn is_discrete(&self) -> bool {
        false
    }

    fn count(&self, _: &mut Counts) {}
}
