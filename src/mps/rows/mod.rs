//! ROWS, USERCUTS and LAZYCONS.
//!
//! Free rows are no rows of `A`. They are kept aside and numbered after the constraints once all
//! rows are known, so that looking a name up gives its final row at once.

mod parse;

use std::ops::Range;

pub use parse::FreeRow;
use parse::{ParsedRows, RowsLease, RowsParser};

use super::keyword::Keyword;
use super::misread::{self, NameRole};
use super::syntax::{FileStyle, SectionSyntax};
use super::walker::{HeaderLine, RequestedRow};
use super::{listing, same_name};
use crate::error::{Error, InputError, MpsError, Place, Report, Result, Severity};
use crate::memory::{Array, Buffer, SharedBuffer, push_onto};
use crate::options::Options;
use crate::problem::{NameList, SharedNames, row_kind};
use crate::source::{Cursor, Locator};
use crate::text::{LineMap, NameLookup, NameTable};

#[derive(Default)]
pub struct Rows {
    /// Empty until the rows are closed. Then the constraints, and the free rows after them.
    pub names: NameList,
    /// Empty until the rows are closed. Then `E`, `L`, `G` or `N` for each constraint.
    pub types: Buffer<u8>,
    constraints: usize,
    free: Vec<FreeRow>,
    /// For each free row, the number of constraints declared before it.
    free_after: Buffer<usize>,
    /// The objective's position in `free`.
    objective: Option<usize>,
    wanted: Option<RequestedRow>,
    keeps_free: bool,
    sections: Vec<RowSection>,
    lines: LineMap,
    index: Option<NameTable>,
    open: OpenRows,
    piece: ParsedRows,
}

/// What more rows may still be added to.
#[derive(Default)]
struct OpenRows {
    names: SharedNames,
    types: SharedBuffer<u8>,
    free_names: NameList,
}

struct RowSection {
    first_row: usize,
    kind: u8,
    lazy_level: u8,
}

impl Rows {
    /// The number of constraints.
    pub fn len(&self) -> usize {
        self.constraints
    }

    /// The objective's number, which is above those of the constraints.
    pub fn objective(&self) -> Option<usize> {
        self.objective.map(|free| self.len() + free)
    }

    /// How many constraints are declared before the objective.
    pub fn objective_position(&self) -> Option<usize> {
        self.objective.map(|free| self.free_after[free])
    }

    /// The free row with the number `row`.
    pub fn free(&self, row: usize) -> FreeRow {
        self.free[row - self.len()]
    }

    /// The numbers of the free rows.
    pub fn free_rows(&self) -> Range<usize> {
        self.len()..self.len() + self.free.len()
    }

    /// Whether the free row `row` is the objective, or one of several.
    pub fn is_an_objective(&self, row: usize) -> bool {
        Some(row) == self.objective() || self.free(row).attributes.is_some()
    }

    pub fn is_multi_objective(&self) -> bool {
        self.free.iter().any(|row| row.attributes.is_some())
    }

    /// `None` until the rows are closed.
    pub fn lookup(&self) -> Option<NameLookup<'_>> {
        self.index.as_ref().map(|index| index.lookup(self.names.view()))
    }

    /// Says, before any row is read, which free row is the objective and whether the others stay.
    pub fn choose(&mut self, objname: &Option<RequestedRow>, header: &HeaderLine, options: &Options) {
        self.wanted = match &options.objective {
            Some(name) => Some(RequestedRow { name: name.as_bytes().to_vec(), place: header.place() }),
            None => objname.clone(),
        };
        self.keeps_free = options.dialect.keep_free_rows;
    }

    pub fn read(&mut self, cursor: &mut Cursor, style: FileStyle, section: Keyword, header: &HeaderLine) -> Result<()> {
        let syntax = SectionSyntax::new(style, section);
        let (kind, lazy_level) = match section {
            Keyword::Lazycons => (row_kind::LAZY, lazy_level(header, &syntax, &mut cursor.report)),
            Keyword::Usercuts => (row_kind::USER_CUT, 0),
            _ => (row_kind::ORDINARY, 0),
        };
        push_onto(&mut self.sections, RowSection { first_row: self.constraints, kind, lazy_level })?;
        let mut piece = std::mem::take(&mut self.piece);
        syntax.read(cursor, &RowsParser, &mut piece, |piece, locator| self.join(piece, locator))?;
        self.piece = piece;
        Ok(())
    }

    fn join(&mut self, piece: &mut ParsedRows, locator: &mut Locator) -> Result<()> {
        let declared = self.len() + self.free.len();
        if declared + piece.types.len() > InputError::MAX_DIMENSION {
            return Err(Error::at(locator.place(0), InputError::too_many("rows")));
        }
        self.lines.append(declared, 0, locator.start.line, &piece.steps)?;
        // Free rows are rare, so the constraints above the last of them are copied at once.
        let mut from = 0;
        for &(at, row) in &piece.free {
            let span = piece.spans[at];
            let name = span.of(locator.text);
            if self.objective.is_none() && self.wanted.as_ref().is_none_or(|wanted| same_name(&wanted.name, name)) {
                self.objective = Some(self.free.len());
            } else if row.attributes.is_none() {
                let reading = if self.keeps_free { "; it is kept without bounds" } else { "; it is dropped" };
                locator.warn(span.start, MpsError::ExtraFreeRow { row: name.into(), reading });
                if self.keeps_free {
                    continue;
                }
            }
            self.add_constraints(piece, from..at)?.copy_from(piece);
            push_onto(&mut self.free, row)?;
            self.free_after.push(self.constraints)?;
            self.open.free_names.push(name)?;
            from = at + 1;
        }
        piece.lease = Some(self.add_constraints(piece, from..piece.types.len())?);
        Ok(())
    }

    fn add_constraints(&mut self, piece: &ParsedRows, rows: Range<usize>) -> Result<RowsLease> {
        self.constraints += rows.len();
        let names = self.open.names.append(&piece.names.bounds[rows.start..=rows.end])?;
        Ok(RowsLease { names, types: self.open.types.append(rows.len())?, rows })
    }

    /// Numbers and indexes the rows, after which no more can be declared. It reports repeated names.
    pub fn close(&mut self, report: &mut Report, options: &Options) -> Result<()> {
        self.number()?;
        self.index(report, options)
    }

    /// As [`close`](Self::close), but makes the index only if it is needed to tell names from comments.
    pub fn close_for_scan(&mut self, report: &mut Report, options: &Options) -> Result<()> {
        self.number()?;
        if memchr::memchr(b'$', &self.names.view().bytes).is_some() {
            self.index(report, options)?;
        }
        Ok(())
    }

    fn number(&mut self) -> Result<()> {
        let OpenRows { names, types, free_names } = std::mem::take(&mut self.open);
        self.piece = ParsedRows::default();
        self.types = types.into_buffer();
        self.names = names.finish()?;
        (0..free_names.len()).try_for_each(|i| self.names.push(free_names.raw(i)))
    }

    fn index(&mut self, report: &mut Report, options: &Options) -> Result<()> {
        let index = NameTable::build(self.names.view(), |tasks| options.threads_for(tasks))?;
        let repeats = index.repeats(self.names.view(), |row| self.rank(row))?;
        report.many(Severity::Error, &repeats, |&[rank, first, row]| {
            let fault = MpsError::RepeatedRow { row: self.names.raw(row).into(), first_line: self.lines.line(first) };
            (Place::field(self.lines.line(rank), 1), fault.into())
        });
        self.index = Some(index);
        Ok(())
    }

    /// Gives up the index, once no name remains to be looked up.
    pub fn take_index(&mut self) -> NameTable {
        self.index.take().unwrap_or_default()
    }

    /// Reports what is missing from rows that are closed and complete. `line` is that of the ROWS header.
    pub fn check_objective(&self, report: &mut Report, line: u64) {
        if report.strict && self.names.len() == 0 && !report.failed() {
            report.error(Place::line(line), MpsError::EmptyRows);
        }
        if let (Some(wanted), None) = (&self.wanted, self.objective) {
            let kept_free = (0..self.len()).filter(|&row| self.types[row] == b'N');
            let present = listing(kept_free.chain(self.free_rows()).map(|row| self.names.raw(row)));
            report.error(wanted.place, MpsError::ObjectiveNotFound { row: wanted.name[..].into(), present });
        }
    }

    pub fn note_misread_names(&self, report: &mut Report) -> Result<()> {
        let place = |row: usize| Place::field(self.lines.line(self.rank(row)), 1);
        misread::note(report, NameRole::Row, self.names.view(), 0..self.len(), place)?;
        misread::note(report, NameRole::Objective, self.names.view(), self.free_rows(), place)
    }

    /// A row's position in the file.
    pub fn rank(&self, row: usize) -> usize {
        match row.checked_sub(self.len()) {
            Some(free) => self.free_after[free] + free,
            None => row + self.free_after.partition_point(|&after| after <= row),
        }
    }

    /// Each constraint's kind and lazy level.
    pub fn kinds(&self) -> Result<(Array<u8>, Array<u8>)> {
        let mut kinds = Buffer::zeroed(self.len())?;
        let mut levels = Buffer::zeroed(self.len())?;
        for (i, section) in self.sections.iter().enumerate() {
            if section.kind != row_kind::ORDINARY {
                let end = self.sections.get(i + 1).map_or(self.len(), |next| next.first_row);
                kinds[section.first_row..end].fill(section.kind);
                levels[section.first_row..end].fill(section.lazy_level);
            }
        }
        Ok((kinds.finish(), levels.finish()))
    }
}

/// Gurobi's level after the header of LAZYCONS, or 0.
fn lazy_level(header: &HeaderLine, syntax: &SectionSyntax, report: &mut Report) -> u8 {
    let Some(&level) = header.arguments.first() else { return 0 };
    match level.of(&header.text) {
        [digit @ b'1'..=b'3'] if header.arguments.len() == 1 => digit - b'0',
        _ => {
            report.error(header.place_of(level), syntax.illegal("a level of 1, 2 or 3 after the header"));
            0
        }
    }
}

/// The bounds of a row without a range.
#[inline(always)]
pub fn bounds_of_type(row_type: u8, rhs: f64) -> (f64, f64) {
    let (no_lower, no_upper) = (matches!(row_type, b'L' | b'N'), matches!(row_type, b'G' | b'N'));
    let choose = std::hint::select_unpredictable;
    (choose(no_lower, f64::NEG_INFINITY, rhs), choose(no_upper, f64::INFINITY, rhs))
}
