//! Removes columns from a problem.

use super::renumber::{ColumnMap, column_arrays, renumber_columns, select};
use super::roles::Per;
use super::{CscMatrix, Objectives, Problem};
use crate::error::Result;
use crate::memory::{Buffer, Offsets};

impl Problem {
    /// Calls `visit` with each column that [`remove_columns`](Self::remove_columns) must not remove. These are the
    /// columns that `Q` or a part refers to, apart from the linear terms of objectives and of blocks.
    pub(crate) fn visit_needed_columns(&self, mut visit: impl FnMut(usize)) {
        if let Some(q) = &self.q {
            let nonempty = (0..q.columns()).filter(|&j| !q.indptr.range(j).is_empty());
            nonempty.chain(q.indices.iter()).for_each(&mut visit);
        }
        let mut model = Self { objectives: Objectives::default(), ..self.model() };
        for (_, part) in model.parts_mut() {
            part.visit_other_columns(&mut visit);
            for (_, columns) in column_arrays(part) {
                columns.iter().for_each(|&j| visit(j as usize));
            }
        }
    }

    /// Keeps the columns of which `stays` holds. The others take their linear terms with them.
    pub(crate) fn remove_columns(&mut self, stays: impl Fn(usize) -> bool) -> Result<()> {
        let map = ColumnMap::new(self.c.len(), stays)?;
        select(self, Per::Column, map.kept())?;
        self.a = select_columns(&self.a, &map, self.a.rows, |i| i as i32)?;
        if let Some(q) = &mut self.q {
            *q = select_columns(q, &map, map.kept().len(), |i| map.position(i))?;
        }
        for (_, part) in self.parts_mut().into_iter().filter(|(_, part)| part.item_count() > 0) {
            renumber_columns(part, &map)?;
            part.renumber_other_columns(&map)?;
        }
        Ok(())
    }
}

fn select_columns(old: &CscMatrix, map: &ColumnMap, rows: usize, new_row: impl Fn(usize) -> i32) -> Result<CscMatrix> {
    let (mut indptr, mut indices, mut data) = (Offsets::default(), Buffer::default(), Buffer::default());
    for entries in map.kept().iter().map(|&j| old.indptr.range(j)) {
        indices.extend(entries.clone().map(|k| new_row(old.indices.at(k))))?;
        data.extend_from_slice(&old.data[entries])?;
        indptr.push(data.len())?;
    }
    CscMatrix::new(rows, indptr.finish(), indices, data)
}

#[cfg(test)]
mod tests {
    use crate::{Options, Problem};

    fn read(text: &str) -> Problem {
        crate::read(text.as_bytes(), &Options::default()).unwrap()
    }

    #[test]
    fn a_removed_column_takes_its_matrix_out_of_the_blocks() {
        let mut problem = read("3\n1\n2\n1 2 3\n0 1 1 1 9\n1 1 1 1 4\n2 1 1 2 5\n2 1 2 2 6\n3 1 2 2 7\n");
        problem.remove_columns(|j| j != 1).unwrap();
        assert_eq!(problem, read("2\n1\n2\n1 3\n0 1 1 1 9\n1 1 1 1 4\n2 1 2 2 7\n"));
    }

    #[test]
    fn every_part_follows_its_columns() {
        let mut problem = read(include_str!("../../tests/rust/data/everything.mps"));
        let (whole, mut needed) = (problem.clone(), vec![false; problem.c.len()]);
        problem.visit_needed_columns(|j| needed[j] = true);
        problem.remove_columns(|j| needed[j]).unwrap();
        problem.validate().unwrap();
        let names = |problem: &Problem| {
            let mut names = Vec::new();
            problem.visit_needed_columns(|j| names.push(problem.col_names.at(j).into_owned()));
            names
        };
        assert!(problem.c.len() < whole.c.len());
        assert_eq!(names(&problem), names(&whole));
    }
}
