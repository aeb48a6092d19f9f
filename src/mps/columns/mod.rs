//! COLUMNS: joins the pieces of chunks into `A` and `c`.
//!
//! Chunks are cut at any line, so a column may lie in many. The entries of a chunk's first and last
//! column are gathered here and settled when the next column starts.

mod parse;
mod settle;

use std::ops::Range;

use parse::{ColumnsParser, Marker, Piece};
pub(super) use parse::{EXPECTED, MarkerKind, marker};
use settle::{Entries, Settler};

use super::bounds::Bounds;
use super::keyword::Keyword;
use super::misread::{self, Role};
use super::rows::Rows;
use super::syntax::{Style, Syntax};
use crate::dialect::RepeatedEntry;
use crate::error::{Error, InputError, MpsError, Place, Report, Result, Severity};
use crate::memory::{Buffer, Offsets, ensure_room};
use crate::options::Options;
use crate::problem::NameList;
use crate::source::{Cursor, Here};
use crate::text::{LineMap, Lookup, NameTable};

/// What COLUMNS gives, apart from the columns' bounds and types.
#[derive(Default)]
pub struct Columns {
    pub names: NameList,
    pub lines: LineMap,
    pub matrix: Matrix,
    pub marked_sets: Vec<MarkedSet>,
    index: NameTable,
}

#[derive(Default)]
pub struct Matrix {
    pub c: Buffer<f64>,
    pub indptr: Offsets,
    pub indices: Buffer<i32>,
    pub data: Buffer<f64>,
    /// `[row, column, bits of the value]` for each entry of a free row, if they are wanted.
    pub free: Buffer<[u64; 3]>,
}

/// A special ordered set between markers.
pub struct MarkedSet {
    pub name: Vec<u8>,
    pub sos_type: u8,
    pub columns: Range<usize>,
}

impl Columns {
    pub fn lookup(&self) -> Lookup<'_> {
        self.index.lookup(self.names.view())
    }

    /// `wants_free` keeps the entries of all free rows.
    pub fn read(
        cursor: &mut Cursor,
        style: Style,
        rows: &Rows,
        bounds: &mut Bounds,
        wants_free: bool,
        options: &Options,
    ) -> Result<Self> {
        let mut columns = Self::default();
        let Some(lookup) = rows.lookup() else { return Ok(columns) };
        let objective = rows.objective().map(|row| row as u32);
        let settler =
            Settler { constraints: rows.len() as u32, objective, wants_free, repeated: options.dialect.repeated_entry };
        let syntax = Syntax { style, section: Keyword::Columns, declared: [Some(lookup), None] };
        let mut joiner = Joiner {
            columns: &mut columns,
            bounds,
            settler,
            rows: lookup,
            open: Open::default(),
            integer: None,
            set: None,
        };
        let parser = ColumnsParser { rows: lookup, settler };
        let outcome = syntax.read(cursor, &parser, &mut Piece::default(), |piece, here| joiner.join(piece, here));
        // Even if the text broke off, a repeat before that is the first error.
        if matches!(outcome, Ok(()) | Err(Error::Parse(_))) {
            joiner.finish(&mut cursor.report, outcome.is_ok())?;
            columns.index_names(&mut cursor.report, options)?;
        }
        outcome.map(|()| columns)
    }

    pub fn note_misread_names(&self, report: &mut Report) -> Result<()> {
        let place = |column: usize| Place::field(self.lines.line(column), 0);
        misread::note(report, Role::Column, self.names.view(), 0..self.names.len(), place)
    }

    /// Frees the index, and gives up what the problem keeps.
    pub fn into_parts(self) -> (NameList, Matrix) {
        (self.names, self.matrix)
    }

    fn index_names(&mut self, report: &mut Report, options: &Options) -> Result<()> {
        self.index = NameTable::build(self.names.view(), |tasks| options.threads_for(tasks))?;
        // It looks like a blank, but stuck to a name it makes another column.
        if let Some(at) = memchr::memmem::find(&self.names.view().bytes, "\u{A0}".as_bytes()) {
            let column = (0..self.names.len()).find(|&j| self.names.view().range(j).end > at).unwrap_or(0);
            report.warn(
                Place::line(self.lines.line(column)),
                MpsError::UnprintableName { name: self.names.raw(column).into() },
            );
        }
        report.many(
            Severity::Error,
            &self.index.repeats(self.names.view(), |column| column)?,
            |&[column, first, _]| {
                let fault =
                    MpsError::SplitColumn { column: self.names.raw(column).into(), first_line: self.lines.line(first) };
                (Place::field(self.lines.line(column), 0), fault.into())
            },
        );
        Ok(())
    }
}

/// The last column, while more of its entries may follow.
#[derive(Default)]
struct Open {
    active: bool,
    rows: Buffer<u32>,
    values: Buffer<f64>,
    /// The line and column of each entry.
    places: Buffer<[u64; 2]>,
    settled: Entries,
}

struct Joiner<'a> {
    columns: &'a mut Columns,
    bounds: &'a mut Bounds,
    settler: Settler,
    rows: Lookup<'a>,
    open: Open,
    /// The marker of the integer columns, and of the set, that we are inside.
    integer: Option<Place>,
    set: Option<(Place, MarkedSet)>,
}

impl Joiner<'_> {
    fn join(&mut self, piece: &Piece, here: &mut Here) -> Result<()> {
        let (known, count) = (self.columns.names.len(), piece.spans.len());
        if known + count > InputError::MAX_DIMENSION {
            return Err(Error::at(here.place(0), InputError::too_many("columns")));
        }
        let mut from = 0;
        for marker in &piece.markers {
            self.add(piece, from..marker.column, here)?;
            self.close(here.report)?;
            self.mark(marker, here)?;
            from = marker.column;
        }
        self.add(piece, from..count, here)?;
        let continued = known + count - self.columns.names.len();
        self.columns.lines.append(known, continued, here.first_line, &piece.steps)
    }

    fn add(&mut self, piece: &Piece, columns: Range<usize>, here: &mut Here) -> Result<()> {
        let clamp = |column: usize| column.clamp(columns.start, columns.end);
        let inner = clamp(piece.inner.start)..clamp(piece.inner.end);
        (columns.start..inner.start).try_for_each(|column| self.gather(piece, column, here))?;
        if !inner.is_empty() {
            self.close(here.report)?;
            self.add_inner(piece, inner.clone(), here)?;
        }
        (inner.end..columns.end).try_for_each(|column| self.gather(piece, column, here))
    }

    fn add_inner(&mut self, piece: &Piece, inner: Range<usize>, here: &mut Here) -> Result<()> {
        let first = self.columns.names.len();
        self.columns.names.extend(&piece.names.bytes, &piece.names.bounds[inner.start..=inner.end])?;
        self.bounds.declare(inner.len(), self.integer.is_some())?;
        let own = inner.start - piece.inner.start..inner.end - piece.inner.start;
        for &(column, entry, overflow) in of_columns(&piece.settled.repeats, &own, |repeat| repeat.0) {
            let place = here.place(piece.row_names[entry as usize].start);
            self.repeat(here.report, place, piece.rows[entry as usize], first + column as usize - own.start, overflow);
        }
        self.columns.matrix.append(&piece.settled, own)
    }

    /// Adds a column's entries to the open column, or opens a new one for them.
    fn gather(&mut self, piece: &Piece, column: usize, here: &mut Here) -> Result<()> {
        let (name, names) = (piece.spans[column].of(here.text), &self.columns.names);
        if !(self.open.active && (name.is_empty() || name == names.raw(names.len() - 1))) {
            if name.is_empty() {
                here.error(
                    piece.spans[column].start,
                    MpsError::IllegalDataLine { section: "COLUMNS", expected: EXPECTED },
                );
                return Ok(());
            }
            self.close(here.report)?;
            self.columns.names.push(name)?;
            self.bounds.declare(1, self.integer.is_some())?;
            self.open.active = true;
        }
        let listed = piece.listed(column);
        if self.open.rows.len() + listed.len() > u32::MAX as usize {
            return Err(Error::at(here.place(0), InputError::too_many("entries in one column")));
        }
        self.open.rows.extend_from_slice(&piece.rows[listed.clone()])?;
        self.open.values.extend_from_slice(&piece.values[listed.clone()])?;
        let places = piece.row_names[listed].iter().map(|name| here.place(name.start));
        self.open.places.extend(places.map(|place| [place.line, place.column.into()]))
    }

    fn close(&mut self, report: &mut Report) -> Result<()> {
        if !std::mem::take(&mut self.open.active) {
            return Ok(());
        }
        let Open { rows, values, settled, .. } = &mut self.open;
        if rows.len() > 1 << 16 {
            // Settling allocates as for a chunk, which is not meant to fail.
            ensure_room(32 * rows.len())?;
        }
        self.settler.settle(&[0, rows.len() as u32], rows, values, settled);
        for &(_, entry, overflow) in &self.open.settled.repeats {
            let [line, column] = self.open.places[entry as usize];
            let place = Place { line, column: column as u32 };
            self.repeat(report, place, self.open.rows[entry as usize], self.columns.names.len() - 1, overflow);
        }
        self.open.rows.truncate(0);
        self.open.values.truncate(0);
        self.open.places.truncate(0);
        self.columns.matrix.append(&self.open.settled, 0..1)
    }

    fn repeat(&self, report: &mut Report, place: Place, row: u32, column: usize, overflow: bool) {
        let (refuse, reading) = match self.settler.repeated {
            RepeatedEntry::Error => (true, ""),
            RepeatedEntry::Sum if overflow => (true, "; the sum is infinite"),
            RepeatedEntry::Sum => (false, "; the values are summed"),
            RepeatedEntry::First => (false, "; the first is used"),
        };
        let (row, column) = (self.rows.names.raw(row as usize).into(), self.columns.names.raw(column).into());
        report.complain(refuse, place, MpsError::RepeatedEntry { row, column, reading });
    }

    fn mark(&mut self, marker: &Marker, here: &mut Here) -> Result<()> {
        let place = Place::after(here.first_line + u64::from(marker.line) - 1, marker.lead.of(here.text));
        let next = self.columns.names.len();
        let unbalanced = |marker, problem| MpsError::UnbalancedMarker { marker, problem };
        match marker.kind {
            MarkerKind::IntegerStart if self.integer.replace(place).is_some() => {
                here.report.irregular(place, unbalanced("INTORG", "comes before the INTEND of the one before"));
            }
            MarkerKind::IntegerEnd if self.integer.take().is_none() => {
                here.report.irregular(place, unbalanced("INTEND", "has no INTORG"));
            }
            MarkerKind::SosStart(sos_type) => {
                let set = MarkedSet { name: marker.name.of(here.text).to_vec(), sos_type, columns: next..next };
                if self.set.replace((place, set)).is_some() {
                    here.report.error(place, unbalanced("SOSORG", "comes before the SOSEND of the one before"));
                }
            }
            MarkerKind::SosEnd if self.end_set()?.is_none() => {
                here.report.error(place, unbalanced("SOSEND", "has no SOSORG"))
            }
            _ => {}
        }
        Ok(())
    }

    /// Returns the place of the set's first marker, if a set was open.
    fn end_set(&mut self) -> Result<Option<Place>> {
        let Some((place, mut set)) = self.set.take() else { return Ok(None) };
        set.columns.end = self.columns.names.len();
        self.columns.marked_sets.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        self.columns.marked_sets.push(set);
        Ok(Some(place))
    }

    /// `whole` says that the section was read to a header.
    fn finish(mut self, report: &mut Report, whole: bool) -> Result<()> {
        self.close(report)?;
        if whole && !report.halted() {
            for (place, marker) in [(self.integer, "INTORG"), (self.end_set()?, "SOSORG")] {
                place.into_iter().for_each(|place| {
                    report.irregular(place, MpsError::UnbalancedMarker { marker, problem: "is never closed" })
                });
            }
        }
        Ok(())
    }
}

impl Matrix {
    /// The entry of any row, where the first `constraints` are not free. `free` must be sorted.
    pub fn entry(&self, row: usize, column: usize, constraints: usize) -> f64 {
        if row >= constraints {
            let found = self.free.binary_search_by_key(&[row as u64, column as u64], |entry| [entry[0], entry[1]]);
            return found.map_or(0.0, |k| f64::from_bits(self.free[k][2]));
        }
        let entries = self.indptr.range(column);
        self.indices[entries.clone()].binary_search(&(row as i32)).map_or(0.0, |k| self.data[entries.start + k])
    }

    fn append(&mut self, settled: &Entries, columns: Range<usize>) -> Result<()> {
        let entries = settled.ends[columns.start] as usize..settled.ends[columns.end] as usize;
        for &(column, row, value) in of_columns(&settled.free, &columns, |entry| entry.0) {
            self.free.push([row.into(), (self.c.len() + column as usize - columns.start) as u64, value.to_bits()])?;
        }
        let base = self.data.len();
        let ends = settled.ends[columns.start + 1..=columns.end].iter().map(|&end| base + end as usize - entries.start);
        self.indptr.extend(ends, base + entries.len())?;
        self.c.extend_from_slice(&settled.costs[columns])?;
        self.indices.extend_from_slice(&settled.rows[entries.clone()])?;
        self.data.extend_from_slice(&settled.values[entries])
    }
}

/// Of `items`, which are sorted by column, those in `columns`.
fn of_columns<'a, T>(items: &'a [T], columns: &Range<usize>, column: impl Fn(&T) -> u32) -> &'a [T] {
    let before = |end: usize| items.partition_point(|item| (column(item) as usize) < end);
    &items[before(columns.start)..before(columns.end)]
}
