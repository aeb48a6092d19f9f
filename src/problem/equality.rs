//! When two problems are the same.
//!
//! An item without a name goes by the numbered name that the writer gives it. So equality is
//! transitive, and a problem equals itself written and read again.

use std::borrow::Cow;

use super::fields::{Field, Record, described, same_fields};
use super::roles::{Holds, Per};
use super::{Names, Objectives, Problem};
use crate::error::decode;

/// The names of one list of items, with numbered names standing in for missing ones.
#[derive(Clone, Copy)]
pub struct NamesOrNumbered<'a> {
    pub names: &'a Names,
    pub count: usize,
    pub prefix: u8,
}

impl<'a> NamesOrNumbered<'a> {
    pub fn rows(problem: &'a Problem) -> Self {
        Self { names: &problem.row_names, count: problem.a.rows, prefix: prefix(problem, Per::Row) }
    }

    pub fn columns(problem: &'a Problem) -> Self {
        Self { names: &problem.col_names, count: problem.c.len(), prefix: prefix(problem, Per::Column) }
    }

    pub fn cones(problem: &'a Problem) -> Self {
        Self::of_part(&problem.cones, &problem.cones.names)
    }

    pub fn sos(problem: &'a Problem) -> Self {
        Self::of_part(&problem.sos, &problem.sos.names)
    }

    pub fn general_constraints(problem: &'a Problem) -> Self {
        Self::of_part(&problem.general_constraints, &problem.general_constraints.names)
    }

    pub fn objectives(names: &'a Names) -> Self {
        Self { names, count: names.len(), prefix: prefix(&Objectives::default(), Per::Item) }
    }

    pub fn of_part(part: &dyn Record, names: &'a Names) -> Self {
        Self { names, count: part.item_count(), prefix: prefix(part, Per::Item) }
    }

    /// The same items under other names.
    pub fn with_names(self, names: &Names) -> NamesOrNumbered<'_> {
        NamesOrNumbered { names, count: self.count, prefix: self.prefix }
    }

    /// The first item whose name is the numbered name of another.
    pub fn first_shifted(self) -> Option<usize> {
        let position = |name: &[u8]| match name.strip_prefix(&[self.prefix])? {
            digits @ ([b'0'] | [b'1'..=b'9', ..]) => str::from_utf8(digits).ok()?.parse::<usize>().ok(),
            _ => None,
        };
        (0..self.names.len()).find(|&i| position(self.names.raw(i)).is_some_and(|k| k != i && k < self.count))
    }

    #[inline]
    pub fn write(self, i: usize, out: &mut Vec<u8>) {
        let name = self.names.raw_or_empty(i);
        if name.is_empty() {
            out.push(self.prefix);
            out.extend_from_slice(itoa::Buffer::new().format(i).as_bytes());
        }
        out.extend_from_slice(name);
    }

    pub fn text(self, i: usize) -> String {
        let mut bytes = Vec::new();
        self.write(i, &mut bytes);
        decode(&bytes).into_owned()
    }
}

/// The letter of the numbered names of a record's rows, columns or items.
fn prefix(record: &dyn Record, per: Per) -> u8 {
    let roles = record.roles().iter().filter(|role| role.per == per);
    roles.filter_map(|role| role.holds.name_prefix()).next().expect("labels are made only of what has names")
}

impl Problem {
    /// The objective's name, or a stand-in that no row has.
    pub(crate) fn objective_label(&self) -> Cow<'_, str> {
        if !self.objective_name.is_empty() {
            return Cow::from(&self.objective_name);
        }
        let mut label = String::from("obj");
        let has = |names: &Names, label: &str| (0..names.len()).any(|i| names.raw(i) == label.as_bytes());
        while has(&self.row_names, &label) || has(&self.objectives.names, &label) {
            label.push('_');
        }
        label.into()
    }

    /// Drops every list of names that numbered names can stand in for.
    pub(crate) fn drop_names(&mut self) {
        if self.origin.is_some() && NamesOrNumbered::columns(self).first_shifted().is_some() {
            self.origin.iter_mut().for_each(|origin| origin.has_moved_columns = true);
        }
        self.take_optional_names();
    }

    /// Takes those lists out, each with the letter of its numbered names.
    fn take_optional_names(&mut self) -> Vec<(Names, u8)> {
        let mut taken = Vec::new();
        let mut take_from = |record: &mut dyn Record| {
            for (_, role, field) in described(record) {
                if let (Holds::OptionalNames(prefix), Field::Names(names)) = (role.holds, field) {
                    taken.push((std::mem::take(names), prefix));
                }
            }
        };
        take_from(self);
        self.parts_mut().into_iter().for_each(|(_, part)| take_from(part));
        taken
    }
}

/// Compares the model and its names. Where it came from, and the warnings, do not count.
impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        let (mut mine, mut theirs) = (self.model(), other.model());
        let mut lists = mine.take_optional_names().into_iter().zip(theirs.take_optional_names());
        mine.objective_name.clear();
        theirs.objective_name.clear();
        same_fields(&mut mine, &mut theirs)
            && self.objective_label() == other.objective_label()
            && lists.all(|((mine, prefix), (theirs, _))| same_labels(&mine, &theirs, prefix))
    }
}

/// Compares two lists of names for the same number of items. Either list may be empty.
fn same_labels(a: &Names, b: &Names, prefix: u8) -> bool {
    let count = a.len().max(b.len());
    let label = |names, i| NamesOrNumbered { names, count, prefix }.text(i);
    a == b || ((a.is_empty() || b.is_empty() || a.len() == b.len()) && (0..count).all(|i| label(a, i) == label(b, i)))
}
