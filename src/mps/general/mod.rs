//! Gurobi's PWLOBJ and GENCONS, and the other sections of general constraints.

mod nonlinear;
mod piecewise;

use piecewise::PwlFunctions;

use super::keyword::Keyword;
use super::position_in;
use super::records::{DataRecord, RecordReader};
use crate::builder::general::{GeneralConstraintsBuilder, first_descent};
use crate::builder::objectives::PiecewiseBuilder;
use crate::error::{InputError, MpsError, Place, Report, Result};
use crate::memory::Buffer;
use crate::problem::GeneralConstraints;
use crate::source::Cursor;
use crate::text::{is_number, number};

/// Reads lines `column x y`, of which those of one column stand together.
pub fn read_piecewise_objectives(
    cursor: &mut Cursor,
    records: RecordReader,
    list: &mut PiecewiseBuilder,
) -> Result<()> {
    records.each(cursor, |record| {
        if record.len() != 3 {
            return record.illegal("a column and the two coordinates of a breakpoint");
        }
        let point = (record.column(0), record.value(record.fields[1]), record.value(record.fields[2]));
        let (Some(column), Some(x), Some(y)) = point else { return Ok(()) };
        if list.latest() != Some(column) {
            if !list.open(column)? {
                return record.error(0, record.repeated(0));
            }
        } else if let Some(previous) = list.latest_x().filter(|&previous| x < previous) {
            record.locator.irregular(record.fields[1].start, InputError::UnsortedBreakpoints { x, previous });
        }
        list.add(x, y)
    })
}

/// The general constraints of all sections, in file order.
#[derive(Default)]
pub struct GeneralSections {
    list: GeneralConstraintsBuilder,
    /// Those of PWLNAM, which wait for their breakpoints.
    functions: PwlFunctions,
}

impl GeneralSections {
    pub fn read(&mut self, cursor: &mut Cursor, records: RecordReader) -> Result<()> {
        let Self { list, functions } = self;
        match records.syntax.section {
            Keyword::Nlcons => nonlinear::read(cursor, records, list),
            Keyword::Pwlnam => records.each(cursor, |record| functions.declare(record)),
            Keyword::Pwlcon => {
                records.each(cursor, |record| functions.breakpoint(record))?;
                std::mem::take(functions).finish(list, &mut cursor.report)
            }
            _ => {
                let mut gencons = GenconsReader { list, open: None };
                records.each(cursor, |record| gencons.line(record))?;
                gencons.close(&mut cursor.report)
            }
        }
    }

    pub fn finish(self, report: &mut Report) -> Result<GeneralConstraints> {
        let Self { mut list, functions } = self;
        // Any that still wait had no PWLCON, and are reported.
        functions.finish(&mut list, report)?;
        Ok(list.finish())
    }
}

/// The constraint of GENCONS whose lines are being read.
struct OpenConstraint {
    kind: &'static str,
    place: Place,
    indent: u32,
    first_column: usize,
    first_value: usize,
    faulty: bool,
}

struct GenconsReader<'a> {
    list: &'a mut GeneralConstraintsBuilder,
    open: Option<OpenConstraint>,
}

impl GenconsReader<'_> {
    fn line(&mut self, record: &mut DataRecord) -> Result<()> {
        let kind = position_in(GeneralConstraints::KINDS, record.text(0));
        let kind = kind.filter(|&kind| kind != usize::from(GeneralConstraints::NLCONS));
        // A body is indented further than its header, and that tells a column called MAX from one.
        let outdented = self.open.as_ref().is_none_or(|open| record.indent <= open.indent);
        let like_header = kind.is_some_and(|kind| record.len() == 1 + before_name(GeneralConstraints::KINDS[kind]));
        let like_body = record.as_column(0).is_some() || is_number(record.text(0)) || record.len() > 2;
        if self.open.is_none() || (outdented && (like_header || !like_body)) {
            return self.start(record, kind);
        }
        let Some(open) = &self.open else { return Ok(()) };
        let (columns, kind) = (self.list.columns.len() - open.first_column, open.kind);
        let has_numbers = record.len() > 2 || (record.len() == 2 && record.as_column(0).is_none());
        let sound = if record.text(0) == b"Options" && has_numbers && columns == 0 {
            numbers(record, 1, &mut self.list.options)?
        } else if kind == "NL" && columns > 0 {
            self.node(record)?
        } else if columns == 0 || takes_column(kind, columns, record) {
            let found: Vec<_> = (0..record.len()).filter_map(|i| record.column(i)).collect();
            self.list.columns.extend(found.iter().map(|&column| column as i32))?;
            found.len() == record.len()
        } else {
            numbers(record, 0, &mut self.list.values)?
        };
        if let Some(open) = &mut self.open {
            open.faulty |= !sound;
        }
        Ok(())
    }

    /// Reads `kind [name]`, or `NORM which [name]`.
    fn start(&mut self, record: &mut DataRecord, kind: Option<usize>) -> Result<()> {
        self.close(record.locator.report)?;
        let (first_column, first_value) = (self.list.columns.len(), self.list.values.len());
        let name = GeneralConstraints::KINDS[kind.unwrap_or(0)];
        let before_name = before_name(name);
        let norm =
            record.fields.get(1).filter(|_| name == "NORM").and_then(|&which| number(which.of(record.locator.text)));
        let malformed = record.len() > before_name + 1 || (name == "NORM" && norm.is_none());
        if kind.is_none() {
            record.error(0, MpsError::UnknownConstraintType { constraint_type: record.text(0).into() })?;
        } else if malformed {
            record.illegal("a type of constraint and a name")?;
        }
        self.list.values.extend(norm.into_iter())?;
        self.list
            .start(if record.len() > before_name { record.text(before_name) } else { &[] }, kind.unwrap_or(0) as u8)?;
        let place = record.locator.place(record.fields[0].start);
        self.open = Some(OpenConstraint {
            kind: name,
            place,
            indent: record.indent,
            first_column,
            first_value,
            faulty: malformed || kind.is_none(),
        });
        Ok(())
    }

    /// Returns whether the line was sound.
    fn node(&mut self, record: &mut DataRecord) -> Result<bool> {
        let Some(node) = nonlinear::node(record)? else { return Ok(false) };
        self.list.values.extend_from_slice(&node)?;
        Ok(true)
    }

    fn close(&mut self, report: &mut Report) -> Result<()> {
        let Some(open) = self.open.take() else { return Ok(()) };
        let (columns, values) =
            (self.list.columns.len() - open.first_column, self.list.values.len() - open.first_value);
        if !open.faulty && !report.halted() && !GeneralConstraints::fits(open.kind, columns, values) {
            let expected = "the columns and values that this type of constraint takes";
            report.error(open.place, MpsError::IllegalDataLine { section: "GENCONS", expected });
        } else if open.kind == "PWL"
            && let Some([previous, x]) = first_descent(self.list.values[open.first_value..].iter().step_by(2))
        {
            report.irregular(open.place, InputError::UnsortedBreakpoints { x, previous });
        }
        self.list.end()
    }
}

/// How many fields of a header come before the constraint's name.
fn before_name(kind: &str) -> usize {
    if kind == "NORM" { 2 } else { 1 }
}

/// Whether a line names columns rather than numbers, in a constraint that has `columns` so far.
fn takes_column(kind: &str, columns: usize, record: &DataRecord) -> bool {
    match kind {
        "MAX" | "MIN" => record.as_column(0).is_some() || !is_number(record.text(0)),
        "AND" | "OR" | "NORM" => true,
        _ => columns < 2,
    }
}

/// Appends the fields from `first` on. Returns whether all were numbers.
fn numbers(record: &mut DataRecord, first: usize, out: &mut Buffer<f64>) -> Result<bool> {
    for &field in &record.fields[first..] {
        let Some(value) = number(field.of(record.locator.text)) else {
            record.locator.error(field.start, InputError::invalid_number(field.of(record.locator.text)));
            return Ok(false);
        };
        out.push(value)?;
    }
    Ok(true)
}
