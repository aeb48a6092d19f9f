//! What every format means by a bound.

/// A bound of this magnitude or more is infinite.
pub const INFINITE: f64 = 1e20;

#[inline(always)]
pub fn as_bound(value: f64) -> f64 {
    if value.abs() >= INFINITE { f64::INFINITY.copysign(value) } else { value }
}

/// Whether no number lies between the bounds.
#[inline(always)]
pub fn inconsistent(lower: f64, upper: f64) -> bool {
    (lower > upper) | (lower == f64::INFINITY) | (upper == f64::NEG_INFINITY)
}

/// A binary column keeps what its other bounds leave of [0, 1].
#[inline(always)]
pub fn cut_to_binary(lower: f64, upper: f64) -> (f64, f64) {
    (lower.max(0.0), upper.min(1.0))
}
