//! What a problem amounts to: its features, its class and its sizes.

use super::feature::{Feature, ProblemClass};
use super::fields::{Field, leaves};
use super::integrality::{INTEGER, SEMI};
use super::part::Part;
use super::{Counts, CscMatrix, Problem};

/// The features that `problem` has.
pub fn features(problem: &Problem) -> Vec<Feature> {
    let column_types = problem.integrality.iter().fold(0, |all, kind| all | kind);
    let mut features = Vec::new();
    features.extend((column_types & INTEGER != 0).then_some(Feature::Integers));
    features.extend((column_types & SEMI != 0).then_some(Feature::Semicontinuous));
    features.extend(problem.q.is_some().then_some(Feature::QuadraticObjective));
    features.extend(problem.present_parts().flat_map(Part::features));
    features
}

/// The features in the order in which a writer refuses them. Blocks come before row cones, and those before cones,
/// since the remedy for a later one would not help a problem that also has an earlier one.
pub(crate) fn features_in_refusal_order(problem: &Problem) -> impl Iterator<Item = Feature> {
    features(problem).into_iter().rev()
}

/// The memory that a problem's arrays take.
pub fn array_bytes(problem: &Problem) -> usize {
    let size = |(_, leaf): &(String, Field)| leaf.bytes().map_or(0, <[u8]>::len);
    leaves(&mut problem.model(), &|_| false).iter().map(size).sum()
}

impl Problem {
    /// The class of the problem: `LP`, `QP`, `QCP`, `SOCP`, `CP` (other cones), `SDP` or `NLP`, with
    /// `MI` in front if it has discrete choices.
    pub fn kind(&self) -> String {
        let of_objective = if self.q.is_some() { ProblemClass::Qp } else { ProblemClass::Lp };
        let class = self.present_parts().map(Part::class).fold(of_objective, ProblemClass::max);
        let is_discrete = self.integrality.iter().any(|&kind| kind != 0) || self.present_parts().any(Part::is_discrete);
        format!("{}{class:?}", if is_discrete { "MI" } else { "" }).to_uppercase()
    }

    /// The problem's sizes.
    pub fn counts(&self) -> Counts {
        let mut counts = Counts {
            rows: self.a.rows,
            columns: self.c.len(),
            nonzeros: self.a.nnz(),
            integers: self.integrality.iter().filter(|&kind| kind & INTEGER != 0).count(),
            quadratic_nonzeros: self.q.as_ref().map_or(0, CscMatrix::nnz),
            ..Counts::default()
        };
        self.present_parts().for_each(|part| part.count(&mut counts));
        counts
    }

    fn present_parts(&self) -> impl Iterator<Item = &dyn Part> {
        self.parts().into_iter().map(|(_, part)| part).filter(|part| part.item_count() > 0)
    }
}
