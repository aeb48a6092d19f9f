//! gzip, as pigz writes it: each block may refer to the text before it, and ends at a whole byte.

use std::io;

use flate2::{Compress, Compression, FlushCompress, Status};

use super::blocks::{Block, BlockFormat, reserve};
use crate::error::Result;

/// gzip's usual level, and one that takes about half the time. On most models that makes no larger a file.
const THOROUGH: Compression = Compression::new(6);
const QUICK: Compression = Compression::new(5);
const SAMPLE: usize = 24 << 10;

#[derive(Default)]
pub struct Gzip {
    checksum: crc32fast::Hasher,
    /// The length of the text, modulo 2³².
    len: u32,
}

impl BlockFormat for Gzip {
    /// Deflate, with no name, no time and an unknown system.
    const HEADER: &[u8] = &[0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 255];
    const BLOCK: usize = 512 << 10;
    const HISTORY: usize = 32 << 10;

    fn compress(block: &mut Block) -> Result<()> {
        let level = if block.is_last { THOROUGH } else { level_for(&block.text, &mut block.packed)? };
        let flush = if block.is_last { FlushCompress::Finish } else { FlushCompress::Sync };
        deflate(&block.history, &block.text, level, flush, &mut block.packed)
    }

    fn append(&mut self, block: &Block, packed: &mut Vec<u8>) {
        self.checksum.update(&block.text);
        self.len = self.len.wrapping_add(block.text.len() as u32);
        packed.extend_from_slice(&block.packed);
    }

    fn end(&mut self, packed: &mut Vec<u8>) {
        packed.extend(self.checksum.clone().finalize().to_le_bytes());
        packed.extend(self.len.to_le_bytes());
    }
}

/// The quick level, if that costs at most 2% on a sample from the middle of a full block.
fn level_for(text: &[u8], scratch: &mut Vec<u8>) -> Result<Compression> {
    let (before, after) = text.split_at(text.len() / 2);
    let (history, sample) = (&before[before.len() - Gzip::HISTORY..], &after[..SAMPLE]);
    let mut size_at = |level| deflate(history, sample, level, FlushCompress::Sync, scratch).map(|()| scratch.len());
    Ok(if 100 * size_at(QUICK)? <= 102 * size_at(THOROUGH)? { QUICK } else { THOROUGH })
}

/// Replaces the content of `packed`.
fn deflate(history: &[u8], text: &[u8], level: Compression, flush: FlushCompress, packed: &mut Vec<u8>) -> Result<()> {
    // A reused encoder keeps old bytes in its window, on which the output might depend.
    let mut encoder = Compress::new(level, false);
    if !history.is_empty() {
        encoder.set_dictionary(history).map_err(io::Error::other)?;
    }
    packed.clear();
    // That is more than deflate can need, so one call does it all.
    reserve(packed, text.len() + text.len() / 4 + 64)?;
    let status = encoder.compress_vec(text, packed, flush).map_err(io::Error::other)?;
    assert!(packed.len() < packed.capacity() && (status == Status::StreamEnd) == (flush == FlushCompress::Finish));
    Ok(())
}
