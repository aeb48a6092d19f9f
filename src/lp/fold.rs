//! Takes the columns that the writer made for offsets and ranges out of a problem that was read.
//!
//! The writer marks each with a comment. These are stored in users' files, so their meaning never changes:
//!
//! ```text
//! \ optread: offset NAME    a continuous column that is fixed at 1 and stands only in objectives
//! \ optread: range NAME     a continuous column that stands only in one row, as `… - NAME = 0`
//! ```
//!
//! A column that has lost its shape stays, and any other mark is passed over. So folding never changes
//! what a file means.

use crate::builder::bounds::inconsistent;
use crate::error::Result;
use crate::memory::Buffer;
use crate::options::Options;
use crate::problem::selection::Selection;
use crate::problem::{NameList, Objectives, Problem};
use crate::reshape::{take_columns, visit_columns};
use crate::text::NameIndex;

pub const OFFSET: &str = "offset";
pub const RANGE: &str = "range";

/// What becomes of a column.
mod fate {
    pub const STAYS: u8 = 0;
    pub const OFFSET: u8 = 1;
    pub const RANGE: u8 = 2;
}

/// `marks` has the text after `\ optread: ` of each such comment. The problem must still have its names.
pub fn apply(mut problem: Problem, marks: &NameList, options: &Options) -> Result<Problem> {
    if marks.len() == 0 || problem.col_names.is_empty() {
        return Ok(problem);
    }
    let mut fates = marked(&problem, marks)?;
    keep_those_in_use(&problem, &mut fates);
    fold_ranges(&mut problem, &mut fates)?;
    fold_offsets(&mut problem, &mut fates)?;
    if fates.iter().any(|&fate| fate != fate::STAYS) {
        let rest = Selection::of_those(fates.len(), |j| fates[j] == fate::STAYS)?;
        let folded = take_columns(&problem, &rest, options)?;
        problem = Problem { origin: problem.origin, warnings: problem.warnings, ..folded };
    }
    if let Some(origin) = &mut problem.origin {
        origin.has_moved_columns = fates[problem.c.len()..].contains(&fate::STAYS);
    }
    Ok(problem)
}

fn marked(problem: &Problem, marks: &NameList) -> Result<Buffer<u8>> {
    let (mut names, mut meanings) = (NameList::default(), Buffer::default());
    for mark in (0..marks.len()).map(|k| marks.raw(k).trim_ascii()) {
        for (word, fate) in [(OFFSET, fate::OFFSET), (RANGE, fate::RANGE)] {
            if let Some([b' ', name @ ..]) = mark.strip_prefix(word.as_bytes()) {
                names.push(name.trim_ascii())?;
                meanings.push(fate)?;
            }
        }
    }
    let index = NameIndex::new(&names.finish())?;
    let fate_of = |j: usize| match problem.integrality[j] {
        0 => index.find(problem.col_names.raw(j)).map_or(fate::STAYS, |k| meanings[k]),
        _ => fate::STAYS,
    };
    Buffer::collect((0..problem.c.len()).map(fate_of))
}

fn keep_those_in_use(problem: &Problem, fates: &mut [u8]) {
    if let Some(q) = &problem.q {
        let nonempty = (0..q.columns()).filter(|&j| !q.indptr.range(j).is_empty());
        nonempty.chain(q.indices.iter()).for_each(|j| fates[j] = fate::STAYS);
    }
    let mut others = Problem { objectives: Objectives::default(), ..problem.model() };
    for (_, part) in others.parts_mut() {
        visit_columns(part, &mut |_, j| fates[j] = fate::STAYS);
    }
    for &j in problem.objectives.indices.iter() {
        if fates[j as usize] == fate::RANGE {
            fates[j as usize] = fate::STAYS;
        }
    }
}

fn copy(values: &[f64]) -> Result<Buffer<f64>> {
    Buffer::collect(values.iter().copied())
}

fn fold_ranges(problem: &mut Problem, fates: &mut [u8]) -> Result<()> {
    if !fates.contains(&fate::RANGE) {
        return Ok(());
    }
    let (mut lower, mut upper) = (copy(&problem.row_lower)?, copy(&problem.row_upper)?);
    let mut switched = Buffer::<u8>::zeroed(problem.a.rows)?;
    problem.indicators.row.iter().for_each(|&i| switched[i as usize] = 1);
    for (j, fate) in fates.iter_mut().enumerate().filter(|(_, fate)| **fate == fate::RANGE) {
        let (mut entries, bounds) = (problem.a.column(j), (problem.col_lower[j], problem.col_upper[j]));
        // Impossible bounds on a slack rule out every point, but on a row only those that switch it on.
        let fits =
            |i: usize| (lower[i], upper[i]) == (0.0, 0.0) && !(switched[i] == 1 && inconsistent(bounds.0, bounds.1));
        match (entries.next(), entries.next()) {
            (Some((i, -1.0)), None) if problem.c[j] == 0.0 && fits(i) => (lower[i], upper[i]) = bounds,
            _ => *fate = fate::STAYS,
        }
    }
    (problem.row_lower, problem.row_upper) = (lower.finish(), upper.finish());
    Ok(())
}

fn fold_offsets(problem: &mut Problem, fates: &mut [u8]) -> Result<()> {
    for (j, fate) in fates.iter_mut().enumerate().filter(|(_, fate)| **fate == fate::OFFSET) {
        if (problem.col_lower[j], problem.col_upper[j]) != (1.0, 1.0) || !problem.a.indptr.range(j).is_empty() {
            *fate = fate::STAYS;
        }
    }
    let add = |sum: f64, (j, cost): (usize, f64)| if fates[j] == fate::OFFSET { sum + cost } else { sum };
    let offset = problem.c.iter().copied().enumerate().fold(problem.offset, add);
    let all = &problem.objectives;
    let costs = |k: usize| all.indptr.range(k).map(|entry| (all.indices[entry] as usize, all.data[entry]));
    let offsets = Buffer::collect((0..all.offset.len()).map(|k| costs(k).fold(all.offset[k], add)))?;
    if offsets.iter().chain([&offset]).all(|sum| sum.is_finite()) {
        (problem.offset, problem.objectives.offset) = (offset, offsets.finish());
    } else {
        fates.iter_mut().filter(|fate| **fate == fate::OFFSET).for_each(|fate| *fate = fate::STAYS);
    }
    Ok(())
}
