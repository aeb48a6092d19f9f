//! Tasks that run on several threads, and come back in the order in which they were pushed.
//!
//! The pool's owner is one of its workers: rather than wait for a task, it runs one. So the pool also works if no other
//! thread is allowed, or if none can be started.

use std::collections::{BTreeMap, VecDeque};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::{Scope, lock, parallel_work, scope};
use crate::error::Result;

pub trait Task: Send {
    /// What a thread keeps from task to task.
    type Workspace: Default + Send;

    fn run(&mut self, workspace: &mut Self::Workspace);
}

struct TaskQueue<T> {
    waiting: VecDeque<(u64, T)>,
    /// A task's panic is passed on to the owner, who would otherwise wait for ever.
    finished: BTreeMap<u64, thread::Result<T>>,
    is_closed: bool,
}

struct SharedQueue<T> {
    queue: Mutex<TaskQueue<T>>,
    task_waits: Condvar,
    task_finished: Condvar,
}

pub struct OrderedPool<'scope, 'env, T: Task> {
    scope: Scope<'scope, 'env>,
    shared: Arc<SharedQueue<T>>,
    workspace: T::Workspace,
    /// How many threads there may be, and how many were started or tried. Both count the owner.
    allowed: usize,
    started: usize,
    pushed: u64,
    popped: u64,
}

impl<'scope, 'env, T: Task + 'scope> OrderedPool<'scope, 'env, T> {
    pub fn new(scope: Scope<'scope, 'env>) -> Self {
        let queue = Mutex::new(TaskQueue { waiting: VecDeque::new(), finished: BTreeMap::new(), is_closed: false });
        let shared = Arc::new(SharedQueue { queue, task_waits: Condvar::new(), task_finished: Condvar::new() });
        Self { scope, shared, workspace: T::Workspace::default(), allowed: 1, started: 1, pushed: 0, popped: 0 }
    }

    /// The tasks that have not been popped.
    pub fn len(&self) -> usize {
        (self.pushed - self.popped) as usize
    }

    pub fn allow(&mut self, threads: usize) {
        self.allowed = threads;
    }

    /// Allows the pool so many `threads`, and returns whether it needs one more task to keep them busy.
    pub fn wants_more(&mut self, threads: usize) -> bool {
        self.allow(threads);
        threads > 1 && self.len() < threads + threads.div_ceil(2)
    }

    /// Threads start here, one at a time, as there is work for them.
    pub fn push(&mut self, task: T) {
        lock(&self.shared.queue).waiting.push_back((self.pushed, task));
        self.pushed += 1;
        self.shared.task_waits.notify_one();
        if self.started < self.allowed.min(self.len()) {
            self.started += 1;
            let shared = self.shared.clone();
            // Without it, the others do its share.
            let _ = self.scope.try_spawn(move || shared.help());
        }
    }

    /// The earliest task, once it has run.
    pub fn pop(&mut self) -> Option<T> {
        if self.len() == 0 {
            return None;
        }
        let mut queue = lock(&self.shared.queue);
        loop {
            if let Some(outcome) = queue.finished.remove(&self.popped) {
                self.popped += 1;
                return Some(outcome.unwrap_or_else(|cause| panic::resume_unwind(cause)));
            }
            queue = self.shared.run_or_wait(queue, &mut self.workspace, &self.shared.task_finished);
        }
    }

    /// Runs a task out of turn.
    pub fn run_here(&mut self, task: &mut T) {
        task.run(&mut self.workspace);
    }
}

/// Runs `tasks` on up to so many `threads`, and passes each to `finish` on the calling thread, until that fails.
pub fn in_order<T: Task>(
    threads: usize,
    mut tasks: impl Iterator<Item = T>,
    mut finish: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    // For a small problem, to make a pool would take longer than the tasks.
    if threads <= 1 {
        let mut workspace = T::Workspace::default();
        return tasks.try_for_each(|mut task| {
            parallel_work(|| task.run(&mut workspace));
            finish(task)
        });
    }
    scope(|scope| {
        let mut pool = OrderedPool::new(scope);
        loop {
            while pool.wants_more(threads)
                && let Some(task) = tasks.next()
            {
                pool.push(task);
            }
            let Some(task) = pool.pop() else { return Ok(()) };
            finish(task)?;
        }
    })
}

/// The threads leave as soon as they have finished the task in hand.
impl<T: Task> Drop for OrderedPool<'_, '_, T> {
    fn drop(&mut self) {
        lock(&self.shared.queue).is_closed = true;
        self.shared.task_waits.notify_all();
    }
}

impl<T: Task> SharedQueue<T> {
    fn help(&self) {
        let mut workspace = T::Workspace::default();
        let mut queue = lock(&self.queue);
        while !queue.is_closed {
            queue = self.run_or_wait(queue, &mut workspace, &self.task_waits);
        }
    }

    fn run_or_wait<'a>(
        &'a self,
        mut queue: MutexGuard<'a, TaskQueue<T>>,
        workspace: &mut T::Workspace,
        change: &Condvar,
    ) -> MutexGuard<'a, TaskQueue<T>> {
        let Some((number, mut task)) = queue.waiting.pop_front() else {
            return change.wait(queue).unwrap_or_else(PoisonError::into_inner);
        };
        drop(queue);
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| parallel_work(|| task.run(workspace))));
        let mut queue = lock(&self.queue);
        queue.finished.insert(number, outcome.map(|()| task));
        self.task_finished.notify_one();
        queue
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Square(u64);

    impl Task for Square {
        type Workspace = ();

        fn run(&mut self, (): &mut ()) {
            assert_ne!(self.0, 1000);
            self.0 *= self.0;
        }
    }

    fn squares(numbers: std::ops::Range<u64>, threads: usize) -> Vec<u64> {
        scope(|scope| {
            let (mut pool, mut squares) = (OrderedPool::new(scope), Vec::new());
            for number in numbers {
                pool.push(Square(number));
                if !pool.wants_more(threads) {
                    squares.extend(pool.pop().map(|task| task.0));
                }
            }
            squares.extend(std::iter::from_fn(|| pool.pop()).map(|task| task.0));
            squares
        })
    }

    #[test]
    fn tasks_come_back_in_order() {
        for threads in [1, 2, 7] {
            assert!(squares(0..500, threads).into_iter().eq((0..500).map(|number| number * number)));
        }
    }

    #[test]
    #[should_panic]
    fn a_panic_reaches_the_owner() {
        squares(900..1100, 3);
    }
}
