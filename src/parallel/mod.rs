//! All work on other threads.
//!
//! | for | use |
//! | --- | --- |
//! | independent tasks, in any order | [`each`], or [`map`] for their results, or [`both`] for two of different kinds |
//! | chunks that pass through parallel and serial stages in turn, as in parsing | [`PipelineStages`] |
//! | tasks whose results the caller needs in order, as in decoding blocks or formatting text | [`OrderedPool`] |
//! | one stream that cannot be split, read while the caller works | [`ReadAhead`] |
//! | two different jobs at once, of which one must stay on the calling thread | [`beside`] |
//!
//! No thread outlives its call. There is no global pool, which would hang in a forked child. Where a thread cannot
//! start, the work goes on with those that did, if need be on the calling thread alone.

mod pipeline;
mod pool;
mod read_ahead;
mod scope;

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use pipeline::{FetchCost, Flow, PipelineStages};
pub use pool::{OrderedPool, Task, in_order};
pub use read_ahead::ReadAhead;
use scope::fork_join;
pub use scope::{Scope, beside, scope};

/// A panic already ends the call through the scope; the other threads need only wind down.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `work` on every task, in no particular order.
pub fn each<T>(threads: usize, tasks: impl Iterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let threads = threads.min(tasks.size_hint().1.unwrap_or(threads));
    let tasks = Mutex::new(tasks);
    let next_task = || lock(&tasks).next();
    let run = || {
        while let Some(task) = next_task() {
            parallel_work(|| work(task));
        }
    };
    fork_join(threads, &mut &run, &run);
}

/// What `work` makes of each task, in the order of the tasks.
pub fn map<T: Send, R: Send>(threads: usize, tasks: impl Iterator<Item = T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let tasks: Vec<T> = tasks.collect();
    let mut results: Vec<Option<R>> = tasks.iter().map(|_| None).collect();
    each(threads, tasks.into_iter().zip(&mut results), |(task, result)| *result = Some(work(task)));
    results.into_iter().flatten().collect()
}

/// The results of two jobs. With more than one thread, they may run at the same time.
pub fn both<A: Send, B: Send>(threads: usize, first: impl Fn() -> A + Sync, second: impl Fn() -> B + Sync) -> (A, B) {
    let (mut a, mut b) = (None, None);
    let jobs: [&mut (dyn FnMut() + Send); 2] = [&mut || a = Some(first()), &mut || b = Some(second())];
    each(threads, jobs.into_iter(), |job| job());
    a.zip(b).expect("every task is run")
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
pub fn parallel_work(work: impl FnOnce()) {
    #[cfg(feature = "internals")]
    if let Some(observe) = OBSERVER.get() {
        let mut work = Some(work);
        return observe(&mut || work.take().map_or((), |work| work()));
    }
    work();
}
