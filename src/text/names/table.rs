//! From a name to its position.
//!
//! A table of a million names misses the cache on every look-up, so names are resolved in batches
//! whose misses overlap. Two fast paths avoid the table altogether: a run of numbered names, and
//! the guess that a name is the same as the one before it or the next one declared.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::hash::NameHasher;
use super::numbered::NumberedRun;
use crate::cpu::{Cpu, hot_loop, prefetch};
use crate::error::Result;
use crate::memory::{Buffer, PaddedText};
use crate::parallel::{self, blocks};
use crate::problem::NameView;
use crate::text::simd::Simd;
use crate::text::{Span, UNKNOWN, same_bytes};

/// From the least to the greatest of `positions` that is not [`UNKNOWN`].
pub fn known_range(positions: &[u32]) -> Range<usize> {
    // Adding 1 takes `UNKNOWN` to 0.
    let end = positions.iter().map(|position| position.wrapping_add(1)).max().unwrap_or(0);
    let start = positions.iter().copied().min().unwrap_or(0).min(end);
    start as usize..end as usize
}

const BATCH: usize = 64;
/// Fewer names than this are not worth a thread.
const TASK: usize = 1 << 14;

/// A table of about so many slots stays in the cache, and has no misses to overlap.
const CACHED: usize = 1 << 14;

/// The first word is 0, or a [`HashKey::tag`] above the name's position plus one. The second is the name
/// itself if it is short, so that one cache miss settles the look-up, and else where its bytes start.
type HashSlot = [u64; 2];

/// Names up to this long fit in a slot.
const SHORT: usize = 8;

/// A name as the table sees it.
#[derive(Clone, Copy, Default)]
struct HashKey {
    /// The slot at which the search starts.
    home: usize,
    /// Some bits of the hash, and the length. Lengths beyond [`LONG`] all count as that.
    tag: u32,
    /// The first bytes.
    word: u64,
}

const LONG: usize = 255;

/// Finds names by their text in constant time.
#[derive(Default)]
pub struct NameTable {
    numbered: Option<NumberedRun>,
    /// Open addressing, with two words to a [`HashSlot`].
    slots: Buffer<u64>,
    hasher: NameHasher,
    pub has_repeats: bool,
}

impl NameTable {
    /// `threads` says how many to use for a number of tasks.
    pub fn build(names: NameView, threads: impl Fn(usize) -> usize) -> Result<Self> {
        let threads = threads(names.len() / TASK);
        let numbered = NumberedRun::find(names, threads);
        let skipped = numbered.as_ref().map_or(0..0, |run| run.items.clone());
        let hashed = names.len() - skipped.len();
        // A small table can afford to be sparse, so that few searches take a second slot.
        let mut slots = Buffer::zeroed(2 * ((4 * hashed).min(CACHED).max(hashed * 7 / 4) + 8))?;
        let mut index = Self { numbered, ..Self::default() };

        let (lookup, shared, repeat) = (index.lookup(names), slots.as_atomic().as_chunks().0, AtomicBool::new(false));
        let tasks = blocks(0..skipped.start, TASK).chain(blocks(skipped.end..names.len(), TASK));
        parallel::each(threads, tasks, |task| {
            if blocks(task, BATCH).fold(false, |found, batch| lookup.insert(shared, batch) | found) {
                repeat.store(true, Relaxed);
            }
        });
        (index.slots, index.has_repeats) = (slots, repeat.into_inner());
        Ok(index)
    }

    /// For an array that can use it.
    pub fn into_memory(self) -> Buffer<u64> {
        self.slots
    }

    pub fn lookup<'a>(&'a self, names: NameView<'a>) -> NameLookup<'a> {
        NameLookup { names, numbered: self.numbered.as_ref(), slots: self.slots.as_chunks().0, hasher: self.hasher }
    }

    /// `[rank, rank of its first use, position]` for each name that was declared before, by rank.
    /// `order` gives the rank of each position in the order of declaration.
    pub fn repeats(&self, names: NameView, order: impl Fn(usize) -> usize) -> Result<Buffer<[usize; 3]>> {
        let mut repeats = Buffer::default();
        if !self.has_repeats {
            return Ok(repeats);
        }
        let lookup = self.lookup(names);
        let group = |i: usize| lookup.find(names.raw(i)).unwrap_or(i);
        let mut first = Buffer::collect((0..names.len()).map(&order))?;
        (0..names.len()).for_each(|i| first[group(i)] = first[group(i)].min(order(i)));
        for i in (0..names.len()).filter(|&i| first[group(i)] != order(i) && !names.raw(i).is_empty()) {
            repeats.push([order(i), first[group(i)], i])?;
        }
        repeats.sort_unstable();
        Ok(repeats)
    }
}

/// An index with its names.
#[derive(Clone, Copy)]
pub struct NameLookup<'a> {
    pub names: NameView<'a>,
    numbered: Option<&'a NumberedRun>,
    slots: &'a [HashSlot],
    hasher: NameHasher,
}

impl NameLookup<'_> {
    #[inline(never)]
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        let found = PaddedText::copy_of(name, |text| self.search(text, 0..name.len()));
        (found != UNKNOWN).then_some(found as usize)
    }

    /// Sets `found` to the first position of each of the `wanted` names in `block`, or [`UNKNOWN`].
    pub fn find_all(&self, wanted: NameView, block: Range<usize>, found: &mut [u32]) {
        for (batch, found) in blocks(block, BATCH).zip(found.chunks_mut(BATCH)) {
            for i in batch.clone() {
                let key = self.key(wanted.bytes, wanted.range(i), self.slots.len());
                prefetch(self.slots.as_ptr().wrapping_add(key.home));
            }
            for (i, found) in batch.zip(found) {
                // A name in the numbered run may have been declared before the run as well.
                let in_table = if self.slots.is_empty() { UNKNOWN } else { self.probe(wanted.bytes, wanted.range(i)) };
                let in_run = self.numbered.and_then(|run| run.get(wanted.bytes, wanted.range(i)));
                *found = in_table.min(in_run.unwrap_or(UNKNOWN));
            }
        }
    }

    #[inline(never)]
    fn search(&self, text: PaddedText, name: Range<usize>) -> u32 {
        let numbered = self.numbered.and_then(|run| run.get(text, name.clone()));
        numbered.unwrap_or_else(|| if self.slots.is_empty() { UNKNOWN } else { self.probe(text, name) })
    }

    /// Sets `found` to the position of each of `names`, or [`UNKNOWN`]. Returns whether all are known.
    pub fn resolve(self, cpu: Cpu, text: PaddedText, names: &[Span], found: &mut Vec<u32>) -> bool {
        found.resize(names.len(), UNKNOWN);
        hot_loop!(resolve_names, cpu, |simd| self.resolve_all(simd, text, names, found))
    }

    #[inline(always)]
    fn resolve_all<S: Simd>(self, simd: S, text: PaddedText, names: &[Span], found: &mut [u32]) -> bool {
        if let Some(run) = self.numbered.filter(|run| run.items.len() + TASK > self.names.len()) {
            run.get_all(simd, text, names, found);
            self.resolve_others(text, names, found);
        } else {
            let (mut done, mut latest, mut keys) = (0, 0, [HashKey::default(); BATCH]);
            while done < names.len() {
                done += self.resolve_in_sequence(text, &names[done..], &mut found[done..], latest);
                let end = names.len().min(done + BATCH);
                if self.slots.len() < 2 * CACHED {
                    self.resolve_each(text, &names[done..end], &mut found[done..end]);
                } else {
                    self.resolve_batch(text, &names[done..end], &mut found[done..end], &mut keys);
                }
                (done, latest) = (end, found[end - 1]);
            }
        }
        !found.contains(&UNKNOWN)
    }

    /// The few names outside the run fit in the cache. Most often it is the objective again.
    #[inline(always)]
    fn resolve_others(&self, text: PaddedText, names: &[Span], found: &mut [u32]) {
        let mut other = (Span::default(), UNKNOWN);
        for (&name, found) in names.iter().zip(found).filter(|(_, found)| **found == UNKNOWN) {
            if !same_bytes(text, name.range(), text, other.0.range()) {
                other = (name, self.probe(text, name.range()));
            }
            *found = other.1;
        }
    }

    /// Resolves names as long as each is the same as the last, or the next one declared. Returns how many.
    #[inline(always)]
    fn resolve_in_sequence(&self, text: PaddedText, names: &[Span], found: &mut [u32], latest: u32) -> usize {
        let mut latest = latest as usize;
        for (done, (name, found)) in names.iter().zip(found).enumerate() {
            if self.is(latest + 1, text, name.range()) {
                latest += 1;
            } else if !self.is(latest, text, name.range()) {
                return done;
            }
            *found = latest as u32;
        }
        names.len()
    }

    #[inline(always)]
    fn resolve_each(&self, text: PaddedText, names: &[Span], found: &mut [u32]) {
        for (&name, found) in names.iter().zip(found) {
            let mut key = self.key(text, name.range(), self.slots.len());
            let [entry, word] = self.candidate(&mut key);
            let is_it = if name.len() <= SHORT { word == key.word } else { self.is_long_name_at(word, text, name) };
            *found = if is_it && entry != 0 { entry as u32 - 1 } else { self.search(text, name.range()) };
        }
    }

    /// Given that the lengths agree as far as a tag tells, whether `name` is the one whose bytes are at `start`.
    #[inline(always)]
    fn is_long_name_at(&self, start: u64, text: PaddedText, name: Span) -> bool {
        let (start, len) = (start as usize, name.len());
        len < LONG
            && start + len <= self.names.bytes.len()
            && same_bytes(text, name.range(), self.names.bytes, start..start + len)
    }

    /// Each pass asks for the memory that the next one needs.
    #[inline(always)]
    fn resolve_batch(&self, text: PaddedText, names: &[Span], found: &mut [u32], keys: &mut [HashKey; BATCH]) {
        for (name, key) in names.iter().zip(&mut *keys) {
            *key = self.key(text, name.range(), self.slots.len());
            prefetch(self.slots.as_ptr().wrapping_add(key.home));
        }
        for (found, key) in found.iter_mut().zip(&mut *keys) {
            let [entry, word] = self.candidate(key);
            *found = (entry as u32).wrapping_sub(1);
            prefetch(self.names.bytes.as_ptr().wrapping_add(if key.tag as u8 as usize > SHORT {
                word as usize
            } else {
                0
            }));
            // From here on: the bits in which a short name differs, or where a long one starts.
            key.word = if key.tag as u8 as usize > SHORT { word } else { word ^ key.word };
        }
        for ((name, found), key) in names.iter().zip(found).zip(&*keys) {
            let confirmed = *found != UNKNOWN
                && if name.len() <= SHORT { key.word == 0 } else { self.is_long_name_at(key.word, text, *name) };
            if !confirmed {
                *found = self.search(text, name.range());
            }
        }
    }

    #[inline(always)]
    fn is(&self, position: usize, text: PaddedText, name: Range<usize>) -> bool {
        position < self.names.len() && same_bytes(text, name, self.names.bytes, self.names.range(position))
    }

    /// The next slot from `key.home` on that has the key's tag or is empty. Moves `key.home` past it.
    #[inline(always)]
    fn candidate(&self, key: &mut HashKey) -> HashSlot {
        loop {
            let slot = self.slots[key.home];
            key.home = if key.home + 1 == self.slots.len() { 0 } else { key.home + 1 };
            if (slot[0] >> 32) as u32 == key.tag || slot[0] == 0 {
                return slot;
            }
        }
    }

    #[inline(never)]
    fn probe(&self, text: PaddedText, name: Range<usize>) -> u32 {
        let mut key = self.key(text, name.clone(), self.slots.len());
        loop {
            let position = (self.candidate(&mut key)[0] as u32).wrapping_sub(1);
            if position == UNKNOWN || self.is(position as usize, text, name.clone()) {
                return position;
            }
        }
    }

    /// Enters a batch of names while other threads do the same. Of equal names the first stays,
    /// whoever comes first. Returns whether any was a repeat.
    fn insert(&self, slots: &[[AtomicU64; 2]], batch: Range<usize>) -> bool {
        let (mut keys, mut repeat) = ([HashKey::default(); BATCH], false);
        for (position, key) in batch.clone().zip(&mut keys) {
            *key = self.key(self.names.bytes, self.names.range(position), slots.len());
            prefetch(slots.as_ptr().wrapping_add(key.home));
        }
        for (position, &HashKey { mut home, tag, word }) in batch.zip(&keys) {
            let (name, entry) = (self.names.range(position), u64::from(tag) << 32 | (position as u64 + 1));
            repeat |= self.numbered.is_some_and(|run| run.get(self.names.bytes, name.clone()).is_some());
            loop {
                let [first, second] = &slots[home];
                // Writing at once also spares a fresh page from being faulted in twice.
                let Err(other) = first.compare_exchange(0, entry, Relaxed, Relaxed) else {
                    second.store(if name.len() <= SHORT { word } else { name.start as u64 }, Relaxed);
                    break;
                };
                if other >> 32 == entry >> 32 && self.is(other as u32 as usize - 1, self.names.bytes, name.clone()) {
                    if entry < other {
                        first.fetch_min(entry, Relaxed);
                    }
                    // Any number of items may have no name.
                    repeat |= !name.is_empty();
                    break;
                }
                home = if home + 1 == slots.len() { 0 } else { home + 1 };
            }
        }
        repeat
    }

    #[inline(always)]
    fn key(&self, text: PaddedText, name: Range<usize>, slots: usize) -> HashKey {
        let len = name.end - name.start;
        let (hash, word) = self.hasher.hash(text, name);
        let home = ((u128::from(hash) * slots as u128) >> 64) as usize;
        HashKey { home, tag: hash as u32 & !(LONG as u32) | len.min(LONG) as u32, word }
    }
}
