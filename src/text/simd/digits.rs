//! Up to eight digits at once, in one word.

const ZEROS: u64 = u64::from_le_bytes(*b"00000000");
const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The value of the first `len` bytes of `word`, 1 to 8, if all of them are digits.
#[inline(always)]
pub fn digits(word: u64, len: usize) -> Option<u64> {
    let digits = (word ^ ZEROS).wrapping_shl(64 - 8 * len as u32);
    (non_digits(digits) == 0).then(|| value(digits))
}

/// Has the top bit set in each byte that is above 9, and perhaps in bytes after such a one.
#[inline(always)]
fn non_digits(digits: u64) -> u64 {
    (digits.wrapping_add(0x76 * ONES) | digits) & (0x80 * ONES)
}

/// The value of eight digits, one a byte, the first in the lowest.
#[inline(always)]
fn value(digits: u64) -> u64 {
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let quads = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    quads.wrapping_mul(10_000 << 32 | 1) >> 32
}
