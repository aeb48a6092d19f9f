//! The start of a file: the NAME line, and two lines of counts. No checksum covers these.

use super::text::MpsText;
use crate::error::{EmpsError, Error, InputError, Place, Result};
use crate::source::{Cursor, first_line};
use crate::text::fields;

/// So many lines of a letter may stand above NAME.
const ABOVE_NAME: usize = 200;

/// The sizes that decoding needs. The file has others, which only told `emps` how much to allocate.
pub struct Counts {
    pub rows: u64,
    pub columns: u64,
    /// The entries of COLUMNS, RHS, RANGES and BOUNDS.
    pub entries: [u64; 4],
    pub table: u64,
    /// The line of the first counts.
    pub line: u64,
}

fn is_name(line: &[u8]) -> bool {
    line.starts_with(b"NAME")
}

/// The numbers of a line that has `N` whole ones, and nothing else.
fn whole_numbers<const N: usize>(line: &[u8]) -> Option<[u64; N]> {
    let number = |word: &[u8]| str::from_utf8(word).ok()?.parse().ok();
    let (mut words, mut numbers) = (fields::<false>(line).map(|field| field.of(line)), [0; N]);
    for slot in &mut numbers {
        *slot = number(words.next()?)?;
    }
    words.next().is_none().then_some(numbers)
}

/// Whether a file that starts with `head` has the counts after NAME, where MPS has a header. In other letter case or
/// with an indent, the reader says what is wrong.
pub fn recognize(mut head: &[u8]) -> bool {
    let all = std::iter::from_fn(|| {
        let (line, len) = first_line(head);
        head = &head[len..];
        (len > 0).then_some(line.trim_ascii())
    });
    let above_name =
        |line: &&[u8]| !line.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(b"NAME")) && *line != b"ROWS";
    let lines = all.filter(|line| !matches!(line, [] | [b':', ..]));
    let mut lines = lines.take(ABOVE_NAME).skip_while(above_name).skip(1);
    lines.next().and_then(whole_numbers::<8>).is_some()
}

impl Counts {
    /// The NAME line goes to `text`.
    pub fn read(cursor: &mut Cursor, text: &mut MpsText) -> Result<Self> {
        read_name(cursor, text)?;
        let [rows, columns, _, matrix, _, rhs, _, ranges] = read_counts(cursor, text, "eight whole numbers")?;
        let line = cursor.line();
        if rows.max(columns) > InputError::MAX_DIMENSION as u64 {
            return Err(Error::at(Place::line(line), InputError::too_many("rows or columns")));
        }
        let [_, bounds, table] = read_counts(cursor, text, "three whole numbers")?;
        Ok(Self { rows, columns, entries: [matrix, rhs, ranges, bounds], table, line })
    }
}

fn read_name(cursor: &mut Cursor, text: &mut MpsText) -> Result<()> {
    while let Some(locator) = cursor.next_line()? {
        if is_name(locator.text) {
            return text.line(&[locator.text], locator.start.line);
        }
        if whole_numbers::<8>(locator.text).is_some() {
            let expected = "a line above them that starts with NAME, in capitals and without an indent";
            return Err(Error::at(locator.start, EmpsError::IllegalDataLine { section: "the counts", expected }));
        }
    }
    Err(Error::at(cursor.last_place(), EmpsError::PrematureEnd { missing: "a line that starts with NAME" }))
}

fn read_counts<const N: usize>(cursor: &mut Cursor, text: &mut MpsText, expected: &'static str) -> Result<[u64; N]> {
    while let Some(locator) = cursor.next_line()? {
        if let Some(passed) = locator.text.strip_prefix(b":") {
            text.pass(passed, locator.start.line)?;
        } else if !locator.text.trim_ascii().is_empty() {
            let fault = EmpsError::IllegalDataLine { section: "the counts", expected };
            return whole_numbers(locator.text).ok_or_else(|| Error::at(locator.start, fault));
        }
    }
    Err(Error::at(cursor.last_place(), EmpsError::PrematureEnd { missing: "its counts" }))
}
