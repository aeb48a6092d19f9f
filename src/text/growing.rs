//! From a name to its position, where the names are not declared but turn up one by one.
//!
//! Names such as `x17` are found by their number in a plain array. Any other goes through a hash table,
//! in batches whose cache misses overlap.

use super::hash::Hasher;
use super::numbered::Pattern;
use super::simd::prefetch;
use super::{NamePiece, Span, UNKNOWN, same_bytes};
use crate::error::Result;
use crate::memory::{Buffer, Padded};
use crate::problem::{NameList, NameView};

const BATCH: usize = 64;
/// The array may have this many places for each name, and a few to start with.
const SPARSEST: usize = 16;
const FIRST_PLACES: usize = 1 << 16;

#[derive(Default)]
pub struct GrowingTable {
    pub names: NameList,
    pattern: Option<Pattern>,
    /// Each number's position plus one. A 0 leaves open whether the name is in the hash table.
    by_number: Buffer<u32>,
    /// Open addressing. A slot is 0, or a tag above the position plus one. The tag is the hash's
    /// upper half and decides where the search starts, so growing needs no name.
    slots: Buffer<u64>,
    hashed: usize,
    hasher: Hasher,
    /// Scratch space.
    copies: NamePiece,
}

#[inline(always)]
fn tag_of(hasher: Hasher, text: Padded, name: Span) -> u32 {
    (hasher.hash(text, name.range()).0 >> 32) as u32
}

#[inline(always)]
fn home(tag: u32, slots: usize) -> usize {
    ((u64::from(tag) * slots as u64) >> 32) as usize
}

/// The first slot from `slot` on that has `tag` or is empty.
#[inline(always)]
fn candidate(slots: &[u64], mut slot: usize, tag: u32) -> usize {
    loop {
        slot &= slots.len() - 1;
        if slots[slot] == 0 || (slots[slot] >> 32) as u32 == tag {
            return slot;
        }
        slot += 1;
    }
}

/// The position with `tag` that `is_it`, or else the empty slot where that belongs.
#[inline(always)]
fn probe(slots: &[u64], tag: u32, is_it: impl Fn(usize) -> bool) -> std::result::Result<u32, usize> {
    let mut slot = candidate(slots, home(tag, slots.len()), tag);
    while let Some(position) = (slots[slot] as u32).checked_sub(1) {
        if is_it(position as usize) {
            return Ok(position);
        }
        slot = candidate(slots, slot + 1, tag);
    }
    Err(slot)
}

#[inline(always)]
fn is_named(known: NameView, position: usize, text: Padded, name: Span) -> bool {
    position < known.len() && same_bytes(text, name.range(), known.bytes, known.range(position))
}

impl GrowingTable {
    pub fn find(&self, text: Padded, name: Span) -> Option<u32> {
        let mut found = [UNKNOWN];
        self.find_all(text, &[name], &mut found);
        Some(found[0]).filter(|&position| position != UNKNOWN)
    }

    /// Sets each of `found` that is [`UNKNOWN`] to the position of its name, if that is there.
    pub fn find_all(&self, text: Padded, names: &[Span], found: &mut [u32]) {
        self.find_numbered(text, names, found);
        if self.hashed == 0 {
            return;
        }
        let mut latest = UNKNOWN;
        for (names, found) in names.chunks(BATCH).zip(found.chunks_mut(BATCH)) {
            let done = self.guess(text, names, found, latest);
            self.find_hashed(text, &names[done..], &mut found[done..]);
            latest = found[found.len() - 1];
        }
    }

    #[inline(never)]
    fn find_numbered(&self, text: Padded, names: &[Span], found: &mut [u32]) {
        let (Some(pattern), by_number) = (self.pattern.clone(), &self.by_number[..]) else { return };
        for (names, found) in names.chunks(BATCH).zip(found.chunks_mut(BATCH)) {
            let mut numbers = [usize::MAX; BATCH];
            for (name, number) in names.iter().zip(&mut numbers) {
                *number = pattern.number(text, name.range()).map_or(usize::MAX, |number| number as usize);
                prefetch(by_number.as_ptr().wrapping_add(*number));
            }
            for (&number, found) in numbers.iter().zip(found) {
                *found = by_number.get(number).map_or(UNKNOWN, |entry| entry.wrapping_sub(1)).min(*found);
            }
        }
    }

    /// Settles names for as long as each is the one after the `latest`, as in most lists. Returns how many.
    #[inline(always)]
    fn guess(&self, text: Padded, names: &[Span], found: &mut [u32], mut latest: u32) -> usize {
        let known = self.names.view();
        for (done, (&name, found)) in names.iter().zip(found).enumerate() {
            if *found == UNKNOWN {
                if !is_named(known, latest.wrapping_add(1) as usize, text, name) {
                    return done;
                }
                *found = latest.wrapping_add(1);
            }
            latest = *found;
        }
        names.len()
    }

    /// The tags of a batch's unknown names, whose slots are asked for.
    #[inline(always)]
    fn tags(&self, text: Padded, names: &[Span], found: &[u32]) -> [u32; BATCH] {
        let (mut tags, slots) = ([0; BATCH], &self.slots[..]);
        for ((&name, &found), tag) in names.iter().zip(found).zip(&mut tags) {
            if found == UNKNOWN {
                *tag = tag_of(self.hasher, text, name);
                prefetch(slots.as_ptr().wrapping_add(home(*tag, slots.len())));
            }
        }
        tags
    }

    #[inline(never)]
    fn find_hashed(&self, text: Padded, names: &[Span], found: &mut [u32]) {
        let (known, slots, tags) = (self.names.view(), &self.slots[..], self.tags(text, names, found));
        for (_, &tag) in found.iter().zip(&tags).filter(|(found, _)| **found == UNKNOWN) {
            let position = (slots[candidate(slots, home(tag, slots.len()), tag)] as u32).saturating_sub(1);
            prefetch(known.bytes.as_ptr().wrapping_add(known.range(position as usize).start));
        }
        for ((&name, found), &tag) in names.iter().zip(found).zip(&tags) {
            if *found == UNKNOWN {
                *found = probe(slots, tag, |position| is_named(known, position, text, name)).unwrap_or(UNKNOWN);
            }
        }
    }

    /// As [`find_all`](Self::find_all), but adds the names that are not there. Those become `new`.
    pub fn add_all(&mut self, text: Padded, names: &[Span], found: &mut [u32], new: &mut Vec<Span>) -> Result<()> {
        if self.pattern.is_none() {
            self.pattern = Pattern::of_most(text, names);
        }
        new.clear();
        for (names, found) in names.chunks(BATCH).zip(found.chunks_mut(BATCH)) {
            if found.contains(&UNKNOWN) {
                self.add_batch(text, names, found, new)?;
            }
        }
        self.copies.gather(text, new);
        self.names.append(self.copies.text(), &self.copies.bounds[1..])
    }

    /// Enters a batch. The `new` names are not copied yet, and are compared where they stand in `text`.
    #[inline(never)]
    fn add_batch(&mut self, text: Padded, names: &[Span], found: &mut [u32], new: &mut Vec<Span>) -> Result<()> {
        let numbers = self.reach(text, names, self.names.len() + new.len())?;
        let is_all_numbered = self.hashed == 0 && !numbers[..names.len()].contains(&usize::MAX);
        if !is_all_numbered && 2 * (self.hashed + BATCH) > self.slots.len() {
            self.grow()?;
        }
        let (known, by_number) = (self.names.view(), &self.by_number[..]);
        for (&number, found) in numbers.iter().zip(&mut *found) {
            *found = by_number.get(number).map_or(UNKNOWN, |entry| entry.wrapping_sub(1)).min(*found);
        }
        let tags = if is_all_numbered { [0; BATCH] } else { self.tags(text, names, found) };
        let (by_number, slots) = (&mut self.by_number[..], &mut self.slots[..]);
        for (((&name, found), number), tag) in names.iter().zip(found).zip(numbers).zip(tags) {
            if *found != UNKNOWN {
                continue;
            }
            let is_it = |position: usize| match position.checked_sub(known.len()) {
                Some(nth) => same_bytes(text, name.range(), text, new[nth].range()),
                None => is_named(known, position, text, name),
            };
            // A numbered name may have been hashed before the pattern was known, or while it was out of reach.
            let probed = if is_all_numbered { Err(0) } else { probe(slots, tag, is_it) };
            let next = (known.len() + new.len()) as u32;
            *found = probed.unwrap_or(next);
            match (by_number.get_mut(number), probed) {
                (Some(entry @ 0), _) => *entry = *found + 1,
                (Some(entry), _) => *found = *entry - 1,
                (None, Err(slot)) => {
                    (slots[slot], self.hashed) = (u64::from(tag) << 32 | u64::from(next + 1), self.hashed + 1)
                }
                (None, Ok(_)) => {}
            }
            if *found == next {
                new.push(name);
            }
        }
        Ok(())
    }

    /// The numbers of a batch, or `usize::MAX` for those that the array cannot have among so many names.
    #[inline(always)]
    fn reach(&mut self, text: Padded, names: &[Span], count: usize) -> Result<[usize; BATCH]> {
        let (mut numbers, mut end) = ([usize::MAX; BATCH], 0);
        let Some(pattern) = &self.pattern else { return Ok(numbers) };
        let limit = self.by_number.len().max(FIRST_PLACES + SPARSEST * count);
        for (name, number) in names.iter().zip(&mut numbers) {
            if let Some(found) = pattern.number(text, name.range()).filter(|&found| found < limit as u64) {
                (*number, end) = (found as usize, end.max(found as usize + 1));
            }
        }
        self.by_number.pad(end, 0)?;
        Ok(numbers)
    }

    /// The slots are in the order of their tags, nearly, so both tables are walked from start to end.
    #[cold]
    fn grow(&mut self) -> Result<()> {
        let mut grown = Buffer::<u64>::zeroed((2 * self.slots.len()).max(4 * BATCH))?;
        let slots = &mut grown[..];
        for &entry in self.slots.iter().filter(|&&entry| entry != 0) {
            let mut slot = home((entry >> 32) as u32, slots.len());
            while slots[slot] != 0 {
                slot = (slot + 1) & (slots.len() - 1);
            }
            slots[slot] = entry;
        }
        self.slots = grown;
        Ok(())
    }
}
