//! The lines after the counts. They come in blocks, each followed by a line of check digits.
//!
//! A whole block is checked before any of its lines is handed out. So damage is always named as such, at its line.

use std::ops::Range;

use super::checksum::{PADDING, check_digit, quick_check_digit};
use super::digits::value_of;
use crate::error::{EmpsError, Error, Place, Result};
use crate::memory::Buffer;
use crate::source::Cursor;

/// The lines of each block but the last.
const BLOCK: usize = 71;

struct StoredLine {
    /// Where it is in the block's text, without any blanks at its end.
    text: Range<usize>,
    number: u64,
    /// The check digit with the blanks at its end, if it had any. They mean nothing, so an editor may have added them.
    with_blanks: Option<u8>,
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

    /// The eight bytes with which the rest starts. Those beyond its end mean nothing.
    #[inline(always)]
    pub fn next_word(&self) -> u64 {
        u64::from_le_bytes(*self.text[self.rest.start..].first_chunk().expect("the block is padded"))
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
    #[inline(always)]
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

    #[inline(never)]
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
        let (start, with_blanks) = (self.text.len(), (whole.len() > trimmed.len()).then(|| check_digit(whole)));
        self.text.extend_from_slice(trimmed)?;
        self.block.push(StoredLine { text: start..self.text.len(), number, with_blanks });
        Ok(())
    }

    /// The `check_digits` are on the line `number`.
    fn verify(&mut self, check_digits: &[u8], number: u64) -> Result<()> {
        self.text.extend_from_slice(&PADDING)?;
        for (line, &character) in self.block.iter().zip(check_digits) {
            let found = quick_check_digit(&self.text[line.text.start..], line.text.len());
            if found != value_of(character) && line.with_blanks != Some(value_of(character)) {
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
