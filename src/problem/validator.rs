//! The checks that invariants are made of. Each goes through its array in blocks, on all cores.
//!
//! A block is judged as a whole and without branches, so that the compiler can vectorize the loop.
//! Only a block that fails is searched for the place.

use std::fmt::Display;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use num_traits::{AsPrimitive, PrimInt};

use crate::cpu::{Cpu, hot_loop};
use crate::error::{Error, Result};
use crate::memory::{Buffer, Indices, by_width};
use crate::options::Options;
use crate::parallel;

/// So many items stay in a core's own cache for a second look.
const BLOCK: usize = 1 << 15;
/// Fewer items are done before another thread has started.
const PER_THREAD: usize = 1 << 17;

macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err($crate::error::Error::Invalid(format!($($message)*)));
        }
    };
}

pub(super) use require;

/// How much of a problem is looked at.
#[derive(Clone, Copy, PartialEq)]
pub enum ValidationLevel {
    /// Only the lengths and the ends of pointers, in constant time. Every check of values passes.
    Lengths,
    Values,
}

pub(crate) struct Validator<'a> {
    pub level: ValidationLevel,
    /// For its threads and instruction set.
    pub options: &'a Options,
    /// The size of the problem.
    pub rows: usize,
    pub columns: usize,
}

impl Validator<'_> {
    /// The first block of `0..len` that is not `sound`.
    fn first_block(&self, len: usize, sound: impl Fn(Range<usize>) -> bool + Sync) -> Option<Range<usize>> {
        if self.level == ValidationLevel::Lengths || len == 0 {
            return None;
        }
        let cpu = Cpu::chosen(self.options);
        let first = AtomicUsize::new(len);
        let threads = self.options.threads_for(len / PER_THREAD);
        // A thread takes several blocks in a row, since the processor fetches a long run ahead.
        parallel::each(threads, parallel::blocks(0..len, PER_THREAD), |run| {
            for block in parallel::blocks(run, BLOCK) {
                let start = block.start;
                if !hot_loop!(validate_block, cpu, |_| sound(block)) {
                    first.fetch_min(start, Ordering::Relaxed);
                }
            }
        });
        let start = first.into_inner();
        (start < len).then(|| start..len.min(start + BLOCK))
    }

    /// The first of `0..len` for which `holds` fails. This one is not vectorized.
    pub fn first_failure(&self, len: usize, holds: impl Fn(usize) -> bool + Sync) -> Option<usize> {
        self.first_block(len, |mut block| block.all(&holds))?.find(|&i| !holds(i))
    }

    /// The first position at which `holds` fails for two slices of one length.
    fn first_pair<A: Copy + Sync, B: Copy + Sync>(
        &self,
        (left, right): (&[A], &[B]),
        holds: impl Fn(A, B) -> bool + Sync,
    ) -> Option<usize> {
        let mut block = self.first_block(
            left.len(),
            #[inline(always)]
            |block| {
                let mut sound = true;
                for (&a, &b) in left[block.clone()].iter().zip(&right[block]) {
                    sound &= holds(a, b);
                }
                sound
            },
        )?;
        block.find(|&i| !holds(left[i], right[i]))
    }

    pub fn all_pairs<A: Copy + Sync, B: Copy + Sync>(
        &self,
        slices: (&[A], &[B]),
        holds: impl Fn(A, B) -> bool + Sync,
    ) -> bool {
        self.first_pair(slices, holds).is_none()
    }

    /// Whether `holds` for each item and the next.
    pub fn all_steps<T: Copy + Sync>(&self, items: &[T], holds: impl Fn(T, T) -> bool + Sync) -> bool {
        items.is_empty() || self.all_pairs((&items[..items.len() - 1], &items[1..]), holds)
    }

    fn first_item<T: Copy + Sync>(&self, items: &[T], holds: impl Fn(T) -> bool + Sync) -> Option<usize> {
        self.first_pair((items, items), |item, _| holds(item))
    }

    pub fn every<T: Copy + Sync>(
        &self,
        what: impl Display,
        items: &[T],
        must: &str,
        holds: impl Fn(T) -> bool + Sync,
    ) -> Result<()> {
        match self.first_item(items, holds) {
            Some(i) => Err(Error::Invalid(format!("{what}[{i}] must be {must}"))),
            None => Ok(()),
        }
    }

    pub fn finite(&self, what: impl Display, values: &[f64]) -> Result<()> {
        self.every(what, values, "finite", f64::is_finite)
    }

    pub fn not_nan(&self, what: impl Display, values: &[f64]) -> Result<()> {
        self.every(what, values, "a number, not NaN", |value| !value.is_nan())
    }

    pub fn nonzero(&self, what: impl Display, values: &[f64]) -> Result<()> {
        self.every(what, values, "finite and not zero", |value| value.is_finite() & (value != 0.0))
    }

    /// The first item that is not in `0..end`.
    pub fn first_outside<T: PrimInt + Sync>(&self, items: &[T], end: usize) -> Option<usize> {
        // Compared in their own type, more items fit in a vector.
        match T::from(end) {
            Some(end) => self.first_item(items, move |item| (item >= T::zero()) & (item < end)),
            None => self.first_item(items, |item| item >= T::zero()),
        }
    }

    pub fn below<T: PrimInt + Sync>(&self, what: impl Display, items: &[T], end: usize) -> Result<()> {
        match self.first_outside(items, end) {
            Some(i) => Err(Error::Invalid(format!("{what}[{i}] must be at least 0 and below {end}"))),
            None => Ok(()),
        }
    }

    /// The items must be known to lie in `0..end`.
    pub fn distinct(&self, what: &str, items: &[i32], end: usize) -> Result<()> {
        if self.level == ValidationLevel::Lengths || items.is_empty() {
            return Ok(());
        }
        let mut seen = Buffer::<u8>::zeroed(end)?;
        require!(items.iter().all(|&i| std::mem::replace(&mut seen[i as usize], 1) == 0), "{what} has a repeat");
        Ok(())
    }

    pub fn pointers(&self, what: impl Display, indptr: &Indices, items: usize, entries: usize) -> Result<()> {
        let spans = indptr.len() == items + 1 && indptr.at(0) == 0 && indptr.at(items) == entries;
        let rises = spans && by_width!(indptr, |ends| self.all_steps(ends, |a, b| a <= b));
        require!(rises, "the indptr of {what} must rise from 0 to {entries} in {items} steps");
        Ok(())
    }

    pub fn none_empty(&self, indptr: &Indices) -> bool {
        by_width!(indptr, |ends| self.all_steps(ends, |a, b| a < b))
    }

    /// Within each item, the entries must rise strictly by the first of `keys`, then by the next, and so on.
    /// The pointers and the lengths must have been checked.
    pub fn sorted<T: PrimInt + Sync, const N: usize>(
        &self,
        what: &str,
        indptr: &Indices,
        keys: [&[T]; N],
    ) -> Result<()> {
        let steps = keys[0].len().saturating_sub(1);
        let unsorted = by_width!(indptr, |ends| self.first_block(
            steps,
            #[inline(always)]
            |block| falls_only_between_items(keys, ends, block)
        ));
        require!(unsorted.is_none(), "the entries of {what} must be sorted, with no position twice");
        Ok(())
    }
}

/// Step `k` leads from entry `k` to the next. Items are too short for a loop each, so this counts the
/// steps that fail to rise, and then those among them that lead to a new item.
#[inline(always)]
fn falls_only_between_items<T: PrimInt, P: AsPrimitive<usize>, const N: usize>(
    keys: [&[T]; N],
    ends: &[P],
    steps: Range<usize>,
) -> bool {
    let len = steps.len();
    // With `map`, the compiler loses sight of the lengths and keeps the bounds checks.
    let (mut from, mut to) = (keys, keys);
    for key in 0..N {
        from[key] = &keys[key][steps.start..][..len];
        to[key] = &keys[key][steps.start + 1..][..len];
    }
    let mut all = 0u32;
    for k in 0..len {
        all += u32::from(falls(&from, &to, k));
    }
    let first = ends.partition_point(|end| end.as_() <= steps.start);
    let last = ends.partition_point(|end| end.as_() <= steps.end);
    let mut between = 0u32;
    for (before, end) in ends[first - 1..].iter().zip(&ends[first..last]) {
        // Empty items repeat a pointer.
        between += u32::from((before.as_() != end.as_()) & falls(&from, &to, end.as_() - 1 - steps.start));
    }
    all == between
}

#[inline(always)]
fn falls<T: PrimInt, const N: usize>(from: &[&[T]; N], to: &[&[T]; N], k: usize) -> bool {
    let mut falls = true;
    for key in (0..N).rev() {
        let (a, b) = (from[key][k], to[key][k]);
        falls = (a > b) | ((a == b) & falls);
    }
    falls
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_falls_agrees_with_a_loop_over_each_item() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let len = random.usize(2..9);
            let keys: [Vec<i32>; 2] = [(); 2].map(|()| (0..len).map(|_| random.i32(0..3)).collect());
            let mut ends: Vec<usize> = (0..random.usize(0..12)).map(|_| random.usize(0..=len)).collect();
            ends.extend([0, len]);
            ends.sort_unstable();
            let rises =
                |item: &[usize]| (item[0]..item[1]).map(|k| (keys[0][k], keys[1][k])).is_sorted_by(|a, b| a < b);
            let mut blocks = parallel::blocks(0..len - 1, random.usize(1..9));
            let counted = blocks.all(|block| falls_only_between_items([&keys[0], &keys[1]], &ends, block));
            assert_eq!(counted, ends.windows(2).all(rises), "{keys:?} {ends:?}");
        }
    }

    #[test]
    fn the_first_fault_is_named_whichever_thread_finds_it() {
        let mut options = Options::default();
        options.threads = Some(3);
        let validator = Validator { level: ValidationLevel::Values, options: &options, rows: 0, columns: 0 };
        let mut values = vec![1.0; 4 * PER_THREAD + 1];
        assert!(validator.finite("c", &values).is_ok());
        for place in [4 * PER_THREAD, PER_THREAD, BLOCK - 1, 0] {
            values[place] = f64::NAN;
            let error = validator.finite("c", &values).unwrap_err();
            assert_eq!(error.to_string(), format!("c[{place}] must be finite"));
        }
    }
}
