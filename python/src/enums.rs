//! How Python spells the variants of Rust's enums.

use std::fmt::Debug;

use optread::dialect::{ExtraBounds, MarkerUpper, NegativeUpper, ObjectiveRhs, Repeat, RepeatedEntry};
use optread::{Compression, Format, Layout, Sense};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The name of a variant in the Python enum that mirrors it: `UnknownRow` as `UNKNOWN_ROW`.
pub fn member_name(variant: &dyn Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
    }
    name
}

/// A choice that Python makes with a string, in any letter case.
pub trait StringEnum: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> &'static str {
        let found = Self::NAMES.iter().find(|(_, choice)| *choice == self);
        found.expect("every variant is listed in spelling.rs").0
    }

    /// `argument` is what the error calls `value`.
    fn named(argument: &str, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let given: &str = value.extract().unwrap_or_default();
        match Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(given)) {
            Some(&(_, choice)) => Ok(choice),
            None => Err(not_one_of(argument, Self::NAMES.iter().map(|&(name, _)| name).collect(), value)),
        }
    }

    fn unless_none(argument: &str, value: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        if value.is_none() { Ok(None) } else { Self::named(argument, value).map(Some) }
    }
}

fn not_one_of(argument: &str, names: Vec<&str>, value: &Bound<'_, PyAny>) -> PyErr {
    PyValueError::new_err(format!("{argument} must be one of '{}', not {value:?}", names.join("', '")))
}

macro_rules! names {
    ($($type:ty { $($name:literal: $choice:expr),* })*) => {$(
        impl StringEnum for $type {
            const NAMES: &[(&str, Self)] = &[$(($name, $choice)),*];
        }
    )*};
}

names! {
    Sense { "min": Self::Min, "max": Self::Max }
    Format {
        "mps": Self::Mps, "sdpa": Self::Sdpa, "lp": Self::Lp, "snapshot": Self::Snapshot, "cbf": Self::Cbf,
        "net": Self::Net, "emps": Self::Emps, "m": Self::Mps, "s": Self::Sdpa
    }
    Layout {
        "free": Self::Free, "fixed": Self::Fixed, "sparse": Self::Sparse, "dense": Self::Dense,
        "algebraic": Self::Algebraic, "binary": Self::Binary, "coordinate": Self::Coordinate, "network": Self::Network,
        "packed": Self::Packed
    }
    Option<Layout> {
        "auto": None, "free": Some(Layout::Free), "fixed": Some(Layout::Fixed), "sparse": Some(Layout::Sparse),
        "dense": Some(Layout::Dense), "algebraic": Some(Layout::Algebraic), "binary": Some(Layout::Binary),
        "coordinate": Some(Layout::Coordinate), "network": Some(Layout::Network), "packed": Some(Layout::Packed)
    }
    Compression { "gzip": Self::Gzip, "bzip2": Self::Bzip2, "xz": Self::Xz, "zstd": Self::Zstd, "lz4": Self::Lz4 }
    ObjectiveRhs { "subtract": Self::Subtract, "add": Self::Add, "ignore": Self::Ignore }
    MarkerUpper { "one": Self::One, "infinite": Self::Infinite }
    NegativeUpper { "free_lower": Self::FreeLower, "keep_lower": Self::KeepLower, "error": Self::Error }
    RepeatedEntry { "error": Self::Error, "sum": Self::Sum, "first": Self::First }
    Repeat { "last": Self::Last, "first": Self::First, "error": Self::Error }
    ExtraBounds { "ignore": Self::Ignore, "merge": Self::Merge, "error": Self::Error }
}
