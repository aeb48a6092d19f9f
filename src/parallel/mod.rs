//! Work on scoped threads that last for one call. There is no pool, so a forked child is as good as
//! its parent.

mod pipeline;

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

pub use pipeline::{Flow, Stages, Taking};

use crate::memory::ensure_room;

/// A panic already ends the call through the scope; the other threads need only wind down.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `lead` on this thread and `help` on up to `threads - 1` others.
fn team(threads: usize, lead: &mut dyn FnMut(), help: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return lead();
    }
    thread::scope(|scope| {
        for _ in 1..threads {
            // Under a limit on threads or memory, those that did start share the work.
            if ensure_room(0).is_err() || thread::Builder::new().spawn_scoped(scope, help).is_err() {
                break;
            }
        }
        lead();
    });
}

/// Calls `work` on every task, in no particular order.
pub fn each<T>(threads: usize, tasks: impl Iterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let threads = threads.min(tasks.size_hint().1.unwrap_or(threads));
    let tasks = Mutex::new(tasks);
    let next_task = || lock(&tasks).next();
    let run = || {
        while let Some(task) = next_task() {
            side_by_side(|| work(task));
        }
    };
    team(threads, &mut &run, &run);
}

/// `all` in consecutive blocks of `size`.
pub fn blocks(all: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(size).map(move |start| start..all.end.min(start + size))
}

/// The benchmarks set this to a clock. Whatever it does not see is serial work.
#[cfg(feature = "internals")]
pub static OBSERVER: std::sync::OnceLock<fn(&mut dyn FnMut())> = std::sync::OnceLock::new();

/// Runs work of which any number of threads can each do a piece at the same time.
#[inline]
pub fn side_by_side(work: impl FnOnce()) {
    #[cfg(feature = "internals")]
    if let Some(observe) = OBSERVER.get() {
        let mut work = Some(work);
        return observe(&mut || work.take().map_or((), |work| work()));
    }
    work();
}
