//! The sense of the objective, and the objectives of a multi-objective model.

use super::rows::{FreeRow, Rows};
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::problem::{NameList, Objectives, Sense};

/// Reads MIN, MAX, and the words that they are short for.
pub fn sense_named(word: &[u8]) -> Option<Sense> {
    const ENDINGS: [&str; 6] = ["", "IMIZE", "IMISE", "IMIZATION", "IMISATION", "IMUM"];
    let (stem, ending) = word.split_at_checked(3)?;
    super::position_in(&ENDINGS, ending)?;
    match &stem.to_ascii_uppercase()[..] {
        b"MIN" => Some(Sense::Min),
        b"MAX" => Some(Sense::Max),
        _ => None,
    }
}

/// The problem's sense, which is that of the row `objective`. `stated` is the sense of the file.
pub fn sense(rows: &Rows, objective: Option<usize>, stated: Sense) -> Sense {
    objective.and_then(|row| rows.free[row - rows.len()].sense()).unwrap_or(stated)
}

/// A problem has one sense, so an objective of the other sense gets a negated weight.
fn attributes_under(row: FreeRow, sense: Sense, stated: Sense) -> Option<[f64; 4]> {
    let [priority, weight, abs_tol, rel_tol] = row.attributes()?;
    let weight = if row.sense().unwrap_or(stated) == sense { weight } else { 0.0 - weight };
    Some([priority, weight, abs_tol, rel_tol])
}

/// `entries` are those of the free rows, sorted, as in [`Matrix::free`](super::columns::Matrix::free).
pub fn collect(rows: &Rows, entries: &[[u64; 3]], stated: Sense, offset: impl Fn(usize) -> f64) -> Result<Objectives> {
    let (mut names, mut attributes, mut offsets) =
        (NameList::default(), Buffer::<[f64; 4]>::default(), Buffer::default());
    let (mut indptr, mut indices, mut data) = (Offsets::default(), Buffer::default(), Buffer::default());
    let sense = sense(rows, rows.objective(), stated);
    for (row, &free) in (rows.len()..).zip(&*rows.free) {
        let Some(own) = attributes_under(free, sense, stated) else { continue };
        let before = |row: usize| entries.partition_point(|entry| entry[0] < row as u64);
        let entries = &entries[before(row)..before(row + 1)];
        indices.extend(entries.iter().map(|entry| entry[1] as i32))?;
        data.extend(entries.iter().map(|entry| f64::from_bits(entry[2])))?;
        indptr.push(data.len())?;
        names.push(rows.names.raw(row))?;
        attributes.push(own)?;
        offsets.push(offset(row))?;
    }
    let attribute = |i: usize| Buffer::collect(attributes.iter().map(|own| own[i])).map(Buffer::finish);
    Ok(Objectives {
        names: names.finish(),
        priority: attribute(0)?,
        weight: attribute(1)?,
        abs_tol: attribute(2)?,
        rel_tol: attribute(3)?,
        offset: offsets.finish(),
        indptr: indptr.finish(),
        indices: indices.finish(),
        data: data.finish(),
    })
}
