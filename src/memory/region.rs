//! The bytes of a whole snapshot, which its arrays share.

use std::ops::Deref;

use memmap2::MmapMut;

use super::Buffer;

pub enum SnapshotBytes {
    Mapped(MmapMut),
    Copied(Buffer<u8>),
}

impl Deref for SnapshotBytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Mapped(map) => map,
            Self::Copied(buffer) => buffer,
        }
    }
}
