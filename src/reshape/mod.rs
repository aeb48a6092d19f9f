//! New problems from old ones.
//!
//! Arrays of up to some megabytes are made on the heap, where a loop of such calls finds warm memory.

mod matrix;
mod parts;
mod slacks;
mod take;

pub use parts::visit_columns;
pub use slacks::with_slacks;
pub use take::{take, take_columns};
