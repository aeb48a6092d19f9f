//! Holds the kernels to the scalar code, for each instruction set that this processor has.

use fastrand::Rng;

use super::*;
use crate::cpu::{Cpu, hot_loop};

#[derive(Clone, Copy)]
struct Scalar;

impl Simd for Scalar {}

/// Asserts that `$call` gives the same with vectors as without, and returns that.
macro_rules! agreed {
    (|$simd:ident| $call:expr, $input:expr) => {{
        let $simd = Scalar;
        let expected = $call;
        for cpu in [Cpu::Portable, Cpu::best()] {
            assert_eq!(hot_loop!(kernel, cpu, |$simd| $call), expected, "{}", $input.escape_ascii());
        }
        expected
    }};
}

/// Mostly digits, often after zeros, and now and then with a point or any other byte.
fn near_number(random: &mut Rng, len: usize) -> Vec<u8> {
    let zeros = if random.bool() { random.usize(..=len) } else { 0 };
    let mut bytes: Vec<u8> = (0..len).map(|i| if i < zeros { b'0' } else { random.u8(b'0'..=b'9') }).collect();
    for stray in [b'.', b'.', b'/', b':', random.u8(..)] {
        if len > 0 && random.u8(..12) == 0 {
            bytes[random.usize(..len)] = stray;
        }
    }
    bytes
}

/// Four near numbers after `prefix`, with nothing between them. A few are empty or very long.
fn four_fields(random: &mut Rng, prefix: &[u8]) -> (Vec<u8>, [Span; 4]) {
    let mut text = Vec::new();
    let spans = [(); 4].map(|()| {
        let start = text.len() as u32;
        let len = if random.u8(..30) == 0 { random.usize(250..270) } else { random.usize(..10) };
        text.extend([prefix, &near_number(random, len)].concat());
        if random.u8(..20) == 0 && !prefix.is_empty() {
            text[start as usize + random.usize(..prefix.len())] ^= 1 << random.u8(..8);
        }
        Span { start, end: text.len() as u32 }
    });
    (text, spans)
}

#[test]
fn every_byte_is_classified_alike_in_every_position() {
    let mut random = Rng::with_seed(1);
    let in_turn = (0..=255u8).map(|first| std::array::from_fn(|i| first.wrapping_add(i as u8)));
    let uniform = (0..=255).map(|byte| [byte; 64]);
    for block in in_turn.chain(uniform).chain((0..2000).map(|_| std::array::from_fn(|_| random.u8(..)))) {
        agreed!(|simd| (simd.classify::<false>(&block), simd.classify::<true>(&block)), block);
        agreed!(|simd| (simd.equal(&block, block[7]), simd.name_stops(block.first_chunk().unwrap())), block);
    }
}

#[test]
fn decimals_are_read_alike() {
    let (mut random, mut numbers) = (Rng::with_seed(2), 0);
    for _ in 0..100_000 {
        let len = random.usize(1..=32);
        let window: [u8; 33] =
            [near_number(&mut random, 33 - len), near_number(&mut random, len)].concat().try_into().unwrap();
        numbers += usize::from(agreed!(|simd| simd.decimal(&window, len), window).is_some());
    }
    assert!((20_000..80_000).contains(&numbers), "{numbers}");
}

#[test]
fn integers_are_read_alike() {
    let (mut random, mut numbers) = (Rng::with_seed(3), 0);
    for _ in 0..50_000 {
        let (text, spans) = four_fields(&mut random, b"");
        let fields = spans.map(|span| [span.start, span.end]);
        let found = PaddedText::copy_of(&text, |text| agreed!(|simd| simd.integers(text, fields), text));
        numbers += usize::from(found.is_some());
    }
    assert!((2000..40_000).contains(&numbers), "{numbers}");
}

#[test]
fn numbered_names_are_read_alike() {
    let (mut random, mut numbers) = (Rng::with_seed(4), 0);
    for _ in 0..50_000 {
        let (prefix, width) = (&b"eight_ch"[..random.usize(..=8)], [1, random.usize(1..=8)][random.usize(..2)]);
        let example = [prefix, b"7"].concat();
        let pattern = PaddedText::copy_of(&example, |text| NamePattern::of(text, 0..text.len(), width)).unwrap();
        let (text, names) = four_fields(&mut random, prefix);
        let found = PaddedText::copy_of(&text, |text| agreed!(|simd| simd.name_numbers(&pattern, text, &names), text));
        numbers += found.iter().filter(|&&number| number != UNKNOWN).count();
    }
    assert!((20_000..160_000).contains(&numbers), "{numbers}");
}
