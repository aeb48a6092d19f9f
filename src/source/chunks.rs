//! Cuts text into chunks of whole lines.
//!
//! A line ends with LF, CRLF or CR. A chunk is no longer than the shortest limit on lines unless it
//! starts with one long line, so the limit need only be checked there.

use std::borrow::Cow;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use memchr::{memchr2, memrchr2};

use super::archive::Damage;
use super::encoding::{Stream, UTF8_MARK};
use super::mapping::Mapping;
use crate::error::{Error, InputError, Place, Result};
use crate::memory::{Padded, ensure_room};
use crate::options::Options;

/// The limit on a line's length until a format raises it.
const SHORT_LINE: usize = 1 << 20;
/// The raised limit. Offsets in a chunk still fit in 31 bits.
pub const LONG_LINE: usize = 1 << 30;

/// The first line of `text`, and its length with its end.
#[inline]
pub fn first_line(text: &[u8]) -> (&[u8], usize) {
    memchr2(b'\n', b'\r', text).map_or((text, text.len()), |end| (&text[..end], after_line_end(text, end)))
}

fn after_line_end(text: &[u8], end: usize) -> usize {
    end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 }
}

/// DOS ended text files with Ctrl-Z.
fn without_ctrl_z(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| byte != 0x1A).map_or(0, |last| last + 1)]
}

#[derive(Default)]
pub struct Chunk<'a> {
    /// The text and its slack. An owned buffer keeps its full length between uses, so that it is
    /// cleared only once.
    bytes: Cow<'a, [u8]>,
    len: usize,
}

impl Chunk<'_> {
    /// The text, which ends with a line end or is followed by one.
    pub fn text(&self) -> Padded<'_> {
        Padded::new(if self.len == 0 { &[0; Padded::SLACK] } else { &self.bytes }, self.len)
    }

    /// Ends the text after `len` bytes of an owned buffer.
    fn pad(&mut self, len: usize) -> Supplied<()> {
        lengthen(self.bytes.to_mut(), len + Padded::SLACK)?;
        self.bytes.to_mut()[len..len + Padded::SLACK].fill(b'\n');
        self.len = len;
        Ok(())
    }
}

/// Makes `buffer` at least `len` long, with room for slack.
fn lengthen(buffer: &mut Vec<u8>, len: usize) -> Supplied<()> {
    let more = len.saturating_sub(buffer.len());
    if more > buffer.capacity() - buffer.len() {
        // Growth is by half at least, so that a long line is not copied at every step.
        let extra = (more + Padded::SLACK).max(buffer.len() / 2);
        if (extra > SHORT_LINE && ensure_room(extra).is_err()) || buffer.try_reserve_exact(extra).is_err() {
            return Err(Failure::Other(Error::OutOfMemory));
        }
    }
    buffer.resize(buffer.len() + more, 0);
    Ok(())
}

/// Why the text ends early. Its line is known only once the chunks before it are parsed.
enum Failure {
    LongLine,
    Fault(InputError),
    Other(Error),
}

type Supplied<T> = std::result::Result<T, Failure>;

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<Damage>() {
            Ok(Damage { compression, cause }) => {
                Self::Fault(InputError::CorruptArchive { compression: compression.name(), cause: cause.to_string() })
            }
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Self::Other(Error::OutOfMemory),
            Err(error) => Self::Other(error.into()),
        }
    }
}

fn long_text(limit: u64) -> Failure {
    Failure::Fault(InputError::LimitExceeded { what: "bytes of text (max_bytes)", limit })
}

/// The length of the next chunk of `text`: the lines within `size` bytes, or else one long line.
/// `None` if that cannot be told until there is more text.
fn cut(text: &[u8], size: usize, line_limit: usize, complete: bool) -> Supplied<Option<usize>> {
    if complete && text.len() <= size {
        return Ok(Some(text.len()));
    }
    // A CR at the very end may be half of a CRLF.
    let certain = if complete { text } else { text.strip_suffix(b"\r").unwrap_or(text) };
    let within = |len: usize| &certain[..certain.len().min(len)];
    match memrchr2(b'\n', b'\r', within(size)).or_else(|| memchr2(b'\n', b'\r', within(line_limit + 1))) {
        Some(end) => Ok(Some(after_line_end(text, end))),
        None if certain.len() > line_limit => Err(Failure::LongLine),
        None => Ok(complete.then_some(text.len())),
    }
}

enum Supply<'a> {
    Slice(Sliced<'a>),
    Stream(Streamed<'a>),
    Ended,
}

pub struct Chunks<'a> {
    supply: Supply<'a>,
    size: usize,
    pub line_limit: usize,
    failure: Option<Failure>,
}

impl<'a> Chunks<'a> {
    fn new(supply: Supplied<Supply<'a>>, options: &Options) -> Self {
        let (supply, failure) = supply.map_or_else(|failure| (Supply::Ended, Some(failure)), |supply| (supply, None));
        Self { supply, size: options.tuning.chunk_bytes.clamp(1, SHORT_LINE / 2), line_limit: SHORT_LINE, failure }
    }

    pub fn of_slice(bytes: &'a [u8], mapping: Option<&'a Mapping>, options: &Options, done: Arc<AtomicU64>) -> Self {
        let start = if bytes.starts_with(UTF8_MARK) { UTF8_MARK.len() } else { 0 };
        let sliced = || Supply::Slice(Sliced { text: without_ctrl_z(bytes), start, mapping, done });
        Self::new((bytes.len() as u64 <= options.max_bytes).then(sliced).ok_or(long_text(options.max_bytes)), options)
    }

    pub fn of_stream(stream: io::Result<Stream<'a>>, options: &Options) -> Self {
        let streamed = |stream| Streamed { stream, carry: Vec::new(), total: 0, limit: options.max_bytes, end: None };
        Self::new(stream.map(streamed).map(Supply::Stream).map_err(Failure::from), options)
    }

    /// Fills `chunk`, or returns false at the end of the text or at a failure.
    pub fn next(&mut self, chunk: &mut Chunk<'a>) -> bool {
        chunk.len = 0;
        if self.failure.is_some() {
            return false;
        }
        let outcome = match &mut self.supply {
            Supply::Slice(sliced) => sliced.next(chunk, self.size, self.line_limit),
            Supply::Stream(streamed) => streamed.next(chunk, self.size, self.line_limit),
            Supply::Ended => Ok(()),
        };
        self.failure = outcome.err();
        chunk.len > 0
    }

    /// After [`Self::next`] returned false: the failure, if that was the reason.
    pub fn end(&mut self, line: u64) -> Result<()> {
        match self.failure.take() {
            None => Ok(()),
            Some(Failure::LongLine) => {
                let fault = InputError::LimitExceeded { what: InputError::LINE, limit: self.line_limit as u64 };
                Err(Error::at(Place::line(line), fault))
            }
            Some(Failure::Fault(fault)) => Err(Error::at(Place::line(line), fault)),
            Some(Failure::Other(error)) => Err(error),
        }
    }

    /// Reads on without regard to lines, using `chunk` as scratch space. Returns the bytes read.
    pub fn skip(&mut self, chunk: &mut Chunk<'a>) -> usize {
        // A long line is no fault where nothing is parsed.
        self.failure.take_if(|failure| matches!(failure, Failure::LongLine));
        let Supply::Stream(streamed) = &mut self.supply else { return 0 };
        let read = streamed.fill(chunk.bytes.to_mut(), 0, 16 << 10);
        self.failure = streamed.end.as_mut().and_then(Option::take).or(self.failure.take());
        read
    }

    pub fn mapping(&self) -> Option<&'a Mapping> {
        if let Supply::Slice(sliced) = &self.supply { sliced.mapping } else { None }
    }

    pub fn is_stream(&self) -> bool {
        matches!(self.supply, Supply::Stream(_))
    }

    /// About how many threads the rest of the text can keep busy.
    pub fn useful_threads(&self) -> usize {
        match &self.supply {
            Supply::Slice(sliced) => sliced.text.len().saturating_sub(sliced.start) / self.size,
            // One decoder feeds only a few parsers.
            Supply::Stream(streamed) if streamed.end.is_none() => 8,
            _ => 0,
        }
    }
}

struct Sliced<'a> {
    text: &'a [u8],
    start: usize,
    mapping: Option<&'a Mapping>,
    done: Arc<AtomicU64>,
}

impl<'a> Sliced<'a> {
    fn next(&mut self, chunk: &mut Chunk<'a>, size: usize, line_limit: usize) -> Supplied<()> {
        if self.mapping.is_some_and(|mapping| !mapping.intact()) {
            return Err(Failure::Fault(InputError::FileChanged));
        }
        let rest = &self.text[self.start..];
        let len = cut(rest, size, line_limit, true)?.unwrap_or(rest.len());
        if len + Padded::SLACK <= rest.len() {
            *chunk = Chunk { bytes: Cow::Borrowed(rest), len };
        } else if len > 0 {
            // Nothing may be read past the end of the input, so its last lines are copied.
            let mut copy = Vec::new();
            lengthen(&mut copy, len)?;
            copy.copy_from_slice(&rest[..len]);
            chunk.bytes = Cow::Owned(copy);
            chunk.pad(len)?;
        }
        self.start += len;
        self.done.store(self.start as u64, Ordering::Relaxed);
        Ok(())
    }
}

struct Streamed<'a> {
    stream: Stream<'a>,
    /// Text that has been read but not handed out.
    carry: Vec<u8>,
    total: u64,
    limit: u64,
    /// Set when nothing more can be read, with the failure if there was one.
    end: Option<Option<Failure>>,
}

impl Streamed<'_> {
    fn next(&mut self, chunk: &mut Chunk, size: usize, line_limit: usize) -> Supplied<()> {
        let buffer = chunk.bytes.to_mut();
        let mut filled = self.carry.len();
        lengthen(buffer, filled)?;
        buffer[..filled].copy_from_slice(&self.carry);
        // Chunks start small, so that a small file does not pay for a large buffer.
        let step = size.min((self.total as usize).saturating_add(16 << 10));
        let mut searched = 0;
        let len = loop {
            filled += self.fill(buffer, filled, filled + step);
            // Within a long line only the new bytes are looked at, or the time would be quadratic.
            let may_end =
                self.end.is_some() || filled > line_limit || memchr2(b'\n', b'\r', &buffer[searched..filled]).is_some();
            if may_end
                && let Some(len) = cut(&buffer[..filled], size + step, line_limit, matches!(self.end, Some(None)))?
            {
                break len;
            }
            self.end.as_mut().and_then(Option::take).map_or(Ok(()), Err)?;
            searched = filled.saturating_sub(1);
        };
        self.carry.clear();
        self.carry.try_reserve(filled - len).map_err(|_| Failure::Other(Error::OutOfMemory))?;
        self.carry.extend_from_slice(&buffer[len..filled]);
        let len = without_ctrl_z(&buffer[..len]).len();
        chunk.pad(len)
    }

    /// Reads into `buffer[from..to]` until that is full or the stream ends. Returns the bytes read.
    fn fill(&mut self, buffer: &mut Vec<u8>, from: usize, to: usize) -> usize {
        if let Err(failure) = lengthen(buffer, to) {
            self.end = Some(Some(failure));
        }
        let mut filled = from;
        while filled < to && self.end.is_none() {
            match self.stream.read(&mut buffer[filled..to]) {
                Ok(0) => self.end = Some(None),
                Ok(len) if self.total + len as u64 > self.limit => self.end = Some(Some(long_text(self.limit))),
                Ok(len) => (filled, self.total) = (filled + len, self.total + len as u64),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.end = Some(Some(error.into())),
            }
        }
        filled - from
    }
}
