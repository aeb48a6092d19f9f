//! From a name to its position, where the names are not declared but turn up one by one.
//!
//! Names such as `x17` are found by their number in a plain array. Any other goes through a hash table,
//! in batches whose cache misses overlap.

use super::hash::Hasher;
use super::numbered::Pattern;
use super::simd::prefetch;
use super::{Span, UNKNOWN, same_bytes};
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
}

/// The table as plain slices, for tight loops.
#[derive(Clone, Copy)]
struct View<'a> {
    names: NameView<'a>,
    slots: &'a [u64],
}

#[inline(always)]
fn home(tag: u32, slots: usize) -> usize {
    ((u64::from(tag) * slots as u64) >> 32) as usize
}

impl View<'_> {
    #[inline(always)]
    fn is(self, position: usize, text: Padded, name: Span) -> bool {
        position < self.names.len() && same_bytes(text, name.range(), self.names.bytes, self.names.range(position))
    }

    /// The first slot from `slot` on that has `tag` or is empty.
    #[inline(always)]
    fn candidate(self, mut slot: usize, tag: u32) -> usize {
        loop {
            slot &= self.slots.len() - 1;
            if self.slots[slot] == 0 || (self.slots[slot] >> 32) as u32 == tag {
                return slot;
            }
            slot += 1;
        }
    }

    /// The name's position, or else the empty slot where it belongs.
    #[inline(always)]
    fn probe(self, text: Padded, name: Span, tag: u32) -> std::result::Result<u32, usize> {
        let mut slot = self.candidate(home(tag, self.slots.len()), tag);
        while let Some(position) = (self.slots[slot] as u32).checked_sub(1) {
            if self.is(position as usize, text, name) {
                return Ok(position);
            }
            slot = self.candidate(slot + 1, tag);
        }
        Err(slot)
    }
}

impl GrowingTable {
    #[inline(always)]
    fn view(&self) -> View<'_> {
        View { names: self.names.view(), slots: &self.slots }
    }

    #[inline(always)]
    fn tag(&self, text: Padded, name: Span) -> u32 {
        (self.hasher.hash(text, name.range()).0 >> 32) as u32
    }

    #[inline(always)]
    fn number(&self, text: Padded, name: Span) -> Option<usize> {
        Some(self.pattern.as_ref()?.number(text, name.range())? as usize)
    }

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
        let view = self.view();
        for (done, (&name, found)) in names.iter().zip(found).enumerate() {
            if *found == UNKNOWN {
                if !view.is(latest.wrapping_add(1) as usize, text, name) {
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
        for ((&name, _), tag) in names.iter().zip(found).zip(&mut tags).filter(|((_, found), _)| **found == UNKNOWN) {
            *tag = self.tag(text, name);
            prefetch(slots.as_ptr().wrapping_add(home(*tag, slots.len())));
        }
        tags
    }

    #[inline(never)]
    fn find_hashed(&self, text: Padded, names: &[Span], found: &mut [u32]) {
        let (view, tags) = (self.view(), self.tags(text, names, found));
        for (_, &tag) in found.iter().zip(&tags).filter(|(found, _)| **found == UNKNOWN) {
            let slot = view.slots[view.candidate(home(tag, view.slots.len()), tag)];
            let position = (slot as u32).saturating_sub(1) as usize;
            prefetch(view.names.bytes.as_ptr().wrapping_add(view.names.range(position).start));
        }
        for ((&name, found), &tag) in names.iter().zip(found).zip(&tags).filter(|((_, found), _)| **found == UNKNOWN) {
            *found = view.probe(text, name, tag).unwrap_or(UNKNOWN);
        }
    }

    /// As [`find_all`](Self::find_all), but adds the names that are not there, and lists in `firsts`
    /// which of `names` brought them.
    pub fn add_all(&mut self, text: Padded, names: &[Span], found: &mut [u32], firsts: &mut Vec<u32>) -> Result<()> {
        if self.pattern.is_none() {
            self.pattern = Pattern::of_most(text, names);
        }
        for (batch, (names, found)) in names.chunks(BATCH).zip(found.chunks_mut(BATCH)).enumerate() {
            if !found.contains(&UNKNOWN) {
                continue;
            }
            self.find_numbered(text, names, found);
            if 2 * (self.hashed + BATCH) > self.slots.len() {
                self.grow()?;
            }
            let tags = (self.hashed > 0).then(|| self.tags(text, names, found));
            for (i, found) in found.iter_mut().enumerate().filter(|(_, found)| **found == UNKNOWN) {
                let known = self.names.len();
                *found = self.add(text, names[i], tags.as_ref().map(|tags| tags[i]))?;
                if *found as usize == known {
                    firsts.push((batch * BATCH + i) as u32);
                }
            }
        }
        Ok(())
    }

    /// Returns the position of a name that may or may not be there. `tag` is given if it is known.
    #[inline(always)]
    fn add(&mut self, text: Padded, name: Span, tag: Option<u32>) -> Result<u32> {
        let next = self.names.len() as u32;
        let number = self.number(text, name).filter(|&number| number < FIRST_PLACES + SPARSEST * next as usize);
        let position = match number {
            Some(number) => self.enter_number(number, text, name, next)?,
            None => self.enter_hashed(text, name, tag.unwrap_or_else(|| self.tag(text, name)), next),
        };
        if position == next {
            self.names.push_from(text, name.range())?;
        }
        Ok(position)
    }

    /// Gives the name the position `next`, unless it has one.
    #[inline(always)]
    fn enter_number(&mut self, number: usize, text: Padded, name: Span, next: u32) -> Result<u32> {
        if number >= self.by_number.len() {
            self.by_number.pad((number + 1).next_multiple_of(1024), 0)?;
        }
        if let Some(position) = self.by_number[number].checked_sub(1) {
            return Ok(position);
        }
        // It may have come before the pattern was known, or when its number was out of reach.
        let earlier = (self.hashed > 0).then(|| self.view().probe(text, name, self.tag(text, name)).ok());
        let position = earlier.flatten().unwrap_or(next);
        self.by_number[number] = position + 1;
        Ok(position)
    }

    #[inline(always)]
    fn enter_hashed(&mut self, text: Padded, name: Span, tag: u32, next: u32) -> u32 {
        self.view().probe(text, name, tag).unwrap_or_else(|slot| {
            self.slots[slot] = u64::from(tag) << 32 | u64::from(next + 1);
            self.hashed += 1;
            next
        })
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
