//! From domains to bounds and cones.

use super::coordinates::Coordinates;
use super::domains::{Domain, Domains};
use crate::builder::bounds::{INFINITE, as_bound, inconsistent};
use crate::error::{CbfError, InputError, Place, Report, Result};
use crate::memory::{Buffer, Offsets};
use crate::problem::{Cones, RowCones};

/// The bound that the constant `b` gives its row. It is never −0.
#[inline(always)]
fn level(b: f64) -> f64 {
    as_bound(0.0 - b)
}

/// An infinite constant is an error in a cone, and on its wrong side it leaves a row no value.
pub fn report_infinite_constants(rows: &Domains, constants: &Coordinates<1>, report: &mut Report) -> Result<()> {
    let is_huge = |b: f64| b.abs() >= INFINITE;
    if !rows.is_sound || !constants.values.iter().fold(false, |any, &b| any | is_huge(b)) {
        return Ok(());
    }
    let ends = Buffer::collect(rows.ends())?;
    for (k, &b) in constants.values.iter().enumerate().filter(|&(_, &b)| is_huge(b)) {
        let row = constants.indices[0][k] as u64;
        let domain = rows.list[ends.partition_point(|&end| end <= row)];
        let ((lower, upper), line) = (domain.bounds(level(b)), constants.lines.line(k));
        if domain.is_cone() && b.is_infinite() {
            report.error(
                Place::field(line, 1),
                InputError::NonFiniteCoefficient { text: b.to_string().as_bytes().into() },
            );
        } else if inconsistent(lower, upper) {
            report.warn(Place::line(line), CbfError::InconsistentBounds { row, lower, upper });
        }
    }
    Ok(())
}

/// Calls `fill` with each domain and its stretch of `items`.
#[inline(always)]
fn each_stretch(domains: &Domains, mut items: &mut [f64], mut fill: impl FnMut(Domain, &mut [f64])) {
    for &domain in domains.list.iter() {
        fill(domain, items.split_off_mut(..domain.size as usize).unwrap_or_default());
    }
}

/// One bound of each of so many `columns`. `side` picks it from the two. Those after the domains are free.
pub fn column_bounds(domains: &Domains, columns: usize, side: impl Fn((f64, f64)) -> f64) -> Result<Buffer<f64>> {
    let mut bounds = Buffer::zeroed(columns)?;
    each_stretch(domains, &mut bounds, |domain, own| match side(domain.bounds(0.0)) {
        // Pages that are never written cost nothing.
        0.0 => {}
        bound => own.fill(bound),
    });
    bounds[domains.total..].fill(side((f64::NEG_INFINITY, f64::INFINITY)));
    Ok(bounds)
}

/// The lower and the upper bounds of rows with the constants `b`.
pub fn row_bounds(domains: &Domains, mut b: Buffer<f64>) -> Result<(Buffer<f64>, Buffer<f64>)> {
    let mut lower = Buffer::zeroed(b.len())?;
    let mut slots = lower.iter_mut();
    each_stretch(domains, &mut b, |domain, own| {
        for (b, lower) in own.iter_mut().zip(&mut slots) {
            (*lower, *b) = domain.bounds(level(*b));
        }
    });
    Ok((lower, b))
}

pub fn cones(domains: &Domains) -> Result<Cones> {
    let (mut kinds, mut parameters) = (Buffer::zeroed(domains.cones)?, Buffer::zeroed(domains.cones)?);
    let (mut indptr, mut indices) = (Buffer::zeroed(domains.cones + 1)?, Buffer::zeroed(domains.members)?);
    let (mut k, mut members, mut next) = (0, 0, 0);
    for &domain in domains.list.iter() {
        let own = next..next + domain.size as i32;
        next = own.end;
        if domain.is_cone() {
            indices[members..].iter_mut().zip(own).for_each(|(slot, index)| *slot = index);
            members += domain.size as usize;
            (kinds[k], indptr[k + 1]) = (domain.kind, members as i32);
            if domain.parameter != 0.0 {
                parameters[k] = domain.parameter;
            }
            k += 1;
        }
    }
    let (kind, parameter, indptr) = (kinds.finish(), parameters.finish(), Offsets::I32(indptr).finish());
    Ok(Cones { kind, parameter, indptr, indices: indices.finish(), ..Cones::default() })
}

/// The cones of rows with the constants `b`.
pub fn row_cones(domains: &Domains, b: &[f64]) -> Result<RowCones> {
    let Cones { names, kind, parameter, indptr, indices } = cones(domains)?;
    let offsets = Buffer::collect(indices.iter().map(|&row| b[row as usize]))?.finish();
    Ok(RowCones { names, kind, parameter, indptr, indices, offsets })
}
