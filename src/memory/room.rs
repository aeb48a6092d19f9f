//! Where a buffer goes, and whether that leaves room for the allocations that cannot report failure, such as a chunk's
//! scratch space.

use std::cell::Cell;

use crate::error::{Error, Result};

/// Kept free beside a large buffer.
const HEADROOM: usize = 40 << 20;

/// From this many bytes on, a buffer is a mapping of its own.
const LARGE: usize = 64 << 10;

/// The same within [`on_the_heap`].
const LARGE_FOR_THE_HEAP: usize = 4 << 20;

thread_local! {
    static MAPS_FROM: Cell<usize> = const { Cell::new(LARGE) };
}

/// Keeps the buffers of `work` on the heap, unless they turn out large. Between small reads the allocator reuses its
/// memory, whereas the kernel would clear each mapping anew.
pub fn on_the_heap<T>(work: impl FnOnce() -> T) -> T {
    let before = MAPS_FROM.replace(LARGE_FOR_THE_HEAP);
    let outcome = work();
    MAPS_FROM.set(before);
    outcome
}

pub fn is_large(bytes: usize) -> bool {
    bytes >= MAPS_FROM.get()
}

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
