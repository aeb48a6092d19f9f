//! Rising pointers under construction, such as a matrix's `indptr`. They are 32 bits wide unless they need 64.

use std::ops::Range;

use super::{Buffer, FreshPages, Indices, Lease, SharedBuffer};
use crate::error::Result;

/// Builds rising pointers, from a leading zero on, and widens them when they outgrow 32 bits.
pub enum Offsets {
    I32(Buffer<i32>),
    I64(Buffer<i64>),
}

impl Default for Offsets {
    fn default() -> Self {
        Self::I32(Buffer::from(vec![0]))
    }
}

impl Offsets {
    /// For items of these `lengths`.
    pub fn of_lengths(lengths: impl ExactSizeIterator<Item = usize> + Clone) -> Result<Self> {
        let (mut offsets, total, mut end) = (Self::default(), lengths.clone().sum(), 0);
        let ends = lengths.map(|len| {
            end += len;
            end
        });
        offsets.extend(ends, total)?;
        Ok(offsets)
    }

    /// For items of these `lengths`, which follow a leading zero and count as unsigned. It reuses their memory.
    pub fn adding_up(mut lengths: Buffer<i32>) -> Result<Self> {
        let mut end = 0;
        for length in lengths.iter_mut() {
            end += *length as u32 as usize;
            *length = end as i32;
        }
        Self::from_low_bits(lengths, end)
    }

    /// No item has 2³² entries, so the high bits follow from where the low ones wrap around. `last` is the last pointer.
    fn from_low_bits(low_bits: Buffer<i32>, last: usize) -> Result<Self> {
        if last <= i32::MAX as usize {
            return Ok(Self::I32(low_bits));
        }
        let mut end = 0;
        let widened = low_bits.iter().map(|&low| {
            end += i64::from(low.wrapping_sub(end as i32) as u32);
            end
        });
        Ok(Self::I64(Buffer::collect(widened)?))
    }

    /// The number of items, one less than the number of pointers.
    #[inline(always)]
    pub fn items(&self) -> usize {
        match self {
            Self::I32(ends) => ends.len() - 1,
            Self::I64(ends) => ends.len() - 1,
        }
    }

    /// The entries of item `i`.
    #[inline(always)]
    pub fn range(&self, i: usize) -> Range<usize> {
        match self {
            Self::I32(ends) => ends[i] as usize..ends[i + 1] as usize,
            Self::I64(ends) => ends[i] as usize..ends[i + 1] as usize,
        }
    }

    /// The first item that ends after `entry`.
    pub fn item_of(&self, entry: usize) -> usize {
        match self {
            Self::I32(ends) => ends[1..].partition_point(|&end| end as usize <= entry),
            Self::I64(ends) => ends[1..].partition_point(|&end| end as usize <= entry),
        }
    }

    /// Sets `owners[k]` to the item that has the entry `entries.start + k`, with no branch on the items'
    /// lengths. Items are counted from `origin` on, and none before `first` may have one of the entries.
    /// Returns the `first` for the entries that follow.
    #[inline(always)]
    pub fn owners(&self, entries: Range<usize>, first: usize, origin: usize, owners: &mut [u32]) -> usize {
        owners.fill(0);
        let ended = match self {
            Self::I32(ends) => mark_ends(ends[first + 1..].iter().map(|&end| end as usize), entries, owners),
            Self::I64(ends) => mark_ends(ends[first + 1..].iter().map(|&end| end as usize), entries, owners),
        };
        let mut owner = (first - origin) as u32;
        for ended_here in owners {
            owner += *ended_here;
            *ended_here = owner;
        }
        first + ended
    }

    #[inline]
    pub fn push(&mut self, end: usize) -> Result<()> {
        self.extend(std::iter::once(end), end)
    }

    /// Appends `ends`, of which none is above `last`.
    #[inline]
    pub fn extend(&mut self, ends: impl ExactSizeIterator<Item = usize>, last: usize) -> Result<()> {
        if let Self::I32(narrow) = self
            && last > i32::MAX as usize
        {
            *self = Self::I64(Buffer::collect(narrow.iter().map(|&end| i64::from(end)))?);
        }
        match self {
            Self::I32(all) => all.extend(ends.map(|end| end as i32)),
            Self::I64(all) => all.extend(ends.map(|end| end as i64)),
        }
    }

    /// Appends empty items at `end` until there are `items`.
    pub fn pad(&mut self, items: usize, end: usize) -> Result<()> {
        self.extend(std::iter::repeat_n(end, items.saturating_sub(self.items())), end)
    }

    /// Gives each item the entries of that in `other` too. The sums must fit the width that the pointers have.
    pub fn add(&mut self, other: &Self) {
        let end_of = |i: usize| other.range(i).end;
        match self {
            Self::I32(ends) => ends[1..].iter_mut().enumerate().for_each(|(i, end)| *end += end_of(i) as i32),
            Self::I64(ends) => ends[1..].iter_mut().enumerate().for_each(|(i, end)| *end += end_of(i) as i64),
        }
    }

    pub fn fresh_pages(&mut self) -> FreshPages {
        match self {
            Self::I32(ends) => ends.fresh_pages(),
            Self::I64(ends) => ends.fresh_pages(),
        }
    }

    pub fn truncate(&mut self, items: usize) {
        match self {
            Self::I32(ends) => ends.truncate(items + 1),
            Self::I64(ends) => ends.truncate(items + 1),
        }
    }

    pub fn finish(self) -> Indices {
        match self {
            Self::I32(ends) => Indices::I32(ends.finish()),
            Self::I64(ends) => Indices::I64(ends.finish()),
        }
    }
}

/// Counts how many of `ends` fall on each of `entries`, and returns the total.
#[inline(always)]
fn mark_ends(ends: impl Iterator<Item = usize>, entries: Range<usize>, counts: &mut [u32]) -> usize {
    let mut total = 0;
    for end in ends.take_while(|&end| end < entries.end) {
        counts[end - entries.start] += 1;
        total += 1;
    }
    total
}

/// [`Offsets`] that several threads write.
///
/// Leases cannot be widened, so only the low 32 bits of each pointer are kept.
pub struct SharedOffsets {
    low_bits: SharedBuffer<i32>,
    end: usize,
}

pub struct OffsetsLease {
    low_bits: Lease<i32>,
    start: usize,
}

impl Default for SharedOffsets {
    fn default() -> Self {
        Self { low_bits: Buffer::from(vec![0]).into(), end: 0 }
    }
}

impl SharedOffsets {
    pub fn items(&self) -> usize {
        self.low_bits.len() - 1
    }

    /// Adds so many items, which own so many entries in all.
    pub fn append(&mut self, items: usize, entries: usize) -> Result<OffsetsLease> {
        let lease = OffsetsLease { low_bits: self.low_bits.append(items)?, start: self.end };
        self.end += entries;
        Ok(lease)
    }

    pub fn finish(self) -> Result<Offsets> {
        Offsets::from_low_bits(self.low_bits.into_buffer(), self.end)
    }
}

impl OffsetsLease {
    /// `bounds` has where the first item starts, counted from anywhere, and then where each one ends.
    pub fn copy_from(self, bounds: &[u32]) {
        let shift = (self.start as u32).wrapping_sub(bounds[0]);
        self.low_bits.write(|ends| {
            for (end, bound) in ends.iter_mut().zip(&bounds[1..]) {
                *end = bound.wrapping_add(shift) as i32;
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pointers_widen_only_past_31_bits() {
        let ends = |last: usize| {
            let mut offsets = Offsets::default();
            offsets.push(7).and_then(|()| offsets.push(last)).unwrap();
            offsets.finish()
        };
        assert!(matches!(ends((1 << 31) - 1), Indices::I32(ends) if ends[..] == [0, 7, i32::MAX]));
        assert!(matches!(ends(1 << 31), Indices::I64(ends) if ends[..] == [0, 7, 1 << 31]));
    }

    #[test]
    fn lengths_add_up_beyond_32_bits() {
        let lengths = [0, 3_000_000_000u32, 0, 3_000_000_000].map(|length| length as i32);
        let ends = Offsets::adding_up(lengths.to_vec().into()).unwrap().finish();
        assert!(ends.iter().eq([0, 3_000_000_000, 3_000_000_000, 6_000_000_000]));
    }

    #[test]
    fn shared_pointers_get_their_high_bits_back() {
        let mut offsets = SharedOffsets::default();
        for _ in 0..3 {
            offsets.append(2, 3_000_000_000).unwrap().copy_from(&[5, 5, 3_000_000_005]);
        }
        let expected = [0, 0, 3, 3, 6, 6, 9].map(|billions| billions * 1_000_000_000);
        assert!(offsets.finish().unwrap().finish().iter().eq(expected));
    }
}
