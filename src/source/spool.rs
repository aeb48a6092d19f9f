//! A copy of a stream, which can be read while it grows. It is kept for second passes and for the lines of errors.

use std::fs::File;
use std::io::{self, Read};
use std::sync::{Condvar, Mutex, OnceLock, PoisonError, RwLock, RwLockReadGuard};
use std::time::Duration;

use crate::error::Result;
use crate::memory::Buffer;
use crate::parallel::lock;
use crate::storage::{ReadAt, write_all_at};

/// A longer stream moves to a temporary file.
pub const IN_MEMORY: u64 = 64 << 20;
/// How far the copy may get ahead of its reader. Near the start it is less, so that a refusal comes before the next wait
/// for the stream.
const MOST_AHEAD: u64 = 16 << 20;

pub struct Spool {
    state: Mutex<SpoolState>,
    /// Empty once there is a file.
    memory: RwLock<Buffer<u8>>,
    file: OnceLock<File>,
    has_grown: Condvar,
    is_wanted: Condvar,
}

struct SpoolState {
    len: u64,
    /// How far the reader has asked.
    wanted: u64,
    supply: Supply,
    is_reader_done: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Supply {
    Open,
    Complete,
    /// The stream has failed, or the call has been stopped.
    Broken,
}

pub enum Demand {
    More,
    NothingYet,
    Done,
}

impl SpoolState {
    fn demand(&self) -> Demand {
        if self.is_reader_done {
            Demand::Done
        } else if self.supply == Supply::Open && self.len < self.wanted + self.wanted.min(MOST_AHEAD) {
            Demand::More
        } else {
            Demand::NothingYet
        }
    }
}

impl Spool {
    pub fn new(start: Buffer<u8>) -> Self {
        let len = start.len() as u64;
        let state = SpoolState { len, wanted: 0, supply: Supply::Open, is_reader_done: false };
        Self {
            state: Mutex::new(state),
            memory: RwLock::new(start),
            file: OnceLock::new(),
            has_grown: Condvar::new(),
            is_wanted: Condvar::new(),
        }
    }

    /// The bytes so far.
    pub fn len(&self) -> u64 {
        lock(&self.state).len
    }

    pub fn supply(&self) -> Supply {
        lock(&self.state).supply
    }

    /// All bytes so far, unless they are more than [`IN_MEMORY`].
    pub fn memory(&self) -> RwLockReadGuard<'_, Buffer<u8>> {
        self.memory.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Only one thread may append.
    pub fn append(&self, bytes: &[u8]) -> Result<()> {
        let offset = self.len();
        let memory_to_change = || self.memory.write().unwrap_or_else(PoisonError::into_inner);
        if self.file.get().is_none() && offset + bytes.len() as u64 > IN_MEMORY {
            let file = tempfile::tempfile()?;
            write_all_at(&file, &self.memory(), 0)?;
            self.file.get_or_init(|| file);
            *memory_to_change() = Buffer::default();
        }
        match self.file.get() {
            Some(file) => write_sparsely(file, bytes, offset)?,
            None => memory_to_change().extend_from_slice(bytes)?,
        }
        lock(&self.state).len += bytes.len() as u64;
        self.has_grown.notify_all();
        Ok(())
    }

    pub fn end(&self, how: Supply) {
        lock(&self.state).supply = how;
        self.has_grown.notify_all();
    }

    /// What the reader wants, after waiting at most `patience` for it to want something.
    pub fn demand(&self, patience: Duration) -> Demand {
        let is_idle = |state: &mut SpoolState| matches!(state.demand(), Demand::NothingYet);
        let waited = self.is_wanted.wait_timeout_while(lock(&self.state), patience, is_idle);
        waited.unwrap_or_else(PoisonError::into_inner).0.demand()
    }

    pub fn stop_reading(&self) {
        lock(&self.state).is_reader_done = true;
        self.is_wanted.notify_one();
    }

    /// Waits until the byte at `start` has come, or never will. Returns how many of `len` bytes from there have come.
    fn wait_for(&self, start: u64, len: usize) -> io::Result<usize> {
        let mut state = lock(&self.state);
        state.wanted = state.wanted.max(start + len as u64);
        if let Demand::More = state.demand() {
            self.is_wanted.notify_one();
        }
        let must_wait = |state: &mut SpoolState| state.len <= start && state.supply == Supply::Open;
        let state = self.has_grown.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        match state.supply {
            // Whoever broke it has the cause.
            Supply::Broken => Err(io::ErrorKind::BrokenPipe.into()),
            Supply::Open | Supply::Complete => Ok(state.len.saturating_sub(start).min(len as u64) as usize),
        }
    }
}

impl ReadAt for Spool {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let len = self.wait_for(offset, buffer.len())?;
        // Locked first, so that it is not emptied between the look at the file and the copy.
        let memory = self.memory();
        match self.file.get() {
            Some(file) => file.read_at(&mut buffer[..len], offset),
            None => memory.get(offset as usize..).unwrap_or_default().read(&mut buffer[..len]),
        }
    }
}

/// Leaves a hole for zeros, of which a sparse file may have more than the disk holds.
fn write_sparsely(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    let is_zero = |block: &[u8]| block.iter().fold(0, |any, byte| any | byte) == 0;
    if bytes.chunks(256).all(is_zero) {
        file.set_len(offset + bytes.len() as u64)
    } else {
        write_all_at(file, bytes, offset)
    }
}
