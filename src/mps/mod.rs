//! The MPS format.
//!
//! [`layouts`] makes a pass in each layout until one succeeds. In a pass, [`reader`] has [`walker`] walk
//! the headers, and gives each section to its own file. There, [`data`] makes data lines of a chunk.
//! [`packed`] expands Netlib's compressed form for that reader.

mod bounds;
mod columns;
mod cones;
mod data;
mod fixed;
mod general;
mod header;
mod hints;
mod indicators;
mod keyword;
mod layouts;
mod misread;
mod objectives;
pub mod packed;
mod quadratic;
mod reader;
mod records;
mod rhs;
mod row_bounds;
mod rows;
mod scan;
mod sets;
mod sos;
mod syntax;
mod undeclared;
mod walker;
mod write;

pub use header::{is_comment, recognize};
pub use hints::advise;
pub use layouts::{read, scan};
pub use write::{SafeNames, Writer};

use crate::error::{Word, decode};

/// Starts a comment in RANGES that gives the far end of the range before it. The writer adds one
/// where no width makes that end come out exactly in floating point.
const EXACT_END: &str = "*EXACT_END";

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
