//! Compression of what is written. Every format gets a checksum.

use std::io::{self, Write};

use crate::problem::Compression;

pub enum Encoder<W: Write> {
    Plain(W),
    Gzip(flate2::write::GzEncoder<W>),
    Bzip2(bzip2::write::BzEncoder<W>),
    Xz(liblzma::write::XzEncoder<W>),
    Zstd(zstd::Encoder<'static, W>),
    Lz4(lz4::Encoder<W>),
}

impl<W: Write + Send> Encoder<W> {
    pub fn new(compression: Option<Compression>, sink: W) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(sink),
            Some(Compression::Gzip) => Self::Gzip(flate2::write::GzEncoder::new(sink, flate2::Compression::default())),
            Some(Compression::Bzip2) => Self::Bzip2(bzip2::write::BzEncoder::new(sink, bzip2::Compression::best())),
            // Higher levels take many times as long on this kind of text, for little gain.
            Some(Compression::Xz) => Self::Xz(liblzma::write::XzEncoder::new(sink, 2)),
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(sink, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
            Some(Compression::Lz4) => {
                Self::Lz4(lz4::EncoderBuilder::new().checksum(lz4::ContentChecksum::ChecksumEnabled).build(sink)?)
            }
        })
    }

    pub fn writer(&mut self) -> &mut (dyn Write + Send) {
        match self {
            Self::Plain(writer) => writer,
            Self::Gzip(writer) => writer,
            Self::Bzip2(writer) => writer,
            Self::Xz(writer) => writer,
            Self::Zstd(writer) => writer,
            Self::Lz4(writer) => writer,
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::Plain(sink) => sink,
            Self::Gzip(encoder) => encoder.finish()?,
            Self::Bzip2(encoder) => encoder.finish()?,
            Self::Xz(encoder) => encoder.finish()?,
            Self::Zstd(encoder) => encoder.finish()?,
            Self::Lz4(encoder) => {
                let (sink, outcome) = encoder.finish();
                outcome.map(|()| sink)?
            }
        }
        .flush()
    }
}
