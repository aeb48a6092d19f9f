//! A position in one pass over the text. It moves a line at a time, or through [`super::section`] a
//! section at a time.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::chunk::{Chunk, LONG_LINE, first_line};
use super::chunks::ChunkReader;
use super::{Locator, SectionExtent};
use crate::error::{Diagnostic, Place, Report, ReportMode, Result};
use crate::memory::{PaddedText, ensure_scratch_room};
use crate::options::Options;

/// Mapped pages are released in steps this large, since each step interrupts the other cores.
const RELEASE_STEP: usize = 2 << 20;

/// A small text comes in shorter chunks, whose scratch space is soon warm.
const SMALL_CHUNK: usize = 64 << 10;
/// So many of those are parsed without threads.
const SERIAL_CHUNKS: usize = 16;

pub struct Cursor<'a> {
    pub(super) chunks: ChunkReader<'a>,
    /// The current chunk, and the offset in it of the next line.
    pub(super) chunk: Chunk<'a>,
    pub(super) offset: usize,
    pub(super) passed: ConsumedText,
    pub(super) progress: ProgressReporter<'a>,
    pub report: Report,
    /// No thread starts before so many bytes have been parsed. It is 0 unless the text seems small.
    pub(super) serial_bytes: usize,
}

/// How much text lies before the cursor.
#[derive(Default)]
pub(super) struct ConsumedText {
    pub lines: u64,
    pub bytes: usize,
    released: usize,
}

impl ConsumedText {
    /// Returns the bytes whose pages are now due to be released, which are most often none.
    pub fn advance(&mut self, extent: SectionExtent) -> Range<usize> {
        self.lines += u64::from(extent.lines);
        self.bytes += extent.bytes;
        let due = self.released..self.bytes - self.bytes % RELEASE_STEP;
        self.released = due.end;
        due
    }
}

/// How many of the stored bytes have been read, for the caller's callback.
pub(super) struct ProgressReporter<'a> {
    pub options: &'a Options,
    pub done: Arc<AtomicU64>,
    pub total: u64,
}

impl ProgressReporter<'_> {
    pub fn tick(&self) -> Result<()> {
        self.options.tick(self.done.load(Ordering::Relaxed), self.total)
    }
}

impl<'a> Cursor<'a> {
    pub(super) fn new(chunks: ChunkReader<'a>, progress: ProgressReporter<'a>, mode: ReportMode) -> Self {
        let report = Report::new(mode, progress.options.strict);
        let (chunk, passed) = Default::default();
        Self { chunks, chunk, offset: 0, passed, progress, report, serial_bytes: 0 }
    }

    pub(super) fn for_small_text(mut self) -> Self {
        self.chunks.cutter.size = self.chunks.cutter.size.min(SMALL_CHUNK);
        self.serial_bytes = SERIAL_CHUNKS * self.chunks.cutter.size;
        self
    }

    /// The number of the line last read.
    pub fn line(&self) -> u64 {
        self.passed.lines
    }

    /// How many bytes of text are still to come, as far as the stored size shows. A compressed file has more.
    pub fn bytes_left(&self) -> u64 {
        self.progress.total.saturating_sub(self.passed.bytes as u64)
    }

    /// The place for something that is missing at the end of the text.
    pub fn last_place(&self) -> Place {
        Place::line(self.line().max(1))
    }

    pub fn allow_long_lines(&mut self) {
        self.chunks.cutter.line_limit = LONG_LINE;
    }

    /// For LP format, whose lines have no limit: a long one comes in several chunks.
    pub fn split_lines(&mut self) {
        self.chunks.cutter.splits_lines = true;
    }

    /// What is left of the current chunk.
    pub(super) fn rest(&self) -> PaddedText<'_> {
        self.chunk.text().skip(self.offset)
    }

    /// Moves on within the current chunk.
    pub(super) fn advance(&mut self, extent: SectionExtent) {
        self.offset += extent.bytes;
        let parsed = self.passed.advance(extent);
        if let Some(mapping) = self.chunks.mapping() {
            mapping.release(parsed);
        }
    }

    /// Goes to the next chunk if the current one is used up. Returns false at the end of the text.
    pub(super) fn load(&mut self) -> Result<bool> {
        if !self.rest().is_empty() {
            return Ok(true);
        }
        self.progress.tick()?;
        self.offset = 0;
        if self.chunks.next(&mut self.chunk) {
            // Large buffers look for room as they grow, but a small text has none.
            if self.serial_bytes > 0 {
                ensure_scratch_room(self.rest().len())?;
            }
            return Ok(true);
        }
        self.chunks.end(self.line() + 1)?;
        Ok(false)
    }

    /// The text from the next line to the end of its chunk; empty at the end of the text.
    pub fn upcoming(&mut self) -> Result<&[u8]> {
        self.load()?;
        Ok(self.rest().text())
    }

    /// Reads what [`upcoming`](Self::upcoming) shows, unless the text has ended. The report comes with it.
    pub fn next_chunk(&mut self) -> Result<Option<(PaddedText<'_>, &mut Report)>> {
        if !self.load()? {
            return Ok(None);
        }
        let (start, bytes) = (self.offset, self.rest().len());
        let lines = memchr::memchr_iter(b'\n', &self.rest()).count() as u32;
        self.advance(SectionExtent { bytes, lines });
        Ok(Some((self.chunk.text().skip(start), &mut self.report)))
    }

    /// Reads one line, without its end.
    pub fn next_line(&mut self) -> Result<Option<Locator<'_>>> {
        if !self.load()? {
            return Ok(None);
        }
        let (line, bytes) = first_line(self.rest().text());
        let line = self.offset..self.offset + line.len();
        self.advance(SectionExtent { bytes, lines: 1 });
        Ok(Some(Locator::of_lines(&self.chunk.text().text()[line], self.passed.lines, 1, &mut self.report)))
    }

    /// Gives each of `diagnostics`, which are in file order, its source line. `advise` may add
    /// help that follows from that line.
    pub fn quote(&mut self, diagnostics: &mut [Diagnostic], advise: fn(&mut Diagnostic, &[u8])) -> Result<()> {
        // Every line up to the last diagnostic has passed its format's limit.
        self.allow_long_lines();
        for same_line in diagnostics.chunk_by_mut(|a, b| a.line == b.line) {
            if same_line.iter().any(|diagnostic| diagnostic.fault.is_long_line()) {
                break;
            }
            while self.line() + 1 < same_line[0].line {
                if self.next_line()?.is_none() {
                    return Ok(());
                }
            }
            let Some(line) = self.next_line()? else { break };
            for diagnostic in same_line {
                diagnostic.quote(line.text);
                advise(diagnostic, line.text);
            }
        }
        Ok(())
    }

    /// Reads up to about `bytes` more of a compressed file without parsing it, so that damage shows.
    pub fn drain(&mut self, bytes: u64) -> Result<()> {
        self.offset = 0;
        let scratch = self.chunk.buffer();
        let mut skipped = 0;
        while skipped < bytes {
            let len = self.chunks.skip(scratch);
            if len == 0 {
                break;
            }
            self.progress.tick()?;
            skipped += len as u64;
        }
        self.chunks.end(self.line().max(1))
    }
}
