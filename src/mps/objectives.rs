//! The objectives of a multi-objective model.

use super::rows::Rows;
use crate::error::Result;
use crate::memory::{Buffer, Offsets};
use crate::problem::{NameList, Objectives};

/// `entries` are those of the free rows, sorted, as in [`Matrix::free`](super::columns::Matrix::free).
pub fn collect(rows: &Rows, entries: &[[u64; 3]], offset: impl Fn(usize) -> f64) -> Result<Objectives> {
    let (mut names, mut attributes, mut offsets) =
        (NameList::default(), Buffer::<[f64; 4]>::default(), Buffer::default());
    let (mut indptr, mut indices, mut data) = (Offsets::default(), Buffer::default(), Buffer::default());
    for (row, own) in (rows.len()..).zip(&*rows.free).filter_map(|(row, free)| Some((row, free.attributes()?))) {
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
