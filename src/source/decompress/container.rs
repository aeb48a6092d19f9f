//! Decoders for the Python binding: of a member of a zip, and of a whole tar. They run on the calling thread.

use std::io::{self, BufReader, Read};

use deflate64::Deflate64Decoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream as XzState;

use super::{lz4, members, zstd_frame};
use crate::source::encoding::Stream;

/// What `stored` unpacks to, by the `method` of this name. Memory does not grow with either.
pub fn decoder(method: &str, stored: impl Read + Send + 'static) -> io::Result<Stream<'static>> {
    let mut stored = BufReader::with_capacity(64 << 10, stored);
    match method {
        "bzip2" => Ok(Box::new(bzip2::bufread::BzDecoder::new(stored))),
        "deflate64" => Ok(Box::new(Deflate64Decoder::with_buffer(stored))),
        "lz4" => members(stored, lz4::open, lz4::close),
        "xz" => members(stored, |stored| Ok(XzDecoder::new(stored)), XzDecoder::into_inner),
        "zstd" => members(stored, zstd_frame, zstd::Decoder::finish),
        "lzma" => {
            // A zip has four bytes before the five of the properties. liblzma expects a size after those.
            let mut header = [0; 9];
            stored.read_exact(&mut header)?;
            let header = [&header[4..], &u64::MAX.to_le_bytes()].concat();
            Ok(Box::new(XzDecoder::new_stream(
                io::Cursor::new(header).chain(stored),
                XzState::new_lzma_decoder(u64::MAX)?,
            )))
        }
        _ => Err(io::ErrorKind::Unsupported.into()),
    }
}
