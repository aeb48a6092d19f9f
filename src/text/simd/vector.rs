//! The operations that each instruction set provides, and over which the kernels are written.

use std::ops::{BitAnd, BitOr};

use bytemuck::cast;

/// A value of such a type proves that the processor has the instructions.
pub trait InstructionSet: Copy {
    type Vector: Vector;

    fn load(self, bytes: &[u8; 32]) -> Self::Vector;

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Vector {
        self.load(&[byte; 32])
    }

    #[inline(always)]
    fn words(self, words: [u64; 4]) -> Self::Vector {
        self.load(&cast(words))
    }

    #[inline(always)]
    fn splat_word(self, word: u64) -> Self::Vector {
        self.words([word; 4])
    }
}

/// 32 bytes, in one register or two. They are also four little-endian *words* of 64 bits. In a *mask*, each byte is 0
/// or 0xFF.
pub trait Vector: Copy + BitAnd<Output = Self> + BitOr<Output = Self> {
    /// Wraps around.
    fn minus(self, other: Self) -> Self;

    /// By how much each byte exceeds that of `other`, or 0.
    fn excess(self, other: Self) -> Self;

    fn equals(self, other: Self) -> Self;

    /// For a mask: the bytes of `set` where it is set, and those of `clear` elsewhere.
    fn select(self, set: Self, clear: Self) -> Self;

    /// Each byte's entry in `table`, by its low four bits. A byte above 127 may give 0 instead. `None` if there is no
    /// instruction for that.
    fn look_up(self, table: [u8; 16]) -> Option<Self>;

    fn is_zero(self) -> bool;

    /// For a mask: one bit for each byte.
    fn bits(self) -> u32;

    /// The same for this mask and the `next`.
    #[inline(always)]
    fn bits_with(self, next: Self) -> u64 {
        u64::from(self.bits()) | u64::from(next.bits()) << 32
    }

    /// Wraps around.
    fn words_minus(self, other: Self) -> Self;

    fn words_left<const BITS: i32>(self) -> Self;

    fn words_right<const BITS: i32>(self) -> Self;

    /// Shifts each word by its own number of `bits`. From 64 on, the result may be anything.
    fn words_left_by(self, bits: Self) -> Self;

    /// For each word, `u32::MAX` if it is zero and otherwise 0.
    fn zero_words(self) -> [u32; 4];

    /// The value of each word as eight decimal digits, the first in its lowest byte. If a byte is above 9, that word's
    /// value may be anything.
    fn decimal_words(self) -> [u32; 4];
}
