//! Decodes the parts of a file in turn.

mod arrays;

use super::blocks::CheckedLines;
use super::counts::Counts;
use super::digits::{Digits, Number};
use super::text::{MpsText, Name};
use crate::error::{EmpsError, Error, InputError, Place, Result};
use crate::memory::Buffer;
use crate::mps::columns::DecodedColumns;
use crate::mps::keyword::Keyword;
use crate::options::Options;
use crate::source::Cursor;

/// The first three have a value.
const BOUND_TYPES: [&[u8; 2]; 6] = [b"UP", b"LO", b"FX", b"FR", b"MI", b"PL"];

const BLANKS: u64 = u64::from_le_bytes([b' '; 8]);

/// What becomes of the entries of COLUMNS.
#[derive(Clone, Copy, PartialEq)]
pub enum ColumnsAs {
    Text,
    Arrays,
}

pub struct Expansion {
    pub text: MpsText,
    /// What COLUMNS has, if the text leaves that section empty.
    pub columns: Option<DecodedColumns>,
    /// Some name can be read only in fixed layout.
    pub needs_fixed_layout: bool,
}

/// `None` if arrays were asked for, and something in the file needs the MPS reader to see its COLUMNS.
pub fn expand(cursor: &mut Cursor, columns_as: ColumnsAs, options: &Options) -> Result<Option<Expansion>> {
    let mut text = MpsText::default();
    let counts = Counts::read(cursor, &mut text)?;
    let [matrix, rhs, ranges, bounds] = counts.entries;
    let after_columns = rhs.saturating_add(ranges).saturating_add(bounds);
    // The counts are claims, and each item takes two bytes at least.
    let [m, n, entries, others] =
        [counts.rows, counts.columns, matrix, after_columns].map(|count| count.min(cursor.bytes_left() / 2) as usize);
    text.expect(m, others)?;
    let (lines, table, rows, columns) =
        (CheckedLines::default(), Buffer::default(), Buffer::expecting(m), Buffer::expecting(n));
    let section = "the table of numbers";
    let mut decoder = Decoder { cursor, lines, text, section, table, rows, columns, has_blank: false, is_plain: true };
    decoder.table(counts.table)?;
    decoder.rows(counts.rows)?;
    let columns = match columns_as {
        ColumnsAs::Text => decoder.entries(Keyword::Columns, matrix).map(|()| None)?,
        ColumnsAs::Arrays => Some(decoder.columns(matrix, DecodedColumns::expecting(n, entries), options)?),
    };
    if columns.is_some() && !decoder.is_plain {
        return Ok(None);
    }
    if decoder.columns.len() as u64 != counts.columns {
        let fault =
            EmpsError::WrongCount { what: "columns", declared: counts.columns, found: decoder.columns.len() as u64 };
        return Err(Error::at(Place::line(counts.line), fault));
    }
    decoder.entries(Keyword::Rhs, rhs)?;
    decoder.entries(Keyword::Ranges, ranges)?;
    decoder.entries(Keyword::Bounds, bounds)?;
    decoder.end()?;
    let is_whole = columns.is_none() || !decoder.text.has_passed_lines;
    Ok(is_whole.then_some(Expansion { text: decoder.text, columns, needs_fixed_layout: decoder.has_blank }))
}

struct Decoder<'a, 'c> {
    cursor: &'a mut Cursor<'c>,
    lines: CheckedLines,
    text: MpsText,
    /// What messages call the current part.
    section: &'static str,
    table: Buffer<f64>,
    rows: Buffer<Name>,
    columns: Buffer<Name>,
    has_blank: bool,
    /// Whether the text of COLUMNS would give just the entries that are decoded, without a word about them.
    is_plain: bool,
}

/// What an entry starts with.
enum EntryStart {
    /// Of a row, or of a type of bound.
    Index(u64),
    /// The name of a new column or set comes first.
    Name(Name),
}

impl Decoder<'_, '_> {
    #[cold]
    fn fail(&self, fault: EmpsError) -> Error {
        Error::at(Place::line(self.lines.line), fault)
    }

    #[cold]
    fn illegal(&self, expected: &'static str) -> Error {
        self.fail(EmpsError::IllegalDataLine { section: self.section, expected })
    }

    /// Goes to the next line. Returns false if that only passes into the text.
    #[inline(always)]
    fn advance(&mut self) -> Result<bool> {
        self.lines.advance(self.cursor)?;
        let Some(passed) = self.lines.rest().strip_prefix(b":") else { return Ok(true) };
        self.text.pass(passed, self.lines.line)?;
        self.lines.leave(0);
        Ok(false)
    }

    fn next_line(&mut self) -> Result<()> {
        while !self.advance()? {}
        self.text.write_header(self.lines.line)
    }

    /// Has `read` take one index or number, which starts the next line if this one is used up.
    #[inline(always)]
    fn take<T>(&mut self, expected: &'static str, read: impl FnOnce(&mut Digits) -> Option<T>) -> Result<T> {
        if self.lines.rest().is_empty() {
            self.next_line()?;
        }
        let mut digits = Digits(self.lines.rest());
        let Some(taken) = read(&mut digits) else { return Err(self.illegal(expected)) };
        self.lines.leave(digits.0.len());
        Ok(taken)
    }

    #[inline(always)]
    fn index(&mut self) -> Result<u64> {
        self.take("an index", |digits| digits.index())
    }

    /// `index` counts from 1, and the result from 0.
    #[inline(always)]
    fn position(&self, what: &'static str, index: u64, count: usize) -> Result<usize> {
        match index.wrapping_sub(1) {
            position if position < count as u64 => Ok(position as usize),
            _ => Err(self.fail(EmpsError::IndexOutOfRange { what, index, count: count as u64 })),
        }
    }

    #[inline(always)]
    fn number(&mut self) -> Result<f64> {
        match self.take("a number", |digits| digits.number())? {
            Number::Value(value) => Ok(value),
            Number::Listed(index) => Ok(self.table[self.position("the table's number", index, self.table.len())?]),
        }
    }

    /// The rest of the line.
    #[inline(always)]
    fn name(&mut self) -> Result<Name> {
        let rest = self.lines.rest();
        if rest.len() > size_of::<Name>() {
            return Err(self.illegal("a name of up to 8 characters"));
        }
        let beyond = u64::MAX.unbounded_shl(8 * rest.len() as u32);
        let name = (self.lines.next_word() & !beyond | BLANKS & beyond).to_le_bytes();
        let visible = name.iter().map(|byte| u8::from(byte.is_ascii_graphic())).sum::<u8>();
        if usize::from(visible) < rest.len() || matches!(name[0], b'$' | b'\'') {
            self.has_blank |= rest.trim_ascii_start().contains(&b' ');
            self.is_plain = false;
        }
        self.lines.leave(0);
        Ok(name)
    }

    #[inline(always)]
    fn entry_start(&mut self) -> Result<EntryStart> {
        Ok(match self.index()? {
            0 => EntryStart::Name(self.name()?),
            index => EntryStart::Index(index),
        })
    }

    fn begin(&mut self, keyword: Keyword) {
        self.section = keyword.name();
        self.text.begin(keyword);
    }

    fn finish_section(&mut self) -> Result<()> {
        if !self.lines.rest().is_empty() {
            return Err(self.illegal("no more than the counts declare"));
        }
        self.text.end_section(self.lines.line.max(1))
    }

    fn table(&mut self, count: u64) -> Result<()> {
        for _ in 0..count {
            let number = self.number()?;
            self.table.push(number)?;
        }
        self.finish_section()
    }

    fn rows(&mut self, count: u64) -> Result<()> {
        self.begin(Keyword::Rows);
        for _ in 0..count {
            self.next_line()?;
            let (row_type, len) = (self.lines.rest()[0], self.lines.rest().len());
            self.lines.leave(len - 1);
            let name = self.name()?;
            self.rows.push(name)?;
            self.text.row(row_type, &name, self.lines.line)?;
        }
        self.finish_section()
    }

    /// Writes a section of so many entries as text.
    fn entries(&mut self, keyword: Keyword, mut count: u64) -> Result<()> {
        self.begin(keyword);
        let mut current = None;
        while count > 0 {
            match (self.entry_start()?, current) {
                (EntryStart::Name(name), _) => {
                    current = Some(name);
                    if keyword == Keyword::Columns {
                        self.columns.push(name)?;
                    }
                }
                (EntryStart::Index(_), None) => return Err(self.illegal("a name before the first entry")),
                (EntryStart::Index(index), Some(name)) => {
                    if keyword == Keyword::Bounds {
                        self.bound(index, &name)?
                    } else {
                        self.entry(index, &name)?
                    }
                    count -= 1;
                }
            }
        }
        self.finish_section()
    }

    fn entry(&mut self, row: u64, name: &Name) -> Result<()> {
        let (row, line) = (self.position("row", row, self.rows.len())?, self.lines.line);
        let value = self.number()?;
        self.text.entry(b"  ", [name, &self.rows[row]], Some(value), line)
    }

    fn bound(&mut self, kind: u64, set: &Name) -> Result<()> {
        let (kind, line) = (self.position("the type of bound", kind, BOUND_TYPES.len())?, self.lines.line);
        let column = self.index()?;
        let column = self.position("column", column, self.columns.len())?;
        let value = if kind < 3 { Some(self.number()?) } else { None };
        self.text.entry(BOUND_TYPES[kind], [set, &self.columns[column]], value, line)
    }

    /// Only lines that pass into the text may follow the entries.
    fn end(&mut self) -> Result<()> {
        while self.lines.is_within_block() || (self.lines.may_go_on() && self.cursor.upcoming()?.starts_with(b":")) {
            if self.advance()? {
                return Err(self.illegal("no more than the counts declare"));
            }
        }
        self.text.begin(Keyword::Endata);
        self.text.end_section(self.cursor.line())?;
        while let Some(mut locator) = self.cursor.next_line()? {
            if !locator.text.trim_ascii().is_empty() {
                let is_problem = locator.text.starts_with(b"NAME");
                let what = if is_problem { "a further problem" } else { "text after the problem" };
                locator.warn(0, InputError::SkippedText { what });
                break;
            }
        }
        // Damage to a compressed file may show only at its end.
        self.cursor.drain(u64::MAX)
    }
}
