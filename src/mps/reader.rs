//! One pass over a file in one layout: reads the sections in turn, and puts the problem together.

use super::bounds::Bounds;
use super::columns::{Columns, DecodedColumns, FreeRowPolicy};
use super::cones::ConesBuilder;
use super::general::GeneralSections;
use super::keyword::Keyword;
use super::quadratic::{QuadraticContext, QuadraticSections};
use super::records::{self, RecordReader};
use super::rhs::RhsOrRanges;
use super::row_bounds::RowBounds;
use super::rows::Rows;
use super::syntax::SectionSyntax;
use super::undeclared::UndeclaredColumns;
use super::walker::{HeaderWalker, RequestedRows};
use super::{general, hints, indicators, objectives, sos};
use crate::builder::indicators::IndicatorsBuilder;
use crate::builder::objectives::PiecewiseBuilder;
use crate::builder::sets::SosBuilder;
use crate::error::{Error, MpsError, Place, Report, Result, decode};
use crate::format::Layout;
use crate::options::Options;
use crate::problem::{Origin, Problem};
use crate::source::Cursor;

pub enum ReadOutcome {
    Read(Box<Problem>),
    /// The errors are in the cursor's report.
    Refused,
    /// OBJNAME or REFROW came after the rows, which need them. The file must be read again with these.
    Again(RequestedRows),
}

/// `requested` is what an earlier pass has found, if there was one.
pub fn read(cursor: &mut Cursor, layout: Layout, options: &Options, requested: RequestedRows) -> Result<ReadOutcome> {
    read_all(Reader::new(layout, options, requested), cursor, layout, options)
}

/// For a text whose COLUMNS is empty, since `columns` stand for it.
pub fn read_with(
    columns: DecodedColumns,
    cursor: &mut Cursor,
    layout: Layout,
    options: &Options,
) -> Result<ReadOutcome> {
    let reader = Reader { decoded: Some(columns), ..Reader::new(layout, options, RequestedRows::default()) };
    read_all(reader, cursor, layout, options)
}

fn read_all(mut reader: Reader, cursor: &mut Cursor, layout: Layout, options: &Options) -> Result<ReadOutcome> {
    match reader.sections(cursor) {
        Ok(StopReason::Last) => {}
        Ok(StopReason::LateObjnameOrRefrow) => return Ok(ReadOutcome::Again(reader.requested)),
        Err(Error::Parse(broken_off)) => cursor.report.abort(*broken_off),
        Err(other) => return Err(other),
    }
    if reader.rows.lookup().is_none() {
        // A repeated row may be the first error of a file that ends early.
        reader.rows.close(&mut cursor.report, options)?;
    }
    hints::add(&mut cursor.report, reader.rows.names.view(), reader.columns.names.view());
    if cursor.report.halted() || reader.walker.line_of(Keyword::Endata).is_none() {
        return Ok(ReadOutcome::Refused);
    }
    let problem = reader.finish(&mut cursor.report, layout)?;
    Ok(if cursor.report.failed() { ReadOutcome::Refused } else { ReadOutcome::Read(Box::new(problem)) })
}

/// Why no more sections are read.
enum StopReason {
    /// ENDATA, the end of the text, or an error.
    Last,
    LateObjnameOrRefrow,
}

struct Reader<'a> {
    options: &'a Options,
    requested: RequestedRows,
    walker: HeaderWalker,
    rows: Rows,
    columns: Columns,
    /// What takes the place of the text of COLUMNS.
    decoded: Option<DecodedColumns>,
    undeclared: UndeclaredColumns,
    rhs: RhsOrRanges,
    ranges: RhsOrRanges,
    bounds: Bounds,
    quadratics: QuadraticSections,
    cones: ConesBuilder,
    sos: SosBuilder,
    indicators: IndicatorsBuilder,
    piecewise: PiecewiseBuilder,
    general: GeneralSections,
    /// Scratch space for all sections of records.
    records: records::ParsedRecords,
}

impl<'a> Reader<'a> {
    fn new(layout: Layout, options: &'a Options, requested: RequestedRows) -> Self {
        Self {
            options,
            requested,
            walker: HeaderWalker::new(layout, options),
            rows: Rows::default(),
            columns: Columns::default(),
            decoded: None,
            undeclared: UndeclaredColumns::default(),
            rhs: RhsOrRanges::new(Keyword::Rhs, &options.rhs, options),
            ranges: RhsOrRanges::new(Keyword::Ranges, &options.ranges, options),
            bounds: Bounds::new(options),
            quadratics: QuadraticSections::default(),
            cones: ConesBuilder::default(),
            sos: SosBuilder::default(),
            indicators: IndicatorsBuilder::default(),
            piecewise: PiecewiseBuilder::default(),
            general: GeneralSections::default(),
            records: records::ParsedRecords::default(),
        }
    }

    fn sections(&mut self, cursor: &mut Cursor) -> Result<StopReason> {
        loop {
            let has_read_rows = self.walker.line_of(Keyword::Rows).is_some();
            let section = self.walker.next(cursor)?;
            if self.requested.learn(&self.walker.requested) && has_read_rows {
                return Ok(StopReason::LateObjnameOrRefrow);
            }
            let Some(section) = section else { return Ok(StopReason::Last) };
            self.section(cursor, section)?;
            self.refuse_cones_with_quadratic_objective(&mut cursor.report);
        }
    }

    /// Reads the data of the section whose header the walker has just passed.
    fn section(&mut self, cursor: &mut Cursor, section: Keyword) -> Result<()> {
        use Keyword::*;
        let (style, header) = (self.walker.style, &self.walker.header);
        let columns = self.columns.lookup();
        let syntax = SectionSyntax { columns: Some(columns), ..SectionSyntax::new(style, section) };
        let records = RecordReader { syntax, columns, undeclared: &self.undeclared, piece: &mut self.records };
        match section {
            Rows => {
                self.rows.choose(&self.requested.objective, header, self.options);
                self.rows.read(cursor, style, section, header)
            }
            Usercuts | Lazycons => self.rows.read(cursor, style, section, header),
            Columns => self.read_columns(cursor),
            Rhs => self.rhs.read(cursor, style, &self.rows),
            Ranges => self.ranges.read(cursor, style, &self.rows),
            Bounds => self.bounds.read(cursor, style, columns, &mut self.undeclared),
            Quadobj | Qmatrix | Qsection | Qcmatrix => {
                let (rows, undeclared, sections) = (&self.rows, &mut self.undeclared, &mut self.walker.sections);
                let options = self.options;
                let mut context = QuadraticContext { syntax, header, rows, columns, options, undeclared, sections };
                self.quadratics.read(cursor, &mut context)
            }
            Csection => self.cones.read(cursor, records, header),
            Sos | Sets => sos::read(cursor, records, &mut self.sos),
            Indicators => indicators::read(cursor, records, &self.rows, &mut self.indicators),
            Pwlobj => general::read_piecewise_objectives(cursor, records, &mut self.piecewise),
            Gencons | Nlcons | Pwlnam | Pwlcon => self.general.read(cursor, records),
            // The walker reads these itself.
            Name | Objsense | Objname | Refrow | Importances | Endata => Ok(()),
        }
    }

    /// A strict reading refuses whichever of the two comes second.
    fn refuse_cones_with_quadratic_objective(&self, report: &mut Report) {
        let header = &self.walker.header;
        if let (Some(cones), Some(q)) = (self.walker.line_of(Keyword::Csection), self.quadratics.objective_line)
            && report.strict
            && cones.max(q) == header.line
        {
            report.error(header.place(), MpsError::ConesWithQuadraticObjective);
        }
    }

    fn read_columns(&mut self, cursor: &mut Cursor) -> Result<()> {
        let report = &mut cursor.report;
        self.rows.close(report, self.options)?;
        self.rows.check_objective(report, self.walker.line_of(Keyword::Rows).unwrap_or(1));
        let reference_row = self.reference_row(report);
        if report.halted() {
            return Ok(());
        }
        let wants_free = self.rows.is_multi_objective() || reference_row.is_some_and(|row| row >= self.rows.len());
        let free_rows = if wants_free { FreeRowPolicy::Keep } else { FreeRowPolicy::Drop };
        self.columns = match self.decoded.take() {
            Some(decoded) => Columns::of_decoded(decoded, &self.rows, &mut self.bounds, self.options)?,
            None => Columns::read(cursor, self.walker.style, &self.rows, free_rows, &mut self.bounds, self.options)?,
        };
        self.undeclared.declared = self.columns.names.len();
        for marked in std::mem::take(&mut self.columns.marked_sets) {
            let set = self.sos.open(&marked.name, marked.sos_type)?;
            for column in marked.columns {
                let weight = reference_row.map(|row| self.columns.entry(row, column, self.rows.len()));
                self.sos.add(set, column as u32, weight)?;
            }
        }
        Ok(())
    }

    /// The row whose entries are the weights of marked sets.
    fn reference_row(&self, report: &mut Report) -> Option<usize> {
        let choice = self.requested.reference.as_ref()?;
        let row = self.rows.lookup()?.find(&choice.name);
        if row.is_none() {
            report.error(choice.place, MpsError::UnknownRow { row: choice.name[..].into(), section: "REFROW" });
        }
        row
    }

    fn finish(mut self, report: &mut Report, layout: Layout) -> Result<Problem> {
        let mut problem = Problem { origin: Some(self.origin(layout, report)), ..Problem::default() };
        if report.is_thorough() {
            self.bounds.note_markers(report, self.columns.lookup(), &self.columns.lines);
            self.rows.note_misread_names(report)?;
            self.columns.note_misread_names(report)?;
        }
        // Its memory serves the arrays that are still to be made.
        self.columns.drop_index();
        self.finish_objective(&mut problem, report)?;
        self.finish_rows(&mut problem, report)?;

        let n = self.undeclared.total();
        let Columns { mut names, mut c, a, .. } = self.columns;
        (0..self.undeclared.names.len()).try_for_each(|i| names.push(self.undeclared.names.raw(i)))?;
        c.pad(n, 0.0)?;
        problem.col_names = names.finish();
        problem.c = c.finish();
        problem.a = a.finish(self.rows.len(), n)?;
        self.bounds.finish(n, &mut problem)?;

        self.quadratics.finish(n, &mut problem)?;
        problem.cones = self.cones.finish();
        problem.sos = self.sos.finish()?;
        problem.indicators = indicators::finish(self.indicators, &problem, report);
        problem.piecewise_objectives = self.piecewise.finish()?;
        problem.general_constraints = self.general.finish(report)?;
        problem.name = self.walker.name;
        Ok(problem)
    }

    fn origin(&mut self, layout: Layout, report: &mut Report) -> Origin {
        Origin {
            rhs: self.rhs.sets.finish(report, &self.walker),
            ranges: self.ranges.sets.finish(report, &self.walker),
            bounds: self.bounds.sets.finish(report, &self.walker),
            sections: std::mem::take(&mut self.walker.sections),
            objective_position: self.rows.objective_position(),
            ..Origin::new(layout)
        }
    }

    fn finish_objective(&self, problem: &mut Problem, report: &mut Report) -> Result<()> {
        let stated = self.walker.sense(report, self.options);
        let offset = |row| self.rhs.offset(row, self.options);
        problem.sense = objectives::sense(&self.rows, self.rows.objective(), stated);
        problem.objectives = objectives::collect(&self.rows, &self.columns, stated, offset)?;
        if let Some(row) = self.rows.objective() {
            problem.objective_name = decode(self.rows.names.raw(row)).into_owned();
            problem.offset = offset(row);
        }
        Ok(())
    }

    fn finish_rows(&mut self, problem: &mut Problem, report: &mut Report) -> Result<()> {
        let (spare, rhs) = (self.rows.take_index().into_memory(), std::mem::take(&mut self.rhs.values));
        let mut bounds = RowBounds::new(&self.rows.types, rhs, spare, self.options)?;
        if let Some(line) = self.walker.line_of(Keyword::Ranges) {
            bounds.add_ranges(&self.rows, &self.ranges, Place::line(line), report);
        }
        problem.row_lower = bounds.lower.finish();
        problem.row_upper = bounds.upper.finish();
        (problem.row_kind, problem.lazy_level) = self.rows.kinds()?;
        let mut names = std::mem::take(&mut self.rows.names);
        names.truncate(self.rows.len());
        problem.row_names = names.finish();
        Ok(())
    }
}
