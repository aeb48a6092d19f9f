//! Parses a chunk of ROWS, USERCUTS or LAZYCONS.

use crate::builder::objectives::ObjectiveAttributes;
use crate::cpu::hot_loop;
use crate::error::MpsError;
use crate::memory::Lease;
use crate::mps::data::{DataLines, DataParser, SectionChunk};
use crate::mps::keyword::Keyword;
use crate::mps::keyword::sense_named;
use crate::problem::{NamesLease, Sense};
use crate::source::Locator;
use crate::text::simd::Simd;
use crate::text::{ChunkNames, Line, LineNumberDeltas, Span, coefficient};

/// An N row.
#[derive(Clone, Copy)]
pub struct FreeRow {
    /// Those of one of several objectives.
    pub attributes: Option<ObjectiveAttributes>,
    /// COPT gives each objective a sense.
    pub sense: Option<Sense>,
}

#[derive(Default)]
pub struct ParsedRows {
    /// These four have an item for each row.
    pub spans: Vec<Span>,
    pub names: ChunkNames,
    pub types: Vec<u8>,
    pub steps: LineNumberDeltas,
    /// The N rows, by their positions among all.
    pub free: Vec<(usize, FreeRow)>,
    /// From the join.
    pub lease: Option<RowsLease>,
}

/// The right to write some consecutive rows of a piece.
pub struct RowsLease {
    pub rows: std::ops::Range<usize>,
    pub names: NamesLease,
    pub types: Lease<u8>,
}

impl RowsLease {
    pub fn copy_from(self, piece: &ParsedRows) {
        self.names.copy_from(&piece.names.bytes, &piece.names.bounds[self.rows.start..=self.rows.end]);
        self.types.copy_from(&piece.types[self.rows]);
    }
}

pub struct RowsParser;

impl DataParser for RowsParser {
    type Piece = ParsedRows;

    fn parse(&self, chunk: &mut SectionChunk, piece: &mut ParsedRows) {
        hot_loop!(split_rows, chunk.cpu, |simd| split(chunk.lines(simd), piece));
        chunk.declare(&piece.spans, &mut piece.names);
    }

    fn store(&self, piece: &mut ParsedRows, _: &mut Locator) {
        if let Some(lease) = piece.lease.take() {
            lease.copy_from(piece);
        }
    }
}

#[inline(always)]
fn split<S: Simd>(mut lines: DataLines<S>, piece: &mut ParsedRows) {
    const LOWER_CASE: u8 = 0x20;
    let ParsedRows { spans, types, free, steps, .. } = piece;
    lines.prepare(spans);
    lines.prepare(types);
    free.clear();
    steps.clear();
    let text = lines.text();
    let allows_free = lines.syntax.section == Keyword::Rows;
    let mut line = Line::default();
    while lines.next(&mut line) {
        let first = line.field(0);
        let row_type = if first.len() == 1 { text.byte(first.start) & !LOWER_CASE } else { 0 };
        let is_free = row_type == b'N' && allows_free;
        if line.count != 2 && !(is_free && matches!(line.count, 6 | 7)) {
            lines.illegal(&line, "a row type and a name");
            continue;
        }
        if is_free {
            free.push((spans.len(), free_row(&mut lines, &line)));
        } else if !((row_type == b'E') | (row_type == b'L') | (row_type == b'G')) {
            let expected = if allows_free { "N, E, L or G" } else { "E, L or G" };
            // The row is still declared, or `check` would fault every use of it.
            lines.fault(first, MpsError::UnknownRowType { row_type: first.of(&text).into(), expected });
        }
        spans.push(line.field(1));
        types.push(row_type);
        steps.push(lines.number());
    }
}

/// Reads what follows the name: nothing, or the attributes and perhaps a sense.
#[inline(always)]
fn free_row<S: Simd>(lines: &mut DataLines<S>, line: &Line) -> FreeRow {
    let text = lines.text();
    let mut row = FreeRow { attributes: None, sense: None };
    for (i, field) in line.fields().skip(2).take(4).enumerate() {
        let attributes = row.attributes.get_or_insert_default();
        match coefficient(field.of(&text)) {
            Ok(value) => attributes[i] = value,
            Err(fault) => lines.fault(field, fault),
        }
    }
    if let Some(word) = line.fields().nth(6) {
        row.sense = sense_named(word.of(&text));
        if row.sense.is_none() {
            lines.fault(word, MpsError::UnknownSense { sense: word.of(&text).into() });
        }
    }
    row
}
