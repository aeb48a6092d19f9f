//! Finds repeated names with about two bytes of memory for each. An index of all names can be as large as the problem.
//!
//! A Bloom filter tells which hashes may have come twice, and only the names with such a hash are indexed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use twox_hash::XxHash3_64;

use crate::cpu::prefetch;
use crate::error::Result;
use crate::memory::Buffer;
use crate::options::Options;
use crate::parallel::{self, blocks};
use crate::problem::Names;
use crate::text::NameIndex;

const NAMES_A_TASK: usize = 1 << 14;
/// So many are hashed before their words of the filter are touched, which gives those time to reach the cache.
const BATCH: usize = 64;

/// The positions of the names that also occur earlier, in order. Empty names do not count.
pub fn repeated(names: &Names, options: &Options) -> Result<Vec<usize>> {
    let mut seen = Buffer::zeroed(names.len() / 4 + 1)?;
    let seen = BloomFilter(seen.as_atomic());
    let doubtful = select(names, &seen, options, |hash| seen.insert(hash))?;
    if doubtful.is_empty() {
        return Ok(Vec::new());
    }
    let mut again = Buffer::zeroed(2 * doubtful.len())?;
    let again = BloomFilter(again.as_atomic());
    for &i in doubtful.iter() {
        again.insert(XxHash3_64::oneshot(names.raw(i)));
    }
    let suspects = select(names, &again, options, |hash| again.contains(hash))?;
    let index = NameIndex::new(&Names::new(suspects.iter().map(|&i| names.raw(i)))?)?;
    Ok(index.table.repeats(index.names.view(), |k| k)?.iter().map(|&[k, ..]| suspects[k]).collect())
}

/// The positions of the names whose hash passes a `test` on `filter`, in order.
fn select(
    names: &Names,
    filter: &BloomFilter,
    options: &Options,
    test: impl Fn(u64) -> bool + Sync,
) -> Result<Buffer<usize>> {
    let select_among = |task| -> Result<Buffer<usize>> {
        let (mut found, mut hashes) = (Buffer::default(), [0; BATCH]);
        for batch in blocks(task, BATCH) {
            for (i, hash) in batch.clone().zip(&mut hashes) {
                *hash = XxHash3_64::oneshot(names.raw(i));
                prefetch(filter.word(*hash));
            }
            for (i, _) in batch.zip(hashes).filter(|&(i, hash)| test(hash) && !names.raw(i).is_empty()) {
                found.push(i)?;
            }
        }
        Ok(found)
    };
    let threads = options.threads_for(names.len() / NAMES_A_TASK);
    let mut selected = Buffer::default();
    for found in parallel::map(threads, blocks(0..names.len(), NAMES_A_TASK), select_among) {
        selected.extend_from_slice(&found?)?;
    }
    Ok(selected)
}

/// All bits of a hash lie in one word. So if two threads insert it at the same time, one of them sees the other.
struct BloomFilter<'a>(&'a [AtomicU64]);

impl BloomFilter<'_> {
    #[inline]
    fn word(&self, hash: u64) -> &AtomicU64 {
        &self.0[((u128::from(hash) * self.0.len() as u128) >> 64) as usize]
    }

    #[inline]
    fn bits(hash: u64) -> u64 {
        (0..5).fold(0, |bits, k| bits | 1 << ((hash >> (6 * k)) % 64))
    }

    /// Returns whether it may have been there already.
    #[inline]
    fn insert(&self, hash: u64) -> bool {
        self.word(hash).fetch_or(Self::bits(hash), Relaxed) & Self::bits(hash) == Self::bits(hash)
    }

    #[inline]
    fn contains(&self, hash: u64) -> bool {
        self.word(hash).load(Relaxed) & Self::bits(hash) == Self::bits(hash)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn just_the_repeats_are_found() {
        let mut random = fastrand::Rng::with_seed(1);
        for (count, range) in
            [(0, 1), (1, 1), (5, 3), (300, 100_000), (70_000, 50), (70_000, 1 << 28), (70_000, u64::MAX)]
        {
            let spell = |number: u64| if number == 7 { String::new() } else { format!("n{number}") };
            let list: Vec<String> = (0..count).map(|_| spell(random.u64(..range))).collect();
            let mut seen = HashSet::new();
            let expected: Vec<usize> = (0..count).filter(|&i| !seen.insert(&list[i]) && !list[i].is_empty()).collect();
            for threads in [1, 3] {
                let mut options = Options::default();
                options.threads = Some(threads);
                assert_eq!(repeated(&Names::new(&list).unwrap(), &options).unwrap(), expected);
            }
        }
    }
}
