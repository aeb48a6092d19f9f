//! Work on scoped threads that last for one call. There is no pool, so a forked child is as good as
//! its parent.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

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
/// If taking is `costly`, as decompression is, one thread stays at it for as long as there is room.
/// That keeps a decoder busy, and its window in one core's cache.
///
/// Jobs are reused, so their buffers are allocated once. Returns those taken but not joined, in order.
pub fn ordered<J: Default + Send>(
    threads: usize,
    costly: bool,
    take: impl FnMut(&mut J) -> bool + Send,
    work: impl Fn(&mut J) + Sync,
    join: impl FnMut(&mut J) -> bool + Send,
    mut tick: impl FnMut() -> bool,
) -> Vec<J> {
    let line = Pipeline {
        take: Mutex::new(take),
        join: Mutex::new(join),
        queue: Mutex::default(),
        changed: Condvar::new(),
        most_in_flight: 4 * threads,
        takes_ahead: costly && threads > 1,
    };
    team(threads, || line.run(&work, &mut tick), || line.run(&work, || true));
    let Queue { mut waiting, mut done, .. } = std::mem::take(&mut *lock(&line.queue));
    done.append(&mut waiting);
    done.into_values().collect()
}

#[derive(Default)]
struct Queue<J> {
    /// Jobs by their numbers, before and after their work.
    waiting: BTreeMap<usize, J>,
    done: BTreeMap<usize, J>,
    spare: Vec<J>,
    taken: usize,
    /// This rises only after a join, so joins never overlap.
    joined: usize,
    taking: bool,
    exhausted: bool,
    stopped: bool,
    sleepers: usize,
}

enum Step<J> {
    Take(J),
    Work(usize, J),
    Look,
    Leave,
}

struct Pipeline<J, T, C> {
    take: Mutex<T>,
    join: Mutex<C>,
    queue: Mutex<Queue<J>>,
    changed: Condvar,
    most_in_flight: usize,
    takes_ahead: bool,
}

impl<J: Default, T: FnMut(&mut J) -> bool, C: FnMut(&mut J) -> bool> Pipeline<J, T, C> {
    fn run(&self, work: impl Fn(&mut J), mut tick: impl FnMut() -> bool) {
        let _guard = OnPanic(|| self.stop());
        let mut tick = || {
            if !tick() {
                self.stop();
            }
        };
        loop {
            match self.next_step() {
                // No tick between a cheap take and its work: a mapped file is checked as it is taken.
                Step::Take(job) if !self.takes_ahead => {
                    self.take(job);
                    continue;
                }
                Step::Take(job) => self.take(job),
                Step::Work(number, mut job) => {
                    work(&mut job);
                    self.deliver(number, job, &mut tick);
                }
                Step::Look => {}
                Step::Leave => return,
            }
            tick();
        }
    }

    /// Sleeps if there is nothing to do.
    fn next_step(&self) -> Step<J> {
        let mut queue = lock(&self.queue);
        let may_take = !queue.taking && !queue.exhausted && queue.taken - queue.joined < self.most_in_flight;
        if queue.stopped || (queue.exhausted && queue.waiting.is_empty()) {
            Step::Leave
        } else if may_take && (self.takes_ahead || queue.waiting.is_empty()) {
            queue.taking = true;
            Step::Take(queue.spare.pop().unwrap_or_default())
        } else if let Some((number, job)) = queue.waiting.pop_first() {
            Step::Work(number, job)
        } else {
            queue.sleepers += 1;
            self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner).sleepers -= 1;
            Step::Look
        }
    }

    fn take(&self, mut job: J) {
        let filled = lock(&self.take)(&mut job);
        let mut queue = lock(&self.queue);
        (queue.taking, queue.exhausted) = (false, !filled);
        if filled {
            let number = queue.taken;
            queue.waiting.insert(number, job);
            queue.taken += 1;
        }
        self.wake(&queue);
    }

    fn deliver(&self, number: usize, job: J, tick: &mut impl FnMut()) {
        let mut queue = lock(&self.queue);
        queue.done.insert(number, job);
        while let (false, next) = (queue.stopped, queue.joined)
            && let Some(mut job) = queue.done.remove(&next)
        {
            drop(queue);
            let go_on = lock(&self.join)(&mut job);
            // When joining is the slow part, one thread may do nothing else.
            if next != number {
                tick();
            }
            queue = lock(&self.queue);
            queue.stopped |= !go_on;
            queue.joined += 1;
            queue.spare.push(job);
            self.wake(&queue);
        }
    }

    /// Each change makes work for one more thread, whose own step wakes the next. The end is for all.
    fn wake(&self, queue: &Queue<J>) {
        match queue.sleepers {
            0 => {}
            _ if queue.stopped || queue.exhausted => self.changed.notify_all(),
            _ => self.changed.notify_one(),
        }
    }

    fn stop(&self) {
        lock(&self.queue).stopped = true;
        self.changed.notify_all();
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
        for (threads, costly) in [(1, false), (2, false), (2, true), (7, false), (7, true)] {
            let mut seen = Vec::new();
            let join = |job: &mut u32| {
                seen.push(*job);
                *job < 500
            };
            let left = ordered(threads, costly, count_to(1000), |_| thread::yield_now(), join, || true);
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
        ordered(3, false, count_to(5000), |_| {}, join, || ticks.next().is_some());
        assert!(joined < 5000);
    }

    #[test]
    #[should_panic]
    fn a_panic_ends_the_call_instead_of_hanging_it() {
        ordered(3, false, count_to(1000), |job| assert_ne!(*job, 5), |_| true, || true);
    }
}
