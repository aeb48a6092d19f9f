//! The dense layout: every block of every matrix in full, row by row, and of a diagonal block only
//! the diagonal.

use super::entries::{EntriesBuilder, EntryBatch};
use super::header::Header;
use super::header::starts_comment;
use super::marks::IntegerAndRankMarks;
use crate::builder::blocks::EntryPosition;
use crate::error::{Error, Result, SdpaError};
use crate::memory::{Buffer, PaddedText};
use crate::options::Options;
use crate::source::{ChunkFaults, ChunkParser, Cursor, Locator, SectionExtent, first_line};
use crate::text::{Span, coefficient, fields};

/// Returns whether there was any entry.
pub fn read(
    cursor: &mut Cursor,
    header: &Header,
    entries: &mut EntriesBuilder,
    marks: &mut IntegerAndRankMarks,
    _: &Options,
) -> Result<bool> {
    let (mut walk, mut batch, mut any) = (DensePosition::default(), EntryBatch::default(), false);
    cursor.section(&DenseParser, &mut ParsedDense::default(), |piece, locator| {
        if piece.out_of_memory {
            return Err(Error::OutOfMemory);
        }
        any |= !piece.numbers.is_empty();
        piece.comments.iter().try_for_each(|&comment| marks.comment(comment, locator))?;
        piece.numbers.chunks(1 << 14).try_for_each(|numbers| {
            let (mut positions, mut values) = (Vec::new(), Vec::new());
            for &[offset, bits] in numbers {
                if let Some(at) = walk.take(f64::from_bits(bits), offset as u32, header, locator)? {
                    positions.push(at);
                    values.push(f64::from_bits(bits));
                }
            }
            batch.fill(positions.into_iter(), &values);
            entries.append(&mut batch)?;
            batch.store();
            Ok(())
        })
    })?;
    if any && walk.matrix <= header.c.len() && !cursor.report.halted() {
        cursor.report.error(cursor.last_place(), SdpaError::PrematureEnd { missing: "the end of the last matrix" });
    }
    Ok(any)
}

#[derive(Default)]
struct ParsedDense {
    /// The offset and the bits of each number. One line may hold a whole matrix, hence a `Buffer`.
    numbers: Buffer<[u64; 2]>,
    out_of_memory: bool,
    comments: Vec<Span>,
}

struct DenseParser;

impl ChunkParser for DenseParser {
    type Piece = ParsedDense;

    fn parse(&self, text: PaddedText, piece: &mut ParsedDense, faults: &mut ChunkFaults) -> SectionExtent {
        let text = text.text();
        piece.numbers.truncate(0);
        piece.comments.clear();
        let mut extent = SectionExtent::default();
        while extent.bytes < text.len() && !faults.enough() {
            let ((line, len), base) = (first_line(&text[extent.bytes..]), extent.bytes as u32);
            for field in fields::<true>(line).map(|field| Span { start: base + field.start, end: base + field.end }) {
                if starts_comment(field.of(text)) {
                    piece.comments.push(Span { end: base + line.len() as u32, ..field });
                    break;
                }
                let value = coefficient(field.of(text)).unwrap_or_else(|fault| {
                    faults.add(field.start, fault);
                    0.0
                });
                piece.out_of_memory |= piece.numbers.push([field.start.into(), value.to_bits()]).is_err();
                if faults.enough() {
                    break;
                }
            }
            extent = SectionExtent { bytes: extent.bytes + len, lines: extent.lines + 1 };
        }
        extent
    }
}

/// The position of the next number.
#[derive(Default)]
struct DensePosition {
    matrix: usize,
    block: usize,
    row: usize,
    col: usize,
    /// The numbers of the block so far, to hold the lower triangle against.
    seen: Buffer<f64>,
    overrun: bool,
}

impl DensePosition {
    /// Returns the number's position, if that is in an upper triangle.
    fn take(
        &mut self,
        value: f64,
        offset: u32,
        header: &Header,
        locator: &mut Locator,
    ) -> Result<Option<EntryPosition>> {
        let Self { matrix, block, row, col, .. } = *self;
        if matrix > header.c.len() {
            if !std::mem::replace(&mut self.overrun, true) {
                locator.error(offset, SdpaError::SurplusTokens { what: "the matrices" });
            }
            return Ok(None);
        }
        let (size, diagonal) = (header.sizes[block].unsigned_abs() as usize, header.sizes[block] < 0);
        if row > col && self.seen[col * size + row] != value {
            let [block, row, column] = [block, row, col].map(|index| index as u64 + 1);
            locator.error(offset, SdpaError::UnsymmetricMatrix { matrix: matrix as u64, block, row, column });
        }
        self.seen.push(value)?;
        (self.row, self.col) = if diagonal {
            (row + 1, col + 1)
        } else if col + 1 < size {
            (row, col + 1)
        } else {
            (row + 1, 0)
        };
        if self.row == size {
            self.seen.truncate(0);
            (self.row, self.col, self.block) = (0, 0, (block + 1) % header.sizes.len());
            self.matrix += usize::from(self.block == 0);
        }
        Ok((row <= col).then(|| [matrix, block, row, col].map(|index| index as u32)))
    }
}
