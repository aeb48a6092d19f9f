//! The invariants of a problem. Every problem that was read has them.

use super::{Cones, CscMatrix, GeneralConstraints, Names, Problem, row_kind};
use crate::error::{Error, InputError, Result};
use crate::memory::{Buffer, Indices};

macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(Error::Invalid(format!($($message)*)));
        }
    };
}

fn length<T>(what: &str, items: &[T], expected: usize) -> Result<()> {
    require!(items.len() == expected, "{what} has length {}, expected {expected}", items.len());
    Ok(())
}

fn every<T: Copy>(what: &str, items: &[T], count: usize, must: &str, holds: impl Fn(T) -> bool) -> Result<()> {
    length(what, items, count)?;
    let wrong = items.iter().position(|&item| !holds(item));
    wrong.map_or(Ok(()), |i| Err(Error::Invalid(format!("{what}[{i}] must be {must}"))))
}

fn finite(what: &str, values: &[f64], count: usize) -> Result<()> {
    every(what, values, count, "finite", f64::is_finite)
}

fn numbers(what: &str, values: &[f64], count: usize) -> Result<()> {
    every(what, values, count, "a number, not NaN", |value| !value.is_nan())
}

fn nonzero(what: &str, values: &[f64], count: usize) -> Result<()> {
    every(what, values, count, "finite and not zero", |value| value.is_finite() && value != 0.0)
}

fn below<T: Copy + Into<i64>>(what: &str, items: &[T], count: usize, end: usize) -> Result<()> {
    every(what, items, count, &format!("at least 0 and below {end}"), |i| (0..end as i64).contains(&i.into()))
}

fn distinct(what: &str, items: &[i32], end: usize) -> Result<()> {
    below(what, items, items.len(), end)?;
    let mut seen = Buffer::<u8>::zeroed(end)?;
    require!(items.iter().all(|&i| std::mem::replace(&mut seen[i as usize], 1) == 0), "{what} has a repeat");
    Ok(())
}

fn pointers(what: &str, indptr: &Indices, items: usize, entries: usize) -> Result<()> {
    let spans = indptr.len() == items + 1 && indptr.at(0) == 0 && indptr.at(items) == entries;
    require!(spans && indptr.iter().is_sorted(), "the indptr of {what} must rise from 0 to {entries} in {items} steps");
    Ok(())
}

/// Within each item, the entries' keys must rise strictly.
fn sorted<K: Ord>(what: &str, indptr: &Indices, key: impl Fn(usize) -> K) -> Result<()> {
    let rising = |item| indptr.range(item).map(&key).is_sorted_by(|a, b| a < b);
    require!((0..indptr.len() - 1).all(rising), "the entries of {what} must be sorted, with no position twice");
    Ok(())
}

fn names(what: &str, names: &Names, count: usize) -> Result<()> {
    pointers(what, &names.indptr, names.len(), names.bytes.len())?;
    require!(names.is_empty() || names.len() == count, "{what} has length {}, expected {count}", names.len());
    Ok(())
}

fn matrix(what: &str, matrix: &CscMatrix, rows: usize, columns: usize) -> Result<()> {
    let shape = (matrix.rows, matrix.columns());
    require!(shape == (rows, columns), "{what} has shape {shape:?}, expected {:?}", (rows, columns));
    pointers(what, &matrix.indptr, columns, matrix.indices.len())?;
    nonzero(&format!("{what}.data"), &matrix.data, matrix.indices.len())?;
    require!(matrix.indices.iter().all(|row| row < rows), "{what} has a row index outside its {rows} rows");
    sorted(what, &matrix.indptr, |k| matrix.indices.at(k))
}

impl Problem {
    /// Checks that lengths agree, that indices are in range and in order, and that coefficients are
    /// finite. It does not judge feasibility or convexity.
    pub fn validate(&self) -> Result<()> {
        self.validate_linear()?;
        self.validate_quadratic()?;
        self.validate_groups()?;
        self.validate_blocks()?;
        self.validate_objectives()?;
        self.validate_general()
    }

    fn validate_linear(&self) -> Result<()> {
        let (m, n) = (self.a.rows, self.c.len());
        require!(m.max(n) <= InputError::MAX_DIMENSION, "{}", InputError::too_many("rows or columns"));
        require!(self.offset.is_finite(), "offset must be finite");
        finite("c", &self.c, n)?;
        matrix("A", &self.a, m, n)?;
        numbers("row_lower", &self.row_lower, m)?;
        numbers("row_upper", &self.row_upper, m)?;
        numbers("col_lower", &self.col_lower, n)?;
        numbers("col_upper", &self.col_upper, n)?;
        below("integrality", &self.integrality, n, 4)?;
        below("row_kind", &self.row_kind, m, 3)?;
        below("lazy_level", &self.lazy_level, m, 4)?;
        let lazy = |i: usize| self.lazy_level[i] == 0 || self.row_kind[i] == row_kind::LAZY;
        require!((0..m).all(lazy), "lazy_level must be 0 for rows that are not lazy");
        names("row_names", &self.row_names, m)?;
        names("col_names", &self.col_names, n)
    }

    fn validate_quadratic(&self) -> Result<()> {
        let n = self.c.len();
        if let Some(q) = &self.q {
            matrix("Q", q, n, n)?;
            let lower = (0..n).all(|j| q.column(j).all(|(i, _)| i >= j));
            require!(lower && q.nnz() > 0, "Q must be a lower triangle with at least one entry");
        }
        let (what, rows) = ("quadratic_constraints", &self.quadratic_constraints);
        let entries = rows.data.len();
        below("quadratic_constraints.row", &rows.row, rows.row.len(), self.a.rows)?;
        require!(rows.row.is_sorted_by(|a, b| a < b), "{what} must be sorted by row, with no row twice");
        pointers(what, &rows.indptr, rows.row.len(), entries)?;
        require!(rows.indptr.iter().is_sorted_by(|a, b| a < b), "each of the {what} needs an entry");
        below("quadratic_constraints.i", &rows.i, entries, n)?;
        below("quadratic_constraints.j", &rows.j, entries, n)?;
        nonzero("quadratic_constraints.data", &rows.data, entries)?;
        require!(rows.i.iter().zip(&*rows.j).all(|(i, j)| i >= j), "{what} must be lower triangles");
        sorted(what, &rows.indptr, |k| (rows.j[k], rows.i[k]))
    }

    fn validate_groups(&self) -> Result<()> {
        let Self { cones, sos, indicators, .. } = self;
        let (n, count) = (self.c.len(), cones.kind.len());
        names("cones.names", &cones.names, count)?;
        below("cones.kind", &cones.kind, count, Cones::KINDS.len())?;
        finite("cones.parameter", &cones.parameter, count)?;
        pointers("cones", &cones.indptr, count, cones.indices.len())?;
        below("cones.indices", &cones.indices, cones.indices.len(), n)?;

        let count = sos.sos_type.len();
        names("sos.names", &sos.names, count)?;
        every("sos.type", &sos.sos_type, count, "1 or 2", |kind| matches!(kind, 1 | 2))?;
        pointers("sos", &sos.indptr, count, sos.indices.len())?;
        below("sos.indices", &sos.indices, sos.indices.len(), n)?;
        finite("sos.weights", &sos.weights, sos.indices.len())?;

        distinct("indicators.row", &indicators.row, self.a.rows)?;
        below("indicators.column", &indicators.column, indicators.row.len(), n)?;
        below("indicators.value", &indicators.value, indicators.row.len(), 2)
    }

    fn validate_blocks(&self) -> Result<()> {
        let blocks = &self.blocks;
        let (count, entries) = (blocks.sizes.len(), blocks.data.len());
        every("blocks.sizes", &blocks.sizes, count, "at least 1", |size| size > 0)?;
        below("blocks.diagonal", &blocks.diagonal, count, 2)?;
        below("blocks.rank_one", &blocks.rank_one, count, 2)?;
        pointers("blocks", &blocks.indptr, if count == 0 { 0 } else { self.c.len() + 1 }, entries)?;
        below("blocks.block", &blocks.block, entries, count)?;
        length("blocks.row", &blocks.row, entries)?;
        length("blocks.col", &blocks.col, entries)?;
        nonzero("blocks.data", &blocks.data, entries)?;
        for (k, ((&block, &row), &col)) in blocks.block.iter().zip(&*blocks.row).zip(&*blocks.col).enumerate() {
            let inside = 0 <= row && row <= col && col < blocks.sizes[block as usize];
            require!(inside, "entry {k} of blocks is outside the upper triangle of its block");
            require!(row == col || blocks.diagonal[block as usize] == 0, "entry {k} of blocks is off the diagonal");
        }
        sorted("blocks", &blocks.indptr, |k| (blocks.block[k], blocks.row[k], blocks.col[k]))
    }

    fn validate_objectives(&self) -> Result<()> {
        let (all, pieces, n) = (&self.objectives, &self.piecewise_objectives, self.c.len());
        let count = all.names.len();
        names("objectives.names", &all.names, count)?;
        for values in [&all.priority, &all.weight, &all.abs_tol, &all.rel_tol, &all.offset] {
            finite("an attribute of objectives", values, count)?;
        }
        pointers("objectives", &all.indptr, count, all.indices.len())?;
        below("objectives.indices", &all.indices, all.indices.len(), n)?;
        nonzero("objectives.data", &all.data, all.indices.len())?;
        sorted("objectives", &all.indptr, |k| all.indices[k])?;
        if let Some(own) = all.names.iter().position(|name| name == self.objective_name) {
            let listed = all.indptr.range(own).map(|k| (all.indices[k] as usize, all.data[k]));
            let same = listed.eq(self.c.iter().copied().enumerate().filter(|&(_, value)| value != 0.0));
            require!(same && all.offset[own] == self.offset, "c and offset must equal those of objectives[{own}]");
        }

        distinct("piecewise_objectives.column", &pieces.column, n)?;
        pointers("piecewise_objectives", &pieces.indptr, pieces.column.len(), pieces.x.len())?;
        require!(pieces.indptr.iter().is_sorted_by(|a, b| a < b), "each piecewise objective needs a breakpoint");
        finite("piecewise_objectives.x", &pieces.x, pieces.x.len())?;
        finite("piecewise_objectives.y", &pieces.y, pieces.x.len())
    }

    fn validate_general(&self) -> Result<()> {
        let (what, all, n) = ("general_constraints", &self.general_constraints, self.c.len());
        let count = all.kind.len();
        names("general_constraints.names", &all.names, count)?;
        below("general_constraints.kind", &all.kind, count, GeneralConstraints::KINDS.len())?;
        pointers(what, &all.indptr, count, all.indices.len())?;
        pointers(what, &all.value_indptr, count, all.values.len())?;
        pointers(what, &all.option_indptr, count, all.options.len())?;
        below("general_constraints.indices", &all.indices, all.indices.len(), n)?;
        numbers("general_constraints.values", &all.values, all.values.len())?;
        numbers("general_constraints.options", &all.options, all.options.len())?;
        let index = |value: f64, end: usize| value.fract() == 0.0 && (0.0..end as f64).contains(&value);
        let node = |node: &[f64]| {
            node.iter().all(|value| value.is_finite())
                && index(node[0], GeneralConstraints::OPERATIONS.len())
                && (GeneralConstraints::OPERATIONS[node[0] as usize] != "VARIABLE" || index(node[1], n))
        };
        let tree = |nodes: &[f64]| {
            nodes.chunks(3).enumerate().all(|(i, own)| node(own) && GeneralConstraints::fits_parent(i, own[2]))
        };
        for k in 0..count {
            let (kind, values) =
                (GeneralConstraints::KINDS[all.kind[k] as usize], &all.values[all.value_indptr.range(k)]);
            let fits = GeneralConstraints::fits(kind, all.indptr.range(k).len(), values.len());
            let sound = match kind {
                _ if !fits => false,
                "NL" => values.chunks(3).all(node),
                "NLCONS" => all.option_indptr.range(k).is_empty() && tree(&values[2..]),
                _ => true,
            };
            require!(sound, "{what}[{k}] is no valid {kind} constraint");
        }
        Ok(())
    }
}
