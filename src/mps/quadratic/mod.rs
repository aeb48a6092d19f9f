//! QUADOBJ, QMATRIX, QSECTION and QCMATRIX.

mod parse;

use parse::{ParsedTerms, QuadraticParser};

use super::keyword::Keyword;
use super::rows::Rows;
use super::syntax::SectionSyntax;
use super::undeclared::UndeclaredColumns;
use super::walker::{HeaderLine, joined};
use crate::builder::quadratic::QuadraticBuilder;
use crate::builder::terms::{QuadraticConvention, QuadraticTerms, TermFaults};
use crate::error::{InputError, MpsError, Report, Result, Word};
use crate::memory::Buffer;
use crate::options::Options;
use crate::source::{Cursor, Locator};
use crate::text::{NameLookup, UNKNOWN};

#[derive(Clone, Copy, PartialEq)]
enum QuadraticTarget {
    Objective,
    Row(usize),
    /// A dropped row, or one that could not be told.
    Nothing,
}

/// The sections read so far.
#[derive(Default)]
pub struct QuadraticSections {
    pub parts: QuadraticBuilder,
    /// The line of the objective's section.
    pub objective_line: Option<u64>,
    /// The line of each row's section, or 0.
    row_lines: Buffer<u64>,
    /// Scratch space for one section.
    terms: QuadraticTerms,
    piece: ParsedTerms,
}

/// What a quadratic section reads from.
pub struct QuadraticContext<'a> {
    pub syntax: SectionSyntax<'a>,
    pub header: &'a HeaderLine,
    pub rows: &'a Rows,
    pub columns: NameLookup<'a>,
    pub options: &'a Options,
}

impl QuadraticSections {
    pub fn read(
        &mut self,
        cursor: &mut Cursor,
        context: &QuadraticContext,
        undeclared: &mut UndeclaredColumns,
    ) -> Result<()> {
        let target = self.target(context, &mut cursor.report)?;
        let section = context.syntax.section;
        let mut latest = None;
        self.terms.clear();
        context.syntax.read(cursor, &QuadraticParser(context.columns), &mut self.piece, |piece, locator| {
            if !piece.all_declared {
                add_columns(piece, latest, section, undeclared, locator)?;
                piece.arrange();
            }
            latest = piece.columns[0].last().copied().or(latest);
            self.terms.append(&mut piece.terms)
        })?;
        if cursor.report.halted() {
            return Ok(());
        }
        let listing = match section {
            Keyword::Qmatrix => QuadraticConvention::Full,
            Keyword::Qcmatrix => QuadraticConvention::FullOfHalf,
            _ => QuadraticConvention::Triangle,
        };
        let (n, options) = (undeclared.total(), context.options);
        let odd = match target {
            QuadraticTarget::Objective => {
                self.parts.set_objective(std::mem::take(&mut self.terms), listing, n, options)?
            }
            QuadraticTarget::Row(row) => self.parts.add_row(row, &mut self.terms, listing, n, options)?,
            QuadraticTarget::Nothing => TermFaults::default(),
        };
        report_faults(&odd, context.header, &mut cursor.report, |column| {
            undeclared.name(context.columns, column as usize)
        });
        Ok(())
    }

    fn target(&mut self, context: &QuadraticContext, report: &mut Report) -> Result<QuadraticTarget> {
        let QuadraticContext { syntax, header, rows, .. } = context;
        let target = named_target(context, report);
        let first_line = match target {
            QuadraticTarget::Objective => self.objective_line.replace(header.line).unwrap_or(0),
            QuadraticTarget::Row(row) => {
                if self.row_lines.is_empty() {
                    self.row_lines = Buffer::zeroed(rows.len())?;
                }
                std::mem::replace(&mut self.row_lines[row], header.line)
            }
            QuadraticTarget::Nothing => 0,
        };
        if first_line == 0 {
            return Ok(target);
        }
        let owner = if let QuadraticTarget::Row(row) = target {
            Word::from(rows.names.raw(row)).to_string()
        } else {
            "the objective".into()
        };
        let section = format!("{}: the quadratic part of {owner}", syntax.section.name());
        report.error(header.place(), MpsError::RepeatedSection { section, first_line });
        Ok(QuadraticTarget::Nothing)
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
            let (name, column) = (piece.names[side][entry], &mut piece.columns[side][entry]);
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
fn report_faults(odd: &TermFaults, header: &HeaderLine, report: &mut Report, name: impl Fn(u32) -> Word) {
    if let Some((row, column)) = odd.mirrored {
        report.warn(header.place(), MpsError::MirroredEntry { first: name(column), second: name(row) });
    }
    if let Some((row, column)) = odd.unsymmetric {
        report.warn(header.place(), MpsError::UnsymmetricMatrix { first: name(column), second: name(row) });
    }
    if let Some((row, column)) = odd.overflow {
        let text = Word(format!("{} * {}", name(column).0, name(row).0));
        report.error(header.place(), InputError::NonFiniteCoefficient { text });
    }
}
