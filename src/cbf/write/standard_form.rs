//! A problem as CBF states it: every variable and every row lies in a domain, and there are no other bounds.
//!
//! Rows and columns keep their positions. Whatever their domains cannot say becomes further rows after them.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::{psdvar, refuse};
use crate::cbf::domains::{Domain, FREE, NONNEGATIVE, NONPOSITIVE};
use crate::error::{InputError, Result};
use crate::memory::{Buffer, Indices};
use crate::output::require_below_infinity;
use crate::problem::cone_kind::{DPOW, PPOW, ZERO};
use crate::problem::{Cones, Problem};

#[derive(Default)]
pub struct StandardForm {
    /// The columns from here on, and the blocks from `first_psdvar` on, are matrix variables.
    pub scalars: usize,
    pub first_psdvar: usize,
    /// The blocks that are written as PSDCON, rising.
    pub psdcon: Buffer<i32>,
    pub var: Buffer<Domain>,
    pub con: Buffer<Domain>,
    /// The constant of each row, the further ones included.
    pub b: Buffer<f64>,
    /// The entries of the further rows.
    pub added: Buffer<AddedEntry>,
    /// The distinct parameters of the primal and of the dual power cones, rising.
    pub parameters: [Buffer<f64>; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct AddedEntry {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The cones of columns, or those of rows.
struct ConeList<'a> {
    noun: &'static str,
    kind: &'a [u8],
    parameter: &'a [f64],
    indptr: &'a Indices,
    indices: &'a [i32],
}

impl<'a> ConeList<'a> {
    fn of_columns(problem: &'a Problem) -> Self {
        let all = &problem.cones;
        Self { noun: "cone", kind: &all.kind, parameter: &all.parameter, indptr: &all.indptr, indices: &all.indices }
    }

    fn of_rows(problem: &'a Problem) -> Self {
        let (noun, all) = ("row cone", &problem.row_cones);
        Self { noun, kind: &all.kind, parameter: &all.parameter, indptr: &all.indptr, indices: &all.indices }
    }

    fn domain(&self, k: usize) -> Result<Domain> {
        let size = u32::try_from(self.indptr.range(k).len()).unwrap_or(u32::MAX);
        let domain = Domain { parameter: self.parameter[k], size, kind: self.kind[k] };
        let Some(needs) = domain.needs() else { return Ok(domain) };
        refuse(format!("{} {k}, since a {} cone needs {needs}", self.noun, Cones::KINDS[usize::from(domain.kind)]))
    }

    /// The members of cone `k`, if they are consecutive.
    fn stretch(&self, k: usize) -> Option<Range<usize>> {
        let members = &self.indices[self.indptr.range(k)];
        let start = *members.first()? as usize;
        members.is_sorted_by(|a, b| a + 1 == *b).then_some(start..start + members.len())
    }

    /// Lists the domains of `count` rows or columns. One that is in no cone has its `linear` kind. Returns the cones that
    /// cannot be domains, because their members are scattered or taken.
    fn lay_out(
        &self,
        count: usize,
        linear: impl Fn(usize) -> u8,
        domains: &mut Buffer<Domain>,
    ) -> Result<Buffer<usize>> {
        let (mut next, mut misfits) = (0, Buffer::default());
        for k in 0..self.kind.len() {
            let domain = self.domain(k)?;
            match self.stretch(k).filter(|members| members.start >= next && domain.is_cone()) {
                Some(members) => {
                    (next..members.start).try_for_each(|i| push_linear(domains, linear(i), 1))?;
                    domains.push(domain)?;
                    next = members.end;
                }
                None => misfits.push(k)?,
            }
        }
        (next..count).try_for_each(|i| push_linear(domains, linear(i), 1))?;
        Ok(misfits)
    }
}

fn push_linear(domains: &mut Buffer<Domain>, kind: u8, size: u32) -> Result<()> {
    match domains.last_mut() {
        Some(last) if last.kind == kind => last.size = last.size.saturating_add(size),
        _ => domains.push(Domain { parameter: 0.0, size, kind })?,
    }
    Ok(())
}

fn column_kind(problem: &Problem, j: usize) -> u8 {
    match (problem.col_lower[j] == 0.0, problem.col_upper[j] == 0.0) {
        (true, true) => ZERO,
        (true, false) => NONNEGATIVE,
        (false, true) => NONPOSITIVE,
        (false, false) => FREE,
    }
}

/// The kind of row `i` and its constant. Of a range this is the lower side.
fn row_side(problem: &Problem, i: usize) -> (u8, f64) {
    match (problem.row_lower[i], problem.row_upper[i]) {
        (f64::NEG_INFINITY, f64::INFINITY) => (FREE, 0.0),
        (lower, upper) if lower == upper => (ZERO, -lower),
        (f64::NEG_INFINITY, upper) => (NONPOSITIVE, -upper),
        (lower, _) => (NONNEGATIVE, -lower),
    }
}

impl StandardForm {
    pub fn new(problem: &Problem) -> Result<Self> {
        let (of_columns, of_rows, m) = (ConeList::of_columns(problem), ConeList::of_rows(problem), problem.a.rows);
        let mut form = Self { b: Buffer::collect((0..m).map(|i| row_side(problem, i).1))?, ..Self::default() };
        let row_misfits = of_rows.lay_out(m, |i| row_side(problem, i).0, &mut form.con)?;
        // Further rows have entries only for scalar variables.
        let copies_rows = !row_misfits.is_empty() || (0..m).any(|i| problem.is_range(i));
        (form.first_psdvar, form.scalars) =
            if copies_rows { (problem.blocks.sizes.len(), problem.c.len()) } else { psdvar::split(problem)? };
        let column_misfits = of_columns.lay_out(form.scalars, |j| column_kind(problem, j), &mut form.var)?;
        if copies_rows || !of_rows.kind.is_empty() {
            form.add_copies_of_rows(problem, &of_rows, &row_misfits)?;
        }
        form.add_column_bounds(problem)?;
        column_misfits.iter().try_for_each(|&k| form.add_cone_of_columns(&of_columns, k))?;
        form.add_diagonal_blocks(problem)?;
        form.require_sound_constants()?;
        form.parameters = [form.distinct_parameters(PPOW)?, form.distinct_parameters(DPOW)?];
        Ok(form)
    }

    /// Adds the rows of `domain`, with constants of 0, and returns the first.
    fn add_rows(&mut self, domain: Domain) -> Result<usize> {
        let first = self.b.len();
        if first + domain.size as usize > InputError::MAX_DIMENSION {
            return refuse(InputError::too_many("rows, with those for bounds and cones").to_string());
        }
        self.b.pad(first + domain.size as usize, 0.0)?;
        if domain.is_cone() {
            self.con.push(domain)?
        } else {
            push_linear(&mut self.con, domain.kind, domain.size)?
        }
        Ok(first)
    }

    fn add_row(&mut self, kind: u8, b: f64) -> Result<usize> {
        let row = self.add_rows(Domain { parameter: 0.0, size: 1, kind })?;
        self.b[row] = b;
        Ok(row)
    }

    fn add_entry(&mut self, row: usize, column: usize, value: f64) -> Result<()> {
        self.added.push(AddedEntry { row: row as u32, column: column as u32, value })
    }

    /// The upper side of each range, and then the row cones that are `misfits`. Every row cone gets its offsets.
    fn add_copies_of_rows(&mut self, problem: &Problem, cones: &ConeList, misfits: &[usize]) -> Result<()> {
        // No copy is row 0. A row in a cone is free, so none has two copies.
        let mut copy_of = Buffer::<u32>::zeroed(problem.a.rows)?;
        for i in (0..problem.a.rows).filter(|&i| problem.is_range(i)) {
            copy_of[i] = self.add_row(NONPOSITIVE, -problem.row_upper[i])? as u32;
        }
        for &k in misfits {
            let first = self.add_rows(cones.domain(k)?)? as u32;
            (first..).zip(&cones.indices[cones.indptr.range(k)]).for_each(|(row, &i)| copy_of[i as usize] = row);
        }
        for (&i, &offset) in cones.indices.iter().zip(problem.row_cones.offsets.iter()) {
            let row = if copy_of[i as usize] == 0 { i as usize } else { copy_of[i as usize] as usize };
            self.b[row] = offset;
        }
        if self.b.len() == problem.a.rows {
            return Ok(());
        }
        for j in 0..problem.c.len() {
            let mut copied = problem.a.column(j).filter(|&(i, _)| copy_of[i] != 0);
            copied.try_for_each(|(i, value)| self.add_entry(copy_of[i] as usize, j, value))?;
        }
        Ok(())
    }

    /// Those bounds that a column's domain does not give it.
    fn add_column_bounds(&mut self, problem: &Problem) -> Result<()> {
        let domains = std::mem::take(&mut self.var);
        let given = domains.iter().flat_map(|domain| std::iter::repeat_n(domain.bounds(0.0), domain.size as usize));
        for (j, given) in given.enumerate() {
            let (lower, upper) = (problem.col_lower[j], problem.col_upper[j]);
            let sides = [
                (lower == upper && (lower, upper) != given, ZERO, lower),
                (lower != upper && lower != given.0, NONNEGATIVE, lower),
                (lower != upper && upper != given.1, NONPOSITIVE, upper),
            ];
            for (_, kind, bound) in sides.into_iter().filter(|&(is_needed, ..)| is_needed) {
                let row = self.add_row(kind, -bound)?;
                self.add_entry(row, j, 1.0)?;
            }
        }
        self.var = domains;
        Ok(())
    }

    fn add_cone_of_columns(&mut self, cones: &ConeList, k: usize) -> Result<()> {
        let first = self.add_rows(cones.domain(k)?)?;
        (first..)
            .zip(&cones.indices[cones.indptr.range(k)])
            .try_for_each(|(row, &j)| self.add_entry(row, j as usize, 1.0))
    }

    /// A diagonal block is a stretch of nonnegative rows, unless it must have rank one. The others are PSDCON.
    fn add_diagonal_blocks(&mut self, problem: &Problem) -> Result<()> {
        let blocks = &problem.blocks;
        let is_linear = |block: usize| blocks.diagonal[block] != 0 && blocks.rank_one[block] == 0;
        let mut first_rows = Buffer::zeroed(self.first_psdvar)?;
        for block in 0..self.first_psdvar {
            if is_linear(block) {
                let size = blocks.sizes[block] as u32;
                first_rows[block] = self.add_rows(Domain { parameter: 0.0, size, kind: NONNEGATIVE })?;
            } else {
                self.psdcon.push(block as i32)?;
            }
        }
        if self.psdcon.len() == self.first_psdvar {
            return Ok(());
        }
        for matrix in 0..=self.scalars {
            for k in blocks.indptr.range(matrix).filter(|&k| is_linear(blocks.block[k] as usize)) {
                let row = first_rows[blocks.block[k] as usize] + blocks.row[k] as usize;
                match matrix.checked_sub(1) {
                    Some(j) => self.add_entry(row, j, blocks.data[k])?,
                    None => self.b[row] = -blocks.data[k],
                }
            }
        }
        Ok(())
    }

    fn require_sound_constants(&self) -> Result<()> {
        let mut rest = &self.b[..];
        for domain in self.con.iter() {
            let own = rest.split_off(..domain.size as usize).unwrap_or_default();
            if !domain.is_cone() {
                require_below_infinity("CBF has a bound as a constant of the opposite sign, and reads", own)?;
            }
        }
        Ok(())
    }

    fn distinct_parameters(&self, kind: u8) -> Result<Buffer<f64>> {
        let (mut all, mut distinct) = (Buffer::default(), Buffer::default());
        let mut domains = self.var.iter().chain(self.con.iter()).filter(|domain| domain.kind == kind);
        domains.try_for_each(|domain| all.push(domain.parameter))?;
        all.sort_unstable_by(f64::total_cmp);
        all.chunk_by(|a, b| a == b).try_for_each(|same| distinct.push(same[0]))?;
        Ok(distinct)
    }
}
