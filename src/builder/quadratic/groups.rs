//! Consecutive rows whose quadratic terms one thread adds up in place.

use super::sum::{QuadraticConvention, QuadraticTerm, TermAdder, TermFaults, TermPosition};
use super::{QuadraticTerms, TermBatch};
use crate::error::Result;
use crate::memory::push_onto;
use crate::options::Options;
use crate::parallel::blocks;

/// About so many terms go to a thread at a time. A row with more can get all cores.
pub const TASK: usize = 1 << 16;
/// Stands for the row of terms that count for nothing.
pub const NO_ROW: i32 = -1;

pub struct Entries<'a> {
    pub i: &'a mut [i32],
    pub j: &'a mut [i32],
    pub data: &'a mut [f64],
}

impl Entries<'_> {
    pub fn split_at(self, at: usize) -> (Self, Self) {
        let (i, j, data) = (self.i.split_at_mut(at), self.j.split_at_mut(at), self.data.split_at_mut(at));
        (Self { i: i.0, j: j.0, data: data.0 }, Self { i: i.1, j: j.1, data: data.1 })
    }
}

/// Its entries take the place of its first terms, and their counts that of the `lengths`.
pub struct RowGroup<'a> {
    pub rows: &'a [i32],
    lengths: &'a mut [usize],
    pub entries: Entries<'a>,
    pub faults: Vec<(usize, TermFaults)>,
    /// Once it is added up: how many entries it has.
    pub outcome: Result<usize>,
}

/// Groups of up to [`TASK`] terms, or of one longer row.
pub fn groups<'a>(mut rows: &'a [i32], mut lengths: &'a mut [usize], mut rest: Entries<'a>) -> Vec<RowGroup<'a>> {
    let mut groups = Vec::new();
    while let Some(&first) = lengths.first() {
        let (mut count, mut terms) = (1, first);
        while let Some(len) = lengths.get(count).filter(|&len| terms + len <= TASK) {
            (count, terms) = (count + 1, terms + len);
        }
        let entries;
        (entries, rest) = rest.split_at(terms);
        let rows = rows.split_off(..count).unwrap_or_default();
        let lengths = lengths.split_off_mut(..count).unwrap_or_default();
        groups.push(RowGroup { rows, lengths, entries, faults: Vec::new(), outcome: Ok(0) });
    }
    groups
}

impl RowGroup<'_> {
    pub fn add_up(&mut self, convention: QuadraticConvention) -> Result<usize> {
        let Entries { i, j, data } = &mut self.entries;
        let (mut adder, mut start, mut kept) = (TermAdder::default(), 0, 0);
        for (&row, len) in self.rows.iter().zip(&mut *self.lengths) {
            let terms = start..start + if row == NO_ROW { 0 } else { *len };
            start += *len;
            adder.load(terms.map(|k| QuadraticTerm {
                position: TermPosition::new(i[k] as u32, j[k] as u32, i[k] > j[k]),
                value: data[k],
            }))?;
            let first_entry = kept;
            let faults = adder.add_up(convention, |row, column, value| {
                (i[kept], j[kept], data[kept]) = (row as i32, column as i32, value);
                kept += 1;
            });
            *len = kept - first_entry;
            if faults != TermFaults::default() {
                push_onto(&mut self.faults, (row as usize, faults))?;
            }
        }
        Ok(kept)
    }

    /// Adds up a group of one row on all cores.
    pub fn add_up_large(&mut self, convention: QuadraticConvention, n: usize, options: &Options) -> Result<usize> {
        if self.rows[0] == NO_ROW {
            return self.add_up(convention);
        }
        let (q, faults) = self.listed_terms()?.add_up(convention, n, options)?;
        let (Entries { i, j, data }, kept) = (&mut self.entries, q.data.len());
        i[..kept].copy_from_slice(&q.indices);
        data[..kept].copy_from_slice(&q.data);
        (0..q.indptr.items()).for_each(|column| j[q.indptr.range(column)].fill(column as i32));
        self.lengths[0] = kept;
        self.faults.extend((faults != TermFaults::default()).then_some((self.rows[0] as usize, faults)));
        Ok(kept)
    }

    fn listed_terms(&self) -> Result<QuadraticTerms> {
        let (Entries { i, j, data }, mut terms, mut batch) =
            (&self.entries, QuadraticTerms::default(), TermBatch::default());
        for block in blocks(0..data.len(), TASK / 8) {
            for (factors, listed) in batch.factors.iter_mut().zip([i, j]) {
                bytemuck::cast_slice(&listed[block.clone()]).clone_into(factors);
            }
            data[block].clone_into(&mut batch.values);
            batch.arrange();
            terms.append(&mut batch)?;
            batch.store();
        }
        Ok(terms)
    }
}
