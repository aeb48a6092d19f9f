//! Refuses the options that mean nothing in LP format, rather than ignoring them.

use crate::dialect::{Dialect, RepeatedEntry};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::options::Options;

pub fn validate(options: &Options) -> Result<()> {
    // A dialect has fields that do apply.
    if options.first_for_mps() != Some("dialect") {
        options.refuse_those_for_mps(Format::Lp)?;
    }
    match first_for_mps(&options.dialect) {
        Some(field) => Err(Error::Invalid(format!(
            "the dialect's `{field}` is for MPS, as the presets are, and this file is in LP format; \
             only `negative_upper` and `semicontinuous_lower_one` apply to it"
        ))),
        None => Ok(()),
    }
}

/// The first field that is changed from its default, and that LP format cannot follow.
fn first_for_mps(dialect: &Dialect) -> Option<&'static str> {
    // With no `..`, a new field cannot be forgotten.
    let Dialect {
        objective_rhs,
        marker_without_bounds,
        marker_keeps_upper,
        negative_upper: _,
        semicontinuous_lower_one: _,
        keep_free_rows,
        repeated_entry,
        repeated_bound,
        overridden_bound,
        repeated_rhs,
        extra_bounds,
        ignore_sense_comment,
    } = *dialect;
    let default = Dialect::default();
    let changes = [
        ("objective_rhs", objective_rhs != default.objective_rhs),
        ("marker_without_bounds", marker_without_bounds != default.marker_without_bounds),
        ("marker_keeps_upper", marker_keeps_upper),
        ("keep_free_rows", keep_free_rows),
        // Repeated terms are summed anyway.
        ("repeated_entry", repeated_entry == RepeatedEntry::First),
        ("repeated_bound", repeated_bound != default.repeated_bound),
        ("overridden_bound", overridden_bound != default.overridden_bound),
        ("repeated_rhs", repeated_rhs != default.repeated_rhs),
        ("extra_bounds", extra_bounds != default.extra_bounds),
        ("ignore_sense_comment", ignore_sense_comment),
    ];
    changes.into_iter().find_map(|(field, is_changed)| is_changed.then_some(field))
}
