//! Text on its way out: formatted on all cores, written in order.

mod encoder;
mod file;
mod number;

use std::io::Write;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub use encoder::Encoder;
pub use file::replace;
pub use number::{push_integer, push_number, push_shortest};

use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::options::Options;
use crate::parallel;

/// About how many numbers one job formats.
const JOB: usize = 1 << 14;

pub struct Output<'a> {
    sink: &'a mut (dyn Write + Send),
    /// For its threads and its progress callback.
    options: &'a Options,
    written: u64,
}

#[derive(Default)]
struct Job {
    items: Range<usize>,
    text: Vec<u8>,
    error: Option<Error>,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut (dyn Write + Send), options: &'a Options) -> Self {
        Self { sink, options, written: 0 }
    }

    pub fn text(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.written += text.as_ref().len() as u64;
        Ok(self.sink.write_all(text.as_ref())?)
    }

    /// Writes `count` items of a line or so each, after `header` if they come to any text.
    pub fn items(
        &mut self,
        header: &str,
        count: usize,
        format: impl Fn(usize, &mut Vec<u8>) -> Result<()> + Sync,
    ) -> Result<()> {
        self.groups(header, count, |_| 0, format)
    }

    /// As [`items`](Self::items), where `before(i)` entries belong to the items before item `i`.
    pub fn groups(
        &mut self,
        mut header: &str,
        count: usize,
        before: impl Fn(usize) -> usize + Sync,
        format: impl Fn(usize, &mut Vec<u8>) -> Result<()> + Sync,
    ) -> Result<()> {
        let weight = |items: &Range<usize>| items.len() + before(items.end) - before(items.start);
        let (options, written) = (self.options, AtomicU64::new(self.written));
        let (mut next, mut outcome, mut ticked) = (0, Ok(()), Ok(()));
        let take = |job: &mut Job| {
            job.items = next..count.min(next + JOB);
            while job.items.len() > 1 && weight(&job.items) > 2 * JOB {
                job.items.end -= job.items.len() / 2;
            }
            next = job.items.end;
            !job.items.is_empty()
        };
        let work = |job: &mut Job| {
            job.text.clear();
            let room = if weight(&job.items) > 2 * JOB { ensure_room(128 * weight(&job.items)) } else { Ok(()) };
            job.error = room.and_then(|()| job.items.clone().try_for_each(|item| format(item, &mut job.text))).err();
        };
        let join = |job: &mut Job| {
            let header = if job.text.is_empty() { "" } else { std::mem::take(&mut header) };
            outcome = job.error.take().map_or_else(|| self.text(header).and_then(|()| self.text(&job.text)), Err);
            written.store(self.written, Relaxed);
            outcome.is_ok()
        };
        let tick = || {
            if ticked.is_ok() {
                ticked = options.tick(written.load(Relaxed), 0);
            }
            ticked.is_ok()
        };
        parallel::ordered(options.threads_for(weight(&(0..count)) / JOB), false, take, work, join, tick);
        ticked.and(outcome)
    }
}
