//! Vectors for every x86-64 processor.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::{BitAnd, BitOr};

use bytemuck::cast;

use super::vector::{InstructionSet, Vector};
use crate::cpu::Portable;

#[derive(Clone, Copy)]
pub struct Sse2Vector([__m128i; 2]);

macro_rules! in_registers {
    ($intrinsics:expr) => {
        // SAFETY: every x86-64 processor has SSE2. These intrinsics touch only registers.
        unsafe { $intrinsics }
    };
}

impl Sse2Vector {
    #[inline(always)]
    fn map(self, operation: impl Fn(__m128i) -> __m128i) -> Self {
        Self([operation(self.0[0]), operation(self.0[1])])
    }

    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(__m128i, __m128i) -> __m128i) -> Self {
        Self([operation(self.0[0], other.0[0]), operation(self.0[1], other.0[1])])
    }
}

impl InstructionSet for Portable {
    type Vector = Sse2Vector;

    #[inline(always)]
    fn load(self, bytes: &[u8; 32]) -> Sse2Vector {
        Sse2Vector(cast(*bytes))
    }
}

impl BitAnd for Sse2Vector {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(_mm_and_si128(a, b)))
    }
}

impl BitOr for Sse2Vector {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(_mm_or_si128(a, b)))
    }
}

impl Vector for Sse2Vector {
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(_mm_sub_epi8(a, b)))
    }

    #[inline(always)]
    fn excess(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(_mm_subs_epu8(a, b)))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(_mm_cmpeq_epi8(a, b)))
    }

    #[inline(always)]
    fn select(self, set: Self, clear: Self) -> Self {
        (self & set) | self.zip(clear, |mask, bytes| in_registers!(_mm_andnot_si128(mask, bytes)))
    }

    #[inline(always)]
    fn look_up(self, _: [u8; 16]) -> Option<Self> {
        None
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        let [low, high] = self.0;
        in_registers!(_mm_movemask_epi8(_mm_cmpeq_epi8(_mm_or_si128(low, high), _mm_setzero_si128()))) == 0xFFFF
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        let [low, high] = self.0;
        in_registers!(_mm_movemask_epi8(low) | _mm_movemask_epi8(high) << 16) as u32
    }

    #[inline(always)]
    fn words_minus(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(_mm_sub_epi64(a, b)))
    }

    #[inline(always)]
    fn words_left<const BITS: i32>(self) -> Self {
        self.map(|words| in_registers!(_mm_slli_epi64::<BITS>(words)))
    }

    #[inline(always)]
    fn words_right<const BITS: i32>(self) -> Self {
        self.map(|words| in_registers!(_mm_srli_epi64::<BITS>(words)))
    }

    #[inline(always)]
    fn words_left_by(self, bits: Self) -> Self {
        // A shift moves both words of a register alike, so it takes one for each.
        self.zip(bits, |words, bits| {
            in_registers!({
                let (first, second) =
                    (_mm_sll_epi64(words, bits), _mm_sll_epi64(words, _mm_unpackhi_epi64(bits, bits)));
                cast(_mm_move_sd(cast(second), cast(first)))
            })
        })
    }

    #[inline(always)]
    fn zero_words(self) -> [u32; 4] {
        // Packing saturates, so half a word is zero afterwards only if it was before.
        cast(in_registers!(_mm_cmpeq_epi32(_mm_packs_epi32(self.0[0], self.0[1]), _mm_setzero_si128())))
    }

    #[inline(always)]
    fn decimal_words(self) -> [u32; 4] {
        let Self([low, high]) = self.map(|digits| {
            in_registers!({
                let pairs = _mm_srli_epi16::<8>(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)));
                _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100))
            })
        });
        cast(in_registers!(_mm_madd_epi16(_mm_packs_epi32(low, high), _mm_set1_epi32(1 << 16 | 10_000))))
    }
}
