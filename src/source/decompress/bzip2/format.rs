//! The constants of the format, and what can be wrong with a stream.

use std::io;

use crate::source::decompress::cut_short;

pub const BLOCK_MAGIC: u64 = 0x3141_5926_5359;
pub const END_MAGIC: u64 = 0x1772_4538_5090;
/// The bits of a stream's header.
pub const FIRST_BLOCK: u64 = 32;
/// A stream's level, 1 to 9, limits its blocks to so many times this size.
pub const SIZE_A_LEVEL: usize = 100_000;
pub const LONGEST_COLUMN: usize = 9 * SIZE_A_LEVEL;

#[derive(Clone, Copy, Debug)]
pub enum Bzip2Error {
    CutShort,
    Invalid(&'static str),
    OutOfMemory,
}

impl Bzip2Error {
    pub const NO_BLOCK: Self = Self::Invalid("no block starts where one should");
    pub const TOO_LONG: Self = Self::Invalid("a block is longer than its stream allows");
    pub const WRONG_CHECKSUM: Self = Self::Invalid("the text does not match its checksum");
}

/// Buffers fail in no other way.
impl From<crate::error::Error> for Bzip2Error {
    fn from(_: crate::error::Error) -> Self {
        Self::OutOfMemory
    }
}

impl From<Bzip2Error> for io::Error {
    fn from(fault: Bzip2Error) -> Self {
        match fault {
            Bzip2Error::CutShort => cut_short(),
            Bzip2Error::Invalid(what) => Self::new(io::ErrorKind::InvalidData, what),
            Bzip2Error::OutOfMemory => io::ErrorKind::OutOfMemory.into(),
        }
    }
}
