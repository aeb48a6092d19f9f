//! What kind of storage a file is on, and reading and writing at an offset.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::borrow::Borrow;
use std::fs::File;
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

pub use system::{make_alike, regular_metadata, write_all_at};

/// Whether reading the file may mean waiting for a disk or a network. Such a read can also fail, which through a
/// mapping would kill the process.
pub fn is_slow(file: &SharedFile, size: u64) -> bool {
    system::is_remote(file.get()) || !is_cached(file, size)
}

/// Whether `folder` is on a network file system.
pub fn is_remote(folder: &Path) -> bool {
    folder.is_dir() && system::open_folder(folder).is_ok_and(|open| system::is_remote(&open))
}

/// Tries a few places. A wrong answer costs only time.
fn is_cached(file: &SharedFile, size: u64) -> bool {
    const STEPS: u64 = 4;
    /// No disk answers so soon.
    const A_WAIT: Duration = Duration::from_micros(50);
    let offsets = (0..=STEPS).map(|step| size.saturating_sub(1) / STEPS * step);
    #[cfg(target_os = "linux")]
    if !crate::portable::forced().memory {
        return !offsets.clone().any(|offset| system::would_wait(file.get(), offset));
    }
    let mut waits = offsets.filter(|&offset| {
        let start = Instant::now();
        file.read_at(&mut [0], offset).is_err() || start.elapsed() > A_WAIT
    });
    // A single one may be the set-up of a first read.
    waits.nth(1).is_none()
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
        system::read_at(self, buffer, offset)
    }
}

/// A file, ours or the caller's, whose readers neither wait for each other nor move its position.
pub struct SharedFile<'a> {
    file: Box<dyn Borrow<File> + Sync + 'a>,
    #[cfg(windows)]
    handles: system::SpareHandles,
}

impl<'a> SharedFile<'a> {
    pub fn new(file: impl Borrow<File> + Sync + 'a) -> Self {
        Self {
            file: Box::new(file),
            #[cfg(windows)]
            handles: system::SpareHandles::default(),
        }
    }

    pub fn get(&self) -> &File {
        (*self.file).borrow()
    }
}

impl ReadAt for SharedFile<'_> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        #[cfg(windows)]
        return self.handles.read_at(self.get(), buffer, offset);
        #[cfg(unix)]
        return self.get().read_at(buffer, offset);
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
