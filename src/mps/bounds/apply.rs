//! Applies the bounds of a chunk to its columns, on any thread.
//!
//! Chunks that name the same columns have overlapping leases, and so are applied in file order.

use bytemuck::{Pod, Zeroable};

use super::kind::{BoundType, stated};
use super::parse::{BoundLine, BoundsLease, ParsedBounds};
use crate::builder::bounds::{as_bound, inconsistent};
use crate::dialect::{Dialect, NegativeUpper, Repeat};
use crate::error::{MpsError, Place};
use crate::problem::integrality::{INTEGER, SEMI};
use crate::source::Locator;
use crate::text::Span;

/// A bound that leaves its column without a value, or semi-continuous. A later bound may set that
/// right, so it is judged only at the end of the section.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SuspectBound {
    pub place: Place,
    pub column: u32,
}

/// The columns within a piece's reach.
struct BoundSlices<'a> {
    lower: &'a mut [f64],
    upper: &'a mut [f64],
    integrality: &'a mut [u8],
    stated: &'a mut [u8],
}

impl BoundsLease {
    pub fn apply(self, piece: &ParsedBounds, dialect: &Dialect, locator: &mut Locator) -> Vec<SuspectBound> {
        self.lower.write(|lower| {
            self.upper.write(|upper| {
                self.integrality.write(|integrality| {
                    self.stated.write(|stated| {
                        apply_bounds(BoundSlices { lower, upper, integrality, stated }, piece, dialect, locator)
                    })
                })
            })
        })
    }
}

#[inline(never)]
fn apply_bounds(
    mut columns: BoundSlices,
    piece: &ParsedBounds,
    dialect: &Dialect,
    locator: &mut Locator,
) -> Vec<SuspectBound> {
    let mut suspects = Vec::new();
    for lines in &piece.counted {
        let named = piece.columns[lines.clone()].iter().zip(&piece.names[lines.clone()]);
        for (&BoundLine { kind, value }, (&column, &name)) in piece.bounds[lines.clone()].iter().zip(named) {
            let value = piece.values.get(value as usize).map_or(f64::INFINITY, |&value| as_bound(value));
            let j = column as usize - piece.reach.start;
            let is_suspect = columns.apply(j, kind, value, dialect, |overlap| overlap.applies(dialect, name, locator));
            if is_suspect {
                suspects.push(SuspectBound { place: locator.place(name.start), column });
            }
        }
    }
    suspects
}

impl BoundSlices<'_> {
    /// Returns whether the bound is suspect. If it meets an earlier one, `applies` decides.
    #[inline(always)]
    fn apply(
        &mut self,
        j: usize,
        kind: BoundType,
        value: f64,
        dialect: &Dialect,
        applies: impl FnOnce(RepeatedBoundKind) -> bool,
    ) -> bool {
        let mut said = self.stated[j];
        let mut before = (self.lower[j], self.upper[j]);
        // A marked integer has the upper bound 1 only for as long as it has no bound of its own.
        if said == 0 && self.integrality[j] == INTEGER {
            said = stated::MARKED;
            if !dialect.marker_keeps_upper || kind.integrality() != 0 {
                before.1 = f64::INFINITY;
            }
        }
        self.integrality[j] |= kind.integrality();
        let (mut lower, upper) = kind.applied(value, before);
        if said & kind.states() != 0 && !applies(RepeatedBoundKind::of(kind, said, before, (lower, upper))) {
            return false;
        }
        said |= kind.states();
        let is_suspect = inconsistent(lower, upper) || kind.integrality() & SEMI != 0;
        if is_suspect {
            let is_negative_upper = kind.states() & stated::UP != 0 && upper < 0.0 && said & stated::LOWER == 0;
            if is_negative_upper && dialect.negative_upper == NegativeUpper::FreeLower {
                lower = f64::NEG_INFINITY;
            }
        }
        // Most lower bounds stay 0, and pages that are never written cost nothing.
        if lower.to_bits() != before.0.to_bits() {
            self.lower[j] = lower;
        }
        self.upper[j] = upper;
        self.stated[j] = said;
        is_suspect
    }
}

/// How a bound meets an earlier one on the same side of its column.
enum RepeatedBoundKind {
    SameType,
    /// It is of another type, and changes nothing that was stated.
    Harmless,
    /// BV narrows what the earlier one allowed.
    CutToBinary,
    Overrides,
}

impl RepeatedBoundKind {
    #[cold]
    fn of(kind: BoundType, said: u8, before: (f64, f64), after: (f64, f64)) -> Self {
        if said & kind.states() & (stated::LO | stated::UP | stated::FX) != 0 {
            return Self::SameType;
        }
        if kind != BoundType::Bv {
            return if before == after { Self::Harmless } else { Self::Overrides };
        }
        let cuts_lower = said & stated::LOWER != 0 && before.0 != after.0;
        let cuts_upper = said & stated::UPPER != 0 && before.1 != after.1;
        if cuts_lower || cuts_upper { Self::CutToBinary } else { Self::Harmless }
    }

    /// Reports the overlap, and returns whether the later bound is applied.
    #[cold]
    fn applies(self, dialect: &Dialect, name: Span, locator: &mut Locator) -> bool {
        let column = name.of(locator.text).into();
        match self {
            Self::SameType => {
                let fault = MpsError::RepeatedBound { column, reading: dialect.repeated_bound.reading() };
                locator.complain(dialect.repeated_bound == Repeat::Error, name.start, fault);
                dialect.repeated_bound == Repeat::Last
            }
            Self::Harmless => {
                locator.note(name.start, MpsError::OverriddenBound { column });
                true
            }
            Self::CutToBinary | Self::Overrides => {
                let refuse = dialect.overridden_bound == Repeat::Error;
                locator.complain(refuse, name.start, MpsError::OverriddenBound { column });
                matches!(self, Self::CutToBinary) || dialect.overridden_bound == Repeat::Last
            }
        }
    }
}
