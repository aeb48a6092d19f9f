//! Jobs that pass through four stages, of which two run in parallel and two in order.
//!
//! No thread has a role. Each looks at the queue and does the step that is furthest along, so that
//! few jobs are under way and a job tends to stay in one core's cache.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use super::scope::fork_join;
use super::{lock, parallel_work};
use crate::guard::OnDrop;

#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    Continue,
    Stop,
}

impl Flow {
    pub fn continue_if(condition: bool) -> Self {
        if condition { Self::Continue } else { Self::Stop }
    }
}

/// What it costs to fetch a job.
#[derive(Clone, Copy, PartialEq)]
pub enum FetchCost {
    Cheap,
    /// As decompression is. One thread then stays at it for as long as there is room, which keeps a
    /// decoder busy and its window in one core's cache.
    Costly,
}

pub struct PipelineStages<'a, J> {
    /// Fills the next job, or stops if there is none. One thread at a time.
    pub fetch: &'a mut (dyn FnMut(&mut J) -> Flow + Send),
    /// In parallel.
    pub parse: &'a (dyn Fn(&mut J) + Sync),
    /// One thread at a time, in the order fetched. After a stop no further job is joined.
    pub join: &'a mut (dyn FnMut(&mut J) -> Flow + Send),
    /// In parallel, for every job that was joined. Stores start in order, so one may wait for an earlier one.
    pub store: &'a (dyn Fn(&mut J) + Sync),
}

/// The jobs that the caller may need again.
pub struct JobsAtStop<J> {
    /// The job whose join said to stop.
    pub last: Option<J>,
    /// Those fetched but not joined, in order.
    pub unjoined: Vec<J>,
}

impl<J: Default + Send> PipelineStages<'_, J> {
    /// `tick` runs between steps, on the calling thread only. Jobs are reused, so that their buffers
    /// are allocated once.
    pub fn run(self, threads: usize, fetch_cost: FetchCost, tick: &mut dyn FnMut() -> Flow) -> JobsAtStop<J> {
        let pipeline = Pipeline {
            fetch: Mutex::new(self.fetch),
            parse: self.parse,
            join: Mutex::new(self.join),
            store: self.store,
            queue: Mutex::default(),
            changed: Condvar::new(),
            most_under_way: 4 * threads,
            fetches_ahead: fetch_cost == FetchCost::Costly && threads > 1,
            is_shared: threads > 1,
        };
        fork_join(threads, &mut || pipeline.work(tick), &|| pipeline.work(&mut || Flow::Continue));
        let mut queue = pipeline.queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        queue.parsed.append(&mut queue.unparsed);
        JobsAtStop { last: queue.last, unjoined: queue.parsed.into_values().collect() }
    }
}

/// The jobs between their stages. They are numbered as they are fetched.
#[derive(Default)]
struct JobQueue<J> {
    spare: Vec<J>,
    unparsed: BTreeMap<usize, J>,
    parsed: BTreeMap<usize, J>,
    unstored: VecDeque<(J, Flow)>,
    last: Option<J>,
    fetched: usize,
    /// This rises only after a join, so joins never overlap.
    joined: usize,
    stored: usize,
    is_fetching: bool,
    is_exhausted: bool,
    is_stopped: bool,
    sleepers: usize,
}

enum PipelineStep<J> {
    Fetch(J),
    Parse(usize, J),
    Join(J),
    /// With what the job's join said.
    Store(J, Flow),
    LookAgain,
    Leave,
}

type SerialStage<'a, J> = Mutex<&'a mut (dyn FnMut(&mut J) -> Flow + Send)>;

struct Pipeline<'a, J> {
    fetch: SerialStage<'a, J>,
    parse: &'a (dyn Fn(&mut J) + Sync),
    join: SerialStage<'a, J>,
    store: &'a (dyn Fn(&mut J) + Sync),
    queue: Mutex<JobQueue<J>>,
    changed: Condvar,
    most_under_way: usize,
    fetches_ahead: bool,
    /// Among several threads, so that the calling one may never come to store.
    is_shared: bool,
}

impl<J: Default> Pipeline<'_, J> {
    fn work(&self, tick: &mut dyn FnMut() -> Flow) {
        let _guard = OnDrop(|| {
            if thread::panicking() {
                self.stop();
            }
        });
        loop {
            let step = self.next_step();
            // A mapped file is checked as a chunk is fetched, so no time should pass until that is stored.
            let may_tick = match step {
                PipelineStep::Fetch(_) => self.fetches_ahead,
                PipelineStep::Parse(..) | PipelineStep::Join(_) => self.is_shared,
                PipelineStep::Store(..) | PipelineStep::LookAgain | PipelineStep::Leave => true,
            };
            match step {
                PipelineStep::Fetch(job) => self.fetch(job),
                PipelineStep::Parse(number, job) => self.parse(number, job),
                PipelineStep::Join(job) => self.join(job),
                PipelineStep::Store(job, flow) => self.store(job, flow),
                PipelineStep::LookAgain => {}
                PipelineStep::Leave => return,
            }
            if may_tick && tick() == Flow::Stop {
                self.stop();
            }
        }
    }

    /// Sleeps if there is nothing to do.
    fn next_step(&self) -> PipelineStep<J> {
        let mut queue = lock(&self.queue);
        let next = queue.joined;
        if !queue.is_stopped
            && let Some(job) = queue.parsed.remove(&next)
        {
            return PipelineStep::Join(job);
        }
        if let Some((job, flow)) = queue.unstored.pop_front() {
            return PipelineStep::Store(job, flow);
        }
        // Whoever is still at a job will also join and store it.
        if queue.is_stopped || (queue.is_exhausted && queue.unparsed.is_empty()) {
            return PipelineStep::Leave;
        }
        let may_fetch = !queue.is_fetching && !queue.is_exhausted && queue.fetched - queue.stored < self.most_under_way;
        if may_fetch && (self.fetches_ahead || queue.unparsed.is_empty()) {
            queue.is_fetching = true;
            return PipelineStep::Fetch(queue.spare.pop().unwrap_or_default());
        }
        if let Some((number, job)) = queue.unparsed.pop_first() {
            return PipelineStep::Parse(number, job);
        }
        queue.sleepers += 1;
        let mut queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
        queue.sleepers -= 1;
        PipelineStep::LookAgain
    }

    fn fetch(&self, mut job: J) {
        let flow = lock(&self.fetch)(&mut job);
        let mut queue = lock(&self.queue);
        queue.is_fetching = false;
        if flow == Flow::Continue {
            let number = queue.fetched;
            queue.unparsed.insert(number, job);
            queue.fetched += 1;
        } else {
            queue.is_exhausted = true;
        }
        self.wake(&queue);
    }

    fn parse(&self, number: usize, mut job: J) {
        parallel_work(|| (self.parse)(&mut job));
        lock(&self.queue).parsed.insert(number, job);
    }

    fn join(&self, mut job: J) {
        let flow = lock(&self.join)(&mut job);
        let mut queue = lock(&self.queue);
        queue.is_stopped |= flow == Flow::Stop;
        queue.joined += 1;
        queue.unstored.push_back((job, flow));
        self.wake(&queue);
    }

    fn store(&self, mut job: J, flow: Flow) {
        parallel_work(|| (self.store)(&mut job));
        let mut queue = lock(&self.queue);
        match flow {
            Flow::Continue => queue.spare.push(job),
            Flow::Stop => queue.last = Some(job),
        }
        queue.stored += 1;
        self.wake(&queue);
    }

    /// Each change makes work for one more thread, whose own step wakes the next. The end is for all.
    fn wake(&self, queue: &JobQueue<J>) {
        if queue.sleepers == 0 {
            return;
        }
        if queue.is_stopped || queue.is_exhausted {
            self.changed.notify_all();
        } else {
            self.changed.notify_one();
        }
    }

    fn stop(&self) {
        lock(&self.queue).is_stopped = true;
        self.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count_to(end: u32) -> impl FnMut(&mut u32) -> Flow {
        let mut numbers = 0..end;
        move |job| numbers.next().map(|number| *job = number).map_or(Flow::Stop, |()| Flow::Continue)
    }

    #[test]
    fn jobs_are_joined_in_order_and_none_is_lost_at_a_stop() {
        use FetchCost::*;
        for (threads, fetch_cost) in [(1, Cheap), (2, Cheap), (2, Costly), (7, Cheap), (7, Costly)] {
            let (mut seen, stored) = (Vec::new(), Mutex::new(Vec::new()));
            let join = &mut |job: &mut u32| {
                seen.push(*job);
                if *job < 500 { Flow::Continue } else { Flow::Stop }
            };
            let store = &|job: &mut u32| lock(&stored).push(*job);
            let stages = PipelineStages { fetch: &mut count_to(1000), parse: &|_| thread::yield_now(), join, store };
            let JobsAtStop { last, unjoined: left } = stages.run(threads, fetch_cost, &mut || Flow::Continue);
            assert_eq!(seen.len(), 501);
            assert!(seen.iter().chain(&left).copied().eq(0..501 + left.len() as u32));
            lock(&stored).sort();
            assert_eq!((last, &*lock(&stored)), (Some(500), &seen));
        }
    }

    #[test]
    fn a_slow_join_does_not_keep_the_caller_from_stopping() {
        let mut joined = 0;
        let join = &mut |_: &mut u32| {
            thread::sleep(std::time::Duration::from_millis(1));
            joined += 1;
            Flow::Continue
        };
        let mut ticks = 0..10;
        let tick = &mut || ticks.next().map_or(Flow::Stop, |_| Flow::Continue);
        PipelineStages { fetch: &mut count_to(5000), parse: &|_| {}, join, store: &|_| {} }.run(
            3,
            FetchCost::Cheap,
            tick,
        );
        assert!(joined < 5000);
    }

    #[test]
    #[should_panic]
    fn a_panic_ends_the_call_instead_of_hanging_it() {
        let parse = &|job: &mut u32| assert_ne!(*job, 5);
        let stages =
            PipelineStages { fetch: &mut count_to(1000), parse, join: &mut |_| Flow::Continue, store: &|_| {} };
        stages.run(3, FetchCost::Cheap, &mut || Flow::Continue);
    }
}
