//! The kernels that the formats are built from: [`lines`] and their fields, [`numbers`](mod@numbers), and [`names`].
//!
//! All three work on [`Span`]s of a chunk, with the vector operations in [`simd`]. The hot functions are
//! `#[inline(always)]`, so that they are compiled into the function that `hot_loop!` picks for the processor.

mod lines;
mod names;
mod numbers;
pub mod simd;
mod span;

pub(crate) use lines::{Line, LineMap, LineNumberDeltas, LineSplitter, fields};
pub(crate) use names::{
    AddedBy, GrowingNameTable, NameKeyMaker, NameKeys, NameLookup, NameOccurrences, NameTable, known_range,
};
pub use names::{NameIndex, has_repeated_names, index_names, name_positions};
pub(crate) use numbers::{AllowedNumbers, coefficient, finite_decimal, integer, is_number, number, numbers};
pub(crate) use simd::UNKNOWN;
pub(crate) use span::{ChunkNames, Span, same_bytes};
