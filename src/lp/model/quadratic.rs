//! The terms in brackets. They wait for the bracket's end, which says whether they are halved.

use crate::builder::quadratic::QuadraticBuilder;
use crate::builder::terms::{QuadraticConvention, QuadraticTerms, TermBatch};
use crate::error::{LpError, Place, Report, Result};
use crate::lp::piece::{ParsedPiece, QuadraticProduct};
use crate::memory::Buffer;
use crate::options::Options;
use crate::parallel::blocks;

const BATCH: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq)]
pub enum BracketOwner {
    Objective,
    Row(usize),
}

#[derive(Default)]
pub struct BracketTerms {
    /// The bracket that is open.
    sign: f64,
    firsts: Buffer<u32>,
    seconds: Buffer<u32>,
    values: Buffer<f64>,
    /// How many products of the current piece have been collected.
    collected: usize,
    /// Whose brackets were closed last, where the first of them ends, and their terms.
    owner: Option<(BracketOwner, Place)>,
    terms: QuadraticTerms,
    overflows: bool,
    batch: TermBatch,
    pub parts: QuadraticBuilder,
}

impl BracketTerms {
    pub fn start_piece(&mut self) {
        self.collected = 0;
    }

    /// Starts a bracket at the piece's `product`.
    pub fn open(&mut self, sign: f64, product: usize) {
        (self.sign, self.collected) = (sign, product);
        self.firsts.truncate(0);
        self.seconds.truncate(0);
        self.values.truncate(0);
    }

    /// Adds the piece's products up to `end` to the open bracket.
    pub fn collect(&mut self, piece: &ParsedPiece, end: usize) -> Result<()> {
        let products = piece.products[std::mem::replace(&mut self.collected, end)..end].iter();
        let second = |product: &QuadraticProduct| product.first as usize + usize::from(!product.is_square);
        self.firsts.extend(products.clone().map(|product| piece.columns[product.first as usize]))?;
        self.seconds.extend(products.clone().map(|product| piece.columns[second(product)]))?;
        self.values.extend(products.map(|product| product.value))
    }

    /// Completes the matrix of the latest owner, unless `next` is the same.
    pub fn change_owner(
        &mut self,
        next: Option<(BracketOwner, Place)>,
        columns: usize,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        if self.owner.map(|(owner, _)| owner) == next.map(|(owner, _)| owner) {
            return Ok(());
        }
        let Some((owner, place)) = std::mem::replace(&mut self.owner, next) else { return Ok(()) };
        let (terms, listing) = (&mut self.terms, QuadraticConvention::Triangle);
        let faults = match owner {
            BracketOwner::Objective => self.parts.set_objective(std::mem::take(terms), listing, columns, options)?,
            BracketOwner::Row(row) => self.parts.add_row(row, terms, listing, columns, options)?,
        };
        self.terms.clear();
        if std::mem::take(&mut self.overflows) || faults.overflow.is_some() {
            report.error(place, LpError::Overflow { what: "quadratic terms" });
        }
        Ok(())
    }

    /// Gives the open bracket's terms to the owner, as entries of the `Q` in `½xᵀQx`.
    pub fn close(&mut self, is_halved: bool) -> Result<()> {
        let scale = if is_halved { self.sign / 2.0 } else { self.sign };
        for block in blocks(0..self.values.len(), BATCH) {
            let (firsts, seconds) = (&self.firsts[block.clone()], &self.seconds[block.clone()]);
            let scales = firsts.iter().zip(seconds).map(|(i, j)| if i == j { 2.0 * scale } else { scale });
            self.batch.values.clear();
            self.batch.values.extend(self.values[block].iter().zip(scales).map(|(value, scale)| value * scale));
            self.overflows |= self.batch.values.iter().any(|value| value.is_infinite());
            self.batch.arrange(firsts, seconds);
            self.terms.append(&mut self.batch)?;
            self.batch.store();
        }
        Ok(())
    }
}
