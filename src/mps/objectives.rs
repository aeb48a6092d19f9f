//! The sense of the objective, and the objectives of a multi-objective model.

use super::columns::Columns;
use super::rows::Rows;
use crate::builder::objectives::ObjectivesBuilder;
use crate::error::Result;
use crate::problem::{Objectives, Sense};

/// The problem's sense, which is that of the row `objective`. `stated` is the sense of the file.
pub fn sense(rows: &Rows, objective: Option<usize>, stated: Sense) -> Sense {
    objective.and_then(|row| rows.free(row).sense).unwrap_or(stated)
}

/// The free rows that have attributes. `offset` gives the constant of each.
pub fn collect(rows: &Rows, columns: &Columns, stated: Sense, offset: impl Fn(usize) -> f64) -> Result<Objectives> {
    let sense = sense(rows, rows.objective(), stated);
    let mut list = ObjectivesBuilder::default();
    for row in rows.free_rows() {
        let Some([priority, weight, abs_tol, rel_tol]) = rows.free(row).attributes else { continue };
        // A problem has one sense, so an objective of the other sense gets a negated weight.
        let weight = if rows.free(row).sense.unwrap_or(stated) == sense { weight } else { 0.0 - weight };
        let costs = columns.free_row(row).iter().map(|entry| (entry.column as usize, entry.value));
        list.push(rows.names.raw(row), [priority, weight, abs_tol, rel_tol], offset(row), costs)?;
    }
    list.finish()
}
