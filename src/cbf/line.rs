//! The fields of one line, with every check and every message.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use super::keyword::Keyword;
use crate::error::{CbfError, Error, Fault, InputError, Result};
use crate::source::Cursor;
use crate::text::{Line, Span, coefficient};

/// Whether a line whose first word is `word` is a comment.
pub fn is_comment(word: &[u8]) -> bool {
    word.starts_with(b"#")
}

/// Whether `line` is blank or a comment.
pub fn is_remark(text: &[u8], line: &Line) -> bool {
    line.count == 0 || is_comment(line.field(0).of(text))
}

/// The error has the field at fault.
pub type LineResult<T> = std::result::Result<T, (Span, Fault)>;

/// What an index counts, and how many of those there are so far.
#[derive(Clone, Copy)]
pub struct Axis {
    pub what: &'static str,
    pub declared_by: &'static str,
    pub count: u32,
}

#[derive(Clone, Copy)]
pub struct DataLine<'a> {
    pub text: &'a [u8],
    pub line: &'a Line,
    pub keyword: Keyword,
}

/// Gives `take` the next line that is no remark, which must have so many `fields`. After a fault here the layout of the
/// rest is unknown, so it ends the pass.
pub fn next_line<T>(
    cursor: &mut Cursor,
    keyword: Keyword,
    (fields, expected): (usize, &'static str),
    take: impl FnOnce(DataLine) -> LineResult<T>,
) -> Result<T> {
    while let Some(mut locator) = cursor.next_line()? {
        let line = Line::split(locator.text);
        if !is_remark(locator.text, &line) {
            let line = DataLine { text: locator.text, line: &line, keyword };
            let taken = line.require(fields, expected).and_then(|()| take(line));
            return taken.map_err(|(field, fault)| Error::at(locator.place(field.start), fault));
        }
    }
    let missing = format!("{} has {expected}", keyword.name());
    Err(Error::at(cursor.last_place(), CbfError::PrematureEnd { missing }))
}

impl<'a> DataLine<'a> {
    pub fn word(self, i: usize) -> &'a [u8] {
        self.line.field(i).of(self.text)
    }

    pub fn fail<T>(self, i: usize, fault: impl Into<Fault>) -> LineResult<T> {
        Err((self.line.field(i), fault.into()))
    }

    pub fn require(self, fields: usize, expected: &'static str) -> LineResult<()> {
        if self.line.count == fields {
            return Ok(());
        }
        let first_surplus = if self.line.count > fields { fields } else { 0 };
        self.fail(first_surplus, CbfError::IllegalDataLine { section: self.keyword.name(), expected })
    }

    /// Magnitudes beyond 64 bits saturate, and are out of every range.
    fn integer(self, i: usize) -> LineResult<i64> {
        match str::from_utf8(self.word(i)).unwrap_or_default().parse::<i64>() {
            Ok(value) => Ok(value),
            Err(error) if *error.kind() == PosOverflow => Ok(i64::MAX),
            Err(error) if *error.kind() == NegOverflow => Ok(i64::MIN),
            Err(_) => self.fail(i, InputError::InvalidInteger { text: self.word(i).into() }),
        }
    }

    pub fn at_least(self, i: usize, least: u64, what: &'static str) -> LineResult<u64> {
        let value = self.integer(i)?;
        match u64::try_from(value) {
            Ok(count) if count >= least => Ok(count),
            _ => self.fail(i, CbfError::InvalidCount { what, value, least }),
        }
    }

    /// The number of lines in a list.
    pub fn count(self, i: usize) -> LineResult<u64> {
        self.at_least(i, 0, "the count")
    }

    /// A number of `items` that a problem can have.
    pub fn size(self, i: usize, least: u64, items: &'static str) -> LineResult<u32> {
        match self.at_least(i, least, "the size")? {
            size if size > InputError::MAX_DIMENSION as u64 => self.fail(i, InputError::too_many(items)),
            size => Ok(size as u32),
        }
    }

    pub fn index(self, i: usize, axis: Axis) -> LineResult<u32> {
        match u32::try_from(self.integer(i)?) {
            Ok(index) if index < axis.count => Ok(index),
            _ => self.fail(i, axis.outside(self.word(i))),
        }
    }

    pub fn coefficient(self, i: usize) -> LineResult<f64> {
        coefficient(self.word(i)).or_else(|fault| self.fail(i, fault))
    }
}

impl Axis {
    pub fn outside(self, index: &[u8]) -> CbfError {
        let range = match self.count {
            0 => format!("{} has declared none before this line", self.declared_by),
            count => format!("{} declares 0 to {}", self.declared_by, count - 1),
        };
        CbfError::IndexOutOfRange { what: self.what, index: index.into(), range }
    }
}
