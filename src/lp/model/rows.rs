//! The rows, kept row by row until all the columns are known.

use bytemuck::{Pod, Zeroable};

use super::sets::SosCollector;
use crate::builder::transpose::{NO_ENTRY, RowMajor};
use crate::error::{ErrorKind, InputError, LpError, Place, Report, Result, Severity};
use crate::lp::piece::{ParsedPiece, RowLeases};
use crate::memory::{Buffer, Offsets, SharedBuffer, SharedOffsets};
use crate::options::Options;
use crate::problem::{NameList, NameView, Problem, SharedNames};
use crate::source::Locator;
use crate::text::{LineMap, NameTable};

/// The rows from `first` on are of one kind.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct RowKindRun {
    first: usize,
    kind: u8,
    level: u8,
}

#[derive(Default)]
pub struct RowsBuilder {
    names: SharedNames,
    lines: LineMap,
    ends: SharedOffsets,
    columns: SharedBuffer<u32>,
    values: SharedBuffer<f64>,
    lower: SharedBuffer<f64>,
    upper: SharedBuffer<f64>,
    runs: Buffer<RowKindRun>,
    /// The name of a row that an earlier piece has started and not ended.
    open_name: Option<Vec<u8>>,
    /// `[row, set]` for each row that turned out to be a set. Here rows are counted with those.
    sets: Buffer<[usize; 2]>,
    /// The latest row that has an indicator or a bracket.
    with_parts: Option<usize>,
    has_nameless: bool,
}

impl RowsBuilder {
    /// How many have ended, without those that are sets.
    pub fn len(&self) -> usize {
        self.lower.len() - self.sets.len()
    }

    pub fn start_section(&mut self, kind: u8, level: u8) -> Result<()> {
        self.runs.push(RowKindRun { first: self.len(), kind, level })
    }

    /// The final number of the next piece's `row`, which has an indicator or a bracket.
    pub fn number_with_parts(&mut self, row: usize) -> usize {
        self.with_parts = Some(self.lower.len() + row);
        self.lower.len() + row - self.sets.len()
    }

    /// The name of the next piece's `row`.
    pub fn name<'a>(&'a self, row: usize, piece: &'a ParsedPiece) -> &'a [u8] {
        let label = match &self.open_name {
            Some(name) if row == 0 => return name,
            Some(_) => row - 1,
            None => row,
        };
        let bounds = &piece.row_names.bounds;
        &piece.row_names.bytes[bounds[label] as usize..bounds[label + 1] as usize]
    }

    pub fn report_crossed(&self, row: usize, at: u32, piece: &ParsedPiece, locator: &mut Locator) {
        let (name, lower, upper) = (self.name(row, piece), piece.row_lower[row], piece.row_upper[row]);
        let fault = || LpError::InconsistentBounds { what: "row", name: name.into(), lower, upper };
        locator.add_lazily(ErrorKind::InconsistentBounds, locator.report.irregular_severity(), at, fault);
    }

    pub fn report_lone_comparison(&self, row: usize, at: u32, locator: &mut Locator) {
        if self.lower.len() + row > 0 {
            let reading = "this comparison is read as a row without terms, and not as a second side of the row before";
            let fault = || LpError::DoubtfulStatement { reading };
            locator.add_lazily(ErrorKind::DoubtfulStatement, Severity::Warning, at, fault);
        }
    }

    pub fn make_set(&mut self, row: usize, set: usize, place: Place, report: &mut Report) -> Result<()> {
        let row = self.lower.len() + row;
        if self.with_parts == Some(row) {
            report.error(place, InputError::UnsupportedFeature { feature: "a set with an indicator or a bracket" });
        }
        self.sets.push([row, set])
    }

    pub fn append(&mut self, piece: &mut ParsedPiece, locator: &Locator) -> Result<()> {
        self.has_nameless |= piece.has_nameless_row;
        // A nameless row keeps its factors, or `x + [ y^2 ] >= -5` would look like a bound.
        if self.has_nameless {
            piece.factors = 0;
        }
        let (rows, terms) = (piece.rows(), piece.names.len() - piece.factors);
        let is_open = self.names.len() + piece.labels.len() > self.lower.len() + rows;
        self.open_name = is_open.then(|| self.name(rows, piece).to_vec());
        if !piece.labels.is_empty() {
            self.lines.append(self.names.len(), 0, locator.start.line, &piece.row_lines)?;
        }
        piece.leases = Some(RowLeases {
            names: self.names.append(&piece.row_names.bounds)?,
            ends: self.ends.append(rows, terms)?,
            columns: self.columns.append(terms)?,
            values: self.values.append(terms)?,
            lower: self.lower.append(rows)?,
            upper: self.upper.append(rows)?,
        });
        Ok(())
    }

    pub fn finish(
        self,
        columns: NameView,
        sets: &mut SosCollector,
        options: &Options,
        problem: &mut Problem,
        report: &mut Report,
    ) -> Result<()> {
        set_kinds(&self.runs, self.len(), problem)?;
        let matrix = RowMajor {
            ends: self.ends.finish()?,
            columns: self.columns.into_buffer(),
            values: self.values.into_buffer(),
        };
        let (names, lower, upper) = (self.names.finish()?, self.lower.into_buffer(), self.upper.into_buffer());
        let mut stored = StoredRows { matrix, names, lower, upper };
        if !self.sets.is_empty() {
            stored = stored.without_sets(&self.sets, sets, columns, report)?;
        }
        let line = |row: usize| {
            let original = self.sets.iter().fold(row, |row, &[set_row, _]| row + usize::from(set_row <= row));
            self.lines.line(original)
        };
        report_repeats(stored.names.view(), line, options, report)?;
        if self.has_nameless {
            stored.report_bounds(&problem.col_lower, line, report);
        }
        let overflow;
        (problem.a, overflow) = stored.matrix.transpose(columns.len(), options)?;
        if let Some(row) = overflow {
            report.error(Place::field(line(row), 0), LpError::Overflow { what: "coefficients of one column" });
        }
        (problem.row_lower, problem.row_upper) = (stored.lower.finish(), stored.upper.finish());
        problem.row_names = stored.names.finish();
        Ok(())
    }
}

/// The rows, once every piece is stored.
#[derive(Default)]
struct StoredRows {
    matrix: RowMajor,
    names: NameList,
    lower: Buffer<f64>,
    upper: Buffer<f64>,
}

impl StoredRows {
    /// Warns of each nameless row such as `x >= -5`, unless the column may be negative. It was meant as a bound.
    fn report_bounds(&self, col_lower: &[f64], line: impl Fn(usize) -> u64, report: &mut Report) {
        let RowMajor { ends, columns, values } = &self.matrix;
        let is_lower_bound = |(&lower, &upper): (&f64, &f64)| {
            if lower == f64::NEG_INFINITY { upper == f64::INFINITY } else { lower < 0.0 }
        };
        let bounds = self.lower[..].iter().zip(&self.upper[..]);
        for (row, _) in bounds.enumerate().filter(|&(_, bounds)| is_lower_bound(bounds)) {
            let terms = ends.range(row);
            let is_lone_column = terms.len() == 1 && values[terms.start] == 1.0 && self.names.raw(row).is_empty();
            if is_lone_column
                && col_lower.get(columns[terms.start] as usize) == Some(&0.0)
                && report.lists_next(ErrorKind::BoundAmongRows, Severity::Warning)
            {
                report.warn(Place::line(line(row)), LpError::BoundAmongRows);
            }
        }
    }

    /// Moves the terms of the rows in `set_rows` to their sets.
    fn without_sets(
        self,
        set_rows: &[[usize; 2]],
        sets: &mut SosCollector,
        names: NameView,
        report: &mut Report,
    ) -> Result<Self> {
        let RowMajor { ends, mut columns, values } = self.matrix;
        let (mut kept, mut kept_ends) = (Self::default(), Offsets::default());
        let mut set_rows = set_rows.iter().peekable();
        for row in 0..ends.items() {
            if let Some(&[_, set]) = set_rows.next_if(|&&[set_row, _]| set_row == row) {
                let terms = ends.range(row).filter(|&k| !values[k].is_nan());
                sets.fill(set, terms.map(|k| (columns[k] & !NO_ENTRY, values[k])), names, report)?;
                columns[ends.range(row)].fill(NO_ENTRY);
                continue;
            }
            kept_ends.push(ends.range(row).end)?;
            kept.names.push(self.names.raw(row))?;
            kept.lower.push(self.lower[row])?;
            kept.upper.push(self.upper[row])?;
        }
        Ok(Self { matrix: RowMajor { ends: kept_ends, columns, values }, ..kept })
    }
}

fn set_kinds(runs: &[RowKindRun], rows: usize, problem: &mut Problem) -> Result<()> {
    let (mut kinds, mut levels) = (Buffer::zeroed(rows)?, Buffer::zeroed(rows)?);
    // Pages that are never written cost no memory.
    for (i, run) in runs.iter().enumerate().filter(|(_, run)| run.kind != 0) {
        let rows = run.first..runs.get(i + 1).map_or(rows, |next| next.first);
        kinds[rows.clone()].fill(run.kind);
        levels[rows].fill(run.level);
    }
    (problem.row_kind, problem.lazy_level) = (kinds.finish(), levels.finish());
    Ok(())
}

fn report_repeats(names: NameView, line: impl Fn(usize) -> u64, options: &Options, report: &mut Report) -> Result<()> {
    if names.bytes.is_empty() {
        return Ok(());
    }
    let repeats = NameTable::build(names, |tasks| options.threads_for(tasks))?.repeats(names, |row| row)?;
    report.many(report.irregular_severity(), &repeats, |&[row, first, _]| {
        let fault = LpError::RepeatedRow { row: names.raw(row).into(), first_line: line(first) };
        (Place::line(line(row)), fault.into())
    });
    Ok(())
}
