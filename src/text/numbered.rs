//! Names such as `c1, c2, c3` or `R0001, R0002`, which arithmetic resolves without a table.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Span;
use super::digits::digits;
use crate::memory::Padded;
use crate::parallel;
use crate::problem::NameView;

/// One prefix of up to 8 bytes, and a number of up to 8 digits.
#[derive(Clone)]
pub struct Pattern {
    prefix: u64,
    prefix_mask: u64,
    prefix_len: u8,
    /// For each count of digits, the smallest number that is spelled with so many: `r02` is not `r2`.
    smallest: [u64; 9],
}

fn trailing_digits(name: &[u8]) -> usize {
    name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count()
}

impl Pattern {
    /// The pattern of `text[name]`, if numbers are padded with zeros to `width`.
    fn of(text: Padded, name: Range<usize>, width: usize) -> Option<Self> {
        let len = trailing_digits(&text[name.clone()]);
        let prefix_len = name.len() - len;
        if !(1..=8).contains(&len) || prefix_len > 8 {
            return None;
        }
        let prefix_mask = u64::MAX.checked_shr(64 - 8 * prefix_len as u32).unwrap_or(0);
        let smallest = std::array::from_fn(|len| match len.cmp(&width) {
            Less => u64::MAX,
            Equal => 0,
            Greater => 10u64.pow(len as u32 - 1),
        });
        Some(Self { prefix: text.word(name.start) & prefix_mask, prefix_mask, prefix_len: prefix_len as u8, smallest })
    }

    /// A pattern that at least half of a sample of `names` have.
    pub fn of_most(text: Padded, names: &[Span]) -> Option<Self> {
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
    pub fn number(&self, text: Padded, name: Range<usize>) -> Option<u64> {
        let len = (name.end - name.start).wrapping_sub(self.prefix_len.into());
        let smallest = *self.smallest.get(len)?;
        let number = digits(text.word(name.start + usize::from(self.prefix_len)), len)?;
        ((number >= smallest) & (text.word(name.start) & self.prefix_mask == self.prefix)).then_some(number)
    }
}

/// Consecutive names that have one pattern and consecutive numbers.
#[derive(Clone)]
pub struct Numbered {
    pattern: Pattern,
    first_number: u64,
    /// Which names these are.
    pub items: Range<usize>,
}

const BLOCK: usize = 1 << 15;

impl Numbered {
    /// Looks for a run around the middle name that covers at least half of all.
    pub fn find(names: NameView, threads: usize) -> Option<Self> {
        let (count, middle) = (names.len(), names.len() / 2);
        if count < 16 {
            return None;
        }
        let pattern = |width| Self::around(names, middle, width);
        let own_width = trailing_digits(names.raw(middle));
        let fits = |run: &Self, i: usize| run.get(names.bytes, names.range(i)) == Some(i as u32);
        let probes = [middle, count / 8, count - count / 8, count / 64 + 1];
        let score = |run: &Self| probes.iter().filter(|&&i| fits(run, i)).count();
        let mut run = [pattern(own_width)?, pattern(1)?].into_iter().max_by_key(score).filter(|run| score(run) > 1)?;

        let (start, end) = (AtomicUsize::new(run.items.start), AtomicUsize::new(run.items.end));
        parallel::each(threads, run.items.clone().step_by(BLOCK), |from| {
            let block = from.max(start.load(Relaxed))..(from + BLOCK).min(end.load(Relaxed));
            for misfit in block.filter(|&i| !fits(&run, i)) {
                if misfit < middle {
                    start.fetch_max(misfit + 1, Relaxed)
                } else {
                    end.fetch_min(misfit, Relaxed)
                };
            }
        });
        let items = start.into_inner()..end.into_inner();
        run.first_number += (items.start - run.items.start) as u64;
        run.items = items;
        (2 * run.items.len() >= count).then_some(run)
    }

    /// The longest run that name `i` could be part of, if numbers are padded with zeros to `width`.
    fn around(names: NameView, i: usize, width: usize) -> Option<Self> {
        let (name, len) = (names.range(i), trailing_digits(names.raw(i)));
        let pattern = Pattern::of(names.bytes, name.clone(), width)?;
        let number = digits(names.bytes.word(name.end - len), len)?;
        let before = i.min(number as usize);
        Some(Self { pattern, first_number: number - before as u64, items: i - before..names.len() })
    }

    /// The index of the name `text[name]`, if it is in the run.
    #[inline(always)]
    pub fn get(&self, text: Padded, name: Range<usize>) -> Option<u32> {
        let nth = self.pattern.number(text, name)?.wrapping_sub(self.first_number);
        (nth < (self.items.end - self.items.start) as u64).then(|| self.items.start as u32 + nth as u32)
    }
}
