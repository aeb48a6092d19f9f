//! The operations on text that gain from vectors.
//!
//! [`Simd`] defines each in scalar code. [`kernels`] does them with vectors, for any [`vector::InstructionSet`].
#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod byte_set;
mod digits;
mod kernels;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod pattern;
#[cfg(target_arch = "x86_64")]
mod sse2;
#[cfg(test)]
mod tests;
mod vector;

pub use digits::digits;
pub use pattern::{NamePattern, UNKNOWN, trailing_digits};

use super::Span;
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

/// The code here runs on processors for which there are no vectors, and the tests hold the kernels to it.
pub trait Simd: Copy {
    fn classify<const PUNCTUATION: bool>(self, block: &[u8; 64]) -> ByteMasks {
        let stop = bits(block, |byte| matches!(byte, b'\n' | b'\r') || (byte == b'$' && !PUNCTUATION));
        ByteMasks { blank: bits(block, is_blank::<PUNCTUATION>), stop }
    }

    /// One bit for each `byte` in `block`.
    fn equal(self, block: &[u8; 64], byte: u8) -> u64 {
        bits(block, |other| other == byte)
    }

    /// One bit for each byte of `block` that may end a name in LP format: control characters, the blank, the operators,
    /// the backslash and `;`.
    fn name_stops(self, block: &[u8; 32]) -> u32 {
        bits(block, |byte| matches!(byte, 0..=b' ' | b'*' | b'+' | b'-' | b':'..=b'>' | b'['..=b'^')) as u32
    }

    /// Reads the last `len` bytes, 1 to 32, as digits with at most one point. Returns the digits as an integer below
    /// 10¹⁹, and how many follow the point. `None` leaves the number to the general parser.
    fn decimal(self, window: &[u8; 33], len: usize) -> Option<(u64, u32)> {
        let mut parts = window[33 - len..].splitn(2, |&byte| byte == b'.');
        let (whole, fraction) = (parts.next()?, parts.next().unwrap_or_default());
        let mut value = 0;
        for &byte in whole.iter().chain(fraction) {
            if value >= 10u64.pow(18) || !byte.is_ascii_digit() {
                return None;
            }
            value = 10 * value + u64::from(byte - b'0');
        }
        Some((value, fraction.len() as u32))
    }

    /// Reads four fields, each `[start, end]`, if all are 1 to 8 digits.
    fn integers(self, text: PaddedText, fields: [[u32; 2]; 4]) -> Option<[u32; 4]> {
        let mut values = [0; 4];
        for (value, [start, end]) in values.iter_mut().zip(fields) {
            let len = Some((end - start) as usize).filter(|len| (1..=8).contains(len))?;
            *value = digits(text.word(start as usize), len)? as u32;
        }
        Some(values)
    }

    /// The number in each of four names, or [`UNKNOWN`] where one lacks the pattern.
    fn name_numbers(self, pattern: &NamePattern, text: PaddedText, names: &[Span; 4]) -> [u32; 4] {
        let mut numbers = [0; 4];
        pattern.numbers_one_by_one(text, names, &mut numbers);
        numbers
    }
}

#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"))))]
impl Simd for crate::cpu::Portable {}

fn bits(block: &[u8], is_member: impl Fn(u8) -> bool) -> u64 {
    block.iter().enumerate().fold(0, |bits, (i, &byte)| bits | u64::from(is_member(byte)) << i)
}
