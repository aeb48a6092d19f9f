//! lz4, as one frame of independent blocks.

use std::hash::Hasher;

use twox_hash::XxHash32;

use super::blocks::{Block, BlockFormat};
use crate::error::Result;
use crate::memory::lengthen;

/// In a block's length, this bit marks text that is stored as it is.
const STORED: u32 = 1 << 31;

#[derive(Default)]
pub struct Lz4 {
    checksum: XxHash32,
}

impl BlockFormat for Lz4 {
    /// The magic number; independent blocks and a checksum of the text; blocks of 1 MiB; a check of those two bytes.
    const HEADER: &[u8] = &[0x04, 0x22, 0x4D, 0x18, 0x64, 0x60, 0x85];
    const BLOCK: usize = 1 << 20;

    fn compress(block: &mut Block) -> Result<()> {
        if block.text.is_empty() {
            return Ok(());
        }
        const START: usize = size_of::<u32>();
        lengthen(&mut block.packed, START + lz4::block::compress_bound(block.text.len())?)?;
        let mut len = lz4::block::compress_to_buffer(&block.text, None, false, &mut block.packed[START..])?;
        let mut mark = 0;
        if len >= block.text.len() {
            (len, mark) = (block.text.len(), STORED);
            block.packed[START..][..len].copy_from_slice(&block.text);
        }
        block.packed[..START].copy_from_slice(&(len as u32 | mark).to_le_bytes());
        block.packed.truncate(START + len);
        Ok(())
    }

    fn append(&mut self, block: &Block, packed: &mut Vec<u8>) {
        self.checksum.write(&block.text);
        packed.extend_from_slice(&block.packed);
    }

    fn end(&mut self, packed: &mut Vec<u8>) {
        packed.extend([0; 4]);
        packed.extend(self.checksum.finish_32().to_le_bytes());
    }
}
