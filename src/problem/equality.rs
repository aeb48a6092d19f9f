//! When two problems are the same.
//!
//! An item without a name goes by the numbered name that the writer gives it. So equality is
//! transitive, and a problem equals itself written and read again.

use std::borrow::Cow;

use super::fields::same_fields;
use super::{Names, Problem};
use crate::error::decode;

/// The names of one list of items, with numbered names standing in for missing ones.
#[derive(Clone, Copy)]
pub struct Labels<'a> {
    pub names: &'a Names,
    pub count: usize,
    prefix: u8,
}

impl<'a> Labels<'a> {
    pub fn rows(problem: &'a Problem) -> Self {
        Self { names: &problem.row_names, count: problem.a.rows, prefix: b'r' }
    }

    pub fn columns(problem: &'a Problem) -> Self {
        Self { names: &problem.col_names, count: problem.c.len(), prefix: b'x' }
    }

    pub fn cones(problem: &'a Problem) -> Self {
        Self { names: &problem.cones.names, count: problem.cones.kind.len(), prefix: b'k' }
    }

    pub fn sos(problem: &'a Problem) -> Self {
        Self { names: &problem.sos.names, count: problem.sos.sos_type.len(), prefix: b's' }
    }

    pub fn general_constraints(problem: &'a Problem) -> Self {
        let general = &problem.general_constraints;
        Self { names: &general.names, count: general.kind.len(), prefix: b'g' }
    }

    /// The same items under other names.
    pub fn with_names(self, names: &Names) -> Labels<'_> {
        Labels { names, count: self.count, prefix: self.prefix }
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
        let name = if self.names.is_empty() { &[] } else { self.names.raw(i) };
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

impl PartialEq for Labels<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.count == other.count
            && (self.names == other.names || (0..self.count).all(|i| self.text(i) == other.text(i)))
    }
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
}

/// Compares the model and its names. Where it came from, and the warnings, do not count.
impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        let labels = [Labels::rows, Labels::columns, Labels::cones, Labels::sos, Labels::general_constraints];
        same_fields(&mut unlabelled(self), &mut unlabelled(other))
            && self.objective_label() == other.objective_label()
            && labels.iter().all(|of| of(self) == of(other))
    }
}

/// The problem without the names that numbered ones can stand in for.
fn unlabelled(problem: &Problem) -> Problem {
    let mut rest = problem.clone();
    rest.objective_name.clear();
    rest.drop_names();
    rest
}
