//! Text on its way out: formatted on all cores, written in order by the calling thread.
//!
//! Nothing is written when a value is dropped, so the first failure is the last thing that a target sees.

mod batches;
mod bounds;
mod clashes;
mod compress;
#[cfg(unix)]
mod descriptor;
#[cfg(unix)]
mod device;
mod file;
pub mod names;
mod open_file;
mod path;
mod push;
pub mod repair;
mod repeats;
mod suffixes;
mod warning;

use std::io::{self, ErrorKind, Write};

use batches::Batch;
pub use batches::ItemPart;
pub use bounds::require_below_infinity;
pub use clashes::{AnyName, number_repeats};
use compress::{Compressor, compressor};
pub use file::create;
pub use open_file::{ContentKind, OpenFile};
pub use path::to_path;
pub use push::{push_integer, push_number, push_shortest, push_word};
pub use repeats::repeated;
pub use suffixes::FileSuffixes;
pub use warning::{WriteWarning, WriteWarnings};

use crate::error::Result;
use crate::format::Compression;
use crate::memory::ensure_room;
use crate::options::Options;
use crate::parallel;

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
    encoder: Option<Box<dyn Compressor + 'a>>,
    /// For its threads and its progress callback.
    options: &'a Options,
    /// Bytes of text, before compression.
    written: u64,
}

impl<'a> Output<'a> {
    /// Sends to `sink` what `write` gives, and completes the compressed stream unless that fails.
    pub fn to(
        sink: &mut dyn Write,
        compression: Option<Compression>,
        options: &Options,
        write: impl FnOnce(&mut Output) -> Result<()>,
    ) -> Result<()> {
        parallel::scope(|scope| {
            let encoder = compression.map(|compression| compressor(compression, options, scope));
            let mut out = Output { sink: Some(sink), encoder, ..Output::dry(options) };
            write(&mut out)?;
            out.finish()
        })
    }

    /// An output that drops its text. It can be stopped, but its progress stays at 0.
    pub fn dry(options: &'a Options) -> Self {
        Self { sink: None, encoder: None, options, written: 0 }
    }

    /// Every call reaches the target, so short lines belong in [`items`](Self::items).
    pub fn text(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let text = text.as_ref();
        if let Some(encoder) = &mut self.encoder {
            let mut packed = Vec::new();
            encoder.pack(text, &mut packed)?;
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

    /// As [`items`](Self::items), where `before(i)` entries belong to the items before item `i`. Each item is formatted
    /// whole, so those that can be long belong in [`lists`](Self::lists).
    pub fn groups(
        &mut self,
        header: &str,
        count: usize,
        before: impl Fn(usize) -> usize + Sync,
        format: impl Fn(usize, &mut Vec<u8>) -> Result<()> + Sync,
    ) -> Result<()> {
        self.lists(header, count, &before, |part, text| {
            if !part.is_first() {
                return Ok(());
            }
            if !part.is_last() {
                ensure_room(128 * (before(part.item + 1) - before(part.item)))?;
            }
            format(part.item, text)
        })
    }

    /// As [`groups`](Self::groups), but an item with many entries is formatted in several parts.
    pub fn lists(
        &mut self,
        mut header: &str,
        count: usize,
        before: impl Fn(usize) -> usize,
        format: impl Fn(ItemPart, &mut Vec<u8>) -> Result<()> + Sync,
    ) -> Result<()> {
        let threads = self.options.threads_for((count + before(count) - before(0)) / batches::WEIGHT);
        let work = |batch: &Batch, text: &mut Vec<u8>| batch.parts().try_for_each(|part| format(part, text));
        batches::format_in_order(threads, batches::cut(count, before), &work, |text| {
            if !text.is_empty() {
                self.text(std::mem::take(&mut header))?;
                self.text(text)?;
            }
            self.tick()
        })
    }

    /// Gives the last report, and unless that stops the write, completes the compressed stream.
    fn finish(mut self) -> Result<()> {
        self.tick()?;
        if let Some(mut encoder) = self.encoder.take() {
            let mut packed = Vec::new();
            while encoder.drain(&mut packed)? {
                self.send(&packed)?;
                packed.clear();
                self.tick()?;
            }
            encoder.finish(&mut packed)?;
            self.send(&packed)?;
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
