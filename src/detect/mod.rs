//! Tells from the first lines what a file is.

mod foreign;

use crate::error::{Depth, Error, InputError, Place, Result};
use crate::options::Options;
use crate::problem::{Format, Layout};
use crate::source::{Cursor, Input};
use crate::text::fields;
use crate::{mps, sdpa};

/// How many lines other than comments are looked at.
const LINES: usize = 200;

/// The format that the options ask for, or else the one that the content has.
pub fn format(input: &Input, options: &Options) -> Result<Format> {
    let mut quick = options.clone();
    quick.progress = None;
    quick.threads = Some(1);
    quick.tuning.chunk_bytes = 16 << 10;
    let given = options.format.or(options.layout.map(Layout::format));
    let format = input.with_cursor(&quick, Depth::FirstError, |mut cursor| decide(&mut cursor, given))?;
    if let Some(layout) = options.layout {
        layout.belonging_to(format)?;
    }
    Ok(format)
}

fn unknown(looks_like: &'static str) -> Error {
    Error::at(Place::line(1), InputError::UnknownFormat { looks_like })
}

fn decide(cursor: &mut Cursor, given: Option<Format>) -> Result<Format> {
    if let Some(looks_like) = foreign::foreign(cursor.upcoming()?) {
        return Err(unknown(looks_like));
    }
    match opening(cursor)? {
        Opening::Empty => Err(Error::at(Place::line(1), InputError::EmptyFile)),
        Opening::MpsHeader => Ok(given.unwrap_or(Format::Mps)),
        Opening::Other { word, .. } if is_lp(&word) => Err(unknown("LP format")),
        Opening::Other { is_binary: true, .. } => Err(unknown("binary data")),
        Opening::Other { word, .. } if sdpa::recognize(&word) => Ok(given.unwrap_or(Format::Sdpa)),
        Opening::Other { .. } => given.ok_or_else(|| unknown("some other text")),
    }
}

enum Opening {
    Empty,
    /// One of the first lines is a header of MPS. A title may stand above it.
    MpsHeader,
    /// The first word that is no comment, and whether its line has a zero byte.
    Other {
        word: Vec<u8>,
        is_binary: bool,
    },
}

fn opening(cursor: &mut Cursor) -> Result<Opening> {
    let mut found = Opening::Empty;
    let mut lines = 0;
    let mut numeric_lines = 0;
    // A title above NAME may start with numbers, but hardly so many lines of it do.
    while lines < LINES && numeric_lines <= 5 {
        let line = match cursor.next_line() {
            Ok(Some(line)) => line.text,
            Ok(None) => break,
            // SDPA allows longer lines after its counts, and a cut archive shows when it is read.
            Err(Error::Parse(_)) if numeric_lines >= 2 => break,
            Err(error) => return Err(error),
        };
        let Some(word) = fields::<true>(line).next().map(|field| field.of(line)) else { continue };
        if mps::is_comment(line) || sdpa::starts_comment(word) {
            continue;
        }
        if mps::recognize(word) {
            return Ok(Opening::MpsHeader);
        }
        if lines == 0 {
            found = Opening::Other { word: word.to_vec(), is_binary: line.contains(&0) };
        }
        lines += 1;
        numeric_lines += usize::from(sdpa::recognize(word));
    }
    Ok(found)
}

fn is_lp(word: &[u8]) -> bool {
    let word = word.strip_suffix(b":").unwrap_or(word).to_ascii_lowercase();
    let is_sense = matches!(&word[..], b"min" | b"max" | b"minimize" | b"maximize" | b"minimise" | b"maximise");
    is_sense || matches!(&word[..], [b'\\', ..] | [b'/', b'*' | b'/', ..])
}
