//! Decompression. Every format may hold several members, and must end where a member ends.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

use super::encoding::Stream;
use crate::problem::Compression;

pub fn recognize(head: &[u8]) -> Option<Compression> {
    match head {
        [0x1F, 0x8B, ..] => Some(Compression::Gzip),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Some(Compression::Bzip2),
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Compression::Xz),
        // The second is a skippable frame, with which pzstd starts.
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Compression::Zstd),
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
    let decoder: Stream = match compression {
        Compression::Gzip => Members::boxed(stored, |stored| Ok(GzDecoder::new(stored)), GzDecoder::into_inner)?,
        Compression::Bzip2 => Members::boxed(stored, |stored| Ok(BzDecoder::new(stored)), BzDecoder::into_inner)?,
        Compression::Lz4 => {
            Members::boxed(stored, |stored| lz4::Decoder::new(NoEnd(stored)), |member| member.finish().0.0)?
        }
        Compression::Zstd => Members::boxed(stored, zstd_frame, zstd::Decoder::finish)?,
        Compression::Xz => Box::new(XzDecoder::new_multi_decoder(stored)),
    };
    Ok(Box::new(Blamed { decoder, compression }))
}

fn zstd_frame<R: BufRead>(stored: R) -> io::Result<zstd::Decoder<'static, R>> {
    let mut decoder = zstd::Decoder::with_buffer(stored)?.single_frame();
    // The largest window, as `zstd --long=31` writes it.
    decoder.window_log_max(if usize::BITS == 64 { 31 } else { 30 })?;
    Ok(decoder)
}

/// Marks a decoder's own errors as [`Damage`].
struct Blamed<'a> {
    decoder: Stream<'a>,
    compression: Compression,
}

impl Read for Blamed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|cause| match cause.raw_os_error() {
            Some(_) => cause,
            None => io::Error::other(Damage { compression: self.compression, cause }),
        })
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

/// Makes the end of input an error: the lz4 decoder reports a frame that is cut short as a plain end.
struct NoEnd<R>(R);

impl<R: Read> Read for NoEnd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() => Err(io::Error::other("unexpected end of file")),
            len => Ok(len),
        }
    }
}
