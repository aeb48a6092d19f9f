//! Indicator constraints.

use crate::error::Result;
use crate::memory::Array;
use crate::problem::checks::Checks;
use crate::problem::feature::{Class, Feature};
use crate::problem::fields::record;
use crate::problem::part::Part;
use crate::problem::roles::{Holds, per_item};
use crate::problem::summary::Counts;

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

record!(Indicators counted by row {
    row: Integers = per_item(Holds::Rows),
    column: Integers = per_item(Holds::Columns),
    value: Bytes = per_item(Holds::Below(2)),
});

impl Part for Indicators {
    fn validate(&self, checks: &Checks) -> Result<()> {
        checks.distinct("indicators.row", &self.row, checks.rows)
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::Indicators]
    }

    fn class(&self) -> Class {
        Class::Lp
    }

    fn is_discrete(&self) -> bool {
        true
    }

    fn count(&self, counts: &mut Counts) {
        counts.indicators = self.row.len();
    }
}
