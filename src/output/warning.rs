//! What a writer has to say about a file that is right, but that some solver would misread or refuse.

use std::fmt;

use super::names::REMEDY;
use crate::builder::general::first_descent;
use crate::error::Word;
use crate::problem::{GeneralConstraints, NamesOrNumbered, Problem};

/// The file is right, but a solver would load another problem from it or refuse it, a row got a new name, or
/// the file's name misleads.
///
/// One warning stands for all the items with the same cause. It displays with the remedy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WriteWarning {
    /// What the first such item is, such as `"row"` or `"column"`.
    pub what: &'static str,
    /// Its name.
    pub name: Word,
    /// What is wrong with it, and for which solvers.
    pub reading: &'static str,
    /// What to do about it.
    pub remedy: &'static str,
    /// How many items have this cause.
    pub count: usize,
}

impl fmt::Display for WriteWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} {} {}", self.what, self.name, self.reading)?;
        if self.count > 1 {
            write!(f, " ({} of this kind)", self.count)?;
        }
        write!(f, "; {}", self.remedy)
    }
}

/// Gathers one warning for each cause.
#[derive(Clone, Default)]
pub struct WriteWarnings(pub Vec<WriteWarning>);

impl WriteWarnings {
    /// For a name that is itself the cause.
    pub fn add_name(&mut self, what: &'static str, name: &[u8], reading: &'static str) {
        self.add(what, name, reading, REMEDY);
    }

    pub fn add(&mut self, what: &'static str, name: &[u8], reading: &'static str, remedy: &'static str) {
        self.add_many(what, name, reading, remedy, 1);
    }

    pub fn add_unsorted_breakpoints(&mut self, problem: &Problem) {
        let reading = "has breakpoints out of order, which Gurobi refuses and Xpress sorts";
        let mut add = |what, label: String| self.add(what, label.as_bytes(), reading, "list them from left to right");
        let (terms, general) = (&problem.piecewise_objectives, &problem.general_constraints);
        for k in (0..terms.column.len()).filter(|&k| first_descent(terms.x[terms.indptr.range(k)].iter()).is_some()) {
            add("piecewise objective of column", NamesOrNumbered::columns(problem).text(terms.column[k] as usize));
        }
        for k in (0..general.kind.len()).filter(|&k| general.kind[k] == GeneralConstraints::PWL) {
            if first_descent(general.values[general.value_indptr.range(k)].iter().step_by(2)).is_some() {
                add("constraint", NamesOrNumbered::general_constraints(problem).text(k));
            }
        }
    }

    /// For `count` items, of which the first is called `name`.
    pub fn add_many(
        &mut self,
        what: &'static str,
        name: &[u8],
        reading: &'static str,
        remedy: &'static str,
        count: usize,
    ) {
        match self.0.iter_mut().find(|known| known.reading == reading) {
            Some(known) => known.count += count,
            None => self.0.push(WriteWarning { what, name: name.into(), reading, remedy, count }),
        }
    }
}
