//! The names that LP holds, and that no solver misreads.

use super::{misread, name_rules};
use crate::output::repair::{NameKind, NameRules};
use crate::problem::Problem;

pub struct SafeNames<'a>(pub &'a Problem);

/// CBC keeps the names of only these.
fn matters_to_cbc(kind: NameKind) -> bool {
    matches!(kind, NameKind::Objective | NameKind::Row | NameKind::Column)
}

impl NameRules for SafeNames<'_> {
    fn longest(&self, kind: NameKind) -> usize {
        if matters_to_cbc(kind) { misread::LONGEST_IN_CBC } else { misread::LONGEST }
    }

    fn replacement(&self, kind: NameKind, byte: u8) -> u8 {
        match byte {
            b'[' => b'(',
            b']' => b')',
            0x80.. if !matters_to_cbc(kind) => byte,
            _ if name_rules::is_plain(&[byte]) => byte,
            _ => b'_',
        }
    }

    #[inline]
    fn accepts(&self, kind: NameKind, i: usize, name: &[u8]) -> bool {
        let (fault, causes) = match kind {
            // Rows that have no names at all are written with numbered ones, which may clash.
            NameKind::Row if name.is_empty() => return !self.0.row_names.is_empty(),
            _ if name.is_empty() => return kind == NameKind::Set,
            NameKind::Objective => (name_rules::objective(name, true), misread::row(name, true)),
            NameKind::Row => (name_rules::label(name, true), misread::row(name, true)),
            NameKind::Column => (self.column_fault(i, name), misread::column(name, true)),
            NameKind::Set | NameKind::Cone => (name_rules::set(name, true), misread::label(name, true)),
            NameKind::Constraint => (name_rules::constraint(name, true), misread::label(name, true)),
        };
        fault.is_none() && causes.iter().all(Option::is_none)
    }

    fn allows_repeats(&self, kind: NameKind) -> bool {
        kind == NameKind::Constraint
    }

    fn accepts_title(&self, title: &str) -> bool {
        name_rules::title(title).or(misread::title(title)).is_none()
    }
}

impl SafeNames<'_> {
    #[inline]
    fn column_fault(&self, j: usize, name: &[u8]) -> Option<&'static str> {
        let (is_listed, may_be_piecewise) =
            (self.0.integrality[j] != 0, !self.0.piecewise_objectives.column.is_empty());
        name_rules::column(name, true)
            .or_else(|| is_listed.then(|| name_rules::listed(name).or(misread::listed(name)))?)
            .or_else(|| may_be_piecewise.then(|| name_rules::piecewise(name))?)
    }
}
