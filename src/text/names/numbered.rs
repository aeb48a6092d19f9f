//! Names such as `c1, c2, c3` or `R0001, R0002`, which arithmetic resolves without a table.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::memory::PaddedText;
use crate::parallel;
use crate::problem::NameView;
use crate::text::simd::{NamePattern, Simd, digits, trailing_digits};
use crate::text::{Span, UNKNOWN};

/// Consecutive names that have one pattern and consecutive numbers.
#[derive(Clone)]
pub struct NumberedRun {
    pattern: NamePattern,
    first_number: u32,
    /// Which names these are.
    pub items: Range<usize>,
}

const BLOCK: usize = 1 << 15;

impl NumberedRun {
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
        let pattern = NamePattern::of(names.bytes, name.clone(), width)?;
        let number = digits(names.bytes.word(name.end - len), len)?;
        let before = i.min(number as usize);
        Some(Self { pattern, first_number: number as u32 - before as u32, items: i - before..names.len() })
    }

    /// The index of the name `text[name]`, if it is in the run.
    #[inline(always)]
    pub fn get(&self, text: PaddedText, name: Range<usize>) -> Option<u32> {
        self.index_of(self.pattern.number(text, name)?)
    }

    /// Sets `found` to the index of each of `names`, or to [`UNKNOWN`] if it is not in the run.
    #[inline(always)]
    pub fn get_all<S: Simd>(&self, simd: S, text: PaddedText, names: &[Span], found: &mut [u32]) {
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
    use crate::cpu::{Cpu, hot_loop};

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
                PaddedText::copy_of(text.as_bytes(), |text| {
                    let pattern = NamePattern::of(text, example.clone(), width).unwrap();
                    hot_loop!(number_names, cpu, |simd| pattern.numbers(simd, text, &names, &mut found));
                });
                assert_eq!(found, expected, "{prefix} {width}");
            }
        }
    }
}
