//! Entries grouped by a major index, such as a matrix of an SDP.
//!
//! Files usually list such entries in order, so the major index is kept in runs, and nothing is sorted unless the order
//! turns out wrong. [`transpose`](super::transpose) cannot do that sorting: it takes a key for every entry, and moves
//! only a row and a value, where this moves whole runs of any record.

use bytemuck::Pod;

use crate::error::Result;
use crate::memory::{Buffer, Indices, Offsets, ensure_room};
use crate::options::Options;
use crate::parallel;

/// `[key, length]`: that many consecutive entries share the key.
pub type KeyRun = [u32; 2];

/// Appends one entry's key to `runs`.
#[inline(always)]
pub fn push_key(runs: &mut Vec<KeyRun>, key: u32) {
    match runs.last_mut() {
        Some([last, length]) if *last == key => *length += 1,
        _ => runs.push([key, 1]),
    }
}

pub fn of_keys(keys: impl Iterator<Item = u32>) -> Result<Buffer<KeyRun>> {
    let mut runs = Buffer::<KeyRun>::default();
    for key in keys {
        match runs.last_mut() {
            Some([last, length]) if *last == key && *length < u32::MAX => *length += 1,
            _ => runs.push([key, 1])?,
        }
    }
    Ok(runs)
}

/// Every entry's key.
pub fn keys(runs: &[KeyRun]) -> impl Iterator<Item = u32> + '_ {
    runs.iter().flat_map(|&[key, length]| std::iter::repeat_n(key, length as usize))
}

/// Where each major index starts once the entries are in order.
pub fn pointers(runs: &[KeyRun], majors: usize) -> Result<Indices> {
    let mut counts = Buffer::<usize>::zeroed(majors)?;
    runs.iter().for_each(|&[key, length]| counts[key as usize] += length as usize);
    Ok(Offsets::of_lengths(counts.iter().copied())?.finish())
}

/// Fewer entries than this are not worth a thread.
const TASK: usize = 1 << 16;

/// Makes a record of each entry and sorts them by major index, then by `minor`. Equal records stay
/// in file order. `starts` comes from [`pointers`].
pub fn grouped<R: Pod + Send, K: Ord>(
    runs: &[KeyRun],
    starts: &Indices,
    options: &Options,
    record: impl Fn(usize) -> R + Sync,
    minor: impl Fn(&R) -> K + Sync,
) -> Result<Buffer<R>> {
    let majors = starts.len() - 1;
    let mut records = Buffer::<R>::zeroed(starts.at(majors))?;
    let mut next = Buffer::collect(starts.iter())?;
    // The stable sort allocates scratch space, and cannot report failure.
    let largest = (0..majors).map(|major| starts.range(major).len()).max().unwrap_or(0);
    ensure_room(largest * size_of::<R>())?;

    // Each task walks all runs and takes its own majors, so more than a few tasks gain nothing.
    let threads = options.threads_for((records.len() / TASK).min(16));
    let share = records.len().div_ceil(threads).max(1);
    let (mut tasks, mut first, mut records_left, mut next_left) = (Vec::new(), 0, &mut records[..], &mut next[..]);
    while first < majors {
        let count = next_left.partition_point(|&start| start < starts.at(first) + share).min(majors - first);
        let (own_records, own_next);
        (own_records, records_left) = records_left.split_at_mut(starts.at(first + count) - starts.at(first));
        (own_next, next_left) = next_left.split_at_mut(count);
        tasks.push((first, own_next, own_records));
        first += count;
    }
    parallel::each(threads, tasks.into_iter(), |(first, next, records)| {
        let (base, mut entry) = (starts.at(first), 0);
        for &[key, length] in runs {
            let entries = entry..entry + length as usize;
            entry = entries.end;
            if let Some(next) = next.get_mut((key as usize).wrapping_sub(first)) {
                records[*next - base..].iter_mut().zip(entries).for_each(|(slot, entry)| *slot = record(entry));
                *next += length as usize;
            }
        }
        for major in first..first + next.len() {
            records[starts.at(major) - base..starts.at(major + 1) - base].sort_by_key(&minor);
        }
    });
    Ok(records)
}
