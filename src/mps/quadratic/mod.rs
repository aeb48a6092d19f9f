//! QUADOBJ, QMATRIX, QSECTION and QCMATRIX.

mod parse;

use parse::{ParsedTerms, QuadraticParser};

use super::keyword::Keyword;
use super::rows::Rows;
use super::syntax::SectionSyntax;
use super::undeclared::UndeclaredColumns;
use super::walker::{HeaderLine, joined};
use crate::builder::columns::CscBuilder;
use crate::builder::quadratic::{self, QuadraticConvention, QuadraticRowsBuilder, QuadraticTerms, TermFaults};
use crate::error::{Error, InputError, MpsError, Place, Report, Result, Word};
use crate::memory::{Buffer, push_onto};
use crate::options::Options;
use crate::problem::{Problem, Section};
use crate::source::{Cursor, Locator};
use crate::text::{NameLookup, UNKNOWN};

enum QuadraticTarget {
    Objective,
    Row(usize),
    /// A dropped row, or one that could not be told.
    Nothing,
}

/// The sections read so far.
#[derive(Default)]
pub struct QuadraticSections {
    objective: Option<CscBuilder>,
    /// The line of the objective's section.
    pub objective_line: Option<u64>,
    rows: Option<Box<RowSections>>,
}

#[derive(Default)]
struct RowSections {
    terms: QuadraticRowsBuilder,
    /// The line of each row's section, or 0.
    lines: Buffer<u64>,
    /// Scratch space, for sections that cannot be read as a run.
    piece: Option<Box<ParsedTerms>>,
}

/// What a quadratic section reads from.
pub struct QuadraticContext<'a> {
    pub syntax: SectionSyntax<'a>,
    pub header: &'a HeaderLine,
    pub rows: &'a Rows,
    pub columns: NameLookup<'a>,
    pub options: &'a Options,
    pub undeclared: &'a mut UndeclaredColumns,
    /// The file's sections so far.
    pub sections: &'a mut Vec<Section>,
}

impl QuadraticContext<'_> {
    fn convention(&self) -> QuadraticConvention {
        match self.syntax.section {
            Keyword::Qmatrix => QuadraticConvention::Full,
            Keyword::Qcmatrix => QuadraticConvention::FullOfHalf,
            _ => QuadraticConvention::Triangle,
        }
    }

    fn column_name(&self, column: u32) -> Word {
        self.undeclared.name(self.columns, column as usize)
    }

    fn report_repeat(&self, owner: &str, line: u64, first_line: u64, report: &mut Report) {
        let section = format!("{}: the quadratic part of {owner}", self.syntax.section.name());
        report.error(Place::line(line), MpsError::RepeatedSection { section, first_line });
    }

    /// Reads the section's lines, and gives `join` each piece once its columns are known.
    fn read(
        &mut self,
        cursor: &mut Cursor,
        piece: &mut ParsedTerms,
        is_objective: bool,
        mut join: impl FnMut(&mut Self, &mut ParsedTerms, &mut Locator) -> Result<()> + Send,
    ) -> Result<()> {
        let style = self.syntax.style;
        let is_plain = !style.fixed && !style.indented && self.options.tuning.fast_path;
        let runs_on = is_plain && !is_objective && self.syntax.section.takes_arguments();
        let syntax = SectionSyntax { runs_on, ..self.syntax };
        let (parser, mut latest) = (QuadraticParser { rows: self.rows, columns: self.columns, is_objective }, None);
        syntax.read(cursor, &parser, piece, |piece, locator| {
            if !piece.all_declared {
                add_columns(piece, latest, syntax.section, self.undeclared, locator)?;
                parser.complete(piece);
            }
            latest = piece.latest.or(latest);
            join(self, piece, locator)
        })
    }
}

impl QuadraticSections {
    pub fn read(&mut self, cursor: &mut Cursor, context: &mut QuadraticContext) -> Result<()> {
        let (line, report) = (context.header.line, &mut cursor.report);
        let row = match named_target(context, report) {
            QuadraticTarget::Objective => match self.objective_line {
                None => return self.read_objective(cursor, context),
                Some(first_line) => {
                    context.report_repeat("the objective", line, first_line, report);
                    None
                }
            },
            QuadraticTarget::Row(row) => Some(row),
            QuadraticTarget::Nothing => None,
        };
        self.rows.get_or_insert_default().read(cursor, context, row)
    }

    fn read_objective(&mut self, cursor: &mut Cursor, context: &mut QuadraticContext) -> Result<()> {
        self.objective_line = Some(context.header.line);
        let mut terms = QuadraticTerms::default();
        context.read(cursor, &mut ParsedTerms::default(), true, |_, piece, _| terms.append(&mut piece.terms))?;
        if !cursor.report.halted() {
            let (q, faults) = terms.add_up(context.convention(), context.undeclared.total(), context.options)?;
            report_faults(&faults, context.header.line, context, &mut cursor.report);
            self.objective = Some(q);
        }
        Ok(())
    }

    /// `n` is the final number of columns.
    pub fn finish(self, n: usize, problem: &mut Problem) -> Result<()> {
        if let Some(q) = self.objective {
            problem.q = quadratic::finish_objective(q, n)?;
        }
        if let Some(rows) = self.rows {
            problem.quadratic_constraints = rows.terms.finish()?;
        }
        Ok(())
    }
}

impl RowSections {
    /// Reads the section of `row`, whose terms are dropped if there is none, and the sections that it runs on into.
    fn read(&mut self, cursor: &mut Cursor, context: &mut QuadraticContext, row: Option<usize>) -> Result<()> {
        if self.lines.is_empty() {
            self.lines = Buffer::zeroed(context.rows.len())?;
        }
        let mut row = row.and_then(|row| self.claim(row, context.header.line, context, &mut cursor.report));
        let mut scratch = self.piece.take().unwrap_or_default();
        let outcome = context.read(cursor, &mut scratch, false, |context, piece, locator| {
            let start = self.terms.terms();
            piece.lease = Some(self.terms.append(piece.terms.values.len())?);
            for header in &piece.headers {
                let line = locator.start.line + u64::from(header.line) - 1;
                self.terms.assign(row, start + header.terms as usize)?;
                push_onto(context.sections, Section { name: context.syntax.section.name(), line })?;
                row = self.claim(header.row as usize, line, context, locator.report);
            }
            Ok(())
        });
        self.piece = Some(scratch);
        match outcome {
            Ok(()) if !cursor.report.halted() => self.terms.assign(row, self.terms.terms())?,
            // A fault in the sums of the complete sections comes before the error.
            Ok(()) | Err(Error::Parse(_)) => {}
            Err(other) => return Err(other),
        }
        self.terms.add_up(context.convention(), context.undeclared.total(), context.options, |row, faults| {
            report_faults(faults, self.lines[row], context, &mut cursor.report);
        })?;
        outcome
    }

    /// Notes that `row` has its section on `line`. Returns it unless it had one already.
    fn claim(&mut self, row: usize, line: u64, context: &QuadraticContext, report: &mut Report) -> Option<usize> {
        let first_line = self.lines[row];
        if first_line == 0 {
            self.lines[row] = line;
            return Some(row);
        }
        let name = Word::from(context.rows.names.raw(row)).to_string();
        context.report_repeat(&name, line, first_line, report);
        None
    }
}

fn named_target(
    QuadraticContext { syntax, header, rows, .. }: &QuadraticContext,
    report: &mut Report,
) -> QuadraticTarget {
    let section = syntax.section.name();
    let Some(span) = joined(&header.arguments).filter(|_| syntax.section.takes_arguments()) else {
        if syntax.section != Keyword::Qcmatrix {
            return QuadraticTarget::Objective;
        }
        report.error(header.place(), syntax.illegal("the name of a row after the header"));
        return QuadraticTarget::Nothing;
    };
    let name = span.of(&header.text);
    match rows.lookup().and_then(|lookup| lookup.find(name)) {
        Some(row) if row < rows.len() => return QuadraticTarget::Row(row),
        Some(row) if Some(row) == rows.objective() => return QuadraticTarget::Objective,
        // The terms of a dropped row go with it. Those of a further objective would be lost.
        Some(row) => {
            let refuse = rows.is_an_objective(row);
            report.complain(refuse, header.place_of(span), MpsError::FreeRowMisused { row: name.into(), section });
        }
        None => report.error(header.place_of(span), MpsError::UnknownRow { row: name.into(), section }),
    }
    QuadraticTarget::Nothing
}

/// Resolves the names that the index did not know. `latest` is the first column of the entry before.
#[cold]
fn add_columns(
    piece: &mut ParsedTerms,
    latest: Option<u32>,
    section: Keyword,
    undeclared: &mut UndeclaredColumns,
    locator: &mut Locator,
) -> Result<()> {
    for entry in 0..piece.terms.values.len() {
        for side in 0..2 {
            let (name, column) = (piece.names[side][entry], &mut piece.terms.factors[side][entry]);
            if !name.is_empty() && *column == UNKNOWN {
                *column = undeclared.find_or_add(name, section, locator)?;
            } else if name.is_empty() {
                *column = latest.unwrap_or(0);
                if latest.is_none() {
                    locator.error(
                        name.start,
                        MpsError::IllegalDataLine { section: section.name(), expected: parse::EXPECTED },
                    );
                    piece.terms.values[entry] = 0.0;
                }
            }
        }
    }
    Ok(())
}

/// These show only in the sums, so they are placed at the section's header.
fn report_faults(faults: &TermFaults, line: u64, context: &QuadraticContext, report: &mut Report) {
    let (place, name) = (Place::line(line), |column| context.column_name(column));
    if let Some((row, column)) = faults.mirrored {
        report.warn(place, MpsError::MirroredEntry { first: name(column), second: name(row) });
    }
    if let Some((row, column)) = faults.unsymmetric {
        report.warn(place, MpsError::UnsymmetricMatrix { first: name(column), second: name(row) });
    }
    if let Some((row, column)) = faults.overflow {
        let text = Word(format!("{} * {}", name(column).0, name(row).0));
        report.error(place, InputError::NonFiniteCoefficient { text });
    }
}
