//! Lines, fields and name look-up: the kernels that the formats are built from.
//!
//! The hot functions are `#[inline(always)]` so that they are compiled into the function that
//! `simd::hot_loop!` picks for the processor.

mod buckets;
mod by_number;
mod digits;
mod growing;
mod hash;
mod index;
mod keys;
mod line_map;
mod lines;
mod number;
mod numbered;
pub mod simd;
mod span;
mod table;

pub(crate) use growing::{GrowingTable, Mentions, Route};
pub use index::{NameIndex, has_repeated_names, name_positions};
pub(crate) use keys::{KeyMaker, Keys};
pub(crate) use line_map::{LineMap, LineSteps};
pub(crate) use lines::{Line, Lines, fields};
pub(crate) use number::{Allowed, coefficient, finite_decimal, integer, is_number, number, numbers};
pub(crate) use span::{NamePiece, Span, same_bytes};
pub(crate) use table::{Lookup, NameTable, UNKNOWN, known_range};
