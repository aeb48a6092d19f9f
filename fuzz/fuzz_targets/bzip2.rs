//! Any bytes are packed, and must come back. Then they say how to damage the archive, and our decoder
//! must agree with the library's on what is left.
#![no_main]

use std::io::Read;

use bzip2::bufread::{BzDecoder, BzEncoder};

const MOST_TEXT: u64 = 4 << 20;
/// The header, and the byte by which bzip2 is recognized.
const KEPT: usize = 5;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(([copies, flips @ ..], text)) = bytes.split_first_chunk::<7>() else { return };
    // Some texts are long enough for the lanes, and for a second block.
    let copies = if *copies >= 250 { 30 } else { 1 + usize::from(copies % 2) };
    let text = [&text.repeat(copies)[..], flips].concat();
    let mut stored = Vec::new();
    BzEncoder::new(&text[..], bzip2::Compression::fast()).read_to_end(&mut stored).unwrap();
    assert_eq!(ours(&stored, 1).as_ref(), Some(&text));

    for flip in flips.as_chunks().0 {
        let bit = usize::from(u16::from_le_bytes(*flip)) % (8 * (stored.len() - KEPT));
        stored[KEPT + bit / 8] ^= 1 << (bit % 8);
        agree(&stored);
    }
    agree(&[b"BZh91AY&SY", bytes].concat());
});

fn agree(stored: &[u8]) {
    let expected = by_library(stored);
    if expected.as_ref().is_some_and(|text| text.len() as u64 == MOST_TEXT) {
        return;
    }
    for threads in [1, 3] {
        assert_eq!(ours(stored, threads).filter(|text| (text.len() as u64) < MOST_TEXT), expected);
    }
}

fn ours(stored: &[u8], threads: usize) -> Option<Vec<u8>> {
    let mut options = optread::Options::default();
    options.threads = Some(threads);
    options.max_bytes = MOST_TEXT;
    optread::internals::unpack(stored, &options).ok()
}

/// Zero bytes may follow each stream.
fn by_library(mut stored: &[u8]) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    while !stored.is_empty() && (text.len() as u64) < MOST_TEXT {
        BzDecoder::new(&mut stored).take(MOST_TEXT - text.len() as u64).read_to_end(&mut text).ok()?;
        while let [0, rest @ ..] = stored {
            stored = rest;
        }
    }
    Some(text)
}
