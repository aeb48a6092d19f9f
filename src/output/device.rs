//! Descriptors, pipes and terminals. They can keep a writer waiting for ever, so every wait here is short.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use super::descriptor::Descriptor;
use crate::error::Result;
use crate::options::Options;

const WAIT: Duration = Duration::from_millis(20);

/// A pipe that is ready takes this much without blocking.
const SURE_ROOM: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

pub enum DeviceKind {
    Descriptor(Descriptor),
    NamedPipe,
    Character,
}

impl DeviceKind {
    /// `links` are `path` and the paths that it links to. `None` for anything else, such as a file.
    pub fn of(path: &Path, links: &[PathBuf]) -> Option<Self> {
        let descriptor = links.iter().find_map(|link| Descriptor::named_by(link));
        let file_type = fs::metadata(path).map(|metadata| metadata.file_type());
        match (descriptor, file_type) {
            (None | Some(Descriptor::Foreign), Ok(found)) if found.is_fifo() => Some(Self::NamedPipe),
            (Some(descriptor), _) => Some(Self::Descriptor(descriptor)),
            (None, Ok(found)) if found.is_char_device() => Some(Self::Character),
            (None, _) => None,
        }
    }

    pub fn open(self, path: &Path, options: &Options) -> Result<Device> {
        let file = match self {
            Self::Descriptor(descriptor) => descriptor.open(path)?,
            Self::NamedPipe => wait_for_reader(path, options)?,
            Self::Character => open_without_blocking(path).map_err(io::Error::from)?,
        };
        // The mode of an inherited descriptor is shared with other processes, so it is left as it is.
        let flags = rustix::fs::fcntl_getfl(&file).map_err(io::Error::from)?;
        let writable = flags.intersects(OFlags::WRONLY | OFlags::RDWR);
        let blocks = writable && !flags.contains(OFlags::NONBLOCK) && !file.metadata()?.is_file();
        Ok(Device { file, blocks })
    }
}

fn open_without_blocking(path: &Path) -> rustix::io::Result<File> {
    let flags = OFlags::WRONLY | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    rustix::fs::open(path, flags, Mode::empty()).map(File::from)
}

fn wait_for_reader(path: &Path, options: &Options) -> Result<File> {
    loop {
        match open_without_blocking(path) {
            Ok(pipe) => return Ok(pipe),
            Err(Errno::NXIO | Errno::INTR) => options.tick(0, 0)?,
            Err(error) => return Err(io::Error::from(error).into()),
        }
        std::thread::sleep(WAIT);
    }
}

/// A write that would have to wait for long fails as `Interrupted`, and can be tried again.
pub struct Device {
    file: File,
    /// Whether a write to `file` waits until all of it is taken.
    blocks: bool,
}

impl Device {
    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Waits a moment for room, and tells whether there is some.
    fn has_room(&self) -> io::Result<bool> {
        let timeout = Timespec { tv_sec: 0, tv_nsec: WAIT.subsec_nanos() as _ };
        Ok(poll(&mut [PollFd::new(&self.file, PollFlags::OUT)], Some(&timeout))? > 0)
    }
}

impl Write for Device {
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        if self.blocks {
            if !self.has_room()? {
                return Err(ErrorKind::Interrupted.into());
            }
            bytes = &bytes[..bytes.len().min(SURE_ROOM)];
        }
        match self.file.write(bytes) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                self.has_room()?;
                Err(ErrorKind::Interrupted.into())
            }
            outcome => outcome,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
