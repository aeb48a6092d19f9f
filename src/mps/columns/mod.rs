//! COLUMNS, which is most of a file: the columns' names, `A` and `c`.
//!
//! [`parse`] makes a piece of a chunk, with [`sort`] for its entries and [`markers`] for its markers.
//! [`join`] takes the pieces in order, and they are stored in [`arrays`].

mod arrays;
mod decoded;
mod join;
pub(super) mod markers;
mod parse;
mod sort;

use arrays::ClosedColumn;
pub(super) use decoded::DecodedColumns;
use join::ColumnsJoiner;
use markers::MarkedSos;
pub(super) use parse::EXPECTED;
use parse::{ColumnsParser, NO_BREAK_SPACE, ParsedColumns};
pub(super) use sort::FreeRowPolicy;
use sort::{ColumnEntrySorter, FreeRowEntry};

use super::bounds::Bounds;
use super::keyword::Keyword;
use super::misread::{self, NameRole};
use super::rows::Rows;
use super::syntax::{FileStyle, SectionSyntax};
use crate::builder::columns::CscBuilder;
use crate::dialect::MarkerUpper;
use crate::error::{Error, MpsError, Place, Report, Result, Severity};
use crate::memory::Buffer;
use crate::options::Options;
use crate::problem::NameList;
use crate::source::Cursor;
use crate::text::{LineMap, NameLookup, NameTable};

/// What COLUMNS gives, apart from the columns' bounds and types.
#[derive(Default)]
pub struct Columns {
    pub names: NameList,
    pub lines: LineMap,
    pub c: Buffer<f64>,
    pub a: CscBuilder,
    /// Sorted by row and column. Empty unless they were wanted.
    pub free: Buffer<FreeRowEntry>,
    pub marked_sets: Vec<MarkedSos>,
    index: NameTable,
}

impl Columns {
    pub fn lookup(&self) -> NameLookup<'_> {
        self.index.lookup(self.names.view())
    }

    /// Reads the section, and declares its columns to `bounds`.
    pub fn read(
        cursor: &mut Cursor,
        style: FileStyle,
        rows: &Rows,
        free_rows: FreeRowPolicy,
        bounds: &mut Bounds,
        options: &Options,
    ) -> Result<Self> {
        let Some(lookup) = rows.lookup() else { return Ok(Self::default()) };
        let sorter = ColumnEntrySorter::new(rows, free_rows, style.cpu, options);
        let marked_upper = match options.dialect.marker_without_bounds {
            MarkerUpper::One => 1.0,
            MarkerUpper::Infinite => f64::INFINITY,
        };
        let mut joiner = ColumnsJoiner::new(lookup, sorter, marked_upper);
        let syntax = SectionSyntax { rows: Some(lookup), ..SectionSyntax::new(style, Keyword::Columns) };
        let parser = ColumnsParser { rows: lookup, sorter };
        match syntax
            .read(cursor, &parser, &mut ParsedColumns::for_first_chunk(), |piece, locator| joiner.join(piece, locator))
        {
            Ok(()) => {}
            // Even if the text broke off, a repeat before that is the first error.
            Err(Error::Parse(broken_off)) => cursor.report.abort(*broken_off),
            Err(other) => return Err(other),
        }
        Self::close(joiner, bounds, &mut cursor.report, options)
    }

    fn close(mut joiner: ColumnsJoiner, bounds: &mut Bounds, report: &mut Report, options: &Options) -> Result<Self> {
        joiner.close_column(report)?;
        joiner.closed.drain(..).for_each(ClosedColumn::store);
        let ColumnsJoiner { arrays, mut free, markers, lines, has_no_break_space, .. } = joiner;
        let names = arrays.names.finish()?;
        let marked_sets = if report.halted() { Vec::new() } else { markers.finish(names.len(), report)? };
        bounds.declare(arrays.upper, arrays.integrality)?;
        free.sort_unstable_by_key(|entry| (entry.row, entry.column));
        let index = NameTable::build(names.view(), |tasks| options.threads_for(tasks))?;
        let columns = Self { names, lines, c: arrays.c.into_buffer(), a: arrays.a.finish()?, free, marked_sets, index };
        if has_no_break_space {
            columns.warn_of_no_break_space(report);
        }
        columns.report_split_columns(report)?;
        Ok(columns)
    }

    /// It looks like a blank, but stuck to a name it makes another column.
    fn warn_of_no_break_space(&self, report: &mut Report) {
        let has_it = |&column: &usize| memchr::memmem::find(self.names.raw(column), NO_BREAK_SPACE).is_some();
        if let Some(column) = (0..self.names.len()).find(has_it) {
            let fault = MpsError::UnprintableName { name: self.names.raw(column).into() };
            report.warn(Place::line(self.lines.line(column)), fault);
        }
    }

    fn report_split_columns(&self, report: &mut Report) -> Result<()> {
        let repeats = self.index.repeats(self.names.view(), |column| column)?;
        report.many(Severity::Error, &repeats, |&[column, first, _]| {
            let first_line = self.lines.line(first);
            let fault = MpsError::SplitColumn { column: self.names.raw(column).into(), first_line };
            (Place::field(self.lines.line(column), 0), fault.into())
        });
        Ok(())
    }

    pub fn note_misread_names(&self, report: &mut Report) -> Result<()> {
        let place = |column: usize| Place::field(self.lines.line(column), 0);
        misread::note(report, NameRole::Column, self.names.view(), 0..self.names.len(), place)
    }

    /// The entries of the free row `row`.
    pub fn free_row(&self, row: usize) -> &[FreeRowEntry] {
        let before = |row: usize| self.free.partition_point(|entry| (entry.row as usize) < row);
        &self.free[before(row)..before(row + 1)]
    }

    /// The entry of any row, of which the first `constraints` are not free.
    pub fn entry(&self, row: usize, column: usize, constraints: usize) -> f64 {
        if row < constraints {
            return self.a.entry(row, column);
        }
        let entries = self.free_row(row);
        entries.binary_search_by_key(&column, |entry| entry.column as usize).map_or(0.0, |k| entries[k].value)
    }

    /// Frees the index, once no name remains to be looked up.
    pub fn drop_index(&mut self) {
        self.index = NameTable::default();
    }
}
