//! From a name to its position.
//!
//! A table of a million names misses the cache on every look-up, so names are resolved in batches
//! whose misses overlap. Two short cuts avoid the table altogether: a run of numbered names, and
//! the guess that a name is the same as the one before it or the next one declared.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::numbered::Numbered;
use super::simd::{Simd, prefetch};
use super::{Span, same_bytes};
use crate::error::Result;
use crate::memory::{Buffer, Padded};
use crate::parallel;
use crate::problem::NameView;

/// The position of a name that is not there.
pub const UNKNOWN: u32 = u32::MAX;

const BATCH: usize = 64;
/// Fewer names than this are not worth a thread.
const TASK: usize = 1 << 14;

/// Finds names by their text in constant time.
#[derive(Default)]
pub struct NameTable {
    numbered: Option<Numbered>,
    /// Open addressing. A slot is 0, or the low half of a name's hash above its position plus one.
    slots: Buffer<u64>,
    /// Random, so that no file can be made to collide.
    seeds: [u64; 2],
    pub has_repeats: bool,
}

impl NameTable {
    /// `threads` says how many to use for a number of tasks.
    pub fn build(names: NameView, threads: impl Fn(usize) -> usize) -> Result<Self> {
        let threads = threads(names.len() / TASK);
        let numbered = Numbered::find(names, threads);
        let skipped = numbered.as_ref().map_or(0..0, |run| run.items.clone());
        let mut slots = Buffer::zeroed(2 * (names.len() - skipped.len()) + 8)?;
        let random = RandomState::new();
        let mut index = Self { numbered, seeds: [random.hash_one(0), random.hash_one(1)], ..Self::default() };

        let (lookup, shared, repeat) = (index.lookup(names), slots.as_atomic(), AtomicBool::new(false));
        let tasks = blocks(0..skipped.start, TASK).chain(blocks(skipped.end..names.len(), TASK));
        parallel::each(threads, tasks, |task| {
            if blocks(task, BATCH).fold(false, |found, batch| lookup.insert(shared, batch) | found) {
                repeat.store(true, Relaxed);
            }
        });
        (index.slots, index.has_repeats) = (slots, repeat.into_inner());
        Ok(index)
    }

    pub fn lookup<'a>(&'a self, names: NameView<'a>) -> Lookup<'a> {
        Lookup { names, numbered: self.numbered.as_ref(), slots: &self.slots, seeds: self.seeds }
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
        for i in (0..names.len()).filter(|&i| first[group(i)] != order(i)) {
            repeats.push([order(i), first[group(i)], i])?;
        }
        repeats.sort_unstable();
        Ok(repeats)
    }
}

fn blocks(all: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(size).map(move |start| start..all.end.min(start + size))
}

/// An index with its names.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    pub names: NameView<'a>,
    numbered: Option<&'a Numbered>,
    slots: &'a [u64],
    seeds: [u64; 2],
}

impl Lookup<'_> {
    #[inline(never)]
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        let found = Padded::copy_of(name, |text| self.search(text, 0..name.len()));
        (found != UNKNOWN).then_some(found as usize)
    }

    fn search(&self, text: Padded, name: Range<usize>) -> u32 {
        let numbered = self.numbered.and_then(|run| run.get(text, name.clone()));
        numbered.unwrap_or_else(|| if self.slots.is_empty() { UNKNOWN } else { self.probe(text, name) })
    }

    /// Sets `found` to the position of each of `names`, or [`UNKNOWN`]. Returns whether all are known.
    #[inline(always)]
    pub fn resolve<S: Simd>(self, simd: S, text: Padded, names: &[Span], found: &mut Vec<u32>) -> bool {
        found.resize(names.len(), UNKNOWN);
        simd.apart(
            #[inline(always)]
            move || self.resolve_all(text, names, found),
        )
    }

    #[inline(always)]
    fn resolve_all(self, text: Padded, names: &[Span], found: &mut [u32]) -> bool {
        if let Some(run) = self.numbered.filter(|run| run.items.len() + TASK > self.names.len()) {
            self.resolve_numbered(&run.clone(), text, names, found);
        } else {
            let (mut done, mut latest) = (0, 0);
            while done < names.len() {
                done += self.guess(text, &names[done..], &mut found[done..], latest);
                let end = names.len().min(done + BATCH);
                self.resolve_batch(text, &names[done..end], &mut found[done..end]);
                (done, latest) = (end, found[end - 1]);
            }
        }
        !found.contains(&UNKNOWN)
    }

    /// The few names outside the run fit in the cache. Most often it is the objective again.
    #[inline(always)]
    fn resolve_numbered(&self, run: &Numbered, text: Padded, names: &[Span], found: &mut [u32]) {
        let mut other = (Span::default(), UNKNOWN);
        for (&name, found) in names.iter().zip(found) {
            *found = match run.get(text, name.range()) {
                Some(position) => position,
                None => {
                    if !same_bytes(text, name.range(), text, other.0.range()) {
                        other = (name, self.probe(text, name.range()));
                    }
                    other.1
                }
            };
        }
    }

    /// Resolves names as long as each is the same as the last, or the next one declared. Returns how many.
    #[inline(always)]
    fn guess(&self, text: Padded, names: &[Span], found: &mut [u32], latest: u32) -> usize {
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

    /// Each pass asks for the memory that the next one needs.
    #[inline(always)]
    fn resolve_batch(&self, text: Padded, names: &[Span], found: &mut [u32]) {
        let mut hashes = [0; BATCH];
        for (name, hash) in names.iter().zip(&mut hashes) {
            *hash = self.hash(text, name.range());
            prefetch(self.slots.as_ptr().wrapping_add(home(*hash, self.slots.len())));
        }
        for (found, &hash) in found.iter_mut().zip(&hashes) {
            *found = self.candidate(hash, &mut home(hash, self.slots.len()));
            prefetch(self.names.bounds_address(*found as usize));
        }
        for &found in found.iter().filter(|&&found| (found as usize) < self.names.len()) {
            prefetch(self.names.bytes.as_ptr().wrapping_add(self.names.range(found as usize).start));
        }
        for (name, found) in names.iter().zip(found) {
            if !self.is(*found as usize, text, name.range()) {
                *found = self.search(text, name.range());
            }
        }
    }

    #[inline(always)]
    fn is(&self, position: usize, text: Padded, name: Range<usize>) -> bool {
        position < self.names.len() && same_bytes(text, name, self.names.bytes, self.names.range(position))
    }

    /// The next position from `slot` on whose hash matches, or [`UNKNOWN`] at an empty slot.
    #[inline(always)]
    fn candidate(&self, hash: u64, slot: &mut usize) -> u32 {
        loop {
            let entry = self.slots[*slot];
            *slot = if *slot + 1 == self.slots.len() { 0 } else { *slot + 1 };
            if (entry >> 32) as u32 == hash as u32 || entry == 0 {
                return (entry as u32).wrapping_sub(1);
            }
        }
    }

    #[inline(never)]
    fn probe(&self, text: Padded, name: Range<usize>) -> u32 {
        let hash = self.hash(text, name.clone());
        let mut slot = home(hash, self.slots.len());
        loop {
            let position = self.candidate(hash, &mut slot);
            if position == UNKNOWN || self.is(position as usize, text, name.clone()) {
                return position;
            }
        }
    }

    /// Enters a batch of names while other threads do the same. Of equal names the first stays,
    /// whoever comes first. Returns whether any was a repeat.
    fn insert(&self, slots: &[AtomicU64], batch: Range<usize>) -> bool {
        let (mut hashes, mut repeat) = ([0; BATCH], false);
        for (position, hash) in batch.clone().zip(&mut hashes) {
            *hash = self.hash(self.names.bytes, self.names.range(position));
            prefetch(slots.as_ptr().wrapping_add(home(*hash, slots.len())));
        }
        for (position, hash) in batch.zip(hashes) {
            let name = self.names.range(position);
            repeat |= self.numbered.is_some_and(|run| run.get(self.names.bytes, name.clone()).is_some());
            let (entry, mut slot) = (hash << 32 | (position as u64 + 1), home(hash, slots.len()));
            loop {
                let mut other = slots[slot].load(Relaxed);
                if other == 0 {
                    let Err(rival) = slots[slot].compare_exchange(0, entry, Relaxed, Relaxed) else { break };
                    other = rival;
                }
                if other >> 32 == entry >> 32 && self.is(other as u32 as usize - 1, self.names.bytes, name.clone()) {
                    slots[slot].fetch_min(entry, Relaxed);
                    repeat = true;
                    break;
                }
                slot = if slot + 1 == slots.len() { 0 } else { slot + 1 };
            }
        }
        repeat
    }

    /// A folded multiplication for every 16 bytes. General hashers branch on short lengths, which
    /// names of mixed length mispredict.
    #[inline(always)]
    fn hash(&self, text: Padded, name: Range<usize>) -> u64 {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            product as u64 ^ (product >> 64) as u64
        };
        let mix = |state: u64, block: u128| fold(block as u64 ^ state, (block >> 64) as u64 ^ self.seeds[1]);
        let len = name.end - name.start;
        let mut state = mix(self.seeds[0], u128::from_le_bytes(*text.load(name.start)) & FIRST_BYTES[len.min(16)]);
        let mut done = 16;
        while done < len {
            done += 16;
            state = mix(state, u128::from_le_bytes(*text.load(name.start + done.min(len) - 16)));
        }
        fold(state ^ len as u64, 0x9E37_79B9_7F4A_7C15)
    }
}

/// Masks of the first 0 to 16 bytes.
const FIRST_BYTES: [u128; 17] = {
    let (mut masks, mut len) = ([u128::MAX; 17], 0);
    while len < 16 {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

/// The slot at which the search for `hash` starts.
#[inline(always)]
fn home(hash: u64, slots: usize) -> usize {
    ((u128::from(hash) * slots as u128) >> 64) as usize
}
