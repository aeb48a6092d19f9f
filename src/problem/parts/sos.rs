//! Special ordered sets.

use crate::error::Result;
use crate::memory::{Array, Indices};
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::names::Names;
use crate::problem::part::Part;
use crate::problem::roles::{Holds, per_entry, per_item};
use crate::problem::summary::Counts;
use crate::problem::validator::Validator;

/// Special ordered sets.
///
/// ```
/// let text = "Maximize\n x + y\nSubject To\n x + y <= 1\nSOS\n pick: S1:: x:1 y:2\nEnd\n";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// let members = problem.sos.indptr.range(0);
/// assert_eq!(problem.sos.indices[members.clone()], [0, 1]);
/// assert_eq!(problem.sos.weights[members], [1.0, 2.0]);
/// # Ok::<(), optread::Error>(())
/// ```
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

record!(SosSets counted by sos_type {
    names: Names = per_item(Holds::OptionalNames(b's')),
    sos_type: Bytes = per_item(Holds::Other),
    indptr: Indices = per_item(Holds::Pointers),
    indices: Integers = per_entry("indptr", Holds::Columns),
    weights: Floats = per_entry("indptr", Holds::Finite),
});

impl Part for SosSets {
    fn validate(&self, validator: &Validator) -> Result<()> {
        validator.every("sos.type", &self.sos_type, "1 or 2", |kind| matches!(kind, 1 | 2))
    }

    fn noun(&self) -> &'static str {
        "set"
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::Sos]
    }

    fn class(&self) -> ProblemClass {
        ProblemClass::Lp
    }

    fn is_discrete(&self) -> bool {
        true
    }

    fn count(&self, counts: &mut Counts) {
        counts.sos = self.sos_type.len();
    }
}
