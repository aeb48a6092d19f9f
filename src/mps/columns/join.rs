//! Joins the pieces of COLUMNS in file order.
//!
//! Chunks are cut at any line, so a column may lie in many. The first and the last column of a piece
//! therefore go through the open column, which gathers entries until another column starts. The
//! inner columns between them are complete and sorted, and only get their lease here.

use super::arrays::{ClosedColumn, ColumnArrays};
use super::markers::MarkerTracker;
use super::parse::{EXPECTED, ParsedColumns};
use super::sort::{ColumnEntrySorter, FoundRepeat, FreeRowEntry, SortedColumns};
use crate::dialect::RepeatedEntry;
use crate::error::{Error, InputError, MpsError, Place, Report, Result};
use crate::memory::{Buffer, ensure_room};
use crate::source::Locator;
use crate::text::{LineMap, NameLookup};

/// Stands for the place of an entry that cannot be a repeat.
const NEVER_REPORTED: Place = Place { line: 0, column: 1 };

pub struct ColumnsJoiner<'a> {
    pub arrays: ColumnArrays,
    pub free: Buffer<FreeRowEntry>,
    pub markers: MarkerTracker,
    pub lines: LineMap,
    pub has_no_break_space: bool,
    sorter: ColumnEntrySorter,
    rows: NameLookup<'a>,
    open: OpenColumn,
    pub closed: Vec<ClosedColumn>,
}

/// The last column, while more of its entries may follow.
#[derive(Default)]
struct OpenColumn {
    /// Empty if no column is open.
    name: Vec<u8>,
    is_integer: u8,
    rows: Buffer<u32>,
    values: Buffer<f64>,
    /// The place of each entry that may repeat an earlier one.
    places: Buffer<Place>,
    /// No constraint from this one on has had an entry.
    next_row: u32,
}

impl<'a> ColumnsJoiner<'a> {
    pub fn new(rows: NameLookup<'a>, sorter: ColumnEntrySorter, marked_upper: f64) -> Self {
        let arrays = ColumnArrays { marked_upper, ..ColumnArrays::default() };
        let (free, markers, lines, open, closed) = Default::default();
        Self { arrays, free, markers, lines, has_no_break_space: false, sorter, rows, open, closed }
    }

    fn has_open_column(&self) -> bool {
        !self.open.name.is_empty()
    }

    pub fn join(&mut self, piece: &mut ParsedColumns, locator: &mut Locator) -> Result<()> {
        let known = self.arrays.names.len() + usize::from(self.has_open_column());
        let count = piece.spans.len();
        if known + count > InputError::MAX_DIMENSION {
            return Err(Error::at(locator.place(0), InputError::too_many("columns")));
        }
        self.has_no_break_space |= piece.has_no_break_space;
        let continuing_columns = self.continue_open_column(piece, locator)?;
        self.lines.append(known, continuing_columns, locator.start.line, &piece.steps)?;
        piece.is_integer.resize(count, 0);
        // The number that the piece's first column would have. It wraps if two continue the file's first.
        let first = known.wrapping_sub(continuing_columns);
        self.markers.join(&piece.markers, first, &mut piece.is_integer, locator)?;

        for column in continuing_columns..piece.inner.start {
            self.open_column(piece, column, locator)?;
        }
        if !piece.inner.is_empty() {
            self.close_column(locator.report)?;
            self.lease_inner_columns(piece, locator)?;
        }
        for column in piece.inner.end..count {
            self.open_column(piece, column, locator)?;
        }
        // A marker ends a column.
        if piece.markers.last().is_some_and(|marker| marker.column == count) {
            self.close_column(locator.report)?;
        }
        piece.closed.append(&mut self.closed);
        Ok(())
    }

    /// Returns how many of the piece's first columns are no new ones.
    fn continue_open_column(&mut self, piece: &ParsedColumns, locator: &mut Locator) -> Result<usize> {
        let before_markers = piece.markers.first().map_or(piece.spans.len(), |marker| marker.column);
        let candidates = piece.inner.start.min(before_markers);
        for (column, name) in piece.spans[..candidates].iter().enumerate() {
            if name.is_empty() && !self.has_open_column() {
                locator.error(name.start, MpsError::IllegalDataLine { section: "COLUMNS", expected: EXPECTED });
            } else if name.is_empty() || name.of(locator.text) == self.open.name {
                self.gather(piece, column, locator)?;
            } else {
                return Ok(column);
            }
        }
        Ok(candidates)
    }

    fn open_column(&mut self, piece: &ParsedColumns, column: usize, locator: &mut Locator) -> Result<()> {
        self.close_column(locator.report)?;
        self.open.name.extend_from_slice(piece.spans[column].of(locator.text));
        self.open.is_integer = piece.is_integer[column];
        self.gather(piece, column, locator)
    }

    /// Adds the entries of the piece's `column` to the open column.
    fn gather(&mut self, piece: &ParsedColumns, column: usize, locator: &mut Locator) -> Result<()> {
        let (open, entries) = (&mut self.open, piece.entries_of(column));
        if open.rows.len() + entries.len() > u32::MAX as usize {
            return Err(Error::at(locator.place(0), InputError::too_many("entries in one column")));
        }
        open.rows.extend_from_slice(&piece.rows[entries.clone()])?;
        open.values.extend_from_slice(&piece.values[entries.clone()])?;
        // Finding a place takes a count of lines, which rows in rising order can do without.
        let places = entries.map(|entry| match piece.rows[entry] {
            row if (open.next_row..self.sorter.constraints).contains(&row) => {
                open.next_row = row + 1;
                NEVER_REPORTED
            }
            _ => locator.place(piece.row_names[entry].start),
        });
        open.places.extend(places)
    }

    pub fn close_column(&mut self, report: &mut Report) -> Result<()> {
        if !self.has_open_column() {
            return Ok(());
        }
        let mut open = std::mem::take(&mut self.open);
        if open.rows.len() > 1 << 16 {
            // Sorting allocates as for a chunk, which is not meant to fail.
            ensure_room(32 * open.rows.len())?;
        }
        let mut sorted = SortedColumns::default();
        self.sorter.sort(&[0, open.rows.len() as u32], &open.rows, &open.values, &mut sorted);
        for repeat in &sorted.repeats {
            let entry = repeat.entry as usize;
            self.report_repeat(repeat, open.rows[entry], &open.name, open.places[entry], report);
        }
        self.keep_free_entries(&sorted)?;
        let lease = self.arrays.append(&[0, open.name.len() as u32], &sorted)?;
        self.closed.push(ClosedColumn { lease, name: open.name.clone(), is_integer: open.is_integer, sorted });
        open.clear();
        self.open = open;
        Ok(())
    }

    fn lease_inner_columns(&mut self, piece: &mut ParsedColumns, locator: &mut Locator) -> Result<()> {
        for repeat in &piece.sorted.repeats {
            let entry = repeat.entry as usize;
            let name = piece.spans[piece.inner.start + repeat.column as usize].of(locator.text);
            let place = locator.place(piece.row_names[entry].start);
            self.report_repeat(repeat, piece.rows[entry], name, place, locator.report);
        }
        self.keep_free_entries(&piece.sorted)?;
        piece.lease = Some(self.arrays.append(piece.inner_name_bounds(), &piece.sorted)?);
        Ok(())
    }

    /// For columns that are about to be appended.
    fn keep_free_entries(&mut self, sorted: &SortedColumns) -> Result<()> {
        let first = self.arrays.names.len() as u32;
        self.free.extend(sorted.free.iter().map(|entry| FreeRowEntry { column: first + entry.column, ..*entry }))
    }

    fn report_repeat(&self, repeat: &FoundRepeat, row: u32, column: &[u8], place: Place, report: &mut Report) {
        let (refuse, reading) = match self.sorter.repeated {
            RepeatedEntry::Error => (true, ""),
            RepeatedEntry::Sum if repeat.overflows => (true, "; the sum is infinite"),
            RepeatedEntry::Sum => (false, "; the values are summed"),
            RepeatedEntry::First => (false, "; the first is used"),
        };
        let row = self.rows.names.raw(row as usize).into();
        report.complain(refuse, place, MpsError::RepeatedEntry { row, column: column.into(), reading });
    }
}

impl OpenColumn {
    /// Keeps the memory.
    fn clear(&mut self) {
        self.name.clear();
        self.rows.truncate(0);
        self.values.truncate(0);
        self.places.truncate(0);
        self.next_row = 0;
    }
}
