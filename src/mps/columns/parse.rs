//! Parses a chunk of COLUMNS in passes: split the lines, convert the numbers, resolve the rows, sort
//! each column. Short loops of one job each run faster than one that does it all.

use std::ops::Range;

use super::settle::{Entries, Settler};
use crate::error::MpsError;
use crate::mps::syntax::{DataLines, DataParser};
use crate::text::simd::Simd;
use crate::text::{Line, LineSteps, Lookup, NamePiece, Span, UNKNOWN, same_bytes};

#[derive(Clone, Copy, PartialEq)]
pub enum MarkerKind {
    IntegerStart,
    IntegerEnd,
    /// With the set's type.
    SosStart(u8),
    SosEnd,
}

pub struct Marker {
    pub kind: MarkerKind,
    /// How many of the chunk's columns come before it.
    pub column: usize,
    pub name: Span,
    /// Its line within the chunk, from 1, and the text before its word. Some files have a marker
    /// for every few columns, so its place must not take a count of lines.
    pub line: u32,
    pub lead: Span,
}

#[derive(Default)]
pub struct Piece {
    /// A name is empty where fixed layout repeats that of the chunk before.
    pub spans: Vec<Span>,
    pub names: NamePiece,
    pub steps: LineSteps,
    pub markers: Vec<Marker>,
    /// The entries as listed. Column `j` has `starts[j]..starts[j + 1]`.
    pub starts: Vec<u32>,
    pub row_names: Vec<Span>,
    numbers: Vec<Span>,
    pub rows: Vec<u32>,
    pub values: Vec<f64>,
    /// The columns that cannot go on from the chunk before or into the next. Only these are settled.
    pub inner: Range<usize>,
    pub settled: Entries,
}

impl Piece {
    pub fn listed(&self, column: usize) -> Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }
}

pub struct ColumnsParser<'a> {
    pub rows: Lookup<'a>,
    pub settler: Settler,
}

impl DataParser for ColumnsParser<'_> {
    type Piece = Piece;

    #[inline(always)]
    fn parse<S: Simd>(&self, lines: &mut DataLines<S>, piece: &mut Piece) {
        split(lines, piece);
        let text = lines.text();
        lines.declare(&piece.spans, &mut piece.names);
        lines.coefficients(&piece.numbers, &mut piece.values);
        if !lines.resolve(self.rows, &piece.row_names, &mut piece.rows) {
            for (&name, _) in piece.row_names.iter().zip(&piece.rows).filter(|&(_, &row)| row == UNKNOWN) {
                lines.fault(name, MpsError::UnknownRow { row: name.of(&text).into(), section: "COLUMNS" });
            }
        }
        // After a blank name, the next column too may turn out to be that of the chunk before.
        let (count, blank) = (piece.spans.len(), piece.spans.first().is_some_and(|name| name.is_empty()));
        let first = count.min(1 + usize::from(blank));
        piece.inner = first..count.saturating_sub(1).max(first);
        let Piece { starts, inner, rows, values, settled, .. } = piece;
        lines.simd().apart(
            #[inline(always)]
            || self.settler.settle(&starts[inner.start..=inner.end], rows, values, settled),
        );
    }
}

#[inline(always)]
fn split<S: Simd>(lines: &mut DataLines<S>, piece: &mut Piece) {
    let Piece { spans, steps, markers, starts, row_names, numbers, .. } = piece;
    spans.clear();
    steps.clear();
    markers.clear();
    starts.clear();
    row_names.clear();
    numbers.clear();
    let (text, mut line, mut current) = (lines.text(), Line::default(), Span::default());
    while lines.next(&mut line) {
        let regular = matches!(line.count, 3 | 5);
        if !regular || text.byte(line.field(1).start) == b'\'' {
            match marker(&text, &line, lines.number(), spans.len()) {
                Some(Ok(marker)) => {
                    markers.push(marker);
                    current = Span::default();
                    continue;
                }
                Some(Err((at, fault))) => {
                    lines.fault(at, fault);
                    continue;
                }
                None if regular => {}
                None => {
                    lines.illegal(&line, EXPECTED);
                    continue;
                }
            }
        }
        let name = line.field(0);
        let starts_column = if name.is_empty() {
            spans.is_empty() && markers.is_empty()
        } else {
            !same_bytes(text, name.range(), text, current.range())
        };
        if starts_column {
            spans.push(name);
            steps.push(lines.number());
            starts.push(numbers.len() as u32);
            current = name;
        } else if name.is_empty() && markers.last().is_some_and(|marker| marker.column == spans.len()) {
            lines.illegal(&line, EXPECTED);
            continue;
        }
        row_names.push(line.field(1));
        numbers.push(line.field(2));
        if line.count == 5 {
            row_names.push(line.field(3));
            numbers.push(line.field(4));
        }
    }
    starts.push(numbers.len() as u32);
}

pub const EXPECTED: &str = "a column, then one or two pairs of a row and a value";

/// Reads `[S1|S2] [name] 'MARKER' 'INTORG'` and its like. `None` if the line is no marker.
#[cold]
pub fn marker(text: &[u8], line: &Line, number: u32, column: usize) -> Option<Result<Marker, (Span, MpsError)>> {
    let at = line.fields().take(3).position(|field| field.of(text).eq_ignore_ascii_case(b"'MARKER'"))?;
    let word = line.fields().nth(at + 1)?;
    let name = at.checked_sub(1).map_or(Span::default(), |before| line.field(before));
    let is = |spelling: &[u8]| word.of(text).eq_ignore_ascii_case(spelling);
    let kind = if is(b"'INTORG'") {
        MarkerKind::IntegerStart
    } else if is(b"'INTEND'") {
        MarkerKind::IntegerEnd
    } else if is(b"'SOSEND'") {
        MarkerKind::SosEnd
    } else if is(b"'SOSORG'") {
        let first = line.field(0);
        match crate::mps::sos::sos_type(first.of(text)) {
            None if at == 2 => return Some(Err((first, MpsError::UnknownSosType { sos_type: first.of(text).into() }))),
            sos_type => MarkerKind::SosStart(sos_type.unwrap_or(1)),
        }
    } else {
        let marker = word.of(text);
        let marker = marker.strip_prefix(b"'").and_then(|rest| rest.strip_suffix(b"'")).unwrap_or(marker);
        return Some(Err((word, MpsError::UnknownMarker { marker: marker.into() })));
    };
    Some(Ok(Marker { kind, column, name, line: number, lead: Span { end: word.start, ..line.span } }))
}
