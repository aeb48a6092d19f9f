//! Decompression. Every format may hold several members, and must end where a member ends.
//!
//! bzip2, bgzip's gzip and xz in several blocks are decoded on many threads. Other gzip and xz get one,
//! on which they run ahead of the parser. zstd and lz4 are so quick that this would only add a copy.

mod budget;
mod bzip2;
mod container;
mod gzip;
mod lz4;
mod members;
mod xz;

use std::io::{self, BufRead, BufReader, Read};

pub use self::budget::ThreadBudget;
pub use self::bzip2::FirstBlockCache;
pub use self::container::decoder;
use self::members::members;
use super::encoding::Stream;
use crate::format::Compression;
use crate::parallel::FetchCost;

/// How `stored` is compressed, by its first bytes.
pub fn recognize(mut stored: impl Read) -> io::Result<Option<Compression>> {
    let mut head = first_bytes(&mut stored)?;
    if !is_skippable(&head) {
        return Ok(by_magic(&head));
    }
    // zstd and lz4 have skippable frames in common, so the first other frame decides.
    let mut stored = BufReader::new(stored);
    while is_skippable(&head)
        && let Some(size) = head[4..].first_chunk()
    {
        io::copy(&mut stored.by_ref().take(u32::from_le_bytes(*size).into()), &mut io::sink())?;
        head = first_bytes(&mut stored)?;
    }
    Ok(Some(if by_magic(&head) == Some(Compression::Lz4) { Compression::Lz4 } else { Compression::Zstd }))
}

pub fn may_be_compressed(head: &[u8]) -> bool {
    is_skippable(head) || by_magic(head).is_some()
}

fn first_bytes(stored: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(8);
    stored.take(8).read_to_end(&mut head)?;
    Ok(head)
}

fn is_skippable(frame: &[u8]) -> bool {
    matches!(frame, [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..])
}

fn by_magic(head: &[u8]) -> Option<Compression> {
    match head {
        [0x1F, 0x8B, ..] => Some(Compression::Gzip),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Some(Compression::Bzip2),
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Compression::Xz),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => Some(Compression::Zstd),
        [0x04, 0x22, 0x4D, 0x18, ..] => Some(Compression::Lz4),
        _ => None,
    }
}

/// What a decoder fails with, as opposed to the file beneath it.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct DecodeError {
    pub compression: Compression,
    pub cause: io::Error,
}

/// The text of `stored`. It must not be read again after an error.
pub fn decompressed<'scope>(
    compression: Option<Compression>,
    stored: Stream<'scope>,
    first_block: &'scope FirstBlockCache,
    threads: ThreadBudget<'scope, '_>,
) -> io::Result<Stream<'scope>> {
    let Some(compression) = compression else { return Ok(stored) };
    let buffered = |stored| BufReader::with_capacity(64 << 10, stored);
    let decoder = match compression {
        Compression::Gzip => gzip::open(buffered(stored), threads),
        Compression::Bzip2 => Ok(Box::new(bzip2::Decoder::new(stored, first_block, threads)) as Stream),
        Compression::Lz4 => members(buffered(stored), lz4::open, lz4::close),
        Compression::Zstd => members(buffered(stored), zstd_frame, zstd::Decoder::finish),
        Compression::Xz => xz::open(buffered(stored), threads),
    };
    let decoder = decoder.map_err(|cause| tag_error(compression, cause))?;
    Ok(Box::new(ErrorTaggingDecoder { decoder, compression }))
}

/// What it costs the parser's threads to take text from [`decompressed`].
pub fn fetch_cost(compression: Option<Compression>, threads: ThreadBudget) -> FetchCost {
    match compression {
        Some(Compression::Gzip) if !gzip::has_own_threads(threads) => FetchCost::Costly,
        Some(Compression::Gzip | Compression::Bzip2 | Compression::Xz) => FetchCost::Cheap,
        Some(Compression::Lz4 | Compression::Zstd) | None => FetchCost::Costly,
    }
}

/// Up to `max_bytes` of what `stored` holds, after a first pass as short as detection's.
#[cfg(feature = "internals")]
pub fn unpack(stored: &[u8], options: &crate::Options) -> io::Result<Vec<u8>> {
    let (compression, first_block) = (recognize(stored)?, FirstBlockCache::default());
    let pass = |limit| {
        crate::parallel::scope(|scope| {
            let threads = ThreadBudget { scope, options, stored_size: stored.len() as u64 };
            let mut text = Vec::new();
            decompressed(compression, Box::new(stored), &first_block, threads)?.take(limit).read_to_end(&mut text)?;
            Ok(text)
        })
    };
    pass(1).and_then(|_| pass(options.max_bytes))
}

fn zstd_frame<R: BufRead>(stored: R) -> io::Result<zstd::Decoder<'static, R>> {
    let mut decoder = zstd::Decoder::with_buffer(stored)?.single_frame();
    // The largest window, as `zstd --long=31` writes it.
    decoder.window_log_max(if usize::BITS == 64 { 31 } else { 30 })?;
    Ok(decoder)
}

fn cut_short() -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, "unexpected end of file")
}

/// Marks a decoder's error as [`DecodeError`], unless the system or a lack of memory is the cause.
fn tag_error(compression: Compression, cause: io::Error) -> io::Error {
    if lacks_memory(&cause) {
        io::ErrorKind::OutOfMemory.into()
    } else if cause.raw_os_error().is_some() {
        cause
    } else {
        io::Error::other(DecodeError { compression, cause })
    }
}

fn lacks_memory(error: &io::Error) -> bool {
    let of_xz = error.get_ref().and_then(|inner| inner.downcast_ref::<liblzma::stream::Error>());
    // lz4 tells it only in words.
    error.kind() == io::ErrorKind::OutOfMemory
        || of_xz == Some(&liblzma::stream::Error::Mem)
        || error.to_string().contains("ERROR_allocation_failed")
}

struct ErrorTaggingDecoder<'a> {
    decoder: Stream<'a>,
    compression: Compression,
}

impl Read for ErrorTaggingDecoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|cause| tag_error(self.compression, cause))
    }
}
