//! The one list of what a problem can have beyond an LP.
//!
//! Each writer and each conversion for a solver goes by this list. The writers match on it in full, so a new feature
//! does not compile until each has said what it does with it.
#![allow(missing_docs, reason = "only the binding sees these, and each has a description")]

/// Python knows each by its name in capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Integers,
    Semicontinuous,
    QuadraticObjective,
    QuadraticConstraints,
    Cones,
    RowCones,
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
            Self::RowCones => "row cones",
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

/// The classes of continuous problems, from the narrowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ProblemClass {
    Lp,
    Qp,
    Qcp,
    Socp,
    Cp,
    Sdp,
    Nlp,
}
