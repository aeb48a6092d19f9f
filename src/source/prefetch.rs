//! Reads a file on slow storage from start to end, with many requests in flight.
//!
//! The blocks wait in buffers of our own, so the system cannot evict them, and it need not take any advice.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use crate::memory::lengthen;
use crate::parallel::{OrderedPool, Scope, Task};
use crate::storage::ReadAt;

/// Each request has a thread, which mostly waits. So neither the cores nor the option `threads` limit their number.
pub const MOST_IN_FLIGHT: usize = 32;
/// The page cache answers sooner than this.
const A_WAIT: Duration = Duration::from_micros(200);
/// Larger files get larger blocks, which make up for more latency.
const SMALLEST_BLOCK: u64 = 256 << 10;
const LARGEST_BLOCK: u64 = 1 << 20;
/// Detection stays within so many bytes, and should start no threads.
const START: u64 = 128 << 10;

/// It makes one request at a time until it has to wait, and more after each wait.
pub struct Prefetcher<'scope, 'env> {
    file: &'scope dyn ReadAt,
    size: u64,
    pool: OrderedPool<'scope, 'env, Request<'scope>>,
    in_flight: usize,
    /// Where the next request starts.
    offset: u64,
    /// The block that is being handed out, and how much of it has been.
    current: Option<Request<'scope>>,
    taken: usize,
}

struct Request<'a> {
    file: &'a dyn ReadAt,
    offset: u64,
    buffer: Vec<u8>,
    len: usize,
    /// What follows the `len` bytes.
    outcome: io::Result<()>,
}

impl Task for Request<'_> {
    type Workspace = ();

    fn run(&mut self, (): &mut ()) {
        (self.len, self.outcome) = self.file.fill_at(&mut self.buffer, self.offset);
    }
}

impl<'scope, 'env> Prefetcher<'scope, 'env> {
    pub fn new(file: &'scope dyn ReadAt, size: u64, scope: Scope<'scope, 'env>) -> Self {
        Self { file, size, pool: OrderedPool::new(scope), in_flight: 1, offset: 0, current: None, taken: 0 }
    }

    fn note_wait(&mut self, since: Instant) {
        if self.offset > START && since.elapsed() > A_WAIT {
            self.in_flight = MOST_IN_FLIGHT.min(4 * self.in_flight);
        }
    }

    fn read_directly(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = Instant::now();
        let len = self.file.read_at(buffer, self.offset)?;
        self.offset += len as u64;
        self.note_wait(start);
        Ok(len)
    }

    /// Leaves no current block if none was worth asking for.
    fn next_block(&mut self) -> io::Result<()> {
        let block_size = (self.size / 256).next_power_of_two().clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
        let mut spare = self.current.take().map(|used| used.buffer);
        self.pool.allow(self.in_flight);
        while self.in_flight > 1 && self.pool.len() < self.in_flight && self.offset < self.size {
            // Each block ends at a multiple of its size, as the stripes and records of file servers do.
            let len = (block_size - self.offset % block_size).min(self.size - self.offset) as usize;
            let mut buffer = spare.take().unwrap_or_default();
            lengthen(&mut buffer, len).map_err(|_| io::ErrorKind::OutOfMemory)?;
            buffer.truncate(len);
            self.pool.push(Request { file: self.file, offset: self.offset, buffer, len: 0, outcome: Ok(()) });
            self.offset += len as u64;
        }
        if self.pool.len() > 0 {
            let start = Instant::now();
            (self.current, self.taken) = (self.pool.pop(), 0);
            self.note_wait(start);
        }
        Ok(())
    }
}

impl Read for Prefetcher<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.as_ref().is_none_or(|block| self.taken == block.buffer.len()) {
            self.next_block()?;
        }
        let Some(block) = &mut self.current else { return self.read_directly(buffer) };
        // A block that is not full is the last: the file has been cut, or a read has failed.
        if self.taken == block.len {
            // A failure must not pass for the end at the next call.
            let again = block.outcome.as_ref().copied().map_err(|error| error.kind().into());
            return std::mem::replace(&mut block.outcome, again).map(|()| 0);
        }
        let len = (&block.buffer[self.taken..block.len]).read(buffer)?;
        self.taken += len;
        Ok(len)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::parallel::scope;

    /// Gives short counts, is interrupted now and then, and ends with `failure` if there is one.
    struct Unreliable {
        bytes: Vec<u8>,
        failure: Option<io::ErrorKind>,
        calls: AtomicUsize,
    }

    impl ReadAt for Unreliable {
        fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
            let rest = self.bytes.get(offset as usize..).unwrap_or_default();
            match self.failure {
                _ if self.calls.fetch_add(1, Relaxed).is_multiple_of(7) => Err(io::ErrorKind::Interrupted.into()),
                Some(failure) if rest.is_empty() => Err(failure.into()),
                _ => rest.take(50_001).read(buffer),
            }
        }
    }

    #[test]
    fn all_bytes_come_in_order_up_to_the_end_or_a_failure() {
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..3_000_000).map(|_| random.u8(..)).collect();
        for (len, claimed) in [(3_000_000, 3_000_000), (1 << 20, 3_000_000), (777_777, 3_000_000), (3_000_000, 5000)] {
            for failure in [None, Some(io::ErrorKind::TimedOut)] {
                for in_flight in [1, 4, MOST_IN_FLIGHT] {
                    let (file, mut seen) =
                        (Unreliable { bytes: bytes[..len].to_vec(), failure, calls: 0.into() }, Vec::new());
                    let outcome = scope(|scope| {
                        Prefetcher { in_flight, ..Prefetcher::new(&file, claimed, scope) }.read_to_end(&mut seen)
                    });
                    assert_eq!(outcome.err().map(|error| error.kind()), failure);
                    assert!(seen == file.bytes);
                }
            }
        }
    }
}
