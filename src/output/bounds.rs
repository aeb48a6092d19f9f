//! What the writers check alike in bounds.

use crate::builder::bounds::INFINITE;
use crate::error::{Error, Result};

/// Fails for a bound that is finite, but would be read back as infinite. `reads_it` starts the message.
pub fn require_below_infinity(reads_it: &str, bounds: &[f64]) -> Result<()> {
    let is_too_large = |value: f64| (value.abs() >= INFINITE) & (value.abs() < f64::INFINITY);
    // A search without an early end uses vector instructions.
    let any = bounds.iter().fold(false, |found, &value| found | is_too_large(value));
    let first = if any { bounds.iter().find(|&&value| is_too_large(value)) } else { None };
    let Some(value) = first else { return Ok(()) };
    Err(Error::Unwritable(format!("{reads_it} {value:?} as infinite; make it infinite or scale it below 1e20")))
}
