//! Paths such as `/dev/stdout` and `/dev/fd/3`, which stand for a file that a process has open.
//!
//! Opening such a path anew would lose the position and the append mode, and fails for a socket.
#![allow(unsafe_code)]

use std::fs::{self, File};
use std::io::{self, Seek};
use std::os::fd::{BorrowedFd, RawFd};
use std::path::Path;

use rustix::fs::{OFlags, fcntl_getfl};

use super::file::folder_of;

#[derive(Clone, Copy)]
pub enum Descriptor {
    Own(RawFd),
    /// One of another process, which only its path reaches.
    Foreign,
}

impl Descriptor {
    /// The descriptor that `path` itself names. A link in its last part is not followed.
    pub fn named_by(path: &Path) -> Option<Self> {
        let number: RawFd = path.file_name()?.to_str()?.parse().ok().filter(|&number| number >= 0)?;
        let folder = fs::canonicalize(folder_of(path)).ok()?;
        if folder == Path::new("/dev/fd") {
            return Some(Self::Own(number));
        }
        if !(folder.starts_with("/proc") && folder.ends_with("fd")) {
            return None;
        }
        let own = fs::canonicalize("/proc/self").is_ok_and(|process| folder.starts_with(process));
        Some(if own { Self::Own(number) } else { Self::Foreign })
    }

    /// A file that writes where the descriptor does. `path` is a name of the descriptor.
    pub fn open(self, path: &Path) -> io::Result<File> {
        let Self::Own(number) = self else { return File::options().append(true).open(path) };
        fs::metadata(path)?;
        // SAFETY: the number is not -1, and the line above found it open. It is borrowed only to be
        // duplicated, which fails cleanly if another thread has closed it since.
        let borrowed = unsafe { BorrowedFd::borrow_raw(number) };
        let mut file = File::from(borrowed.try_clone_to_owned()?);
        drop_stale_tail(&mut file)?;
        Ok(file)
    }
}

/// Old text after the position would otherwise follow the new, and could pass for a part of it.
fn drop_stale_tail(file: &mut File) -> io::Result<()> {
    let metadata = file.metadata()?;
    let flags = fcntl_getfl(&*file)?;
    let writable = flags.intersects(OFlags::WRONLY | OFlags::RDWR);
    if metadata.is_file() && writable && !flags.contains(OFlags::APPEND) {
        let position = file.stream_position()?;
        if position < metadata.len() {
            file.set_len(position)?;
        }
    }
    Ok(())
}
