//! New problems from old ones.
//!
//! Arrays of up to some megabytes are made on the heap, where a loop of such calls finds warm memory.

mod matrix;
mod parts;
mod take;

pub use parts::visit_columns;
pub use take::{take, take_selected};
