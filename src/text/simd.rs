//! Classifies 64 bytes at a time, with the best instructions that the processor turns out to have.
#![allow(unsafe_code)]

use wide::u8x16;

/// One bit for each of 64 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Masks {
    /// Bytes between fields, line ends included.
    pub blank: u64,
    pub line_end: u64,
    pub dollar: u64,
}

/// Whether `byte` separates fields. SDPA's `PUNCTUATION` adds `,(){}` to white space.
#[inline(always)]
pub fn is_blank<const PUNCTUATION: bool>(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r') || (PUNCTUATION && matches!(byte, b',' | b'(' | b')' | b'{' | b'}'))
}

pub trait Simd: Copy {
    fn classify<const PUNCTUATION: bool>(self, block: &[u8; 64]) -> Masks;
}

/// Work that is compiled once for each instruction set. `run` must be `#[inline(always)]`.
pub trait Kernel {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

pub fn dispatch<K: Kernel>(portable: bool, kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if !portable && let Some(avx2) = avx2::Avx2::detect() {
        return avx2.run(kernel);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = portable;
    kernel.run(Portable)
}

/// What every processor of the target has: SSE2, NEON, or plain integers.
#[derive(Clone, Copy)]
struct Portable;

impl Simd for Portable {
    #[inline(always)]
    fn classify<const PUNCTUATION: bool>(self, block: &[u8; 64]) -> Masks {
        let mut masks = Masks::default();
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
            masks.line_end |= bits(is(b'\n') | is(b'\r'));
            masks.dollar |= bits(is(b'$'));
        }
        masks
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Kernel, Masks, Simd};

    /// Exists only on a processor with AVX2 and the bit instructions of its generation.
    #[derive(Clone, Copy)]
    pub struct Avx2(());

    impl Avx2 {
        pub fn detect() -> Option<Self> {
            let present = is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("lzcnt")
                && is_x86_feature_detected!("popcnt");
            present.then_some(Self(()))
        }

        pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn enabled<K: Kernel>(simd: Avx2, kernel: K) -> K::Output {
                kernel.run(simd)
            }
            // SAFETY: `detect` made `self`, so the processor has these features.
            unsafe { enabled(self, kernel) }
        }
    }

    /// A table in which each of `bytes` stands at its low four bits, which must differ. Shuffling the
    /// table by some text then reproduces exactly those bytes of the text.
    const fn set(bytes: &[u8]) -> [u8; 32] {
        let (mut table, mut i) = ([0x80; 32], 0);
        while i < bytes.len() {
            table[bytes[i] as usize % 16] = bytes[i];
            table[bytes[i] as usize % 16 + 16] = bytes[i];
            i += 1;
        }
        table
    }

    impl Simd for Avx2 {
        #[inline(always)]
        fn classify<const PUNCTUATION: bool>(self, block: &[u8; 64]) -> Masks {
            let [low, high]: [__m256i; 2] = bytemuck::cast(*block);
            macro_rules! bits {
                (|$bytes:ident| $expected:expr) => {{
                    let $bytes = low;
                    let first = _mm256_movemask_epi8(_mm256_cmpeq_epi8($expected, $bytes)) as u32;
                    let $bytes = high;
                    let second = _mm256_movemask_epi8(_mm256_cmpeq_epi8($expected, $bytes)) as u32;
                    u64::from(first) | u64::from(second) << 32
                }};
                ($set:literal) => {
                    bits!(|bytes| _mm256_shuffle_epi8(bytemuck::cast(const { set($set) }), bytes))
                };
            }
            // SAFETY: `self` proves AVX2, and these intrinsics touch only registers.
            unsafe {
                Masks {
                    blank: bits!(b" \t\n\x0B\x0C\r") | if PUNCTUATION { bits!(b",(){}") } else { 0 },
                    line_end: bits!(b"\n\r"),
                    dollar: bits!(|bytes| _mm256_set1_epi8(b'$' as i8)),
                }
            }
        }
    }
}

/// Asks for `item`'s cache line ahead of its use.
#[inline(always)]
pub fn prefetch<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(item.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Classify<const PUNCTUATION: bool>([u8; 64]);

    impl<const PUNCTUATION: bool> Kernel for Classify<PUNCTUATION> {
        type Output = Masks;

        fn run<S: Simd>(self, simd: S) -> Masks {
            simd.classify::<PUNCTUATION>(&self.0)
        }
    }

    fn agree<const PUNCTUATION: bool>(block: [u8; 64]) {
        let mask = |test: fn(u8) -> bool| (0..64).map(|i| u64::from(test(block[i])) << i).sum();
        let (line_end, dollar) = (mask(|byte| matches!(byte, b'\n' | b'\r')), mask(|byte| byte == b'$'));
        for portable in [true, false] {
            let expected = Masks { blank: mask(is_blank::<PUNCTUATION>), line_end, dollar };
            assert_eq!(dispatch(portable, Classify::<PUNCTUATION>(block)), expected);
        }
    }

    #[test]
    fn every_instruction_set_classifies_every_byte_in_every_position_alike() {
        for first in 0..=255u8 {
            let block = std::array::from_fn(|i| first.wrapping_add(i as u8));
            agree::<false>(block);
            agree::<true>(block);
        }
    }
}
