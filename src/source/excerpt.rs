//! Turns offsets in a chunk into places in the file. Lines and columns are counted only when a
//! fault needs them.

use super::first_line;
use crate::error::{Depth, Fault, Place, Report};

/// Errors found while parsing a chunk, by their offset in it.
#[derive(Default)]
pub struct Faults {
    pub(super) found: Vec<(u32, Fault)>,
    pub(super) depth: Depth,
}

impl Faults {
    #[cold]
    pub fn add(&mut self, offset: u32, fault: impl Into<Fault>) {
        self.found.push((offset, fault.into()));
    }

    /// Moves the faults to the report of the chunk's `excerpt`.
    pub(super) fn report(&mut self, excerpt: &mut Excerpt) {
        for (offset, fault) in self.found.drain(..) {
            excerpt.error(offset, fault);
        }
    }

    /// Whether the rest of the chunk can be left unparsed.
    #[inline(always)]
    pub fn enough(&self) -> bool {
        !self.found.is_empty() && self.depth == Depth::FirstError
    }
}

/// Some lines of the file that know their numbers, with the means to fault any offset in them.
pub struct Excerpt<'a> {
    pub text: &'a [u8],
    /// The number of the chunk's first line.
    pub first_line: u64,
    pub report: &'a mut Report,
    lines: u32,
    /// The offset last asked for, with the start and number of its line. Asking in file order costs
    /// one pass in all.
    latest: (usize, usize, u64),
}

impl<'a> Excerpt<'a> {
    /// `text` has so many `lines`.
    pub fn new(text: &'a [u8], first_line: u64, lines: u32, report: &'a mut Report) -> Self {
        Self { text, first_line, report, lines, latest: (0, 0, first_line) }
    }

    /// The start and number of the line at `offset`, counted back from the end.
    fn count_back(&self, offset: usize) -> (usize, u64) {
        let start = memchr::memrchr2(b'\n', b'\r', &self.text[..offset]).map_or(0, |end| end + 1);
        let (mut rest, mut line) = (&self.text[start..], self.first_line + u64::from(self.lines));
        while !rest.is_empty() {
            (rest, line) = (&rest[first_line(rest).1..], line - 1);
        }
        (start, line)
    }

    pub fn place(&mut self, offset: u32) -> Place {
        let offset = offset as usize;
        let (mut from, mut start, mut line) =
            if offset < self.latest.0 { (0, 0, self.first_line) } else { self.latest };
        // Every chunk of COLUMNS asks for places in its last lines.
        if self.lines > 1 && self.text.len() - offset < offset - from {
            ((start, line), from) = (self.count_back(offset), offset);
        }
        while let (content, len) = first_line(&self.text[from..offset])
            && len > content.len()
        {
            (from, start, line) = (from + len, from + len, line + 1);
        }
        self.latest = (offset, start, line);
        Place::after(line, &self.text[start..offset])
    }

    pub fn error(&mut self, offset: u32, fault: impl Into<Fault>) {
        self.complain(true, offset, fault);
    }

    pub fn warn(&mut self, offset: u32, fault: impl Into<Fault>) {
        self.complain(false, offset, fault);
    }

    /// See [`Report::note`].
    pub fn note(&mut self, offset: u32, fault: impl Into<Fault>) {
        if self.report.is_thorough() {
            let place = self.place(offset);
            self.report.note(place, fault);
        }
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
