//! Storage whose size follows the input. Growth can fail, and then it is an error and not an abort.

mod ahead;
mod array;
mod buffer;
mod padded;
#[cfg(target_os = "linux")]
mod pages;

pub(crate) use ahead::{Chore, noting_chores};
pub(crate) use array::Offsets;
pub use array::{Array, Indices};
pub(crate) use buffer::{Buffer, ensure_room};
pub(crate) use padded::Padded;
