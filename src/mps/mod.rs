//! The MPS format.
//!
//! [`outline`] walks the headers and [`syntax`] makes data lines of a chunk. Each family of sections
//! has a file with a parser, which runs on any thread, and a join, which runs in file order.

mod added;
mod bounds;
mod columns;
mod cones;
mod fixed;
mod general;
mod hints;
mod indicators;
mod keyword;
mod misread;
mod objectives;
mod outline;
mod quadratic;
mod reader;
mod records;
mod rhs;
mod rows;
mod scan;
mod sets;
mod sos;
mod syntax;
mod write;

pub use hints::add_blank_in_name;
pub use keyword::{Keyword, is_comment};
pub use reader::{Foreknown, Outcome, read};
pub use scan::scan;
pub use write::Writer;

use crate::error::{Word, decode};

/// A bound of this magnitude or more is infinite.
const INFINITE: f64 = 1e20;

/// Starts a comment in RANGES that gives the far end of the range before it. The writer adds one
/// where no width makes that end come out exactly in floating point.
const EXACT_END: &str = "*EXACT_END";

#[inline(always)]
fn as_bound(value: f64) -> f64 {
    if value.abs() >= INFINITE { f64::INFINITY.copysign(value) } else { value }
}

/// Whether no number lies between the bounds.
#[inline(always)]
fn inconsistent(lower: f64, upper: f64) -> bool {
    (lower > upper) | (lower == f64::INFINITY) | (upper == f64::NEG_INFINITY)
}

/// Compares a name that the caller gave with one in the file, which may be in another encoding.
fn same_name(a: &[u8], b: &[u8]) -> bool {
    decode(a) == decode(b)
}

fn position_in(words: &[&str], word: &[u8]) -> Option<usize> {
    words.iter().position(|known| known.as_bytes().eq_ignore_ascii_case(word))
}

/// Names for a message.
fn listing<'a>(mut names: impl Iterator<Item = &'a [u8]>) -> String {
    let mut shown: Vec<_> = names.by_ref().take(20).map(|name| Word::from(name).to_string()).collect();
    shown.extend(names.next().map(|_| "...".into()));
    if shown.is_empty() { "none".into() } else { shown.join(", ") }
}
