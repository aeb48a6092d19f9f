//! The values read so far, and what becomes of a column that has none.

use super::columns::{ColumnLookup, ColumnMatch};
use crate::error::{Error, Fault, InputError, Place, Report, Result, SolutionError, Word};
use crate::memory::{Array, Buffer};
use crate::problem::integrality::{INTEGER, SEMI};
use crate::text::{UNKNOWN, number};

/// What a column stands for that a file leaves out. In a solver's file, a fixed column always takes its value.
#[derive(Clone, Copy, PartialEq)]
pub enum MissingColumns {
    /// Bare names and values: 0, even for a fixed column.
    Bare,
    /// MIPLIB's form: 0, even for a fixed column.
    Miplib,
    /// The solver leaves zeros out.
    Zero,
    /// The solver lists the discrete columns that are not 0.
    ZeroIfInteger,
    /// The solver lists every column, or the file is a partial start.
    Unknown,
}

/// A name and a value in a file.
pub struct SolutionEntry<'a> {
    pub name: &'a [u8],
    pub value: &'a [u8],
    /// The column that has just this name, if that has been looked up and found.
    pub column: u32,
    /// NaN if the value is no number.
    pub number: f64,
}

impl<'a> SolutionEntry<'a> {
    pub fn new(name: &'a [u8], value: &'a [u8]) -> Self {
        Self { name, value, column: UNKNOWN, number: number(value).unwrap_or(f64::NAN) }
    }
}

/// A fault of the line at hand.
pub type LineResult<T = ()> = std::result::Result<T, Fault>;

pub struct PointBuilder<'a> {
    pub columns: &'a ColumnLookup<'a>,
    pub missing: MissingColumns,
    /// The solver's status, if it casts doubt on the point.
    pub suspect_status: Option<Word>,
    /// NaN, which no file may give, stands for none.
    values: Buffer<f64>,
    given: usize,
}

impl<'a> PointBuilder<'a> {
    pub fn new(columns: &'a ColumnLookup<'a>, missing: MissingColumns) -> Result<Self> {
        let values = Buffer::collect(std::iter::repeat_n(f64::NAN, columns.len()))?;
        Ok(Self { columns, missing, suspect_status: None, values, given: 0 })
    }

    /// Whether the problem has columns, and none has a value.
    pub fn is_blank(&self) -> bool {
        self.given == 0 && !self.values.is_empty()
    }

    pub fn clear(&mut self) {
        self.values.fill(f64::NAN);
        self.given = 0;
    }

    /// Returns whether the entry names a column.
    #[inline]
    pub fn take(&mut self, entry: &SolutionEntry) -> LineResult<bool> {
        let found = match entry.column {
            UNKNOWN => self.columns.find(entry.name),
            column => Some(self.columns.confirm(column as usize)),
        };
        match found {
            Some(ColumnMatch::One(column)) => self.set(column, entry).map(|()| true),
            Some(ColumnMatch::Several) if self.columns.passes_over_shared => Ok(true),
            Some(ColumnMatch::Several) => Err(repeated(entry, "the problem has several columns named")),
            None => Ok(false),
        }
    }

    /// The entry must name a column, of the problem or added to it.
    #[inline]
    pub fn require(&mut self, entry: &SolutionEntry) -> LineResult {
        if self.take(entry)? || self.columns.is_added(entry.name) { Ok(()) } else { Err(self.unknown(entry.name)) }
    }

    #[inline]
    pub fn set(&mut self, column: usize, entry: &SolutionEntry) -> LineResult {
        if !self.values[column].is_nan() {
            return Err(repeated(entry, "there is already a value for the column"));
        }
        if entry.number.is_nan() {
            return Err(InputError::invalid_number(entry.value).into());
        }
        self.values[column] = entry.number;
        self.given += 1;
        Ok(())
    }

    pub fn unknown(&self, name: &[u8]) -> Fault {
        let is_transformed = name.strip_prefix(b"t_").is_some_and(|rest| self.columns.find(rest).is_some());
        let advice = if is_transformed {
            "; if SCIP wrote this, have it write the solution of the original problem"
        } else if self.columns.is_numbered {
            "; its columns have no names, so they are called x0, x1 and so on"
        } else {
            ""
        };
        SolutionError::UnknownColumn { column: name.into(), advice }.into()
    }

    /// Fills in the columns that were left out. `end` is the last line of the file.
    pub fn finish(mut self, end: Place, report: &mut Report) -> Result<Array<f64>> {
        self.check_numbering(end, report)?;
        if let Some(status) = self.suspect_status.take() {
            report.warn(Place::line(1), SolutionError::DoubtfulSolution { status });
        }
        if self.given == self.values.len() {
            return Ok(self.values.finish());
        }
        for column in 0..self.values.len() {
            if self.values[column].is_nan() {
                self.values[column] = self.default(column);
            }
        }
        let mut unknown = (0..self.values.len()).filter(|&column| self.values[column].is_nan());
        if let Some(first) = unknown.next() {
            let (column, count) = (self.columns.name(first).into(), 1 + unknown.count() as u64);
            report.warn(end, SolutionError::PartialSolution { count, columns: self.values.len() as u64, column });
        }
        Ok(self.values.finish())
    }

    fn default(&self, column: usize) -> f64 {
        let problem = self.columns.problem;
        let (lower, kind) = (problem.col_lower[column], problem.integrality[column]);
        match self.missing {
            MissingColumns::Bare | MissingColumns::Miplib => 0.0,
            _ if lower == problem.col_upper[column] && kind & SEMI == 0 => lower,
            MissingColumns::Zero => 0.0,
            MissingColumns::ZeroIfInteger if kind & INTEGER != 0 => 0.0,
            MissingColumns::ZeroIfInteger | MissingColumns::Unknown => f64::NAN,
        }
    }

    /// `x1` may be a position, or the name of some other column. Only a list of all columns rules the second out.
    fn check_numbering(&self, end: Place, report: &mut Report) -> Result<()> {
        let problem = self.columns.problem;
        if !self.columns.is_numbered || self.given == 0 {
            return Ok(());
        }
        if problem.col_names.is_empty() && self.columns.have_moved() {
            let reading = "but the model's file, which was read with names=False, gives such names to other columns";
            report.warn(Place::line(1), SolutionError::NumberedSolution { reading });
        } else if !problem.col_names.is_empty() && self.given < self.values.len() {
            if self.missing == MissingColumns::Bare {
                return Err(Error::at(end, self.unknown(b"")));
            }
            let reading = "which is right only for a solution of a file that was written with names=False";
            report.warn(Place::line(1), SolutionError::NumberedSolution { reading });
        }
        Ok(())
    }
}

fn repeated(entry: &SolutionEntry, reading: &'static str) -> Fault {
    SolutionError::RepeatedEntry { column: entry.name.into(), reading }.into()
}

/// `status` is the solver's own word for it, if the file has one.
pub fn no_solution(status: &[u8]) -> Fault {
    let reading = if status.is_empty() { String::new() } else { format!("; its status is {}", Word::from(status)) };
    SolutionError::PrematureEnd { missing: "the file holds no solution".into(), reading }.into()
}

pub fn cut_short(missing: impl Into<String>) -> Fault {
    SolutionError::PrematureEnd { missing: missing.into(), reading: "; it may have been cut short".into() }.into()
}

pub fn illegal(expected: &'static str) -> Fault {
    SolutionError::IllegalDataLine { expected }.into()
}
