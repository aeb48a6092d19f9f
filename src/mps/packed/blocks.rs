//! The lines after the counts. They come in blocks, each followed by a line of check digits.
//!
//! A whole block is checked before any of its lines is handed out. So damage is always named as such, at its line.

use std::ops::Range;

use super::digits::{VALUES, check_digit};
use crate::error::{EmpsError, Error, Place, Result};
use crate::memory::Buffer;
use crate::source::Cursor;

/// The lines of each block but the last.
const BLOCK: usize = 71;

struct StoredLine {
    /// Where it is in the block's text, without any blanks at its end.
    text: Range<usize>,
    number: u64,
    check_digit: u8,
    /// An editor may have added blanks at the end, which mean nothing but count in the sum.
    without_blanks: u8,
}

#[derive(Default)]
pub struct CheckedLines {
    text: Buffer<u8>,
    block: Vec<StoredLine>,
    next: usize,
    /// Where in `text` the part of the current line is that has not been read.
    rest: Range<usize>,
    /// The number of the current line.
    pub line: u64,
}

impl CheckedLines {
    #[inline(always)]
    pub fn rest(&self) -> &[u8] {
        &self.text[self.rest.clone()]
    }

    /// Moves on within the line, so that `len` bytes of it are left.
    #[inline(always)]
    pub fn leave(&mut self, len: usize) {
        self.rest.start = self.rest.end - len;
    }

    pub fn is_within_block(&self) -> bool {
        self.next < self.block.len()
    }

    /// Whether another block may follow this one.
    pub fn may_go_on(&self) -> bool {
        matches!(self.block.len(), 0 | BLOCK)
    }

    /// Goes to the next line, of which there must be one.
    pub fn advance(&mut self, cursor: &mut Cursor) -> Result<()> {
        if !self.is_within_block() {
            if !self.may_go_on() {
                let missing = "all that its counts declare";
                return Err(Error::at(cursor.last_place(), EmpsError::PrematureEnd { missing }));
            }
            self.read_block(cursor)?;
        }
        let line = &self.block[self.next];
        (self.rest, self.line, self.next) = (line.text.clone(), line.number, self.next + 1);
        Ok(())
    }

    fn read_block(&mut self, cursor: &mut Cursor) -> Result<()> {
        self.text.truncate(0);
        self.block.clear();
        self.next = 0;
        while let Some(locator) = cursor.next_line()? {
            let (text, number) = (locator.text.trim_ascii_end(), locator.start.line);
            match text {
                [] => {}
                [b' ', check_digits @ ..] => return self.verify(check_digits, number),
                _ if self.block.len() == BLOCK => {
                    return Err(damage(number, "a line of checksums belongs here".into()));
                }
                _ => self.push(locator.text, text, number)?,
            }
        }
        Err(Error::at(cursor.last_place(), EmpsError::PrematureEnd { missing: "its last line of checksums" }))
    }

    fn push(&mut self, whole: &[u8], trimmed: &[u8], number: u64) -> Result<()> {
        let (start, without_blanks) = (self.text.len(), check_digit(trimmed));
        self.text.extend_from_slice(trimmed)?;
        let check_digit = if whole.len() == trimmed.len() { without_blanks } else { check_digit(whole) };
        self.block.push(StoredLine { text: start..self.text.len(), number, check_digit, without_blanks });
        Ok(())
    }

    /// The `check_digits` are on the line `number`.
    fn verify(&self, check_digits: &[u8], number: u64) -> Result<()> {
        for (line, &character) in self.block.iter().zip(check_digits) {
            if ![line.check_digit, line.without_blanks].contains(&VALUES[usize::from(character)]) {
                return Err(damage(line.number, format!("this line does not match its checksum on line {number}")));
            }
        }
        if check_digits.len() != self.block.len() {
            let (digits, lines) = (check_digits.len(), self.block.len());
            return Err(damage(number, format!("this line has {digits} checksums, for {lines} lines")));
        }
        Ok(())
    }
}

fn damage(line: u64, cause: String) -> Error {
    Error::at(Place::line(line), EmpsError::WrongChecksum { cause })
}
