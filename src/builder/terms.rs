//! The quadratic terms of one objective or row, and how they add up to the lower triangle of `½xᵀQx`.

use bytemuck::{Pod, Zeroable};

use crate::builder::runs::{self, KeyRun, push_key};
use crate::error::Result;
use crate::memory::{Buffer, Lease, SharedBuffer};
use crate::options::Options;
use crate::problem::CscMatrix;

/// What the terms of a file stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum QuadraticConvention {
    /// One triangle of `Q`, either one.
    Triangle,
    /// All of `Q`.
    Full,
    /// All of `Q / 2`.
    FullOfHalf,
}

/// A term's key is its column in the lower triangle times 2, plus 1 if it was listed with its row first.
fn key_of(first: u32, second: u32) -> u32 {
    first.min(second) << 1 | u32::from(first > second)
}

fn column_of(key: u32) -> usize {
    key as usize / 2
}

/// Some consecutive terms, such as those of one chunk.
#[derive(Default)]
pub struct TermBatch {
    keys: Vec<KeyRun>,
    rows: Vec<i32>,
    pub values: Vec<f64>,
    /// The first and last position, if the positions rise strictly.
    rising: Option<(u64, u64)>,
    leases: Option<(Lease<i32>, Lease<f64>)>,
}

impl TermBatch {
    /// Given the two columns of each of its `values`, moves the terms to the lower triangle and drops zeros.
    pub fn arrange(&mut self, firsts: &[u32], seconds: &[u32]) {
        let Self { keys, rows, values, .. } = self;
        keys.clear();
        rows.resize(values.len(), 0);
        let mut kept = 0;
        let (mut first_position, mut last_position, mut is_rising) = (0, 0, true);
        for (term, (&a, &b)) in firsts.iter().zip(seconds).enumerate() {
            if values[term] == 0.0 {
                continue;
            }
            // From 1, so that 0 is before all.
            let position = (u64::from(a.min(b)) << 32 | u64::from(a.max(b))) + 1;
            is_rising &= position > last_position;
            last_position = position;
            if kept == 0 {
                first_position = position;
            }
            push_key(keys, key_of(a, b));
            rows[kept] = a.max(b) as i32;
            values[kept] = values[term];
            kept += 1;
        }
        rows.truncate(kept);
        values.truncate(kept);
        self.rising = is_rising.then_some((first_position, last_position));
    }

    /// Completes [`QuadraticTerms::append`], on any thread.
    pub fn store(&mut self) {
        if let Some((rows, values)) = self.leases.take() {
            rows.copy_from(&self.rows);
            values.copy_from(&self.values);
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct QuadraticTerm {
    key: u32,
    row: u32,
    value: f64,
}

impl QuadraticTerm {
    fn column(&self) -> u32 {
        self.key / 2
    }

    /// Which triangle it was listed in: 0 or 1.
    fn side(&self) -> usize {
        self.key as usize % 2
    }
}

/// The first position `(row, column)` with each kind of trouble.
#[derive(Default)]
pub struct TermFaults {
    /// It is listed in both triangles where one was expected.
    pub mirrored: Option<(u32, u32)>,
    pub unsymmetric: Option<(u32, u32)>,
    pub overflow: Option<(u32, u32)>,
}

#[derive(Default)]
pub struct QuadraticTerms {
    keys: Buffer<KeyRun>,
    rows: SharedBuffer<i32>,
    values: SharedBuffer<f64>,
    last_position: u64,
    is_disordered: bool,
}

impl QuadraticTerms {
    pub fn clear(&mut self) {
        self.keys.truncate(0);
        self.rows.clear();
        self.values.clear();
        self.last_position = 0;
        self.is_disordered = false;
    }

    /// Makes room for a batch that has been arranged. It must then be stored.
    pub fn append(&mut self, batch: &mut TermBatch) -> Result<()> {
        match batch.rising {
            _ if batch.rows.is_empty() => return Ok(()),
            Some((first, last)) if first > self.last_position => self.last_position = last,
            _ => self.is_disordered = true,
        }
        self.keys.extend_from_slice(&batch.keys)?;
        batch.leases = Some((self.rows.append(batch.rows.len())?, self.values.append(batch.values.len())?));
        Ok(())
    }

    /// One triangle listed in order is the matrix already.
    pub(super) fn is_final(&self, convention: QuadraticConvention) -> bool {
        convention == QuadraticConvention::Triangle && !self.is_disordered
    }

    /// For terms that are [final](Self::is_final), in a problem of `n` columns.
    pub(super) fn into_matrix(self, n: usize) -> Result<CscMatrix> {
        CscMatrix::new(n, runs::pointers(&self.keys, n, column_of)?, self.rows.into_buffer(), self.values.into_buffer())
    }

    /// Passes each `(row, column, value)` of the lower triangle to `emit`, in order.
    pub(super) fn add_up(
        &mut self,
        convention: QuadraticConvention,
        n: usize,
        options: &Options,
        mut emit: impl FnMut(u32, u32, f64) -> Result<()>,
    ) -> Result<TermFaults> {
        let mut faults = TermFaults::default();
        for terms in self.sorted(n, options)?.chunk_by(|a, b| (a.column(), a.row) == (b.column(), b.row)) {
            let value = sum(terms, convention, &mut faults);
            if value != 0.0 {
                emit(terms[0].row, terms[0].column(), value)?;
            }
        }
        Ok(faults)
    }

    fn sorted(&mut self, n: usize, options: &Options) -> Result<Buffer<QuadraticTerm>> {
        let (rows, values) = (&*self.rows.items(), &*self.values.items());
        let term = |key, k: usize| QuadraticTerm { key, row: rows[k] as u32, value: values[k] };
        if rows.len() >= (n / 4).max(1 << 12) {
            let starts = runs::pointers(&self.keys, n, column_of)?;
            return runs::grouped(&self.keys, &starts, options, column_of, term, |term| term.row);
        }
        // Grouping costs a pass over all columns, which a million small rows cannot each afford.
        let mut terms = Buffer::zeroed(rows.len())?;
        for (k, key) in runs::keys(&self.keys).enumerate() {
            terms[k] = term(key, k);
        }
        terms.sort_by_key(|term| (term.column(), term.row));
        Ok(terms)
    }
}

/// The entry of `Q` that the `terms` in one position come to.
fn sum(terms: &[QuadraticTerm], convention: QuadraticConvention, faults: &mut TermFaults) -> f64 {
    let position = (terms[0].row, terms[0].column());
    let is_diagonal = position.0 == position.1;
    let mut sides = [0.0; 2];
    for term in terms {
        // A triangle's repeats are summed in file order, whichever way round they are listed.
        sides[if convention == QuadraticConvention::Triangle { 0 } else { term.side() }] += term.value;
    }
    let [a, b] = sides;
    let value = match convention {
        QuadraticConvention::FullOfHalf if is_diagonal => 2.0 * a,
        QuadraticConvention::FullOfHalf => a + b,
        QuadraticConvention::Full if !is_diagonal && a != b => (a + b) / 2.0,
        QuadraticConvention::Full | QuadraticConvention::Triangle => a,
    };
    if convention == QuadraticConvention::Triangle && terms.iter().any(|term| term.side() != terms[0].side()) {
        faults.mirrored.get_or_insert(position);
    }
    // Sums of repeats may differ in their rounding.
    if convention != QuadraticConvention::Triangle && !is_diagonal && (a - b).abs() > 1e-14 * a.abs() {
        faults.unsymmetric.get_or_insert(position);
    }
    if !value.is_finite() {
        faults.overflow.get_or_insert(position);
    }
    value
}
