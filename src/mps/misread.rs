//! Names that MPS allows, but for which a solver loads another problem and reports no error.
//!
//! Each rule was found by having CBC, CPLEX, Gurobi, HiGHS and SCIP read such a name.

use std::ops::Range;

use crate::error::{InputError, Place, Report, Result, Severity};
use crate::memory::Buffer;
use crate::problem::NameView;

/// What a list of names stands for. No solver misreads the name of a set or a cone.
#[derive(Clone, Copy, PartialEq)]
pub enum NameRole {
    Row,
    Objective,
    Column,
}

impl NameRole {
    pub fn word(self) -> &'static str {
        match self {
            Self::Row => "row",
            Self::Objective => "objective",
            Self::Column => "column",
        }
    }
}

/// HiGHS takes a line that starts with one of these for a header, however far it is indented.
const HEADERS: [&str; 5] = ["NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"];

const BLANK: &str = "has a blank, which Gurobi and SCIP can misread and CPLEX refuses";
const DOLLAR: &str = "starts with $, which CPLEX misreads as a comment and SCIP refuses";
const HEADER: &str = "is spelled like a keyword, which HiGHS misreads as the start of a section";
const MARKER: &str = "starts with a quote, which Gurobi and CPLEX can misread as a marker";
const SET_TYPE: &str = "is in a special ordered set, where SCIP misreads it as the start of another";

/// The position of each name that is misread, and the rest of a sentence that starts with the name.
/// Names with the same cause have the same words.
/// `bytes` has all the `names`.
pub fn misread<'a>(
    role: NameRole,
    bytes: &[u8],
    names: impl Iterator<Item = &'a [u8]>,
) -> impl Iterator<Item = (usize, &'static str)> {
    // One search of all the names spares a search of each.
    let any_blank = memchr::memchr(b' ', bytes).is_some();
    names.enumerate().filter_map(move |(i, name)| {
        let blank = (any_blank && name.contains(&b' ')).then_some(BLANK);
        Some((i, blank.or_else(|| by_start(role, name))?))
    })
}

/// Lists for `check` those of the names at `positions` that are misread.
pub fn note(
    report: &mut Report,
    role: NameRole,
    names: NameView<'_>,
    positions: Range<usize>,
    place: impl Fn(usize) -> Place,
) -> Result<()> {
    let mut found = Buffer::default();
    for (i, _) in
        misread(role, names.bytes.text(), (0..names.len()).map(|i| names.raw(i))).filter(|(i, _)| positions.contains(i))
    {
        found.push(i)?;
    }
    report.many(Severity::Note, &found, |&i| {
        let name = names.raw(i);
        let reading = if name.contains(&b' ') { BLANK } else { by_start(role, name).unwrap_or_default() };
        (place(i), InputError::MisreadName { what: role.word(), name: name.into(), reading }.into())
    });
    Ok(())
}

/// A further cause, for a column that is a member of a special ordered set.
pub fn misread_member(name: &[u8]) -> Option<&'static str> {
    matches!(name, b"S1" | b"S2").then_some(SET_TYPE)
}

#[inline]
pub fn by_start(role: NameRole, name: &[u8]) -> Option<&'static str> {
    match (role, name) {
        (_, [b'$', ..]) => Some(DOLLAR),
        (NameRole::Column, _) => is_header(name).then_some(HEADER),
        (NameRole::Row | NameRole::Objective, _) => name.starts_with(b"'").then_some(MARKER),
    }
}

#[inline]
fn is_header(name: &[u8]) -> bool {
    HEADERS.iter().any(|header| header.as_bytes().eq_ignore_ascii_case(name))
}
