//! Names such as `c1, c2, c3` or `R0001, R0002`, which arithmetic resolves without a table.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::digits::digits;
use super::simd::Simd;
use super::{Span, UNKNOWN};
use crate::memory::Padded;
use crate::parallel;
use crate::problem::NameView;

/// One prefix of up to 8 bytes, and a number of up to 8 digits.
#[derive(Clone)]
pub struct Pattern {
    pub(super) prefix: u64,
    pub(super) prefix_mask: u64,
    pub(super) prefix_len: u8,
    /// For 1 to 8 digits, the smallest number that is spelled with so many: `r02` is not `r2`.
    pub(super) smallest: [i32; 8],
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
        let smallest = std::array::from_fn(|further| match (further + 1).cmp(&width) {
            Less => i32::MAX,
            Equal => 0,
            Greater => 10i32.pow(further as u32),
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
    pub fn number(&self, text: Padded, name: Range<usize>) -> Option<u32> {
        let len = (name.end - name.start).wrapping_sub(self.prefix_len.into());
        let smallest = *self.smallest.get(len.wrapping_sub(1))?;
        let number = digits(text.word(name.start + usize::from(self.prefix_len)), len)? as u32;
        ((number >= smallest as u32) & (text.word(name.start) & self.prefix_mask == self.prefix)).then_some(number)
    }

    /// Sets `numbers` to those in `names`, and to [`UNKNOWN`] where a name lacks this pattern.
    #[inline(always)]
    pub fn numbers<S: Simd>(&self, simd: S, text: Padded, names: &[Span], numbers: &mut [u32]) {
        let pattern = self.clone();
        let ((groups, last_names), (numbers, last_numbers)) = (names.as_chunks(), numbers.as_chunks_mut());
        for (names, numbers) in groups.iter().zip(numbers) {
            *numbers = simd.name_numbers(&pattern, text, names);
        }
        pattern.numbers_one_by_one(text, last_names, last_numbers);
    }

    #[inline(always)]
    pub(super) fn numbers_one_by_one(&self, text: Padded, names: &[Span], numbers: &mut [u32]) {
        for (name, number) in names.iter().zip(numbers) {
            *number = self.number(text, name.range()).unwrap_or(UNKNOWN);
        }
    }
}

/// Consecutive names that have one pattern and consecutive numbers.
#[derive(Clone)]
pub struct Numbered {
    pattern: Pattern,
    first_number: u32,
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
            for i in block {
                if run.get(names.bytes, names.range(i)) == Some(i as u32) {
                    continue;
                }
                if i < middle {
                    start.fetch_max(i + 1, Relaxed);
                } else {
                    end.fetch_min(i, Relaxed);
                }
            }
        });
        let items = start.into_inner()..end.into_inner();
        run.first_number += (items.start - run.items.start) as u32;
        run.items = items;
        (2 * run.items.len() >= count).then_some(run)
    }

    /// The longest run that name `i` could be part of, if numbers are padded with zeros to `width`.
    fn around(names: NameView, i: usize, width: usize) -> Option<Self> {
        let (name, len) = (names.range(i), trailing_digits(names.raw(i)));
        let pattern = Pattern::of(names.bytes, name.clone(), width)?;
        let number = digits(names.bytes.word(name.end - len), len)?;
        let before = i.min(number as usize);
        Some(Self { pattern, first_number: number as u32 - before as u32, items: i - before..names.len() })
    }

    /// The index of the name `text[name]`, if it is in the run.
    #[inline(always)]
    pub fn get(&self, text: Padded, name: Range<usize>) -> Option<u32> {
        self.index_of(self.pattern.number(text, name)?)
    }

    /// Sets `found` to the index of each of `names`, or to [`UNKNOWN`] if it is not in the run.
    #[inline(always)]
    pub fn get_all<S: Simd>(&self, simd: S, text: Padded, names: &[Span], found: &mut [u32]) {
        self.pattern.numbers(simd, text, names, found);
        let run = self.clone();
        found.iter_mut().for_each(|found| *found = run.index_of(*found).unwrap_or(UNKNOWN));
    }

    #[inline(always)]
    fn index_of(&self, number: u32) -> Option<u32> {
        let len = (self.items.end - self.items.start) as u32;
        nth_in_run(number, self.first_number, len).map(|nth| self.items.start as u32 + nth)
    }
}

/// Which of the `len` numbers from `first` on `number` is.
#[inline(always)]
pub(super) fn nth_in_run(number: u32, first: u32, len: u32) -> Option<u32> {
    let nth = number.wrapping_sub(first);
    (nth < len).then_some(nth)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::simd::{Cpu, hot_loop};

    #[test]
    fn every_instruction_set_finds_the_numbers_that_formatting_gives() {
        let mut random = fastrand::Rng::with_seed(1);
        for (prefix, width) in [("", 1), ("x", 1), ("R", 4), ("y#", 8), ("eight_ch", 1), ("eight_ch", 3)] {
            let spell = |number: u32| format!("{prefix}{number:0width$}");
            let (mut text, mut names, mut expected) = (spell(7), Vec::new(), Vec::new());
            let example = 0..text.len();
            for _ in 0..2001 {
                let mut name = spell(random.u32(..2_000_000_000) >> random.u32(..31));
                let at = random.usize(..name.len());
                match random.u8(..6) {
                    0 => name.insert(at, ['0', '/', ':', 'x'][random.usize(..4)]),
                    1 => name.truncate(at),
                    _ => {}
                }
                let number = name.strip_prefix(prefix).and_then(|digits| digits.parse().ok());
                expected
                    .push(number.filter(|&number| number < 100_000_000 && spell(number) == name).unwrap_or(UNKNOWN));
                names.push(Span { start: text.len() as u32, end: (text.len() + name.len()) as u32 });
                text += &name;
            }
            for cpu in [Cpu::best(), Cpu::Portable] {
                let mut found = vec![0; names.len()];
                Padded::copy_of(text.as_bytes(), |text| {
                    let pattern = Pattern::of(text, example.clone(), width).unwrap();
                    hot_loop!(number_names, cpu, |simd| pattern.numbers(simd, text, &names, &mut found));
                });
                assert_eq!(found, expected, "{prefix} {width}");
            }
        }
    }
}
