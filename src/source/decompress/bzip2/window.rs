//! The stored bytes around the blocks that are under way. Positions count bits from the start of the file.

use std::io::{self, Read};

use memchr::memmem::Finder;

use super::format::{BLOCK_MAGIC, Bzip2Error};
use crate::memory::lengthen;
use crate::source::encoding::Stream;

/// So many bytes are read or searched at a time.
const STEP: usize = 16 << 10;

/// The five whole bytes that follow the first of a magic, for each bit at which it may start.
static MARKS: [[u8; 5]; 8] = {
    let mut marks = [[0; 5]; 8];
    let mut bit = 0;
    while bit < 8 {
        let [_, a, b, c, d, e, ..] = (BLOCK_MAGIC << (16 - bit)).to_be_bytes();
        marks[bit] = [a, b, c, d, e];
        bit += 1;
    }
    marks
};

pub struct InputWindow<'a> {
    /// `None` once it has ended.
    stored: Option<Stream<'a>>,
    buffer: Vec<u8>,
    len: usize,
    /// How many bytes of the file lie before the buffer.
    passed: u64,
}

impl<'a> InputWindow<'a> {
    pub fn new(stored: Stream<'a>) -> Self {
        Self { stored: Some(stored), buffer: Vec::new(), len: 0, passed: 0 }
    }

    /// `len` bytes from the one that holds `position`, or as many as the file has.
    pub fn bytes(&mut self, position: u64, len: usize) -> io::Result<&[u8]> {
        let start = (position / 8 - self.passed) as usize;
        while self.len < start + len
            && let Some(stored) = &mut self.stored
        {
            lengthen(&mut self.buffer, self.len + STEP).map_err(Bzip2Error::from)?;
            match stored.read(&mut self.buffer[self.len..self.len + STEP]) {
                Ok(0) => self.stored = None,
                Ok(more) => self.len += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.buffer[start.min(self.len)..self.len.min(start + len)])
    }

    /// Nothing before `position` will be asked for again.
    pub fn release(&mut self, position: u64) {
        let unneeded = self.len.min((position / 8 - self.passed) as usize);
        if unneeded > self.len / 2 {
            self.buffer.copy_within(unneeded..self.len, 0);
            self.len -= unneeded;
            self.passed += unneeded as u64;
        }
    }

    /// The first place within about `reach` bytes after the magic at `position` that looks like another.
    pub fn next_magic(&mut self, position: u64, reach: usize) -> io::Result<Option<u64>> {
        for offset in (6..reach as u64).step_by(STEP) {
            let first_byte = position / 8 + offset;
            // A mark lies one to five bytes after the byte in which its magic starts.
            let bytes = self.bytes(8 * (first_byte + 1), STEP + 4)?;
            let find = |(mark, bit)| Finder::new(mark).find(bytes).map(|at| 8 * (first_byte + at as u64) + bit);
            let found = MARKS.iter().zip(0..).filter_map(find).min();
            if found.is_some() || bytes.len() < STEP {
                return Ok(found);
            }
        }
        Ok(None)
    }
}
