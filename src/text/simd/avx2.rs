//! Vectors for x86-64 processors since 2013.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::{BitAnd, BitOr};

use bytemuck::cast;

use super::vector::{InstructionSet, Vector};
use crate::cpu::Avx2;

#[derive(Clone, Copy)]
pub struct Avx2Vector(__m256i);

macro_rules! in_registers {
    ($intrinsics:expr) => {
        // SAFETY: only an `Avx2` makes an `Avx2Vector`, which so proves AVX2. These intrinsics touch only registers.
        unsafe { $intrinsics }
    };
}

impl InstructionSet for Avx2 {
    type Vector = Avx2Vector;

    #[inline(always)]
    fn load(self, bytes: &[u8; 32]) -> Avx2Vector {
        Avx2Vector(cast(*bytes))
    }
}

impl BitAnd for Avx2Vector {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(in_registers!(_mm256_and_si256(self.0, other.0)))
    }
}

impl BitOr for Avx2Vector {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(in_registers!(_mm256_or_si256(self.0, other.0)))
    }
}

impl Vector for Avx2Vector {
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(in_registers!(_mm256_sub_epi8(self.0, other.0)))
    }

    #[inline(always)]
    fn excess(self, other: Self) -> Self {
        Self(in_registers!(_mm256_subs_epu8(self.0, other.0)))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        Self(in_registers!(_mm256_cmpeq_epi8(self.0, other.0)))
    }

    #[inline(always)]
    fn select(self, set: Self, clear: Self) -> Self {
        Self(in_registers!(_mm256_blendv_epi8(clear.0, set.0, self.0)))
    }

    #[inline(always)]
    fn look_up(self, table: [u8; 16]) -> Option<Self> {
        Some(Self(in_registers!(_mm256_shuffle_epi8(cast([table; 2]), self.0))))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        in_registers!(_mm256_testz_si256(self.0, self.0)) != 0
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        in_registers!(_mm256_movemask_epi8(self.0)) as u32
    }

    #[inline(always)]
    fn words_minus(self, other: Self) -> Self {
        Self(in_registers!(_mm256_sub_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn words_left<const BITS: i32>(self) -> Self {
        Self(in_registers!(_mm256_slli_epi64::<BITS>(self.0)))
    }

    #[inline(always)]
    fn words_right<const BITS: i32>(self) -> Self {
        Self(in_registers!(_mm256_srli_epi64::<BITS>(self.0)))
    }

    #[inline(always)]
    fn words_left_by(self, bits: Self) -> Self {
        Self(in_registers!(_mm256_sllv_epi64(self.0, bits.0)))
    }

    #[inline(always)]
    fn zero_words(self) -> [u32; 4] {
        in_registers!({
            let [low, high]: [__m128i; 2] = cast(_mm256_cmpeq_epi64(self.0, _mm256_setzero_si256()));
            cast(_mm_packs_epi32(low, high))
        })
    }

    #[inline(always)]
    fn decimal_words(self) -> [u32; 4] {
        in_registers!({
            let pairs = _mm256_maddubs_epi16(self.0, _mm256_set1_epi16(1 << 8 | 10));
            let [low, high]: [__m128i; 2] = cast(_mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100)));
            cast(_mm_madd_epi16(_mm_packs_epi32(low, high), _mm_set1_epi32(1 << 16 | 10_000)))
        })
    }
}
