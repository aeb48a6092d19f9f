//! Parses a chunk of COLUMNS in several loops: split the lines, convert the numbers, resolve the rows, sort
//! each column. Short loops of one job each run faster than one that does it all.

use std::ops::Range;

use super::arrays::{ClosedColumn, ColumnsLease};
use super::markers::{self, Marker, MarkerLine};
use super::sort::{ColumnEntrySorter, SortedColumns};
use crate::cpu::hot_loop;
use crate::mps::data::{DataLines, DataParser, SectionChunk};
use crate::source::Locator;
use crate::text::simd::Simd;
use crate::text::{AllowedNumbers, ChunkNames, Line, LineNumberDeltas, NameLookup, Span, same_bytes};

pub const EXPECTED: &str = "a column, then one or two pairs of a row and a value";

pub const NO_BREAK_SPACE: &[u8] = "\u{A0}".as_bytes();

#[derive(Default)]
pub struct ParsedColumns {
    /// Whether the next chunk that is parsed into it is the section's first.
    starts_section: bool,
    /// These have an item for each column. A name is empty where fixed layout repeats that of the chunk before.
    pub spans: Vec<Span>,
    pub names: ChunkNames,
    pub steps: LineNumberDeltas,
    /// Column `j` has the entries `starts[j]..starts[j + 1]`.
    starts: Vec<u32>,

    /// These have an item for each entry as it is listed.
    pub row_names: Vec<Span>,
    numbers: Vec<Span>,
    pub rows: Vec<u32>,
    pub values: Vec<f64>,

    pub markers: Vec<Marker>,
    pub has_no_break_space: bool,
    /// The columns that cannot go on from the chunk before or into the next, and their sorted entries.
    pub inner: Range<usize>,
    pub sorted: SortedColumns,

    /// From the join: which columns stand between integer markers, and the right to write the inner ones.
    pub is_integer: Vec<u8>,
    pub lease: Option<ColumnsLease>,
    /// The outer columns that the join has completed.
    pub closed: Vec<ClosedColumn>,
}

impl ParsedColumns {
    pub fn for_first_chunk() -> Self {
        Self { starts_section: true, ..Self::default() }
    }

    pub fn entries_of(&self, column: usize) -> Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    /// The bounds in `names` of the inner columns' names.
    pub fn inner_name_bounds(&self) -> &[u32] {
        &self.names.bounds[self.inner.start..=self.inner.end]
    }
}

pub struct ColumnsParser<'a> {
    pub rows: NameLookup<'a>,
    pub sorter: ColumnEntrySorter,
}

impl DataParser for ColumnsParser<'_> {
    type Piece = ParsedColumns;

    fn parse(&self, chunk: &mut SectionChunk, piece: &mut ParsedColumns) {
        hot_loop!(split_columns, chunk.cpu, |simd| split(chunk.lines(simd), piece));
        chunk.declare(&piece.spans, &mut piece.names);
        piece.has_no_break_space = memchr::memmem::find(piece.names.text(), NO_BREAK_SPACE).is_some();
        chunk.numbers(&piece.numbers, AllowedNumbers::Finite, &mut piece.values);
        chunk.resolve_rows(self.rows, &piece.row_names, &mut piece.rows);
        piece.inner = inner_columns(&piece.spans, std::mem::take(&mut piece.starts_section), chunk.ends_section());
        let starts = &piece.starts[piece.inner.start..=piece.inner.end];
        self.sorter.sort(starts, &piece.rows, &piece.values, &mut piece.sorted);
    }

    fn store(&self, piece: &mut ParsedColumns, _: &mut Locator) {
        piece.closed.drain(..).for_each(ClosedColumn::store);
        if let Some(lease) = piece.lease.take() {
            let is_integer = &piece.is_integer[piece.inner.clone()];
            lease.copy_from(&piece.names.bytes, piece.inner_name_bounds(), is_integer, &piece.sorted);
        }
    }
}

fn inner_columns(names: &[Span], starts_section: bool, ends_section: bool) -> Range<usize> {
    // After a blank name, the next column too may turn out to be that of the chunk before.
    let leading = if names.first().is_some_and(|name| name.is_empty()) { 2 } else { usize::from(!starts_section) };
    let start = leading.min(names.len());
    start..names.len().saturating_sub(usize::from(!ends_section)).max(start)
}

#[inline(always)]
fn split<S: Simd>(mut lines: DataLines<S>, piece: &mut ParsedColumns) {
    let ParsedColumns { spans, steps, markers, starts, row_names, numbers, .. } = piece;
    lines.prepare(spans);
    steps.clear();
    markers.clear();
    lines.prepare(starts);
    lines.prepare(row_names);
    lines.prepare(numbers);
    let text = lines.text();
    let mut line = Line::default();
    let mut current = Span::default();
    while lines.next(&mut line) {
        let has_entries = matches!(line.count, 3 | 5);
        if !has_entries || text.byte(line.field(1).start) == b'\'' {
            match markers::parse(&text, &line, lines.number(), spans.len()) {
                MarkerLine::NoMarker if has_entries => {}
                MarkerLine::NoMarker => {
                    lines.illegal(&line, EXPECTED);
                    continue;
                }
                MarkerLine::Faulty(at, fault) => {
                    lines.fault(at, fault);
                    continue;
                }
                MarkerLine::Marker(marker) => {
                    markers.push(marker);
                    current = Span::default();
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
            // A marker ends a column, so there is no name to repeat.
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
