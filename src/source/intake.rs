//! Takes a stream in. Only the calling thread may read it or report progress, so that thread fills a [`Spool`] while
//! another parses.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::spool::{self, Demand, Spool, Supply};
use super::{Input, decompress, input};
use crate::error::Result;
use crate::guard::OnDrop;
use crate::memory::{Buffer, lengthen};
use crate::options::Options;
use crate::parallel;

/// The steps in which a stream is read grow from one to the other. Nothing is parsed of the last step
/// until the stream ends, so each is a small part of the whole.
const FIRST_STEP: usize = 32 << 10;
const LAST_STEP: usize = 256 << 10;
/// How often progress is reported while nothing is read.
const PAUSE: Duration = Duration::from_millis(10);

/// Sees the start of a long stream that is copied whole, so that an endless one of the wrong kind is refused before it
/// fills the disk.
pub type StartCheck<'a> = &'a dyn Fn(&Input) -> Result<()>;

pub struct Intake<'a> {
    stream: Box<dyn Read + 'a>,
    step: Vec<u8>,
    received: u64,
}

/// What is known of a stream once it has shown whether it is small.
pub enum StreamStart {
    Whole(Buffer<u8>),
    Partial(Arc<Spool>),
}

impl<'a> Intake<'a> {
    pub fn new(stream: impl Read + 'a) -> Self {
        Self { stream: Box::new(stream), step: Vec::new(), received: 0 }
    }

    /// The next bytes, and none at the end. `tick` is called when a signal interrupts the wait.
    fn receive(&mut self, tick: &dyn Fn() -> Result<()>) -> Result<&[u8]> {
        lengthen(
            &mut self.step,
            (self.received / 32).next_power_of_two().clamp(FIRST_STEP as u64, LAST_STEP as u64) as usize,
        )?;
        loop {
            match self.stream.read(&mut self.step) {
                Ok(len) => {
                    self.received += len as u64;
                    return Ok(&self.step[..len]);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => tick()?,
                Err(error) => return Err(error.into()),
            }
        }
    }

    pub fn start(&mut self, options: &Options) -> Result<StreamStart> {
        let tick = || options.tick(0, 0);
        let mut start = Buffer::default();
        while input::is_small(start.len() as u64, decompress::may_be_compressed(&start)) {
            tick()?;
            match self.receive(&tick)? {
                [] => return Ok(StreamStart::Whole(start)),
                bytes => start.extend_from_slice(bytes)?,
            }
        }
        Ok(StreamStart::Partial(Arc::new(Spool::new(start))))
    }

    fn pass_on(&mut self, spool: &Spool, options: &Options, tick: &dyn Fn() -> Result<()>) -> Result<()> {
        // UTF-16 takes up to twice the bytes of its text. What is past the limit is refused later.
        let is_too_long = self.received > options.max_bytes.saturating_mul(2).saturating_add(spool::IN_MEMORY);
        match if is_too_long { &[] } else { self.receive(tick)? } {
            [] => spool.end(Supply::Complete),
            bytes => spool.append(bytes)?,
        }
        Ok(())
    }

    /// Copies all the rest, without another thread.
    pub fn finish(&mut self, spool: Arc<Spool>, options: &Options, check: StartCheck) -> Result<Input<'static>> {
        let tick = || options.tick(0, 0);
        let mut check = Some(check);
        while spool.supply() == Supply::Open {
            if let Some(check) = check.take_if(|_| self.received + LAST_STEP as u64 > spool::IN_MEMORY) {
                check(&Input::of_bytes(&spool.memory())?)?;
            }
            tick()?;
            self.pass_on(&spool, options, &tick)?;
        }
        Input::of_spool(spool)
    }

    /// Runs `work` on another thread while the stream arrives. Returns `None` if no thread can start.
    pub fn beside<T: Send>(
        &mut self,
        spool: &Arc<Spool>,
        options: &Options,
        work: &(impl Fn(&Input, &Options) -> Result<T> + Sync),
    ) -> Result<Option<T>> {
        let done = Arc::new(AtomicU64::new(0));
        let relayed = relaying(options, spool.clone(), done.clone());
        let tick = || match spool.supply() {
            Supply::Complete => options.tick(done.load(Relaxed), spool.len()),
            Supply::Open | Supply::Broken => options.tick(0, 0),
        };
        let mut outcome = None;
        let parse = || {
            let _done = OnDrop(|| spool.stop_reading());
            outcome = Some(Input::of_spool(spool.clone()).and_then(|input| work(&input, &relayed)));
        };
        // If the stream fails, that is the cause of whatever the parser makes of it.
        parallel::beside(parse, || self.supply(spool, options, &tick)).transpose()?;
        outcome.transpose()
    }

    fn supply(&mut self, spool: &Spool, options: &Options, tick: &dyn Fn() -> Result<()>) -> Result<()> {
        // However this ends, the parser must not be left waiting.
        let _end = OnDrop(|| spool.end(Supply::Broken));
        loop {
            let demand = spool.demand(PAUSE);
            tick()?;
            match demand {
                Demand::More => self.pass_on(spool, options, tick)?,
                Demand::NothingYet => {}
                Demand::Done => return Ok(()),
            }
        }
    }
}

/// The options for the parser's thread. It leaves its progress in `done`, and stops if the spool breaks.
fn relaying(options: &Options, spool: Arc<Spool>, done: Arc<AtomicU64>) -> Options {
    let mut relayed = options.clone();
    relayed.progress = Some(Arc::new(move |bytes, _| {
        done.store(bytes, Relaxed);
        spool.supply() != Supply::Broken
    }));
    relayed
}
