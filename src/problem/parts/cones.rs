//! Cone constraints.

use crate::error::Result;
use crate::memory::{Array, Indices};
use crate::problem::cone_kind::{QUAD, RQUAD, ZERO};
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::names::Names;
use crate::problem::part::Part;
use crate::problem::roles::{Holds, per_entry, per_item};
use crate::problem::summary::Counts;
use crate::problem::validator::Validator;

/// Cone constraints on groups of columns.
///
/// ```
/// let cones = optread::read("examples/distance.mps", &Default::default())?.cones;
/// assert_eq!(optread::Cones::KINDS[cones.kind[0] as usize], "QUAD");
/// println!("the first cone has the columns {:?}", &cones.indices[cones.indptr.range(0)]);
/// # Ok::<(), optread::Error>(())
/// ```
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

/// The class of problems with cones of these `kinds`.
pub(super) fn class_of(kinds: &[u8]) -> ProblemClass {
    let is_second_order = |&kind: &u8| matches!(kind, ZERO | QUAD | RQUAD);
    if kinds.iter().all(is_second_order) { ProblemClass::Socp } else { ProblemClass::Cp }
}

record!(Cones counted by kind {
    names: Names = per_item(Holds::OptionalNames(b'k')),
    kind: Bytes = per_item(Holds::Below(Cones::KINDS.len())),
    parameter: Floats = per_item(Holds::Finite),
    indptr: Indices = per_item(Holds::Pointers),
    indices: Integers = per_entry("indptr", Holds::Columns),
});

impl Part for Cones {
    fn validate(&self, _: &Validator) -> Result<()> {
        Ok(())
    }

    fn noun(&self) -> &'static str {
        "cone"
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::Cones]
    }

    fn class(&self) -> ProblemClass {
        class_of(&self.kind)
    }

    fn is_discrete(&self) -> bool {
        false
    }

    fn count(&self, counts: &mut Counts) {
        counts.cones = self.kind.len();
    }
}
