//! Parses a chunk of BOUNDS.

use std::ops::Range;

use super::kind::BoundType;
use crate::cpu::hot_loop;
use crate::memory::Lease;
use crate::mps::data::{DataLines, SectionChunk};
use crate::mps::sets::SetNameChanges;
use crate::text::simd::Simd;
use crate::text::{AllowedNumbers, Line, NameLookup, Span, is_number, known_range};

#[derive(Clone, Copy)]
pub struct BoundLine {
    pub kind: BoundType,
    /// The position of the line's value among the piece's `values`. It is past their end if there is none.
    pub value: u32,
}

#[derive(Default)]
pub struct ParsedBounds {
    /// These three have an item for each line.
    pub bounds: Vec<BoundLine>,
    pub names: Vec<Span>,
    pub columns: Vec<u32>,
    pub all_declared: bool,
    /// The columns from the least to the greatest that the chunk names.
    pub reach: Range<usize>,
    numbers: Vec<Span>,
    pub values: Vec<f64>,
    pub sets: SetNameChanges,
    /// From the join: the lines whose set counts, and the right to apply them.
    pub counted: Vec<Range<usize>>,
    pub lease: Option<BoundsLease>,
}

const EXPECTED: &str = "a bound type, a set, a column and, for most types, a value";

impl ParsedBounds {
    pub fn parse(&mut self, chunk: &mut SectionChunk, columns: NameLookup) {
        hot_loop!(split_bounds, chunk.cpu, |simd| self.split(chunk.lines(simd), columns));
        chunk.numbers(&self.numbers, AllowedNumbers::Infinite, &mut self.values);
        self.all_declared = chunk.resolve(columns, &self.names, &mut self.columns);
        self.reach = known_range(&self.columns);
    }

    #[inline(always)]
    fn split<S: Simd>(&mut self, mut lines: DataLines<S>, columns: NameLookup) {
        self.sets.clear();
        lines.prepare(&mut self.names);
        lines.prepare(&mut self.bounds);
        lines.prepare(&mut self.numbers);
        let text = lines.text();
        let mut line = Line::default();
        while lines.next(&mut line) {
            let first = line.field(0);
            let Some(kind) = BoundType::of(first.of(&text)) else {
                lines.fault(first, BoundType::unknown(first.of(&text)));
                continue;
            };
            let Some(column) = column_field(&text, &line, kind, columns, lines.syntax.style.fixed) else {
                lines.illegal(&line, EXPECTED);
                continue;
            };
            let mut value = u32::MAX;
            if column + 1 < line.count {
                value = self.numbers.len() as u32;
                self.numbers.push(line.field(column + 1));
            }
            let set = if column == 2 { line.field(1) } else { Span::empty_at(first.start) };
            self.sets.note(text, self.names.len(), set);
            self.names.push(line.field(column));
            self.bounds.push(BoundLine { kind, value });
        }
    }
}

/// Which field names the column, given that the set may be left out and some values may be too.
#[inline(always)]
fn column_field(text: &[u8], line: &Line, kind: BoundType, columns: NameLookup, fixed: bool) -> Option<usize> {
    let is_declared = |i: usize| columns.find(line.field(i).of(text)).is_some();
    let ends_in_number = || is_number(line.field(2).of(text));
    match line.count {
        4 => Some(2),
        3 if fixed => (!kind.needs_value()).then_some(2),
        // A set and a column, with the value forgotten, must not add a column named like the set.
        3 if kind.needs_value() => (is_declared(1) || (ends_in_number() && !is_declared(2))).then_some(1),
        // If both fields name columns, only fixed layout can tell whether the set or the value is left out.
        3 if ends_in_number() && is_declared(1) => (!is_declared(2)).then_some(1),
        3 => Some(2),
        2 if !fixed && !kind.needs_value() => Some(1),
        _ => None,
    }
}

/// The right to write the same columns of each array.
pub struct BoundsLease {
    pub lower: Lease<f64>,
    pub upper: Lease<f64>,
    pub integrality: Lease<u8>,
    pub stated: Lease<u8>,
}
