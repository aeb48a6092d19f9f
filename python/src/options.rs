//! The options of a read and of a write.

use std::path::PathBuf;

use optread::binding::{ContentKind, OpenFile};
use optread::dialect::Dialect;
use optread::{Compression, Format};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::enums::StringEnum;
use crate::errors::plain_error;

#[pyclass(frozen, module = "optread._core")]
pub struct ReadOptions(pub optread::Options);

#[pymethods]
impl ReadOptions {
    #[new]
    #[pyo3(signature = (
        *, format, layout, dialect, strict, objective, rhs, ranges, bounds, relax_integers, names, threads, mmap,
        verify, cache, max_bytes
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        format: &Bound<'_, PyAny>,
        layout: &Bound<'_, PyAny>,
        dialect: Option<&Bound<'_, PyAny>>,
        strict: bool,
        objective: Option<String>,
        rhs: Option<String>,
        ranges: Option<String>,
        bounds: Option<String>,
        relax_integers: bool,
        names: bool,
        threads: Option<usize>,
        mmap: bool,
        verify: bool,
        cache: Option<PathBuf>,
        max_bytes: u64,
    ) -> PyResult<Self> {
        let mut options = optread::Options::default();
        options.format = Format::unless_none("format", format)?;
        options.layout = StringEnum::named("layout", layout)?;
        if let Some(dialect) = dialect {
            options.dialect = dialect_from(dialect)?;
        }
        options.strict = strict;
        options.objective = objective;
        options.rhs = rhs;
        options.ranges = ranges;
        options.bounds = bounds;
        options.relax_integers = relax_integers;
        options.names = names;
        options.threads = threads;
        options.mmap = mmap;
        options.verify = verify;
        options.cache = cache;
        options.max_bytes = max_bytes;
        Ok(Self(options))
    }
}

#[pyclass(frozen, module = "optread._core")]
pub struct WriteOptions(pub optread::WriteOptions);

#[pymethods]
impl WriteOptions {
    /// `utf8` tells that the target takes nothing else. `stream` has the fields of an [`OpenFile`].
    #[new]
    #[pyo3(signature = (*, format, layout, compression, names, repair_names, threads, utf8, stream))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        format: &Bound<'_, PyAny>,
        layout: &Bound<'_, PyAny>,
        compression: &Bound<'_, PyAny>,
        names: bool,
        repair_names: bool,
        threads: Option<usize>,
        utf8: bool,
        stream: Option<OpenFileFields>,
    ) -> PyResult<Self> {
        let mut options = optread::WriteOptions::default();
        options.format = Format::unless_none("format", format)?;
        options.layout = StringEnum::named("layout", layout)?;
        options.compression = Compression::unless_none("compression", compression)?;
        options.names = names;
        options.threads = threads;
        options.repair_names = repair_names;
        options.utf8 = utf8;
        options.stream = stream.map(open_file).unwrap_or_default();
        Ok(Self(options))
    }
}

type OpenFileFields = (Option<PathBuf>, Vec<PathBuf>, bool, bool);

fn open_file((name, paths, is_terminal, is_direct): OpenFileFields) -> OpenFile {
    OpenFile { name, paths, is_terminal, is_direct }
}

/// Raises what `write` would for this open file, for output that does not go through `write`.
#[pyfunction]
pub fn validate_open_file(file: OpenFileFields, is_binary: bool) -> PyResult<()> {
    open_file(file).validate(if is_binary { ContentKind::Binary } else { ContentKind::Text }).map_err(plain_error)
}

/// The fields of a solver's dialect.
#[pyfunction]
pub fn preset<'py>(py: Python<'py>, solver: &str) -> PyResult<Bound<'py, PyDict>> {
    let Some(dialect) = Dialect::preset(solver) else {
        let presets = Dialect::PRESETS.join(", ");
        return Err(PyValueError::new_err(format!("no dialect is named {solver:?}; the presets are {presets}")));
    };
    fields_of(py, dialect)
}

macro_rules! dialect_fields {
    (choices { $($choice:ident)* } flags { $($flag:ident)* }) => {
        /// `object` has an attribute for each field.
        fn dialect_from(object: &Bound<'_, PyAny>) -> PyResult<Dialect> {
            let mut dialect = Dialect::default();
            $(dialect.$choice = StringEnum::named(stringify!($choice), &object.getattr(stringify!($choice))?)?;)*
            $(dialect.$flag = object.getattr(stringify!($flag))?.is_truthy()?;)*
            Ok(dialect)
        }

        fn fields_of(py: Python<'_>, dialect: Dialect) -> PyResult<Bound<'_, PyDict>> {
            let fields = PyDict::new(py);
            $(fields.set_item(stringify!($choice), dialect.$choice.name())?;)*
            $(fields.set_item(stringify!($flag), dialect.$flag)?;)*
            Ok(fields)
        }
    };
}

dialect_fields! {
    choices {
        objective_rhs marker_without_bounds negative_upper repeated_entry repeated_bound overridden_bound repeated_rhs
        extra_bounds
    }
    flags { marker_keeps_upper semicontinuous_lower_one keep_free_rows ignore_sense_comment }
}
