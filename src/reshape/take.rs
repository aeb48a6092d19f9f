//! Selects and reorders the rows and columns of a problem.

use super::{matrix, parts};
use crate::error::{Error, Result, Word};
use crate::memory::{Array, on_the_heap};
use crate::options::Options;
use crate::parallel;
use crate::problem::gather::TASK;
use crate::problem::renumber::select;
use crate::problem::roles::Per;
use crate::problem::selection::Selection;
use crate::problem::{NamesOrNumbered, Problem};

/// The problem with these `rows` and `columns`, in this order. `None` keeps all. The positions must exist.
///
/// It has no origin and no warnings.
pub fn take(problem: &Problem, rows: Option<Array<usize>>, columns: Option<Array<usize>>) -> Result<Problem> {
    let options = Options::default();
    let threads = options.threads_for((problem.a.nnz() + problem.a.rows + problem.c.len()) / TASK);
    let (rows, columns) = parallel::both(
        if rows.is_some() && columns.is_some() { threads } else { 1 },
        || on_the_heap(|| selection("row", NamesOrNumbered::rows(problem), rows.clone())),
        || on_the_heap(|| selection("column", NamesOrNumbered::columns(problem), columns.clone())),
    );
    let (rows, columns) = (rows?, columns?);
    let (rows, columns) = (rows.as_ref(), columns.as_ref());
    // Each job shares out its long loops. Side by side, one also goes on while the other does what cannot be shared.
    let (a, rest) = parallel::both(
        threads,
        || on_the_heap(|| matrix::take(&problem.a, rows, columns, &options)),
        || on_the_heap(|| take_all_but_a(problem, rows, columns, &options)),
    );
    let rest = rest?;
    Ok(Problem { a: a?, ..rest })
}

/// As [`take`] for all rows, and on no more threads than the `options` allow.
pub fn take_columns(problem: &Problem, columns: &Selection, options: &Options) -> Result<Problem> {
    let rest = take_all_but_a(problem, None, Some(columns), options)?;
    Ok(Problem { a: matrix::take(&problem.a, None, Some(columns), options)?, ..rest })
}

/// `None` if all stay where they are.
fn selection(what: &str, labels: NamesOrNumbered, kept: Option<Array<usize>>) -> Result<Option<Selection>> {
    let Some(kept) = kept else { return Ok(None) };
    match Selection::new(labels.count, kept)? {
        Ok(selection) => Ok(Some(selection).filter(|selection| !(selection.keeps_all() && selection.keeps_order()))),
        Err(repeat) => {
            let name = Word(labels.text(repeat));
            Err(Error::Invalid(format!("the {what} {name}, at position {repeat}, is taken twice")))
        }
    }
}

/// The result still has the old `A`.
fn take_all_but_a(
    old: &Problem,
    rows: Option<&Selection>,
    columns: Option<&Selection>,
    options: &Options,
) -> Result<Problem> {
    let mut new = old.model();
    // The parts come first, since only they can be refused. A column is not needed by an item that goes with its row.
    for (_, part) in new.parts_mut().into_iter().filter(|(_, part)| part.item_count() > 0) {
        if let Some(rows) = rows {
            parts::take_rows(old, part, rows, options)?;
        }
        if let Some(columns) = columns {
            parts::take_columns(old, part, columns, options)?;
        }
        if let Some(rows) = rows {
            parts::renumber_rows(part, rows, options)?;
        }
    }
    if let Some(columns) = columns {
        select(&mut new, Per::Column, columns.kept(), options)?;
        if let Some(q) = &old.q {
            new.q = matrix::take_symmetric(q, columns, options)?;
        }
    }
    if let Some(rows) = rows {
        select(&mut new, Per::Row, rows.kept(), options)?;
    }
    Ok(new)
}
