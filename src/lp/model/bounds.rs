//! The bounds and the integrality of the columns.

use bytemuck::Pod;

use super::suspect::DeferredColumnWarning;
use crate::builder::bounds::cut_to_binary;
use crate::dialect::{Dialect, NegativeUpper};
use crate::error::{ErrorKind, InputError, LpError, Place, Report, Result, Severity};
use crate::lp::header::ColumnListKind;
use crate::lp::piece::ParsedPiece;
use crate::memory::Buffer;
use crate::options::Options;
use crate::parallel;
use crate::problem::integrality::{INTEGER, SEMI};
use crate::problem::{NameView, Problem};
use crate::source::Locator;

// A column's flags, beside the two bits of its integrality.
const BINARY: u8 = 4;
const HAS_LOWER: u8 = 8;
const HAS_UPPER: u8 = 16;
/// Listed under `Integers`, which some solvers bound by 1.
const BARE_INTEGER: u8 = 32;
const SUSPECT: u8 = 64;
/// Listed under `Generals` or `Integers`.
const GENERAL: u8 = 128;

pub struct BoundsBuilder<'a> {
    options: &'a Options,
    /// Empty for as long as all are 0. Pages that are never written cost no memory.
    lower: Buffer<f64>,
    upper: Buffer<f64>,
    flags: Buffer<u8>,
    suspects: Buffer<DeferredColumnWarning>,
}

/// What is known of one column.
#[derive(Clone, Copy)]
struct BoundsOfColumn {
    lower: f64,
    upper: f64,
    flags: u8,
}

impl BoundsOfColumn {
    #[inline(always)]
    fn is_wide_binary(self) -> bool {
        self.flags & BINARY != 0 && (self.lower < 0.0 || (self.flags & HAS_UPPER != 0 && self.upper > 1.0))
    }

    #[inline(always)]
    fn is_unbounded_integer(self) -> bool {
        self.flags & (BARE_INTEGER | BINARY | HAS_LOWER | HAS_UPPER) == BARE_INTEGER
    }

    #[inline(always)]
    fn is_semi_without_lower(self) -> bool {
        self.flags & (SEMI | HAS_LOWER) == SEMI
    }

    /// How solvers differ over a column that two statements describe.
    #[inline(always)]
    fn ambiguity(self) -> Option<&'static str> {
        let has = |flags: u8| self.flags & flags == flags;
        if has(BINARY | GENERAL) {
            Some("is listed as binary and as integer; MOSEK or COPT, by the order, drops its upper bound")
        } else if has(SEMI | GENERAL) {
            Some("is listed as integer and as semi-continuous; Xpress drops the first, and Gurobi can drop the second")
        } else if has(BINARY | HAS_LOWER) && !has(HAS_UPPER) && self.lower >= 0.0 {
            Some("is binary and has only a lower bound; CPLEX leaves its upper bound infinite")
        } else {
            None
        }
    }

    #[inline(always)]
    fn bounds(self) -> (f64, f64) {
        if self.flags & BINARY != 0 { cut_to_binary(self.lower, self.upper) } else { (self.lower, self.upper) }
    }

    #[inline(always)]
    fn is_suspect(self) -> bool {
        let (lower, upper) = self.bounds();
        lower > upper || self.is_wide_binary() || self.is_unbounded_integer() || self.is_semi_without_lower()
    }
}

/// Appends copies of `item` until there are `len`, on all cores if that takes many fresh pages.
fn pad<T: Pod + Send + Sync>(items: &mut Buffer<T>, len: usize, item: T, options: &Options) -> Result<()> {
    const TASK: usize = 1 << 18;
    let start = items.len();
    if len < start + TASK {
        return items.pad(len, item);
    }
    items.pad_lazily(len)?;
    let tasks = items[start..].chunks_mut(TASK);
    parallel::each(options.threads_for(tasks.len()), tasks, |items| items.fill(item));
    Ok(())
}

impl<'a> BoundsBuilder<'a> {
    pub fn new(options: &'a Options) -> Self {
        let (lower, upper, flags, suspects) = Default::default();
        Self { options, lower, upper, flags, suspects }
    }

    fn pad(&mut self, columns: usize) -> Result<()> {
        pad(&mut self.upper, columns, f64::INFINITY, self.options)?;
        pad(&mut self.flags, columns, 0, self.options)
    }

    /// Lets `change` work on the column of each mention. There are so many `columns` in all.
    #[inline(always)]
    fn update(
        &mut self,
        piece: &ParsedPiece,
        columns: usize,
        locator: &mut Locator,
        change: impl Fn(usize, &mut BoundsOfColumn, &mut Locator),
    ) -> Result<()> {
        self.pad(columns)?;
        let is_thorough = locator.report.is_thorough();
        let (upper, flags) = (&mut self.upper[..], &mut self.flags[..]);
        for mention in 0..piece.names.len() {
            let j = piece.columns[mention] as usize;
            let lower = self.lower.get(j).copied().unwrap_or(0.0);
            let mut column = BoundsOfColumn { lower, upper: upper[j], flags: flags[j] };
            change(mention, &mut column, locator);
            (upper[j], flags[j]) = (column.upper, column.flags);
            if j >= self.lower.len() && column.lower.to_bits() != 0 {
                pad(&mut self.lower, columns, 0.0, self.options)?;
            }
            if let Some(lower) = self.lower.get_mut(j) {
                *lower = column.lower;
            }
            if column.is_suspect() || (is_thorough && column.ambiguity().is_some()) {
                flags[j] |= SUSPECT;
                self.suspects.push(DeferredColumnWarning {
                    place: locator.place(piece.names[mention].start),
                    column: j as u32,
                })?;
            }
        }
        Ok(())
    }

    /// Applies a piece of Bounds.
    pub fn apply(&mut self, piece: &ParsedPiece, columns: usize, locator: &mut Locator) -> Result<()> {
        self.update(piece, columns, locator, |mention, column, locator| {
            let (bound, name) = (piece.bounds[mention], piece.names[mention]);
            if bound.says_free && column.upper < f64::INFINITY {
                let text = locator.bytes(name);
                let fault = || LpError::FreeAfterUpper { column: text.into() };
                locator.add_lazily(ErrorKind::FreeAfterUpper, Severity::Warning, name.start, fault);
            }
            if !bound.lower.is_nan() {
                (column.lower, column.flags) = (bound.lower, column.flags | HAS_LOWER);
            }
            if !bound.upper.is_nan() {
                (column.upper, column.flags) = (bound.upper, column.flags | HAS_UPPER);
            }
        })
    }

    pub fn mark(
        &mut self,
        list: ColumnListKind,
        piece: &ParsedPiece,
        columns: usize,
        locator: &mut Locator,
    ) -> Result<()> {
        let flags = match list {
            ColumnListKind::Generals => INTEGER | GENERAL,
            ColumnListKind::Integers => INTEGER | GENERAL | BARE_INTEGER,
            ColumnListKind::Binaries => INTEGER | BINARY,
            ColumnListKind::SemiContinuous => SEMI,
            ColumnListKind::SemiIntegers => SEMI | INTEGER,
        };
        self.update(piece, columns, locator, |_, column, _| column.flags |= flags)
    }

    pub fn threshold(&mut self, mention: usize, value: f64, piece: &ParsedPiece, locator: &mut Locator) -> Result<()> {
        let (j, name) = (piece.columns[mention] as usize, piece.names[mention]);
        self.lower.pad(j + 1, 0.0)?;
        if self.lower[j] != 0.0 {
            let feature = "both a threshold and a lower bound on a semi-continuous column";
            locator.error(name.start, InputError::UnsupportedFeature { feature });
        }
        // The mention has made it a suspect, if it had no lower bound; any other is only now one.
        if self.flags[j] & SUSPECT == 0 {
            self.suspects.push(DeferredColumnWarning { place: locator.place(name.start), column: j as u32 })?;
        }
        (self.lower[j], self.flags[j]) = (value, self.flags[j] | HAS_LOWER | SUSPECT);
        Ok(())
    }

    pub fn finish(mut self, names: NameView, problem: &mut Problem, report: &mut Report) -> Result<()> {
        self.lower.pad_lazily(names.len())?;
        self.pad(names.len())?;
        // Each suspect is judged once, at its last line.
        let is_last = |suspect: &&DeferredColumnWarning| {
            let flags = &mut self.flags[suspect.column as usize];
            std::mem::replace(flags, *flags & !SUSPECT) & SUSPECT != 0
        };
        let mut suspects = Buffer::default();
        self.suspects.iter().rev().filter(is_last).try_for_each(|&suspect| suspects.push(suspect))?;
        suspects.sort_unstable_by_key(|suspect| suspect.place);
        for &DeferredColumnWarning { place, column } in suspects.iter() {
            let j = column as usize;
            let mut column = BoundsOfColumn { lower: self.lower[j], upper: self.upper[j], flags: self.flags[j] };
            check_column(&mut column, names.raw(j), place, &self.options.dialect, report);
            self.lower[j] = column.lower;
        }
        for ((lower, upper), flags) in self.lower.iter_mut().zip(&mut *self.upper).zip(&mut *self.flags) {
            if *flags & BINARY != 0 {
                let cut;
                (cut, *upper) = cut_to_binary(*lower, *upper);
                if cut.to_bits() != lower.to_bits() {
                    *lower = cut;
                }
            }
            *flags &= INTEGER | SEMI;
        }
        (problem.col_lower, problem.col_upper) = (self.lower.finish(), self.upper.finish());
        problem.integrality = self.flags.finish();
        Ok(())
    }
}

fn check_column(column: &mut BoundsOfColumn, name: &[u8], place: Place, dialect: &Dialect, report: &mut Report) {
    let irregular = report.irregular_severity();
    let mut complain = |kind, severity, fault: &dyn Fn() -> LpError| {
        if report.lists_next(kind, severity) {
            report.at(place, severity, fault());
        }
    };
    if column.is_semi_without_lower() {
        let lower = f64::from(dialect.semicontinuous_lower_one);
        column.lower = lower;
        let fault = || LpError::SemicontinuousWithoutLower { column: name.into(), lower };
        complain(ErrorKind::SemicontinuousWithoutLower, Severity::Note, &fault);
    }
    if column.is_unbounded_integer() {
        let fault = || LpError::IntegerWithoutBounds { column: name.into() };
        complain(ErrorKind::IntegerWithoutBounds, Severity::Warning, &fault);
    }
    if column.is_wide_binary() {
        complain(ErrorKind::WideBinary, Severity::Warning, &|| LpError::WideBinary { column: name.into() });
    }
    if let Some(reading) = column.ambiguity() {
        complain(ErrorKind::AmbiguousType, Severity::Note, &|| LpError::AmbiguousType { column: name.into(), reading });
    }
    let (lower, upper) = column.bounds();
    if upper < 0.0 && column.flags & HAS_LOWER == 0 {
        let severity = if dialect.negative_upper == NegativeUpper::Error { Severity::Error } else { irregular };
        complain(ErrorKind::NegativeUpperBound, severity, &|| LpError::NegativeUpperBound { column: name.into() });
    } else if lower > upper {
        let fault = || LpError::InconsistentBounds { what: "column", name: name.into(), lower, upper };
        complain(ErrorKind::InconsistentBounds, irregular, &fault);
    }
}
