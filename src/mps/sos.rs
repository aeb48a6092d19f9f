//! Special ordered sets: the SOS section in its several layouts, Xpress's SETS, and marked sets.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};

use super::keyword::Keyword;
use super::misread::misread_member;
use super::records::{Membership, Record, Records};
use crate::error::{Error, InputError, MpsError, Place, Result};
use crate::memory::{Buffer, Offsets};
use crate::problem::{NameList, SosSets};
use crate::source::Cursor;
use crate::text::{Span, is_number};

pub fn sos_type(word: &[u8]) -> Option<u8> {
    if let [b'S' | b's', digit @ (b'1' | b'2')] = word { Some(digit - b'0') } else { None }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Member {
    set: u64,
    position: u32,
    column: u32,
    weight: f64,
}

#[derive(Default)]
pub struct SosList {
    names: NameList,
    types: Buffer<u8>,
    sizes: Buffer<u32>,
    members: Buffer<Member>,
    membership: Membership,
}

/// What the lines so far say about the next one.
#[derive(Default)]
struct Reading {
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

impl Reading {
    /// The set that `word` stands for in front of a member.
    fn labelled(&self, word: &[u8]) -> Option<usize> {
        if word == self.label || word == self.name { self.set } else { self.by_label.get(word).copied() }
    }

    /// Whether the line starts a set. A column or a label may itself be called `S1`.
    fn starts_set(&self, record: &Record) -> bool {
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

impl SosList {
    pub fn open(&mut self, name: &[u8], sos_type: u8) -> Result<usize> {
        self.names.push(name)?;
        self.types.push(sos_type)?;
        self.sizes.push(0)?;
        Ok(self.types.len() - 1)
    }

    /// Without a weight, members count 1, 2, ….
    pub fn add(&mut self, set: usize, column: u32, weight: Option<f64>) -> Result<()> {
        self.sizes[set] = self.sizes[set].checked_add(1).ok_or(Error::OutOfMemory)?;
        let position = self.sizes[set];
        self.members.push(Member { set: set as u64, position, column, weight: weight.unwrap_or(position.into()) })
    }

    pub fn read(&mut self, cursor: &mut Cursor, records: Records) -> Result<()> {
        let (mut reading, columns, added) = (Reading::default(), records.columns, records.added);
        let find =
            |name: &[u8]| added.find(columns.find(name).map_or(crate::text::UNKNOWN, |found| found as u32), name);
        records.each(cursor, |record| {
            if reading.starts_set(record) {
                self.start(record, &mut reading)
            } else {
                self.member_line(record, &mut reading, find)
            }
        })?;
        let failed = cursor.report.failed();
        // An empty set is most likely a member that was taken for a header.
        let sets = (self.types.len() - reading.lines.len()..).zip(&*reading.lines);
        for (set, &line) in sets.filter(|&(set, _)| self.sizes[set] == 0 && !failed) {
            cursor.report.warn(Place::line(line), MpsError::EmptySet { set: self.names.raw(set).into() });
        }
        Ok(())
    }

    /// Reads `S1 [label] [name] [priority]`. The priority only guides branching.
    fn start(&mut self, record: &mut Record, reading: &mut Reading) -> Result<()> {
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
        let set = self.open(name, sos_type.unwrap_or(1))?;
        name.clone_into(&mut reading.name);
        reading.lines.push(record.here.place(record.fields[0].start).line)?;
        reading.label.clear();
        reading.label.extend_from_slice(if record.len() > 1 { record.text(1) } else { &[] });
        if record.section == Keyword::Sets {
            reading.by_label.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
            reading.by_label.insert(reading.label.clone(), set);
        }
        (reading.set, reading.header_indent) = (Some(set), record.indent);
        Ok(())
    }

    /// Reads `[label] column [weight]`, `label column weight column weight` or `column:weight`.
    fn member_line(
        &mut self,
        record: &mut Record,
        reading: &mut Reading,
        find: impl Fn(&[u8]) -> Option<u32>,
    ) -> Result<()> {
        const EXPECTED: &str = "a line S1 or S2 that starts a set, or a column of that set and its weight";
        let named = reading.labelled(record.text(0));
        let plain = record.len() == 1
            || (record.len() == 2 && (named.is_none() || (record.as_column(0).is_some() && is_number(record.text(1)))));
        let Some(set) = (if plain { reading.set } else { named }).filter(|_| record.len() <= 5) else {
            return record.illegal(EXPECTED);
        };
        reading.member_indent = Some(record.indent);
        for i in (usize::from(!plain)..record.len()).step_by(2) {
            let (mut name, mut weight, mut column) =
                (record.fields[i], record.fields.get(i + 1).copied(), record.as_column(i));
            if let (None, None, Some(colon)) = (column, weight, record.text(i).iter().rposition(|&byte| byte == b':')) {
                let colon = name.start + colon as u32;
                (name, weight) = (Span { end: colon, ..name }, Some(Span { start: colon + 1, ..name }));
                column = find(name.of(record.here.text));
            }
            let column = column.or_else(|| record.unknown_column(name));
            let weight = weight.map_or(Some(None), |weight| record.value(weight).map(Some));
            let (Some(column), Some(weight)) = (column, weight) else { continue };
            if self.membership.enter(column, set)? == Some(set) {
                record.here.irregular(name.start, record.repeated(i));
            }
            let member = name.of(record.here.text);
            if let Some(reading) = misread_member(member) {
                record.here.note(name.start, InputError::MisreadName { what: "column", name: member.into(), reading });
            }
            self.add(set, column, weight)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<SosSets> {
        self.members.sort_unstable_by_key(|member| (member.set, member.position));
        let (mut indptr, mut end) = (Offsets::default(), 0);
        for &size in self.sizes.iter() {
            end += size as usize;
            indptr.push(end)?;
        }
        Ok(SosSets {
            names: self.names.finish(),
            sos_type: self.types.finish(),
            indptr: indptr.finish(),
            indices: Buffer::collect(self.members.iter().map(|member| member.column as i32))?.finish(),
            weights: Buffer::collect(self.members.iter().map(|member| member.weight))?.finish(),
        })
    }
}
