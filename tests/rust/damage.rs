//! Files that are cut or garbled.

use optread::Options;
use optread::dialect::Dialect;

use crate::SAMPLES;
use crate::invariants::{exercise, outcome};

#[test]
fn a_cut_mps_file_never_loads() {
    for sample in &SAMPLES[..2] {
        let whole = sample.trim_ascii_end();
        assert!(outcome(whole, &Options::default()).is_ok());
        for len in 0..whole.len() {
            assert!(outcome(&whole[..len], &Options::default()).is_err(), "cut at {len}");
        }
    }
}

#[test]
fn a_file_cut_at_any_byte_is_read_alike_in_every_way() {
    for sample in SAMPLES {
        (0..=sample.len()).for_each(|len| exercise(&sample[..len], &Options::default(), 1 + len % 90));
    }
}

pub fn mutate(sample: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut lines: Vec<Vec<u8>> = sample.split_inclusive(|&byte| byte == b'\n').map(Vec::from).collect();
    for _ in 0..random.usize(1..4) {
        let (i, j) = (random.usize(..lines.len()), random.usize(..lines.len()));
        let at = random.usize(..=lines[i].len());
        let words: Vec<Vec<u8>> = lines[j].split(u8::is_ascii_whitespace).map(Vec::from).collect();
        match random.u8(..8) {
            0 => lines.swap(i, j),
            1 => lines.insert(i, lines[j].clone()),
            2 => lines[i].clear(),
            3 => lines[i] = lines[i].trim_ascii_start().to_vec(),
            4 => _ = lines[i].drain(at.saturating_sub(random.usize(1..6))..at),
            5 => _ = lines[i].splice(at..at, [b" ", &words[random.usize(..words.len())][..], b" "].concat()),
            6 => lines[i].insert(at, *random.choice(b" \t\r\n$*'-.,:0159e\0\xE9\x1A").unwrap()),
            _ => _ = lines[i].splice(at..at, *random.choice(&[*b"e308", *b"9999", *b"e-99"]).unwrap()),
        }
    }
    lines.concat()
}

#[test]
fn mutated_files_are_read_alike_in_every_way() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..6000 {
        let (bytes, mut options) = (mutate(SAMPLES[[0, 0, 0, 1, 1, 2, 3][round % 7]], &mut random), Options::default());
        options.strict = random.u8(..8) == 0;
        options.dialect =
            Dialect::PRESETS.get(random.usize(..16)).and_then(|name| Dialect::preset(name)).unwrap_or_default();
        exercise_round(round, &bytes, &options, random.usize(1..200));
    }
}

/// A failure shows the file.
pub fn exercise_round(round: usize, bytes: &[u8], options: &Options, chunk_bytes: usize) {
    let passed = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| exercise(bytes, options, chunk_bytes)));
    assert!(passed.is_ok(), "round {round}, chunks of {chunk_bytes}:\n{}", String::from_utf8_lossy(bytes));
}
