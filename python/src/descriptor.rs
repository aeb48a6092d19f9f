//! The file behind a Python file object.
#![allow(unsafe_code)]

use std::fs::File;
use std::mem::ManuallyDrop;

/// `number` is a descriptor, or on Windows a handle. It is neither duplicated nor closed: to close any descriptor of a
/// file releases the locks that the process has on it.
pub fn borrowed(number: usize) -> ManuallyDrop<File> {
    // SAFETY: the caller holds the file object during the call, and we only read. If another thread closes it
    // meanwhile, a read fails or gives another file's bytes, as it would for `os.pread`.
    #[cfg(unix)]
    let file = unsafe { std::os::fd::FromRawFd::from_raw_fd(number as _) };
    // SAFETY: as above.
    #[cfg(windows)]
    let file = unsafe { std::os::windows::io::FromRawHandle::from_raw_handle(number as _) };
    ManuallyDrop::new(file)
}
