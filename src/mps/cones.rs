//! CSECTION.

use std::collections::HashSet;

use super::records::RecordReader;
use super::walker::{HeaderLine, joined};
use crate::builder::sets::DuplicateMemberCheck;
use crate::error::{MpsError, Report, Result};
use crate::memory::{Buffer, Offsets};
use crate::problem::{Cones, NameList};
use crate::source::Cursor;
use crate::text::{Span, coefficient, is_number};

#[derive(Default)]
pub struct ConesBuilder {
    names: NameList,
    kind: Buffer<u8>,
    parameter: Buffer<f64>,
    indptr: Offsets,
    indices: Buffer<i32>,
    members: DuplicateMemberCheck,
    /// Filled only where a repeated name is reported.
    used_names: HashSet<Vec<u8>>,
}

impl ConesBuilder {
    pub fn read(&mut self, cursor: &mut Cursor, records: RecordReader, header: &HeaderLine) -> Result<()> {
        let head = self.head(header, records.syntax.style.fixed, &mut cursor.report);
        let (cone, start) = (self.kind.len(), self.indices.len());
        let mut members = 0;
        records.each(cursor, |record| {
            members += 1;
            if record.len() != 1 {
                return record.illegal("the name of one column");
            }
            let Some(column) = record.column(0) else { return Ok(()) };
            // Cones that share a column have one clear meaning, though the standard forbids them.
            if self.members.enter(column, cone)?.is_some_and(|before| before == cone || record.locator.report.strict) {
                record.locator.irregular(record.fields[0].start, record.repeated(0));
            }
            self.indices.push(column as i32)
        })?;
        let Some((name, kind, parameter)) = head else {
            self.indices.truncate(start);
            return Ok(());
        };
        if let Some(needs) = lacks(Cones::KINDS[kind], members, parameter).filter(|_| !cursor.report.halted()) {
            cursor
                .report
                .irregular(header.place_of(name), MpsError::InvalidCone { cone: name.of(&header.text).into(), needs });
        }
        self.names.push(name.of(&header.text))?;
        self.kind.push(kind as u8)?;
        self.parameter.push(parameter)?;
        self.indptr.push(self.indices.len())
    }

    /// Reads `name [parameter] type`.
    fn head(&mut self, header: &HeaderLine, fixed: bool, report: &mut Report) -> Option<(Span, usize, f64)> {
        let text = &header.text;
        let (name, parameter, word) = match &header.arguments[..] {
            [name @ .., value, word] if name.len() == 1 && !fixed => (joined(name), Some(*value), *word),
            [name @ .., value, word] if fixed && !name.is_empty() && is_number(value.of(text)) => {
                (joined(name), Some(*value), *word)
            }
            [name @ .., word] if fixed || name.len() == 1 => (joined(name), None, *word),
            _ => (None, None, Span::default()),
        };
        let Some(name) = name else {
            let expected = "a name, perhaps a parameter, and a cone type after the header";
            report.error(header.place(), MpsError::IllegalDataLine { section: "CSECTION", expected });
            return None;
        };
        if report.strict && name.of(text).iter().any(u8::is_ascii_control) {
            report.error(header.place_of(name), MpsError::UnprintableName { name: name.of(text).into() });
        }
        if (report.strict || report.is_thorough()) && !self.used_names.insert(name.of(text).to_vec()) {
            report.irregular(header.place_of(name), MpsError::RepeatedCone { cone: name.of(text).into() });
        }
        let parameter = parameter.map_or(Some(0.0), |value| {
            coefficient(value.of(text)).map_err(|fault| report.error(header.place_of(value), fault)).ok()
        });
        let kind = super::position_in(Cones::KINDS, word.of(text));
        if kind.is_none() {
            report.error(header.place_of(word), MpsError::UnknownConeType { cone_type: word.of(text).into() });
        }
        Some((name, kind?, parameter?))
    }

    pub fn finish(self) -> Cones {
        let Self { names, kind, parameter, indptr, indices, .. } = self;
        Cones {
            names: names.finish(),
            kind: kind.finish(),
            parameter: parameter.finish(),
            indptr: indptr.finish(),
            indices: indices.finish(),
        }
    }
}

/// What a cone lacks to be a proper one of its kind.
fn lacks(kind: &str, members: usize, parameter: f64) -> Option<&'static str> {
    match kind {
        "ZERO" if members < 1 => Some("a member"),
        "QUAD" | "PPOW" | "DPOW" if members < 2 => Some("at least 2 members"),
        "RQUAD" if members < 3 => Some("at least 3 members"),
        "PEXP" | "DEXP" if members != 3 => Some("exactly 3 members"),
        "PPOW" | "DPOW" if parameter <= 0.0 || parameter >= 1.0 => Some("a parameter between 0 and 1"),
        _ => None,
    }
}
