//! Where a decoder's threads come from.

use std::thread::{Builder, Scope};

use crate::memory::ensure_room;
use crate::options::Options;

/// More threads than this would only wait for the one that takes their text.
const MOST_THREADS: u64 = 32;
/// glibc reserves this much address space for a thread's heap. Near a limit, the problem needs it more.
const ROOM_FOR_A_THREAD: usize = 128 << 20;

/// The threads end with their pass, so a decoder must tell them to leave when it is dropped.
#[derive(Clone, Copy)]
pub struct Threads<'scope, 'env> {
    pub scope: &'scope Scope<'scope, 'env>,
    pub options: &'scope Options,
    /// The size of the archive. The memory for threads should follow it.
    pub stored_size: u64,
}

impl<'scope> Threads<'scope, '_> {
    /// How many to use if so many are `useful`.
    pub(super) fn count(self, useful: u64) -> usize {
        self.options.threads_for(useful.min(MOST_THREADS) as usize)
    }

    /// Work is handed between threads in multiples of this, so that tests can have it done on small files.
    pub(super) fn chunk_bytes(self) -> usize {
        self.options.tuning.chunk_bytes.clamp(1, 1 << 20)
    }

    /// Returns false under a limit on threads or memory.
    pub(super) fn try_spawn(self, work: impl FnOnce() + Send + 'scope) -> bool {
        ensure_room(ROOM_FOR_A_THREAD).is_ok() && Builder::new().spawn_scoped(self.scope, work).is_ok()
    }
}
