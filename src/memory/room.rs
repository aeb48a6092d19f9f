//! Looks for room before the allocations that cannot report failure, such as a chunk's scratch space.

use crate::error::{Error, Result};

/// Kept free beside a large buffer.
const HEADROOM: usize = 40 << 20;

/// Fails unless `bytes` can be allocated with room to spare.
pub fn ensure_room(bytes: usize) -> Result<()> {
    memmap2::MmapMut::map_anon(bytes.saturating_add(HEADROOM)).map(drop).map_err(|_| Error::OutOfMemory)
}

/// Fails unless the heap has room for a few megabytes. An allocator that has them makes no system call.
pub fn ensure_heap_room(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes).map_err(|_| Error::OutOfMemory)?;
    // The compiler would remove an allocation that nothing uses.
    std::hint::black_box(&mut probe);
    Ok(())
}
