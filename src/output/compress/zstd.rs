//! zstd, on the library's own threads. Its blocks depend on each other, so only the library can split the work.
//!
//! It gives the same bytes with any number of workers, but others with none. So a long text always gets a worker, unless
//! the system refuses it.

use std::io::{self, Write};

use zstd::Encoder;
use zstd::zstd_safe::CParameter;

use super::Compressor;
use super::blocks::reserve;
use crate::error::Result;
use crate::memory::ensure_room;
use crate::options::Options;

/// The text that a worker takes at a time.
const JOB: usize = 2 << 20;
/// More would only wait for the thread that gives them the text.
const MOST_WORKERS: usize = 16;
/// With the address space of its heap.
const ROOM_FOR_A_WORKER: usize = 80 << 20;

pub struct Zstd<'a> {
    options: &'a Options,
    /// The text waits here until it has shown whether it is long.
    start: Vec<u8>,
    encoder: Option<Encoder<'static, Vec<u8>>>,
}

impl<'a> Zstd<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, start: Vec::new(), encoder: None }
    }

    fn encoder(&mut self) -> io::Result<&mut Encoder<'static, Vec<u8>>> {
        if let Some(encoder) = self.encoder.take() {
            return Ok(self.encoder.insert(encoder));
        }
        let start = std::mem::take(&mut self.start);
        let workers = if start.len() > JOB { self.workers() } else { 0 };
        Ok(self.encoder.insert(encoder_after(&start, workers).or_else(|_| encoder_after(&start, 0))?))
    }

    fn workers(&self) -> usize {
        let wanted = self.options.threads_for(MOST_WORKERS);
        (1..=wanted).rfind(|workers| ensure_room(workers * ROOM_FOR_A_WORKER).is_ok()).unwrap_or(0)
    }
}

fn encoder_after(start: &[u8], workers: usize) -> io::Result<Encoder<'static, Vec<u8>>> {
    let mut encoder = Encoder::new(Vec::new(), zstd::DEFAULT_COMPRESSION_LEVEL)?;
    encoder.include_checksum(true)?;
    encoder.multithread(workers as u32)?;
    encoder.set_parameter(CParameter::JobSize(JOB as u32))?;
    encoder.write_all(start)?;
    Ok(encoder)
}

impl Compressor for Zstd<'_> {
    fn pack(&mut self, text: &[u8], packed: &mut Vec<u8>) -> Result<()> {
        if self.encoder.is_none() && self.start.len() <= JOB {
            reserve(&mut self.start, text.len())?;
            self.start.extend_from_slice(text);
            return Ok(());
        }
        let encoder = self.encoder()?;
        encoder.write_all(text)?;
        packed.append(encoder.get_mut());
        Ok(())
    }

    fn drain(&mut self, _: &mut Vec<u8>) -> Result<bool> {
        Ok(false)
    }

    fn finish(&mut self, packed: &mut Vec<u8>) -> Result<()> {
        let encoder = self.encoder()?;
        encoder.do_finish()?;
        packed.append(encoder.get_mut());
        Ok(())
    }
}
