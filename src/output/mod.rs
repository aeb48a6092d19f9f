//! Text on its way out: formatted on all cores, written in order by the calling thread.
//!
//! Nothing is written when a value is dropped, so the first failure is the last thing that a target sees.

mod batches;
mod compress;
#[cfg(unix)]
mod descriptor;
#[cfg(unix)]
mod device;
mod file;
pub mod names;
mod number;
mod open_file;
mod path;
mod suffixes;
mod warning;

use std::io::{self, ErrorKind, Write};
use std::ops::Range;

use compress::Compressor;
pub use file::create;
pub use number::{push_integer, push_number, push_shortest};
pub use open_file::{ContentKind, OpenFile};
pub use path::to_path;
pub use suffixes::FileSuffixes;
pub use warning::{WriteWarning, WriteWarnings};

use crate::error::Result;
use crate::format::Compression;
use crate::memory::ensure_room;
use crate::options::Options;

/// About how many numbers one job formats.
const JOB: usize = 1 << 14;

/// How the names of a problem go into a file.
#[derive(Clone, Copy, PartialEq)]
pub enum NameStyle {
    /// Byte for byte, in UTF-8 or Windows-1252.
    Stored,
    Utf8,
    /// Replaced by numbered names.
    Numbered,
}

pub struct Output<'a> {
    /// `None` in a dry run.
    sink: Option<&'a mut dyn Write>,
    encoder: Option<Compressor>,
    /// For its threads and its progress callback.
    options: &'a Options,
    /// Bytes of text, before compression.
    written: u64,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn Write, compression: Option<Compression>, options: &'a Options) -> Result<Self> {
        let encoder = compression.map(Compressor::new).transpose()?;
        Ok(Self { sink: Some(sink), encoder, options, written: 0 })
    }

    /// An output that drops its text. It can be stopped, but its progress stays at 0.
    pub fn dry(options: &'a Options) -> Self {
        Self { sink: None, encoder: None, options, written: 0 }
    }

    /// Every call reaches the target, so short lines belong in [`items`](Self::items).
    pub fn text(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let text = text.as_ref();
        if let Some(encoder) = &mut self.encoder {
            let packed = encoder.pack(text)?;
            self.send(&packed)?;
        } else {
            self.send(text)?;
        }
        if self.sink.is_some() {
            self.written += text.len() as u64;
        }
        Ok(())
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
        let jobs = jobs(count, weight);
        let threads = self.options.threads_for(jobs.len().min(weight(&(0..count)) / JOB));
        let work = |mut items: Range<usize>, text: &mut Vec<u8>| {
            if weight(&items) > 2 * JOB {
                ensure_room(128 * weight(&items))?;
            }
            items.try_for_each(|item| format(item, text))
        };
        batches::format_in_order(threads, jobs, &work, |text| {
            if !text.is_empty() {
                self.text(std::mem::take(&mut header))?;
                self.text(text)?;
            }
            self.tick()
        })
    }

    /// Gives the last report, and unless that stops the write, completes the compressed stream.
    pub fn finish(mut self) -> Result<()> {
        self.tick()?;
        if let Some(encoder) = self.encoder.take() {
            self.send(&encoder.finish()?)?;
        }
        if let Some(sink) = self.sink {
            sink.flush()?;
        }
        Ok(())
    }

    /// Reports progress, which may stop the write.
    pub fn tick(&self) -> Result<()> {
        self.options.tick(self.written, 0)
    }

    /// Unlike `write_all`, this can be stopped while the target is slow to take the bytes.
    fn send(&mut self, mut bytes: &[u8]) -> Result<()> {
        while let Some(sink) = &mut self.sink
            && !bytes.is_empty()
        {
            match sink.write(bytes) {
                Ok(0) => return Err(io::Error::new(ErrorKind::WriteZero, "the target takes no more data").into()),
                Ok(taken) if taken >= bytes.len() => break,
                Ok(taken) => bytes = &bytes[taken..],
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
            self.tick()?;
        }
        Ok(())
    }
}

/// Cuts `count` items into runs of a similar weight. Only a single item can be much heavier.
fn jobs(count: usize, weight: impl Fn(&Range<usize>) -> usize) -> Vec<Range<usize>> {
    let mut jobs = Vec::new();
    let mut next = 0;
    while next < count {
        let mut items = next..count.min(next + JOB);
        while items.len() > 1 && weight(&items) > 2 * JOB {
            items.end -= items.len() / 2;
        }
        next = items.end;
        jobs.push(items);
    }
    jobs
}
