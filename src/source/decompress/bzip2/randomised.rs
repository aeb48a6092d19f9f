//! Blocks whose text was scrambled before it was sorted, as bzip2 did until 1999. They are left to the
//! library, as a stream of their own.

use std::io::Cursor;

use bzip2::bufread::BzDecoder;

use super::bits::BitReader;
use super::format::{Bzip2Error, END_MAGIC};
use crate::memory::ensure_room;

pub type Decoder = BzDecoder<Cursor<Vec<u8>>>;

/// `bits` stand at the start of a block that has `len` of them.
pub fn open(mut bits: BitReader, len: usize, checksum: u32) -> Result<Decoder, Bzip2Error> {
    // This decoder does not report that it found no memory for a block.
    ensure_room(8 << 20).map_err(|_| Bzip2Error::OutOfMemory)?;
    let mut stream = b"BZh9".to_vec();
    stream.extend((0..len / 8).map(|_| bits.take(8) as u8));
    let odd = len % 8;
    let last_bits = u128::from(bits.take(8) >> (8 - odd));
    let end = last_bits << 80 | u128::from(END_MAGIC) << 32 | u128::from(checksum);
    stream.extend((end << (48 - odd)).to_be_bytes());
    Ok(BzDecoder::new(Cursor::new(stream)))
}
