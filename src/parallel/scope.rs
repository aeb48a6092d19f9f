//! The one place where a thread starts.
#![allow(clippy::disallowed_methods, reason = "clippy.toml forbids starting a thread anywhere else")]

use std::thread;

use crate::memory::ensure_room;

/// glibc reserves this much address space for a thread's heap. Near a limit, the problem needs it more.
const ROOM_FOR_A_THREAD: usize = 128 << 20;

/// Starts threads that may borrow from the caller of [`scope`].
#[derive(Clone, Copy)]
pub struct Scope<'scope, 'env>(&'scope thread::Scope<'scope, 'env>);

/// Runs `work`, and then waits for the threads that it started. It passes on their panics.
pub fn scope<'env, T>(work: impl for<'scope> FnOnce(Scope<'scope, 'env>) -> T) -> T {
    thread::scope(|scope| work(Scope(scope)))
}

impl<'scope> Scope<'scope, '_> {
    /// Returns false under a limit on threads or memory. The caller must then go on with the threads that it has.
    #[must_use]
    pub(super) fn try_spawn(self, work: impl FnOnce() + Send + 'scope) -> bool {
        ensure_room(ROOM_FOR_A_THREAD).is_ok() && thread::Builder::new().spawn_scoped(self.0, work).is_ok()
    }
}

/// Runs `other` on a new thread, and `lead` on this one. If no thread can start, it runs neither.
pub fn beside<T>(other: impl FnOnce() + Send, lead: impl FnOnce() -> T) -> Option<T> {
    scope(|scope| scope.try_spawn(other).then(lead))
}

/// Runs `lead` on this thread and `help` on up to `threads - 1` others. They must share the work out themselves.
pub(super) fn fork_join(threads: usize, lead: &mut dyn FnMut(), help: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return lead();
    }
    scope(|scope| {
        for _ in 1..threads {
            if !scope.try_spawn(help) {
                break;
            }
        }
        lead();
    });
}
