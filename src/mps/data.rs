//! From a chunk to the data lines of a section. Their fields are split here, in either layout.
//!
//! An indented line of free layout goes straight through. Comments, headers, data in column 1 and
//! fixed layout take the slower way through [`SectionSyntax::classify`].

use super::keyword::Keyword;
use super::syntax::SectionSyntax;
use super::{EXACT_END, fixed, header};
use crate::cpu::Cpu;
use crate::error::{Fault, InputError, MpsError, Result};
use crate::memory::PaddedText;
use crate::parallel::Flow;
use crate::source::{ChunkFaults, ChunkParser, Cursor, Locator, SectionExtent};
use crate::text::simd::Simd;
use crate::text::{self, AllowedNumbers, ChunkNames, Line, LineSplitter, NameLookup, Span};

/// A [`ChunkParser`] for one kind of section.
pub trait DataParser: Sync {
    type Piece: Default + Send;

    /// Must go through all of [`SectionChunk::lines`], which finds where the section ends.
    fn parse(&self, chunk: &mut SectionChunk, piece: &mut Self::Piece);

    fn store(&self, _piece: &mut Self::Piece, _locator: &mut Locator) {}
}

enum LineKind {
    Data,
    Ignored,
    Header,
}

impl SectionSyntax<'_> {
    /// Reads the section at `cursor`. See [`Cursor::section`].
    pub fn read<P: DataParser>(
        &self,
        cursor: &mut Cursor,
        parser: &P,
        piece: &mut P::Piece,
        join: impl FnMut(&mut P::Piece, &mut Locator) -> Result<()> + Send,
    ) -> Result<()> {
        cursor.section(&DataParserAdapter { syntax: self, parser }, piece, join)
    }

    /// For data, it leaves in `line` the fields that count.
    #[inline(never)]
    fn classify(&self, text: &[u8], line: &mut Line, faults: &mut ChunkFaults) -> LineKind {
        if line.count == 0 {
            return LineKind::Ignored;
        }
        if self.is_next_of_run(text, line) {
            return LineKind::Data;
        }
        if header::is_comment(line.span.of(text)) {
            let is_exact_end = self.section == Keyword::Ranges && line.field(0).of(text) == EXACT_END.as_bytes();
            return if is_exact_end { LineKind::Data } else { LineKind::Ignored };
        }
        if header::ends_data(text, line, self) {
            return LineKind::Header;
        }
        if self.style.fixed && !self.section.always_free() {
            return self.split_fixed(text, line, faults);
        }
        let comment = line.fields().enumerate().position(|(i, field)| self.starts_comment(i, field.of(text)));
        line.dollar = comment.is_some();
        line.count = comment.unwrap_or(line.count);
        LineKind::Data
    }

    fn split_fixed(&self, text: &[u8], line: &mut Line, faults: &mut ChunkFaults) -> LineKind {
        if let Err(offset) = fixed::split(self, text, line) {
            faults.add(offset, self.illegal("text within the six fixed fields only"));
            return LineKind::Ignored;
        }
        if line.fields().all(Span::is_empty) { LineKind::Ignored } else { LineKind::Data }
    }

    /// `fault`, unless the true cause is that Xpress wrote `= formula` in place of a coefficient.
    #[cold]
    fn formula_or(&self, value: Option<&[u8]>, fault: impl Into<Fault>) -> Fault {
        let is_formula = value.is_some_and(|value| value == b"=" || value.starts_with(b"= "));
        if is_formula && self.section == Keyword::Columns {
            return InputError::UnsupportedFeature { feature: "a nonlinear formula (Xpress's = in COLUMNS)" }.into();
        }
        fault.into()
    }
}

struct DataParserAdapter<'a, P> {
    syntax: &'a SectionSyntax<'a>,
    parser: &'a P,
}

impl<P: DataParser> ChunkParser for DataParserAdapter<'_, P> {
    type Piece = P::Piece;

    fn parse(&self, text: PaddedText, piece: &mut P::Piece, faults: &mut ChunkFaults) -> SectionExtent {
        let cpu = self.syntax.style.cpu;
        let mut chunk = SectionChunk { syntax: self.syntax, cpu, text, faults, extent: SectionExtent::default() };
        self.parser.parse(&mut chunk, piece);
        chunk.extent
    }

    fn store(&self, piece: &mut P::Piece, locator: &mut Locator) {
        self.parser.store(piece, locator);
    }
}

/// A chunk that starts within a section. It is parsed in several loops: [`lines`](Self::lines) collects the
/// fields, and the other methods each convert one kind of them.
pub struct SectionChunk<'a> {
    pub syntax: &'a SectionSyntax<'a>,
    pub cpu: Cpu,
    pub text: PaddedText<'a>,
    faults: &'a mut ChunkFaults,
    extent: SectionExtent,
}

impl SectionChunk<'_> {
    #[inline(always)]
    pub fn lines<S: Simd>(&mut self, simd: S) -> DataLines<'_, S> {
        let is_plain = !self.syntax.style.fixed && !self.syntax.style.indented;
        let lines = LineSplitter::new(simd, self.text);
        DataLines { syntax: self.syntax, faults: self.faults, extent: &mut self.extent, lines, is_plain }
    }

    /// Whether a header follows the [lines](Self::lines), which must have been read.
    pub fn ends_section(&self) -> bool {
        self.extent.bytes < self.text.len()
    }

    pub fn fault(&mut self, at: Span, fault: impl Into<Fault>) {
        self.faults.add(at.start, fault);
    }

    /// Reads `fields` as numbers. One that is faulted becomes 0, which counts as no entry.
    pub fn numbers(&mut self, fields: &[Span], allowed: AllowedNumbers, values: &mut Vec<f64>) {
        let Self { syntax, cpu, text, faults, .. } = self;
        text::numbers(*cpu, *text, fields, values, allowed, &mut |field, fault| {
            faults.add(field.start, syntax.formula_or(Some(field.of(text)), fault));
            Flow::continue_if(!faults.enough())
        });
    }

    /// See [`NameLookup::resolve`].
    pub fn resolve(&self, lookup: NameLookup, names: &[Span], found: &mut Vec<u32>) -> bool {
        lookup.resolve(self.cpu, self.text, names, found)
    }

    /// As [`resolve`](Self::resolve), and faults the rows that were not declared.
    pub fn resolve_rows(&mut self, rows: NameLookup, names: &[Span], found: &mut Vec<u32>) {
        if self.resolve(rows, names, found) {
            return;
        }
        for (&name, _) in names.iter().zip(&*found).filter(|&(_, &row)| row == text::UNKNOWN) {
            let fault = MpsError::UnknownRow { row: name.of(&self.text).into(), section: self.syntax.section.name() };
            self.fault(name, fault);
            if self.faults.enough() {
                break;
            }
        }
    }

    /// Copies names that are being declared. The standard allows only printable characters in them.
    pub fn declare(&mut self, names: &[Span], piece: &mut ChunkNames) {
        piece.gather(self.text, names);
        if !self.syntax.style.strict {
            return;
        }
        for &name in names {
            if name.of(&self.text).iter().any(u8::is_ascii_control) {
                self.fault(name, MpsError::UnprintableName { name: name.of(&self.text).into() });
            }
        }
    }
}

/// The data lines of a chunk, up to the next header. On a line that was cut at a comment, `dollar` is set.
pub struct DataLines<'a, S> {
    pub syntax: &'a SectionSyntax<'a>,
    faults: &'a mut ChunkFaults,
    /// Set when the lines run out.
    extent: &'a mut SectionExtent,
    lines: LineSplitter<'a, S, false>,
    /// Whether an indented line without a `$` is sure to be data.
    is_plain: bool,
}

impl<'a, S: Simd> DataLines<'a, S> {
    #[inline(always)]
    pub fn text(&self) -> PaddedText<'a> {
        self.lines.text
    }

    /// Empties a list that gets up to an item for each line. It gets room for lines of a usual length, since growing
    /// from nothing would take a good part of a small read.
    #[inline(always)]
    pub fn prepare<T>(&self, list: &mut Vec<T>) {
        list.clear();
        list.reserve(self.text().len().min(1 << 18) / 32);
    }

    #[inline(always)]
    pub fn next(&mut self, line: &mut Line) -> bool {
        while self.lines.next(line) {
            if self.is_plain && !line.dollar && line.count > 0 && line.field(0).start != line.span.start {
                return true;
            }
            match self.syntax.classify(&self.lines.text, line, self.faults) {
                LineKind::Header => {
                    self.lines.unread(line);
                    break;
                }
                _ if self.faults.enough() => break,
                LineKind::Data => return true,
                LineKind::Ignored => {}
            }
        }
        self.end();
        false
    }

    #[inline(always)]
    fn end(&mut self) {
        *self.extent = SectionExtent { bytes: self.lines.bytes(), lines: self.lines.count };
    }

    /// Ends the section before `line`, the one just read. No further line may be asked for.
    #[inline(always)]
    pub fn end_before(&mut self, line: &Line) {
        self.lines.unread(line);
        self.end();
    }

    /// Skims the lines that start as `line` does, up to and including the blank at `blank`. See [`LineSplitter::skim`].
    #[inline(always)]
    pub fn skim(&mut self, line: &Line, blank: u32, unwanted: Option<usize>) -> (usize, usize) {
        let is_indented = line.field(0).start > line.span.start && blank < line.span.end;
        if self.is_plain && is_indented {
            self.lines.skim(Span { start: line.span.start, end: blank + 1 }, unwanted)
        } else {
            (0, 0)
        }
    }

    /// The number of the current line within the chunk, from 1.
    #[inline(always)]
    pub fn number(&self) -> u32 {
        self.lines.count
    }

    #[inline(always)]
    pub fn fault(&mut self, at: Span, fault: impl Into<Fault>) {
        self.faults.add(at.start, fault);
        // From here on every line takes the way that checks whether to stop.
        self.is_plain &= !self.faults.enough();
    }

    /// Faults a line that has the wrong number of fields.
    #[inline(always)]
    pub fn illegal(&mut self, line: &Line, expected: &'static str) {
        let text = self.text();
        let value = line.fields().nth(2).map(|field| field.of(&text));
        self.fault(line.field(0), self.syntax.formula_or(value, self.syntax.illegal(expected)));
    }
}
