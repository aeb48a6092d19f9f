//! One pass over the text: a line at a time, or a section at a time on all cores.
//!
//! Where a section ends is not known in advance. Chunks are parsed as if it went on; the one that
//! meets the next header says so, and those after it are put back. Pieces are joined in file order
//! while later chunks are parsed.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::chunks::{Chunk, Chunks, LONG_LINE};
use super::mapping::Mapping;
use super::{Faults, Here, first_line};
use crate::error::{Diagnostic, Place, Report, Result};
use crate::memory::{Chore, Padded, noting_chores};
use crate::options::Options;
use crate::parallel;

/// How much of a chunk belongs to the section.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub bytes: usize,
    pub lines: u32,
}

/// Parses the chunks of one section. It sees nothing of earlier chunks, and cannot fail.
pub trait Parser: Sync {
    /// What a chunk becomes. It is reused from chunk to chunk.
    type Piece: Default + Send;

    fn parse(&self, text: Padded, piece: &mut Self::Piece, faults: &mut Faults) -> Extent;
}

#[derive(Default)]
struct Job<'a, P> {
    chunk: Chunk<'a>,
    piece: P,
    faults: Faults,
    extent: Extent,
    /// Left by the join, for whoever takes the job next.
    chores: Vec<Chore>,
}

/// Mapped pages are released in steps this large, since each step interrupts the other cores.
const RELEASE_STEP: usize = 4 << 20;

pub struct Cursor<'a> {
    feed: Feed<'a>,
    at: Position<'a>,
    pub report: Report,
    options: &'a Options,
    done: Arc<AtomicU64>,
    total: u64,
}

struct Feed<'a> {
    chunks: Chunks<'a>,
    put_back: VecDeque<Chunk<'a>>,
}

impl<'a> Feed<'a> {
    fn next(&mut self, chunk: &mut Chunk<'a>) -> bool {
        self.put_back.pop_front().map(|early| *chunk = early).is_some() || self.chunks.next(chunk)
    }
}

struct Position<'a> {
    chunk: Chunk<'a>,
    /// The offset in `chunk` of the next line.
    offset: usize,
    /// The number of lines before it.
    lines: u64,
    /// The number of bytes before it.
    bytes: usize,
    released: usize,
    mapping: Option<&'a Mapping>,
}

impl Position<'_> {
    fn rest(&self) -> Padded<'_> {
        self.chunk.text().skip(self.offset)
    }

    fn advance(&mut self, extent: Extent) {
        self.offset += extent.bytes;
        self.bytes += extent.bytes;
        self.lines += u64::from(extent.lines);
        if let Some(mapping) = self.mapping
            && self.bytes - self.released >= RELEASE_STEP
        {
            let end = self.bytes - self.bytes % RELEASE_STEP;
            mapping.release(self.released..end);
            self.released = end;
        }
    }

    /// Joins the piece parsed from the rest of the chunk. Returns whether the section goes on.
    fn join<P>(
        &mut self,
        (piece, faults, extent): (&mut P, &mut Faults, Extent),
        report: &mut Report,
        join: &mut impl FnMut(&mut P, &mut Here) -> Result<()>,
    ) -> Result<bool> {
        let mut here = Here::new(&self.rest().text()[..extent.bytes], self.lines + 1, extent.lines, report);
        faults.found.drain(..).for_each(|(offset, fault)| here.error(offset, fault));
        join(piece, &mut here)?;
        self.advance(extent);
        Ok(self.rest().is_empty() && !report.halted())
    }
}

impl<'a> Cursor<'a> {
    pub(super) fn new(
        chunks: Chunks<'a>,
        options: &'a Options,
        thorough: bool,
        done: Arc<AtomicU64>,
        total: u64,
    ) -> Self {
        let at =
            Position { chunk: Chunk::default(), offset: 0, lines: 0, bytes: 0, released: 0, mapping: chunks.mapping() };
        let feed = Feed { chunks, put_back: VecDeque::new() };
        Self { feed, at, report: Report::new(thorough, options.strict), options, done, total }
    }

    /// The number of the line last read.
    pub fn line(&self) -> u64 {
        self.at.lines
    }

    /// The place for something that is missing at the end of the text.
    pub fn last_place(&self) -> Place {
        Place::line(self.at.lines.max(1))
    }

    pub fn allow_long_lines(&mut self) {
        self.feed.chunks.line_limit = LONG_LINE;
    }

    fn tick(&self) -> Result<()> {
        self.options.tick(self.done.load(Ordering::Relaxed), self.total)
    }

    /// Returns false at the end of the text.
    fn load(&mut self) -> Result<bool> {
        if !self.at.rest().is_empty() {
            return Ok(true);
        }
        self.tick()?;
        self.at.offset = 0;
        Ok(self.feed.next(&mut self.at.chunk) || self.feed.chunks.end(self.at.lines + 1).map(|()| false)?)
    }

    /// The text from the next line to the end of its chunk; empty at the end of the text.
    pub fn upcoming(&mut self) -> Result<&[u8]> {
        self.load()?;
        Ok(self.at.rest().text())
    }

    /// Reads one line, without its end.
    pub fn next_line(&mut self) -> Result<Option<Here<'_>>> {
        if !self.load()? {
            return Ok(None);
        }
        let start = self.at.offset;
        let (line, bytes) = first_line(self.at.rest().text());
        let end = start + line.len();
        self.at.advance(Extent { bytes, lines: 1 });
        Ok(Some(Here::new(&self.at.chunk.text().text()[start..end], self.at.lines, 1, &mut self.report)))
    }

    /// Parses up to the next header, and gives each piece to `join` in file order. `piece` is the
    /// caller's so that a million small sections allocate once.
    pub fn section<P: Parser>(
        &mut self,
        parser: &P,
        piece: &mut P::Piece,
        mut join: impl FnMut(&mut P::Piece, &mut Here) -> Result<()> + Send,
    ) -> Result<()> {
        let mut faults = Faults { found: Vec::new(), thorough: self.report.thorough };
        // Threads start only for a section that has filled a whole chunk.
        let enough = self.at.bytes + self.options.tuning.chunk_bytes;
        while self.load()? {
            let extent = parser.parse(self.at.rest(), piece, &mut faults);
            let goes_on = self.at.join((piece, &mut faults, extent), &mut self.report, &mut join)?;
            if !goes_on || (self.at.bytes >= enough && !self.pipeline(parser, &mut join)?) {
                break;
            }
        }
        Ok(())
    }

    /// Returns true if the text ran out before the section did.
    fn pipeline<P: Parser>(
        &mut self,
        parser: &P,
        join: &mut (impl FnMut(&mut P::Piece, &mut Here) -> Result<()> + Send),
    ) -> Result<bool> {
        let Self { feed, at, report, options, done, total } = self;
        let threads = options.threads_for(feed.put_back.len() + feed.chunks.useful_threads());
        let (thorough, end_seen) = (report.thorough, AtomicBool::new(false));
        let (mut outcome, mut ticked) = (Ok(true), Ok(()));
        let early = parallel::ordered(
            threads,
            feed.chunks.is_stream(),
            |job: &mut Job<P::Piece>| !end_seen.load(Ordering::Relaxed) && feed.next(&mut job.chunk),
            |job| {
                job.chores.drain(..).for_each(|chore| chore());
                job.faults.thorough = thorough;
                job.extent = parser.parse(job.chunk.text(), &mut job.piece, &mut job.faults);
                if job.extent.bytes < job.chunk.text().len() {
                    end_seen.store(true, Ordering::Relaxed);
                }
            },
            |job| {
                std::mem::swap(&mut at.chunk, &mut job.chunk);
                at.offset = 0;
                let chores =
                    noting_chores(|| outcome = at.join((&mut job.piece, &mut job.faults, job.extent), report, join));
                // Two threads never wait for the join, and a page cleared early may go unused.
                job.chores = if threads > 2 { chores } else { Vec::new() };
                matches!(outcome, Ok(true))
            },
            || {
                if ticked.is_ok() {
                    ticked = options.tick(done.load(Ordering::Relaxed), *total);
                }
                ticked.is_ok()
            },
        );
        early.into_iter().rev().for_each(|job| feed.put_back.push_front(job.chunk));
        ticked.and(outcome)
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
            while self.line() + 1 < same_line[0].line && self.next_line()?.is_some() {}
            let Some(here) = self.next_line()? else { break };
            for diagnostic in same_line {
                diagnostic.quote(here.text);
                advise(diagnostic, here.text);
            }
        }
        Ok(())
    }

    /// Reads up to about `bytes` more of an archive without parsing it, so that damage shows.
    pub fn drain(&mut self, bytes: u64) -> Result<()> {
        self.at.offset = 0;
        let mut skipped = 0;
        while skipped < bytes
            && let len @ 1.. = self.feed.chunks.skip(&mut self.at.chunk)
        {
            self.tick()?;
            skipped += len as u64;
        }
        self.at.chunk = Chunk::default();
        self.feed.chunks.end(self.at.lines.max(1))
    }
}
