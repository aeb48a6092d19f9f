//! Vectors for every arm64 processor.
#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::ops::{BitAnd, BitOr};

use bytemuck::cast;

use super::vector::{InstructionSet, Vector};
use crate::cpu::Portable;

#[derive(Clone, Copy)]
pub struct NeonVector([uint8x16_t; 2]);

macro_rules! in_registers {
    ($intrinsics:expr) => {
        // SAFETY: this file is compiled only for targets with NEON. These intrinsics touch only registers.
        unsafe { $intrinsics }
    };
}

impl NeonVector {
    #[inline(always)]
    fn map(self, operation: impl Fn(uint8x16_t) -> uint8x16_t) -> Self {
        Self([operation(self.0[0]), operation(self.0[1])])
    }

    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(uint8x16_t, uint8x16_t) -> uint8x16_t) -> Self {
        Self([operation(self.0[0], other.0[0]), operation(self.0[1], other.0[1])])
    }

    /// Of a mask: for each two bytes, one that has their bits in the places that they have among eight.
    #[inline(always)]
    fn paired_bits(self) -> uint8x16_t {
        let Self([low, high]) = self & Self(cast([0x8040_2010_0804_0201_u64; 4]));
        in_registers!(vpaddq_u8(low, high))
    }
}

impl InstructionSet for Portable {
    type Vector = NeonVector;

    #[inline(always)]
    fn load(self, bytes: &[u8; 32]) -> NeonVector {
        NeonVector(cast(*bytes))
    }
}

impl BitAnd for NeonVector {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(vandq_u8(a, b)))
    }
}

impl BitOr for NeonVector {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(vorrq_u8(a, b)))
    }
}

impl Vector for NeonVector {
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(vsubq_u8(a, b)))
    }

    #[inline(always)]
    fn excess(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(vqsubq_u8(a, b)))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(vceqq_u8(a, b)))
    }

    #[inline(always)]
    fn select(self, set: Self, clear: Self) -> Self {
        in_registers!(Self([vbslq_u8(self.0[0], set.0[0], clear.0[0]), vbslq_u8(self.0[1], set.0[1], clear.0[1])]))
    }

    #[inline(always)]
    fn look_up(self, table: [u8; 16]) -> Option<Self> {
        Some(self.map(|bytes| in_registers!(vqtbl1q_u8(cast(table), vandq_u8(bytes, vdupq_n_u8(15))))))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        in_registers!({
            let either = vorrq_u8(self.0[0], self.0[1]);
            vgetq_lane_u64::<0>(cast(vpmaxq_u8(either, either))) == 0
        })
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        let pairs = self.paired_bits();
        in_registers!({
            let fours = vpaddq_u8(pairs, pairs);
            vgetq_lane_u32::<0>(cast(vpaddq_u8(fours, fours)))
        })
    }

    #[inline(always)]
    fn bits_with(self, next: Self) -> u64 {
        in_registers!({
            let fours = vpaddq_u8(self.paired_bits(), next.paired_bits());
            vgetq_lane_u64::<0>(cast(vpaddq_u8(fours, fours)))
        })
    }

    #[inline(always)]
    fn words_minus(self, other: Self) -> Self {
        self.zip(other, |a, b| in_registers!(cast(vsubq_u64(cast(a), cast(b)))))
    }

    #[inline(always)]
    fn words_left<const BITS: i32>(self) -> Self {
        self.map(|words| cast(in_registers!(vshlq_n_u64::<BITS>(cast(words)))))
    }

    #[inline(always)]
    fn words_right<const BITS: i32>(self) -> Self {
        self.map(|words| cast(in_registers!(vshrq_n_u64::<BITS>(cast(words)))))
    }

    #[inline(always)]
    fn words_left_by(self, bits: Self) -> Self {
        self.zip(bits, |words, bits| cast(in_registers!(vshlq_u64(cast(words), cast(bits)))))
    }

    #[inline(always)]
    fn zero_words(self) -> [u32; 4] {
        cast(in_registers!(vceqzq_u32(vpmaxq_u32(cast(self.0[0]), cast(self.0[1])))))
    }

    #[inline(always)]
    fn decimal_words(self) -> [u32; 4] {
        // Each step weights the numbers, and adds them in twos.
        let Self([low, high]) = self.map(|digits| in_registers!(vmulq_u8(digits, cast(vdupq_n_u16(1 << 8 | 10)))));
        in_registers!({
            let pairs = vpaddq_u8(low, high);
            let weights: uint8x16_t = cast(vdupq_n_u16(1 << 8 | 100));
            let low = vmull_u8(vget_low_u8(pairs), vget_low_u8(weights));
            let fours: uint32x4_t = cast(vpaddq_u16(low, vmull_high_u8(pairs, weights)));
            cast(vmlaq_n_u32(vshrq_n_u32::<16>(fours), vandq_u32(fours, vdupq_n_u32(0xFFFF)), 10_000))
        })
    }
}
