//! Turns offsets in a chunk into places in the file. Lines and columns are counted only when a
//! fault needs them.

use super::first_line;
use crate::error::{Fault, Place, Report, decode};

/// Errors found while parsing a chunk, by their offset in it.
#[derive(Default)]
pub struct Faults {
    pub(super) found: Vec<(u32, Fault)>,
    pub(super) thorough: bool,
}

impl Faults {
    #[cold]
    pub fn add(&mut self, offset: u32, fault: impl Into<Fault>) {
        self.found.push((offset, fault.into()));
    }

    /// Whether the rest of the chunk can be left unparsed.
    #[inline(always)]
    pub fn enough(&self) -> bool {
        !self.found.is_empty() && !self.thorough
    }
}

/// The chunk that is being joined to the result.
pub struct Here<'a> {
    pub text: &'a [u8],
    /// The number of the chunk's first line.
    pub first_line: u64,
    pub report: &'a mut Report,
    /// The start and number of the line last asked for. Asking in file order costs one pass in all.
    latest: (usize, u64),
}

impl<'a> Here<'a> {
    pub fn new(text: &'a [u8], first_line: u64, report: &'a mut Report) -> Self {
        Self { text, first_line, report, latest: (0, first_line) }
    }

    pub fn place(&mut self, offset: u32) -> Place {
        let offset = offset as usize;
        let (mut start, mut line) = if offset < self.latest.0 { (0, self.first_line) } else { self.latest };
        while let (content, len) = first_line(&self.text[start..])
            && len > content.len()
            && start + len <= offset
        {
            (start, line) = (start + len, line + 1);
        }
        self.latest = (start, line);
        let before = &self.text[start..offset];
        Place { line, column: 1 + if before.is_ascii() { before.len() } else { decode(before).chars().count() } as u32 }
    }

    pub fn error(&mut self, offset: u32, fault: impl Into<Fault>) {
        self.complain(true, offset, fault);
    }

    pub fn warn(&mut self, offset: u32, fault: impl Into<Fault>) {
        self.complain(false, offset, fault);
    }

    /// See [`Report::irregular`].
    pub fn irregular(&mut self, offset: u32, fault: impl Into<Fault>) {
        self.complain(self.report.strict, offset, fault);
    }

    #[cold]
    pub fn complain(&mut self, refuse: bool, offset: u32, fault: impl Into<Fault>) {
        let place = self.place(offset);
        self.report.complain(refuse, place, fault);
    }
}
