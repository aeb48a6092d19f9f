//! Entries of the form `matrix block row column value`.

use super::entries::{EntriesBuilder, EntryBatch};
use super::header::starts_comment;
use super::header::{Header, whole_number};
use super::marks::IntegerAndRankMarks;
use crate::builder::blocks::EntryPosition;
use crate::cpu::{Cpu, hot_loop};
use crate::error::{Fault, InputError, Result, SdpaError};
use crate::memory::PaddedText;
use crate::options::Options;
use crate::parallel::Flow;
use crate::source::{ChunkFaults, ChunkParser, Cursor, Locator, SectionExtent};
use crate::text::simd::Simd;
use crate::text::{AllowedNumbers, Line, LineNumberDeltas, LineSplitter, Span, is_number, number, numbers};

/// So many lines are split before any is read. Reading one at once would wait for its fields to be stored.
const BATCH: usize = 16;

/// Returns whether there was any entry.
pub fn read(
    cursor: &mut Cursor,
    header: &Header,
    entries: &mut EntriesBuilder,
    marks: &mut IntegerAndRankMarks,
    options: &Options,
) -> Result<bool> {
    let parser = SparseParser {
        sizes: &header.sizes,
        variables: header.c.len() as u64,
        strict: options.strict,
        cpu: Cpu::chosen(options),
    };
    let mut any = false;
    cursor.section(&parser, &mut ParsedSparse::default(), |piece, locator| {
        any |= !piece.places.is_empty();
        piece.comments.iter().try_for_each(|&comment| marks.comment(comment, locator))?;
        piece.surplus.iter().for_each(|&at| locator.warn(at, SdpaError::SurplusTokens { what: "an entry" }));
        entries.lines.append(entries.len(), 0, locator.start.line, &piece.steps)?;
        entries.append(&mut piece.batch)
    })?;
    Ok(any)
}

pub fn too_few(line: &Line) -> SdpaError {
    SdpaError::TooFewTokens { what: "an entry", expected: 5, found: line.count as u64 }
}

#[derive(Default)]
struct ParsedSparse {
    /// Each entry as listed: its place, the number of its line, its value's field and that value.
    places: Vec<(EntryPosition, u32)>,
    numbers: Vec<Span>,
    values: Vec<f64>,
    batch: EntryBatch,
    steps: LineNumberDeltas,
    comments: Vec<Span>,
    /// Where numbers follow an entry.
    surplus: Vec<u32>,
}

struct SparseParser<'a> {
    sizes: &'a [i32],
    variables: u64,
    strict: bool,
    cpu: Cpu,
}

impl ChunkParser for SparseParser<'_> {
    type Piece = ParsedSparse;

    fn parse(&self, text: PaddedText, piece: &mut ParsedSparse, faults: &mut ChunkFaults) -> SectionExtent {
        let extent = hot_loop!(split_entries, self.cpu, |simd| self.split(simd, text, piece, faults));
        let fault = &mut |field: Span, fault| {
            faults.add(field.start, fault);
            Flow::continue_if(!faults.enough())
        };
        numbers(self.cpu, text, &piece.numbers, &mut piece.values, AllowedNumbers::Finite, fault);
        piece.steps.clear();
        for (&(_, line), &value) in piece.places.iter().zip(&piece.values) {
            if value != 0.0 {
                piece.steps.push(line);
            }
        }
        piece.batch.fill(piece.places.iter().map(|place| place.0), &piece.values);
        extent
    }

    fn store(&self, piece: &mut ParsedSparse, _: &mut Locator) {
        piece.batch.store();
    }
}

impl SparseParser<'_> {
    #[inline(always)]
    fn split<S: Simd>(
        &self,
        simd: S,
        text: PaddedText,
        piece: &mut ParsedSparse,
        faults: &mut ChunkFaults,
    ) -> SectionExtent {
        piece.places.clear();
        piece.numbers.clear();
        piece.comments.clear();
        piece.surplus.clear();
        let mut lines = LineSplitter::<S, true>::new(simd, text);
        let mut batch: [Line; BATCH] = Default::default();
        while lines.bytes() < text.len() && !faults.enough() {
            let before = lines.count;
            for line in &mut batch {
                lines.next(line);
            }
            for (line, number) in batch.iter().zip(before + 1..lines.count + 1) {
                let fast_path = if line.count == 5 { self.fast_path(simd, text, line) } else { None };
                if let Some(position) = fast_path {
                    piece.places.push((position, number));
                } else if let Some(position) = self.slow_path(&text, line, piece, faults) {
                    piece.places.push((position, number));
                } else {
                    continue;
                }
                piece.numbers.push(line.field(4));
            }
        }
        SectionExtent { bytes: lines.bytes(), lines: lines.count }
    }

    /// The position on a line of five fields whose indices have nothing to report.
    #[inline(always)]
    fn fast_path<S: Simd>(&self, simd: S, text: PaddedText, line: &Line) -> Option<EntryPosition> {
        let [matrix, block, row, column] = simd.integers(text, line.first_four())?;
        let (size, upper, lower) =
            (*self.sizes.get((block as usize).wrapping_sub(1))?, row.min(column), row.max(column));
        let inside = u64::from(matrix) <= self.variables && upper >= 1 && lower <= size.unsigned_abs();
        let allowed = (size > 0 || row == column) && (!self.strict || row <= column);
        if inside && allowed { Some([matrix, block - 1, upper - 1, lower - 1]) } else { None }
    }

    /// Reads any line.
    #[cold]
    #[inline(never)]
    fn slow_path(
        &self,
        text: &[u8],
        line: &Line,
        piece: &mut ParsedSparse,
        faults: &mut ChunkFaults,
    ) -> Option<EntryPosition> {
        let first = line.fields().next()?;
        if starts_comment(first.of(text)) {
            piece.comments.push(Span { end: line.span.end, ..first });
            return None;
        }
        let mut line = line.clone();
        let comment = line.fields().position(|field| starts_comment(field.of(text)));
        line.count = comment.unwrap_or(line.count);
        let entry = self.checked_position(text, &line).map_err(|(at, fault)| faults.add(at.start, fault)).ok()?;
        if line.count > 5 && is_number(line.field(5).of(text)) {
            piece.surplus.push(line.field(5).start);
        }
        Some(entry)
    }

    /// An entry's position, or its first fault and the field of that.
    fn checked_position(&self, text: &[u8], line: &Line) -> std::result::Result<EntryPosition, (Span, Fault)> {
        let fail = |i: usize, fault: Fault| Err((line.field(i), fault));
        if line.count < 5 {
            return fail(0, too_few(line).into());
        }
        let index = |i: usize, range: std::ops::RangeInclusive<u64>, outside: &dyn Fn(i64, u64) -> SdpaError| {
            let index = whole_number(text, line.field(i)).map_err(|fault| (line.field(i), fault))?;
            u64::try_from(index)
                .ok()
                .filter(|index| range.contains(index))
                .ok_or_else(|| (line.field(i), outside(index, *range.end()).into()))
        };
        let matrix = index(0, 0..=self.variables, &|matrix, last| SdpaError::MatrixOutOfRange { matrix, last })?;
        let block = index(1, 1..=self.sizes.len() as u64, &|block, last| SdpaError::BlockOutOfRange { block, last })?;
        let size = self.sizes[block as usize - 1];
        let row = index(2, 1..=size.unsigned_abs().into(), &|row, size| SdpaError::RowOutOfRange { row, size })?;
        let column =
            index(3, 1..=size.unsigned_abs().into(), &|column, size| SdpaError::ColumnOutOfRange { column, size })?;
        // Commas are blanks, so a decimal comma would pass for a value and a remark.
        let gap = |i: usize| &text[line.field(i).end as usize..line.field(i + 1).start as usize];
        if line.count > 5 && gap(4) == b"," && !gap(3).contains(&b',') && line.field(5).of(text)[0].is_ascii_digit() {
            return fail(
                4,
                InputError::invalid_number(Span { end: line.field(5).end, ..line.field(4) }.of(text)).into(),
            );
        }
        // A zero is no entry, wherever it stands.
        let counts = || number(line.field(4).of(text)) != Some(0.0);
        if size < 0 && row != column && counts() {
            return fail(2, SdpaError::OffDiagonalEntry { block, row, column }.into());
        }
        if self.strict && row > column && counts() {
            return fail(2, SdpaError::LowerTriangleEntry { row, column }.into());
        }
        Ok([matrix, block - 1, row.min(column) - 1, row.max(column) - 1].map(|index| index as u32))
    }
}
