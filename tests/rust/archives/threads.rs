//! Decoders give the same text and find the same damage on any number of threads.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use optread::Compression::*;
use optread::{Error, ErrorKind, Options, internals};

use super::{ALL, compress};
use crate::invariants::{outcome, tuned};

/// So many bytes that look like the entries of a matrix.
pub fn lines(len: usize) -> Vec<u8> {
    let (mut rng, mut text) = (Rng::with_seed(len as u64), Vec::new());
    while text.len() < len {
        writeln!(text, "    x{:<9} r{:<7} {}", text.len() / 200, rng.u32(..5000), rng.i8(..)).unwrap();
    }
    text.truncate(len);
    text
}

/// The text, or `None` for damage. Small chunks bring out the threads.
#[track_caller]
pub fn unpacked(stored: &[u8]) -> Option<Vec<u8>> {
    let on = |threads, chunk_bytes| internals::unpack(stored, &tuned(&Options::default(), threads, chunk_bytes, false));
    let alone = on(1, 1 << 18).ok();
    for (threads, chunk_bytes) in [(2, 300), (3, 5000), (32, 1000)] {
        assert!(on(threads, chunk_bytes).ok() == alone, "{threads} threads");
    }
    alone
}

/// One member as bgzip writes it, with its length in an extra field.
fn bgzip_member(text: &[u8]) -> Vec<u8> {
    let mut member = Vec::new();
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    builder.buf_read(text, flate2::Compression::fast()).read_to_end(&mut member).unwrap();
    let len = (member.len() - 1) as u16;
    member[16..18].copy_from_slice(&len.to_le_bytes());
    member
}

fn bgzip(text: &[u8]) -> Vec<u8> {
    text.chunks(9000).chain([&[][..]]).flat_map(bgzip_member).collect()
}

fn xz_in_blocks(text: &[u8]) -> Vec<u8> {
    let mut builder = liblzma::stream::MtStreamBuilder::new();
    let state = builder.preset(0).block_size(20_000).check(liblzma::stream::Check::Crc64).encoder().unwrap();
    let mut stored = Vec::new();
    liblzma::bufread::XzEncoder::new_stream(text, state).read_to_end(&mut stored).unwrap();
    stored
}

fn every_archive(text: &[u8]) -> Vec<Vec<u8>> {
    ALL.iter().map(|&compression| compress(compression, text)).chain([bgzip(text), xz_in_blocks(text)]).collect()
}

#[test]
fn streams_are_joined_across_padding() {
    let text = lines(250_000);
    for (stored, empty) in every_archive(&text).into_iter().zip(every_archive(b"")) {
        let whole = [&stored[..], &empty, &stored, &[0; 9001], &stored, &[0; 3]].concat();
        assert!(unpacked(&whole) == Some(text.repeat(3)), "{:?}", &stored[..4]);
        assert_eq!(unpacked(&[&stored[..], b"junk"].concat()), None);
    }
}

#[test]
fn cuts_and_flipped_bits_are_found() {
    let (text, mut rng) = (lines(120_000), Rng::with_seed(4));
    for whole in every_archive(&text) {
        for _ in 0..8 {
            let at = rng.usize(20..whole.len());
            assert_eq!(unpacked(&whole[..at]), None, "{:?} cut at {at}", &whole[..4]);
            let mut flipped = whole.clone();
            flipped[at] ^= 1 << rng.u8(..8);
            assert!(unpacked(&flipped).is_none_or(|found| found == text), "{:?} flipped at {at}", &whole[..4]);
        }
    }
}

#[test]
fn members_that_only_look_like_bgzips_are_still_read() {
    let text = lines(100_000);
    let claiming = |len: u16| {
        let mut member = bgzip_member(&text);
        member[16..18].copy_from_slice(&len.to_le_bytes());
        member
    };
    for odd in [bgzip_member(&text), compress(Gzip, &text), claiming(0), claiming(500), claiming(u16::MAX)] {
        assert!(unpacked(&[bgzip(&text), odd, bgzip(&text)].concat()) == Some(text.repeat(3)));
    }
}

fn problem_text() -> Vec<u8> {
    let mut text = b"ROWS\n N c\nCOLUMNS\n".to_vec();
    (0..20_000).for_each(|i| writeln!(text, " x{i} c {}", i * 7919 % 10_007).unwrap());
    [text, b"ENDATA\n".to_vec()].concat()
}

#[test]
fn a_read_on_threads_gives_the_problem_or_names_the_damage() {
    let (text, options) = (problem_text(), tuned(&Options::default(), 4, 1000, false));
    let expected = outcome(&text, &options);
    for mut stored in every_archive(&text) {
        assert!(expected.is_ok() && outcome(&stored, &options) == expected);
        let at = stored.len() * 3 / 4;
        stored[at] ^= 4;
        assert_eq!(outcome(&stored, &options).unwrap_err().kind(), ErrorKind::CorruptArchive);
    }
}

#[test]
fn threads_that_are_ahead_let_a_read_stop() {
    let (text, options) = (problem_text(), tuned(&Options::default(), 4, 1000, false));
    for stored in every_archive(&text) {
        let mut limited = options.clone();
        limited.max_bytes = 50_000;
        assert_eq!(outcome(&stored, &limited).unwrap_err().kind(), ErrorKind::LimitExceeded);

        // Only the calling thread reports, and other threads may do nearly all the work while it waits for
        // a core. So only the first report is sure to come.
        for allowed in [0, 1, 3, 10] {
            let (mut stopping, reports) = (options.clone(), Arc::new(AtomicUsize::new(0)));
            let counter = reports.clone();
            stopping.progress = Some(Arc::new(move |_, _| counter.fetch_add(1, Relaxed) < allowed));
            match optread::read(&stored, &stopping) {
                Ok(_) => assert!((1..=allowed).contains(&reports.load(Relaxed))),
                Err(error) => assert!(matches!(error, Error::Interrupted) && reports.load(Relaxed) > allowed),
            }
        }
    }
}
