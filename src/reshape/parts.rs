//! Makes a part follow a selection of rows or columns, as its description says.

use std::ops::Range;

use crate::error::{Error, Result, Word};
use crate::memory::{Array, Buffer, Indices};
use crate::options::Options;
use crate::problem::fields::{Field, described};
use crate::problem::renumber::{arrays_holding, pointers_of, renumber, retain_entries, retain_items, select};
use crate::problem::roles::{Holds, Per};
use crate::problem::selection::Selection;
use crate::problem::{NamesOrNumbered, Part, Problem};

/// The arrays that hold rows, or those that hold columns, each with what it has one value for.
fn arrays(part: &mut dyn Part, holds: Holds) -> Vec<(Per, Array<i32>)> {
    arrays_holding(part, holds).map(|(per, array)| (per, array.clone())).collect()
}

/// The pointers of an array that has a value `per` entry. One that has a value for each item has none.
fn pointers_if_entries(part: &mut dyn Part, per: Per) -> Option<Indices> {
    if let Per::Entry(pointers) = per { Some(pointers_of(part, pointers).clone()) } else { None }
}

/// Where such an array has the values of an item.
fn entries_of(item: usize, indptr: Option<&Indices>) -> Range<usize> {
    indptr.map_or(item..item + 1, |indptr| indptr.range(item))
}

/// Drops the items whose rows are dropped. The others keep the old positions of their rows, until [`renumber_rows`].
pub fn take_rows(old: &Problem, part: &mut dyn Part, rows: &Selection, options: &Options) -> Result<()> {
    if rows.keeps_all() {
        return Ok(());
    }
    for (per, own) in arrays(part, Holds::Rows) {
        let indptr = pointers_if_entries(part, per);
        let rows_of = |item: usize| own[entries_of(item, indptr.as_ref())].iter().map(|&i| i as usize);
        let first_dropped = |item: usize| rows_of(item).find(|&i| !rows.stays(i));
        for item in 0..part.item_count() {
            if let Some(row) = first_dropped(item)
                && rows_of(item).any(|i| rows.stays(i))
            {
                let (row, item) = (Word(NamesOrNumbered::rows(old).text(row)), item_label(old, part, item));
                return Err(Error::Invalid(format!(
                    "cannot drop the row {row} without the other rows of {item}; keep all of them, or none"
                )));
            }
        }
        retain_items(part, |item| first_dropped(item).is_none(), options)?;
    }
    Ok(())
}

/// Gives the rows their new positions. Items that each belong to a row move with those.
pub fn renumber_rows(part: &mut dyn Part, rows: &Selection, options: &Options) -> Result<()> {
    for (_, own) in arrays(part, Holds::Rows).into_iter().filter(|(per, _)| *per == Per::Item && !rows.keeps_order()) {
        select(part, Per::Item, &order_of_items(&own, rows)?, options)?;
    }
    renumber(part, Holds::Rows, rows, options)
}

/// The item with the first new row takes the place of that with the first old row, and so on. So a list that was sorted
/// by row stays sorted, and any other gets its order back when the rows do.
fn order_of_items(own: &[i32], rows: &Selection) -> Result<Buffer<usize>> {
    let sorted_by = |key: &dyn Fn(i32) -> i32| -> Result<Buffer<u64>> {
        let mut items = Buffer::collect(own.iter().enumerate().map(|(k, &row)| (key(row) as u64) << 32 | k as u64))?;
        items.sort_unstable();
        Ok(items)
    };
    let (by_old, by_new) = (sorted_by(&|row| row)?, sorted_by(&|row| rows.position(row as usize))?);
    let mut order = Buffer::zeroed(own.len())?;
    for (&place, &item) in by_old.iter().zip(by_new.iter()) {
        order[place as u32 as usize] = item as u32 as usize;
    }
    Ok(order)
}

/// Drops the terms of the columns that are dropped, and gives the others their new positions.
pub fn take_columns(old: &Problem, part: &mut dyn Part, columns: &Selection, options: &Options) -> Result<()> {
    if !columns.keeps_all() {
        if part.has_terms() { drop_terms(part, columns, options)? } else { require_columns(old, part, columns)? }
    }
    renumber(part, Holds::Columns, columns, options)?;
    part.follow_columns(columns, options)
}

fn drop_terms(part: &mut dyn Part, columns: &Selection, options: &Options) -> Result<()> {
    let factors = arrays(part, Holds::Columns);
    let Some(&(Per::Entry(pointers), _)) = factors.first() else { unreachable!("terms are entries with columns") };
    retain_entries(part, pointers, |k| factors.iter().all(|(_, own)| columns.stays(own[k] as usize)), options)
}

fn require_columns(old: &Problem, part: &mut dyn Part, columns: &Selection) -> Result<()> {
    let mut lost = None;
    visit_columns(part, &mut |item, column| {
        if !columns.stays(column) {
            lost.get_or_insert((item, column));
        }
    });
    let Some((item, column)) = lost else { return Ok(()) };
    let (column, item) = (Word(NamesOrNumbered::columns(old).text(column)), item_label(old, part, item));
    Err(Error::Invalid(format!("cannot drop the column {column}, because {item} needs it")))
}

/// Calls `visit` with each item, and each column that it refers to.
pub fn visit_columns(part: &mut dyn Part, visit: &mut dyn FnMut(usize, usize)) {
    for (per, own) in arrays(part, Holds::Columns) {
        let indptr = pointers_if_entries(part, per);
        for item in 0..part.item_count() {
            own[entries_of(item, indptr.as_ref())].iter().for_each(|&column| visit(item, column as usize));
        }
    }
    part.visit_other_columns(visit);
}

/// What a message calls an item: by its name if the part has names, and else by its row or its column.
fn item_label(old: &Problem, part: &mut dyn Part, item: usize) -> String {
    let noun = part.noun();
    let names = described(part).into_iter().find_map(|(_, _, field)| match field {
        Field::Names(names) => Some(names.clone()),
        _ => None,
    });
    if let Some(names) = names {
        return format!("the {noun} {}", Word(NamesOrNumbered::of_part(part, &names).text(item)));
    }
    match arrays(part, Holds::Rows).first() {
        Some((_, rows)) => {
            format!("the {noun} of the row {}", Word(NamesOrNumbered::rows(old).text(rows[item] as usize)))
        }
        None => format!("its {noun}"),
    }
}
