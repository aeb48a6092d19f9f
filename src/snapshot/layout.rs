//! The fields of a problem under the names that a snapshot gives them.

use crate::memory::Indices;
use crate::problem::Problem;
use crate::problem::fields::{Field, leaves};

pub type NamedField<'a> = (String, Field<'a>);

/// What is written: all but the parts that the problem does not have.
pub fn to_store(problem: &mut Problem) -> Vec<NamedField<'_>> {
    let mut entries = entries(problem, &|_| false);
    let filled = entries.iter().filter(|(_, field)| !is_blank(field));
    let parts: Vec<String> = filled.filter_map(|(name, _)| part_of(name)).map(str::to_owned).collect();
    entries.retain(|(name, _)| part_of(name).is_none_or(|part| parts.iter().any(|kept| kept == part)));
    entries
}

/// What can be filled in from a file with the arrays `stored`.
pub fn to_load<'a>(problem: &'a mut Problem, stored: &[String]) -> Vec<NamedField<'a>> {
    entries(problem, &|matrix| stored.iter().any(|name| part_of(name) == Some(&stored_name(matrix))))
}

fn entries<'a>(problem: &'a mut Problem, wanted: &dyn Fn(&str) -> bool) -> Vec<NamedField<'a>> {
    leaves(problem, wanted).into_iter().map(|(name, field)| (stored_name(&name), field)).collect()
}

/// The two matrices are in capitals, as in Python.
fn stored_name(name: &str) -> String {
    match name.split('.').next() {
        Some(matrix @ ("a" | "q")) => name.replacen(matrix, &matrix.to_uppercase(), 1),
        _ => name.to_owned(),
    }
}

fn part_of(name: &str) -> Option<&str> {
    name.split_once('.').map(|(part, _)| part)
}

/// Whether the field is as in a part that is absent. A matrix has a count, and so is never that.
fn is_blank(field: &Field) -> bool {
    match field {
        Field::Indices(indices) => indices.len() == 1 && **indices == Indices::default(),
        other => other.bytes().is_some_and(<[u8]>::is_empty),
    }
}
