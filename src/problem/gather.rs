//! Makes new arrays from the values or the lists at some positions of old ones, on all cores.
//!
//! A *list* is the entries that one item owns through an array of pointers, such as a column of a matrix or a name.

use std::ops::Range;

use bytemuck::Pod;
use num_traits::AsPrimitive;

use super::Names;
use crate::cpu::prefetch;
use crate::error::Result;
use crate::memory::{Buffer, Indices, Offsets, by_width};
use crate::options::Options;
use crate::parallel;

/// Fewer values than this are not worth a thread.
pub const TASK: usize = 1 << 16;
/// So many lists ahead of the one that is copied are asked for.
const AHEAD: usize = 16;
/// The same for single values, each of which takes less time.
const VALUES_AHEAD: usize = 48;
/// A list of up to so many bytes is copied as a whole block, which takes no branch on its length.
const SHORT: usize = 64;

/// The number of threads for so many values, and the size of each one's share. Shares are long, because threads that
/// come to a fresh huge page together would each clear one.
fn shares(len: usize, options: &Options) -> (usize, usize) {
    let threads = options.threads_for(len / TASK);
    (threads, len.div_ceil(threads).max(1))
}

/// The array of `value(0)` to `value(len - 1)`.
pub fn tabulate<T: Pod + Send>(len: usize, options: &Options, value: impl Fn(usize) -> T + Sync) -> Result<Buffer<T>> {
    let (mut values, (threads, size)) = (Buffer::zeroed(len)?, shares(len, options));
    parallel::each(threads, values.chunks_mut(size).enumerate(), |(nth, share)| {
        for (slot, k) in share.iter_mut().zip(nth * size..) {
            *slot = value(k);
        }
    });
    Ok(values)
}

/// The values at the positions `kept`.
pub fn gather_values<T: Pod + Send + Sync>(old: &[T], kept: &[usize], options: &Options) -> Result<Buffer<T>> {
    tabulate(kept.len(), options, |k| {
        prefetch_ahead(old, kept, k);
        old[kept[k]]
    })
}

/// Asks for the value at one of the `positions` that come after number `k`.
#[inline(always)]
fn prefetch_ahead<T>(values: &[T], positions: &[usize], k: usize) {
    if let Some(&later) = positions.get(k + VALUES_AHEAD) {
        prefetch(values.as_ptr().wrapping_add(later));
    }
}

/// Consecutive lists for each thread, with about the same amount of work.
pub struct ListShares<'a> {
    indptr: &'a Indices,
    pub lists: Vec<Range<usize>>,
}

impl<'a> ListShares<'a> {
    pub fn new(indptr: &'a Indices, options: &Options) -> Self {
        let count = indptr.len() - 1;
        let work_before = |list: usize| list + indptr.at(list);
        let (threads, size) = shares(work_before(count), options);
        let first_after = |work: usize| {
            let (mut low, mut high) = (0, count);
            while low < high {
                let middle = low.midpoint(high);
                if work_before(middle) < work { low = middle + 1 } else { high = middle }
            }
            low
        };
        Self { indptr, lists: (0..threads).map(|nth| first_after(nth * size)..first_after((nth + 1) * size)).collect() }
    }

    /// Each share's part of `entries`.
    pub fn cut<'e, T>(&self, mut entries: &'e mut [T]) -> impl Iterator<Item = &'e mut [T]> {
        let lengths = self.lists.iter().map(|lists| self.indptr.at(lists.end) - self.indptr.at(lists.start));
        lengths.map(move |len| entries.split_off_mut(..len).unwrap_or_default())
    }
}

/// Some of the lists under an array of pointers, in any order.
pub struct SelectedLists<'a> {
    /// The new pointers.
    pub indptr: Indices,
    /// Where each list starts among the old entries.
    starts: Buffer<usize>,
    options: &'a Options,
}

impl<'a> SelectedLists<'a> {
    pub fn new(old: &Indices, kept: &[usize], options: &'a Options) -> Result<Self> {
        let (mut starts, mut lengths) = (Buffer::zeroed(kept.len())?, Buffer::zeroed(kept.len() + 1)?);
        let (threads, size) = shares(kept.len(), options);
        let tasks = kept.chunks(size).zip(starts.chunks_mut(size)).zip(lengths[1..].chunks_mut(size));
        parallel::each(threads, tasks, |((kept, starts), lengths)| {
            by_width!(old, |ends| find_lists(ends, kept, starts, lengths));
        });
        Ok(Self { indptr: Offsets::adding_up(lengths)?.finish(), starts, options })
    }

    /// The entries of those lists in the `old` array.
    pub fn gather<T: Pod + Send + Sync>(&self, old: &[T]) -> Result<Buffer<T>> {
        let mut new = Buffer::zeroed(self.indptr.at(self.starts.len()))?;
        let shares = ListShares::new(&self.indptr, self.options);
        parallel::each(shares.lists.len(), shares.lists.iter().zip(shares.cut(&mut new)), |(lists, new)| {
            let starts = &self.starts[lists.clone()];
            by_width!(&self.indptr, |ends| copy_lists(starts, &ends[lists.start..=lists.end], old, new));
        });
        Ok(new)
    }
}

/// The names at the positions `kept`.
pub fn gather_names(old: &Names, kept: &[usize], options: &Options) -> Result<Names> {
    let lists = SelectedLists::new(&old.indptr, kept, options)?;
    Ok(Names { bytes: lists.gather(&old.bytes)?.finish(), indptr: lists.indptr })
}

/// Sets the start and the length of each list that is `kept`, of those that lie between consecutive `ends`.
fn find_lists<P: AsPrimitive<usize>>(ends: &[P], kept: &[usize], starts: &mut [usize], lengths: &mut [i32]) {
    for (k, ((&list, start), length)) in kept.iter().zip(starts).zip(lengths).enumerate() {
        prefetch_ahead(ends, kept, k);
        *start = ends[list].as_();
        *length = (ends[list + 1].as_() - *start) as i32;
    }
}

/// Fills `new`, whose lists lie between consecutive `ends`, with those that have these `starts` in `old`.
fn copy_lists<T: Pod, P: AsPrimitive<usize>>(starts: &[usize], ends: &[P], old: &[T], mut new: &mut [T]) {
    let short = SHORT / size_of::<T>();
    for (k, (&start, pair)) in starts.iter().zip(ends.windows(2)).enumerate() {
        if let Some(&later) = starts.get(k + AHEAD) {
            prefetch(old.as_ptr().wrapping_add(later));
            prefetch(old.as_ptr().wrapping_add(later + short - 1));
        }
        let (from, len) = (&old[start..], pair[1].as_() - pair[0].as_());
        // The lists that follow write over what is too much.
        if len <= short && short <= from.len().min(new.len()) {
            new[..short].copy_from_slice(&from[..short]);
        } else {
            new[..len].copy_from_slice(&from[..len]);
        }
        new = &mut new[len..];
    }
}
