//! Special ordered sets: the SOS section in its several layouts, and Xpress's SETS.

use std::collections::HashMap;

use super::keyword::Keyword;
use super::misread::misread_member;
use super::records::{DataRecord, RecordReader};
use crate::builder::sets::SosBuilder;
use crate::error::{Error, InputError, MpsError, Place, Result};
use crate::memory::Buffer;
use crate::source::Cursor;
use crate::text::{Span, UNKNOWN, is_number};

pub fn sos_type(word: &[u8]) -> Option<u8> {
    if let [b'S' | b's', digit @ (b'1' | b'2')] = word { Some(digit - b'0') } else { None }
}

/// What the lines so far say about the next one.
#[derive(Default)]
struct SosReaderState {
    set: Option<usize>,
    /// The word that lp_solve and Xpress repeat in front of each member.
    label: Vec<u8>,
    /// The set's name, which may stand there too.
    name: Vec<u8>,
    /// The line of each set in the section.
    lines: Buffer<u64>,
    header_indent: u32,
    member_indent: Option<u32>,
    /// Xpress may declare all sets first and then name them in any order.
    by_label: HashMap<Vec<u8>, usize>,
}

impl SosReaderState {
    /// The set that `word` stands for in front of a member.
    fn labelled(&self, word: &[u8]) -> Option<usize> {
        if word == self.label || word == self.name { self.set } else { self.by_label.get(word).copied() }
    }

    /// Whether the line starts a set. A column or a label may itself be called `S1`.
    fn starts_set(&self, record: &DataRecord) -> bool {
        let first = record.text(0);
        if !matches!(first, [b'S' | b's', b'0'..=b'9']) {
            return false;
        }
        let labelled = record.len() > 1 && self.labelled(first).is_some() && record.as_column(1).is_some();
        if self.set.is_none() || !(labelled || record.as_column(0).is_some()) {
            return true;
        }
        let like_members = self.member_indent.is_none_or(|indent| indent == record.indent);
        record.indent <= self.header_indent && !(like_members && is_number(record.text(record.len() - 1)))
    }
}

pub fn read(cursor: &mut Cursor, records: RecordReader, list: &mut SosBuilder) -> Result<()> {
    let (columns, undeclared) = (records.columns, records.undeclared);
    let find = |name: &[u8]| undeclared.find(columns.find(name).map_or(UNKNOWN, |found| found as u32), name);
    let mut reading = SosReaderState::default();
    let first_set = list.len();
    records.each(cursor, |record| {
        if reading.starts_set(record) { reading.start(record, list) } else { reading.members(record, list, find) }
    })?;
    if cursor.report.failed() {
        return Ok(());
    }
    // An empty set is most likely a member that was taken for a header.
    for (set, &line) in (first_set..).zip(&*reading.lines) {
        if list.size(set) == 0 {
            cursor.report.warn(Place::line(line), MpsError::EmptySet { set: list.name(set).into() });
        }
    }
    Ok(())
}

impl SosReaderState {
    /// Reads `S1 [label] [name] [priority]`. The priority only guides branching.
    fn start(&mut self, record: &mut DataRecord, list: &mut SosBuilder) -> Result<()> {
        let sos_type = sos_type(record.text(0));
        if sos_type.is_none() {
            record.error(0, MpsError::UnknownSosType { sos_type: record.text(0).into() })?;
        }
        let name = match record.len() {
            1 => &[],
            2 => record.text(1),
            3 if is_number(record.text(2)) => record.text(1),
            3 | 4 => record.text(2),
            _ => return record.illegal("a set type, a name and perhaps a priority"),
        };
        let set = list.open(name, sos_type.unwrap_or(1))?;
        name.clone_into(&mut self.name);
        self.lines.push(record.line)?;
        self.label.clear();
        self.label.extend_from_slice(if record.len() > 1 { record.text(1) } else { &[] });
        if record.section == Keyword::Sets {
            self.by_label.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
            self.by_label.insert(self.label.clone(), set);
        }
        self.set = Some(set);
        self.header_indent = record.indent;
        Ok(())
    }

    /// Reads `[label] column [weight]`, `label column weight column weight` or `column:weight`.
    fn members(
        &mut self,
        record: &mut DataRecord,
        list: &mut SosBuilder,
        find: impl Fn(&[u8]) -> Option<u32>,
    ) -> Result<()> {
        const EXPECTED: &str = "a line S1 or S2 that starts a set, or a column of that set and its weight";
        let is_column_and_weight = record.len() == 2 && record.as_column(0).is_some() && is_number(record.text(1));
        let labelled = if is_column_and_weight { None } else { self.labelled(record.text(0)) };
        let has_label = match record.len() {
            1 => false,
            2 => labelled.is_some(),
            _ => true,
        };
        let set = if has_label { labelled } else { self.set };
        let Some(set) = set.filter(|_| record.len() <= 5) else { return record.illegal(EXPECTED) };
        self.member_indent = Some(record.indent);
        for i in (usize::from(has_label)..record.len()).step_by(2) {
            member(record, i, set, list, &find)?;
        }
        Ok(())
    }
}

/// Reads the member that starts with field `i`.
fn member(
    record: &mut DataRecord,
    i: usize,
    set: usize,
    list: &mut SosBuilder,
    find: impl Fn(&[u8]) -> Option<u32>,
) -> Result<()> {
    let mut name = record.fields[i];
    let mut weight = record.fields.get(i + 1).copied();
    let mut column = record.as_column(i);
    if let (None, None, Some(colon)) = (column, weight, record.text(i).iter().rposition(|&byte| byte == b':')) {
        let colon = name.start + colon as u32;
        weight = Some(Span { start: colon + 1, ..name });
        name.end = colon;
        column = find(name.of(record.locator.text));
    }
    let column = column.or_else(|| record.unknown_column(name));
    let value = weight.and_then(|weight| record.value(weight));
    let Some(column) = column else { return Ok(()) };
    if weight.is_some() && value.is_none() {
        return Ok(());
    }
    if list.add(set, column, value)? {
        record.locator.irregular(name.start, record.repeated(i));
    }
    let spelled = name.of(record.locator.text);
    if record.locator.report.is_thorough()
        && let Some(reading) = misread_member(spelled)
    {
        record.locator.note(name.start, InputError::MisreadName { what: "column", name: spelled.into(), reading });
    }
    Ok(())
}
