//! What every part of a problem says about itself, beyond the roles of its arrays.

use super::feature::{Feature, ProblemClass};
use super::fields::Record;
use super::selection::Selection;
use super::summary::Counts;
use super::validator::Validator;
use crate::error::Result;
use crate::options::Options;

/// Cones, special ordered sets, or another of the [`parts`](super::parts).
///
/// The methods that follow `validate` are called only if the part has items.
pub(crate) trait Part: Record {
    /// Checks the invariants that the roles do not express. Those that they do express have been checked.
    fn validate(&self, validator: &Validator) -> Result<()>;

    /// What a writer or a solver must support to take this part.
    fn features(&self) -> Vec<Feature>;

    /// The narrowest class of continuous problems that allows this part.
    fn class(&self) -> ProblemClass;

    /// Whether the part makes the problem mixed-integer.
    fn is_discrete(&self) -> bool;

    /// Sets the part's own fields of a summary, if it has any.
    fn count(&self, counts: &mut Counts);

    /// What messages call an item.
    fn noun(&self) -> &'static str;

    /// Whether its entries are the terms of sums, which a column takes with it when it is dropped. Any other part needs
    /// the columns that it refers to.
    fn has_terms(&self) -> bool {
        false
    }

    /// Calls `visit` with each item, and each column that it refers to other than in an array that holds columns.
    fn visit_other_columns(&self, _visit: &mut dyn FnMut(usize, usize)) {}

    /// Does what else follows once the arrays that hold columns have been renumbered.
    fn follow_columns(&mut self, _columns: &Selection, _options: &Options) -> Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::Problem;

    #[test]
    fn no_two_parts_share_a_feature() {
        let problem = Problem::default();
        let features: Vec<_> = problem.parts().iter().map(|(_, part)| part.features()[0]).collect();
        for (k, feature) in features.iter().enumerate() {
            assert!(!features[..k].contains(feature), "a writer that takes {feature:?} would drop the other part");
        }
    }

    #[test]
    fn the_manual_lists_the_arrays_of_every_part() {
        let manual = include_str!("../../docs/snapshots.md");
        for (name, part) in Problem::default().parts_mut() {
            let arrays: Vec<_> = part.fields().iter().map(|(array, _)| format!("`{array}`")).collect();
            let row = format!("| `{name}.` | {} |", arrays.join(", "));
            assert!(manual.contains(&row), "docs/snapshots.md lacks the row {row}");
        }
    }
}
