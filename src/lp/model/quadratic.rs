//! The terms in brackets. Only a bracket's end says whether they are halved, so they are stored as written.

use bytemuck::{Pod, Zeroable};

use crate::builder::quadratic::{self, QuadraticConvention, QuadraticRowsBuilder, QuadraticTerms, entry_of_product};
use crate::error::{LpError, Place, Report, Result};
use crate::lp::piece::ParsedPiece;
use crate::memory::Buffer;
use crate::options::Options;
use crate::problem::Problem;
use crate::source::Locator;

/// No sum of terms that are smaller than this is infinite.
const HUGE: f64 = 1e280;

/// Stored terms that are still to be multiplied by `scale`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct UnscaledTerms {
    start: usize,
    end: usize,
    scale: f64,
}

/// A row whose sums may be infinite, and the end of its first bracket.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SuspectRow {
    place: Place,
    row: u32,
}

/// Finding a place takes time, and it is rarely needed.
#[derive(Clone, Copy)]
enum BracketEnd {
    InPiece(u32),
    At(Place),
}

impl BracketEnd {
    fn place(self, locator: &mut Locator) -> Place {
        match self {
            Self::InPiece(at) => locator.place(at),
            Self::At(place) => place,
        }
    }
}

#[derive(Default)]
pub struct BracketTerms {
    /// The bracket that is open: its sign, where its terms start, and whether one so far is [`HUGE`].
    sign: f64,
    start: usize,
    has_huge: bool,
    /// How many terms the objective or the rows had before the current piece.
    before: usize,

    objective: QuadraticTerms,
    objective_brackets: Buffer<UnscaledTerms>,
    /// The end of the objective's first bracket.
    objective_place: Option<Place>,

    rows: QuadraticRowsBuilder,
    /// The brackets that span pieces. All others are scaled within their piece.
    long_brackets: Buffer<UnscaledTerms>,
    /// The latest row that has a bracket, and the end of its first.
    latest_row: Option<(usize, BracketEnd)>,
    suspects: Buffer<SuspectRow>,
}

impl BracketTerms {
    pub fn append_to_objective(&mut self, piece: &mut ParsedPiece) -> Result<()> {
        self.before = self.objective.len();
        piece.arrange_objective_terms();
        self.objective.append(&mut piece.terms)
    }

    pub fn append_to_rows(&mut self, piece: &mut ParsedPiece) -> Result<()> {
        self.before = self.rows.terms();
        if !piece.products.is_empty() {
            piece.row_terms_lease = Some(self.rows.append(piece.products.len())?);
        }
        Ok(())
    }

    /// Starts a bracket at the piece's `product`.
    pub fn open(&mut self, sign: f64, product: usize) {
        (self.sign, self.start, self.has_huge) = (sign, self.before + product, false);
    }

    /// The terms of the bracket that ends before the piece's `product`.
    fn closed(&self, product: usize, is_halved: bool) -> UnscaledTerms {
        let scale = if is_halved { self.sign / 2.0 } else { self.sign };
        UnscaledTerms { start: self.start, end: self.before + product, scale }
    }

    pub fn close_in_objective(
        &mut self,
        product: usize,
        is_halved: bool,
        at: u32,
        locator: &mut Locator,
    ) -> Result<()> {
        self.objective_place.get_or_insert_with(|| locator.place(at));
        self.objective_brackets.push(self.closed(product, is_halved))
    }

    pub fn close_in_row(
        &mut self,
        row: usize,
        product: usize,
        is_halved: bool,
        at: u32,
        piece: &mut ParsedPiece,
        locator: &mut Locator,
    ) -> Result<()> {
        let bracket = self.closed(product, is_halved);
        self.latest_row.take_if(|(latest, _)| *latest != row);
        let (_, first_end) = *self.latest_row.get_or_insert((row, BracketEnd::InPiece(at)));
        self.note_huge_terms(piece, product);
        if self.has_huge && self.suspects.last().is_none_or(|suspect| suspect.row as usize != row) {
            self.suspects.push(SuspectRow { place: first_end.place(locator), row: row as u32 })?;
        }
        match bracket.start.checked_sub(self.before) {
            Some(first) => piece.products[first..product].iter_mut().for_each(|product| {
                product.value = entry_of_product(product.value, bracket.scale, product.is_on_diagonal(&piece.columns));
            }),
            None => self.long_brackets.push(bracket)?,
        }
        self.start = bracket.end;
        self.rows.assign(Some(row), bracket.end)
    }

    /// Keeps what a later piece needs to know of this piece of rows.
    pub fn end_piece(&mut self, piece: &ParsedPiece, locator: &mut Locator) {
        self.note_huge_terms(piece, piece.products.len());
        if let Some((_, first_end)) = &mut self.latest_row {
            *first_end = BracketEnd::At(first_end.place(locator));
        }
    }

    /// Looks at the terms of the open bracket, up to the piece's `product`.
    fn note_huge_terms(&mut self, piece: &ParsedPiece, product: usize) {
        let products = &piece.products[self.start.saturating_sub(self.before).min(product)..product];
        self.has_huge |= products.iter().any(|product| product.value.abs() >= HUGE);
    }

    pub fn finish(mut self, n: usize, options: &Options, problem: &mut Problem, report: &mut Report) -> Result<()> {
        let overflow = || LpError::Overflow { what: "quadratic terms" };
        if let Some(place) = self.objective_place {
            self.objective.scale(self.objective_brackets.iter().map(|bracket| (bracket.end, bracket.scale)));
            let (q, faults) = self.objective.add_up(QuadraticConvention::Triangle, n, options)?;
            if faults.overflow.is_some() {
                report.error(place, overflow());
            }
            problem.q = quadratic::finish_objective(q, n)?;
        }
        for bracket in self.long_brackets.iter() {
            self.rows.scale(bracket.start..bracket.end, bracket.scale);
        }
        self.rows.add_up(QuadraticConvention::Triangle, n, options, |row, faults| {
            let first = self.suspects.partition_point(|suspect| (suspect.row as usize) < row);
            if let (Some(suspect), Some(_)) = (self.suspects.get(first), faults.overflow) {
                report.error(suspect.place, overflow());
            }
        })?;
        problem.quadratic_constraints = self.rows.finish()?;
        Ok(())
    }
}
