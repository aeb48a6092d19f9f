//! Goes through the lines of a solution. All cores split them, convert the values and look the names up.

use std::ops::Range;

use super::columns::ColumnLookup;
use super::point::{LineResult, SolutionEntry, illegal};
use crate::cpu::Cpu;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::PaddedText;
use crate::source::{ChunkFaults, ChunkParser, Cursor, SectionExtent, first_line};
use crate::text::{NameLookup, Span, number};

/// Finds the name and the value in a line that has no blanks at its ends, if it can have them.
pub type SplitFn = fn(&[u8]) -> Option<[Range<usize>; 2]>;

/// A line that is not blank, without the blanks at its ends.
pub struct SolutionLine<'a> {
    pub text: &'a [u8],
    pub entry: Option<SolutionEntry<'a>>,
}

impl SolutionLine<'_> {
    /// The line's entry. `expected` says what a line without one should have had.
    pub fn entry(&self, expected: &'static str) -> LineResult<&SolutionEntry<'_>> {
        self.entry.as_ref().ok_or_else(|| illegal(expected))
    }
}

/// One item for each line. A line without an entry has an empty value.
#[derive(Default)]
struct ParsedSolutionLines {
    lines: Vec<Span>,
    names: Vec<Span>,
    values: Vec<Span>,
    columns: Vec<u32>,
    numbers: Vec<f64>,
}

struct SolutionLineParser<'a> {
    cut: SplitFn,
    lookup: NameLookup<'a>,
    cpu: Cpu,
}

impl ChunkParser for SolutionLineParser<'_> {
    type Piece = ParsedSolutionLines;

    fn parse(&self, text: PaddedText, piece: &mut ParsedSolutionLines, _: &mut ChunkFaults) -> SectionExtent {
        let ParsedSolutionLines { lines, names, values, columns, numbers } = piece;
        [&mut *lines, names, values].into_iter().for_each(Vec::clear);
        let mut extent = SectionExtent::default();
        while extent.bytes < text.len() {
            let (whole, len) = first_line(&text[extent.bytes..]);
            let (start, line) = (extent.bytes + whole.len() - whole.trim_ascii_start().len(), whole.trim_ascii());
            let span = |part: Range<usize>| Span { start: (start + part.start) as u32, end: (start + part.end) as u32 };
            if !line.is_empty() {
                let [name, value] = (self.cut)(line).unwrap_or_default();
                lines.push(span(0..line.len()));
                names.push(span(name));
                values.push(span(value));
            }
            extent = SectionExtent { bytes: extent.bytes + len, lines: extent.lines + 1 };
        }
        self.lookup.resolve(self.cpu, text, names, columns);
        numbers.clear();
        numbers.extend(values.iter().map(|value| number(value.of(&text)).unwrap_or(f64::NAN)));
        extent
    }
}

/// Gives `take` each line from the cursor to the end of the text, in order.
pub fn each(
    cursor: &mut Cursor,
    columns: &ColumnLookup,
    cut: SplitFn,
    mut take: impl FnMut(&SolutionLine) -> LineResult + Send,
) -> Result<()> {
    let splitter = SolutionLineParser { cut, lookup: columns.lookup(), cpu: Cpu::best() };
    cursor.section(&splitter, &mut ParsedSolutionLines::default(), |piece, locator| {
        let text = locator.text;
        for (k, &line) in piece.lines.iter().enumerate() {
            let (name, value, column, number) = (piece.names[k], piece.values[k], piece.columns[k], piece.numbers[k]);
            let entry = (!value.is_empty()).then(|| SolutionEntry {
                name: name.of(text),
                value: value.of(text),
                column,
                number,
            });
            if let Err(fault) = take(&SolutionLine { text: line.of(text), entry }) {
                let at = match fault.kind() {
                    ErrorKind::InvalidNumber => value,
                    ErrorKind::UnknownColumn | ErrorKind::RepeatedEntry => name,
                    _ => line,
                };
                return Err(Error::at(locator.place(at.start), fault));
            }
        }
        Ok(())
    })
}

/// The first word of `line[part]`, and what follows the blanks after it.
#[inline]
pub fn first_word(line: &[u8], part: Range<usize>) -> Option<[Range<usize>; 2]> {
    let end = part.start + line[part.clone()].iter().position(u8::is_ascii_whitespace)?;
    Some([part.start..end, part.end - line[end..part.end].trim_ascii_start().len()..part.end])
}

/// What comes before the blanks before the last word of `line[part]`, and that word.
#[inline]
pub fn last_word(line: &[u8], part: Range<usize>) -> Option<[Range<usize>; 2]> {
    let blank = part.start + line[part.clone()].iter().rposition(u8::is_ascii_whitespace)?;
    Some([part.start..part.start + line[part.start..blank].trim_ascii_end().len(), blank + 1..part.end])
}

/// A name, which may have blanks, and a value.
pub fn pair(line: &[u8]) -> Option<[Range<usize>; 2]> {
    last_word(line, 0..line.len())
}

/// A position or a count.
pub fn index(word: &[u8]) -> Option<usize> {
    str::from_utf8(word).ok()?.parse().ok()
}

pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

pub fn contains(line: &[u8], words: &str) -> bool {
    memchr::memmem::find(line, words.as_bytes()).is_some()
}
