//! Cones of affine rows.

use super::cones::{Cones, class_of};
use crate::error::Result;
use crate::memory::{Array, Indices};
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::names::Names;
use crate::problem::part::Part;
use crate::problem::roles::{Holds, per_entry, per_item};
use crate::problem::summary::Counts;
use crate::problem::validator::Validator;

/// Cone constraints on groups of rows: `(Ax)[rows] + offsets` lies in the cone.
///
/// Those rows have no bounds, and each is in one cone at most.
///
/// ```
/// let cones = optread::read("examples/circle.cbf", &Default::default())?.row_cones;
/// assert_eq!(optread::Cones::KINDS[cones.kind[0] as usize], "QUAD");
/// assert_eq!(cones.indices[cones.indptr.range(0)], [1, 2, 3]);
/// assert_eq!(cones.offsets[cones.indptr.range(0)], [5.0, -1.0, -2.0]);
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RowCones {
    /// Each cone's name, or none at all.
    pub names: Names,
    /// Each cone's position in [`Cones::KINDS`].
    pub kind: Array<u8>,
    /// The exponent of a power cone.
    pub parameter: Array<f64>,
    /// The members of each cone.
    pub indptr: Indices,
    /// The members' rows of `A`, in the cone's order.
    pub indices: Array<i32>,
    /// The constant that is added to each member's row.
    pub offsets: Array<f64>,
}

record!(RowCones counted by kind {
    names: Names = per_item(Holds::OptionalNames(b'a')),
    kind: Bytes = per_item(Holds::Below(Cones::KINDS.len())),
    parameter: Floats = per_item(Holds::Finite),
    indptr: Indices = per_item(Holds::Pointers),
    indices: Integers = per_entry("indptr", Holds::Rows),
    offsets: Floats = per_entry("indptr", Holds::Finite),
});

impl Part for RowCones {
    fn validate(&self, validator: &Validator) -> Result<()> {
        validator.distinct("row_cones.indices", &self.indices, validator.rows)
    }

    fn noun(&self) -> &'static str {
        "row cone"
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::RowCones]
    }

    fn class(&self) -> ProblemClass {
        class_of(&self.kind)
    }

    fn is_discrete(&self) -> bool {
        false
    }

    fn count(&self, counts: &mut Counts) {
        counts.row_cones = self.kind.len();
    }
}
