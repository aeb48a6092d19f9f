//! xz, as `xz -T` writes it: each block's header has its sizes, so that the blocks can also be decoded in parallel.
//!
//! liblzma's own threads would fail the write if one of them could not start.

use std::io;

use liblzma::stream::{self, Action, Filters, LzmaOptions, Status, Stream};

use super::blocks::{Block, BlockFormat, reserve};
use crate::error::{Error, Result};

/// Higher levels take many times as long on this kind of text, for little gain.
const LEVEL: u32 = 2;
/// The stream's flags, which choose CRC32 as its check.
const FLAGS: [u8; 2] = [0, 1];
/// A block's flags, which tell that it has one filter and both sizes.
const WITH_SIZES: u8 = 0xC0;
/// LZMA2, with one byte of properties: a dictionary of 2 MiB, which is that of the level.
const FILTER: [u8; 3] = [0x21, 1, 18];
const DICTIONARY: u32 = 2 << 20;

#[derive(Default)]
pub struct Xz {
    blocks: usize,
    /// Two sizes for each block.
    records: Vec<u8>,
}

impl BlockFormat for Xz {
    /// The magic number, the flags and their CRC32.
    const HEADER: &[u8] = &[0xFD, b'7', b'z', b'X', b'Z', 0, FLAGS[0], FLAGS[1], 0x69, 0x22, 0xDE, 0x36];
    const BLOCK: usize = 3 * DICTIONARY as usize;

    fn compress(block: &mut Block) -> Result<()> {
        let mut options = LzmaOptions::new_preset(LEVEL).map_err(failure)?;
        let mut encoder =
            Stream::new_raw_encoder(Filters::new().lzma2(options.dict_size(DICTIONARY))).map_err(failure)?;
        loop {
            reserve(&mut block.packed, 64 << 10)?;
            let rest = &block.text[encoder.total_in() as usize..];
            if encoder.process_vec(rest, &mut block.packed, Action::Finish).map_err(failure)? == Status::StreamEnd {
                return Ok(());
            }
        }
    }

    fn append(&mut self, block: &Block, packed: &mut Vec<u8>) {
        let mut header = vec![0, WITH_SIZES];
        push_size(&mut header, block.packed.len());
        push_size(&mut header, block.text.len());
        header.extend(FILTER);
        header[0] = header.len().div_ceil(4) as u8;
        let header = sealed(header);
        packed.extend_from_slice(&header);
        packed.extend_from_slice(&block.packed);
        packed.extend_from_slice(padding(block.packed.len()));
        packed.extend(crc32fast::hash(&block.text).to_le_bytes());
        self.blocks += 1;
        push_size(&mut self.records, header.len() + block.packed.len() + size_of::<u32>());
        push_size(&mut self.records, block.text.len());
    }

    fn end(&mut self, packed: &mut Vec<u8>) {
        let mut index = vec![0];
        push_size(&mut index, self.blocks);
        index.extend_from_slice(&self.records);
        let index = sealed(index);
        let footer = [&(index.len() as u32 / 4 - 1).to_le_bytes()[..], &FLAGS].concat();
        packed.extend([&index[..], &crc32fast::hash(&footer).to_le_bytes(), &footer, b"YZ"].concat());
    }
}

/// Seven bits to a byte, the lowest first.
fn push_size(bytes: &mut Vec<u8>, mut size: usize) {
    while size >= 0x80 {
        bytes.push(size as u8 | 0x80);
        size >>= 7;
    }
    bytes.push(size as u8);
}

/// The zeros that bring `len` bytes to a multiple of four.
fn padding(len: usize) -> &'static [u8] {
    &[0; 3][..len.next_multiple_of(4) - len]
}

/// `field`, padded and followed by its CRC32.
fn sealed(mut field: Vec<u8>) -> Vec<u8> {
    field.extend_from_slice(padding(field.len()));
    field.extend(crc32fast::hash(&field).to_le_bytes());
    field
}

fn failure(error: stream::Error) -> Error {
    if error == stream::Error::Mem { Error::OutOfMemory } else { io::Error::from(error).into() }
}
