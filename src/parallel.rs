//! Work on scoped threads that last for one call. There is no pool, so a forked child is as good as
//! its parent.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// The number of cores that this process may use.
pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// A panic already ends the call through the scope; the other threads need only wind down.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `lead` on this thread and `help` on up to `threads - 1` others.
fn team(threads: usize, lead: impl FnOnce(), help: impl Fn() + Sync) {
    if threads <= 1 {
        return lead();
    }
    thread::scope(|scope| {
        for _ in 1..threads {
            // Under a limit on threads or memory, those that did start share the work.
            if thread::Builder::new().spawn_scoped(scope, &help).is_err() {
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
    let next = || lock(&tasks).next();
    let run = || std::iter::from_fn(next).for_each(&work);
    team(threads, run, run);
}

/// Takes jobs one at a time, works on them side by side, and joins the results in the order taken.
///
/// - `take` fills a job, and returns false when there are no more.
/// - `join` returns false to stop. No thread waits to join: whichever finishes the job that is next
///   in order joins it and any that are ready behind it.
/// - `tick` runs between jobs on the calling thread only, and returns false to stop.
///
/// Jobs are reused, so their buffers are allocated once. Returns those taken but not joined, in order.
pub fn ordered<J: Default + Send>(
    threads: usize,
    take: impl FnMut(&mut J) -> bool + Send,
    work: impl Fn(&mut J) + Sync,
    join: impl FnMut(&mut J) -> bool + Send,
    mut tick: impl FnMut() -> bool,
) -> Vec<J> {
    let queue = Queue { ready: BTreeMap::new(), spare: Vec::new(), next: 0, in_flight: 0, stopped: false };
    let line = Pipeline {
        take: Mutex::new((take, 0)),
        join: Mutex::new(join),
        queue: Mutex::new(queue),
        room: Condvar::new(),
        most_in_flight: 4 * threads,
    };
    team(threads, || line.run(&work, &mut tick), || line.run(&work, || true));
    std::mem::take(&mut lock(&line.queue).ready).into_values().collect()
}

struct Queue<J> {
    ready: BTreeMap<usize, J>,
    spare: Vec<J>,
    /// The number of the job to join next. It rises only after that join, so joins never overlap.
    next: usize,
    in_flight: usize,
    stopped: bool,
}

struct Pipeline<J, T, C> {
    take: Mutex<(T, usize)>,
    join: Mutex<C>,
    queue: Mutex<Queue<J>>,
    room: Condvar,
    most_in_flight: usize,
}

impl<J: Default, T: FnMut(&mut J) -> bool, C: FnMut(&mut J) -> bool> Pipeline<J, T, C> {
    fn run(&self, work: impl Fn(&mut J), mut tick: impl FnMut() -> bool) {
        let _guard = OnPanic(|| self.stop());
        // When joining is the slow part, one thread may do nothing but join and another nothing but
        // wait, so both of those tick too.
        let mut tick = || {
            if !tick() {
                self.stop();
            }
        };
        while let Some((number, mut job)) = self.take(&mut tick) {
            work(&mut job);
            self.deliver(number, job, &mut tick);
        }
    }

    fn take(&self, tick: &mut impl FnMut()) -> Option<(usize, J)> {
        let mut queue = loop {
            tick();
            let queue = lock(&self.queue);
            if queue.stopped {
                return None;
            } else if queue.in_flight < self.most_in_flight {
                break queue;
            }
            drop(self.room.wait(queue));
        };
        queue.in_flight += 1;
        let mut job = queue.spare.pop().unwrap_or_default();
        drop(queue);
        let (take, taken) = &mut *lock(&self.take);
        *taken += 1;
        take(&mut job).then_some((*taken - 1, job))
    }

    fn deliver(&self, number: usize, job: J, tick: &mut impl FnMut()) {
        let mut queue = lock(&self.queue);
        queue.ready.insert(number, job);
        while let (false, next) = (queue.stopped, queue.next)
            && let Some(mut job) = queue.ready.remove(&next)
        {
            drop(queue);
            let go_on = lock(&self.join)(&mut job);
            if next != number {
                tick();
            }
            queue = lock(&self.queue);
            if !go_on || queue.in_flight >= self.most_in_flight {
                self.room.notify_all();
            }
            queue.stopped |= !go_on;
            queue.next += 1;
            queue.in_flight -= 1;
            queue.spare.push(job);
        }
    }

    fn stop(&self) {
        lock(&self.queue).stopped = true;
        self.room.notify_all();
    }
}

struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count_to(end: u32) -> impl FnMut(&mut u32) -> bool {
        let mut numbers = 0..end;
        move |job| numbers.next().map(|number| *job = number).is_some()
    }

    #[test]
    fn jobs_are_joined_in_order_and_none_is_lost_at_a_stop() {
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let join = |job: &mut u32| {
                seen.push(*job);
                *job < 500
            };
            let left = ordered(threads, count_to(1000), |_| thread::yield_now(), join, || true);
            assert_eq!(seen.len(), 501);
            assert!(seen.iter().chain(&left).copied().eq(0..501 + left.len() as u32));
        }
    }

    #[test]
    fn a_slow_join_does_not_keep_the_caller_from_stopping() {
        let mut joined = 0;
        let join = |_: &mut u32| {
            thread::sleep(std::time::Duration::from_millis(1));
            joined += 1;
            true
        };
        let mut ticks = 0..10;
        ordered(3, count_to(5000), |_| {}, join, || ticks.next().is_some());
        assert!(joined < 5000);
    }

    #[test]
    #[should_panic]
    fn a_panic_ends_the_call_instead_of_hanging_it() {
        ordered(3, count_to(1000), |job| assert_ne!(*job, 5), |_| true, || true);
    }
}
