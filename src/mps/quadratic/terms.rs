//! The entries of one quadratic section, and how they add up to the lower triangle of `½xᵀQx`.

use bytemuck::{Pod, Zeroable};

use super::parse::Piece;
use crate::error::Result;
use crate::memory::Buffer;
use crate::mps::keyword::Keyword;
use crate::options::Options;
use crate::problem::CscMatrix;
use crate::sort::{self, Run};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Term {
    /// As in [`Piece::runs`].
    key: u32,
    row: u32,
    value: f64,
}

/// The first position `(row, column)` with each kind of trouble.
#[derive(Default)]
pub struct Oddities {
    pub mirrored: Option<(u32, u32)>,
    pub unsymmetric: Option<(u32, u32)>,
    pub overflow: Option<(u32, u32)>,
}

#[derive(Default)]
pub struct Terms {
    runs: Buffer<Run>,
    rows: Buffer<i32>,
    values: Buffer<f64>,
    latest: u64,
    disordered: bool,
}

fn column_of(key: u32) -> usize {
    key as usize / 2
}

impl Terms {
    pub fn clear(&mut self) {
        self.runs.truncate(0);
        self.rows.truncate(0);
        self.values.truncate(0);
        (self.latest, self.disordered) = (0, false);
    }

    pub fn append(&mut self, piece: &Piece) -> Result<()> {
        match piece.rising {
            _ if piece.rows.is_empty() => {}
            Some((first, last)) if first > self.latest => self.latest = last,
            _ => self.disordered = true,
        }
        self.runs.extend_from_slice(&piece.runs)?;
        self.rows.extend_from_slice(&piece.rows)?;
        self.values.extend_from_slice(&piece.values)
    }

    /// One triangle listed in order is the matrix already.
    pub fn take_if_final(&mut self, section: Keyword, n: usize) -> Result<Option<CscMatrix>> {
        if self.disordered || !matches!(section, Keyword::Quadobj | Keyword::Qsection) {
            return Ok(None);
        }
        let Self { runs, rows, values, .. } = std::mem::take(self);
        CscMatrix::new(n, sort::pointers(&runs, n, column_of)?, rows, values).map(Some)
    }

    /// Passes each `(row, column, value)` of the lower triangle to `emit`, in order.
    pub fn add_up(
        &self,
        section: Keyword,
        n: usize,
        options: &Options,
        mut emit: impl FnMut(u32, u32, f64) -> Result<()>,
    ) -> Result<Oddities> {
        let mut odd = Oddities::default();
        let triangle = matches!(section, Keyword::Quadobj | Keyword::Qsection);
        for terms in self.sorted(n, options)?.chunk_by(|a, b| (a.key / 2, a.row) == (b.key / 2, b.row)) {
            let position = (terms[0].row, terms[0].key / 2);
            let (mut sides, mut both) = ([0.0; 2], 0);
            for term in terms {
                // A triangle's repeats are summed in file order, whichever way round they are listed.
                sides[if triangle { 0 } else { term.key as usize % 2 }] += term.value;
                both |= 1 << (term.key % 2);
            }
            let (diagonal, [a, b]) = (position.0 == position.1, sides);
            let value = match section {
                Keyword::Qcmatrix if diagonal => 2.0 * a,
                Keyword::Qcmatrix => a + b,
                Keyword::Qmatrix if !diagonal && a != b => (a + b) / 2.0,
                _ => a,
            };
            // Sums of repeats may differ in their rounding.
            let unsymmetric = !triangle && !diagonal && (a - b).abs() > 1e-14 * a.abs();
            odd.mirrored = odd.mirrored.or((triangle && both == 3).then_some(position));
            odd.unsymmetric = odd.unsymmetric.or(unsymmetric.then_some(position));
            odd.overflow = odd.overflow.or((!value.is_finite()).then_some(position));
            if value != 0.0 {
                emit(position.0, position.1, value)?;
            }
        }
        Ok(odd)
    }

    fn sorted(&self, n: usize, options: &Options) -> Result<Buffer<Term>> {
        let (rows, values) = (&*self.rows, &*self.values);
        let term = |key, entry: usize| Term { key, row: rows[entry] as u32, value: values[entry] };
        if rows.len() >= (n / 4).max(1 << 12) {
            let starts = sort::pointers(&self.runs, n, column_of)?;
            return sort::grouped(&self.runs, &starts, options, column_of, term, |term| term.row);
        }
        // Grouping costs a pass over all columns, which a million small sections cannot each afford.
        let mut terms = Buffer::zeroed(rows.len())?;
        terms
            .iter_mut()
            .zip(sort::keys(&self.runs))
            .enumerate()
            .for_each(|(entry, (slot, key))| *slot = term(key, entry));
        terms.sort_by_key(|term| (term.key / 2, term.row));
        Ok(terms)
    }
}
