//! bzip2 files: streams of blocks that can be decoded in parallel.
//!
//! This module follows the streams in order, and alone decides what the text is and what is damage.
//! [`blocks`] works ahead of it. A block goes through [`symbols`], [`rotations`] and [`runs`].

mod bits;
mod block;
mod blocks;
mod checksum;
mod format;
mod huffman;
mod randomised;
mod rotations;
mod runs;
mod symbols;
mod window;

use std::io::{self, Read};

use self::bits::BitReader;
pub use self::blocks::FirstBlockCache;
use self::blocks::{Block, SpeculativeBlocks};
use self::format::{BLOCK_MAGIC, Bzip2Error, END_MAGIC, FIRST_BLOCK, SIZE_A_LEVEL};
use self::window::InputWindow;
use super::ThreadBudget;
use crate::source::encoding::Stream;

/// What stands at the decoder's position.
#[derive(Clone, Copy)]
enum DecoderState {
    Header,
    /// With what the stream's header allows, and the checksum of its blocks so far.
    BlockOrEnd {
        longest: usize,
        checksum: u32,
    },
    /// Zero bytes, as tape tools leave them, before another stream or the end.
    Padding,
    Nothing,
}

pub struct Decoder<'scope, 'env> {
    blocks: SpeculativeBlocks<'scope, 'env>,
    /// In bits. It lies past the current block.
    position: u64,
    expected: DecoderState,
    current: Block,
    /// How much of the current block's current part has been read.
    offset: usize,
    /// How many parts there have been, of all blocks.
    parts: u64,
}

impl<'scope, 'env> Decoder<'scope, 'env> {
    pub fn new(stored: Stream<'scope>, first: &'scope FirstBlockCache, threads: ThreadBudget<'scope, 'env>) -> Self {
        let blocks = SpeculativeBlocks::new(InputWindow::new(stored), first, threads);
        Self { blocks, position: 0, expected: DecoderState::Header, current: Block::default(), offset: 0, parts: 0 }
    }

    /// Takes one step through the file. Returns false at its end.
    fn advance(&mut self) -> io::Result<bool> {
        if !self.current.text.is_last_part() {
            self.start_part();
            self.current.text.next_part()?;
            return Ok(true);
        }
        self.blocks.window.release(self.position);
        self.expected = match self.expected {
            DecoderState::Header => self.header()?,
            DecoderState::BlockOrEnd { longest, checksum } => self.block_or_end(longest, checksum)?,
            DecoderState::Padding => self.padding()?,
            DecoderState::Nothing => return Ok(false),
        };
        Ok(true)
    }

    fn start_part(&mut self) {
        self.offset = 0;
        self.parts += 1;
    }

    fn header(&mut self) -> io::Result<DecoderState> {
        let level = match *self.blocks.window.bytes(self.position, 4)? {
            [b'B', b'Z', b'h', digit @ b'1'..=b'9'] => usize::from(digit - b'0'),
            _ => return Err(Bzip2Error::Invalid("no stream starts where one should").into()),
        };
        self.position += FIRST_BLOCK;
        Ok(DecoderState::BlockOrEnd { longest: level * SIZE_A_LEVEL, checksum: 0 })
    }

    fn block_or_end(&mut self, longest: usize, checksum: u32) -> io::Result<DecoderState> {
        let mut bits = BitReader::new(self.blocks.window.bytes(self.position, 11)?, (self.position % 8) as usize);
        let (magic, stored_checksum) = (bits.take_magic(), bits.take(32));
        match magic {
            _ if bits.is_past_end() => Err(Bzip2Error::CutShort.into()),
            BLOCK_MAGIC => {
                self.block(longest)?;
                Ok(DecoderState::BlockOrEnd { longest, checksum: checksum.rotate_left(1) ^ stored_checksum })
            }
            END_MAGIC if stored_checksum == checksum => {
                self.position = (self.position + 48 + 32).next_multiple_of(8);
                Ok(DecoderState::Padding)
            }
            END_MAGIC => Err(Bzip2Error::WRONG_CHECKSUM.into()),
            _ => Err(Bzip2Error::NO_BLOCK.into()),
        }
    }

    fn block(&mut self, longest: usize) -> io::Result<()> {
        self.start_part();
        let block = self.blocks.decode(self.position, std::mem::take(&mut self.current))?;
        let summary = block.summary?;
        if summary.size > longest {
            return Err(Bzip2Error::TOO_LONG.into());
        }
        self.position += summary.bits as u64;
        self.current = block;
        Ok(())
    }

    fn padding(&mut self) -> io::Result<DecoderState> {
        let bytes = self.blocks.window.bytes(self.position, 4096)?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        self.position += 8 * zeros as u64;
        Ok(match bytes {
            [] => DecoderState::Nothing,
            _ if zeros == bytes.len() => DecoderState::Padding,
            _ => DecoderState::Header,
        })
    }
}

/// It must not be read again after an error.
impl Read for Decoder<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.offset == self.current.text.part().len() {
            if !self.advance()? {
                return Ok(0);
            }
        }
        let len = (&self.current.text.part()[self.offset..]).read(buffer)?;
        self.offset += len;
        Ok(len)
    }
}

impl Drop for Decoder<'_, '_> {
    fn drop(&mut self) {
        if self.parts == 1 {
            self.blocks.first.offer(std::mem::take(&mut self.current));
        }
    }
}
