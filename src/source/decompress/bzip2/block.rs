//! Decodes one block, with no knowledge of the others.

use std::io::Read;

use super::bits::BitReader;
use super::checksum::Checksum;
use super::format::{BLOCK_MAGIC, Bzip2Error};
use super::rotations::BwtColumn;
use super::symbols::BlockCoding;
use super::{randomised, runs};
use crate::memory::lengthen;

/// A block can hold 45 MB of text. It is handed out in parts of about this size, and most have just one.
const PART: usize = 2 << 20;
/// So much text is expanded at a time, and summed while it is in the cache.
const SLAB: usize = 64 << 10;

/// The memory that a thread needs for any number of blocks.
#[derive(Default)]
pub struct DecodeWorkspace {
    column: BwtColumn,
    packed: Vec<u8>,
}

/// What a block means to its stream.
#[derive(Clone, Copy)]
pub struct BlockSummary {
    pub bits: usize,
    /// Its size with the runs still packed, which the stream's header limits.
    pub size: usize,
}

/// A block's text, a part at a time. It ends only if the whole has the right checksum.
#[derive(Default)]
pub struct DecodedText {
    /// It keeps its length between blocks, so that it is cleared only once.
    buffer: Vec<u8>,
    len: usize,
    rest: PendingText,
    found: Checksum,
    expected: u32,
}

#[derive(Default)]
enum PendingText {
    #[default]
    Nothing,
    Packed(Vec<u8>),
    Randomised(Box<randomised::Decoder>),
}

impl DecodedText {
    pub fn part(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub fn is_last_part(&self) -> bool {
        matches!(self.rest, PendingText::Nothing)
    }

    /// Becomes the first part of the block that starts so many bits into `stored`.
    pub fn decode(
        &mut self,
        stored: &[u8],
        start: usize,
        workspace: &mut DecodeWorkspace,
    ) -> Result<BlockSummary, Bzip2Error> {
        let mut bits = BitReader::new(stored, start);
        let header = read_column(&mut bits, &mut workspace.column);
        // Whatever else went wrong past the end is only a consequence.
        if bits.is_past_end() {
            return Err(Bzip2Error::CutShort);
        }
        let BlockHeader { checksum, sorting } = header?;
        let summary = BlockSummary { bits: bits.position() - start, size: workspace.column.len() };
        self.found = Checksum::default();
        self.expected = checksum;
        match sorting {
            BlockKind::Plain { origin } => self.restore(origin, workspace)?,
            BlockKind::Randomised => {
                self.unscramble(Box::new(randomised::open(BitReader::new(stored, start), summary.bits, checksum)?))?;
            }
        }
        Ok(summary)
    }

    pub fn next_part(&mut self) -> Result<(), Bzip2Error> {
        self.len = 0;
        match std::mem::take(&mut self.rest) {
            PendingText::Nothing => Ok(()),
            PendingText::Packed(packed) => self.expand(&packed),
            PendingText::Randomised(decoder) => self.unscramble(decoder),
        }
    }

    fn restore(
        &mut self,
        origin: usize,
        DecodeWorkspace { column, packed }: &mut DecodeWorkspace,
    ) -> Result<(), Bzip2Error> {
        let len = column.len();
        if origin >= len {
            return Err(Bzip2Error::Invalid("a block starts outside itself"));
        }
        lengthen(packed, len)?;
        lengthen(&mut self.buffer, len)?;
        column.restore(origin, &mut self.buffer[..len], &mut packed[..len]);
        self.expand(&packed[..len])
    }

    fn expand(&mut self, mut packed: &[u8]) -> Result<(), Bzip2Error> {
        self.len = 0;
        self.rest = PendingText::Nothing;
        while !packed.is_empty() && self.len < PART {
            let end = self.len + SLAB.min(2 * packed.len()) + runs::STEP_ROOM;
            lengthen(&mut self.buffer, end)?;
            let slab = &mut self.buffer[self.len..end];
            let done = runs::expand(packed, slab).ok_or(Bzip2Error::Invalid("a block ends within a run"))?;
            self.found.update(&slab[..done.written]);
            self.len += done.written;
            packed = &packed[done.read..];
        }
        if !packed.is_empty() {
            self.rest = PendingText::Packed(copy_of(packed)?);
        } else if self.found.value() != self.expected {
            return Err(Bzip2Error::WRONG_CHECKSUM);
        }
        Ok(())
    }

    fn unscramble(&mut self, mut decoder: Box<randomised::Decoder>) -> Result<(), Bzip2Error> {
        lengthen(&mut self.buffer, SLAB)?;
        self.len = decoder.read(&mut self.buffer).map_err(|_| Bzip2Error::Invalid("a randomised block is damaged"))?;
        self.rest = if self.len > 0 { PendingText::Randomised(decoder) } else { PendingText::Nothing };
        Ok(())
    }
}

fn copy_of(bytes: &[u8]) -> Result<Vec<u8>, Bzip2Error> {
    let mut copy = Vec::new();
    lengthen(&mut copy, bytes.len())?;
    copy.copy_from_slice(bytes);
    Ok(copy)
}

struct BlockHeader {
    checksum: u32,
    sorting: BlockKind,
}

enum BlockKind {
    /// With the row of the rotation that is the text.
    Plain {
        origin: usize,
    },
    Randomised,
}

fn read_column(bits: &mut BitReader, column: &mut BwtColumn) -> Result<BlockHeader, Bzip2Error> {
    if bits.take_magic() != BLOCK_MAGIC {
        return Err(Bzip2Error::NO_BLOCK);
    }
    let checksum = bits.take(32);
    let is_randomised = bits.take_flag();
    let origin = bits.take(24) as usize;
    column.clear();
    BlockCoding::read(bits)?.decode(bits, column)?;
    Ok(BlockHeader {
        checksum,
        sorting: if is_randomised { BlockKind::Randomised } else { BlockKind::Plain { origin } },
    })
}
