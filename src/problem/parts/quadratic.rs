//! Quadratic constraints.

use crate::error::Result;
use crate::memory::{Array, Indices};
use crate::options::Options;
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::gather::tabulate;
use crate::problem::part::Part;
use crate::problem::renumber::{retain_items, sort_entries};
use crate::problem::roles::{Holds, per_entry, per_item};
use crate::problem::selection::Selection;
use crate::problem::summary::Counts;
use crate::problem::validator::{Validator, require};

/// The quadratic terms of rows: row `row[i]` is `aᵀx + ½ xᵀQᵢx`.
///
/// ```
/// let text = "Minimize\n x + y\nSubject To\n disc: [ x^2 + y^2 ] <= 1\nEnd\n";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// let terms = &problem.quadratic_constraints;
/// assert_eq!(terms.row[..], [0]);
/// assert_eq!(terms.data[terms.indptr.range(0)], [2.0, 2.0]);
/// # Ok::<(), optread::Error>(())
/// ```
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

record!(QuadraticConstraints counted by row {
    row: Integers = per_item(Holds::Rows),
    indptr: Indices = per_item(Holds::Pointers),
    i: Integers = per_entry("indptr", Holds::Columns),
    j: Integers = per_entry("indptr", Holds::Columns),
    data: Floats = per_entry("indptr", Holds::Nonzero),
});

impl Part for QuadraticConstraints {
    fn validate(&self, validator: &Validator) -> Result<()> {
        let what = "quadratic_constraints";
        require!(validator.all_steps(&self.row, |a, b| a < b), "{what} must be sorted by row, with no row twice");
        require!(validator.none_empty(&self.indptr), "each of the {what} needs an entry");
        require!(validator.all_pairs((&self.i, &self.j), |i, j| i >= j), "{what} must be lower triangles");
        validator.sorted(what, &self.indptr, [&self.j, &self.i])
    }

    fn noun(&self) -> &'static str {
        "quadratic constraint"
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::QuadraticConstraints]
    }

    fn class(&self) -> ProblemClass {
        ProblemClass::Qcp
    }

    fn is_discrete(&self) -> bool {
        false
    }

    fn count(&self, counts: &mut Counts) {
        counts.quadratic_constraints = self.row.len();
    }

    fn has_terms(&self) -> bool {
        true
    }

    fn follow_columns(&mut self, columns: &Selection, options: &Options) -> Result<()> {
        let indptr = self.indptr.clone();
        retain_items(self, |k| !indptr.range(k).is_empty(), options)?;
        if columns.keeps_order() {
            return Ok(());
        }
        let i = tabulate(self.i.len(), options, |k| self.i[k].max(self.j[k]))?.finish();
        let j = tabulate(self.j.len(), options, |k| self.i[k].min(self.j[k]))?.finish();
        (self.i, self.j) = (i.clone(), j.clone());
        sort_entries(self, "indptr", |k| (j[k] as u64) << 32 | i[k] as u64, options)
    }
}
