//! The kernels that the formats are built from: [`lines`] and their fields, [`numbers`](mod@numbers), and [`names`].
//! Formats that are written as [`algebra`] have tokens in place of fields.
//!
//! All work on [`Span`]s of a chunk, with the vector operations in [`simd`]. The hot functions are
//! `#[inline(always)]`, so that they are compiled into the function that `hot_loop!` picks for the processor.

pub mod algebra;
mod lines;
mod names;
mod numbers;
pub mod simd;
mod span;
mod word_index;

pub(crate) use lines::{Line, LineMap, LineNumberDeltas, LineSplitter, fields};
pub(crate) use names::{
    AddedBy, GrowingNameTable, NameKeyMaker, NameKeys, NameLookup, NameOccurrences, NameTable, known_range,
};
pub use names::{NameIndex, has_repeated_names, index_names, name_positions};
pub(crate) use numbers::{
    AllowedNumbers, coefficient, decimal_value, finite_decimal, integer, is_number, number, numbers, quick_number,
};
pub(crate) use simd::UNKNOWN;
pub(crate) use span::{ChunkNames, Span, same_bytes};
pub(crate) use word_index::{WordIndex, WordSpan};
