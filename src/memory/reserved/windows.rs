//! Reserving and committing on Windows. Each range must be whole pages within a reservation, and not borrowed.

use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_DECOMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_NOACCESS, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};
use windows_sys::Win32::System::SystemInformation::{GetSystemInfo, SYSTEM_INFO};

pub fn page_size() -> usize {
    let mut system = SYSTEM_INFO::default();
    // SAFETY: it writes only to `system`.
    unsafe { GetSystemInfo(&mut system) };
    system.dwPageSize as usize
}

/// Null if it fails.
pub fn reserve(len: usize) -> *mut u8 {
    // SAFETY: the system picks addresses that nothing uses.
    unsafe { VirtualAlloc(std::ptr::null(), len, MEM_RESERVE, PAGE_NOACCESS).cast() }
}

pub unsafe fn commit(start: *mut u8, len: usize) -> bool {
    // SAFETY: the range is the caller's.
    unsafe { !VirtualAlloc(start.cast(), len, MEM_COMMIT, PAGE_READWRITE).is_null() }
}

pub unsafe fn decommit(start: *mut u8, len: usize) -> bool {
    // SAFETY: the range is the caller's.
    unsafe { VirtualFree(start.cast(), len, MEM_DECOMMIT) != 0 }
}

pub unsafe fn release(start: *mut u8, _len: usize) {
    // SAFETY: the reservation is the caller's. A length of 0 stands for all of it.
    unsafe { VirtualFree(start.cast(), 0, MEM_RELEASE) };
}
