//! Decompression. Every format may hold several members, and must end where a member ends.

mod lz4;

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

use super::encoding::Stream;
use crate::memory::ensure_room;
use crate::problem::Compression;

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
pub struct Damage {
    pub compression: Compression,
    pub cause: io::Error,
}

pub fn inflate<'a>(compression: Option<Compression>, stored: impl Read + Send + 'a) -> io::Result<Stream<'a>> {
    let Some(compression) = compression else { return Ok(Box::new(stored)) };
    let stored = BufReader::with_capacity(64 << 10, stored);
    let decoder = match compression {
        Compression::Gzip => Members::boxed(stored, |stored| Ok(GzDecoder::new(stored)), GzDecoder::into_inner),
        Compression::Bzip2 => Members::boxed(stored, bzip2_stream, BzDecoder::into_inner),
        Compression::Lz4 => Members::boxed(stored, lz4::open, lz4::close),
        Compression::Zstd => Members::boxed(stored, zstd_frame, zstd::Decoder::finish),
        Compression::Xz => xz_streams(stored),
    };
    let decoder = decoder.map_err(|cause| blame(compression, cause))?;
    Ok(Box::new(Blamed { decoder, compression }))
}

fn bzip2_stream<R: BufRead>(stored: R) -> io::Result<BzDecoder<R>> {
    // This decoder does not report that it found no memory for a block.
    ensure_room(4 << 20).map_err(|_| io::ErrorKind::OutOfMemory)?;
    Ok(BzDecoder::new(stored))
}

fn xz_streams<'a>(stored: impl BufRead + Send + 'a) -> io::Result<Stream<'a>> {
    let state = liblzma::stream::Stream::new_stream_decoder(u64::MAX, liblzma::stream::CONCATENATED)?;
    Ok(Box::new(XzDecoder::new_stream(stored, state)))
}

fn zstd_frame<R: BufRead>(stored: R) -> io::Result<zstd::Decoder<'static, R>> {
    let mut decoder = zstd::Decoder::with_buffer(stored)?.single_frame();
    // The largest window, as `zstd --long=31` writes it.
    decoder.window_log_max(if usize::BITS == 64 { 31 } else { 30 })?;
    Ok(decoder)
}

/// Marks a decoder's error as [`Damage`], unless the system or a lack of memory is the cause.
fn blame(compression: Compression, cause: io::Error) -> io::Error {
    if lacks_memory(&cause) {
        io::ErrorKind::OutOfMemory.into()
    } else if cause.raw_os_error().is_some() {
        cause
    } else {
        io::Error::other(Damage { compression, cause })
    }
}

fn lacks_memory(error: &io::Error) -> bool {
    let of_xz = error.get_ref().and_then(|inner| inner.downcast_ref::<liblzma::stream::Error>());
    // lz4 tells it only in words.
    error.kind() == io::ErrorKind::OutOfMemory
        || of_xz == Some(&liblzma::stream::Error::Mem)
        || error.to_string().contains("ERROR_allocation_failed")
}

struct Blamed<'a> {
    decoder: Stream<'a>,
    compression: Compression,
}

impl Read for Blamed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|cause| blame(self.compression, cause))
    }
}

/// Decodes one member after another. Zero bytes after a member are padding, as tape tools leave it;
/// anything else must be a member.
struct Members<R, D> {
    member: Option<D>,
    open: fn(R) -> io::Result<D>,
    close: fn(D) -> R,
}

impl<'a, R: BufRead + 'a, D: Read + Send + 'a> Members<R, D> {
    fn boxed(stored: R, open: fn(R) -> io::Result<D>, close: fn(D) -> R) -> io::Result<Stream<'a>> {
        Ok(Box::new(Self { member: Some(open(stored)?), open, close }))
    }
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            if let Some(mut stored) = self.member.take().map(self.close)
                && skip_zeros(&mut stored)?
            {
                self.member = Some((self.open)(stored)?);
            }
        }
        Ok(0)
    }
}

/// Returns whether anything follows the zeros.
fn skip_zeros(stored: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = stored.fill_buf()?;
        let (len, zeros) = (bytes.len(), bytes.iter().take_while(|&&byte| byte == 0).count());
        stored.consume(zeros);
        if len == 0 || zeros < len {
            return Ok(len > 0);
        }
    }
}
