//! The parts of a problem under construction, which the formats share.
//!
//! A builder knows nothing of any syntax. Where it finds something odd it tells the format, which has
//! the words and the place for it.

pub mod blocks;
pub mod bounds;
pub mod columns;
pub mod general;
pub mod indicators;
pub mod objectives;
pub mod quadratic;
pub mod runs;
pub mod sets;
pub mod transpose;
