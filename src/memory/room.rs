//! Where a buffer goes, and whether that leaves room for the allocations that cannot report failure, such as a chunk's
//! scratch space.

use std::cell::Cell;
use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::guard::OnDrop;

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
    // Also after a panic, which the thread may outlive.
    let _restore = OnDrop(|| MAPS_FROM.set(before));
    work()
}

pub fn is_large(bytes: usize) -> bool {
    bytes >= MAPS_FROM.get()
}

/// Fails unless `bytes` can be allocated with room to spare.
pub fn ensure_room(bytes: usize) -> Result<()> {
    super::pages::try_mapping(bytes.saturating_add(HEADROOM))
}

/// Fails unless there is room to parse so many bytes of `text`. For a short text it asks the heap, which most often
/// has that room and makes no system call.
pub fn ensure_scratch_room(text: usize) -> Result<()> {
    const MOST_A_BYTE: usize = 64;
    const FROM_THE_HEAP: RangeInclusive<usize> = 512 << 10..=4 << 20;
    let bytes = text.saturating_mul(MOST_A_BYTE);
    if bytes > *FROM_THE_HEAP.end() {
        // For a word of megabytes, the parser counts what it needs itself.
        return ensure_room(bytes.min(HEADROOM));
    }
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes.max(*FROM_THE_HEAP.start()).next_power_of_two()).map_err(|_| Error::OutOfMemory)?;
    // The compiler would remove an allocation that nothing uses.
    std::hint::black_box(&mut probe);
    Ok(())
}
