//! Python's spellings of options.

use optread::dialect::*;
use optread::{Compression, Format, Layout, Options, Sense};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A choice that Python makes with a string, in any letter case.
pub trait Named: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, choice)| *choice == self).map_or("", |(name, _)| name)
    }

    fn named(argument: &str, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let name: String = value.extract().unwrap_or_default();
        let found = Self::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let known: Vec<_> = Self::NAMES.iter().map(|(name, _)| format!("'{name}'")).collect();
            PyValueError::new_err(format!("{argument} must be one of {}, not {value:?}", known.join(", ")))
        })
    }

    fn unless_none(argument: &str, value: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        (!value.is_none()).then(|| Self::named(argument, value)).transpose()
    }
}

macro_rules! names {
    ($($type:ty { $($name:literal: $choice:expr),* })*) => {$(
        impl Named for $type {
            const NAMES: &[(&str, Self)] = &[$(($name, $choice)),*];
        }
    )*};
}

names! {
    Sense { "min": Self::Min, "max": Self::Max }
    Format { "mps": Self::Mps, "sdpa": Self::Sdpa, "m": Self::Mps, "s": Self::Sdpa }
    Layout { "free": Self::Free, "fixed": Self::Fixed, "sparse": Self::Sparse, "dense": Self::Dense }
    Option<Layout> {
        "auto": None, "free": Some(Layout::Free), "fixed": Some(Layout::Fixed), "sparse": Some(Layout::Sparse), "dense": Some(Layout::Dense)
    }
    Compression { "gzip": Self::Gzip, "bzip2": Self::Bzip2, "xz": Self::Xz, "zstd": Self::Zstd, "lz4": Self::Lz4 }
    ObjectiveRhs { "subtract": Self::Subtract, "add": Self::Add, "ignore": Self::Ignore }
    MarkerUpper { "one": Self::One, "infinite": Self::Infinite }
    NegativeUpper { "free_lower": Self::FreeLower, "keep_lower": Self::KeepLower, "error": Self::Error }
    RepeatedEntry { "error": Self::Error, "sum": Self::Sum, "first": Self::First }
    Repeat { "last": Self::Last, "first": Self::First, "error": Self::Error }
    ExtraBounds { "ignore": Self::Ignore, "merge": Self::Merge, "error": Self::Error }
}

macro_rules! dialect_fields {
    ($($choice:ident)*; $($flag:ident)*) => {
        fn dialect(object: &Bound<'_, PyAny>) -> PyResult<Dialect> {
            let mut dialect = Dialect::default();
            $(dialect.$choice = Named::named(stringify!($choice), &object.getattr(stringify!($choice))?)?;)*
            $(dialect.$flag = object.getattr(stringify!($flag))?.is_truthy()?;)*
            Ok(dialect)
        }

        /// The fields of a solver's dialect.
        #[pyfunction]
        pub fn preset<'py>(py: Python<'py>, solver: &str) -> PyResult<Bound<'py, PyDict>> {
            let unknown = || format!("no dialect is named {solver:?}; the presets are {}", Dialect::PRESETS.join(", "));
            let (dialect, fields) = (Dialect::preset(solver).ok_or_else(|| PyValueError::new_err(unknown()))?, PyDict::new(py));
            $(fields.set_item(stringify!($choice), dialect.$choice.name())?;)*
            $(fields.set_item(stringify!($flag), dialect.$flag)?;)*
            Ok(fields)
        }
    };
}

dialect_fields! {
    objective_rhs marker_without_bounds negative_upper repeated_entry repeated_bound overridden_bound repeated_rhs extra_bounds;
    marker_keeps_upper semicontinuous_lower_one keep_free_rows ignore_sense_comment
}

/// `given` holds the keyword arguments of `read`, but for `progress`.
pub fn read_options(given: &Bound<'_, PyAny>) -> PyResult<Options> {
    let (mut options, get) = (Options::default(), |key: &str| given.get_item(key));
    options.format = Format::unless_none("format", &get("format")?)?;
    options.layout = Named::named("layout", &get("layout")?)?;
    options.dialect =
        Some(get("dialect")?).filter(|object| !object.is_none()).as_ref().map(dialect).transpose()?.unwrap_or_default();
    options.strict = get("strict")?.is_truthy()?;
    options.objective = get("objective")?.extract()?;
    options.rhs = get("rhs")?.extract()?;
    options.ranges = get("ranges")?.extract()?;
    options.bounds = get("bounds")?.extract()?;
    options.relax_integers = get("relax_integers")?.is_truthy()?;
    options.names = get("names")?.is_truthy()?;
    options.threads = get("threads")?.extract()?;
    options.mmap = get("mmap")?.is_truthy()?;
    options.max_bytes = get("max_bytes")?.extract()?;
    Ok(options)
}

/// `given` holds the keyword arguments of `Problem.write`, but for `progress`.
pub fn write_options(given: &Bound<'_, PyAny>) -> PyResult<optread::WriteOptions> {
    let (mut options, get) = (optread::WriteOptions::default(), |key: &str| given.get_item(key));
    options.format = Format::unless_none("format", &get("format")?)?;
    options.layout = Named::named("layout", &get("layout")?)?;
    options.compression = Compression::unless_none("compression", &get("compression")?)?;
    options.names = get("names")?.is_truthy()?;
    options.threads = get("threads")?.extract()?;
    Ok(options)
}
