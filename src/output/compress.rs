//! Compression of what is written. Every format gets a checksum.
//!
//! The libraries never see the target. Some of them finish their stream when they are dropped,
//! which would make the text of an aborted write look whole.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use crate::format::Compression;

/// Turns text into the bytes of a compressed file, piece by piece.
pub struct Compressor {
    codec: Codec,
    packed: CompressedBytes,
}

enum Codec {
    Gzip(flate2::write::GzEncoder<CompressedBytes>),
    Bzip2(bzip2::write::BzEncoder<CompressedBytes>),
    Xz(liblzma::write::XzEncoder<CompressedBytes>),
    Zstd(zstd::Encoder<'static, CompressedBytes>),
    Lz4(lz4::Encoder<CompressedBytes>),
}

/// The bytes that a codec has made and that are not yet handed on.
#[derive(Clone, Default)]
struct CompressedBytes(Rc<RefCell<Vec<u8>>>);

impl Write for CompressedBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Compressor {
    pub fn new(compression: Compression) -> io::Result<Self> {
        let packed = CompressedBytes::default();
        let sink = packed.clone();
        let codec = match compression {
            Compression::Gzip => Codec::Gzip(flate2::write::GzEncoder::new(sink, flate2::Compression::default())),
            Compression::Bzip2 => Codec::Bzip2(bzip2::write::BzEncoder::new(sink, bzip2::Compression::best())),
            // Higher levels take many times as long on this kind of text, for little gain.
            Compression::Xz => Codec::Xz(liblzma::write::XzEncoder::new(sink, 2)),
            Compression::Zstd => {
                let mut encoder = zstd::Encoder::new(sink, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Codec::Zstd(encoder)
            }
            Compression::Lz4 => {
                Codec::Lz4(lz4::EncoderBuilder::new().checksum(lz4::ContentChecksum::ChecksumEnabled).build(sink)?)
            }
        };
        Ok(Self { codec, packed })
    }

    /// Takes `text`, and returns the bytes that are ready, which may be none.
    pub fn pack(&mut self, text: &[u8]) -> io::Result<Vec<u8>> {
        match &mut self.codec {
            Codec::Gzip(encoder) => encoder.write_all(text)?,
            Codec::Bzip2(encoder) => encoder.write_all(text)?,
            Codec::Xz(encoder) => encoder.write_all(text)?,
            Codec::Zstd(encoder) => encoder.write_all(text)?,
            Codec::Lz4(encoder) => encoder.write_all(text)?,
        }
        Ok(self.packed.0.take())
    }

    /// Returns the last bytes, which make the compressed stream valid.
    pub fn finish(self) -> io::Result<Vec<u8>> {
        match self.codec {
            Codec::Gzip(encoder) => drop(encoder.finish()?),
            Codec::Bzip2(encoder) => drop(encoder.finish()?),
            Codec::Xz(encoder) => drop(encoder.finish()?),
            Codec::Zstd(encoder) => drop(encoder.finish()?),
            Codec::Lz4(encoder) => encoder.finish().1?,
        }
        Ok(self.packed.0.take())
    }
}
