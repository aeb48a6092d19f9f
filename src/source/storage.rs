//! What kind of storage a file is on, and reading and writing at an offset.

use std::fs::File;
use std::io;

/// Whether reading the file may mean waiting for a disk or a network. Such a read can also fail, which through a
/// mapping would kill the process.
pub fn is_slow(file: &File, size: u64) -> bool {
    is_remote(file) || !is_cached(file, size)
}

/// Whether the file system is any but a known local one. FUSE counts as remote, since object stores are mounted with it.
#[cfg(target_os = "linux")]
pub fn is_remote(file: &File) -> bool {
    const LOCAL: [u32; 11] = [
        0x0000_EF53, // ext2, ext3 and ext4
        0x5846_5342, // XFS
        0x9123_683E, // Btrfs
        0x2FC1_2FC1, // ZFS
        0xF2F5_2010, // F2FS
        0xCA45_1A4E, // bcachefs
        0x0102_1994, // tmpfs
        0x8584_58F6, // ramfs
        0x794C_7630, // overlayfs
        0x7371_7368, // SquashFS
        0xE0F5_E1E2, // EROFS
    ];
    !rustix::fs::fstatfs(file).is_ok_and(|found| LOCAL.contains(&(found.f_type as u32)))
}

#[cfg(target_vendor = "apple")]
pub fn is_remote(file: &File) -> bool {
    const MNT_LOCAL: u32 = 0x1000;
    !rustix::fs::fstatfs(file).is_ok_and(|found| found.f_flags & MNT_LOCAL != 0)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
pub fn is_remote(_: &File) -> bool {
    false
}

/// Tries a few places with reads that refuse to wait. A file system that has no such reads counts as cached.
#[cfg(target_os = "linux")]
fn is_cached(file: &File, size: u64) -> bool {
    use rustix::io::{Errno, ReadWriteFlags, preadv2};
    const STEPS: u64 = 4;
    (0..=STEPS).all(|step| {
        let offset = size.saturating_sub(1) / STEPS * step;
        preadv2(file, &mut [io::IoSliceMut::new(&mut [0])], offset, ReadWriteFlags::NOWAIT) != Err(Errno::AGAIN)
    })
}

#[cfg(not(target_os = "linux"))]
fn is_cached(_: &File, _: u64) -> bool {
    true
}

/// Bytes that several threads can read at once, each at its own offset.
pub trait ReadAt: Sync {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;

    /// Reads until `buffer` is full, or up to the end or a failure. Returns the bytes read in any case.
    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> (usize, io::Result<()>) {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.read_at(&mut buffer[filled..], offset + filled as u64) {
                Ok(0) => break,
                Ok(len) => filled += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return (filled, Err(error)),
            }
        }
        (filled, Ok(()))
    }
}

impl ReadAt for File {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_at(self, buffer, offset);
        #[cfg(windows)]
        return std::os::windows::fs::FileExt::seek_read(self, buffer, offset);
    }
}

/// Reads from the start, whatever other readers do.
pub struct Sequential<'a> {
    bytes: &'a dyn ReadAt,
    offset: u64,
}

impl<'a> Sequential<'a> {
    pub fn new(bytes: &'a dyn ReadAt) -> Self {
        Self { bytes, offset: 0 }
    }
}

impl io::Read for Sequential<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.bytes.read_at(buffer, self.offset)?;
        self.offset += len as u64;
        Ok(len)
    }
}

#[cfg(unix)]
pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(windows)]
pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    let mut written = 0;
    while written < bytes.len() {
        match std::os::windows::fs::FileExt::seek_write(file, &bytes[written..], offset + written as u64)? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            len => written += len,
        }
    }
    Ok(())
}
