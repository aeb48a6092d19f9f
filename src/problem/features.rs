//! The one list of what a problem can have beyond an LP.
//!
//! The class of a problem, each writer and each hand-off to a solver go by this list. The Rust ones
//! match on it in full, so a new feature does not compile until each has said what it does with it.
#![allow(missing_docs, reason = "only the binding sees these, and each has a description")]

use super::integrality::{INTEGER, SEMI};
use super::{Cones, GeneralConstraints, Problem};

/// Python's `Feature` has the same members, in capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Integers,
    Semicontinuous,
    QuadraticObjective,
    QuadraticConstraints,
    Cones,
    Sos,
    Indicators,
    Blocks,
    RankOne,
    Objectives,
    Piecewise,
    General,
}

impl Feature {
    /// What messages call it.
    pub fn description(self) -> &'static str {
        match self {
            Self::Integers => "integer columns",
            Self::Semicontinuous => "semi-continuous columns",
            Self::QuadraticObjective => "a quadratic objective",
            Self::QuadraticConstraints => "quadratic constraints",
            Self::Cones => "cones",
            Self::Sos => "special ordered sets",
            Self::Indicators => "indicator constraints",
            Self::Blocks => "semidefinite blocks",
            Self::RankOne => "rank-one blocks",
            Self::Objectives => "several objectives",
            Self::Piecewise => "piecewise linear objectives",
            Self::General => "general constraints",
        }
    }
}

/// The features that `problem` has.
pub fn features(problem: &Problem) -> Vec<Feature> {
    // No `..` here: a new part of `Problem` must be given its feature, or be passed over by name.
    #[rustfmt::skip]
    let Problem {
        integrality, q, quadratic_constraints, cones, sos, indicators, blocks, objectives, piecewise_objectives,
        general_constraints,
        name: _, objective_name: _, sense: _, offset: _, c: _, a: _, row_lower: _, row_upper: _, col_lower: _,
        col_upper: _, row_kind: _, lazy_level: _, row_names: _, col_names: _, origin: _, warnings: _,
    } = problem;
    let column_types = integrality.iter().fold(0, |all, kind| all | kind);
    let all = [
        (Feature::Integers, column_types & INTEGER != 0),
        (Feature::Semicontinuous, column_types & SEMI != 0),
        (Feature::QuadraticObjective, q.is_some()),
        (Feature::QuadraticConstraints, !quadratic_constraints.row.is_empty()),
        (Feature::Cones, !cones.kind.is_empty()),
        (Feature::Sos, !sos.sos_type.is_empty()),
        (Feature::Indicators, !indicators.row.is_empty()),
        (Feature::Blocks, !blocks.sizes.is_empty()),
        (Feature::RankOne, blocks.rank_one.contains(&1)),
        (Feature::Objectives, !objectives.names.is_empty()),
        (Feature::Piecewise, !piecewise_objectives.column.is_empty()),
        (Feature::General, !general_constraints.kind.is_empty()),
    ];
    all.into_iter().filter(|&(_, present)| present).map(|(feature, _)| feature).collect()
}

/// The classes of continuous problems, from the narrowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Lp,
    Qp,
    Qcp,
    Socp,
    Cp,
    Sdp,
    Nlp,
}

impl Problem {
    /// The class of the problem: `LP`, `QP`, `QCP`, `SOCP`, `CP` (other cones), `SDP` or `NLP`, with
    /// `MI` in front if it has discrete choices.
    pub fn kind(&self) -> String {
        let mut class = Class::Lp;
        let mut discrete = false;
        for feature in features(self) {
            class = class.max(self.class_of(feature));
            discrete |= self.is_discrete(feature);
        }
        format!("{}{class:?}", if discrete { "MI" } else { "" }).to_uppercase()
    }

    fn class_of(&self, feature: Feature) -> Class {
        let is_second_order = |&kind: &u8| matches!(Cones::KINDS[kind as usize], "ZERO" | "QUAD" | "RQUAD");
        match feature {
            Feature::QuadraticObjective => Class::Qp,
            Feature::QuadraticConstraints => Class::Qcp,
            Feature::Cones if self.cones.kind.iter().all(is_second_order) => Class::Socp,
            Feature::Cones => Class::Cp,
            Feature::Blocks | Feature::RankOne => Class::Sdp,
            Feature::General if self.general_constraints.kind.iter().all(is_piecewise_linear) => Class::Lp,
            Feature::General => Class::Nlp,
            Feature::Integers | Feature::Semicontinuous | Feature::Sos | Feature::Indicators => Class::Lp,
            Feature::Objectives | Feature::Piecewise => Class::Lp,
        }
    }

    fn is_discrete(&self, feature: Feature) -> bool {
        match feature {
            Feature::Integers | Feature::Semicontinuous | Feature::Sos | Feature::Indicators => true,
            Feature::General => self.general_constraints.kind.iter().any(is_piecewise_linear),
            Feature::QuadraticObjective | Feature::QuadraticConstraints | Feature::Cones => false,
            Feature::Blocks | Feature::RankOne | Feature::Objectives | Feature::Piecewise => false,
        }
    }
}

fn is_piecewise_linear(&kind: &u8) -> bool {
    matches!(GeneralConstraints::KINDS[kind as usize], "MAX" | "MIN" | "AND" | "OR" | "ABS" | "PWL")
}
