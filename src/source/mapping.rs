//! A memory-mapped file.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;

use memmap2::{Mmap, MmapOptions};

use crate::memory::SnapshotBytes;

pub struct FileMapping {
    map: Mmap,
    file: File,
}

impl FileMapping {
    /// Whether parsed pages can be given back at once. Elsewhere they would pile up, so text is not mapped there.
    pub fn can_release() -> bool {
        cfg!(target_os = "linux") && !crate::portable::forced().memory
    }

    pub fn new(file: &File) -> io::Result<Self> {
        // SAFETY: sound as long as no other process writes to the file, which no reader can ensure.
        // We narrow the risk: the size is checked before each chunk is handed out, every access is
        // bounds-checked, nothing in a result points into this map, and a changed file is an error.
        // What remains is documented, with `mmap = false` as the way out.
        let map = unsafe { Mmap::map(file) }?;
        Ok(Self { map, file: file.try_clone()? })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Whether the file still covers the mapping. Touching a page past its end kills the process.
    pub fn intact(&self) -> bool {
        self.file.metadata().is_ok_and(|metadata| metadata.len() >= self.map.len() as u64)
    }

    /// Touches the text about where the chunk so many `ahead` of `chunk` will be cut. Otherwise that page
    /// would fault during the cut, which only one thread makes at a time.
    pub fn prepare(&self, chunk: &[u8], ahead: usize) {
        // The last chunk is a copy, and lies outside.
        let offset = chunk.as_ptr().addr().wrapping_sub(self.map.as_ptr().addr());
        std::hint::black_box(self.map.get(offset.saturating_add(ahead.saturating_mul(chunk.len()))).copied());
    }

    /// Lets go of pages that have been parsed, so that memory follows the result and not the file.
    pub fn release(&self, range: Range<usize>) {
        assert!(range.start <= range.end && range.end <= self.map.len());
        #[cfg(target_os = "linux")]
        if !range.is_empty() {
            // SAFETY: the range lies in the mapping, which is shared and read-only, so a dropped page
            // reads the same when it is touched again.
            let _ = unsafe {
                self.map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, range.start, range.len())
            };
        }
    }
}

/// A mapping for arrays that outlive the read. It holds no descriptor.
///
/// Its pages are shared until written to. We never write, but numpy's `ufunc.at` and PyTorch ignore
/// a read-only flag, and on a read-only page that would kill the process.
pub fn lasting(file: &File, size: u64) -> io::Result<SnapshotBytes> {
    let len = usize::try_from(size).map_err(io::Error::other)?;
    // SAFETY: as in `FileMapping::new`, sound as long as no other process writes to the file, here for as long as
    // the arrays live. Our own writer never changes a snapshot in place, and no unsafe code relies
    // on what an array holds. The rest is documented, with `mmap = false` as the way out.
    let map = unsafe { MmapOptions::new().len(len).no_reserve_swap().map_copy(file) }?;
    Ok(SnapshotBytes::Mapped(map))
}
