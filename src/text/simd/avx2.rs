//! The kernels for x86-64 processors since 2013.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::{ByteMasks, NamePattern, Simd, may_end_name};
use crate::cpu::Avx2;
use crate::memory::PaddedText;
use crate::text::Span;

impl Avx2 {
    /// The values of four groups of eight `digits`, unless a digit is above the `largest` for its place.
    #[inline(always)]
    fn eights(self, digits: __m256i, largest: __m256i) -> Option<__m128i> {
        // SAFETY: `self` proves AVX2, and these intrinsics touch only registers.
        unsafe {
            let excess = _mm256_subs_epu8(digits, largest);
            if _mm256_testz_si256(excess, excess) == 0 {
                return None;
            }
            let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
            let quads = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
            let quads = _mm_packus_epi32(_mm256_castsi256_si128(quads), _mm256_extracti128_si256::<1>(quads));
            Some(_mm_madd_epi16(quads, _mm_set1_epi32(1 << 16 | 10_000)))
        }
    }

    /// One bit for each byte of `block` that is in `set`.
    #[inline(always)]
    fn members(self, block: &[u8; 64], set: [u8; 32]) -> u64 {
        let [low, high]: [__m256i; 2] = cast(*block);
        // SAFETY: `self` proves AVX2, and these intrinsics touch only registers.
        unsafe {
            let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_shuffle_epi8(cast(set), low), low));
            let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_shuffle_epi8(cast(set), high), high));
            u64::from(low as u32) | u64::from(high as u32) << 32
        }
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

/// For the low four bits of a byte, a bit for each value of its high four with which it may end a name.
const NAME_STOPS: [u8; 32] = {
    let (mut table, mut byte) = ([0; 32], 0);
    while byte < 128 {
        table[byte % 16] |= (may_end_name(byte as u8) as u8) << (byte / 16);
        table[byte % 16 + 16] = table[byte % 16];
        byte += 1;
    }
    table
};

/// A mask of the last `count` of 32 bytes.
#[inline(always)]
fn last_bytes(count: usize) -> __m256i {
    static SLIDE: [[u8; 32]; 2] = [[0; 32], [0xFF; 32]];
    pod_read_unaligned(&SLIDE.as_flattened()[count..count + 32])
}

impl Simd for Avx2 {
    #[inline(always)]
    fn classify<const PUNCTUATION: bool>(self, block: &[u8; 64]) -> ByteMasks {
        let blank = self.members(block, const { set(b" \t\n\x0B\x0C\r") });
        if PUNCTUATION {
            ByteMasks {
                blank: blank | self.members(block, const { set(b",(){}") }),
                stop: self.members(block, const { set(b"\n\r") }),
            }
        } else {
            ByteMasks { blank, stop: self.members(block, const { set(b"\n\r$") }) }
        }
    }

    #[inline(always)]
    fn equal(self, block: &[u8; 64], byte: u8) -> u64 {
        let [low, high]: [__m256i; 2] = cast(*block);
        // SAFETY: `self` proves AVX2, and these intrinsics touch only registers.
        unsafe {
            let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(low, _mm256_set1_epi8(byte as i8)));
            let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(high, _mm256_set1_epi8(byte as i8)));
            u64::from(low as u32) | u64::from(high as u32) << 32
        }
    }

    #[inline(always)]
    fn name_stops(self, block: &[u8; 32]) -> u32 {
        let bytes: __m256i = cast(*block);
        // SAFETY: `self` proves AVX2, and these intrinsics touch only registers.
        unsafe {
            let high_bits = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(7));
            let own_bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64), high_bits);
            let found = _mm256_and_si256(_mm256_shuffle_epi8(cast(NAME_STOPS), bytes), own_bit);
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(found, own_bit)) as u32
        }
    }

    #[inline(always)]
    fn decimal(self, window: &[u8; 33], len: usize) -> Option<(u64, u32)> {
        let (shifted, bytes): (__m256i, __m256i) =
            (pod_read_unaligned(&window[..32]), pod_read_unaligned(&window[1..]));
        // SAFETY: `self` proves AVX2, and these intrinsics touch only registers.
        unsafe {
            let after_point =
                (_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'.' as i8))) as u32).leading_zeros();
            let has_point = (after_point as usize) < len;
            // The digits before the point move up by one, over it.
            let closed = _mm256_blendv_epi8(shifted, bytes, last_bytes(after_point as usize));
            let digits = _mm256_and_si256(
                _mm256_sub_epi8(closed, _mm256_set1_epi8(b'0' as i8)),
                last_bytes(len - usize::from(has_point)),
            );
            // At most 19 digits fit in 64 bits, so any before those must be zeros.
            let eights = self.eights(digits, _mm256_and_si256(_mm256_set1_epi8(9), last_bytes(19)))?;
            let sixteens =
                _mm_add_epi64(_mm_mul_epu32(eights, _mm_set1_epi64x(100_000_000)), _mm_srli_epi64::<32>(eights));
            let [high, low]: [u64; 2] = cast(sixteens);
            Some((high * 10_000_000_000_000_000 + low, if has_point { after_point } else { 0 }))
        }
    }

    #[inline(always)]
    fn integers(self, text: PaddedText, fields: [[u32; 2]; 4]) -> Option<[u32; 4]> {
        let [a, b, c, d] = fields;
        let words: __m256i = cast([
            text.word(a[0] as usize),
            text.word(b[0] as usize),
            text.word(c[0] as usize),
            text.word(d[0] as usize),
        ]);
        let edges: __m256i = cast(fields);
        // SAFETY: `self` proves AVX2, and these intrinsics touch only registers.
        unsafe {
            let lens = _mm256_srli_epi64::<32>(_mm256_sub_epi64(edges, _mm256_slli_epi64::<32>(edges)));
            let unused = _mm256_sub_epi64(_mm256_set1_epi64x(64), _mm256_slli_epi64::<3>(lens));
            let digits = _mm256_sllv_epi64(_mm256_sub_epi8(words, _mm256_set1_epi8(b'0' as i8)), unused);
            let too_long = _mm256_cmpgt_epi64(lens, _mm256_set1_epi64x(8));
            Some(cast(self.eights(_mm256_or_si256(digits, too_long), _mm256_set1_epi8(9))?))
        }
    }

    #[inline(always)]
    fn name_numbers(self, pattern: &NamePattern, text: PaddedText, names: &[Span; 4]) -> [u32; 4] {
        let load = |nth: usize| *text.load::<16>(names[nth].start as usize);
        let (even, odd): (__m256i, __m256i) = (cast([load(0), load(2)]), cast([load(1), load(3)]));
        let (edges, prefix_len): (__m256i, i64) = (cast(*names), pattern.prefix_len.into());
        // SAFETY: `self` proves AVX2, and these intrinsics touch only registers.
        unsafe {
            // Each name has a lane of 64 bits.
            let (heads, tails) = (_mm256_unpacklo_epi64(even, odd), _mm256_unpackhi_epi64(even, odd));
            let after_prefix = _mm256_or_si256(
                _mm256_srlv_epi64(heads, _mm256_set1_epi64x(8 * prefix_len)),
                _mm256_sllv_epi64(tails, _mm256_set1_epi64x(64 - 8 * prefix_len)),
            );
            let lens = _mm256_srli_epi64::<32>(_mm256_sub_epi64(edges, _mm256_slli_epi64::<32>(edges)));
            let further_digits = _mm256_sub_epi64(lens, _mm256_set1_epi64x(prefix_len + 1));
            let unused = _mm256_sub_epi64(_mm256_set1_epi64x(56), _mm256_slli_epi64::<3>(further_digits));
            let digits = _mm256_sllv_epi64(_mm256_sub_epi8(after_prefix, _mm256_set1_epi8(b'0' as i8)), unused);

            let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
            let quads = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
            let numbers =
                _mm256_add_epi64(_mm256_mul_epu32(quads, _mm256_set1_epi64x(10_000)), _mm256_srli_epi64::<32>(quads));

            let prefixes = _mm256_and_si256(heads, _mm256_set1_epi64x(pattern.prefix_mask as i64));
            let wrong_prefix = _mm256_xor_si256(prefixes, _mm256_set1_epi64x(pattern.prefix as i64));
            let wrong_len = _mm256_srli_epi64::<3>(further_digits);
            let non_digits = _mm256_subs_epu8(digits, _mm256_set1_epi8(9));
            let faults = _mm256_or_si256(_mm256_or_si256(wrong_prefix, wrong_len), non_digits);
            let is_faulty = _mm256_xor_si256(_mm256_cmpeq_epi64(faults, _mm256_setzero_si256()), _mm256_set1_epi8(-1));

            // From here on only the low half of a lane counts. `UNKNOWN` has every bit set.
            let smallest = _mm256_permutevar8x32_epi32(cast(pattern.smallest), further_digits);
            let lacks_pattern = _mm256_or_si256(is_faulty, _mm256_cmpgt_epi32(smallest, numbers));
            let [a, _, b, _, c, _, d, _]: [u32; 8] = cast(_mm256_or_si256(numbers, lacks_pattern));
            [a, b, c, d]
        }
    }
}
