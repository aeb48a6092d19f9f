//! Reads a section on all cores. Each chunk of it goes through three steps:
//!
//! 1. **Parse**, on any thread: the chunk becomes a piece, with no knowledge of other chunks.
//! 2. **Join**, in file order: whatever depends on earlier lines is decided, and the piece is given
//!    leases on its share of the result. This is the serial part, so in a section that can be large it
//!    should not go entry by entry.
//! 3. **Store**, on any thread: the piece is written to its leases.
//!
//! Where a section ends is not known in advance. Chunks are parsed as if it went on; the one that
//! meets the next header says so, and those after it are put back.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::chunk::{Chunk, SectionExtent};
use super::{ChunkFaults, Cursor, Locator};
use crate::error::{Report, Result};
use crate::memory::PaddedText;
use crate::parallel::{Flow, PipelineStages, lock};

/// The two steps that run in parallel. Neither can fail: they only report.
pub trait ChunkParser: Sync {
    /// What a chunk becomes. It is reused from chunk to chunk.
    type Piece: Default + Send;

    fn parse(&self, text: PaddedText, piece: &mut Self::Piece, faults: &mut ChunkFaults) -> SectionExtent;

    /// Must use up the leases that the join has put in the piece. It is called even if the join failed.
    fn store(&self, _piece: &mut Self::Piece, _locator: &mut Locator) {}
}

type JoinFn<'j, P> = dyn FnMut(&mut P, PaddedText, &mut Locator) -> Result<Flow> + Send + 'j;

#[derive(Default)]
struct ChunkJob<'a, P> {
    chunk: Chunk<'a>,
    piece: P,
    faults: ChunkFaults,
    extent: SectionExtent,
    first_line: u64,
    /// The mapped bytes that are no longer needed once this job is stored.
    parsed: Range<usize>,
}

impl<P> ChunkJob<'_, P> {
    fn ends_section(&self) -> bool {
        self.extent.bytes < self.chunk.text().len()
    }
}

impl Cursor<'_> {
    /// Reads up to the next header. `piece` is the caller's so that a million small sections allocate once.
    pub fn section<P: ChunkParser>(
        &mut self,
        parser: &P,
        piece: &mut P::Piece,
        mut join: impl FnMut(&mut P::Piece, &mut Locator) -> Result<()> + Send,
    ) -> Result<()> {
        self.run(parser, piece, &mut |piece, _, locator| join(piece, locator).map(|()| Flow::Continue))
    }

    /// For a format whose parser cannot tell where a section ends. It takes each chunk whole, and
    /// `join`, which is given the chunk's text, says after which one to stop.
    pub fn chunks_until<P: ChunkParser>(
        &mut self,
        parser: &P,
        piece: &mut P::Piece,
        mut join: impl FnMut(&mut P::Piece, PaddedText, &mut Report) -> Result<Flow> + Send,
    ) -> Result<()> {
        self.run(parser, piece, &mut |piece, text, locator| join(piece, text, locator.report))
    }

    fn run<P: ChunkParser>(&mut self, parser: &P, piece: &mut P::Piece, join: &mut JoinFn<P::Piece>) -> Result<()> {
        // Threads start only for a section that has filled a good part of a chunk.
        let long_from = self.serial_bytes.max(self.passed.bytes + self.chunks.cutter.size / 8);
        while self.load()? {
            let flow = if self.passed.bytes > long_from {
                self.on_all_cores(parser, join)?
            } else {
                self.rest_of_chunk(parser, piece, join)?
            };
            if flow == Flow::Stop {
                break;
            }
        }
        Ok(())
    }

    fn rest_of_chunk<P: ChunkParser>(
        &mut self,
        parser: &P,
        piece: &mut P::Piece,
        join: &mut JoinFn<P::Piece>,
    ) -> Result<Flow> {
        let text = self.chunk.text().skip(self.offset);
        let mut faults = ChunkFaults { found: Vec::new(), mode: self.report.mode };
        let extent = parser.parse(text, piece, &mut faults);
        let mut locator = locator_of(text, extent, self.passed.lines + 1, &mut self.report);
        faults.report(&mut locator);
        let joined = join(piece, text, &mut locator);
        parser.store(piece, &mut locator);
        let flow = joined?;
        self.advance(extent);
        Ok(Flow::continue_if(flow == Flow::Continue && self.rest().is_empty() && !self.report.halted()))
    }

    /// Starts with the current chunk, which must be whole. Says to continue if the text ran out.
    fn on_all_cores<P: ChunkParser>(&mut self, parser: &P, join: &mut JoinFn<P::Piece>) -> Result<Flow> {
        self.chunks.put_back(std::mem::take(&mut self.chunk));
        let Self { chunks, passed, progress, report, .. } = self;
        let threads = progress.options.threads_for(chunks.useful_threads());
        let (fetch_cost, mapping, mode, strict) = (chunks.fetch_cost(), chunks.mapping(), report.mode, report.strict);
        let end_seen = AtomicBool::new(false);
        let of_stores = Mutex::new(Report::new(mode, strict));
        let (mut joined, mut ticked) = (Ok(Flow::Continue), Ok(()));

        let stages = PipelineStages::<ChunkJob<P::Piece>> {
            fetch: &mut |job| Flow::continue_if(!end_seen.load(Relaxed) && chunks.next(&mut job.chunk)),
            parse: &|job| {
                if let Some(mapping) = mapping {
                    mapping.prepare(job.chunk.text().text(), threads + 2);
                }
                job.faults.mode = mode;
                job.extent = parser.parse(job.chunk.text(), &mut job.piece, &mut job.faults);
                if job.ends_section() {
                    end_seen.store(true, Relaxed);
                }
            },
            join: &mut |job| {
                job.first_line = passed.lines + 1;
                job.parsed = passed.advance(job.extent);
                let mut locator = locator_of(job.chunk.text(), job.extent, job.first_line, report);
                job.faults.report(&mut locator);
                joined = join(&mut job.piece, job.chunk.text(), &mut locator);
                Flow::continue_if(matches!(joined, Ok(Flow::Continue)) && !job.ends_section() && !report.halted())
            },
            store: &|job| {
                let mut own = Report::new(mode, strict);
                parser.store(&mut job.piece, &mut locator_of(job.chunk.text(), job.extent, job.first_line, &mut own));
                if !own.is_empty() {
                    lock(&of_stores).absorb(own);
                }
                if let Some(mapping) = mapping {
                    mapping.release(job.parsed.clone());
                }
            },
        };
        let leftovers = stages.run(threads, fetch_cost, &mut || {
            if ticked.is_ok() {
                ticked = progress.tick();
            }
            Flow::continue_if(ticked.is_ok())
        });

        report.absorb(std::mem::replace(&mut lock(&of_stores), Report::new(mode, strict)));
        for job in leftovers.unjoined.into_iter().rev() {
            chunks.put_back(job.chunk);
        }
        ticked.and(joined)?;
        let Some(last) = leftovers.last else { return Ok(Flow::continue_if(!self.report.halted())) };
        self.chunk = last.chunk;
        self.offset = last.extent.bytes;
        Ok(Flow::Stop)
    }
}

fn locator_of<'a>(text: PaddedText<'a>, extent: SectionExtent, first_line: u64, report: &'a mut Report) -> Locator<'a> {
    Locator::of_lines(&text.text()[..extent.bytes], first_line, extent.lines, report)
}
