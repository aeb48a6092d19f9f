//! Compression, encodings and the limits on text.

use std::io::Write;

use optread::Compression::{self, *};
use optread::{ErrorKind, Options};

use crate::invariants::{outcome, tuned};
use crate::{SAMPLES, read, refusal};

mod bzip2_blocks;
mod threads;

const ALL: [Compression; 5] = [Gzip, Bzip2, Xz, Zstd, Lz4];

pub fn compress(compression: Compression, text: &[u8]) -> Vec<u8> {
    macro_rules! with {
        ($encoder:expr) => {{
            let mut encoder = $encoder;
            // In several blocks, so that a cut can fall between two.
            for part in text.chunks(text.len() / 3 + 1) {
                encoder.write_all(part).and_then(|()| encoder.flush()).unwrap();
            }
            encoder.finish().unwrap()
        }};
    }
    match compression {
        Gzip => with!(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast())),
        Bzip2 => with!(bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast())),
        Xz => with!(liblzma::write::XzEncoder::new(Vec::new(), 0)),
        Zstd => with!(
            zstd::Encoder::new(Vec::new(), 1)
                .and_then(|mut encoder| encoder.include_checksum(true).map(|()| encoder))
                .unwrap()
        ),
        _ => {
            let mut encoder = lz4::EncoderBuilder::new().auto_flush(true).build(Vec::new()).unwrap();
            text.chunks(text.len() / 3 + 1).for_each(|part| encoder.write_all(part).unwrap());
            encoder.finish().0
        }
    }
}

#[test]
fn members_are_joined_wherever_they_part() {
    let (text, expected) = (SAMPLES[2], read(SAMPLES[2]));
    for compression in ALL {
        for at in [0, 1, 90, text.len()] {
            let problem = read([compress(compression, &text[..at]), compress(compression, &text[at..])].concat());
            assert_eq!(problem, expected, "{compression:?} parted at {at}");
            assert_eq!(problem.origin.unwrap().compression, Some(compression));
        }
    }
}

/// SDPA has no last line to miss, so only the archive can tell.
#[test]
fn an_archive_cut_at_any_byte_is_refused() {
    for compression in ALL {
        let whole = compress(compression, SAMPLES[2]);
        for len in 6..whole.len() {
            assert_eq!(
                refusal(&whole[..len], &Options::default()).kind(),
                ErrorKind::CorruptArchive,
                "{compression:?} cut at {len}"
            );
        }
    }
}

#[test]
fn a_flipped_bit_never_gives_another_problem() {
    for compression in ALL {
        let (whole, expected) = (compress(compression, SAMPLES[2]), read(SAMPLES[2]));
        for at in 6..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 1 << (at % 8);
            let found = outcome(&damaged, &Options::default()).map_err(|error| error.kind());
            assert!(
                found == Ok(expected.clone()) || found == Err(ErrorKind::CorruptArchive),
                "{compression:?} at {at}: {found:?}"
            );
        }
    }
}

#[test]
fn damage_long_after_endata_and_trailing_junk_are_refused() {
    let text = [SAMPLES[0], &b"ignored\n".repeat(100_000)].concat();
    for compression in ALL {
        let whole = compress(compression, &text);
        assert_eq!(read(&whole), read(SAMPLES[0]));
        for damaged in [&whole[..whole.len() - 1], &[&whole[..], b"trailing junk"].concat()] {
            assert_eq!(refusal(damaged, &Options::default()).kind(), ErrorKind::CorruptArchive, "{compression:?}");
        }
    }
}

#[test]
fn zero_padding_is_no_damage() {
    for compression in ALL {
        assert_eq!(read([compress(compression, SAMPLES[2]), vec![0; 512]].concat()), read(SAMPLES[2]));
    }
}

fn skippable(len: usize) -> Vec<u8> {
    [b"\x50\x2A\x4D\x18".to_vec(), (len as u32).to_le_bytes().to_vec(), vec![7; len]].concat()
}

#[test]
fn skippable_frames_are_skipped() {
    for compression in [Zstd, Lz4] {
        for len in [0, 1, 4, 100_000] {
            let (start, rest) = SAMPLES[2].split_at(90);
            let (start, rest, skipped) = (compress(compression, start), compress(compression, rest), skippable(len));
            let whole = [&skipped[..], &skipped, &start, &skipped, &rest, &skipped].concat();
            let problem = read(&whole);
            assert_eq!(problem, read(SAMPLES[2]));
            assert_eq!(problem.origin.unwrap().compression, Some(compression));
            assert_eq!(refusal(&whole[..whole.len() - 1], &Options::default()).kind(), ErrorKind::CorruptArchive);
        }
    }
}

#[test]
fn an_lz4_frame_may_end_anywhere_in_a_buffer() {
    let unchecked = |text: &[u8]| {
        let mut builder = lz4::EncoderBuilder::new();
        builder.checksum(lz4::ContentChecksum::NoChecksum).block_checksum(lz4::liblz4::BlockChecksum::NoBlockChecksum);
        let mut encoder = builder.build(Vec::new()).unwrap();
        encoder.write_all(text).unwrap();
        encoder.finish().0
    };
    let (start, rest) = SAMPLES[2].split_at(90);
    let (start, rest) = (unchecked(start), unchecked(rest));
    for past in 0..start.len() {
        let lead = skippable((64 << 10) + past - 8 - start.len());
        assert_eq!(read([&lead[..], &start, &rest].concat()), read(SAMPLES[2]), "{past} bytes past the buffer");
    }
}

#[test]
fn an_empty_lz4_block_does_not_end_its_frame() {
    let stored = |text: &[u8]| [&(text.len() as u32 | 1 << 31).to_le_bytes(), text].concat();
    let start = [b"\x04\x22\x4D\x18\x60\x40\x82".to_vec(), stored(b"1\n1\n1\n1\n0 1 1 1 1\n"), stored(b"")].concat();
    assert_eq!(refusal(&start, &Options::default()).kind(), ErrorKind::CorruptArchive);
    assert_eq!(read([start, stored(b"1 1 1 1 2\n"), vec![0; 4]].concat()).blocks.data[..], [1.0, 2.0]);
}

#[test]
fn utf16_that_ends_in_half_a_character_reads_alike_in_small_chunks() {
    crate::invariants::exercise(b"\xFE\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x20", &Options::default(), 10);
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for sample in SAMPLES {
        let text = str::from_utf8(sample).unwrap();
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let (marked, dos) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n") + "\x1A");
        let plain = [&marked, &dos, &text.replace('\n', "\r"), text.trim_end()].map(|text| text.as_bytes().to_vec());
        for bytes in plain.into_iter().chain([
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&dos, u16::to_le_bytes),
        ]) {
            for (bytes, chunk_bytes) in [(&bytes, 1 << 18), (&bytes, 3), (&compress(Gzip, &bytes), 5)] {
                assert_eq!(outcome(bytes, &tuned(&Options::default(), 2, chunk_bytes, false)), Ok(read(sample)));
            }
        }
    }
}

#[test]
fn an_mps_line_may_have_one_mebibyte_and_no_more() {
    let with_line_of =
        |len: usize| format!("ROWS\n N c\nCOLUMNS\n x c{}1\r\nENDATA\n", " ".repeat(len - 5)).into_bytes();
    for pack in [|text: Vec<u8>| text, |text: Vec<u8>| compress(Lz4, &text)] {
        assert_eq!(read(pack(with_line_of(1 << 20))).c[..], [1.0]);
        let error = refusal(pack(with_line_of((1 << 20) + 1)), &Options::default());
        assert_eq!((error.kind(), error.line), (ErrorKind::LimitExceeded, 4));
        // Nothing after ENDATA is parsed, however long.
        assert_eq!(read(pack([with_line_of(9), vec![b'x'; 3 << 20]].concat())).c[..], [1.0]);
    }
}

#[test]
fn an_sdpa_objective_may_be_a_longer_line() {
    let text = format!("700000\n1\n1\n{}\n0 1 1 1 1", "2 ".repeat(700_000)).into_bytes();
    assert_eq!((read(&text).c.len(), read(compress(Lz4, &text)).c[699_999]), (700_000, 2.0));
}

#[test]
fn max_bytes_counts_the_text() {
    let mut options = Options::default();
    for bytes in [SAMPLES[0].to_vec(), compress(Gzip, SAMPLES[0])] {
        options.max_bytes = SAMPLES[0].len() as u64;
        assert!(outcome(&bytes, &options).is_ok());
        options.max_bytes -= 1;
        assert_eq!(refusal(&bytes, &options).kind(), ErrorKind::LimitExceeded);
    }
}
