//! BOUNDS, which changes the bounds and types that COLUMNS gave the columns.

mod apply;
mod kind;
mod parse;

use std::ops::Range;
use std::sync::Mutex;

use apply::SuspectBound;
pub use kind::BoundType;
use kind::stated;
use parse::{BoundsLease, ParsedBounds};

use super::data::{DataParser, SectionChunk};
use super::keyword::Keyword;
use super::sets::SetSelector;
use super::syntax::{FileStyle, SectionSyntax};
use super::undeclared::UndeclaredColumns;
use crate::builder::bounds::inconsistent;
use crate::dialect::{Dialect, NegativeUpper};
use crate::error::{MpsError, Place, Report, Result, Word};
use crate::memory::{Buffer, SharedBuffer};
use crate::options::Options;
use crate::parallel::lock;
use crate::problem::Problem;
use crate::problem::integrality::{INTEGER, SEMI};
use crate::source::{Cursor, Locator};
use crate::text::{LineMap, NameLookup, UNKNOWN, known_range};

pub struct Bounds {
    lower: SharedBuffer<f64>,
    upper: SharedBuffer<f64>,
    integrality: SharedBuffer<u8>,
    /// The bits of [`stated`] for each column.
    stated: SharedBuffer<u8>,
    pub sets: SetSelector,
    dialect: Dialect,
}

struct BoundsParser<'a> {
    columns: NameLookup<'a>,
    dialect: Dialect,
    /// Those of all chunks, in no order, unless there was no memory for them.
    suspects: Mutex<Result<Buffer<SuspectBound>>>,
}

impl DataParser for BoundsParser<'_> {
    type Piece = ParsedBounds;

    fn parse(&self, chunk: &mut SectionChunk, piece: &mut ParsedBounds) {
        piece.parse(chunk, self.columns);
    }

    fn store(&self, piece: &mut ParsedBounds, locator: &mut Locator) {
        let Some(lease) = piece.lease.take() else { return };
        let found = lease.apply(piece, &self.dialect, locator);
        let mut suspects = lock(&self.suspects);
        if let Ok(all) = &mut *suspects
            && let Err(error) = all.extend_from_slice(&found)
        {
            *suspects = Err(error);
        }
    }
}

impl Bounds {
    pub fn new(options: &Options) -> Self {
        let (lower, upper, integrality, stated) = Default::default();
        let sets = SetSelector::new(Keyword::Bounds, &options.bounds, options.dialect.extra_bounds);
        Self { lower, upper, integrality, stated, sets, dialect: options.dialect }
    }

    /// Takes the columns of COLUMNS, with the upper bounds and types that their markers give them.
    pub fn declare(&mut self, upper: SharedBuffer<f64>, integrality: SharedBuffer<u8>) -> Result<()> {
        self.lower = Buffer::zeroed(upper.len())?.into();
        self.stated = Buffer::zeroed(upper.len())?.into();
        self.upper = upper;
        self.integrality = integrality;
        Ok(())
    }

    /// Adds continuous columns in [0, ∞) until there are `total`.
    pub fn pad(&mut self, total: usize) -> Result<()> {
        self.lower.pad(total, 0.0)?;
        self.upper.pad(total, f64::INFINITY)?;
        self.integrality.pad(total, 0)?;
        self.stated.pad(total, 0)
    }

    pub fn read(
        &mut self,
        cursor: &mut Cursor,
        style: FileStyle,
        columns: NameLookup,
        undeclared: &mut UndeclaredColumns,
    ) -> Result<()> {
        let syntax = SectionSyntax { columns: Some(columns), ..SectionSyntax::new(style, Keyword::Bounds) };
        let parser = BoundsParser { columns, dialect: self.dialect, suspects: Mutex::new(Ok(Buffer::default())) };
        syntax.read(cursor, &parser, &mut ParsedBounds::default(), |piece, locator| {
            self.join(piece, undeclared, locator)
        })?;
        let mut suspects = std::mem::replace(&mut *lock(&parser.suspects), Ok(Buffer::default()))?;
        if cursor.report.halted() {
            return Ok(());
        }
        suspects.sort_unstable_by_key(|suspect| (suspect.column, suspect.place));
        for of_one_column in suspects.chunk_by(|a, b| a.column == b.column) {
            let last = of_one_column[of_one_column.len() - 1];
            self.check_suspect(last, &mut cursor.report, || undeclared.name(columns, last.column as usize));
        }
        Ok(())
    }

    fn join(
        &mut self,
        piece: &mut ParsedBounds,
        undeclared: &mut UndeclaredColumns,
        locator: &mut Locator,
    ) -> Result<()> {
        piece.counted.clear();
        for (lines, set) in piece.sets.runs(piece.bounds.len()) {
            if self.sets.enter(set, locator) {
                piece.counted.push(lines);
            }
        }
        if !piece.all_declared {
            add_columns(piece, undeclared, locator)?;
        }
        self.pad(undeclared.total())?;
        piece.lease = Some(self.lease(piece.reach.clone()));
        Ok(())
    }

    fn lease(&mut self, columns: Range<usize>) -> BoundsLease {
        BoundsLease {
            lower: self.lower.lease(columns.clone()),
            upper: self.upper.lease(columns.clone()),
            integrality: self.integrality.lease(columns.clone()),
            stated: self.stated.lease(columns),
        }
    }

    /// Reports what is still wrong with the column of its last suspect bound.
    fn check_suspect(&mut self, suspect: SuspectBound, report: &mut Report, name: impl Fn() -> Word) {
        let SuspectBound { place, column } = suspect;
        let j = column as usize;
        let (lower, upper, said) = (&mut self.lower.items()[j], self.upper.items()[j], self.stated.items()[j]);
        let has_lower = said & stated::LOWER != 0;
        if !has_lower && said & stated::UP != 0 && (upper < 0.0 || *lower < 0.0) {
            let (refuse, reading) = match self.dialect.negative_upper {
                NegativeUpper::FreeLower => (false, "; -inf is used"),
                NegativeUpper::KeepLower => (false, "; 0 is used"),
                NegativeUpper::Error => (true, ""),
            };
            report.complain(refuse, place, MpsError::NegativeUpperBound { column: name(), reading });
        } else if !has_lower && self.integrality.items()[j] & SEMI != 0 {
            *lower = if self.dialect.semicontinuous_lower_one { 1.0 } else { 0.0 };
            report.warn(place, MpsError::SemicontinuousWithoutLower { column: name(), lower: *lower });
        }
        if inconsistent(*lower, upper) {
            report
                .irregular(place, MpsError::InconsistentBounds { what: "column", name: name(), lower: *lower, upper });
        }
    }

    /// Lists the marked integer columns whose upper bound is left to the reader.
    pub fn note_markers(&mut self, report: &mut Report, columns: NameLookup, lines: &LineMap) {
        let (said, integrality) = (self.stated.items(), self.integrality.items());
        for (j, line) in lines.iter().enumerate() {
            let column = || columns.names.raw(j).into();
            if said[j] == 0 && integrality[j] == INTEGER {
                report.note(Place::field(line, 0), MpsError::MarkerWithoutBounds { column: column() });
            } else if said[j] & (stated::MARKED | stated::UPPER) == stated::MARKED {
                report.note(Place::field(line, 0), MpsError::MarkerWithoutUpper { column: column() });
            }
        }
    }

    /// Gives `problem`, which has `n` columns, their bounds and types.
    pub fn finish(mut self, n: usize, problem: &mut Problem) -> Result<()> {
        self.pad(n)?;
        problem.col_lower = self.lower.into_buffer().finish();
        problem.col_upper = self.upper.into_buffer().finish();
        problem.integrality = self.integrality.into_buffer().finish();
        Ok(())
    }
}

/// Finds or adds the columns that COLUMNS did not declare.
#[cold]
fn add_columns(piece: &mut ParsedBounds, undeclared: &mut UndeclaredColumns, locator: &mut Locator) -> Result<()> {
    for line in piece.counted.iter().cloned().flatten() {
        if piece.columns[line] == UNKNOWN {
            piece.columns[line] = undeclared.find_or_add(piece.names[line], Keyword::Bounds, locator)?;
        }
    }
    piece.reach = known_range(&piece.columns);
    Ok(())
}
