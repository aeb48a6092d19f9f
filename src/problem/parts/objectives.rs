//! The objectives of a multi-objective model.

use crate::error::Result;
use crate::memory::{Array, Indices};
use crate::options::Options;
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::names::Names;
use crate::problem::part::Part;
use crate::problem::renumber::sort_entries;
use crate::problem::roles::{Holds, per_entry, per_item};
use crate::problem::selection::Selection;
use crate::problem::summary::Counts;
use crate::problem::validator::Validator;

/// All objectives of a multi-objective model; empty for any other.
///
/// ```
/// let text = "Minimize multi-objectives\n cost: Priority=2\n x\n time: Priority=1\n y\nSubject To\n x + y >= 1\nEnd\n";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// assert_eq!(problem.objectives.names.at(1), "time");
/// assert_eq!(problem.objectives.priority[..], [2.0, 1.0]);
/// # Ok::<(), optread::Error>(())
/// ```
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

record!(Objectives counted by names {
    names: Names = per_item(Holds::Names(b'o')),
    priority: Floats = per_item(Holds::Finite),
    weight: Floats = per_item(Holds::Finite),
    abs_tol: Floats = per_item(Holds::Finite),
    rel_tol: Floats = per_item(Holds::Finite),
    offset: Floats = per_item(Holds::Finite),
    indptr: Indices = per_item(Holds::Pointers),
    indices: Integers = per_entry("indptr", Holds::Columns),
    data: Floats = per_entry("indptr", Holds::Nonzero),
});

impl Part for Objectives {
    fn validate(&self, validator: &Validator) -> Result<()> {
        validator.sorted("objectives", &self.indptr, [&self.indices])
    }

    fn noun(&self) -> &'static str {
        "objective"
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::Objectives]
    }

    fn class(&self) -> ProblemClass {
        ProblemClass::Lp
    }

    fn is_discrete(&self) -> bool {
        false
    }

    fn count(&self, _: &mut Counts) {}

    fn has_terms(&self) -> bool {
        true
    }

    fn follow_columns(&mut self, columns: &Selection, options: &Options) -> Result<()> {
        if columns.keeps_order() {
            return Ok(());
        }
        let indices = self.indices.clone();
        sort_entries(self, "indptr", |k| indices[k] as u64, options)
    }
}
