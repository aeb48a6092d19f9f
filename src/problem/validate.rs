//! The invariants of a problem. Every problem that was read has them.
//!
//! Most follow from the roles of the arrays. Each part adds its own. Each check may rely on those before it.

use std::fmt::{self, Display};

use super::fields::{Field, Record, described};
use super::roles::{Holds, Per};
use super::validator::{ValidationLevel, Validator, require};
use super::{CscMatrix, Problem, row_kind};
use crate::error::{Error, InputError, Result};
use crate::memory::by_width;
use crate::options::Options;

impl Problem {
    /// Checks that lengths agree, that indices are in range and in order, and that coefficients are
    /// finite. It does not judge feasibility or convexity. A large problem is checked on all cores.
    pub fn validate(&self) -> Result<()> {
        self.validate_with(ValidationLevel::Values, &Options::default())
    }

    pub(crate) fn validate_with(&self, level: ValidationLevel, options: &Options) -> Result<()> {
        let (rows, columns) = (self.a.rows, self.c.len());
        let validator = &Validator { level, options, rows, columns };
        require!(rows.max(columns) <= InputError::MAX_DIMENSION, "{}", InputError::too_many("rows or columns"));
        require!(self.offset.is_finite(), "offset must be finite");
        validate_matrix(validator, "A", &self.a, rows)?;
        let mut model = self.model();
        validate_arrays(validator, "", &mut model)?;
        self.validate_lazy_levels(validator)?;
        self.validate_q(validator)?;
        for (name, part) in model.parts_mut() {
            validate_arrays(validator, name, part)?;
            part.validate(validator)?;
        }
        self.validate_rows_in_cones(validator)?;
        self.validate_own_objective(validator)
    }

    fn validate_lazy_levels(&self, validator: &Validator) -> Result<()> {
        let fits = |level, kind| (level == 0) | (kind == row_kind::LAZY);
        let all_fit = validator.all_pairs((&self.lazy_level, &self.row_kind), fits);
        require!(all_fit, "lazy_level must be 0 for rows that are not lazy");
        Ok(())
    }

    fn validate_q(&self, validator: &Validator) -> Result<()> {
        let Some(q) = &self.q else { return Ok(()) };
        validate_matrix(validator, "Q", q, validator.columns)?;
        // A column is sorted, so its first entry decides.
        let is_lower = |j: usize| q.column(j).next().is_none_or(|(i, _)| i >= j);
        let is_triangle = validator.first_failure(validator.columns, is_lower).is_none();
        require!(is_triangle && q.nnz() > 0, "Q must be a lower triangle with at least one entry");
        Ok(())
    }

    fn validate_rows_in_cones(&self, validator: &Validator) -> Result<()> {
        let rows = &self.row_cones.indices;
        let is_free = |i: usize| self.row_lower[i] == f64::NEG_INFINITY && self.row_upper[i] == f64::INFINITY;
        let bounded = validator.first_failure(rows.len(), |k| is_free(rows[k] as usize));
        let Some(k) = bounded else { return Ok(()) };
        Err(Error::Invalid(format!("row {} is in one of the row_cones, so it must have no bounds", rows[k])))
    }

    /// `c` and `offset` repeat that one of several objectives which has the name `objective_name`.
    fn validate_own_objective(&self, validator: &Validator) -> Result<()> {
        let all = &self.objectives;
        if let Some(own) = validator.first_failure(all.names.len(), |i| all.names.at(i) != self.objective_name) {
            let listed = all.indptr.range(own).map(|k| (all.indices[k] as usize, all.data[k]));
            let same = listed.eq(self.c.iter().copied().enumerate().filter(|&(_, value)| value != 0.0));
            require!(same && all.offset[own] == self.offset, "c and offset must equal those of objectives[{own}]");
        }
        Ok(())
    }
}

fn validate_matrix(validator: &Validator, what: &str, matrix: &CscMatrix, rows: usize) -> Result<()> {
    let (shape, expected) = ((matrix.rows, matrix.columns()), (rows, validator.columns));
    require!(shape == expected, "{what} has shape {shape:?}, expected {expected:?}");
    validator.pointers(what, &matrix.indptr, validator.columns, matrix.indices.len())?;
    let data = FieldName { record: what, field: "data" };
    validate_length(data, matrix.data.len(), matrix.indices.len())?;
    validator.nonzero(data, &matrix.data)?;
    by_width!(&matrix.indices, |indices| {
        require!(validator.first_outside(indices, rows).is_none(), "{what} has a row index outside its {rows} rows");
        validator.sorted(what, &matrix.indptr, [indices])
    })
}

/// Checks each array of `record` against its role. `name` is the part's, or empty for the problem itself.
fn validate_arrays(validator: &Validator, name: &str, record: &mut dyn Record) -> Result<()> {
    let items = record.item_count();
    let fields = described(record);
    let entries =
        |pointers| fields.iter().find(|(_, role, _)| role.per == Per::Entry(pointers)).map(|found| found.2.len());
    for (field_name, role, field) in &fields {
        let what = FieldName { record: name, field: field_name };
        let expected = match role.per {
            Per::Row => validator.rows,
            Per::Column => validator.columns,
            Per::Item => items,
            Per::Entry(pointers) => entries(pointers).unwrap_or(0),
            Per::Other => continue,
        };
        match (role.holds, field) {
            (Holds::Pointers, Field::Indices(indptr)) => {
                validator.pointers(name, indptr, expected, entries(field_name).unwrap_or(0))?;
                continue;
            }
            (Holds::OptionalNames(_), Field::Names(names)) if names.is_empty() => {}
            _ => validate_length(what, field.len(), expected)?,
        }
        validate_values(validator, what, role.holds, field)?;
    }
    Ok(())
}

fn validate_length(what: FieldName, len: usize, expected: usize) -> Result<()> {
    require!(len == expected, "{what} has length {len}, expected {expected}");
    Ok(())
}

fn validate_values(validator: &Validator, what: FieldName, holds: Holds, field: &Field) -> Result<()> {
    match (holds, field) {
        (Holds::Rows, Field::Integers(rows)) => validator.below(what, rows, validator.rows),
        (Holds::Columns, Field::Integers(columns)) => validator.below(what, columns, validator.columns),
        (Holds::Below(end), Field::Bytes(codes)) => validator.below(what, codes, end),
        (Holds::Finite, Field::Floats(values)) => validator.finite(what, values),
        (Holds::Nonzero, Field::Floats(values)) => validator.nonzero(what, values),
        (Holds::NotNan, Field::Floats(values)) => validator.not_nan(what, values),
        (Holds::Names(_) | Holds::OptionalNames(_), Field::Names(names)) => {
            validator.pointers(what, &names.indptr, names.len(), names.bytes.len())
        }
        (Holds::Other, _) => Ok(()),
        // Every problem has every field, so any test would find this.
        _ => unreachable!("the role of {what} does not suit its type"),
    }
}

/// What a message calls a field, such as `cones.kind`.
#[derive(Clone, Copy)]
struct FieldName<'a> {
    record: &'a str,
    field: &'a str,
}

impl Display for FieldName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.record.is_empty() { f.write_str(self.field) } else { write!(f, "{}.{}", self.record, self.field) }
    }
}
