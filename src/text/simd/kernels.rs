//! The vector kernels, written once for all instruction sets.

use bytemuck::{cast, cast_ref};
use wide::u32x4;

use super::byte_set::ByteSet;
use super::vector::{InstructionSet, Vector};
use super::{ByteMasks, NamePattern, Simd};
use crate::memory::PaddedText;
use crate::text::Span;

const WHITE_SPACE: ByteSet = ByteSet::new(&[(b'\t', b'\r'), (b' ', b' ')]);
const PUNCTUATION_MARKS: ByteSet = ByteSet::new(&[(b'(', b')'), (b',', b','), (b'{', b'{'), (b'}', b'}')]);
const LINE_ENDS: ByteSet = ByteSet::new(&[(b'\n', b'\n'), (b'\r', b'\r')]);
const LINE_ENDS_AND_DOLLAR: ByteSet = ByteSet::new(&[(b'\n', b'\n'), (b'\r', b'\r'), (b'$', b'$')]);
const NAME_STOPS: ByteSet = ByteSet::new(&[(0, b' '), (b'*', b'+'), (b'-', b'-'), (b':', b'>'), (b'[', b'^')]);

impl<I: InstructionSet> Simd for I {
    #[inline(always)]
    fn classify<const PUNCTUATION: bool>(self, block: &[u8; 64]) -> ByteMasks {
        if PUNCTUATION {
            let [low, high] = halves(self, block);
            let low = WHITE_SPACE.mask(self, low) | PUNCTUATION_MARKS.mask(self, low);
            let high = WHITE_SPACE.mask(self, high) | PUNCTUATION_MARKS.mask(self, high);
            ByteMasks { blank: low.bits_with(high), stop: members(self, &LINE_ENDS, block) }
        } else {
            ByteMasks { blank: members(self, &WHITE_SPACE, block), stop: members(self, &LINE_ENDS_AND_DOLLAR, block) }
        }
    }

    #[inline(always)]
    fn equal(self, block: &[u8; 64], byte: u8) -> u64 {
        let [low, high] = halves(self, block);
        low.equals(self.splat(byte)).bits_with(high.equals(self.splat(byte)))
    }

    #[inline(always)]
    fn name_stops(self, block: &[u8; 32]) -> u32 {
        NAME_STOPS.mask(self, self.load(block)).bits()
    }

    #[inline(always)]
    fn decimal(self, window: &[u8; 33], len: usize) -> Option<(u64, u32)> {
        let ([shifted @ .., _], [_, bytes @ ..]) = (window, window);
        let (shifted, bytes) = (self.load(shifted), self.load(bytes));
        let after_point = bytes.equals(self.splat(b'.')).bits().leading_zeros();
        let has_point = (after_point as usize) < len;
        // The digits before the point move up by one, over it.
        let closed = last_bytes(self, after_point as usize).select(bytes, shifted);
        let digits = closed.minus(self.splat(b'0')) & last_bytes(self, len - usize::from(has_point));
        // At most 19 digits fit in 64 bits, so any before those must be zeros.
        if !digits.excess(self.splat(9) & last_bytes(self, 19)).is_zero() {
            return None;
        }
        let [_, high, middle, low] = digits.decimal_words();
        let value = u64::from(high) * 10_000_000_000_000_000 + u64::from(middle) * 100_000_000 + u64::from(low);
        Some((value, if has_point { after_point } else { 0 }))
    }

    #[inline(always)]
    fn integers(self, text: PaddedText, fields: [[u32; 2]; 4]) -> Option<[u32; 4]> {
        let [a, b, c, d] = fields;
        let words = self.words([
            text.word(a[0] as usize),
            text.word(b[0] as usize),
            text.word(c[0] as usize),
            text.word(d[0] as usize),
        ]);
        let further_digits = lengths(self.load(&cast(fields))).words_minus(self.splat_word(1));
        let (digits, faults) = leading_digits(self, words, further_digits);
        if faults.is_zero() { Some(digits.decimal_words()) } else { None }
    }

    #[inline(always)]
    fn name_numbers(self, pattern: &NamePattern, text: PaddedText, names: &[Span; 4]) -> [u32; 4] {
        let (mut heads, mut tails) = ([0; 4], [0; 4]);
        for nth in 0..4 {
            let start: &[u8; 16] = text.load(names[nth].start as usize);
            heads[nth] = word_at(start, 0);
            tails[nth] = word_at(start, pattern.prefix_len);
        }
        let (heads, tails) = (self.words(heads), self.words(tails));
        let shortest = self.splat_word(u64::from(pattern.prefix_len) + 1);
        let further_digits = lengths(self.load(cast_ref(names))).words_minus(shortest);
        let (digits, no_number) = leading_digits(self, tails, further_digits);

        let wrong_prefix = (heads & self.splat_word(pattern.prefix_mask)).minus(self.splat_word(pattern.prefix));
        // These compare the lowest byte of each word. Only a number of just the pattern's width may start with a zero.
        let padded = self.splat_word(u64::from(pattern.width) - 1);
        let too_short = padded.excess(further_digits);
        let needless_zero = further_digits.excess(padded) & tails.equals(self.splat(b'0'));

        let has_pattern = (no_number | wrong_prefix | too_short | needless_zero).zero_words();
        // `UNKNOWN` has every bit set.
        cast(cast::<_, u32x4>(digits.decimal_words()) | !cast::<_, u32x4>(has_pattern))
    }
}

#[inline(always)]
fn halves<I: InstructionSet>(cpu: I, block: &[u8; 64]) -> [I::Vector; 2] {
    let [low, high]: &[[u8; 32]; 2] = cast_ref(block);
    [cpu.load(low), cpu.load(high)]
}

/// One bit for each byte of `block` that is in `set`.
#[inline(always)]
fn members<I: InstructionSet>(cpu: I, set: &ByteSet, block: &[u8; 64]) -> u64 {
    let [low, high] = halves(cpu, block);
    set.mask(cpu, low).bits_with(set.mask(cpu, high))
}

/// A mask of the last `count` of 32 bytes.
#[inline(always)]
fn last_bytes<I: InstructionSet>(cpu: I, count: usize) -> I::Vector {
    static SLIDE: [[u8; 32]; 2] = [[0; 32], [0xFF; 32]];
    cpu.load(SLIDE.as_flattened()[count..count + 32].try_into().expect("the range has 32 bytes"))
}

/// `at` is at most 8.
#[inline(always)]
fn word_at(bytes: &[u8; 16], at: u8) -> u64 {
    bytemuck::pod_read_unaligned(&bytes[usize::from(at.min(8))..][..8])
}

/// Each word of `spans` has a start in its low half, and an end in its high one.
#[inline(always)]
fn lengths<V: Vector>(spans: V) -> V {
    spans.words_minus(spans.words_left::<32>()).words_right::<32>()
}

/// The first digit of each of the `words` and so many `further` ones, padded to eight with zeros in front. The second
/// vector has a word other than zero where those are not 1 to 8 digits.
#[inline(always)]
fn leading_digits<I: InstructionSet>(cpu: I, words: I::Vector, further: I::Vector) -> (I::Vector, I::Vector) {
    let unused_bits = cpu.splat_word(56).words_minus(further.words_left::<3>());
    let digits = words.minus(cpu.splat(b'0')).words_left_by(unused_bits);
    (digits, digits.excess(cpu.splat(9)) | further.words_right::<3>())
}
