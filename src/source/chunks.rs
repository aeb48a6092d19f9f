//! Hands out the text of an input as chunks: borrowed from a slice, or filled from a stream.
//!
//! A failure ends the chunks, but is kept until those before it are parsed: only then is its line known.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::chunk::{Chunk, ChunkCutter, Completeness, CutOutcome, SHORT_LINE};
use super::decompress::DecodeError;
use super::encoding::{Stream, UTF8_MARK};
use super::mapping::FileMapping;
use crate::error::{Error, InputError, Place, Result};
use crate::memory::lengthen;
use crate::options::Options;
use crate::parallel::FetchCost;

/// A stream is first read in steps this small, so that a small file does not pay for a large buffer.
const FIRST_STEP: usize = 16 << 10;

/// Why the text ends early.
enum ChunkFailure {
    LongLine,
    Fault(InputError),
    Other(Error),
}

type ChunkResult<T> = std::result::Result<T, ChunkFailure>;

impl From<Error> for ChunkFailure {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<io::Error> for ChunkFailure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<DecodeError>() {
            Ok(DecodeError { compression, cause }) => {
                Self::Fault(InputError::CorruptArchive { compression: compression.name(), cause: cause.to_string() })
            }
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Self::Other(Error::OutOfMemory),
            Err(error) => Self::Other(error.into()),
        }
    }
}

fn too_much_text(limit: u64) -> ChunkFailure {
    ChunkFailure::Fault(InputError::LimitExceeded { what: "bytes of text (max_bytes)", limit })
}

/// DOS ended text files with Ctrl-Z.
fn without_ctrl_z(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., 0x1A] = text {
        text = rest;
    }
    text
}

enum ChunkSource<'a> {
    Slice(SliceSource<'a>),
    Stream(StreamSource<'a>),
    Nothing,
}

pub struct ChunkReader<'a> {
    supply: ChunkSource<'a>,
    /// Chunks that were handed out too early, and come next.
    put_back: VecDeque<Chunk<'a>>,
    pub cutter: ChunkCutter,
    failure: Option<ChunkFailure>,
}

impl<'a> ChunkReader<'a> {
    fn new(supply: ChunkSource<'a>, options: &Options) -> Self {
        let size = options.tuning.chunk_bytes.clamp(1, SHORT_LINE / 2);
        let cutter = ChunkCutter { size, line_limit: SHORT_LINE, splits_lines: false };
        Self { supply, put_back: VecDeque::new(), cutter, failure: None }
    }

    fn failed(failure: ChunkFailure, options: &Options) -> Self {
        Self { failure: Some(failure), ..Self::new(ChunkSource::Nothing, options) }
    }

    pub fn too_long(options: &Options) -> Self {
        Self::failed(too_much_text(options.max_bytes), options)
    }

    /// For the first `len` of the `readable` bytes. Any others are line ends. `done` is kept at the number of bytes
    /// handed out.
    pub fn of_slice(
        readable: &'a [u8],
        len: usize,
        mapping: Option<&'a FileMapping>,
        options: &Options,
        done: Arc<AtomicU64>,
    ) -> Self {
        let text = without_ctrl_z(&readable[..len]);
        let readable = if text.len() == len { readable } else { text };
        let start = if text.starts_with(UTF8_MARK) { UTF8_MARK.len() } else { 0 };
        Self::new(ChunkSource::Slice(SliceSource { text, readable, start, mapping, done }), options)
    }

    pub fn of_stream(stream: io::Result<Stream<'a>>, fetch_cost: FetchCost, options: &Options) -> Self {
        match stream {
            Ok(stream) => {
                let state = StreamState::Open;
                let limit = options.max_bytes;
                let supply = StreamSource { stream, fetch_cost, state, carry: Vec::new(), total: 0, limit };
                Self::new(ChunkSource::Stream(supply), options)
            }
            Err(error) => Self::failed(error.into(), options),
        }
    }

    /// Fills `chunk`, or empties it and returns false at the end of the text or at a failure.
    pub fn next(&mut self, chunk: &mut Chunk<'a>) -> bool {
        if let Some(early) = self.put_back.pop_front() {
            *chunk = early;
            return true;
        }
        chunk.buffer();
        let outcome = match &mut self.supply {
            _ if self.failure.is_some() => return false,
            ChunkSource::Slice(supply) => supply.next(chunk, self.cutter),
            ChunkSource::Stream(supply) => supply.next(chunk, self.cutter),
            ChunkSource::Nothing => Ok(()),
        };
        self.failure = outcome.err();
        !chunk.text().is_empty()
    }

    /// `chunk` will be the next again.
    pub fn put_back(&mut self, chunk: Chunk<'a>) {
        self.put_back.push_front(chunk);
    }

    /// After [`Self::next`] returned false: the failure, placed at `line`, if that was the reason.
    pub fn end(&mut self, line: u64) -> Result<()> {
        let fault = match self.failure.take() {
            None => return Ok(()),
            Some(ChunkFailure::Other(error)) => return Err(error),
            Some(ChunkFailure::Fault(fault)) => fault,
            Some(ChunkFailure::LongLine) => {
                let what = if self.cutter.splits_lines { InputError::WORD } else { InputError::LINE };
                InputError::LimitExceeded { what, limit: self.cutter.line_limit as u64 }
            }
        };
        Err(Error::at(Place::line(line), fault))
    }

    /// Reads on in a stream without regard to lines, into `scratch`. Returns the bytes read.
    pub fn skip(&mut self, scratch: &mut Vec<u8>) -> usize {
        // A long line is no fault where nothing is parsed.
        if let Some(ChunkFailure::LongLine) = self.failure {
            self.failure = None;
        }
        let ChunkSource::Stream(supply) = &mut self.supply else { return 0 };
        let read = supply.fill(scratch, 0, FIRST_STEP);
        if let Err(failure) = supply.take_failure() {
            self.failure = Some(failure);
        }
        read
    }

    pub fn mapping(&self) -> Option<&'a FileMapping> {
        match &self.supply {
            ChunkSource::Slice(supply) => supply.mapping,
            ChunkSource::Stream(_) | ChunkSource::Nothing => None,
        }
    }

    pub fn fetch_cost(&self) -> FetchCost {
        match &self.supply {
            ChunkSource::Stream(supply) => supply.fetch_cost,
            ChunkSource::Slice(_) | ChunkSource::Nothing => FetchCost::Cheap,
        }
    }

    /// About how many threads the rest of the text can keep busy.
    pub fn useful_threads(&self) -> usize {
        let to_come = match &self.supply {
            ChunkSource::Slice(supply) => supply.text.len().saturating_sub(supply.start) / self.cutter.size,
            // One decoder feeds only a few parsers.
            ChunkSource::Stream(StreamSource { state: StreamState::Open, .. }) => 8,
            ChunkSource::Stream(_) | ChunkSource::Nothing => 0,
        };
        self.put_back.len() + to_come
    }
}

struct SliceSource<'a> {
    text: &'a [u8],
    /// The text and any slack after it.
    readable: &'a [u8],
    /// Where the next chunk starts.
    start: usize,
    mapping: Option<&'a FileMapping>,
    done: Arc<AtomicU64>,
}

impl<'a> SliceSource<'a> {
    fn next(&mut self, chunk: &mut Chunk<'a>, cutter: ChunkCutter) -> ChunkResult<()> {
        if self.mapping.is_some_and(|mapping| !mapping.intact()) {
            return Err(ChunkFailure::Fault(InputError::FileChanged));
        }
        let rest = &self.text[self.start..];
        let CutOutcome::After(len) = cutter.cut(rest, Completeness::Complete) else {
            return Err(ChunkFailure::LongLine);
        };
        *chunk = Chunk::of(&self.readable[self.start..], len)?;
        self.start += len;
        self.done.store(self.start as u64, Ordering::Relaxed);
        Ok(())
    }
}

enum StreamState {
    Open,
    Ended,
    /// The whole lines that were read before the failure are still handed out.
    Failed(ChunkFailure),
    FailureTaken,
}

struct StreamSource<'a> {
    stream: Stream<'a>,
    fetch_cost: FetchCost,
    state: StreamState,
    /// Text that has been read but not handed out.
    carry: Vec<u8>,
    total: u64,
    limit: u64,
}

impl StreamSource<'_> {
    fn next(&mut self, chunk: &mut Chunk, cutter: ChunkCutter) -> ChunkResult<()> {
        let buffer = chunk.buffer();
        lengthen(buffer, self.carry.len())?;
        buffer[..self.carry.len()].copy_from_slice(&self.carry);
        let (len, filled) = self.fill_to_cut(buffer, cutter)?;
        self.carry.clear();
        self.carry.try_reserve(filled - len).map_err(|_| Error::OutOfMemory)?;
        self.carry.extend_from_slice(&buffer[len..filled]);
        let len = without_ctrl_z(&buffer[..len]).len();
        Ok(chunk.end_at(len)?)
    }

    /// Reads on after the carry until a chunk can be cut. Returns its length, and that of all that was read.
    fn fill_to_cut(&mut self, buffer: &mut Vec<u8>, cutter: ChunkCutter) -> ChunkResult<(usize, usize)> {
        let step = cutter.size.min((self.total as usize).saturating_add(FIRST_STEP));
        let cutter = ChunkCutter { size: cutter.size + step, ..cutter };
        let mut filled = self.carry.len();
        let mut searched = 0;
        loop {
            filled += self.fill(buffer, filled, filled + step);
            // Within a long line only the new bytes are looked at, or the time would be quadratic.
            let may_cut = cutter.may_cut(&buffer[..filled], searched);
            if may_cut || filled > cutter.line_limit || !matches!(self.state, StreamState::Open) {
                let rest = if let StreamState::Ended = self.state {
                    Completeness::Complete
                } else {
                    Completeness::MoreMayFollow
                };
                match cutter.cut(&buffer[..filled], rest) {
                    CutOutcome::After(len) => return Ok((len, filled)),
                    CutOutcome::LineTooLong => return Err(ChunkFailure::LongLine),
                    CutOutcome::NeedsMoreText if matches!(self.state, StreamState::FailureTaken) => {
                        return Ok((0, filled));
                    }
                    CutOutcome::NeedsMoreText => self.take_failure()?,
                }
            }
            searched = filled.saturating_sub(1);
        }
    }

    /// Reads into `buffer[from..to]` until that is full or the stream ends. Returns the bytes read.
    fn fill(&mut self, buffer: &mut Vec<u8>, from: usize, to: usize) -> usize {
        if let Err(error) = lengthen(buffer, to) {
            self.state = StreamState::Failed(error.into());
        }
        let mut filled = from;
        while filled < to && matches!(self.state, StreamState::Open) {
            match self.stream.read(&mut buffer[filled..to]) {
                Ok(0) => {
                    self.state = StreamState::Ended;
                    // The decoder's memory is freed before the problem's is at its peak.
                    self.stream = Box::new(io::empty());
                }
                Ok(len) if self.total + len as u64 > self.limit => {
                    self.state = StreamState::Failed(too_much_text(self.limit));
                }
                Ok(len) => {
                    filled += len;
                    self.total += len as u64;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.state = StreamState::Failed(error.into()),
            }
        }
        filled - from
    }

    fn take_failure(&mut self) -> ChunkResult<()> {
        match std::mem::replace(&mut self.state, StreamState::FailureTaken) {
            StreamState::Failed(failure) => Err(failure),
            other => {
                self.state = other;
                Ok(())
            }
        }
    }
}
