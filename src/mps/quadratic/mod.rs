//! QUADOBJ, QMATRIX, QSECTION and QCMATRIX.

mod parse;
mod terms;

use parse::{Piece, QuadraticParser};
use terms::{Oddities, Terms};

use super::added::AddedColumns;
use super::keyword::Keyword;
use super::outline::{Header, joined};
use super::rows::Rows;
use super::syntax::Syntax;
use crate::error::{InputError, MpsError, Report, Result, Word};
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::problem::{CscMatrix, QuadraticConstraints};
use crate::source::{Cursor, Here};
use crate::text::{Lookup, UNKNOWN};

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Objective,
    Row(usize),
    /// A dropped row, or one that could not be told.
    Nothing,
}

/// The sections read so far.
#[derive(Default)]
pub struct Quadratics {
    objective: Option<CscMatrix>,
    /// The line of the objective's section.
    pub objective_line: Option<u64>,
    /// The line of each row's section, or 0.
    row_lines: Buffer<u64>,
    /// `[row, start, end]` of each row's entries.
    rows: Buffer<[usize; 3]>,
    i: Buffer<i32>,
    j: Buffer<i32>,
    data: Buffer<f64>,
    terms: Terms,
    piece: Piece,
}

/// What a quadratic section reads from.
pub struct Context<'a> {
    pub syntax: Syntax<'a>,
    pub header: &'a Header,
    pub rows: &'a Rows,
    pub columns: Lookup<'a>,
    pub options: &'a Options,
}

impl Quadratics {
    pub fn read(&mut self, cursor: &mut Cursor, context: &Context, added: &mut AddedColumns) -> Result<()> {
        let target = self.target(context, &mut cursor.report)?;
        let (section, terms, mut latest) = (context.syntax.section, &mut self.terms, None);
        terms.clear();
        context.syntax.read(cursor, &QuadraticParser(context.columns), &mut self.piece, |piece, here| {
            if !piece.arranged {
                add_columns(piece, latest, section, added, here)?;
                piece.arrange();
            }
            latest = piece.columns[0].last().copied().or(latest);
            terms.append(piece)
        })?;
        if cursor.report.halted() {
            return Ok(());
        }
        let odd = match target {
            Target::Objective => self.finish_objective(section, added.total(), context.options)?,
            Target::Row(row) => self.finish_row(row, section, added.total(), context.options)?,
            Target::Nothing => Oddities::default(),
        };
        report_oddities(&odd, context.header, &mut cursor.report, |column| {
            added.name(context.columns, column as usize)
        });
        Ok(())
    }

    fn target(&mut self, context: &Context, report: &mut Report) -> Result<Target> {
        let Context { syntax, header, rows, .. } = context;
        let target = named_target(context, report);
        let first_line = match target {
            Target::Objective => self.objective_line.replace(header.line).unwrap_or(0),
            Target::Row(row) => {
                if self.row_lines.is_empty() {
                    self.row_lines = Buffer::zeroed(rows.len())?;
                }
                std::mem::replace(&mut self.row_lines[row], header.line)
            }
            Target::Nothing => 0,
        };
        if first_line == 0 {
            return Ok(target);
        }
        let owner = if let Target::Row(row) = target {
            Word::from(rows.names.raw(row)).to_string()
        } else {
            "the objective".into()
        };
        let section = format!("{}: the quadratic part of {owner}", syntax.section.name());
        report.error(header.place(), MpsError::RepeatedSection { section, first_line });
        Ok(Target::Nothing)
    }

    fn finish_objective(&mut self, section: Keyword, n: usize, options: &Options) -> Result<Oddities> {
        self.objective = self.terms.take_if_final(section, n)?;
        if self.objective.is_some() {
            return Ok(Oddities::default());
        }
        let (mut indptr, mut rows, mut values) = (Offsets::default(), Buffer::default(), Buffer::default());
        let odd = std::mem::take(&mut self.terms).add_up(section, n, options, |row, column, value| {
            if indptr.items() < column as usize {
                indptr.pad(column as usize, rows.len())?;
            }
            rows.push(row as i32)?;
            values.push(value)
        })?;
        indptr.pad(n, rows.len())?;
        self.objective = Some(CscMatrix::new(n, indptr.finish(), rows, values)?);
        Ok(odd)
    }

    fn finish_row(&mut self, row: usize, section: Keyword, n: usize, options: &Options) -> Result<Oddities> {
        let start = self.data.len();
        let odd = self.terms.add_up(section, n, options, |i, j, value| {
            self.i.push(i as i32)?;
            self.j.push(j as i32)?;
            self.data.push(value)
        })?;
        if self.data.len() > start {
            self.rows.push([row, start, self.data.len()])?;
        }
        Ok(odd)
    }

    /// `n` is the final number of columns, which a later section may have raised.
    pub fn finish(mut self, n: usize) -> Result<(Option<CscMatrix>, QuadraticConstraints)> {
        let mut q = self.objective.filter(|q| q.nnz() > 0);
        if let Some(q) = q.as_mut().filter(|q| q.rows < n) {
            let mut indptr = Offsets::default();
            indptr.extend(q.indptr.iter().skip(1), q.nnz())?;
            indptr.pad(n, q.nnz())?;
            (q.rows, q.indptr) = (n, indptr.finish());
        }
        if !self.rows.is_sorted() {
            self.rows.sort_unstable();
            (self.i, self.j) = (reorder(&self.i, &self.rows)?, reorder(&self.j, &self.rows)?);
            self.data = reorder(&self.data, &self.rows)?;
        }
        let (mut indptr, mut end) = (Offsets::default(), 0);
        for [_, from, to] in self.rows.iter() {
            end += to - from;
            indptr.push(end)?;
        }
        let row = Buffer::collect(self.rows.iter().map(|row| row[0] as i32))?.finish();
        let (i, j, data) = (self.i.finish(), self.j.finish(), self.data.finish());
        Ok((q, QuadraticConstraints { row, indptr: indptr.finish(), i, j, data }))
    }
}

fn reorder<T: bytemuck::Pod>(items: &[T], rows: &[[usize; 3]]) -> Result<Buffer<T>> {
    let mut ordered = Buffer::default();
    rows.iter().try_for_each(|&[_, start, end]| ordered.extend_from_slice(&items[start..end]))?;
    Ok(ordered)
}

fn named_target(Context { syntax, header, rows, .. }: &Context, report: &mut Report) -> Target {
    let section = syntax.section.name();
    let Some(span) = joined(&header.arguments).filter(|_| syntax.section.takes_arguments()) else {
        if syntax.section != Keyword::Qcmatrix {
            return Target::Objective;
        }
        report.error(header.place(), syntax.illegal("the name of a row after the header"));
        return Target::Nothing;
    };
    let name = span.of(&header.text);
    match rows.lookup().and_then(|lookup| lookup.find(name)) {
        Some(row) if row < rows.len() => return Target::Row(row),
        Some(row) if Some(row) == rows.objective() => return Target::Objective,
        // The terms of a dropped row go with it. Those of a further objective would be lost.
        Some(row) => {
            let refuse = rows.free[row - rows.len()].attributes().is_some();
            report.complain(refuse, header.place_of(span), MpsError::FreeRowMisused { row: name.into(), section });
        }
        None => report.error(header.place_of(span), MpsError::UnknownRow { row: name.into(), section }),
    }
    Target::Nothing
}

/// Resolves the names that the index did not know. `latest` is the first column of the entry before.
#[cold]
fn add_columns(
    piece: &mut Piece,
    latest: Option<u32>,
    section: Keyword,
    added: &mut AddedColumns,
    here: &mut Here,
) -> Result<()> {
    for entry in 0..piece.values.len() {
        for side in 0..2 {
            let (name, column) = (piece.names[side][entry], &mut piece.columns[side][entry]);
            if !name.is_empty() && *column == UNKNOWN {
                *column = added.find_or_add(name, section, here)?;
            } else if name.is_empty() {
                *column = latest.unwrap_or(0);
                if latest.is_none() {
                    here.error(
                        name.start,
                        MpsError::IllegalDataLine { section: section.name(), expected: parse::EXPECTED },
                    );
                    piece.values[entry] = 0.0;
                }
            }
        }
    }
    Ok(())
}

/// These show only in the sums, so they are placed at the section's header.
fn report_oddities(odd: &Oddities, header: &Header, report: &mut Report, name: impl Fn(u32) -> Word) {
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
