//! The parts of a problem beyond the linear ones. Each file holds one part and implements [`Part`](super::part::Part).
//!
//! A part is a set of flat arrays, so that it needs no allocation for each item. Item `i` owns the entries
//! `indptr[i]..indptr[i + 1]`.

mod blocks;
mod cones;
mod general;
mod indicators;
mod objectives;
mod piecewise;
mod quadratic;
mod row_cones;
mod sos;

pub use blocks::Blocks;
pub use cones::Cones;
pub use general::GeneralConstraints;
pub use indicators::Indicators;
pub use objectives::Objectives;
pub use piecewise::PiecewiseObjectives;
pub use quadratic::QuadraticConstraints;
pub use row_cones::RowCones;
pub use sos::SosSets;
