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

use crate::build::bounds::inconsistent;
use crate::error::Result;
use crate::memory::{Array, Buffer, Indices, Offsets};
use crate::problem::{CscMatrix, GeneralConstraints, NameList, Names, Problem};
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
pub fn apply(mut problem: Problem, marks: &NameList) -> Result<Problem> {
    if marks.len() == 0 || problem.col_names.is_empty() {
        return Ok(problem);
    }
    let mut fates = marked(&problem, marks)?;
    keep_those_in_use(&problem, &mut fates);
    fold_ranges(&mut problem, &mut fates)?;
    fold_offsets(&mut problem, &mut fates)?;
    if fates.iter().any(|&fate| fate != fate::STAYS) {
        remove_columns(&mut problem, &fates)?;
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

/// The lists of columns in all parts but the objectives, `A`, `Q` and the nodes of expressions.
fn column_lists(problem: &mut Problem) -> [&mut Array<i32>; 7] {
    // No `..` here: a new part of `Problem` must be listed, or be passed over by name.
    #[rustfmt::skip]
    let Problem {
        quadratic_constraints, cones, sos, indicators, piecewise_objectives, general_constraints,
        name: _, objective_name: _, sense: _, offset: _, c: _, q: _, a: _, row_lower: _, row_upper: _, col_lower: _,
        col_upper: _, integrality: _, row_kind: _, lazy_level: _, row_names: _, col_names: _, blocks: _,
        objectives: _, origin: _, warnings: _,
    } = problem;
    [
        &mut quadratic_constraints.i,
        &mut quadratic_constraints.j,
        &mut cones.indices,
        &mut sos.indices,
        &mut indicators.column,
        &mut piecewise_objectives.column,
        &mut general_constraints.indices,
    ]
}

/// The positions in `values` that hold a column.
fn variables(all: &GeneralConstraints) -> impl Iterator<Item = usize> + '_ {
    let nodes = |k: usize| {
        let values = all.value_indptr.range(k);
        match GeneralConstraints::KINDS[all.kind[k] as usize] {
            "NL" => values,
            "NLCONS" => values.start + 2..values.end,
            _ => 0..0,
        }
    };
    let is_variable = |&at: &usize| GeneralConstraints::OPERATIONS[all.values[at] as usize] == "VARIABLE";
    (0..all.kind.len()).flat_map(move |k| nodes(k).step_by(3)).filter(is_variable).map(|at| at + 1)
}

fn keep_those_in_use(problem: &Problem, fates: &mut [u8]) {
    for list in column_lists(&mut problem.clone()) {
        list.iter().for_each(|&j| fates[j as usize] = fate::STAYS);
    }
    let general = &problem.general_constraints;
    variables(general).for_each(|at| fates[general.values[at] as usize] = fate::STAYS);
    if let Some(q) = &problem.q {
        let nonempty = (0..q.columns()).filter(|&j| !q.indptr.range(j).is_empty());
        nonempty.chain(q.indices.iter()).for_each(|j| fates[j] = fate::STAYS);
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

/// The columns that stay, and their new positions.
struct Renumbering<'a> {
    fates: &'a [u8],
    kept: Buffer<i32>,
    position: Buffer<i32>,
}

fn remove_columns(problem: &mut Problem, fates: &[u8]) -> Result<()> {
    let new = Renumbering::new(fates)?;
    for values in [&mut problem.c, &mut problem.col_lower, &mut problem.col_upper] {
        *values = Buffer::collect(new.kept().map(|j| values[j]))?.finish();
    }
    problem.integrality = Buffer::collect(new.kept().map(|j| problem.integrality[j]))?.finish();
    problem.col_names = Names::new(new.kept().map(|j| problem.col_names.raw(j)))?;
    problem.a = new.matrix(&problem.a, problem.a.rows, |i| i as i32)?;
    problem.q = problem.q.as_ref().map(|q| new.matrix(q, new.kept.len(), |i| new.position[i])).transpose()?;
    for list in column_lists(problem) {
        *list = Buffer::collect(list.iter().map(|&j| new.position[j as usize]))?.finish();
    }
    let general = &mut problem.general_constraints;
    let mut values = copy(&general.values)?;
    variables(general).for_each(|at| values[at] = new.position[values[at] as usize].into());
    general.values = values.finish();
    let all = &mut problem.objectives;
    (all.indptr, all.indices, all.data) = new.costs(&all.indptr, &all.indices, &all.data)?;
    Ok(())
}

impl<'a> Renumbering<'a> {
    fn new(fates: &'a [u8]) -> Result<Self> {
        let (mut kept, mut position) = (Buffer::default(), Buffer::zeroed(fates.len())?);
        for j in (0..fates.len()).filter(|&j| fates[j] == fate::STAYS) {
            position[j] = kept.len() as i32;
            kept.push(j as i32)?;
        }
        Ok(Self { fates, kept, position })
    }

    fn kept(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.kept.iter().map(|&j| j as usize)
    }

    fn matrix(&self, old: &CscMatrix, rows: usize, new_row: impl Fn(usize) -> i32) -> Result<CscMatrix> {
        let (mut indptr, mut indices, mut data) = (Offsets::default(), Buffer::default(), Buffer::default());
        for entries in self.kept().map(|j| old.indptr.range(j)) {
            indices.extend(entries.clone().map(|k| new_row(old.indices.at(k))))?;
            data.extend_from_slice(&old.data[entries])?;
            indptr.push(data.len())?;
        }
        CscMatrix::new(rows, indptr.finish(), indices, data)
    }

    fn costs(&self, indptr: &Indices, columns: &[i32], costs: &[f64]) -> Result<(Indices, Array<i32>, Array<f64>)> {
        let (mut ends, mut indices, mut data) = (Offsets::default(), Buffer::default(), Buffer::default());
        for k in 0..indptr.len() - 1 {
            for entry in indptr.range(k).filter(|&entry| self.fates[columns[entry] as usize] == fate::STAYS) {
                indices.push(self.position[columns[entry] as usize])?;
                data.push(costs[entry])?;
            }
            ends.push(data.len())?;
        }
        Ok((ends.finish(), indices.finish(), data.finish()))
    }
}
