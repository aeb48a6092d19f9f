//! The hash of a name.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use crate::memory::PaddedText;

/// Its seeds are random, so that no file can be made to collide.
#[derive(Clone, Copy)]
pub struct NameHasher([u64; 2]);

impl Default for NameHasher {
    fn default() -> Self {
        let random = RandomState::new();
        Self([random.hash_one(0), random.hash_one(1)])
    }
}

impl NameHasher {
    /// The hash of `text[name]`, whose high bits are the best, and its first eight bytes.
    ///
    /// It is a folded multiplication for every 16 bytes. General hashers branch on short lengths, which
    /// names of mixed length mispredict.
    #[inline(always)]
    pub fn hash(self, text: PaddedText, name: Range<usize>) -> (u64, u64) {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            product as u64 ^ (product >> 64) as u64
        };
        let mix = |state: u64, block: u128| fold(block as u64 ^ state, (block >> 64) as u64 ^ self.0[1]);
        let len = name.end - name.start;
        let head = u128::from_le_bytes(*text.load(name.start)) & FIRST_BYTES[len.min(16)];
        let (mut state, mut done) = (mix(self.0[0], head), 16);
        while done < len {
            done += 16;
            state = mix(state, u128::from_le_bytes(*text.load(name.start + done.min(len) - 16)));
        }
        ((state ^ len as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15), head as u64)
    }
}

/// Masks of the first 0 to 16 bytes.
const FIRST_BYTES: [u128; 17] = {
    let (mut masks, mut len) = ([u128::MAX; 17], 0);
    while len < 16 {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};
