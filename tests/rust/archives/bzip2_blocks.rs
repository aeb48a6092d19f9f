//! Our bzip2 decoder, on what the library packs.

use std::io::Read;

use bzip2::bufread::{BzDecoder, BzEncoder};
use fastrand::Rng;

use super::threads::{lines, unpacked};

fn pack(text: &[u8], level: u32) -> Vec<u8> {
    let mut stored = Vec::new();
    BzEncoder::new(text, bzip2::Compression::new(level)).read_to_end(&mut stored).unwrap();
    stored
}

#[track_caller]
fn comes_back(text: &[u8], level: u32) {
    assert!(unpacked(&pack(text, level)).is_some_and(|found| found == text), "{} bytes", text.len());
}

#[test]
fn every_level_and_number_of_blocks() {
    for (level, len) in [(1, 0), (1, 1), (1, 15_000), (1, 17_000), (1, 1_300_000), (4, 700_000), (9, 1_200_000)] {
        comes_back(&lines(len), level);
    }
}

#[test]
fn alphabets_of_every_size_and_runs_of_every_length() {
    let mut rng = Rng::with_seed(1);
    for last_byte in [0, 1, 14, 15, 16, 17, 254, 255] {
        let mut text = Vec::new();
        for len in (1..530).chain([1; 20_000]) {
            text.extend(std::iter::repeat_n(rng.u8(..=last_byte), len));
        }
        comes_back(&text, 1);
    }
    for len in 0..45 {
        for run in 3..6 {
            comes_back(&[lines(len), vec![b'#'; run]].concat(), 1);
        }
    }
}

#[test]
fn rare_bytes_with_long_codes() {
    let mut rng = Rng::with_seed(2);
    let text: Vec<u8> = (0..300_000).map(|_| rng.u32(..).leading_zeros() as u8 * 4 + rng.u8(..4)).collect();
    comes_back(&text, 3);
}

#[test]
fn a_text_that_repeats_itself() {
    for (period, copies) in [(2, 1), (2, 10_000), (3, 7), (256, 100), (9001, 2), (20_000, 3)] {
        let unit: Vec<u8> = lines(2 * period).into_iter().filter(|&byte| byte != b' ').take(period).collect();
        comes_back(&unit.repeat(copies), 1);
    }
}

#[test]
fn a_block_that_expands_to_many_parts() {
    comes_back(&[vec![b' '; 7 << 20], lines(1000)].concat(), 1);
}

/// A block's header maps the bytes in use, and these three maps spell the magic number.
#[test]
fn a_magic_number_within_every_block() {
    let magic = 0x3141_5926_5359_u64;
    let alphabet: Vec<u8> = (0..48).filter(|i| magic >> (47 - i) & 1 == 1).map(|i| 32 + i).collect();
    let mut rng = Rng::with_seed(3);
    // Neighbours differ, since the count of a run would be one more byte in use.
    let text: Vec<u8> = (0..450_000).map(|i| alphabet[rng.usize(..alphabet.len() / 2) * 2 + i % 2]).collect();
    let stored = pack(&text, 1);
    let header = u128::from_be_bytes(*stored[12..].first_chunk().unwrap());
    assert_eq!((header >> 23) as u64 & 0xFFFF_FFFF_FFFF, magic);
    assert!(unpacked(&stored) == Some(text));
}

#[test]
fn a_block_longer_than_its_level_is_damage() {
    let mut stored = pack(&lines(200_000), 2);
    stored[3] = b'1';
    assert_eq!(unpacked(&stored), None);
}

/// No encoder writes these any more. So a plain block is marked as one, and given the checksum of
/// the text that the library then finds in it.
#[test]
fn a_randomised_block() {
    for len in (0..8).map(|i| 5000 + 9973 * i) {
        let plain: Vec<u8> = (0..len).map(|i| b"0123456789abcdef"[i * i % 13 + i % 2 * 2] + i as u8 % 2 * 64).collect();
        let mut stored = pack(&plain, 1);
        stored[14] |= 0x80;
        assert_eq!(unpacked(&stored), None);

        let mut text = vec![0; len];
        BzDecoder::new(&stored[..]).read_exact(&mut text[..len - 1]).unwrap();
        text[len - 1] = plain[len - 1];
        assert_ne!(text, plain);
        replace_checksums(&mut stored, *pack(&text, 1)[10..].first_chunk().unwrap());
        assert!(unpacked(&[&stored[..], &stored].concat()) == Some(text.repeat(2)));
    }
}

/// In a stream of one block, the block's checksum is also the last thing before the bits that fill a byte.
fn replace_checksums(stored: &mut [u8], new: [u8; 4]) {
    let old = u32::from_be_bytes(*stored[10..].first_chunk().unwrap());
    stored[10..14].copy_from_slice(&new);
    let end = stored.last_chunk_mut().unwrap();
    let bits = u64::from_be_bytes(*end);
    let filler = (0..8).find(|shift| (bits >> shift) as u32 == old).unwrap();
    *end = (bits ^ u64::from(old ^ u32::from_be_bytes(new)) << filler).to_be_bytes();
}

#[test]
fn any_flipped_bit_is_judged_as_the_library_judges_it() {
    let whole = pack(&lines(600), 1);
    for bit in 40..8 * whole.len() {
        let mut stored = whole.clone();
        stored[bit / 8] ^= 1 << (bit % 8);
        let mut text = Vec::new();
        let expected = BzDecoder::new(&stored[..]).read_to_end(&mut text).ok().map(|_| text);
        assert_eq!(unpacked(&stored), expected, "bit {bit}");
    }
}
