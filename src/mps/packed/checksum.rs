//! The check digit of a line.
//!
//! For each character, the format halves a sum, adds 2¹⁴ if it was odd, and adds the character's value. That is a chain
//! of steps which each wait for the last. But modulo 2¹⁵ − 1 the first two are a division by 2. So the sum is a weighted
//! one, which vector instructions can compute.

use bytemuck::{cast, pod_read_unaligned};
use wide::{i8x16, i16x8, i32x4};

use super::digits::{BASE, value_of};

const MODULUS: u64 = (1 << 15) - 1;

/// The sum never exceeds [`MODULUS`] by more than this.
const EXCESS: u64 = 2 * BASE as u64;

/// Powers of 2 repeat with this period, so that many characters are summed at a time.
const STEP: usize = 15;
const WEIGHTS: [[i16; 8]; 2] = [[1, 2, 4, 8, 16, 32, 64, 128], [256, 512, 1024, 2048, 4096, 8192, 16384, 0]];
const POSITIONS: [i8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// The bytes that must be readable after a line.
pub const PADDING: [u8; 16] = [0; 16];

/// The value of the check digit of `line`, by the definition.
pub fn check_digit(line: &[u8]) -> u8 {
    let sum = line.iter().fold(0u32, |sum, &byte| (sum >> 1) + ((sum & 1) << 14) + u32::from(value_of(byte)));
    (sum % u32::from(BASE)) as u8
}

/// The same for the first `len` bytes of `padded`.
#[inline(always)]
pub fn quick_check_digit(padded: &[u8], len: usize) -> u8 {
    let Ok(short) = i8::try_from(len) else { return check_digit(&padded[..len]) };
    let (mut sums, [low, high]) = (i32x4::ZERO, WEIGHTS.map(i16x8::from_array));
    for start in (0..short).step_by(STEP) {
        let is_within = i8x16::splat(short - start).simd_gt(i8x16::from_array(POSITIONS));
        let values = cast(values_of(pod_read_unaligned(&padded[start as usize..][..16])) & is_within);
        sums += i16x8::from_u8x16_low(values).dot(low) + i16x8::from_u8x16_high(values).dot(high);
    }
    // The last character must have the weight 1.
    let remainder = ((sums.reduce_add() as u64) << (STEP + 1 - len % STEP)) % MODULUS;
    if remainder > EXCESS { (remainder % u64::from(BASE)) as u8 } else { check_digit(&padded[..len]) }
}

/// [`value_of`] each character. A comparison gives −1 where it holds.
#[inline(always)]
fn values_of(characters: i8x16) -> i8x16 {
    let [blank, first, colon, backslash, delete, base] =
        [b' ', b'!', b':', b'\\', 0x7F, BASE].map(|byte| i8x16::splat(byte as i8));
    let is_skipped = characters.simd_eq(colon) | characters.simd_eq(backslash) | characters.simd_eq(delete);
    let values = characters - first + characters.simd_gt(colon) + characters.simd_gt(backslash);
    (characters.simd_gt(blank) & !is_skipped).select(values, base)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_sum_is_that_of_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..200_000 {
            let (len, characters) = (random.usize(..140), [0..=255, b'}'..=b'~', b'!'..=b'"'][round % 3].clone());
            let padded: Vec<_> = (0..len + PADDING.len()).map(|_| random.u8(characters.clone())).collect();
            assert_eq!(quick_check_digit(&padded, len), check_digit(&padded[..len]), "{:?}", &padded[..len]);
        }
    }
}
