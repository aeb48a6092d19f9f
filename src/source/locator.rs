//! Turns offsets in a chunk into places in the file. Lines and columns are counted only when a fault needs them.

use memchr::{memchr_iter, memrchr2};
use wide::u8x16;

use crate::error::{ErrorKind, Fault, Place, Report, ReportMode, Severity};
use crate::text::Span;

/// Errors found while parsing a chunk, by their offset in it.
#[derive(Default)]
pub struct ChunkFaults {
    pub(super) found: Vec<(u32, Fault)>,
    pub(super) mode: ReportMode,
}

impl ChunkFaults {
    #[cold]
    pub fn add(&mut self, offset: u32, fault: impl Into<Fault>) {
        self.found.push((offset, fault.into()));
    }

    /// Moves the faults to the report of the chunk's `locator`.
    pub(super) fn report(&mut self, locator: &mut Locator) {
        for (offset, fault) in self.found.drain(..) {
            locator.error(offset, fault);
        }
    }

    /// Whether the rest of the chunk can be left unparsed.
    #[inline(always)]
    pub fn enough(&self) -> bool {
        !self.found.is_empty() && self.mode == ReportMode::FirstError
    }
}

/// How many lines end in a text, and how many characters follow the last of those ends.
#[derive(Clone, Copy, Default)]
pub struct LineColumnDelta {
    lines: u32,
    characters: usize,
}

impl LineColumnDelta {
    /// For a `text` in which so many `lines` are known to end.
    pub fn with_lines(text: &[u8], lines: u32) -> Self {
        let last_line = &text[if lines == 0 { 0 } else { start_of_last_line(text) }..];
        let is_character = |byte: &&u8| !(0x80..0xC0).contains(*byte);
        let characters =
            if last_line.is_ascii() { last_line.len() } else { last_line.iter().filter(is_character).count() };
        Self { lines, characters }
    }

    /// The place that is this far from `start`.
    pub fn after(self, start: Place) -> Place {
        let column = if self.lines == 0 { start.column as usize } else { 1 };
        let column = (column + self.characters).min(Place::LAST_COLUMN as usize) as u32;
        Place { line: start.line + u64::from(self.lines), column }
    }
}

fn count_line_ends(text: &[u8]) -> u32 {
    let lone_returns = memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n')).count();
    (memchr_iter(b'\n', text).count() + lone_returns) as u32
}

/// How many lines end in a short `text` of ASCII without a CR, and where its last line starts. Sets and indicators ask
/// for a place on nearly every line, and this takes one pass where the general way takes four.
fn plain_line_ends(text: &[u8]) -> Option<(u32, usize)> {
    let last = text.last_chunk().filter(|_| text.len() <= 1024)?;
    let (blocks, rest) = text.as_chunks::<16>();
    let (mut lines, mut line_start, mut odd) = (0, 0, 0);
    let mut take = |block: &[u8; 16], seen: usize, start: usize| {
        let bytes = u8x16::from_array(*block);
        let ends = bytes.simd_eq(u8x16::splat(b'\n')).to_bitmask() >> seen;
        odd |= (bytes.simd_eq(u8x16::splat(b'\r')) | bytes).to_bitmask();
        if ends != 0 {
            (lines, line_start) = (lines + ends.count_ones(), start + ends.ilog2() as usize + 1);
        }
    };
    blocks.iter().enumerate().for_each(|(nth, block)| take(block, 0, 16 * nth));
    take(last, 16 - rest.len(), text.len() - rest.len());
    (odd == 0).then_some((lines, line_start))
}

fn start_of_last_line(text: &[u8]) -> usize {
    memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1)
}

/// An offset whose place is known.
#[derive(Clone, Copy)]
struct KnownOffset {
    offset: usize,
    line_start: usize,
    place: Place,
}

/// Some text that knows where in the file it starts, and so can report a fault at any offset in it.
pub struct Locator<'a> {
    pub text: &'a [u8],
    pub start: Place,
    pub report: &'a mut Report,
    /// How many lines the text has, if it consists of whole lines.
    whole_lines: Option<u32>,
    /// The offset last asked for. Asking in file order costs one pass in all.
    latest: KnownOffset,
}

impl<'a> Locator<'a> {
    /// For a `text` that may start and end in the middle of a line.
    pub fn new(text: &'a [u8], start: Place, report: &'a mut Report) -> Self {
        Self { text, start, report, whole_lines: None, latest: KnownOffset { offset: 0, line_start: 0, place: start } }
    }

    /// For a `text` of so many whole `lines`.
    pub fn of_lines(text: &'a [u8], first_line: u64, lines: u32, report: &'a mut Report) -> Self {
        Self { whole_lines: Some(lines), ..Self::new(text, Place::line(first_line), report) }
    }

    pub fn bytes(&self, span: Span) -> &'a [u8] {
        span.of(self.text)
    }

    pub fn place(&mut self, offset: u32) -> Place {
        let offset = offset as usize;
        let from = self.nearest_known(offset);
        let between = &self.text[from.offset..offset];
        if self.whole_lines.is_none()
            && let Some((lines, line_start)) = plain_line_ends(between)
        {
            let place = LineColumnDelta { lines, characters: between.len() - line_start }.after(from.place);
            let line_start = if lines == 0 { from.line_start } else { from.offset + line_start };
            self.latest = KnownOffset { offset, line_start, place };
            return place;
        }
        let lines = count_line_ends(between);
        let line_start = if lines == 0 { from.line_start } else { from.offset + start_of_last_line(between) };
        let place = match self.whole_lines {
            // Only the whole start of a line tells whether it is UTF-8 or Windows-1252.
            Some(_) => Place::after(from.place.line + u64::from(lines), &self.text[line_start..offset]),
            None => LineColumnDelta::with_lines(between, lines).after(from.place),
        };
        self.latest = KnownOffset { offset, line_start, place };
        place
    }

    /// From where to count up to `offset`.
    fn nearest_known(&self, offset: usize) -> KnownOffset {
        let start = KnownOffset { offset: 0, line_start: 0, place: self.start };
        let known = if offset < self.latest.offset { start } else { self.latest };
        match self.whole_lines {
            // Every chunk of COLUMNS asks for places in its last lines, which are quicker to count back to.
            Some(lines @ 2..) if self.text.len() - offset < offset - known.offset => {
                let line_start = start_of_last_line(&self.text[..offset]);
                let rest = &self.text[line_start..];
                let lines_left = count_line_ends(rest) + u32::from(start_of_last_line(rest) < rest.len());
                let line = self.start.line + u64::from(lines) - u64::from(lines_left);
                KnownOffset { offset: line_start, line_start, place: Place::line(line) }
            }
            _ => known,
        }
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

    /// For a kind whose faults come in file order. `fault` is called only if it will be listed: see
    /// [`Report::lists_next`].
    pub fn add_lazily<F: Into<Fault>>(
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_count_of_lines_agrees_with_the_general_one() {
        let (mut random, mut plain) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..5000 {
            let mut text: Vec<u8> = (0..random.usize(1..90)).map(|_| b"ab c\n"[random.usize(..5)]).collect();
            let at = random.usize(..text.len());
            text[at] = [b'x', b'x', b'\r', 0xC3][random.usize(..4)];
            let expected =
                (text[at] == b'x' && text.len() >= 16).then(|| (count_line_ends(&text), start_of_last_line(&text)));
            assert_eq!(plain_line_ends(&text), expected);
            plain += usize::from(expected.is_some());
        }
        assert!(plain > 1000);
    }
}
