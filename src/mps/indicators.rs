//! INDICATORS.

use super::bounds::Bounds;
use super::records::{Membership, Record, Records};
use super::rows::Rows;
use crate::error::{InputError, MpsError, Place, Report, Result, Word};
use crate::memory::Buffer;
use crate::problem::Indicators;
use crate::problem::integrality::INTEGER;
use crate::source::Cursor;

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

#[derive(Default)]
pub struct IndicatorList {
    row: Buffer<i32>,
    column: Buffer<i32>,
    value: Buffer<u8>,
    /// The line and column at which each names its column. BOUNDS may still be to come.
    places: Buffer<[u64; 2]>,
    switched: Membership,
}

impl IndicatorList {
    pub fn read(&mut self, cursor: &mut Cursor, records: Records, rows: &Rows) -> Result<()> {
        records.each(cursor, |record| self.line(record, rows))
    }

    fn line(&mut self, record: &mut Record, rows: &Rows) -> Result<()> {
        const EXPECTED: &str = "IF, a row, a column, and 0 or 1";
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
        if self.switched.enter(row as u32, 0)?.is_some() {
            return record.error(1, record.repeated(1));
        }
        let place = record.here.place(record.fields[2].start);
        self.places.push([place.line, place.column.into()])?;
        self.row.push(row as i32)?;
        self.column.push(column as i32)?;
        self.value.push(value as u8)
    }

    pub fn finish(self, bounds: &Bounds, report: &mut Report, name: impl Fn(usize) -> Word) -> Indicators {
        for (&column, &[line, at]) in self.column.iter().zip(&*self.places) {
            let j = column as usize;
            if bounds.integrality[j] != INTEGER || bounds.lower[j] < 0.0 || bounds.upper[j] > 1.0 {
                report.warn(Place { line, column: at as u32 }, MpsError::NonBinaryIndicator { column: name(j) });
            }
        }
        Indicators { row: self.row.finish(), column: self.column.finish(), value: self.value.finish() }
    }
}
