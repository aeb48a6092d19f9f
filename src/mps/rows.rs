//! ROWS, USERCUTS and LAZYCONS.
//!
//! Free rows are no rows of `A`. They are kept aside and numbered after the constraints once all
//! rows are known, so that looking a name up gives its final row at once.

use bytemuck::{Pod, Zeroable};

use super::keyword::Keyword;
use super::listing;
use super::misread::{self, Role};
use super::objectives::sense_named;
use super::outline::{Header, RowChoice};
use super::syntax::{DataLines, DataParser, Style, Syntax};
use crate::error::{InputError, MpsError, Place, Report, Result, Severity};
use crate::memory::{Array, Buffer};
use crate::options::Options;
use crate::problem::{NameList, Sense, row_kind};
use crate::source::{Cursor, Here};
use crate::text::simd::Simd;
use crate::text::{Line, LineMap, LineSteps, Lookup, NamePiece, NameTable, Span};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct FreeRow {
    /// The number of constraints declared before it.
    after: u64,
    /// Priority, weight and the two tolerances of one of several objectives; NaN for other rows.
    attributes: [f64; 4],
    /// 1 to minimize, -1 to maximize, and 0 if the row has no sense of its own.
    sense: i64,
}

impl FreeRow {
    /// Reads what follows the name: nothing, or the attributes and, as COPT writes them, perhaps a sense.
    fn parse<S: Simd>(lines: &mut DataLines<S>, line: &Line) -> Self {
        let mut attributes = Vec::new();
        lines.coefficients(&line.fields().skip(2).take(4).collect::<Vec<_>>(), &mut attributes);
        let mut row = Self { after: 0, attributes: attributes.try_into().unwrap_or([f64::NAN; 4]), sense: 0 };
        if let Some(word) = line.fields().nth(6) {
            let text = lines.text();
            match sense_named(word.of(&text)) {
                Some(Sense::Min) => row.sense = 1,
                Some(Sense::Max) => row.sense = -1,
                None => lines.fault(word, MpsError::UnknownSense { sense: word.of(&text).into() }),
            }
        }
        row
    }

    pub fn sense(self) -> Option<Sense> {
        match self.sense {
            0 => None,
            1 => Some(Sense::Min),
            _ => Some(Sense::Max),
        }
    }

    pub fn attributes(self) -> Option<[f64; 4]> {
        Some(self.attributes).filter(|attributes| !attributes[0].is_nan())
    }
}

#[derive(Default)]
pub struct Rows {
    /// The constraints and, once closed, the free rows after them.
    pub names: NameList,
    /// `E`, `L`, `G` or `N` for each constraint.
    pub types: Buffer<u8>,
    pub free: Buffer<FreeRow>,
    /// The objective's position in `free`.
    objective: Option<usize>,
    wanted: Option<RowChoice>,
    keep_free: bool,
    free_names: NameList,
    /// `[first row, kind, lazy level]` for each section.
    sections: Buffer<[usize; 3]>,
    lines: LineMap,
    index: Option<NameTable>,
    piece: Piece,
}

#[derive(Default)]
struct Piece {
    spans: Vec<Span>,
    names: NamePiece,
    types: Vec<u8>,
    /// The position, name and attributes of each N row.
    free: Vec<(usize, Span, FreeRow)>,
    steps: LineSteps,
}

struct RowsParser;

impl DataParser for RowsParser {
    type Piece = Piece;

    #[inline(always)]
    fn parse<S: Simd>(&self, lines: &mut DataLines<S>, piece: &mut Piece) {
        let Piece { spans, names, types, free, steps } = piece;
        spans.clear();
        types.clear();
        free.clear();
        steps.clear();
        let (text, mut line) = (lines.text(), Line::default());
        let allows_free = lines.syntax.section == Keyword::Rows;
        while lines.next(&mut line) {
            let (key, name) = (line.field(0), line.field(1));
            let row_type = if key.len() == 1 { text.byte(key.start) & !0x20 } else { 0 };
            let is_free = row_type == b'N' && allows_free;
            if line.count != 2 && !(is_free && matches!(line.count, 6 | 7)) {
                lines.illegal(&line, "a row type and a name");
                continue;
            }
            if is_free {
                free.push((spans.len(), name, FreeRow::parse(lines, &line)));
            } else if !((row_type == b'E') | (row_type == b'L') | (row_type == b'G')) {
                let expected = if allows_free { "N, E, L or G" } else { "E, L or G" };
                // The row is still declared, or `check` would fault every use of it.
                lines.fault(key, MpsError::UnknownRowType { row_type: key.of(&text).into(), expected });
            }
            spans.push(name);
            types.push(row_type);
            steps.push(lines.number());
        }
        lines.declare(spans, names);
    }
}

impl Rows {
    /// The number of constraints.
    pub fn len(&self) -> usize {
        self.types.len()
    }

    /// The objective's number, which is above those of the constraints.
    pub fn objective(&self) -> Option<usize> {
        self.objective.map(|free| self.len() + free)
    }

    /// How many constraints are declared before the objective.
    pub fn objective_position(&self) -> Option<usize> {
        self.objective.map(|free| self.free[free].after as usize)
    }

    pub fn lookup(&self) -> Option<Lookup<'_>> {
        self.index.as_ref().map(|index| index.lookup(self.names.view()))
    }

    pub fn is_multi_objective(&self) -> bool {
        self.free.iter().any(|row| row.attributes().is_some())
    }

    /// Says, before any row is read, which free row is the objective and whether the others stay.
    pub fn choose(&mut self, objname: &Option<RowChoice>, header: &Header, options: &Options) {
        let chosen = options.objective.clone().map(|name| RowChoice { name: name.into(), place: header.place() });
        (self.wanted, self.keep_free) = (chosen.or(objname.clone()), options.dialect.keep_free_rows);
    }

    pub fn read(&mut self, cursor: &mut Cursor, style: Style, section: Keyword, header: &Header) -> Result<()> {
        let kind = match section {
            Keyword::Lazycons => row_kind::LAZY,
            Keyword::Usercuts => row_kind::USER_CUT,
            _ => row_kind::ORDINARY,
        };
        let syntax = Syntax { style, section, declared: [None; 2] };
        let level = match header.arguments[..] {
            [level] if kind == row_kind::LAZY && matches!(level.of(&header.text), [b'1'..=b'3']) => {
                level.of(&header.text)[0] - b'0'
            }
            [level, ..] if kind == row_kind::LAZY => {
                cursor.report.error(header.place_of(level), syntax.illegal("a level of 1, 2 or 3 after the header"));
                0
            }
            _ => 0,
        };
        self.sections.push([self.len(), kind.into(), level.into()])?;
        let mut piece = std::mem::take(&mut self.piece);
        syntax.read(cursor, &RowsParser, &mut piece, |piece, here| self.join(piece, here))?;
        self.piece = piece;
        Ok(())
    }

    fn join(&mut self, piece: &Piece, here: &mut Here) -> Result<()> {
        let declared = self.len() + self.free.len();
        if declared + piece.types.len() > InputError::MAX_DIMENSION {
            return Err(crate::Error::at(here.place(0), InputError::too_many("rows")));
        }
        self.lines.append(declared, 0, here.first_line, &piece.steps)?;
        let mut from = 0;
        for &(at, span, row) in &piece.free {
            let name = span.of(here.text);
            let row = FreeRow { after: (self.len() + at - from) as u64, ..row };
            if self.objective.is_none()
                && self.wanted.as_ref().is_none_or(|wanted| super::same_name(&wanted.name, name))
            {
                self.objective = Some(self.free.len());
            } else if row.attributes().is_none() {
                let reading = if self.keep_free { "; it is kept without bounds" } else { "; it is dropped" };
                here.warn(span.start, MpsError::ExtraFreeRow { row: name.into(), reading });
                if self.keep_free {
                    continue;
                }
            }
            self.add_constraints(piece, from, at)?;
            self.free.push(row)?;
            self.free_names.push(name)?;
            from = at + 1;
        }
        self.add_constraints(piece, from, piece.types.len())
    }

    fn add_constraints(&mut self, piece: &Piece, from: usize, to: usize) -> Result<()> {
        self.types.extend_from_slice(&piece.types[from..to])?;
        self.names.extend(&piece.names.bytes, &piece.names.bounds[from..=to])
    }

    /// Indexes the rows, after which no more can be declared. `line` is that of the ROWS header, and
    /// `whole` says that all rows have been read.
    pub fn close(&mut self, report: &mut Report, options: &Options, line: u64, whole: bool) -> Result<()> {
        if self.index.is_some() {
            return Ok(());
        }
        self.number_free_rows()?;
        let index = NameTable::build(self.names.view(), |tasks| options.threads_for(tasks))?;
        if whole && !report.halted() {
            self.check_objective(report, line);
        }
        let repeats = index.repeats(self.names.view(), |row| self.rank(row))?;
        report.many(Severity::Error, &repeats, |&[rank, first, row]| {
            let fault = MpsError::RepeatedRow { row: self.names.raw(row).into(), first_line: self.lines.line(first) };
            (Place::field(self.lines.line(rank), 1), fault.into())
        });
        self.index = Some(index);
        Ok(())
    }

    /// As [`close`](Self::close), but makes the index only if it is needed to tell names from comments.
    pub fn close_for_scan(&mut self, report: &mut Report, options: &Options, line: u64) -> Result<()> {
        self.number_free_rows()?;
        if memchr::memchr(b'$', &self.names.view().bytes).is_some() {
            return self.close(report, options, line, true);
        }
        self.check_objective(report, line);
        Ok(())
    }

    fn number_free_rows(&mut self) -> Result<()> {
        let free_names = std::mem::take(&mut self.free_names);
        (0..free_names.len()).try_for_each(|i| self.names.push(free_names.raw(i)))
    }

    fn check_objective(&self, report: &mut Report, line: u64) {
        if report.strict && self.names.len() == 0 && !report.failed() {
            report.error(Place::line(line), MpsError::EmptyRows);
        }
        if let (Some(wanted), None) = (&self.wanted, self.objective) {
            let free =
                (0..self.names.len()).filter(|&row| self.types.get(row).is_none_or(|&row_type| row_type == b'N'));
            let present = listing(free.map(|row| self.names.raw(row)));
            report.error(wanted.place, MpsError::ObjectiveNotFound { row: wanted.name[..].into(), present });
        }
    }

    pub fn note_misread_names(&self, report: &mut Report) -> Result<()> {
        let place = |row: usize| Place::field(self.lines.line(self.rank(row)), 1);
        misread::note(report, Role::Row, self.names.view(), 0..self.len(), place)?;
        misread::note(report, Role::Objective, self.names.view(), self.len()..self.names.len(), place)
    }

    /// A row's position in the file.
    fn rank(&self, row: usize) -> usize {
        match row.checked_sub(self.len()) {
            Some(free) => self.free[free].after as usize + free,
            None => row + self.free.partition_point(|free| free.after as usize <= row),
        }
    }

    /// Each constraint's kind and lazy level.
    pub fn kinds(&self) -> Result<(Array<u8>, Array<u8>)> {
        let (mut kinds, mut levels) = (Buffer::zeroed(self.len())?, Buffer::zeroed(self.len())?);
        for (i, &[start, kind, level]) in self.sections.iter().enumerate().filter(|(_, section)| section[1] != 0) {
            let rows = start..self.sections.get(i + 1).map_or(self.len(), |next| next[0]);
            kinds[rows.clone()].fill(kind as u8);
            levels[rows].fill(level as u8);
        }
        Ok((kinds.finish(), levels.finish()))
    }
}
