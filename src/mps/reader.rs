//! Reads the sections one after another, and puts the problem together.

use super::added::AddedColumns;
use super::bounds::Bounds;
use super::columns::{Columns, Matrix};
use super::cones::ConeList;
use super::general::GeneralSections;
use super::indicators::IndicatorList;
use super::keyword::Keyword;
use super::outline::{Outline, RowChoice};
use super::quadratic::{Context, Quadratics};
use super::records::{self, Records};
use super::rhs::{RowValues, row_bounds};
use super::rows::Rows;
use super::sos::SosList;
use super::syntax::Syntax;
use super::{general, hints, objectives};
use crate::error::{Error, MpsError, Place, Report, Result, decode};
use crate::options::Options;
use crate::problem::{CscMatrix, Layout, Origin, Problem};
use crate::source::Cursor;

/// OBJNAME and REFROW are needed before the rows are read. If they come later, the file is read a
/// second time with these.
#[derive(Clone, Default)]
pub struct Foreknown {
    objname: Option<RowChoice>,
    refrow: Option<RowChoice>,
}

pub enum Outcome {
    /// `None` if there were errors, which are in the cursor's report.
    Done(Option<Box<Problem>>),
    Again(Foreknown),
}

pub fn read(cursor: &mut Cursor, layout: Layout, options: &Options, known: Foreknown) -> Result<Outcome> {
    let mut reader = Reader {
        options,
        known,
        outline: Outline::new(layout, options),
        rows: Rows::default(),
        columns: Columns::default(),
        added: AddedColumns::default(),
        rhs: RowValues::new(Keyword::Rhs, &options.rhs, options),
        ranges: RowValues::new(Keyword::Ranges, &options.ranges, options),
        bounds: Bounds::new(options),
        quadratics: Quadratics::default(),
        cones: ConeList::default(),
        sos: SosList::default(),
        indicators: IndicatorList::default(),
        general: GeneralSections::default(),
        records: records::Piece::default(),
        problem: Problem::default(),
    };
    match reader.sections(cursor) {
        Ok(Some(known)) => return Ok(Outcome::Again(known)),
        Ok(None) => {}
        Err(Error::Parse(broken_off)) => cursor.report.abort(*broken_off),
        Err(other) => return Err(other),
    }
    reader.close_rows(&mut cursor.report)?;
    hints::add(&mut cursor.report, reader.rows.names.view(), reader.columns.names.view());
    let whole = !cursor.report.halted() && reader.outline.line_of(Keyword::Endata).is_some();
    let problem = whole.then(|| reader.finish(cursor, layout)).transpose()?;
    Ok(Outcome::Done(problem.filter(|_| !cursor.report.failed()).map(Box::new)))
}

/// Returns whether `found` is new.
fn learn(known: &mut Option<RowChoice>, found: &Option<RowChoice>) -> bool {
    let new = known.is_none() && found.is_some();
    if new {
        known.clone_from(found);
    }
    new
}

struct Reader<'a> {
    options: &'a Options,
    known: Foreknown,
    outline: Outline,
    rows: Rows,
    columns: Columns,
    added: AddedColumns,
    rhs: RowValues,
    ranges: RowValues,
    bounds: Bounds,
    quadratics: Quadratics,
    cones: ConeList,
    sos: SosList,
    indicators: IndicatorList,
    general: GeneralSections,
    records: records::Piece,
    /// Holds the parts that are complete once their one section is read.
    problem: Problem,
}

impl Reader<'_> {
    /// Returns what a second reading must know, if one is needed.
    fn sections(&mut self, cursor: &mut Cursor) -> Result<Option<Foreknown>> {
        loop {
            let section = self.outline.next(cursor)?;
            let news = learn(&mut self.known.objname, &self.outline.objname)
                | learn(&mut self.known.refrow, &self.outline.refrow);
            if news && self.outline.line_of(Keyword::Rows).is_some() && section != Some(Keyword::Rows) {
                return Ok(Some(self.known.clone()));
            }
            let Some(section) = section else { return Ok(None) };
            self.section(cursor, section)?;
        }
    }

    fn section(&mut self, cursor: &mut Cursor, section: Keyword) -> Result<()> {
        let (style, header) = (self.outline.style, &self.outline.header);
        match section {
            Keyword::Rows => {
                self.rows.choose(&self.known.objname, header, self.options);
                self.rows.read(cursor, style, section, header)
            }
            Keyword::Usercuts | Keyword::Lazycons => self.rows.read(cursor, style, section, header),
            Keyword::Columns => self.columns(cursor),
            Keyword::Rhs => self.rhs.read(cursor, style, &self.rows),
            Keyword::Ranges => self.ranges.read(cursor, style, &self.rows),
            Keyword::Bounds => self.bounds.read(cursor, style, self.columns.lookup(), &mut self.added),
            _ => self.extension(cursor, section),
        }
    }

    /// The sections beyond linear programming.
    fn extension(&mut self, cursor: &mut Cursor, section: Keyword) -> Result<()> {
        let (header, rows, columns) = (&self.outline.header, &self.rows, self.columns.lookup());
        let declared = [rows.lookup().filter(|_| section == Keyword::Indicators), Some(columns)];
        let syntax = Syntax { style: self.outline.style, section, declared };
        let records = Records { syntax, columns, added: &self.added, piece: &mut self.records };
        match section {
            Keyword::Csection => self.cones.read(cursor, records, header)?,
            Keyword::Sos | Keyword::Sets => self.sos.read(cursor, records)?,
            Keyword::Indicators => self.indicators.read(cursor, records, rows)?,
            Keyword::Pwlobj => self.problem.piecewise_objectives = general::piecewise_objectives(cursor, records)?,
            Keyword::Gencons | Keyword::Nlcons | Keyword::Pwlnam | Keyword::Pwlcon => {
                self.general.read(cursor, records)?
            }
            _ => self.quadratics.read(
                cursor,
                &Context { syntax, header, rows, columns, options: self.options },
                &mut self.added,
            )?,
        }
        if let (true, Some(cones), Some(q)) =
            (syntax.style.strict, self.outline.line_of(Keyword::Csection), self.quadratics.objective_line)
            && cones.max(q) == header.line
        {
            cursor.report.error(header.place(), MpsError::ConesWithQuadraticObjective);
        }
        Ok(())
    }

    fn close_rows(&mut self, report: &mut Report) -> Result<()> {
        let (Some(line), columns) = (self.outline.line_of(Keyword::Rows), self.outline.line_of(Keyword::Columns))
        else {
            return Ok(());
        };
        self.rows.close(report, self.options, line, columns.is_some())
    }

    fn columns(&mut self, cursor: &mut Cursor) -> Result<()> {
        self.close_rows(&mut cursor.report)?;
        let refrow = self.refrow(&mut cursor.report);
        if cursor.report.halted() {
            return Ok(());
        }
        let wants_free = self.rows.is_multi_objective() || refrow.is_some_and(|row| row >= self.rows.len());
        self.columns =
            Columns::read(cursor, self.outline.style, &self.rows, &mut self.bounds, wants_free, self.options)?;
        self.added.declared = self.columns.names.len();
        self.columns.matrix.free.sort_unstable();
        for set in std::mem::take(&mut self.columns.marked_sets) {
            let id = self.sos.open(&set.name, set.sos_type)?;
            for column in set.columns {
                self.sos.add(
                    id,
                    column as u32,
                    refrow.map(|row| self.columns.matrix.entry(row, column, self.rows.len())),
                )?;
            }
        }
        Ok(())
    }

    /// The row whose entries are the weights of marked sets.
    fn refrow(&self, report: &mut Report) -> Option<usize> {
        let RowChoice { name, place } = self.known.refrow.as_ref()?;
        let row = self.rows.lookup()?.find(name);
        if row.is_none() {
            report.error(*place, MpsError::UnknownRow { row: name[..].into(), section: "REFROW" });
        }
        row
    }

    fn origin(&mut self, layout: Layout, report: &mut Report) -> Origin {
        let [rhs, ranges, bounds] =
            [&self.rhs.sets, &self.ranges.sets, &self.bounds.sets].map(|sets| sets.finish(report, &self.outline));
        let (sections, objective_position) =
            (std::mem::take(&mut self.outline.sections), self.rows.objective_position());
        Origin { sections, objective_position, rhs, ranges, bounds, ..Origin::new(layout) }
    }

    fn finish(mut self, cursor: &mut Cursor, layout: Layout) -> Result<Problem> {
        let (m, n, options) = (self.rows.len(), self.added.total(), self.options);
        let (stated, origin) = (self.outline.sense(cursor, options), self.origin(layout, &mut cursor.report));
        let Self { mut rows, columns, added, mut bounds, rhs, ranges, .. } = self;
        bounds.pad(n)?;
        if cursor.report.thorough {
            bounds.note_markers(&mut cursor.report, columns.lookup(), &columns.lines);
            rows.note_misread_names(&mut cursor.report)?;
            columns.note_misread_names(&mut cursor.report)?;
        }
        let indicators =
            self.indicators.finish(&bounds, &mut cursor.report, |column| added.name(columns.lookup(), column));
        let (mut col_names, Matrix { mut c, mut indptr, indices, data, free }) = columns.into_parts();
        (0..added.names.len()).try_for_each(|i| col_names.push(added.names.raw(i)))?;
        c.pad(n, 0.0)?;
        indptr.pad(n, data.len())?;

        let sense = objectives::sense(&rows, rows.objective(), stated);
        let objectives = objectives::collect(&rows, &free, stated, |row| rhs.offset(row, options))?;
        let objective_name = rows.objective().map(|row| decode(rows.names.raw(row)).into_owned()).unwrap_or_default();
        let offset = rows.objective().map_or(0.0, |row| rhs.offset(row, options));
        let place = Place::line(self.outline.line_of(Keyword::Ranges).unwrap_or(1));
        let (row_lower, row_upper) = row_bounds(&rows, rhs, &ranges, place, &mut cursor.report)?;
        let (row_kind, lazy_level) = rows.kinds()?;
        let (q, quadratic_constraints) = self.quadratics.finish(n)?;
        rows.names.truncate(m);
        Ok(Problem {
            name: self.outline.name,
            objective_name,
            sense,
            offset,
            c: c.finish(),
            q,
            a: CscMatrix::new(m, indptr.finish(), indices, data)?,
            row_lower,
            row_upper,
            col_lower: bounds.lower.finish(),
            col_upper: bounds.upper.finish(),
            integrality: bounds.integrality.finish(),
            row_kind,
            lazy_level,
            row_names: rows.names.finish(),
            col_names: col_names.finish(),
            quadratic_constraints,
            cones: self.cones.finish(),
            sos: self.sos.finish()?,
            indicators,
            objectives,
            general_constraints: self.general.finish(&mut cursor.report)?,
            origin: Some(origin),
            ..self.problem
        })
    }
}
