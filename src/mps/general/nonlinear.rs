//! Gurobi's NLCONS: a line `name sense rhs` for each constraint, then the nodes of its expression.

use crate::builder::bounds::{as_bound, inconsistent};
use crate::builder::general::GeneralConstraintsBuilder;
use crate::error::{InputError, MpsError, Place, Report, Result};
use crate::mps::position_in;
use crate::mps::records::{DataRecord, RecordReader};
use crate::problem::GeneralConstraints;
use crate::source::Cursor;
use crate::text::number;

/// The constraint whose nodes are being read.
struct OpenNlConstraint {
    place: Place,
    indent: u32,
    nodes: usize,
    /// Whether its nodes are indented further than its first line.
    indents_nodes: bool,
}

pub(super) fn read(cursor: &mut Cursor, records: RecordReader, list: &mut GeneralConstraintsBuilder) -> Result<()> {
    let mut open: Option<OpenNlConstraint> = None;
    records.each(cursor, |record| match &mut open {
        Some(open) if !starts_constraint(record, open) => add_node(record, open, list),
        _ => {
            close(open.take(), list, record.locator.report)?;
            open = Some(start(record, list)?);
            Ok(())
        }
    })?;
    close(open, list, &mut cursor.report)
}

/// Only the indent tells a constraint called VARIABLE from a column called E, L or G.
fn starts_constraint(record: &DataRecord, open: &OpenNlConstraint) -> bool {
    let outdented = open.indents_nodes && record.indent <= open.indent;
    let has_sense = record.len() > 1 && sides(record.text(1), 0.0).is_some();
    outdented || (has_sense && !record.text(0).eq_ignore_ascii_case(b"VARIABLE"))
}

fn sides(sense: &[u8], rhs: f64) -> Option<[f64; 2]> {
    match sense {
        b"E" | b"e" => Some([rhs, rhs]),
        b"L" | b"l" => Some([f64::NEG_INFINITY, rhs]),
        b"G" | b"g" => Some([rhs, f64::INFINITY]),
        _ => None,
    }
}

fn start(record: &mut DataRecord, list: &mut GeneralConstraintsBuilder) -> Result<OpenNlConstraint> {
    list.start(record.text(0), GeneralConstraints::NLCONS)?;
    list.values.extend_from_slice(&bounds(record)?.unwrap_or_default())?;
    let place = record.locator.place(record.fields[0].start);
    Ok(OpenNlConstraint { place, indent: record.indent, nodes: 0, indents_nodes: false })
}

/// The bounds that a constraint's first line gives. `None` if the line is at fault.
fn bounds(record: &mut DataRecord) -> Result<Option<[f64; 2]>> {
    if record.len() != 3 {
        record.illegal("a name, a sense and a right-hand side")?;
        return Ok(None);
    }
    let Some(rhs) = number(record.text(2)) else {
        record.error(2, InputError::invalid_number(record.text(2)))?;
        return Ok(None);
    };
    let Some([lower, upper]) = sides(record.text(1), as_bound(rhs)) else {
        record.error(1, MpsError::UnknownRowType { row_type: record.text(1).into(), expected: "E, L or G" })?;
        return Ok(None);
    };
    if inconsistent(lower, upper) {
        let fault = MpsError::InconsistentBounds { what: "constraint", name: record.text(0).into(), lower, upper };
        record.locator.irregular(record.fields[0].start, fault);
    }
    Ok(Some([lower, upper]))
}

fn add_node(record: &mut DataRecord, open: &mut OpenNlConstraint, list: &mut GeneralConstraintsBuilder) -> Result<()> {
    let position = open.nodes;
    open.nodes += 1;
    open.indents_nodes = record.indent > open.indent;
    let Some([operation, data, parent]) = node(record)? else { return Ok(()) };
    if !GeneralConstraints::fits_parent(position, parent) {
        let expected = "the parent -1 for the first node, and the number of an earlier node for any other";
        return record.error(2, MpsError::IllegalDataLine { section: "NLCONS", expected });
    }
    list.values.extend_from_slice(&[operation, data, parent])
}

/// Reads `operation data parent`, here and in GENCONS. `None` if the line is at fault.
pub(super) fn node(record: &mut DataRecord) -> Result<Option<[f64; 3]>> {
    if record.len() != 3 {
        record.illegal("an operation, its data and its parent")?;
        return Ok(None);
    }
    let Some(code) = position_in(GeneralConstraints::OPERATIONS, record.text(0)) else {
        record.error(0, MpsError::UnknownConstraintType { constraint_type: record.text(0).into() })?;
        return Ok(None);
    };
    let is_variable = GeneralConstraints::OPERATIONS[code] == "VARIABLE";
    let data = if is_variable { record.column(1).map(f64::from) } else { record.value(record.fields[1]) };
    let (Some(data), Some(parent)) = (data, record.value(record.fields[2])) else { return Ok(None) };
    Ok(Some([code as f64, data, parent]))
}

fn close(open: Option<OpenNlConstraint>, list: &mut GeneralConstraintsBuilder, report: &mut Report) -> Result<()> {
    let Some(open) = open else { return Ok(()) };
    if open.nodes == 0 && !report.halted() {
        let expected = "the nodes of an expression after this line";
        report.error(open.place, MpsError::IllegalDataLine { section: "NLCONS", expected });
    }
    list.end()
}
