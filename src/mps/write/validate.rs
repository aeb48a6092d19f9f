//! The parts and numbers that MPS cannot hold so that they read back equal.

use super::Writer;
use super::ranges::RhsAndRange;
use crate::builder::bounds::INFINITE;
use crate::error::{Error, Result, Word};
use crate::output::{names, require_below_infinity};
use crate::problem::feature::Feature;
use crate::problem::{GeneralConstraints, Problem, features_in_refusal_order, row_kind};

fn refuse(what: &str) -> Result<()> {
    Err(Error::Unwritable(format!("MPS cannot hold {what}")))
}

/// What can be told without the names.
pub fn parts(problem: &Problem) -> Result<()> {
    for feature in features_in_refusal_order(problem) {
        use Feature::*;
        match feature {
            RowCones => return refuse("row cones; write CBF instead, or use with_slacks() to make them cones"),
            Blocks | RankOne => return refuse("semidefinite blocks; write SDPA or CBF instead"),
            Integers | Semicontinuous | QuadraticObjective | QuadraticConstraints | Cones | Sos => {}
            Indicators | Objectives | Piecewise | General => {}
        }
    }
    if !problem.row_kind.is_sorted_by_key(|&kind| kind != row_kind::ORDINARY) {
        return refuse(
            "an ordinary row after a lazy row or user cut; put the ordinary rows first with take(), or write LP",
        );
    }
    Ok(())
}

pub fn below_infinity(bounds: &[f64]) -> Result<()> {
    require_below_infinity("MPS reads the bound or range", bounds)
}

impl Writer<'_> {
    /// After this, only fixed layout can still refuse something.
    pub(super) fn validate(&self) -> Result<()> {
        let Problem { row_lower, row_upper, col_lower, col_upper, .. } = self.problem;
        let rows = || row_lower.iter().copied().zip(row_upper.iter().copied());
        if let Some(row) = rows().position(|(lower, upper)| lower > upper) {
            let name = Word::from(self.names.rows.raw(row));
            return refuse(&format!("row {name}, whose lower bound is above its upper bound; state it as two rows"));
        }
        if self.names.fixed && !self.problem.objectives.names.is_empty() {
            return refuse(
                "several objectives in fixed layout; write free layout, with names=\"repair\" or names=False if a name has a blank",
            );
        }
        self.validate_nonlinear()?;
        [row_lower, row_upper, col_lower, col_upper].into_iter().try_for_each(|bounds| below_infinity(bounds))?;
        // The range that is written may be a little above the difference.
        for (lower, upper) in rows().filter(|(lower, upper)| (INFINITE / 2.0..f64::INFINITY).contains(&(upper - lower)))
        {
            below_infinity(RhsAndRange::of(lower, upper).range.as_slice())?;
        }
        self.validate_options()
    }

    fn validate_options(&self) -> Result<()> {
        let all = &self.problem.general_constraints;
        let has_lone_option =
            |k: usize| all.kind[k] != GeneralConstraints::NLCONS && all.option_indptr.range(k).len() % 5 == 1;
        if (0..all.kind.len()).any(has_lone_option) && self.names.column_index.find(b"Options").is_some() {
            return Err(names::refuse("column", b"Options", "would be misread in GENCONS"));
        }
        Ok(())
    }
}
