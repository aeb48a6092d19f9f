//! bzip2, as lbzip2 writes it. The library makes a stream of each block, and the blocks' bits are joined into one stream.

use std::io;

use bzip2::{Action, Compress, Compression, Status};

use super::blocks::{Block, BlockFormat, reserve};
use crate::error::Result;

const END_MAGIC: u64 = 0x1772_4538_5090;
/// A stream ends with that number and a checksum.
const END_BITS: usize = 48 + 32;
/// Where a block's checksum stands in a stream of its own: after the header and the block's magic number.
const CHECKSUM_AT: usize = 4 + 6;
/// The library starts another block once one has more bytes than this, counted after runs have been shortened. Smaller
/// blocks would be quicker to sort, but make some files much larger.
const FULL: usize = 900_000 - 20;
const LONGEST_RUN: usize = 255;

#[derive(Default)]
pub struct Bzip2 {
    filling: ShortenedRuns,
    checksum: u32,
    bits: BitWriter,
}

/// Counts what bzip2's first step makes of a block: a run of four or more equal bytes becomes four and a count.
#[derive(Default)]
struct ShortenedRuns {
    size: usize,
    byte: u8,
    run: usize,
}

impl ShortenedRuns {
    /// Adds `byte`, unless the block is full.
    #[inline]
    fn add(&mut self, byte: u8) -> bool {
        self.run = if byte == self.byte && self.run < LONGEST_RUN { self.run + 1 } else { 1 };
        self.byte = byte;
        self.size += usize::from(self.run <= 4) + usize::from(self.run == 4);
        self.size <= FULL
    }
}

/// Holds the bits that do not yet make a byte.
#[derive(Default)]
struct BitWriter {
    pending: u64,
    count: usize,
}

impl BitWriter {
    /// Appends the lowest `count` bits of `value`, which has no others.
    #[inline]
    fn push(&mut self, value: u64, count: usize, packed: &mut Vec<u8>) {
        self.pending = self.pending << count | value;
        self.count += count;
        while self.count >= 8 {
            self.count -= 8;
            packed.push((self.pending >> self.count) as u8);
        }
    }
}

impl BlockFormat for Bzip2 {
    const HEADER: &[u8] = b"BZh9";
    /// Only a text of long runs reaches this.
    const BLOCK: usize = 4 << 20;

    fn admit(&mut self, text: &[u8], room: usize) -> usize {
        let mut runs = std::mem::take(&mut self.filling);
        let taken = text.iter().take(room).take_while(|&&byte| runs.add(byte)).count();
        if taken == text.len() {
            self.filling = runs;
        }
        taken
    }

    fn compress(block: &mut Block) -> Result<()> {
        // That is more than a block can need, so one call does it all.
        reserve(&mut block.packed, 2 * block.text.len().min(FULL) + 1024)?;
        let mut encoder = Compress::new(Compression::best(), 0);
        let status = encoder.compress_vec(&block.text, &mut block.packed, Action::Finish).map_err(io::Error::other)?;
        assert_eq!(status, Status::StreamEnd);
        Ok(())
    }

    fn append(&mut self, block: &Block, packed: &mut Vec<u8>) {
        if block.text.is_empty() {
            return;
        }
        let stream = &block.packed[..];
        let checksum = u32::from_be_bytes(*stream[CHECKSUM_AT..].first_chunk().expect("a block has a checksum"));
        self.checksum = self.checksum.rotate_left(1) ^ checksum;
        let end = end_of_block(stream, checksum);
        for &byte in &stream[Self::HEADER.len()..end / 8] {
            self.bits.push(byte.into(), 8, packed);
        }
        self.bits.push(u64::from(stream[end / 8]) >> (8 - end % 8), end % 8, packed);
    }

    fn end(&mut self, packed: &mut Vec<u8>) {
        self.bits.push(END_MAGIC, 48, packed);
        self.bits.push(self.checksum.into(), 32, packed);
        self.bits.push(0, (8 - self.bits.count) % 8, packed);
    }
}

/// The bit at which the only block of `stream` ends. Such a stream has the block's `checksum` as its own, and then up to
/// seven bits of padding.
fn end_of_block(stream: &[u8], checksum: u32) -> usize {
    let tail = u128::from_be_bytes(*stream.last_chunk().expect("a block and an end take more than 16 bytes"));
    let end = u128::from(END_MAGIC) << 32 | u128::from(checksum);
    let padding = (0..8).find(|padding| (tail >> padding) % (1 << END_BITS) == end);
    8 * stream.len() - END_BITS - padding.expect("the text fits in one block")
}
