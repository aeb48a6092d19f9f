//! Entries of the form `matrix block row column value`.

use super::entries::{Batch, Entries};
use super::header::{Header, whole_number};
use super::marks::Marks;
use super::starts_comment;
use crate::error::{Fault, InputError, Result, SdpaError};
use crate::memory::Padded;
use crate::options::Options;
use crate::source::{Cursor, Extent, Faults, Parser};
use crate::text::simd::{self, Kernel, Simd};
use crate::text::{Line, LineSteps, Lines, Span, coefficient, digits, is_number, quick_number};

/// Returns whether there was any entry.
pub fn read(
    cursor: &mut Cursor,
    header: &Header,
    entries: &mut Entries,
    marks: &mut Marks,
    options: &Options,
) -> Result<bool> {
    let parser = SparseParser { sizes: &header.sizes, variables: header.c.len() as u64, options };
    let mut any = false;
    cursor.section(&parser, &mut Piece::default(), |piece, here| {
        any |= piece.listed;
        piece.comments.iter().try_for_each(|&comment| marks.comment(comment, here))?;
        piece.surplus.iter().for_each(|&at| here.warn(at, SdpaError::SurplusTokens { what: "an entry" }));
        entries.lines.append(entries.len(), 0, here.first_line, &piece.steps)?;
        entries.append(&piece.batch)
    })?;
    Ok(any)
}

pub fn too_few(line: &Line) -> SdpaError {
    SdpaError::TooFewTokens { what: "an entry", expected: 5, found: line.count as u64 }
}

#[derive(Default)]
struct Piece {
    batch: Batch,
    steps: LineSteps,
    /// Whether there was an entry, be it zero.
    listed: bool,
    comments: Vec<Span>,
    /// Where numbers follow an entry.
    surplus: Vec<u32>,
}

struct SparseParser<'a> {
    sizes: &'a [i32],
    variables: u64,
    options: &'a Options,
}

impl Parser for SparseParser<'_> {
    type Piece = Piece;

    fn parse(&self, text: Padded, piece: &mut Piece, faults: &mut Faults) -> Extent {
        simd::dispatch(self.options.tuning.portable, Task { parser: self, text, piece, faults })
    }
}

struct Task<'a> {
    parser: &'a SparseParser<'a>,
    text: Padded<'a>,
    piece: &'a mut Piece,
    faults: &'a mut Faults,
}

impl Kernel for Task<'_> {
    type Output = Extent;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Extent {
        let Self { parser, text, piece, faults } = self;
        piece.batch.clear();
        piece.steps.clear();
        piece.comments.clear();
        piece.surplus.clear();
        piece.listed = false;
        let (mut lines, mut line) = (Lines::<S, true>::new(simd, text), Line::default());
        while lines.next(&mut line) {
            let entry = if line.count == 5 { parser.usual(simd, text, &line) } else { None };
            if let Some((at, value)) = if entry.is_some() { entry } else { parser.unusual(&text, &line, piece, faults) }
            {
                piece.listed = true;
                if value != 0.0 {
                    piece.batch.push(at, value);
                    piece.steps.push(lines.count);
                }
            } else if faults.enough() {
                break;
            }
        }
        Extent { bytes: lines.bytes(), lines: lines.count }
    }
}

type Entry = ([u32; 4], f64);

/// A field of up to eight digits.
#[inline(always)]
fn index(text: Padded, field: Span) -> Option<u32> {
    if field.len() > 8 { None } else { Some(digits(text.word(field.start as usize), field.len())? as u32) }
}

impl SparseParser<'_> {
    /// Reads a line of five fields that has nothing to report.
    #[inline(always)]
    fn usual<S: Simd>(&self, simd: S, text: Padded, line: &Line) -> Option<Entry> {
        let (matrix, block) = (index(text, line.field(0))?, index(text, line.field(1))?.wrapping_sub(1));
        let (row, column) = (index(text, line.field(2))?, index(text, line.field(3))?);
        let (size, upper, lower) = (*self.sizes.get(block as usize)?, row.min(column), row.max(column));
        let inside = u64::from(matrix) <= self.variables && upper >= 1 && lower <= size.unsigned_abs();
        let allowed = (size > 0 || row == column) && (!self.options.strict || row <= column);
        let value = quick_number(simd, text, line.field(4));
        (inside && allowed && value.is_finite())
            .then_some(([matrix, block, upper.wrapping_sub(1), lower.wrapping_sub(1)], value))
    }

    /// Reads any line.
    #[cold]
    #[inline(never)]
    fn unusual(&self, text: &[u8], line: &Line, piece: &mut Piece, faults: &mut Faults) -> Option<Entry> {
        let first = line.fields().next()?;
        if starts_comment(first.of(text)) {
            piece.comments.push(Span { end: line.span.end, ..first });
            return None;
        }
        let mut line = line.clone();
        let comment = line.fields().position(|field| starts_comment(field.of(text)));
        line.count = comment.unwrap_or(line.count);
        let entry = self.vet(text, &line).map_err(|(at, fault)| faults.add(at.start, fault)).ok()?;
        if line.count > 5 && is_number(line.field(5).of(text)) {
            piece.surplus.push(line.field(5).start);
        }
        Some(entry)
    }

    /// An entry, or its first fault and the field of that.
    fn vet(&self, text: &[u8], line: &Line) -> std::result::Result<Entry, (Span, Fault)> {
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
        if line.count > 5 && gap(4) == b"," && !gap(3).contains(&b',') && is_number(line.field(5).of(text)) {
            return fail(
                4,
                InputError::invalid_number(Span { end: line.field(5).end, ..line.field(4) }.of(text)).into(),
            );
        }
        match coefficient(line.field(4).of(text)) {
            Err(fault) => fail(4, fault.into()),
            Ok(0.0) => Ok(([0; 4], 0.0)),
            _ if size < 0 && row != column => fail(2, SdpaError::OffDiagonalEntry { block, row, column }.into()),
            _ if self.options.strict && row > column => fail(2, SdpaError::LowerTriangleEntry { row, column }.into()),
            Ok(value) => {
                Ok(([matrix, block - 1, row.min(column) - 1, row.max(column) - 1].map(|index| index as u32), value))
            }
        }
    }
}
