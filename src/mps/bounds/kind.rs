//! The types of bounds, and what each does to a column.

use crate::builder::bounds::cut_to_binary;
use crate::error::{Fault, InputError, MpsError};
use crate::problem::integrality::{INTEGER, SEMI};

/// What has been stated of a column so far.
pub mod stated {
    pub const LOWER: u8 = 1;
    pub const UPPER: u8 = 2;
    /// It had LO or LI, UP or UI, or FX: a second of the same is a repeat.
    pub const LO: u8 = 4;
    pub const UP: u8 = 8;
    pub const FX: u8 = 16;
    /// It stands between integer markers. Set with its first bound.
    pub const MARKED: u8 = 32;
}

#[derive(Clone, Copy, PartialEq)]
pub enum BoundType {
    Up,
    Lo,
    Fx,
    Fr,
    Mi,
    Pl,
    Bv,
    Ui,
    Li,
    Sc,
    Si,
}

use BoundType::*;

impl BoundType {
    #[inline(always)]
    pub fn of(word: &[u8]) -> Option<Self> {
        const LOWER_CASE: u8 = 0x20;
        let &[first, second] = word else { return None };
        Some(match &[first & !LOWER_CASE, second & !LOWER_CASE] {
            b"UP" => Up,
            b"LO" => Lo,
            b"FX" => Fx,
            b"FR" => Fr,
            b"MI" => Mi,
            b"PL" => Pl,
            b"BV" => Bv,
            b"UI" => Ui,
            b"LI" => Li,
            b"SC" => Sc,
            b"SI" => Si,
            _ => return None,
        })
    }

    /// Why `word` is no type of bound.
    #[cold]
    pub fn unknown(word: &[u8]) -> Fault {
        if word.eq_ignore_ascii_case(b"PI") {
            return InputError::UnsupportedFeature { feature: "Xpress's partial integers (PI bounds)" }.into();
        }
        MpsError::UnknownBoundType { bound_type: word.into() }.into()
    }

    #[inline(always)]
    pub fn needs_value(self) -> bool {
        matches!(self, Up | Lo | Fx | Ui | Li)
    }

    #[inline(always)]
    pub fn integrality(self) -> u8 {
        match self {
            Up | Lo | Fx | Fr | Mi | Pl => 0,
            Bv | Ui | Li => INTEGER,
            Sc => SEMI,
            Si => SEMI | INTEGER,
        }
    }

    /// The bits of [`stated`] that it sets.
    #[inline(always)]
    pub fn states(self) -> u8 {
        use stated::*;
        match self {
            Up | Ui => UPPER | UP,
            Lo | Li => LOWER | LO,
            Fx => LOWER | UPPER | FX,
            Fr | Bv => LOWER | UPPER,
            Mi => LOWER,
            Pl | Sc | Si => UPPER,
        }
    }

    /// A column's bounds after this one. A line without a value has ∞.
    #[inline(always)]
    pub fn applied(self, value: f64, (lower, upper): (f64, f64)) -> (f64, f64) {
        match self {
            Up | Ui | Sc | Si => (lower, value),
            Lo | Li => (value, upper),
            Fx => (value, value),
            Fr => (f64::NEG_INFINITY, f64::INFINITY),
            Mi => (f64::NEG_INFINITY, upper),
            Pl => (lower, f64::INFINITY),
            Bv => cut_to_binary(lower, upper),
        }
    }
}
