//! Storage whose size follows the input. Growth can fail, and then it is an error and not an abort.

mod array;
mod buffer;
mod fresh;
mod offsets;
mod padded;
mod pages;
mod region;
mod reserved;
mod room;
mod shared;

pub(crate) use array::by_width;
pub use array::{Array, Indices};
pub(crate) use buffer::{Buffer, push_onto};
pub(crate) use fresh::FreshPages;
pub(crate) use offsets::{Offsets, OffsetsLease, SharedOffsets};
pub(crate) use padded::{PaddedText, lengthen};
pub(crate) use region::SnapshotBytes;
pub(crate) use room::{ensure_room, ensure_scratch_room, on_the_heap};
pub(crate) use shared::{Lease, SharedBuffer};
