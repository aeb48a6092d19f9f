//! From a chunk to the data lines of a section. Free and fixed layout differ only here.
//!
//! An indented line of free layout goes straight through. Comments, headers, data in column 1 and
//! fixed layout take the slower way through [`Syntax::sort_out`].

use super::keyword::{Keyword, is_comment, unsupported_section};
use super::{EXACT_END, fixed};
use crate::error::{Fault, InputError, MpsError, Result};
use crate::memory::Padded;
use crate::source::{Cursor, Extent, Faults, Here, Parser};
use crate::text::simd::{self, Kernel, Simd};
use crate::text::{self, Line, Lines, Lookup, NamePiece, Span, is_number};

/// What holds for a whole file.
#[derive(Clone, Copy)]
pub struct Style {
    pub fixed: bool,
    pub strict: bool,
    /// Headers are indented, as LINDO writes them.
    pub indented: bool,
    pub portable: bool,
}

/// How to read the lines of one section.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub style: Style,
    pub section: Keyword,
    /// The rows and columns declared so far, which tell a name that starts with `$` from a comment.
    pub declared: [Option<Lookup<'a>>; 2],
}

/// Parses the data lines of one kind of section.
pub trait DataParser: Sync {
    type Piece: Default + Send;

    /// Must be `#[inline(always)]`, to be compiled for the instruction set `S`.
    fn parse<S: Simd>(&self, lines: &mut DataLines<S>, piece: &mut Self::Piece);
}

enum Sort {
    Data,
    Skip,
    Header,
}

impl Syntax<'_> {
    /// Reads the section at `cursor`. See [`Cursor::section`].
    pub fn read<P: DataParser>(
        &self,
        cursor: &mut Cursor,
        parser: &P,
        piece: &mut P::Piece,
        join: impl FnMut(&mut P::Piece, &mut Here) -> Result<()> + Send,
    ) -> Result<()> {
        cursor.section(&Section { syntax: self, parser }, piece, join)
    }

    fn is_declared(&self, name: &[u8]) -> bool {
        self.declared.iter().flatten().any(|names| names.find(name).is_some())
    }

    /// Whether `field`, the line's field number `i`, starts a comment.
    pub(super) fn starts_comment(&self, i: usize, field: &[u8]) -> bool {
        let always_names = if self.section.declares_rows() || self.section == Keyword::Bounds { 2 } else { 1 };
        i >= always_names && field.starts_with(b"$") && !self.is_declared(field)
    }

    #[inline(never)]
    fn sort_out(&self, text: &[u8], line: &mut Line, faults: &mut Faults) -> Sort {
        if line.count == 0 {
            return Sort::Skip;
        }
        if is_comment(line.span.of(text)) {
            let hint = self.section == Keyword::Ranges && line.field(0).of(text) == EXACT_END.as_bytes();
            return if hint { Sort::Data } else { Sort::Skip };
        }
        let in_column_1 = line.field(0).start == line.span.start;
        if (in_column_1 && (self.style.fixed || self.is_unknown_header(text, line)))
            || ((in_column_1 || self.style.indented) && self.is_known_header(text, line))
        {
            return Sort::Header;
        }
        if self.style.fixed && !self.section.always_free() {
            return match fixed::split(self, text, line) {
                Ok(()) if line.fields().all(Span::is_empty) => Sort::Skip,
                Ok(()) => Sort::Data,
                Err(offset) => {
                    faults.add(offset, self.illegal("text within the six fixed fields only"));
                    Sort::Skip
                }
            };
        }
        let comment = line.fields().enumerate().position(|(i, field)| self.starts_comment(i, field.of(text)));
        line.dollar = comment.is_some();
        line.count = comment.unwrap_or(line.count);
        Sort::Data
    }

    fn is_known_header(&self, text: &[u8], line: &Line) -> bool {
        Keyword::heading(text, line).is_some()
            || (unsupported_section(text, line).is_some() && !self.is_declared(line.field(0).of(text)))
    }

    /// A word or two in column 1 that name nothing: a misspelled header rather than data.
    fn is_unknown_header(&self, text: &[u8], line: &Line) -> bool {
        let meaningless = |field: Span| !is_number(field.of(text)) && !self.is_declared(field.of(text));
        // A scan has no index of the columns.
        let names_unknown = self.section >= Keyword::Csection && self.declared[1].is_none();
        let could_be_data = names_unknown || (self.section == Keyword::Gencons && line.count == 2);
        line.count <= 2 && line.field(0).len() > 2 && !could_be_data && line.fields().all(meaningless)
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

    pub fn illegal(&self, expected: &'static str) -> MpsError {
        MpsError::IllegalDataLine { section: self.section.name(), expected }
    }
}

/// The data lines of a chunk, up to the next header. On a line that was cut at a comment, `dollar` is set.
pub struct DataLines<'a, S> {
    pub syntax: &'a Syntax<'a>,
    faults: &'a mut Faults,
    lines: Lines<'a, S, false>,
    plain: bool,
}

impl<'a, S: Simd> DataLines<'a, S> {
    #[inline(always)]
    pub fn text(&self) -> Padded<'a> {
        self.lines.text
    }

    #[inline(always)]
    pub fn next(&mut self, line: &mut Line) -> bool {
        while self.lines.next(line) {
            if self.plain && !line.dollar && line.count > 0 && line.field(0).start != line.span.start {
                return true;
            }
            match self.syntax.sort_out(&self.lines.text, line, self.faults) {
                Sort::Header => {
                    self.lines.unread(line);
                    break;
                }
                _ if self.faults.enough() => break,
                Sort::Data => return true,
                Sort::Skip => {}
            }
        }
        false
    }

    /// Skims the lines that start as `line` does, up to and including the blank at `blank`. See [`Lines::skim`].
    #[inline(always)]
    pub fn skim(&mut self, line: &Line, blank: u32, unwanted: Option<usize>) -> (usize, usize) {
        let indented = line.field(0).start > line.span.start && blank < line.span.end;
        if self.plain && indented {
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
        self.plain &= !self.faults.enough();
    }

    /// Faults a line that has the wrong number of fields.
    #[inline(always)]
    pub fn illegal(&mut self, line: &Line, expected: &'static str) {
        let text = self.text();
        let value = line.fields().nth(2).map(|field| field.of(&text));
        self.fault(line.field(0), self.syntax.formula_or(value, self.syntax.illegal(expected)));
    }

    /// Reads `fields` as finite numbers. One that is faulted becomes 0, which counts as no entry.
    #[inline(always)]
    pub fn coefficients(&mut self, fields: &[Span], values: &mut Vec<f64>) {
        self.numbers(fields, values, false);
    }

    /// As [`coefficients`](Self::coefficients), but they may be infinite.
    #[inline(always)]
    pub fn bounds(&mut self, fields: &[Span], values: &mut Vec<f64>) {
        self.numbers(fields, values, true);
    }

    #[inline(always)]
    fn numbers(&mut self, fields: &[Span], values: &mut Vec<f64>, bounds: bool) {
        let (faults, syntax, text) = (&mut *self.faults, self.syntax, self.lines.text);
        text::numbers(self.lines.simd, text, fields, values, bounds, |field, fault| {
            faults.add(field.start, syntax.formula_or(Some(field.of(&text)), fault))
        });
    }

    /// See [`Lookup::resolve`].
    #[inline(always)]
    pub fn resolve(&self, lookup: Lookup, names: &[Span], found: &mut Vec<u32>) -> bool {
        lookup.resolve(self.lines.simd, self.text(), names, found)
    }

    /// Copies names that are being declared. The standard allows only printable characters in them.
    #[inline(always)]
    pub fn declare(&mut self, names: &[Span], piece: &mut NamePiece) {
        let text = self.text();
        piece.gather(text, names);
        for &name in if self.syntax.style.strict { names } else { &[] } {
            if name.of(&text).iter().any(u8::is_ascii_control) {
                self.fault(name, MpsError::UnprintableName { name: name.of(&text).into() });
            }
        }
    }

    #[inline(always)]
    pub fn simd(&self) -> S {
        self.lines.simd
    }
}

struct Section<'a, P> {
    syntax: &'a Syntax<'a>,
    parser: &'a P,
}

impl<P: DataParser> Parser for Section<'_, P> {
    type Piece = P::Piece;

    fn parse(&self, text: Padded, piece: &mut P::Piece, faults: &mut Faults) -> Extent {
        simd::dispatch(self.syntax.style.portable, Task { section: self, text, piece, faults })
    }
}

struct Task<'a, P: DataParser> {
    section: &'a Section<'a, P>,
    text: Padded<'a>,
    piece: &'a mut P::Piece,
    faults: &'a mut Faults,
}

impl<P: DataParser> Kernel for Task<'_, P> {
    type Output = Extent;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Extent {
        let Self { section: Section { syntax, parser }, text, piece, faults } = self;
        let plain = !syntax.style.fixed && !syntax.style.indented;
        let mut data = DataLines { syntax, faults, lines: Lines::new(simd, text), plain };
        parser.parse(&mut data, piece);
        Extent { bytes: data.lines.bytes(), lines: data.lines.count }
    }
}
