//! The number in a name such as `x17`.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::ops::Range;

use super::Simd;
use super::digits::digits;
use crate::memory::PaddedText;
use crate::text::Span;

/// The position of a name that is not there, and the number of a name that has none.
pub const UNKNOWN: u32 = u32::MAX;

/// One prefix of up to 8 bytes, and a number of up to 8 digits.
#[derive(Clone)]
pub struct NamePattern {
    pub(super) prefix: u64,
    pub(super) prefix_mask: u64,
    pub(super) prefix_len: u8,
    /// How many digits a number has at least, from 1 to 9.
    pub(super) width: u8,
    /// For 1 to 8 digits, the smallest number that is spelled with so many: `r02` is not `r2`.
    smallest: [i32; 8],
}

pub fn trailing_digits(name: &[u8]) -> usize {
    name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count()
}

impl NamePattern {
    /// The pattern of `text[name]`, if numbers are padded with zeros to `width`.
    pub fn of(text: PaddedText, name: Range<usize>, width: usize) -> Option<Self> {
        let len = trailing_digits(&text[name.clone()]);
        let prefix_len = name.len() - len;
        if !(1..=8).contains(&len) || prefix_len > 8 {
            return None;
        }
        let prefix_mask = u64::MAX.checked_shr(64 - 8 * prefix_len as u32).unwrap_or(0);
        let smallest = std::array::from_fn(|further| match (further + 1).cmp(&width) {
            Less => i32::MAX,
            Equal => 0,
            Greater => 10i32.pow(further as u32),
        });
        let (prefix, width) = (text.word(name.start) & prefix_mask, width.clamp(1, 9) as u8);
        Some(Self { prefix, prefix_mask, prefix_len: prefix_len as u8, width, smallest })
    }

    /// A pattern that at least half of a sample of `names` have.
    pub fn of_most(text: PaddedText, names: &[Span]) -> Option<Self> {
        const SAMPLE: usize = 32;
        let middle = names.get(names.len() / 2).filter(|_| names.len() >= SAMPLE)?;
        let score = |pattern: &Self| {
            let sample = (0..SAMPLE).map(|i| names[i * names.len() / SAMPLE]);
            sample.filter(|name| pattern.number(text, name.range()).is_some()).count()
        };
        let patterns = [trailing_digits(middle.of(&text)), 1].map(|width| Self::of(text, middle.range(), width));
        patterns.into_iter().flatten().max_by_key(score).filter(|pattern| 2 * score(pattern) >= SAMPLE)
    }

    /// The number in `text[name]`, if the name has this pattern.
    #[inline(always)]
    pub fn number(&self, text: PaddedText, name: Range<usize>) -> Option<u32> {
        let len = (name.end - name.start).wrapping_sub(self.prefix_len.into());
        let smallest = *self.smallest.get(len.wrapping_sub(1))?;
        let number = digits(text.word(name.start + usize::from(self.prefix_len)), len)? as u32;
        ((number >= smallest as u32) & (text.word(name.start) & self.prefix_mask == self.prefix)).then_some(number)
    }

    /// Sets `numbers` to those in `names`, and to [`UNKNOWN`] where a name lacks this pattern.
    #[inline(always)]
    pub fn numbers<S: Simd>(&self, simd: S, text: PaddedText, names: &[Span], numbers: &mut [u32]) {
        let pattern = self.clone();
        let ((groups, last_names), (numbers, last_numbers)) = (names.as_chunks(), numbers.as_chunks_mut());
        for (names, numbers) in groups.iter().zip(numbers) {
            *numbers = simd.name_numbers(&pattern, text, names);
        }
        pattern.numbers_one_by_one(text, last_names, last_numbers);
    }

    #[inline(always)]
    pub(super) fn numbers_one_by_one(&self, text: PaddedText, names: &[Span], numbers: &mut [u32]) {
        for (name, number) in names.iter().zip(numbers) {
            *number = self.number(text, name.range()).unwrap_or(UNKNOWN);
        }
    }
}
