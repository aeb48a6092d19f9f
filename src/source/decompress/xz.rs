//! xz files. liblzma decodes blocks in parallel if their headers tell their sizes, as `xz -T` writes them.

use std::io::{self, BufRead};

use liblzma::bufread::XzDecoder;
use liblzma::stream::{self, MtStreamBuilder};

use super::{ThreadBudget, members};
use crate::source::encoding::Stream;

/// Each thread holds a whole block, most often 24 MiB of text. So only a file of so many chunks gets threads.
const CHUNKS_FOR_THREADS: u64 = 64;
/// The threads may take so many times the file's size, which is about half its text.
const MEMORY_A_STORED_BYTE: u64 = 8;
/// What two threads need.
const LEAST_MEMORY: u64 = 80 << 20;

pub fn open<'scope>(
    stored: impl BufRead + Send + 'scope,
    threads: ThreadBudget<'scope, '_>,
) -> io::Result<Stream<'scope>> {
    let is_large = threads.stored_size >= CHUNKS_FOR_THREADS * threads.chunk_bytes() as u64;
    let count = if is_large { threads.count(u64::MAX) } else { 1 };
    let memory = threads.stored_size.saturating_mul(MEMORY_A_STORED_BYTE).max(LEAST_MEMORY);
    let open = move |stored| Ok(XzDecoder::new_stream(stored, state(count, memory)?));
    let decoder = members(stored, open, XzDecoder::into_inner)?;
    Ok(threads.read_ahead(decoder))
}

/// The state of one stream. Its threads end with it.
fn state(threads: usize, memory: u64) -> Result<stream::Stream, stream::Error> {
    if threads == 1 {
        return stream::Stream::new_stream_decoder(u64::MAX, 0);
    }
    MtStreamBuilder::new().threads(threads as u32).memlimit_threading(memory).memlimit_stop(u64::MAX).decoder()
}
