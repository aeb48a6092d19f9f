//! Selects from the arrays of a record and renumbers its columns, as the roles of the arrays say.

use bytemuck::Pod;

use super::fields::{Field, Record, described};
use super::names::Names;
use super::roles::{Holds, Per};
use crate::error::Result;
use crate::memory::{Array, Buffer, Indices, Offsets};

/// The new position of a column that is removed.
const REMOVED: i32 = -1;

/// Which columns stay, and the new position of each. They keep their order.
pub(crate) struct ColumnMap {
    kept: Buffer<usize>,
    positions: Buffer<i32>,
}

impl ColumnMap {
    pub fn new(columns: usize, stays: impl Fn(usize) -> bool) -> Result<Self> {
        let mut map = Self { kept: Buffer::default(), positions: Buffer::default() };
        map.positions.pad(columns, REMOVED)?;
        for j in (0..columns).filter(|&j| stays(j)) {
            map.positions[j] = map.kept.len() as i32;
            map.kept.push(j)?;
        }
        Ok(map)
    }

    /// The old positions of the columns that stay.
    pub fn kept(&self) -> &[usize] {
        &self.kept
    }

    pub fn stays(&self, column: usize) -> bool {
        self.positions[column] != REMOVED
    }

    pub fn position(&self, column: usize) -> i32 {
        self.positions[column]
    }
}

/// The arrays of `record` that hold columns, each with what it has one value for.
pub(super) fn column_arrays(record: &mut dyn Record) -> impl Iterator<Item = (Per, &mut Array<i32>)> {
    described(record).into_iter().filter_map(|(_, role, field)| match (role.holds, field) {
        (Holds::Columns, Field::Integers(columns)) => Some((role.per, columns)),
        _ => None,
    })
}

/// Drops the entries whose column is removed, and gives all other columns their new positions.
pub(super) fn renumber_columns(record: &mut dyn Record, map: &ColumnMap) -> Result<()> {
    while let Some((pointers, columns)) = entries_to_filter(record, map) {
        retain_entries(record, pointers, |entry| map.stays(columns[entry] as usize))?;
    }
    for (_, columns) in column_arrays(record) {
        *columns = Buffer::collect(columns.iter().map(|&j| map.position(j as usize)))?.finish();
    }
    Ok(())
}

/// The first array of entries that has a removed column, and the field of its pointers.
fn entries_to_filter(record: &mut dyn Record, map: &ColumnMap) -> Option<(&'static str, Array<i32>)> {
    column_arrays(record).find_map(|(per, columns)| match per {
        Per::Entry(pointers) if columns.iter().any(|&j| !map.stays(j as usize)) => Some((pointers, columns.clone())),
        _ => None,
    })
}

/// Keeps those entries under the field `pointers` of which `stays` holds.
fn retain_entries(record: &mut dyn Record, pointers: &'static str, stays: impl Fn(usize) -> bool) -> Result<()> {
    let old = pointers_of(record, pointers);
    let (mut indptr, mut entries) = (Offsets::default(), Buffer::default());
    for item in 0..old.len() - 1 {
        old.range(item).filter(|&entry| stays(entry)).try_for_each(|entry| entries.push(entry))?;
        indptr.push(entries.len())?;
    }
    select_entries(record, pointers, indptr.finish(), &entries)
}

/// Keeps these `entries` under the field `pointers`, which becomes `indptr`.
pub(super) fn select_entries(
    record: &mut dyn Record,
    pointers: &'static str,
    indptr: Indices,
    entries: &[usize],
) -> Result<()> {
    *pointers_of(record, pointers) = indptr;
    select(record, Per::Entry(pointers), entries)
}

fn pointers_of<'a>(record: &'a mut dyn Record, name: &str) -> &'a mut Indices {
    match record.fields().into_iter().find(|(known, _)| *known == name) {
        Some((_, Field::Indices(indptr))) => indptr,
        _ => unreachable!("the role of an entry names the field of its pointers"),
    }
}

/// Keeps the values at `positions` of every array that has one value `per` column or entry.
pub(super) fn select(record: &mut dyn Record, per: Per, positions: &[usize]) -> Result<()> {
    for (name, _, field) in described(record).into_iter().filter(|(_, role, _)| role.per == per) {
        match field {
            Field::Floats(array) => *array = gather(array, positions)?,
            Field::Integers(array) => *array = gather(array, positions)?,
            Field::Bytes(array) => *array = gather(array, positions)?,
            Field::Names(names) if names.is_empty() => {}
            Field::Names(names) => *names = Names::new(positions.iter().map(|&i| names.raw(i)))?,
            _ => unreachable!("{name} is no array of values"),
        }
    }
    Ok(())
}

fn gather<T: Pod>(array: &[T], positions: &[usize]) -> Result<Array<T>> {
    Ok(Buffer::collect(positions.iter().map(|&i| array[i]))?.finish())
}
