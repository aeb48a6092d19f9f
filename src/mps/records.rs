//! The rarer sections share one parser. It splits lines and looks every field up as a column; what
//! a line means is decided when it is joined, since that depends on the lines before.

use super::data::{DataLines, DataParser, SectionChunk};
use super::keyword::Keyword;
use super::syntax::SectionSyntax;
use super::undeclared::UndeclaredColumns;
use crate::cpu::hot_loop;
use crate::error::{Fault, MpsError, Result};
use crate::source::{Cursor, Locator};
use crate::text::simd::Simd;
use crate::text::{Line, NameLookup, Span, coefficient};

#[derive(Default)]
pub struct ParsedRecords {
    /// Each line's number in the chunk, where it starts, and how many fields it has.
    lines: Vec<[u32; 3]>,
    fields: Vec<Span>,
    columns: Vec<u32>,
}

struct RecordParser<'a>(NameLookup<'a>);

impl DataParser for RecordParser<'_> {
    type Piece = ParsedRecords;

    fn parse(&self, chunk: &mut SectionChunk, piece: &mut ParsedRecords) {
        hot_loop!(split_records, chunk.cpu, |simd| split(chunk.lines(simd), piece));
        chunk.resolve(self.0, &piece.fields, &mut piece.columns);
    }
}

#[inline(always)]
fn split<S: Simd>(mut lines: DataLines<S>, piece: &mut ParsedRecords) {
    piece.lines.clear();
    piece.fields.clear();
    let mut line = Line::default();
    while lines.next(&mut line) {
        if line.count > line.fields().len() {
            lines.illegal(&line, "fewer fields");
            continue;
        }
        piece.lines.push([lines.number(), line.span.start, line.count as u32]);
        for field in line.fields() {
            piece.fields.push(field);
        }
    }
}

/// One data line, with the means to fault it.
pub struct DataRecord<'a, 'h> {
    pub locator: &'a mut Locator<'h>,
    pub section: Keyword,
    pub line: u64,
    pub fields: &'a [Span],
    /// How far the first field is indented.
    pub indent: u32,
    columns: &'a [u32],
    undeclared: &'a UndeclaredColumns,
}

impl<'h> DataRecord<'_, 'h> {
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    pub fn text(&self, i: usize) -> &'h [u8] {
        self.fields[i].of(self.locator.text)
    }

    /// The column that field `i` names, if any.
    #[inline]
    pub fn as_column(&self, i: usize) -> Option<u32> {
        self.undeclared.find(self.columns[i], self.text(i))
    }

    /// The column that field `i` must name.
    pub fn column(&mut self, i: usize) -> Option<u32> {
        self.as_column(i).or_else(|| self.unknown_column(self.fields[i]))
    }

    pub fn unknown_column<T>(&mut self, name: Span) -> Option<T> {
        let fault = MpsError::UnknownColumn { column: name.of(self.locator.text).into(), section: self.section.name() };
        self.locator.error(name.start, fault);
        None
    }

    /// The finite number in `span`.
    #[inline]
    pub fn value(&mut self, span: Span) -> Option<f64> {
        coefficient(span.of(self.locator.text)).map_err(|fault| self.locator.error(span.start, fault)).ok()
    }

    pub fn error(&mut self, i: usize, fault: impl Into<Fault>) -> Result<()> {
        self.locator.error(self.fields[i].start, fault);
        Ok(())
    }

    pub fn illegal(&mut self, expected: &'static str) -> Result<()> {
        self.error(0, MpsError::IllegalDataLine { section: self.section.name(), expected })
    }

    pub fn repeated(&self, i: usize) -> MpsError {
        MpsError::RepeatedMember { member: self.text(i).into(), section: self.section.name() }
    }
}

/// What a section of records reads from.
pub struct RecordReader<'a> {
    pub syntax: SectionSyntax<'a>,
    pub columns: NameLookup<'a>,
    pub undeclared: &'a UndeclaredColumns,
    pub piece: &'a mut ParsedRecords,
}

impl RecordReader<'_> {
    /// Gives each line of the section to `take`, in order.
    pub fn each(self, cursor: &mut Cursor, mut take: impl FnMut(&mut DataRecord) -> Result<()> + Send) -> Result<()> {
        let Self { syntax, columns, undeclared, piece } = self;
        syntax.read(cursor, &RecordParser(columns), piece, |piece, locator| {
            let mut first = 0;
            for &[number, start, count] in &piece.lines {
                let count = count as usize;
                let (fields, columns) = (&piece.fields[first..first + count], &piece.columns[first..first + count]);
                take(&mut DataRecord {
                    line: locator.start.line + u64::from(number) - 1,
                    locator,
                    section: syntax.section,
                    fields,
                    indent: fields[0].start - start,
                    columns,
                    undeclared,
                })?;
                first += count;
            }
            Ok(())
        })
    }
}
