//! Selects from the arrays of a record and renumbers its rows and columns, as the roles of the arrays say.

use bytemuck::Pod;

use super::fields::{Field, Record, described};
use super::gather::{ListShares, SelectedLists, gather_names, gather_values, tabulate};
use super::roles::{Holds, Per};
use super::selection::{Selection, positions_where};
use crate::error::Result;
use crate::memory::{Array, Buffer, Indices, Offsets};
use crate::options::Options;
use crate::parallel;

/// The arrays of `record` that hold rows, or those that hold columns, each with what it has one value for.
pub fn arrays_holding(record: &mut dyn Record, holds: Holds) -> impl Iterator<Item = (Per, &mut Array<i32>)> {
    described(record).into_iter().filter_map(move |(_, role, field)| match field {
        Field::Integers(positions) if role.holds == holds => Some((role.per, positions)),
        _ => None,
    })
}

pub fn pointers_of<'a>(record: &'a mut dyn Record, name: &str) -> &'a mut Indices {
    match record.fields().into_iter().find(|(known, _)| *known == name) {
        Some((_, Field::Indices(indptr))) => indptr,
        _ => unreachable!("the role of an entry names the field of its pointers"),
    }
}

/// Gives the rows, or the columns, that `record` refers to their new positions. All of them must stay.
pub fn renumber(record: &mut dyn Record, holds: Holds, selection: &Selection, options: &Options) -> Result<()> {
    for (_, old) in arrays_holding(record, holds) {
        *old = tabulate(old.len(), options, |k| selection.position(old[k] as usize))?.finish();
    }
    Ok(())
}

/// Of every array that has one value `per` row, column, item or entry, keeps the values at the positions `kept`.
/// Items take their entries with them.
pub fn select(record: &mut dyn Record, per: Per, kept: &[usize], options: &Options) -> Result<()> {
    let mut pointers = Vec::new();
    for (name, role, field) in described(record).into_iter().filter(|(_, role, _)| role.per == per) {
        match (role.holds, field) {
            (_, Field::Floats(array)) => *array = gather(array, kept, options)?,
            (_, Field::Integers(array)) => *array = gather(array, kept, options)?,
            (_, Field::Bytes(array)) => *array = gather(array, kept, options)?,
            (_, Field::Names(names)) if names.is_empty() => {}
            (_, Field::Names(names)) => *names = gather_names(names, kept, options)?,
            (Holds::Pointers, _) => pointers.push(name),
            _ => unreachable!("{name} is no array of values"),
        }
    }
    pointers.into_iter().try_for_each(|name| select_lists(record, name, kept, options))
}

fn gather<T: Pod + Send + Sync>(old: &Array<T>, kept: &[usize], options: &Options) -> Result<Array<T>> {
    // Bounds and types are often all alike. Sharing them is quicker, unless that keeps much more memory alive.
    let bytes: &[u8] = bytemuck::cast_slice(old);
    if 2 * kept.len() >= old.len() && bytes.get(size_of::<T>()..).is_some_and(|rest| bytes.starts_with(rest)) {
        return Ok(old.prefix(kept.len()));
    }
    Ok(gather_values(old, kept, options)?.finish())
}

/// Keeps the lists `kept` under the field `pointers`.
pub fn select_lists(record: &mut dyn Record, pointers: &'static str, kept: &[usize], options: &Options) -> Result<()> {
    let lists = SelectedLists::new(pointers_of(record, pointers), kept, options)?;
    for (name, _, field) in described(record).into_iter().filter(|(_, role, _)| role.per == Per::Entry(pointers)) {
        match field {
            Field::Floats(array) => *array = lists.gather(array)?.finish(),
            Field::Integers(array) => *array = lists.gather(array)?.finish(),
            _ => unreachable!("{name} is no array of entries"),
        }
    }
    *pointers_of(record, pointers) = lists.indptr;
    Ok(())
}

/// Keeps those items of a part of which `stays` holds.
pub fn retain_items(part: &mut dyn Record, stays: impl Fn(usize) -> bool, options: &Options) -> Result<()> {
    let kept = positions_where(part.item_count(), stays)?;
    if kept.len() < part.item_count() { select(part, Per::Item, &kept, options) } else { Ok(()) }
}

/// Keeps those entries under the field `pointers` of which `stays` holds.
pub fn retain_entries(
    record: &mut dyn Record,
    pointers: &'static str,
    stays: impl Fn(usize) -> bool,
    options: &Options,
) -> Result<()> {
    let old = pointers_of(record, pointers);
    let (mut indptr, mut entries) = (Offsets::default(), Buffer::default());
    for item in 0..old.len() - 1 {
        old.range(item).filter(|&entry| stays(entry)).try_for_each(|entry| entries.push(entry))?;
        indptr.push(entries.len())?;
    }
    *old = indptr.finish();
    select(record, Per::Entry(pointers), &entries, options)
}

/// Sorts each item's entries under the field `pointers` by their `key`.
pub fn sort_entries(
    record: &mut dyn Record,
    pointers: &'static str,
    key: impl Fn(usize) -> u64 + Sync,
    options: &Options,
) -> Result<()> {
    let indptr = pointers_of(record, pointers).clone();
    let mut keyed = tabulate(indptr.at(indptr.len() - 1), options, |entry| [key(entry), entry as u64])?;
    let shares = ListShares::new(&indptr, options);
    parallel::each(shares.lists.len(), shares.lists.iter().zip(shares.cut(&mut keyed)), |(items, mut rest)| {
        for item in items.clone() {
            let own = rest.split_off_mut(..indptr.range(item).len()).unwrap_or_default();
            own.sort_unstable_by_key(|&[key, _]| key);
        }
    });
    let entries = tabulate(keyed.len(), options, |k| keyed[k][1] as usize)?;
    drop(keyed);
    select(record, Per::Entry(pointers), &entries, options)
}
