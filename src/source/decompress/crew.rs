//! Tasks that are run on several threads, and come back in the order given.
//!
//! The owner is one of the crew: rather than wait for a task, it runs one. So all goes well without any
//! other thread, be it that none is allowed or that none can be started.

use std::collections::{BTreeMap, VecDeque};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::Threads;
use crate::parallel::{lock, side_by_side};

pub trait Task: Send {
    /// What a thread keeps from task to task.
    type Workspace: Default + Send;

    fn run(&mut self, workspace: &mut Self::Workspace);
}

struct Queue<T> {
    waiting: VecDeque<(u64, T)>,
    /// A task's panic is passed on to the owner, who would otherwise wait for ever.
    finished: BTreeMap<u64, thread::Result<T>>,
    is_closed: bool,
}

struct Common<T> {
    queue: Mutex<Queue<T>>,
    task_waits: Condvar,
    task_finished: Condvar,
}

pub struct Crew<'scope, 'env, T: Task> {
    threads: Threads<'scope, 'env>,
    common: Arc<Common<T>>,
    workspace: T::Workspace,
    /// How many threads there may be, and how many were asked for. Both count the owner.
    allowed: usize,
    hired: usize,
    pushed: u64,
    popped: u64,
}

impl<'scope, 'env, T: Task + 'scope> Crew<'scope, 'env, T> {
    pub fn new(threads: Threads<'scope, 'env>) -> Self {
        let queue = Mutex::new(Queue { waiting: VecDeque::new(), finished: BTreeMap::new(), is_closed: false });
        let common = Arc::new(Common { queue, task_waits: Condvar::new(), task_finished: Condvar::new() });
        Self { threads, common, workspace: T::Workspace::default(), allowed: 1, hired: 1, pushed: 0, popped: 0 }
    }

    /// The tasks that have not been popped.
    pub fn len(&self) -> usize {
        (self.pushed - self.popped) as usize
    }

    /// Whether one more task is needed to keep up to `useful_threads` busy.
    pub fn wants_more(&mut self, useful_threads: u64) -> bool {
        self.allowed = self.threads.count(useful_threads);
        self.allowed > 1 && self.len() < self.allowed + self.allowed.div_ceil(2)
    }

    pub fn push(&mut self, task: T) {
        lock(&self.common.queue).waiting.push_back((self.pushed, task));
        self.pushed += 1;
        self.common.task_waits.notify_one();
        if self.hired < self.allowed.min(self.len()) {
            self.hired += 1;
            let common = self.common.clone();
            self.threads.try_spawn(move || common.help());
        }
    }

    /// The earliest task, once it has run.
    pub fn pop(&mut self) -> Option<T> {
        if self.len() == 0 {
            return None;
        }
        let mut queue = lock(&self.common.queue);
        loop {
            if let Some(outcome) = queue.finished.remove(&self.popped) {
                self.popped += 1;
                return Some(outcome.unwrap_or_else(|cause| panic::resume_unwind(cause)));
            }
            queue = self.common.run_or_wait(queue, &mut self.workspace, &self.common.task_finished);
        }
    }

    /// Runs a task out of turn.
    pub fn run_here(&mut self, task: &mut T) {
        task.run(&mut self.workspace);
    }
}

/// The threads leave as soon as they have finished the task in hand.
impl<T: Task> Drop for Crew<'_, '_, T> {
    fn drop(&mut self) {
        lock(&self.common.queue).is_closed = true;
        self.common.task_waits.notify_all();
    }
}

impl<T: Task> Common<T> {
    fn help(&self) {
        let mut workspace = T::Workspace::default();
        let mut queue = lock(&self.queue);
        while !queue.is_closed {
            queue = self.run_or_wait(queue, &mut workspace, &self.task_waits);
        }
    }

    fn run_or_wait<'a>(
        &'a self,
        mut queue: MutexGuard<'a, Queue<T>>,
        workspace: &mut T::Workspace,
        change: &Condvar,
    ) -> MutexGuard<'a, Queue<T>> {
        let Some((number, mut task)) = queue.waiting.pop_front() else {
            return change.wait(queue).unwrap_or_else(PoisonError::into_inner);
        };
        drop(queue);
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| side_by_side(|| task.run(workspace))));
        let mut queue = lock(&self.queue);
        queue.finished.insert(number, outcome.map(|()| task));
        self.task_finished.notify_one();
        queue
    }
}
