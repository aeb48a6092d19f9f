//! Formats on several threads, and hands the texts over in order on the calling thread.
//!
//! Of `n` workers, worker `k` does jobs `k`, `k + n`, and so on, so the caller knows whom to ask next.
//! Each worker has a few buffers that go back and forth, which bounds the memory.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, Scope};

use crate::error::{Error, Result};

const BUFFERS: usize = 3;

/// The caller's ends of a worker's channels. Dropping them ends the worker.
struct Worker {
    empty: Sender<Vec<u8>>,
    filled: Receiver<Result<Vec<u8>>>,
}

/// Has `format` fill a buffer for each job, and passes the buffers to `send`, until either fails.
pub fn in_order<J: Sync>(
    threads: usize,
    jobs: &[J],
    format: impl Fn(&J, &mut Vec<u8>) -> Result<()> + Sync,
    mut send: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    thread::scope(|scope| {
        let workers: Vec<_> = match threads {
            0 | 1 => vec![None],
            _ => (0..threads).map(|k| Worker::start(scope, jobs.iter().skip(k).step_by(threads), &format)).collect(),
        };
        let mut own = Vec::new();
        for (job, worker) in jobs.iter().zip(workers.iter().cycle()) {
            if let Some(worker) = worker {
                worker.hand_over(&mut send)?;
            } else {
                own.clear();
                format(job, &mut own)?;
                send(&own)?;
            }
        }
        Ok(())
    })
}

impl Worker {
    /// `None` if the system starts no more threads.
    fn start<'scope, J: Sync + 'scope>(
        scope: &'scope Scope<'scope, '_>,
        jobs: impl Iterator<Item = &'scope J> + Send + 'scope,
        format: &'scope (impl Fn(&J, &mut Vec<u8>) -> Result<()> + Sync),
    ) -> Option<Self> {
        let (empty, returned) = channel::<Vec<u8>>();
        let (done, filled) = channel();
        let work = move || {
            let buffers = std::iter::repeat_n(Vec::new(), BUFFERS).chain(returned);
            for (job, mut text) in jobs.zip(buffers) {
                text.clear();
                let outcome = format(job, &mut text);
                if done.send(outcome.map(|()| text)).is_err() {
                    break;
                }
            }
        };
        thread::Builder::new().spawn_scoped(scope, work).ok()?;
        Some(Self { empty, filled })
    }

    /// Waits for the worker's next text.
    fn hand_over(&self, send: &mut impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        // Only a panic ends a worker early, and the scope passes that on.
        let text = self.filled.recv().map_err(|_| Error::Interrupted)??;
        send(&text)?;
        // A worker that has done its last job takes no buffer back.
        let _ = self.empty.send(text);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_arrive_in_order_up_to_the_first_failure() {
        let jobs: Vec<u8> = (0..200).collect();
        let format = |&job: &u8, text: &mut Vec<u8>| {
            text.push(job);
            if job < 150 { Ok(()) } else { Err(Error::Unwritable(job.to_string())) }
        };
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let outcome = in_order(threads, &jobs, format, |text| {
                seen.extend_from_slice(text);
                Ok(())
            });
            assert_eq!(outcome.unwrap_err().to_string(), "150");
            assert_eq!(seen, jobs[..150]);
        }
    }
}
