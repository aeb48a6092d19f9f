//! A hash table from 32-bit tags to positions, which grows without seeing the names again.
//!
//! A bucket fills one cache line, and its tags are compared at once. A search by single slots would
//! mispredict a branch for nearly every name.

use bytemuck::{Pod, Zeroable};
use wide::u32x8;

use crate::cpu::prefetch;
use crate::error::Result;
use crate::memory::Buffer;
use crate::options::Options;
use crate::parallel;

const SLOTS: usize = 8;
/// At most so many entries for each bucket, so that few buckets overflow.
const MEAN_ENTRIES: usize = 5;
/// Similar names fill neighbouring buckets alike, so one that is full overflows into a distant one. Any odd step reaches all.
const OVERFLOW_STEP: usize = 1021;
/// So many buckets fill a huge page, and go to one thread when the table doubles.
const TASK: usize = 1 << 15;

/// Filled from its start. An empty slot has the tag 0.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Bucket {
    tags: [u32; SLOTS],
    positions: [u32; SLOTS],
}

impl Bucket {
    /// One bit for each slot that has `tag`.
    #[inline(always)]
    fn slots_with(&self, tag: u32) -> u32 {
        u32x8::from(self.tags).simd_eq(u32x8::splat(tag)).to_bitmask()
    }

    /// One bit for each entry whose home is the bucket `at` among so many `buckets`.
    #[inline(always)]
    fn slots_at_home(&self, at: usize, buckets: usize) -> u32 {
        let homes = u32x8::from(self.tags) & u32x8::splat(buckets as u32 - 1);
        homes.simd_eq(u32x8::splat(at as u32)).to_bitmask() & !self.slots_with(0)
    }

    /// Takes the entries in some `slots` of `other`, without a branch on which. It must be empty.
    #[inline(always)]
    fn fill_from(&mut self, other: &Self, slots: u32) {
        let mut len = 0;
        for slot in 0..SLOTS {
            let taken = slots >> slot & 1;
            (self.tags[len % SLOTS], self.positions[len % SLOTS]) = (other.tags[slot] * taken, other.positions[slot]);
            len += taken as usize;
        }
    }
}

#[derive(Clone, Copy)]
pub struct EmptySlot {
    bucket: usize,
    slot: usize,
}

#[derive(Default)]
pub struct BucketHashTable {
    buckets: Buffer<Bucket>,
    len: usize,
}

/// The tag for a hash whose high bits are the best. It leads to the `nth` bucket after the hash's own.
#[inline(always)]
pub fn tag_of(hash: u64, nth: u32) -> u32 {
    ((hash >> 32) as u32).wrapping_add(nth) | 1 << 31
}

/// The number of `buckets` is a power of two.
#[inline(always)]
fn home(tag: u32, buckets: usize) -> usize {
    tag as usize & (buckets - 1)
}

/// The buckets as a plain slice, for tight loops. There must be at least one.
#[derive(Clone, Copy)]
pub struct BucketHashTableView<'a>(&'a [Bucket]);

impl BucketHashTableView<'_> {
    #[inline(always)]
    pub fn prefetch(self, tag: u32) {
        prefetch(self.0.as_ptr().wrapping_add(home(tag, self.0.len())));
    }

    /// The position that a search for `tag` tries first, unless it must go past its own bucket.
    #[inline(always)]
    pub fn likely(self, tag: u32) -> Option<u32> {
        let bucket = &self.0[home(tag, self.0.len())];
        bucket.positions.get(bucket.slots_with(tag).trailing_zeros() as usize).copied()
    }

    /// The position with `tag` that `is_it`, or else the slot where that belongs.
    #[inline(always)]
    pub fn probe(self, tag: u32, is_it: impl Fn(usize) -> bool) -> std::result::Result<u32, EmptySlot> {
        let mut at = home(tag, self.0.len());
        loop {
            let bucket = &self.0[at];
            let mut candidates = bucket.slots_with(tag);
            while candidates != 0 {
                let position = bucket.positions[candidates.trailing_zeros() as usize % SLOTS];
                if is_it(position as usize) {
                    return Ok(position);
                }
                candidates &= candidates - 1;
            }
            let empty = bucket.slots_with(0);
            if empty != 0 {
                return Err(EmptySlot { bucket: at, slot: empty.trailing_zeros() as usize % SLOTS });
            }
            at = (at + OVERFLOW_STEP) & (self.0.len() - 1);
        }
    }
}

/// Buckets in which room has been reserved.
pub struct BucketInserter<'a> {
    buckets: &'a mut [Bucket],
    len: &'a mut usize,
}

impl BucketInserter<'_> {
    #[inline(always)]
    pub fn view(&self) -> BucketHashTableView<'_> {
        BucketHashTableView(self.buckets)
    }

    /// Nothing may have been entered since the search that found `vacancy`.
    #[inline(always)]
    pub fn enter(&mut self, vacancy: EmptySlot, tag: u32, position: u32) {
        let bucket = &mut self.buckets[vacancy.bucket];
        (bucket.tags[vacancy.slot], bucket.positions[vacancy.slot]) = (tag, position);
        *self.len += 1;
    }
}

impl BucketHashTable {
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn view(&self) -> BucketHashTableView<'_> {
        BucketHashTableView(&self.buckets)
    }

    /// Makes room for so many `more` entries.
    pub fn reserve(&mut self, more: usize, options: &Options) -> Result<BucketInserter<'_>> {
        while self.len + more > MEAN_ENTRIES * self.buckets.len() {
            self.double(options)?;
        }
        Ok(BucketInserter { buckets: &mut self.buckets, len: &mut self.len })
    }

    /// Splits each bucket between itself and its twin in the new half.
    #[inline(never)]
    fn double(&mut self, options: &Options) -> Result<()> {
        let count = self.buckets.len();
        self.buckets.pad_lazily((2 * count).max(1))?;
        let (old_half, new_half) = self.buckets.split_at_mut(count);
        let mut guests: Vec<_> = old_half.chunks(TASK).map(|_| Ok(Buffer::default())).collect();
        let tasks = old_half.chunks_mut(TASK).zip(new_half.chunks_mut(TASK)).zip(&mut guests).enumerate();
        parallel::each(options.threads_for(count / TASK), tasks, |(nth, ((buckets, twins), guests))| {
            *guests = split(buckets, twins, nth * TASK, count);
        });
        let mut room = BucketInserter { buckets: &mut self.buckets, len: &mut self.len };
        for guests in guests {
            for &[tag, position] in guests?.iter() {
                if let Err(vacancy) = room.view().probe(tag, |_| false) {
                    *room.len -= 1;
                    room.enter(vacancy, tag, position);
                }
            }
        }
        Ok(())
    }
}

/// Splits the `buckets` from `first` on, among what were `count`. Returns the tag and the position of each entry that
/// had overflowed into one of them, and must be entered anew.
fn split(buckets: &mut [Bucket], twins: &mut [Bucket], first: usize, count: usize) -> Result<Buffer<[u32; 2]>> {
    let mut overflowed = Buffer::default();
    for ((bucket, twin), at) in buckets.iter_mut().zip(twins).zip(first..) {
        let old = std::mem::replace(bucket, Bucket::zeroed());
        let (staying, moving) = (old.slots_at_home(at, 2 * count), old.slots_at_home(at + count, 2 * count));
        bucket.fill_from(&old, staying);
        twin.fill_from(&old, moving);
        let mut guests = !(staying | moving | old.slots_with(0)) as u8;
        while guests != 0 {
            let slot = guests.trailing_zeros() as usize;
            overflowed.push([old.tags[slot], old.positions[slot]])?;
            guests &= guests - 1;
        }
    }
    Ok(overflowed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_tags_overflow_past_the_last_bucket_and_survive_growth() {
        let tag = |position: u32| {
            [u32::MAX, tag_of(0, 0), tag_of(u64::from(position).wrapping_mul(0x9E37_79B9_7F4A_7C15), 0)]
                [position as usize % 3]
        };
        let mut table = BucketHashTable::default();
        for position in 0..600 {
            let mut room = table.reserve(1, &Options::default()).unwrap();
            let Err(vacancy) = room.view().probe(tag(position), |_| false) else { panic!("nothing is it") };
            room.enter(vacancy, tag(position), position);
        }
        for position in 0..700 {
            let found = table.view().probe(tag(position), |other| other == position as usize);
            assert_eq!(found.ok(), Some(position).filter(|&position| position < 600));
        }
    }
}
