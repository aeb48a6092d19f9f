//! The invariants of a problem. Every problem that was read has them.
//!
//! Each check may rely on those before it.

use super::checks::{Checks, Scrutiny, by_width, length, require};
use super::{Cones, CscMatrix, GeneralConstraints, Names, Problem, row_kind};
use crate::error::{Error, InputError, Result};
use crate::options::Options;

fn names(checks: &Checks, what: &str, names: &Names, count: usize) -> Result<()> {
    checks.pointers(what, &names.indptr, names.len(), names.bytes.len())?;
    require!(names.is_empty() || names.len() == count, "{what} has length {}, expected {count}", names.len());
    Ok(())
}

fn matrix(checks: &Checks, what: &str, matrix: &CscMatrix, rows: usize, columns: usize) -> Result<()> {
    let shape = (matrix.rows, matrix.columns());
    require!(shape == (rows, columns), "{what} has shape {shape:?}, expected {:?}", (rows, columns));
    checks.pointers(what, &matrix.indptr, columns, matrix.indices.len())?;
    checks.nonzero(&format!("{what}.data"), &matrix.data, matrix.indices.len())?;
    by_width!(&matrix.indices, |indices| {
        require!(checks.first_outside(indices, rows).is_none(), "{what} has a row index outside its {rows} rows");
        checks.sorted(what, &matrix.indptr, [indices])
    })
}

impl Problem {
    /// Checks that lengths agree, that indices are in range and in order, and that coefficients are
    /// finite. It does not judge feasibility or convexity. A large problem is checked on all cores.
    pub fn validate(&self) -> Result<()> {
        self.validate_with(Scrutiny::Values, &Options::default())
    }

    pub(crate) fn validate_with(&self, scrutiny: Scrutiny, options: &Options) -> Result<()> {
        let checks = &Checks { scrutiny, options };
        self.validate_linear(checks)?;
        self.validate_quadratic(checks)?;
        self.validate_groups(checks)?;
        self.validate_blocks(checks)?;
        self.validate_objectives(checks)?;
        self.validate_general(checks)
    }

    fn validate_linear(&self, checks: &Checks) -> Result<()> {
        let (m, n) = (self.a.rows, self.c.len());
        require!(m.max(n) <= InputError::MAX_DIMENSION, "{}", InputError::too_many("rows or columns"));
        require!(self.offset.is_finite(), "offset must be finite");
        checks.finite("c", &self.c, n)?;
        matrix(checks, "A", &self.a, m, n)?;
        checks.numbers("row_lower", &self.row_lower, m)?;
        checks.numbers("row_upper", &self.row_upper, m)?;
        checks.numbers("col_lower", &self.col_lower, n)?;
        checks.numbers("col_upper", &self.col_upper, n)?;
        checks.below("integrality", &self.integrality, n, 4)?;
        checks.below("row_kind", &self.row_kind, m, 3)?;
        checks.below("lazy_level", &self.lazy_level, m, 4)?;
        let fits = |level, kind| (level == 0) | (kind == row_kind::LAZY);
        let lazy = checks.all_pairs((&self.lazy_level, &self.row_kind), fits);
        require!(lazy, "lazy_level must be 0 for rows that are not lazy");
        names(checks, "row_names", &self.row_names, m)?;
        names(checks, "col_names", &self.col_names, n)
    }

    fn validate_quadratic(&self, checks: &Checks) -> Result<()> {
        let n = self.c.len();
        if let Some(q) = &self.q {
            matrix(checks, "Q", q, n, n)?;
            // A column is sorted, so its first entry decides.
            let lower = checks.first_failure(n, |j| q.column(j).next().is_none_or(|(i, _)| i >= j)).is_none();
            require!(lower && q.nnz() > 0, "Q must be a lower triangle with at least one entry");
        }
        let (what, rows) = ("quadratic_constraints", &self.quadratic_constraints);
        let entries = rows.data.len();
        checks.below("quadratic_constraints.row", &rows.row, rows.row.len(), self.a.rows)?;
        require!(checks.all_steps(&rows.row, |a, b| a < b), "{what} must be sorted by row, with no row twice");
        checks.pointers(what, &rows.indptr, rows.row.len(), entries)?;
        require!(checks.none_empty(&rows.indptr), "each of the {what} needs an entry");
        checks.below("quadratic_constraints.i", &rows.i, entries, n)?;
        checks.below("quadratic_constraints.j", &rows.j, entries, n)?;
        checks.nonzero("quadratic_constraints.data", &rows.data, entries)?;
        require!(checks.all_pairs((&rows.i, &rows.j), |i, j| i >= j), "{what} must be lower triangles");
        checks.sorted(what, &rows.indptr, [&rows.j, &rows.i])
    }

    fn validate_groups(&self, checks: &Checks) -> Result<()> {
        let Self { cones, sos, indicators, .. } = self;
        let (n, count) = (self.c.len(), cones.kind.len());
        names(checks, "cones.names", &cones.names, count)?;
        checks.below("cones.kind", &cones.kind, count, Cones::KINDS.len())?;
        checks.finite("cones.parameter", &cones.parameter, count)?;
        checks.pointers("cones", &cones.indptr, count, cones.indices.len())?;
        checks.below("cones.indices", &cones.indices, cones.indices.len(), n)?;

        let count = sos.sos_type.len();
        names(checks, "sos.names", &sos.names, count)?;
        checks.every("sos.type", &sos.sos_type, count, "1 or 2", |kind| matches!(kind, 1 | 2))?;
        checks.pointers("sos", &sos.indptr, count, sos.indices.len())?;
        checks.below("sos.indices", &sos.indices, sos.indices.len(), n)?;
        checks.finite("sos.weights", &sos.weights, sos.indices.len())?;

        checks.distinct("indicators.row", &indicators.row, self.a.rows)?;
        checks.below("indicators.column", &indicators.column, indicators.row.len(), n)?;
        checks.below("indicators.value", &indicators.value, indicators.row.len(), 2)
    }

    fn validate_blocks(&self, checks: &Checks) -> Result<()> {
        let blocks = &self.blocks;
        let (count, entries) = (blocks.sizes.len(), blocks.data.len());
        checks.every("blocks.sizes", &blocks.sizes, count, "at least 1", |size| size > 0)?;
        checks.below("blocks.diagonal", &blocks.diagonal, count, 2)?;
        checks.below("blocks.rank_one", &blocks.rank_one, count, 2)?;
        checks.pointers("blocks", &blocks.indptr, if count == 0 { 0 } else { self.c.len() + 1 }, entries)?;
        checks.below("blocks.block", &blocks.block, entries, count)?;
        length("blocks.row", &blocks.row, entries)?;
        length("blocks.col", &blocks.col, entries)?;
        checks.nonzero("blocks.data", &blocks.data, entries)?;
        let (block, row, col) = (&blocks.block[..], &blocks.row[..], &blocks.col[..]);
        let (sizes, diagonal) = (&blocks.sizes[..], &blocks.diagonal[..]);
        let inside = |k: usize| 0 <= row[k] && row[k] <= col[k] && col[k] < sizes[block[k] as usize];
        let fits = |k: usize| inside(k) && ((row[k] == col[k]) | (diagonal[block[k] as usize] == 0));
        if let Some(k) = checks.first_failure(entries, fits) {
            let fault = if inside(k) { "off the diagonal" } else { "outside the upper triangle of its block" };
            return Err(Error::Invalid(format!("entry {k} of blocks is {fault}")));
        }
        checks.sorted("blocks", &blocks.indptr, [block, row, col])
    }

    fn validate_objectives(&self, checks: &Checks) -> Result<()> {
        let (all, pieces, n) = (&self.objectives, &self.piecewise_objectives, self.c.len());
        let count = all.names.len();
        names(checks, "objectives.names", &all.names, count)?;
        for values in [&all.priority, &all.weight, &all.abs_tol, &all.rel_tol, &all.offset] {
            checks.finite("an attribute of objectives", values, count)?;
        }
        checks.pointers("objectives", &all.indptr, count, all.indices.len())?;
        checks.below("objectives.indices", &all.indices, all.indices.len(), n)?;
        checks.nonzero("objectives.data", &all.data, all.indices.len())?;
        checks.sorted("objectives", &all.indptr, [&all.indices])?;
        if let Some(own) = checks.first_failure(count, |i| all.names.at(i) != self.objective_name) {
            let listed = all.indptr.range(own).map(|k| (all.indices[k] as usize, all.data[k]));
            let same = listed.eq(self.c.iter().copied().enumerate().filter(|&(_, value)| value != 0.0));
            require!(same && all.offset[own] == self.offset, "c and offset must equal those of objectives[{own}]");
        }

        checks.distinct("piecewise_objectives.column", &pieces.column, n)?;
        checks.pointers("piecewise_objectives", &pieces.indptr, pieces.column.len(), pieces.x.len())?;
        require!(checks.none_empty(&pieces.indptr), "each piecewise objective needs a breakpoint");
        checks.finite("piecewise_objectives.x", &pieces.x, pieces.x.len())?;
        checks.finite("piecewise_objectives.y", &pieces.y, pieces.x.len())
    }

    fn validate_general(&self, checks: &Checks) -> Result<()> {
        let (what, all, n) = ("general_constraints", &self.general_constraints, self.c.len());
        let count = all.kind.len();
        names(checks, "general_constraints.names", &all.names, count)?;
        checks.below("general_constraints.kind", &all.kind, count, GeneralConstraints::KINDS.len())?;
        checks.pointers(what, &all.indptr, count, all.indices.len())?;
        checks.pointers(what, &all.value_indptr, count, all.values.len())?;
        checks.pointers(what, &all.option_indptr, count, all.options.len())?;
        checks.below("general_constraints.indices", &all.indices, all.indices.len(), n)?;
        checks.numbers("general_constraints.values", &all.values, all.values.len())?;
        checks.numbers("general_constraints.options", &all.options, all.options.len())?;
        if let Some(k) = checks.first_failure(count, |k| is_sound(all, k, n)) {
            let kind = GeneralConstraints::KINDS[all.kind[k] as usize];
            return Err(Error::Invalid(format!("{what}[{k}] is no valid {kind} constraint")));
        }
        Ok(())
    }
}

/// Whether general constraint `k` has the columns and values of its kind.
fn is_sound(all: &GeneralConstraints, k: usize, columns: usize) -> bool {
    let index = |value: f64, end: usize| value.fract() == 0.0 && (0.0..end as f64).contains(&value);
    let node = |node: &[f64]| {
        node.iter().all(|value| value.is_finite())
            && index(node[0], GeneralConstraints::OPERATIONS.len())
            && (GeneralConstraints::OPERATIONS[node[0] as usize] != "VARIABLE" || index(node[1], columns))
    };
    let tree = |nodes: &[f64]| {
        nodes.chunks(3).enumerate().all(|(i, own)| node(own) && GeneralConstraints::fits_parent(i, own[2]))
    };
    let kind = GeneralConstraints::KINDS[all.kind[k] as usize];
    let values = &all.values[all.value_indptr.range(k)];
    match kind {
        _ if !GeneralConstraints::fits(kind, all.indptr.range(k).len(), values.len()) => false,
        "NL" => values.chunks(3).all(node),
        "NLCONS" => all.option_indptr.range(k).is_empty() && tree(&values[2..]),
        _ => true,
    }
}
