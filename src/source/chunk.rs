//! A chunk of text, and where to cut one.
//!
//! A line ends with LF, CRLF or CR. A chunk is no longer than the shortest limit on lines unless it
//! starts with one long line, so the limit need only be checked there.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr3, memrchr2};

use crate::error::Result;
use crate::memory::{PaddedText, lengthen};

/// The limit on a line's length until a format raises it.
pub const SHORT_LINE: usize = 1 << 20;
/// The raised limit. Offsets in a chunk still fit in 31 bits.
pub const LONG_LINE: usize = 1 << 30;

#[derive(Default)]
pub struct Chunk<'a> {
    /// The text and its slack. An owned buffer keeps its full length between uses, so that it is
    /// cleared only once.
    bytes: Cow<'a, [u8]>,
    len: usize,
}

impl<'a> Chunk<'a> {
    /// The first `len` bytes of `rest`, which is all that is left of the input.
    pub fn of(rest: &'a [u8], len: usize) -> Result<Self> {
        if len + PaddedText::SLACK <= rest.len() || len == 0 {
            return Ok(Self { bytes: Cow::Borrowed(rest), len });
        }
        // Nothing may be read past the end of the input, so its last lines are copied.
        let mut copy = Self::default();
        lengthen(copy.buffer(), len)?;
        copy.buffer().copy_from_slice(&rest[..len]);
        copy.end_at(len)?;
        Ok(copy)
    }

    /// The text, which ends with a line end or is followed by one.
    pub fn text(&self) -> PaddedText<'_> {
        PaddedText::new(if self.len == 0 { &[0; PaddedText::SLACK] } else { &self.bytes }, self.len)
    }

    /// Empties the chunk, and lends its memory to be filled.
    pub fn buffer(&mut self) -> &mut Vec<u8> {
        self.len = 0;
        if let Cow::Borrowed(_) = self.bytes {
            self.bytes = Cow::Owned(Vec::new());
        }
        self.bytes.to_mut()
    }

    /// Makes the first `len` bytes of the [buffer](Self::buffer) the text.
    pub fn end_at(&mut self, len: usize) -> Result<()> {
        let buffer = self.buffer();
        lengthen(buffer, len + PaddedText::SLACK)?;
        buffer[len..len + PaddedText::SLACK].fill(b'\n');
        self.len = len;
        Ok(())
    }
}

/// How much of a chunk belongs to the section.
#[derive(Clone, Copy, Default)]
pub struct SectionExtent {
    pub bytes: usize,
    pub lines: u32,
}

/// The first line of `text`, and its length with its end.
#[inline]
pub fn first_line(text: &[u8]) -> (&[u8], usize) {
    match memchr2(b'\n', b'\r', text) {
        Some(end) => (&text[..end], after_line_end(text, end)),
        None => (text, text.len()),
    }
}

fn after_line_end(text: &[u8], end: usize) -> usize {
    end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 }
}

/// How text is cut into chunks.
#[derive(Clone, Copy)]
pub struct ChunkCutter {
    /// The usual size of a chunk.
    pub size: usize,
    pub line_limit: usize,
    /// Whether a long line is cut between words, outside the comment that a backslash starts. The
    /// limit is then that of a word or a comment.
    pub splits_lines: bool,
}

/// Whether the text that a cutter sees is all there is.
#[derive(Clone, Copy, PartialEq)]
pub enum Completeness {
    Complete,
    MoreMayFollow,
}

pub enum CutOutcome {
    /// The chunk has so many bytes.
    After(usize),
    NeedsMoreText,
    LineTooLong,
}

/// A cut near `size` in the first line of `text`, which is longer: after a blank, or before a comment.
fn between_words(text: &[u8], size: usize) -> Option<usize> {
    let (start, rest) = text.split_at(size.min(text.len()));
    if let Some(comment) = memchr(b'\\', start) {
        return Some(comment).filter(|&len| len > 0);
    }
    if let Some(blank) = memrchr2(b' ', b'\t', start) {
        return Some(blank + 1);
    }
    let end = rest.iter().position(|byte| b" \t\\\r\n".contains(byte))?;
    match rest[end] {
        b' ' | b'\t' => Some(size + end + 1),
        b'\\' => Some(size + end),
        _ => None,
    }
}

impl ChunkCutter {
    /// Whether `text` has a byte from `from` on at which a chunk might end.
    pub fn may_cut(self, text: &[u8], from: usize) -> bool {
        let splits = self.splits_lines && !text.starts_with(b"\\");
        memchr2(b'\n', b'\r', &text[from..]).is_some()
            || (splits && memchr3(b' ', b'\t', b'\\', &text[from..]).is_some())
    }

    /// Cuts after the lines that fit in a chunk, or else after one long line.
    pub fn cut(self, text: &[u8], rest: Completeness) -> CutOutcome {
        if rest == Completeness::Complete && text.len() <= self.size {
            return CutOutcome::After(text.len());
        }
        // A CR at the very end may be half of a CRLF.
        let certain = if rest == Completeness::Complete { text } else { text.strip_suffix(b"\r").unwrap_or(text) };
        let first = |len: usize| &certain[..certain.len().min(len)];
        if let Some(end) = memrchr2(b'\n', b'\r', first(self.size)) {
            return CutOutcome::After(after_line_end(text, end));
        }
        if self.splits_lines
            && let Some(len) = between_words(first(self.line_limit + 1), self.size)
        {
            return CutOutcome::After(len);
        }
        match memchr2(b'\n', b'\r', first(self.line_limit + 1)) {
            Some(end) => CutOutcome::After(after_line_end(text, end)),
            None if certain.len() > self.line_limit => CutOutcome::LineTooLong,
            None if rest == Completeness::Complete => CutOutcome::After(text.len()),
            None => CutOutcome::NeedsMoreText,
        }
    }
}
