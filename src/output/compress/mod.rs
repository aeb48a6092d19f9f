//! Compression of what is written, on all cores. Every format gives one stream with a checksum, since some readers stop
//! after the first.
//!
//! The libraries never see the target. Some of them finish their stream when they are dropped,
//! which would make the text of an aborted write look whole.

mod blocks;
mod bzip2;
mod gzip;
mod lz4;
mod xz;
mod zstd;

use self::blocks::BlockCompressor;
use crate::error::Result;
use crate::format::Compression;
use crate::options::Options;
use crate::parallel::Scope;

/// Turns text into the bytes of a compressed file, piece by piece. Each call appends to `packed` what is ready.
pub trait Compressor {
    fn pack(&mut self, text: &[u8], packed: &mut Vec<u8>) -> Result<()>;

    /// After the last text: takes one step through the work that is left. Returns false if there is none.
    fn drain(&mut self, packed: &mut Vec<u8>) -> Result<bool>;

    /// After that: gives the last bytes, which make the stream valid.
    fn finish(&mut self, packed: &mut Vec<u8>) -> Result<()>;
}

pub fn compressor<'scope>(
    compression: Compression,
    options: &'scope Options,
    scope: Scope<'scope, '_>,
) -> Box<dyn Compressor + 'scope> {
    match compression {
        Compression::Gzip => Box::new(BlockCompressor::<gzip::Gzip>::new(options, scope)),
        Compression::Bzip2 => Box::new(BlockCompressor::<bzip2::Bzip2>::new(options, scope)),
        Compression::Xz => Box::new(BlockCompressor::<xz::Xz>::new(options, scope)),
        Compression::Lz4 => Box::new(BlockCompressor::<lz4::Lz4>::new(options, scope)),
        Compression::Zstd => Box::new(zstd::Zstd::new(options)),
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};

    use super::blocks::BlockFormat;
    use super::*;
    use crate::output::Output;

    fn packed(text: &[u8], compression: Compression, threads: usize, piece: usize) -> Vec<u8> {
        let (mut options, mut sink) = (Options::default(), Vec::new());
        options.threads = Some(threads);
        let write = |out: &mut Output| text.chunks(piece).try_for_each(|piece| out.text(piece));
        Output::to(&mut sink, Some(compression), &options, write).unwrap();
        sink
    }

    /// Each of these decoders stops after the first stream.
    fn unpacked(packed: &[u8], compression: Compression) -> Vec<u8> {
        let mut decoder: Box<dyn Read> = match compression {
            Compression::Gzip => Box::new(flate2::read::GzDecoder::new(packed)),
            Compression::Bzip2 => Box::new(::bzip2::read::BzDecoder::new(packed)),
            Compression::Xz => Box::new(liblzma::read::XzDecoder::new(packed)),
            Compression::Zstd => Box::new(::zstd::Decoder::new(packed).unwrap().single_frame()),
            Compression::Lz4 => Box::new(::lz4::Decoder::new(packed).unwrap()),
        };
        let mut text = Vec::new();
        decoder.read_to_end(&mut text).unwrap();
        text
    }

    fn assert_survives(text: &[u8], compression: Compression) {
        let alone = packed(text, compression, 1, 100_003);
        assert!(unpacked(&alone, compression) == text, "{compression:?} of {} bytes", text.len());
        assert!(packed(text, compression, 3, 100_003) == alone, "{compression:?} of {} bytes", text.len());
    }

    #[test]
    fn a_text_may_end_anywhere_in_a_block() {
        use Compression::*;
        for (compression, block) in
            [(Gzip, gzip::Gzip::BLOCK), (Xz, xz::Xz::BLOCK), (Lz4, lz4::Lz4::BLOCK), (Zstd, 4 << 20)]
        {
            let text: Vec<u8> = (0..=block).map(|i| (i % 251) as u8).collect();
            for len in [0, 1, block - 1, block, block + 1] {
                assert_survives(&text[..len], compression);
            }
        }
        assert_survives(b"", Bzip2);
        assert_survives(b"a", Bzip2);
    }

    #[test]
    fn blocks_cost_no_more_than_three_percent() {
        let mut random = fastrand::Rng::with_seed(1);
        let line =
            |j: u32| format!("    flow_{} limit_{} {}\n", j / 4, j / 4 + random.u32(..50), random.u8(..)).into_bytes();
        let text = &(0..250_000).flat_map(line).collect::<Vec<u8>>()[..];
        let size = |encoder: &mut dyn Read| std::io::copy(encoder, &mut std::io::sink()).unwrap() as usize;
        let mut lz4 = ::lz4::EncoderBuilder::new().build(Vec::new()).unwrap();
        lz4.write_all(text).unwrap();
        for (compression, in_one_piece) in [
            (Compression::Gzip, size(&mut flate2::read::GzEncoder::new(text, Default::default()))),
            (Compression::Bzip2, size(&mut ::bzip2::read::BzEncoder::new(text, ::bzip2::Compression::best()))),
            (Compression::Xz, size(&mut liblzma::read::XzEncoder::new(text, 2))),
            (Compression::Zstd, ::zstd::encode_all(text, 0).unwrap().len()),
            (Compression::Lz4, lz4.finish().0.len()),
        ] {
            assert!(100 * packed(text, compression, 2, 100_003).len() <= 103 * in_one_piece, "{compression:?}");
        }
    }

    #[test]
    fn noise_survives() {
        use Compression::*;
        let mut noise = vec![0; 1_100_000];
        fastrand::Rng::with_seed(1).fill(&mut noise);
        for compression in [Gzip, Bzip2, Xz, Zstd, Lz4] {
            assert_survives(&noise, compression);
        }
    }

    #[test]
    fn runs_never_overfill_a_block_of_bzip2() {
        let mut random = fastrand::Rng::with_seed(1);
        for (lengths, runs) in [(4..=4, 400_000), (1..=6, 600_000), (250..=520, 15_000)] {
            let text: Vec<u8> =
                (0..runs).flat_map(|_| std::iter::repeat_n(random.u8(..), random.usize(lengths.clone()))).collect();
            assert!(unpacked(&packed(&text, Compression::Bzip2, 2, 777), Compression::Bzip2) == text);
        }
    }
}
