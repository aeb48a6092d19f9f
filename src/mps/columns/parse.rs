//! Parses a chunk of COLUMNS in three passes: split the lines, resolve the rows, sort each column.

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
    pub word: Span,
}

#[derive(Default)]
pub struct Piece {
    /// A name is empty where fixed layout repeats that of the chunk before.
    pub names: NamePiece,
    pub steps: LineSteps,
    pub markers: Vec<Marker>,
    /// Where the first column's name stands.
    pub first_name: Span,
    /// The entries as listed. Column `j` has `starts[j]..starts[j + 1]`.
    pub starts: Vec<u32>,
    pub row_names: Vec<Span>,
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
        if !self.rows.resolve(lines.text, &piece.row_names, &mut piece.rows) {
            for (&name, _) in piece.row_names.iter().zip(&piece.rows).filter(|&(_, &row)| row == UNKNOWN) {
                lines.fault(name, MpsError::UnknownRow { row: name.of(lines.text).into(), section: "COLUMNS" });
            }
        }
        let count = piece.names.len();
        // After a blank name, the next column too may turn out to be that of the chunk before.
        let first = count.min(1 + usize::from(count > 0 && piece.first_name.is_empty()));
        piece.inner = first..count.saturating_sub(1).max(first);
        let starts = &piece.starts[piece.inner.start..=piece.inner.end];
        self.settler.settle(starts, &piece.rows, &piece.values, &mut piece.settled);
    }
}

#[inline(always)]
fn split<S: Simd>(lines: &mut DataLines<S>, piece: &mut Piece) {
    piece.names.clear();
    piece.steps.clear();
    piece.markers.clear();
    piece.starts.clear();
    piece.row_names.clear();
    piece.values.clear();
    let (text, mut line, mut current) = (lines.text, Line::default(), None::<Span>);
    while lines.next(&mut line) {
        let regular = matches!(line.count, 3 | 5);
        if !(regular && text[line.field(1).start as usize] != b'\'') {
            if let Some(marker) = marker(text, &line, piece.names.len()) {
                marker.map_or_else(|(at, fault)| lines.fault(at, fault), |marker| piece.markers.push(marker));
                current = None;
                continue;
            }
            if !regular {
                lines.illegal(&line, EXPECTED);
                continue;
            }
        }
        let name = line.field(0);
        if !current.is_some_and(|current| same_bytes(text, name.range(), text, current.range()) || name.is_empty()) {
            if name.is_empty() && piece.names.len() + piece.markers.len() > 0 {
                lines.illegal(&line, EXPECTED);
                continue;
            }
            if piece.starts.is_empty() {
                piece.first_name = name;
            }
            lines.vet_name(name);
            piece.names.push(text, name);
            piece.steps.push(lines.number());
            piece.starts.push(piece.values.len() as u32);
            current = Some(name);
        }
        for pair in 0..line.count.min(5) / 2 {
            piece.row_names.push(line.field(2 * pair + 1));
            piece.values.push(lines.coefficient(line.field(2 * pair + 2)));
        }
    }
    piece.starts.push(piece.values.len() as u32);
}

pub const EXPECTED: &str = "a column, then one or two pairs of a row and a value";

/// Reads `[S1|S2] [name] 'MARKER' 'INTORG'` and its like. `None` if the line is no marker.
#[cold]
pub fn marker(text: &[u8], line: &Line, column: usize) -> Option<Result<Marker, (Span, MpsError)>> {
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
    Some(Ok(Marker { kind, column, name, word }))
}
