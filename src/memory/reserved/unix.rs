//! Reserving and committing with `mmap`. Each range must be whole pages within a reservation, and not borrowed.

use libc::{MAP_ANON, MAP_FAILED, MAP_FIXED, MAP_PRIVATE, PROT_NONE, PROT_READ, PROT_WRITE};

pub fn page_size() -> usize {
    // SAFETY: it only returns a number, which every system has for this name.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// Null if it fails.
pub fn reserve(len: usize) -> *mut u8 {
    // SAFETY: the system picks addresses that nothing uses.
    let start = unsafe { libc::mmap(std::ptr::null_mut(), len, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0) };
    if start == MAP_FAILED { std::ptr::null_mut() } else { start.cast() }
}

pub unsafe fn commit(start: *mut u8, len: usize) -> bool {
    // SAFETY: the range is the caller's.
    unsafe { libc::mprotect(start.cast(), len, PROT_READ | PROT_WRITE) == 0 }
}

pub unsafe fn decommit(start: *mut u8, len: usize) -> bool {
    // SAFETY: the range is the caller's. It is mapped anew, since on macOS no advice is sure to free and clear pages.
    unsafe { libc::mmap(start.cast(), len, PROT_NONE, MAP_PRIVATE | MAP_ANON | MAP_FIXED, -1, 0) != MAP_FAILED }
}

pub unsafe fn release(start: *mut u8, len: usize) {
    // SAFETY: the range is the caller's.
    unsafe { libc::munmap(start.cast(), len) };
}
