//! The vector operations on text, once for each instruction set that [`crate::cpu`] can pick.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod digits;
mod pattern;

pub use digits::digits;
pub use pattern::{NamePattern, UNKNOWN, trailing_digits};
use wide::u8x16;

use super::Span;
use crate::cpu::Portable;
use crate::memory::PaddedText;

/// One bit for each of 64 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ByteMasks {
    /// Bytes between fields, line ends included.
    pub blank: u64,
    /// Line ends and, in MPS, each `$`: one mask for both costs less than two.
    pub stop: u64,
}

/// Whether `byte` separates fields. SDPA's `PUNCTUATION` adds `,(){}` to white space.
#[inline(always)]
pub fn is_blank<const PUNCTUATION: bool>(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r') || (PUNCTUATION && matches!(byte, b',' | b'(' | b')' | b'{' | b'}'))
}

/// In LP format: control characters, the blank, the operators, the backslash and `;`.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
const fn may_end_name(byte: u8) -> bool {
    matches!(byte, 0..=b' ' | b'*' | b'+' | b'-' | b':'..=b'>' | b'['..=b'^')
}

pub trait Simd: Copy {
    fn classify<const PUNCTUATION: bool>(self, block: &[u8; 64]) -> ByteMasks;

    /// One bit for each `byte` in `block`.
    fn equal(self, block: &[u8; 64], byte: u8) -> u64;

    /// One bit for each byte of `block` that may end a name, as `may_end_name` says.
    fn name_stops(self, block: &[u8; 32]) -> u32;

    /// Reads the last `len` bytes, 1 to 32, as digits with at most one point. Returns the digits as an
    /// integer, and how many follow the point. `None` leaves the number to the general parser.
    fn decimal(self, window: &[u8; 33], len: usize) -> Option<(u64, u32)>;

    /// Reads four fields, each `[start, end]`, if all are up to eight digits.
    fn integers(self, text: PaddedText, fields: [[u32; 2]; 4]) -> Option<[u32; 4]>;

    /// The number in each of four names, or [`UNKNOWN`] where one lacks the pattern.
    #[inline(always)]
    fn name_numbers(self, pattern: &NamePattern, text: PaddedText, names: &[Span; 4]) -> [u32; 4] {
        let mut numbers = [0; 4];
        pattern.numbers_one_by_one(text, names, &mut numbers);
        numbers
    }
}

impl Simd for Portable {
    #[inline(always)]
    fn classify<const PUNCTUATION: bool>(self, block: &[u8; 64]) -> ByteMasks {
        let mut masks = ByteMasks::default();
        for (i, bytes) in block.as_chunks::<16>().0.iter().enumerate() {
            let bytes = u8x16::from_array(*bytes);
            let is = |byte: u8| bytes.simd_eq(u8x16::splat(byte));
            let bits = |matches: u8x16| u64::from(matches.to_bitmask()) << (16 * i);
            let from_tab = bytes - u8x16::splat(b'\t');
            let mut blank = is(b' ') | from_tab.min(u8x16::splat(b'\r' - b'\t')).simd_eq(from_tab);
            if PUNCTUATION {
                blank |= is(b',') | is(b'(') | is(b')') | is(b'{') | is(b'}');
            }
            masks.blank |= bits(blank);
            masks.stop |= bits(if PUNCTUATION { is(b'\n') | is(b'\r') } else { is(b'\n') | is(b'\r') | is(b'$') });
        }
        masks
    }

    #[inline(always)]
    fn equal(self, block: &[u8; 64], byte: u8) -> u64 {
        let bits = |bytes: &[u8; 16]| u64::from(u8x16::from_array(*bytes).simd_eq(u8x16::splat(byte)).to_bitmask());
        block.as_chunks().0.iter().enumerate().fold(0, |mask, (i, bytes)| mask | bits(bytes) << (16 * i))
    }

    #[inline(always)]
    fn name_stops(self, block: &[u8; 32]) -> u32 {
        let [low, high]: [u8x16; 2] = bytemuck::cast(*block);
        let stops = |bytes: u8x16| {
            let within = |first: u8, last: u8| {
                let from_first = bytes - u8x16::splat(first);
                from_first.min(u8x16::splat(last - first)).simd_eq(from_first)
            };
            let signs = within(b'*', b'+') | within(b'-', b'-');
            (within(0, b' ') | signs | within(b':', b'>') | within(b'[', b'^')).to_bitmask()
        };
        stops(low) | stops(high) << 16
    }

    #[inline(always)]
    fn decimal(self, _: &[u8; 33], _: usize) -> Option<(u64, u32)> {
        None
    }

    #[inline(always)]
    fn integers(self, text: PaddedText, fields: [[u32; 2]; 4]) -> Option<[u32; 4]> {
        let mut values = [0; 4];
        for (value, [start, end]) in values.iter_mut().zip(fields) {
            let len = Some((end - start) as usize).filter(|&len| len <= 8)?;
            *value = digits(text.word(start as usize), len)? as u32;
        }
        Some(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu::{Cpu, hot_loop};

    fn agree<const PUNCTUATION: bool>(block: [u8; 64]) {
        let mask = |test: fn(u8) -> bool| (0..64).map(|i| u64::from(test(block[i])) << i).sum();
        let stop = mask(|byte| matches!(byte, b'\n' | b'\r') || (byte == b'$' && !PUNCTUATION));
        for cpu in [Cpu::Portable, Cpu::best()] {
            let expected = ByteMasks { blank: mask(is_blank::<PUNCTUATION>), stop };
            assert_eq!(hot_loop!(classify, cpu, |simd| simd.classify::<PUNCTUATION>(&block)), expected);
        }
    }

    #[test]
    fn every_instruction_set_classifies_every_byte_in_every_position_alike() {
        for first in 0..=255u8 {
            let block = std::array::from_fn(|i| first.wrapping_add(i as u8));
            agree::<false>(block);
            agree::<true>(block);
            let mask = |test: fn(u8) -> bool| (0..64).map(|i| u64::from(test(block[i])) << i).sum::<u64>();
            for cpu in [Cpu::Portable, Cpu::best()] {
                let half = block.first_chunk().unwrap();
                let found = hot_loop!(find, cpu, |simd| (simd.equal(&block, b'\n'), simd.name_stops(half)));
                assert_eq!(found, (mask(|byte| byte == b'\n'), mask(may_end_name) as u32));
            }
        }
    }
}
