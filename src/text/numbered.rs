//! Names such as `c1, c2, c3` or `R0001, R0002`, which arithmetic resolves without a table.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::digits::digits;
use crate::memory::Padded;
use crate::parallel;
use crate::problem::NameView;

/// Consecutive names that are one prefix of up to 8 bytes and consecutive numbers of up to 8 digits.
#[derive(Clone)]
pub struct Numbered {
    prefix: u64,
    prefix_mask: u64,
    prefix_len: u8,
    /// For each count of digits, the smallest number that is spelled with so many: `r02` is not `r2`.
    smallest: [u64; 9],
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
        let own_width = names.raw(middle).iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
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
        let name = names.range(i);
        let len = names.raw(i).iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let prefix_len = name.len() - len;
        if !(1..=8).contains(&len) || prefix_len > 8 {
            return None;
        }
        let number = digits(names.bytes.word(name.end - len), len)?;
        let before = i.min(number as usize);
        let prefix_mask = u64::MAX.checked_shr(64 - 8 * prefix_len as u32).unwrap_or(0);
        let smallest = std::array::from_fn(|len| match len.cmp(&width) {
            Less => u64::MAX,
            Equal => 0,
            Greater => 10u64.pow(len as u32 - 1),
        });
        let prefix = names.bytes.word(name.start) & prefix_mask;
        Some(Self {
            prefix,
            prefix_mask,
            prefix_len: prefix_len as u8,
            smallest,
            first_number: number - before as u64,
            items: i - before..names.len(),
        })
    }

    /// The index of the name `text[name]`, if it is in the run.
    #[inline(always)]
    pub fn get(&self, text: Padded, name: Range<usize>) -> Option<u32> {
        let len = (name.end - name.start).wrapping_sub(self.prefix_len.into());
        let smallest = *self.smallest.get(len)?;
        let number =
            digits(text.word(name.start + usize::from(self.prefix_len)), len).filter(|&number| number >= smallest)?;
        let nth = number.wrapping_sub(self.first_number);
        let fits = (text.word(name.start) & self.prefix_mask == self.prefix)
            & (nth < (self.items.end - self.items.start) as u64);
        fits.then(|| self.items.start as u32 + nth as u32)
    }
}
