//! INDICATORS.

use super::records::{DataRecord, RecordReader};
use super::rows::Rows;
use crate::builder::indicators::IndicatorsBuilder;
use crate::builder::sets::DuplicateMemberCheck;
use crate::error::{InputError, MpsError, Report, Result};
use crate::problem::{Indicators, Problem};
use crate::source::Cursor;

const EXPECTED: &str = "IF, a row, a column, and 0 or 1";

pub fn read<'a>(
    cursor: &mut Cursor,
    mut records: RecordReader<'a>,
    rows: &'a Rows,
    list: &mut IndicatorsBuilder,
) -> Result<()> {
    let mut switched = DuplicateMemberCheck::default();
    records.syntax.rows = rows.lookup();
    records.each(cursor, |record| line(record, rows, &mut switched, list))
}

fn line(
    record: &mut DataRecord,
    rows: &Rows,
    switched: &mut DuplicateMemberCheck,
    list: &mut IndicatorsBuilder,
) -> Result<()> {
    if let Some(feature) = unsupported(record.text(0)) {
        return record.error(0, InputError::UnsupportedFeature { feature });
    }
    if record.len() != 4 || !record.text(0).eq_ignore_ascii_case(b"IF") {
        return record.illegal(EXPECTED);
    }
    let (name, section) = (record.text(1), record.section.name());
    let row = match rows.lookup().and_then(|lookup| lookup.find(name)) {
        Some(row) if row < rows.len() => row,
        Some(_) => return record.error(1, MpsError::FreeRowMisused { row: name.into(), section }),
        None => return record.error(1, MpsError::UnknownRow { row: name.into(), section }),
    };
    let (Some(column), Some(value)) = (record.column(2), record.value(record.fields[3])) else { return Ok(()) };
    if value != 0.0 && value != 1.0 {
        return record.error(3, MpsError::IllegalDataLine { section, expected: EXPECTED });
    }
    if switched.enter(row as u32, 0)?.is_some() {
        return record.error(1, record.repeated(1));
    }
    list.push(row, column, value as u8, record.locator.place(record.fields[2].start))
}

/// CPLEX and COPT have indicators in which the row also switches the column.
fn unsupported(word: &[u8]) -> Option<&'static str> {
    if word.eq_ignore_ascii_case(b"FF") {
        Some("an if-and-only-if indicator (FF)")
    } else if word.eq_ignore_ascii_case(b"OI") {
        Some("an only-if indicator (OI)")
    } else {
        None
    }
}

/// `problem` must have its columns' names, bounds and types.
pub fn finish(list: IndicatorsBuilder, problem: &Problem, report: &mut Report) -> Indicators {
    for (place, column) in list.not_binary(problem) {
        report.warn(place, MpsError::NonBinaryIndicator { column: problem.col_names.raw(column).into() });
    }
    list.finish()
}
