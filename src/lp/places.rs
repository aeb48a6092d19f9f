//! Lines and columns in a stretch of text that may start in the middle of a line.

use memchr::{memchr_iter, memrchr2};

use crate::error::{ErrorKind, Fault, Place, Report, Severity};
use crate::memory::Padded;
use crate::text::Span;

/// How many lines end in a text, and how many characters follow the last of those ends.
#[derive(Clone, Copy, Default)]
pub struct Distance {
    lines: u32,
    characters: usize,
}

impl Distance {
    /// For a `text` in which so many `lines` are known to end.
    pub fn with_lines(text: &[u8], lines: u32) -> Self {
        let start = if lines == 0 { 0 } else { memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1) };
        let last_line = &text[start..];
        let is_character = |byte: &&u8| !(0x80..0xC0).contains(*byte);
        let characters =
            if last_line.is_ascii() { last_line.len() } else { last_line.iter().filter(is_character).count() };
        Self { lines, characters }
    }

    fn of(text: &[u8]) -> Self {
        let lone_returns = memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n')).count();
        Self::with_lines(text, (memchr_iter(b'\n', text).count() + lone_returns) as u32)
    }

    pub fn after(self, start: Place) -> Place {
        let column = if self.lines == 0 { start.column as usize } else { 1 };
        let column = (column + self.characters).min(Place::LAST_COLUMN as usize) as u32;
        Place { line: start.line + u64::from(self.lines), column }
    }
}

/// A stretch that knows where it starts, with the means to fault any offset in it.
pub struct Stretch<'a> {
    pub text: Padded<'a>,
    pub start: Place,
    pub report: &'a mut Report,
    /// The offset last asked for, and its place. Asking in file order costs one pass in all.
    latest: (usize, Place),
}

impl<'a> Stretch<'a> {
    pub fn new(text: Padded<'a>, start: Place, report: &'a mut Report) -> Self {
        Self { text, start, report, latest: (0, start) }
    }

    pub fn bytes(&self, span: Span) -> &'a [u8] {
        span.of(self.text.text())
    }

    pub fn place(&mut self, offset: u32) -> Place {
        let offset = offset as usize;
        let (from, place) = if offset < self.latest.0 { (0, self.start) } else { self.latest };
        self.latest = (offset, Distance::of(&self.text[from..offset]).after(place));
        self.latest.1
    }

    pub fn error(&mut self, offset: u32, fault: impl Into<Fault>) {
        let place = self.place(offset);
        self.report.error(place, fault);
    }

    /// See [`Report::lists_next`]. `fault` is called only if it will be listed.
    pub fn complain<F: Into<Fault>>(
        &mut self,
        kind: ErrorKind,
        severity: Severity,
        at: u32,
        fault: impl FnOnce() -> F,
    ) {
        if self.report.lists_next(kind, severity) {
            let place = self.place(at);
            self.report.at(place, severity, fault());
        }
    }
}
