//! The lower triangle of each `Q` in `½xᵀQx`, from terms in any order.
//!
//! [`terms`] collects one large matrix, such as the objective's, and [`bands`] sorts that on all cores. [`rows`] collects
//! the many small ones of the rows, which [`groups`] shares out among the cores. Both leave it to [`sum`] to add up
//! what fits in the cache.
//!
//! Throughout, `n` is the number of columns so far. More may be added later.

mod bands;
mod groups;
mod rows;
mod sum;
mod terms;

pub use rows::{QuadraticRowsBuilder, RowTermsLease};
pub use sum::{QuadraticConvention, TermFaults};
pub use terms::{QuadraticTerms, TermBatch};

use super::columns::CscBuilder;
use crate::error::Result;
use crate::problem::CscMatrix;

/// The objective's `Q` in a problem of `n` columns, unless it has no entry.
pub fn finish_objective(q: CscBuilder, n: usize) -> Result<Option<CscMatrix>> {
    (!q.data.is_empty()).then(|| q.finish(n, n)).transpose()
}

/// The entry of `Q` for a term `scale * value * xᵢ * xⱼ`.
#[inline(always)]
pub fn entry_of_product(value: f64, scale: f64, is_square: bool) -> f64 {
    value * if is_square { 2.0 * scale } else { scale }
}
