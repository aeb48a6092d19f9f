//! The names that MPS holds, and that no solver misreads.

use super::names::{FIXED_NAME, title};
use crate::mps::misread::{NameRole, by_start, misread_member};
use crate::output::repair::{NameKind, NameRules};
use crate::problem::Problem;

/// A longer name can crash CBC.
const LONGEST_IN_CBC: usize = 159;

pub struct SafeNames<'a> {
    pub problem: &'a Problem,
    /// Whether the layout is fixed.
    pub fixed: bool,
}

impl NameRules for SafeNames<'_> {
    fn longest(&self, kind: NameKind) -> usize {
        if self.fixed && kind != NameKind::Constraint { FIXED_NAME } else { LONGEST_IN_CBC }
    }

    fn replacement(&self, _: NameKind, byte: u8) -> u8 {
        if byte == b' ' || byte.is_ascii_control() { b'_' } else { byte }
    }

    #[inline]
    fn accepts(&self, kind: NameKind, _: usize, name: &[u8]) -> bool {
        match kind {
            _ if matches!(name, [] | [b'$', ..] | b"+" | b"-") || name.eq_ignore_ascii_case(b"'MARKER'") => false,
            NameKind::Objective | NameKind::Row => by_start(NameRole::Row, name).is_none(),
            NameKind::Column => by_start(NameRole::Column, name).is_none() && !self.is_mistaken_in_a_section(name),
            NameKind::Cone | NameKind::Set | NameKind::Constraint => true,
        }
    }

    fn allows_repeats(&self, kind: NameKind) -> bool {
        matches!(kind, NameKind::Set | NameKind::Constraint)
    }

    fn accepts_title(&self, name: &str) -> bool {
        // CBC takes IEEE after the first word for a kind of numbers.
        let has_keyword = name.split_once(' ').is_some_and(|(_, rest)| rest.contains("IEEE"));
        title(name, self.fixed).is_ok() && name.len() <= LONGEST_IN_CBC && !has_keyword
    }
}

impl SafeNames<'_> {
    /// Whether a later section of this problem could take the `column` for something else.
    #[inline]
    fn is_mistaken_in_a_section(&self, column: &[u8]) -> bool {
        let Problem { q, quadratic_constraints, sos, general_constraints, .. } = self.problem;
        match column {
            b"Options" => !general_constraints.kind.is_empty(),
            [b'\'', ..] => q.is_some() || !quadratic_constraints.row.is_empty(),
            _ => misread_member(column).is_some() && !sos.sos_type.is_empty(),
        }
    }
}
