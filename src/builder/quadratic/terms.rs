//! The terms of one large matrix, as the file lists them.
//!
//! Consecutive terms nearly always share a factor, so that factor is kept in runs. If the terms turn out to be one
//! triangle in order, the runs are its columns and the other factors its rows, and nothing has to move.

use std::ops::Range;

use super::bands::{ListedTerms, ROW_FIRST};
use super::entry_of_product;
use super::sum::{QuadraticConvention, TermFaults, TermPosition};
use crate::builder::columns::CscBuilder;
use crate::builder::runs::{KeyRun, push_key};
use crate::error::Result;
use crate::memory::{Buffer, Lease, Offsets, SharedBuffer};
use crate::options::Options;

/// Some consecutive terms, such as those of one chunk.
#[derive(Default)]
pub struct TermBatch {
    /// The two columns of each term as listed, and its value.
    pub factors: [Vec<u32>; 2],
    pub values: Vec<f64>,
    runs: Vec<KeyRun>,
    others: Vec<i32>,
    /// The order of the first and the last position, if the positions rise strictly.
    rising: Option<(u64, u64)>,
    has_row_first: bool,
    leases: Option<(Lease<i32>, Lease<f64>)>,
}

impl TermBatch {
    /// Drops zeros, and finds the runs. Any thread can do that before the batch is appended.
    pub fn arrange(&mut self) {
        if self.values.contains(&0.0) {
            self.drop_zeros();
        }
        let Self { factors: [firsts, seconds], runs, others, .. } = self;
        let pairs = firsts.iter().copied().zip(seconds.iter().copied());
        let mut orders = pairs.clone().map(|(a, b)| TermPosition::new(a, b, false).order());
        let is_rising = orders.clone().is_sorted_by(|a, b| a < b);
        self.rising = orders.clone().next().zip(orders.next_back()).filter(|_| is_rising);
        self.has_row_first = pairs.clone().any(|(a, b)| a > b);

        runs.clear();
        others.resize(firsts.len(), 0);
        let mut shared = u32::MAX;
        for (term, ((a, b), other)) in pairs.zip(others).enumerate() {
            if is_rising {
                shared = a.min(b);
            } else if a != shared && b != shared {
                let comes_again = |factor| [firsts.get(term + 1), seconds.get(term + 1)].contains(&Some(&factor));
                shared = if comes_again(a) { a } else { b };
            }
            push_key(runs, shared);
            *other = (a ^ b ^ shared) as i32 | if a > b { ROW_FIRST } else { 0 };
        }
    }

    #[cold]
    fn drop_zeros(&mut self) {
        for columns in &mut self.factors {
            let mut values = self.values.iter();
            columns.retain(|_| values.next() != Some(&0.0));
        }
        self.values.retain(|&value| value != 0.0);
    }

    /// Completes [`QuadraticTerms::append`], on any thread.
    pub fn store(&mut self) {
        if let Some((others, values)) = self.leases.take() {
            others.copy_from(&self.others);
            values.copy_from(&self.values);
        }
    }
}

#[derive(Default)]
pub struct QuadraticTerms {
    runs: Buffer<KeyRun>,
    others: SharedBuffer<i32>,
    values: SharedBuffer<f64>,
    /// How many runs and terms come before each batch.
    batches: Buffer<[usize; 2]>,
    last_order: Option<u64>,
    is_disordered: bool,
    has_row_first: bool,
}

impl QuadraticTerms {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Makes room for a batch that has been arranged. It must then be stored.
    pub fn append(&mut self, batch: &mut TermBatch) -> Result<()> {
        match batch.rising {
            _ if batch.values.is_empty() => return Ok(()),
            Some((first, last)) if Some(first) > self.last_order => self.last_order = Some(last),
            _ => self.is_disordered = true,
        }
        self.has_row_first |= batch.has_row_first;
        self.batches.push([self.runs.len(), self.len()])?;
        self.runs.extend_from_slice(&batch.runs)?;
        batch.leases = Some((self.others.append(batch.others.len())?, self.values.append(batch.values.len())?));
        Ok(())
    }

    /// Turns products into entries of `Q`. Each of the `scales` is for the terms from the one before up to its end.
    pub fn scale(&mut self, scales: impl Iterator<Item = (usize, f64)>) {
        let (others, values) = (&*self.others.items(), self.values.items());
        let (mut scales, mut start) = (scales.peekable(), 0);
        for &[shared, len] in self.runs.iter() {
            let run_end = start + len as usize;
            while start < run_end {
                while scales.next_if(|&(end, _)| end <= start).is_some() {}
                let (end, scale) = scales.peek().map_or((run_end, 1.0), |&(end, scale)| (end.min(run_end), scale));
                self.is_disordered |= !scale_run(shared, others, values, start..end, scale);
                start = end;
            }
        }
    }

    /// The lower triangle.
    pub fn add_up(
        self,
        convention: QuadraticConvention,
        n: usize,
        options: &Options,
    ) -> Result<(CscBuilder, TermFaults)> {
        let Self { runs, batches, is_disordered, has_row_first, .. } = self;
        let (mut others, values) = (self.others.into_buffer(), self.values.into_buffer());
        if is_disordered || (convention != QuadraticConvention::Triangle && !values.is_empty()) {
            return ListedTerms { runs, others, values, batches }.add_up(convention, n, options);
        }
        if has_row_first {
            others.iter_mut().for_each(|row| *row &= !ROW_FIRST);
        }
        let (mut indptr, mut end) = (Offsets::default(), 0);
        for &[column, len] in runs.iter() {
            indptr.pad(column as usize, end)?;
            end += len as usize;
        }
        indptr.pad(runs.last().map_or(0, |&[column, _]| column as usize + 1), end)?;
        Ok((CscBuilder { indptr, indices: others, data: values }, TermFaults::default()))
    }
}

/// Returns whether all results can stand in a matrix as they are.
#[inline(always)]
fn scale_run(shared: u32, others: &[i32], values: &mut [f64], terms: Range<usize>, scale: f64) -> bool {
    let mut all_fit = true;
    for (&other, value) in others[terms.clone()].iter().zip(&mut values[terms]) {
        *value = entry_of_product(*value, scale, other == shared as i32);
        all_fit &= (*value != 0.0) & (value.abs() < f64::INFINITY);
    }
    all_fit
}
