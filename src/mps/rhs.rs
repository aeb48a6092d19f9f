//! RHS and RANGES: one value for each row.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::data::{DataLines, DataParser, SectionChunk};
use super::keyword::Keyword;
use super::rows::{Rows, bounds_of_type};
use super::sets::{SetNameChanges, SetSelector};
use super::syntax::{FileStyle, SectionSyntax};
use crate::builder::bounds::{as_bound, inconsistent};
use crate::cpu::hot_loop;
use crate::dialect::{ExtraBounds, ObjectiveRhs, Repeat};
use crate::error::{InputError, MpsError, Result};
use crate::memory::{Buffer, Lease, SharedBuffer};
use crate::options::Options;
use crate::source::{Cursor, Locator};
use crate::text::simd::Simd;
use crate::text::{AllowedNumbers, Line, NameLookup, Span, UNKNOWN, known_range, number};

/// The far end of a row's range, from the writer's comment [`EXACT_END`](super::EXACT_END).
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ExactRangeEnd {
    pub row: usize,
    pub end: f64,
}

/// The right-hand sides, or the ranges.
pub struct RhsOrRanges {
    section: Keyword,
    pub sets: SetSelector,
    repeated: Repeat,
    /// Both are empty if the section is absent.
    pub values: Buffer<f64>,
    pub is_given: Buffer<u8>,
    pub exact_ends: Buffer<ExactRangeEnd>,
    /// The row of the latest entry, if its set counted.
    latest: Option<u32>,
}

#[derive(Default)]
struct ParsedRowValues {
    /// These four have an item for each entry.
    names: Vec<Span>,
    numbers: Vec<Span>,
    rows: Vec<u32>,
    values: Vec<f64>,
    /// The rows from the least to the greatest that the chunk names.
    reach: Range<usize>,
    sets: SetNameChanges,
    /// The number of entries before each [`EXACT_END`](super::EXACT_END), and its value.
    exact_ends: Vec<(usize, f64)>,
    /// From the join: the entries whose set counts, and the right to write their `values` and `is_given`.
    counted: Vec<Range<usize>>,
    leases: Option<(Lease<f64>, Lease<u8>)>,
}

impl RhsOrRanges {
    pub fn new(section: Keyword, wanted: &Option<String>, options: &Options) -> Self {
        let (values, is_given, exact_ends) = Default::default();
        let sets = SetSelector::new(section, wanted, ExtraBounds::Ignore);
        Self { section, sets, repeated: options.dialect.repeated_rhs, values, is_given, exact_ends, latest: None }
    }

    pub fn read(&mut self, cursor: &mut Cursor, style: FileStyle, rows: &Rows) -> Result<()> {
        let Some(lookup) = rows.lookup() else { return Ok(()) };
        let mut values = SharedBuffer::from(Buffer::zeroed(rows.names.len())?);
        let mut is_given = SharedBuffer::from(Buffer::zeroed(rows.names.len())?);
        let syntax = SectionSyntax { rows: Some(lookup), ..SectionSyntax::new(style, self.section) };
        let parser = RhsParser { section: self.section, repeated: self.repeated, rows, lookup };
        syntax.read(cursor, &parser, &mut ParsedRowValues::default(), |piece, locator| {
            self.join(piece, locator)?;
            piece.leases = Some((values.lease(piece.reach.clone()), is_given.lease(piece.reach.clone())));
            Ok(())
        })?;
        self.values = values.into_buffer();
        self.is_given = is_given.into_buffer();
        Ok(())
    }

    fn join(&mut self, piece: &mut ParsedRowValues, locator: &mut Locator) -> Result<()> {
        piece.counted.clear();
        for (entries, set) in piece.sets.runs(piece.rows.len()) {
            if self.sets.enter(set, locator) {
                piece.counted.push(entries);
            }
        }
        for &(entries, end) in &piece.exact_ends {
            if let Some(row) = self.row_before(piece, entries) {
                self.exact_ends.push(ExactRangeEnd { row: row as usize, end })?;
            }
        }
        self.latest = self.row_before(piece, piece.rows.len());
        Ok(())
    }

    /// The row of the last of the piece's first `entries`, if its set counts.
    fn row_before(&self, piece: &ParsedRowValues, entries: usize) -> Option<u32> {
        let Some(entry) = entries.checked_sub(1) else { return self.latest };
        let run = piece.counted.get(piece.counted.partition_point(|counted| counted.end <= entry))?;
        run.contains(&entry).then_some(piece.rows[entry])
    }

    /// The constant of the objective in the free row `row`.
    pub fn offset(&self, row: usize, options: &Options) -> f64 {
        let value = self.values.get(row).copied().unwrap_or(0.0);
        match options.dialect.objective_rhs {
            ObjectiveRhs::Subtract => 0.0 - value,
            ObjectiveRhs::Add => 0.0 + value,
            ObjectiveRhs::Ignore => 0.0,
        }
    }
}

struct RhsParser<'a> {
    section: Keyword,
    repeated: Repeat,
    rows: &'a Rows,
    lookup: NameLookup<'a>,
}

impl DataParser for RhsParser<'_> {
    type Piece = ParsedRowValues;

    fn parse(&self, chunk: &mut SectionChunk, piece: &mut ParsedRowValues) {
        hot_loop!(split_row_values, chunk.cpu, |simd| split(chunk.lines(simd), piece));
        chunk.numbers(&piece.numbers, AllowedNumbers::Infinite, &mut piece.values);
        chunk.resolve_rows(self.lookup, &piece.names, &mut piece.rows);
        piece.reach = known_range(&piece.rows);
    }

    fn store(&self, piece: &mut ParsedRowValues, locator: &mut Locator) {
        let Some((values, is_given)) = piece.leases.take() else { return };
        values.write(|values| is_given.write(|is_given| self.apply(piece, values, is_given, locator)));
    }
}

#[inline(always)]
fn split<S: Simd>(mut lines: DataLines<S>, piece: &mut ParsedRowValues) {
    piece.sets.clear();
    lines.prepare(&mut piece.names);
    lines.prepare(&mut piece.numbers);
    piece.exact_ends.clear();
    let text = lines.text();
    let mut line = Line::default();
    while lines.next(&mut line) {
        if text.byte(line.span.start) == b'*' {
            if let Some(end) = line.fields().nth(1).and_then(|field| number(field.of(&text))) {
                piece.exact_ends.push((piece.names.len(), end));
            }
            continue;
        }
        let names_set = line.count % 2 == 1;
        if line.count > 5 || line.count < 2 || (!names_set && lines.syntax.style.fixed) {
            lines.illegal(&line, "a set, then one or two pairs of a row and a value");
            continue;
        }
        let set = if names_set { line.field(0) } else { Span::empty_at(line.field(0).start) };
        piece.sets.note(text, piece.names.len(), set);
        for pair in 0..line.count / 2 {
            let row = usize::from(names_set) + 2 * pair;
            piece.names.push(line.field(row));
            piece.numbers.push(line.field(row + 1));
        }
    }
}

impl RhsParser<'_> {
    /// `values` and `is_given` are those of the rows within the piece's reach.
    fn apply(&self, piece: &ParsedRowValues, values: &mut [f64], is_given: &mut [u8], locator: &mut Locator) {
        for entries in &piece.counted {
            for entry in entries.clone() {
                if piece.rows[entry] == UNKNOWN {
                    continue;
                }
                let (row, value) = (piece.rows[entry] as usize, piece.values[entry]);
                let i = row - piece.reach.start;
                let is_repeat = std::mem::replace(&mut is_given[i], 1) != 0;
                if is_repeat && !self.replaces(piece.names[entry], locator) {
                    continue;
                }
                values[i] = value;
                if row >= self.rows.len() || as_bound(value).is_infinite() {
                    self.check_rare_value(row, value, piece.names[entry], locator);
                }
            }
        }
    }

    #[cold]
    fn replaces(&self, name: Span, locator: &mut Locator) -> bool {
        let (section, reading) = (self.section.name(), self.repeated.reading());
        let fault = MpsError::RepeatedRhs { row: name.of(locator.text).into(), section, reading };
        locator.complain(self.repeated == Repeat::Error, name.start, fault);
        self.repeated == Repeat::Last
    }

    /// Judges a value that is infinite or on a free row.
    #[cold]
    fn check_rare_value(&self, row: usize, value: f64, name: Span, locator: &mut Locator) {
        let word = name.of(locator.text).into();
        match (self.section, self.rows.types.get(row)) {
            (Keyword::Ranges, Some(_)) => {}
            (Keyword::Ranges, None) => {
                locator.warn(name.start, MpsError::FreeRowMisused { row: word, section: "RANGES" });
            }
            (_, Some(&row_type)) => {
                let (lower, upper) = bounds_of_type(row_type, as_bound(value));
                if inconsistent(lower, upper) {
                    let fault = MpsError::InconsistentBounds { what: "row", name: word, lower, upper };
                    locator.irregular(name.start, fault);
                }
            }
            _ if !self.rows.is_an_objective(row) => {}
            _ if value.is_infinite() => locator.error(name.start, InputError::NonFiniteCoefficient { text: word }),
            _ if value != 0.0 => locator.note(name.start, MpsError::ObjectiveRhs { value }),
            _ => {}
        }
    }
}
