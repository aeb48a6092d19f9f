//! The quadratic terms of the rows. They are stored as listed, and then added up in place, many rows at a time.

use std::ops::Range;

use bytemuck::{Pod, cast_slice};

use super::groups::{Entries, NO_ROW, RowGroup, TASK, groups};
use super::{QuadraticConvention, TermBatch, TermFaults, entry_of_product};
use crate::error::Result;
use crate::memory::{Buffer, Lease, Offsets, SharedBuffer};
use crate::options::Options;
use crate::parallel;
use crate::problem::QuadraticConstraints;

#[derive(Default)]
pub struct QuadraticRowsBuilder {
    /// The terms' factors as listed, and once they are added up, the entries' rows and columns.
    i: SharedBuffer<i32>,
    j: SharedBuffer<i32>,
    data: SharedBuffer<f64>,
    /// The rows in any order, but each only once, and how many terms or entries each has.
    rows: Buffer<i32>,
    lengths: Buffer<usize>,
    /// Where the latest row ends.
    end: usize,
    /// How many rows have been added up, and their entries.
    settled_rows: usize,
    settled_entries: usize,
}

/// The right to write some consecutive terms.
pub struct RowTermsLease {
    firsts: Lease<i32>,
    seconds: Lease<i32>,
    values: Lease<f64>,
}

impl RowTermsLease {
    /// The `terms` need not have been arranged.
    pub fn copy_from(self, terms: &TermBatch) {
        self.firsts.copy_from(cast_slice(&terms.factors[0]));
        self.seconds.copy_from(cast_slice(&terms.factors[1]));
        self.values.copy_from(&terms.values);
    }
}

impl QuadraticRowsBuilder {
    pub fn terms(&self) -> usize {
        self.data.len()
    }

    pub fn append(&mut self, terms: usize) -> Result<RowTermsLease> {
        Ok(RowTermsLease {
            firsts: self.i.append(terms)?,
            seconds: self.j.append(terms)?,
            values: self.data.append(terms)?,
        })
    }

    /// Gives the terms that have no row yet, up to `end`, to `row`. Without one they are dropped.
    #[inline]
    pub fn assign(&mut self, row: Option<usize>, end: usize) -> Result<()> {
        let (row, len) = (row.map_or(NO_ROW, |row| row as i32), end - std::mem::replace(&mut self.end, end));
        if self.rows[self.settled_rows..].last() == Some(&row) {
            self.lengths[self.rows.len() - 1] += len;
            return Ok(());
        }
        self.rows.push(row)?;
        self.lengths.push(len)
    }

    /// Turns some stored products into entries of `Q`.
    pub fn scale(&mut self, terms: Range<usize>, scale: f64) {
        let (i, j, data) = (self.i.items(), self.j.items(), self.data.items());
        terms.for_each(|k| data[k] = entry_of_product(data[k], scale, i[k] == j[k]));
    }

    /// Adds up the rows that were assigned since the last call, and gives `report` each one that has faults. Terms
    /// without a row are dropped.
    pub fn add_up(
        &mut self,
        convention: QuadraticConvention,
        n: usize,
        options: &Options,
        mut report: impl FnMut(usize, &TermFaults),
    ) -> Result<()> {
        let mut start = self.settled_entries;
        let entries = Entries { i: self.i.items(), j: self.j.items(), data: self.data.items() }.split_at(start).1;
        let mut groups = groups(&self.rows[self.settled_rows..], &mut self.lengths[self.settled_rows..], entries);
        // Sorting on all cores costs a pass over all columns.
        let is_large = |group: &RowGroup| group.rows.len() == 1 && group.entries.data.len() >= TASK.max(n / 4);
        let threads = options.threads_for((self.end - start).div_ceil(TASK));
        parallel::each(threads, groups.iter_mut().filter(|group| !is_large(group)), |group| {
            group.outcome = group.add_up(convention);
        });
        let mut spans = Vec::new();
        for mut group in groups {
            if is_large(&group) {
                group.outcome = group.add_up_large(convention, n, options);
            }
            spans.push(start..start + group.outcome?);
            start += group.entries.data.len();
            group.faults.iter().for_each(|(row, faults)| report(*row, faults));
        }
        spans.into_iter().for_each(|entries| self.settle(entries));
        self.drop_unsettled();
        Ok(())
    }

    /// Moves `entries` up to those that are settled.
    fn settle(&mut self, entries: Range<usize>) {
        if entries.start > self.settled_entries {
            self.i.items().copy_within(entries.clone(), self.settled_entries);
            self.j.items().copy_within(entries.clone(), self.settled_entries);
            self.data.items().copy_within(entries.clone(), self.settled_entries);
        }
        self.settled_entries += entries.len();
    }

    /// Drops the terms after the settled entries, and the rows that have come to nothing.
    fn drop_unsettled(&mut self) {
        self.end = self.settled_entries;
        self.i.truncate(self.end);
        self.j.truncate(self.end);
        self.data.truncate(self.end);
        let (rows, lengths) = (&mut self.rows[..], &mut self.lengths[..]);
        for k in self.settled_rows..rows.len() {
            (rows[self.settled_rows], lengths[self.settled_rows]) = (rows[k], lengths[k]);
            self.settled_rows += usize::from(lengths[k] > 0);
        }
        self.rows.truncate(self.settled_rows);
        self.lengths.truncate(self.settled_rows);
    }

    /// All rows must have been added up.
    pub fn finish(self) -> Result<QuadraticConstraints> {
        let (mut i, mut j, mut data) = (self.i.into_buffer(), self.j.into_buffer(), self.data.into_buffer());
        let (mut rows, mut indptr) = (self.rows, Offsets::of_lengths(self.lengths.iter().copied())?);
        if !rows.is_sorted() {
            let mut order = Buffer::collect(0..rows.len())?;
            order.sort_unstable_by_key(|&k| rows[k]);
            (i, j) = (in_order(&order, &indptr, &i)?, in_order(&order, &indptr, &j)?);
            data = in_order(&order, &indptr, &data)?;
            indptr = Offsets::of_lengths(order.iter().map(|&k| self.lengths[k]))?;
            rows.sort_unstable();
        }
        let (row, indptr) = (rows.finish(), indptr.finish());
        Ok(QuadraticConstraints { row, indptr, i: i.finish(), j: j.finish(), data: data.finish() })
    }
}

fn in_order<T: Pod>(order: &[usize], indptr: &Offsets, items: &[T]) -> Result<Buffer<T>> {
    let mut ordered = Buffer::default();
    order.iter().try_for_each(|&k| ordered.extend_from_slice(&items[indptr.range(k)]))?;
    Ok(ordered)
}
