//! The MPS text that a file expands to, in fixed layout, with the stored line behind each of its lines.

use memchr::memmem;

use crate::error::{Diagnostic, Fault, MpsError, Result};
use crate::memory::Buffer;
use crate::mps::keyword::Keyword;
use crate::output::{push_number, push_shortest};

/// Padded with blanks.
pub type Name = [u8; 8];

/// The width of a number's field.
const NUMBER_WIDTH: usize = 12;
const NUMBER_START: usize = 24;
const ROW_LINE: usize = 13;

#[derive(Default)]
pub struct MpsText {
    pub bytes: Buffer<u8>,
    stored_lines: Buffer<u64>,
    /// The header of the section that begins. It waits for the first line, since lines that pass may come before.
    header: Option<Keyword>,
    /// The header of an RHS without entries waits too, since a marker may still end COLUMNS.
    owes_rhs: bool,
    pub has_passed_lines: bool,
    number: Vec<u8>,
}

impl MpsText {
    /// Makes room for the lines of so many `rows` and `entries`, and a few more.
    pub fn expect(&mut self, rows: usize, entries: usize) -> Result<()> {
        const FEW: usize = 16;
        let mut bytes = Buffer::expecting(ROW_LINE * rows + (NUMBER_START + NUMBER_WIDTH + 1) * (entries + FEW));
        let mut stored_lines = Buffer::expecting(rows + entries + FEW);
        bytes.extend_from_slice(&self.bytes)?;
        stored_lines.extend_from_slice(&self.stored_lines)?;
        (self.bytes, self.stored_lines) = (bytes, stored_lines);
        Ok(())
    }

    /// Adds one line of these `parts`, which comes from the line `stored`.
    #[inline(always)]
    pub fn line(&mut self, parts: &[&[u8]], stored: u64) -> Result<()> {
        for part in parts {
            self.bytes.extend_from_slice(part)?;
        }
        self.bytes.push(b'\n')?;
        self.stored_lines.push(stored)
    }

    pub fn begin(&mut self, section: Keyword) {
        self.header = Some(section);
    }

    /// Before a line of the section that has begun.
    #[inline]
    pub fn write_header(&mut self, stored: u64) -> Result<()> {
        let Some(keyword) = self.header.take() else { return Ok(()) };
        self.write_owed_header(stored)?;
        self.line(&[keyword.name().as_bytes()], stored)
    }

    fn write_owed_header(&mut self, stored: u64) -> Result<()> {
        if std::mem::take(&mut self.owes_rhs) { self.line(&[Keyword::Rhs.name().as_bytes()], stored) } else { Ok(()) }
    }

    /// A section without entries still has its header, unless the standard can do without.
    pub fn end_section(&mut self, stored: u64) -> Result<()> {
        self.owes_rhs |= self.header == Some(Keyword::Rhs);
        self.header.take_if(|keyword| matches!(keyword, Keyword::Rhs | Keyword::Ranges | Keyword::Bounds));
        self.write_header(stored)
    }

    /// Adds a line that the file holds as plain text.
    pub fn pass(&mut self, line: &[u8], stored: u64) -> Result<()> {
        if memmem::find(line, b"'MARKER'").is_none() {
            self.write_owed_header(stored)?;
        } else if self.header == Some(Keyword::Columns) {
            self.write_header(stored)?;
        }
        self.has_passed_lines = true;
        self.line(&[line], stored)
    }

    pub fn row(&mut self, row_type: u8, name: &Name, stored: u64) -> Result<()> {
        let mut line = [b' '; ROW_LINE - 1];
        line[1] = row_type;
        line[4..].copy_from_slice(name);
        self.line(&[&line], stored)
    }

    /// `kind` is the type of a bound, or blank.
    pub fn entry(&mut self, kind: &[u8; 2], names: [&Name; 2], value: Option<f64>, stored: u64) -> Result<()> {
        let mut number = std::mem::take(&mut self.number);
        number.clear();
        if let Some(value) = value {
            push_number(&mut number, value);
            if number.len() > NUMBER_WIDTH {
                number.clear();
                push_shortest(&mut number, value);
            }
        }
        let mut start = [b' '; NUMBER_START];
        start[1..3].copy_from_slice(kind);
        start[4..12].copy_from_slice(names[0]);
        start[14..22].copy_from_slice(names[1]);
        self.line(&[&start, &number], stored)?;
        self.number = number;
        Ok(())
    }

    pub fn stored_line(&self, line: u64) -> u64 {
        self.stored_lines[(line as usize).clamp(1, self.stored_lines.len()) - 1]
    }

    /// Moves a diagnostic about this text to the stored one.
    pub fn relocate(&self, found: &mut Diagnostic) {
        (found.line, found.column) = (self.stored_line(found.line), 1);
        if let Fault::Mps(
            MpsError::RepeatedSection { first_line, .. }
            | MpsError::RepeatedRow { first_line, .. }
            | MpsError::SplitColumn { first_line, .. },
        ) = &mut found.fault
        {
            *first_line = self.stored_line(*first_line);
        }
    }
}
