//! From the number in a name such as `x17` to the name's position, by a plain array.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::numbered::nth_in_run;
use crate::error::{Error, Result};
use crate::memory::Buffer;
use crate::text::UNKNOWN;

/// The array may have this many places for each name, and a few to start with.
const SPARSEST: usize = 16;
const FIRST_PLACES: usize = 1 << 16;

#[derive(Default)]
pub struct NumberedNameTable {
    /// Each number's position plus one. A 0 means that no name has the number.
    pub entries: Buffer<u32>,
    /// The names that the array does not reach yet, as numbers and positions.
    strays: BinaryHeap<Reverse<[u32; 2]>>,
    /// The first name's number, if each further name has the next one. A search then needs no load from
    /// the array, which would miss the cache.
    run_from: Option<u32>,
    /// How many names, from the first on, are numbered so.
    run_len: u32,
}

impl NumberedNameTable {
    /// Sets `found` to the position of each of `numbers` that the array has, and else to [`UNKNOWN`].
    #[inline(never)]
    pub fn find(&self, numbers: &[u32], found: &mut [u32]) {
        if let Some(first) = self.run_from {
            for (&number, found) in numbers.iter().zip(found) {
                *found = nth_in_run(number, first, self.run_len).unwrap_or(UNKNOWN);
            }
            return;
        }
        let entries = &self.entries[..];
        for (&number, found) in numbers.iter().zip(found) {
            *found = entries.get(number as usize).map_or(UNKNOWN, |entry| entry.wrapping_sub(1));
        }
    }

    /// Notes a name that is not in the array. The next call of [`reach`](Self::reach) may enter it.
    pub fn add_stray(&mut self, number: u32, position: u32) -> Result<()> {
        self.strays.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        self.strays.push(Reverse([number, position]));
        Ok(())
    }

    /// Lengthens the array for `numbers`, as far as so many `names` justify. Returns whether it has a place
    /// for each.
    pub fn reach(&mut self, numbers: impl Iterator<Item = u32> + Clone, names: usize) -> Result<bool> {
        let limit = self.entries.len().max(FIRST_PLACES + SPARSEST * names).min(UNKNOWN as usize) as u32;
        let mut largest = numbers.clone().max().unwrap_or(0);
        let has_all = largest < limit;
        if !has_all {
            largest = numbers.filter(|&number| number < limit).max().unwrap_or(0);
        }
        self.entries.pad(largest as usize + 1, 0)?;
        while let Some(&Reverse([number, position])) = self.strays.peek()
            && let Some(entry) = self.entries.get_mut(number as usize)
        {
            *entry = position + 1;
            self.strays.pop();
        }
        Ok(has_all)
    }

    /// Sees whether all of so many `names` are a run that starts with the number `first`.
    pub fn follow_run(&mut self, first: Option<u32>, names: usize) {
        let Some(first) = first else { return };
        let further = self.entries.get((first + self.run_len) as usize..).unwrap_or_default();
        let in_order = further.iter().zip(self.run_len + 1..).take_while(|&(&entry, wanted)| entry == wanted);
        self.run_len += in_order.count() as u32;
        self.run_from = (self.run_len as usize == names).then_some(first);
    }
}
