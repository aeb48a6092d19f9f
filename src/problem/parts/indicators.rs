//! Indicator constraints.

use crate::error::Result;
use crate::memory::Array;
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::part::Part;
use crate::problem::roles::{Holds, per_item};
use crate::problem::summary::Counts;
use crate::problem::validator::Validator;

/// Row `row[i]` of `A` must hold only when `x[column[i]] == value[i]`.
///
/// ```
/// let text = "Minimize\n x + on\nSubject To\n c: on = 1 -> x >= 2\nBinaries\n on\nEnd\n";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// let indicators = &problem.indicators;
/// assert_eq!((indicators.row[0], indicators.column[0], indicators.value[0]), (0, 1, 1));
/// # Ok::<(), optread::Error>(())
/// ```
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
    fn validate(&self, validator: &Validator) -> Result<()> {
        validator.distinct("indicators.row", &self.row, validator.rows)
    }

    fn noun(&self) -> &'static str {
        "indicator"
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::Indicators]
    }

    fn class(&self) -> ProblemClass {
        ProblemClass::Lp
    }

    fn is_discrete(&self) -> bool {
        true
    }

    fn count(&self, counts: &mut Counts) {
        counts.indicators = self.row.len();
    }
}
