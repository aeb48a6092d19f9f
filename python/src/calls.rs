//! The long calls. Each runs without the GIL.
//!
//! A source or target is a `str` path, `bytes`, or a callable as in [`crate::streams`]. `path` is
//! what messages call it.

use std::path::PathBuf;

use optread::{Options, Source, Target};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString, PyTuple};

use crate::errors::{diagnostics, file_error};
use crate::options::{read_options, write_options};
use crate::problem::Problem;
use crate::progress::Monitor;
use crate::state::{State, save_origin};
use crate::streams::Stream;

type Any<'py> = Bound<'py, PyAny>;

fn run<T: Send>(
    source: &Any,
    path: &Any,
    given: &Any,
    progress: Option<Py<PyAny>>,
    call: fn(Source, &Options) -> optread::Result<T>,
) -> PyResult<T> {
    let (py, mut options, monitor) = (source.py(), read_options(given)?, Monitor::new(source.py(), progress));
    options.progress = monitor.progress();
    let outcome = if let Ok(bytes) = source.cast::<PyBytes>() {
        let bytes = bytes.as_bytes();
        py.detach(|| call(Source::Bytes(bytes), &options))
    } else if source.is_instance_of::<PyString>() {
        let file: PathBuf = source.extract()?;
        py.detach(|| call(Source::Path(&file), &options))
    } else {
        let mut reader = Stream::new(source);
        py.detach(|| call(Source::Stream(&mut reader), &options))
    };
    monitor.raised()?;
    outcome.map_err(|error| file_error(error, path))
}

#[pyfunction]
pub fn read(source: &Any, path: &Any, options: &Any, progress: Option<Py<PyAny>>) -> PyResult<Problem> {
    let mut inner = run(source, path, options, progress, |source, options| optread::read(source, options))?;
    let origin = inner.origin.take().map(|origin| save_origin(path.py(), &origin)).transpose()?.map(Bound::unbind);
    let warnings = diagnostics(&std::mem::take(&mut inner.warnings), path)?.unbind();
    Ok(Problem::with(inner, origin, warnings))
}

/// Returns the name, the objective's name, the sense, the counts and the origin.
#[pyfunction]
pub fn scan<'py>(
    source: &Any<'py>,
    path: &Any,
    options: &Any,
    progress: Option<Py<PyAny>>,
) -> PyResult<(String, String, Any<'py>, Any<'py>, Bound<'py, PyDict>)> {
    let (py, found) =
        (source.py(), run(source, path, options, progress, |source, options| optread::scan(source, options))?);
    Ok((
        found.name,
        found.objective_name,
        found.sense.save(py)?,
        found.counts.save(py)?,
        save_origin(py, &found.origin)?,
    ))
}

#[pyfunction]
pub fn check<'py>(
    source: &Any,
    path: &Any<'py>,
    options: &Any,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyTuple>> {
    diagnostics(&run(source, path, options, progress, |source, options| optread::check(source, options))?, path)
}

/// Returns the messages of the warnings. `options` also tells whether the target takes only UTF-8.
#[pyfunction]
pub fn write(
    problem: &Problem,
    target: &Any,
    path: &Any,
    options: &Any,
    progress: Option<Py<PyAny>>,
) -> PyResult<Vec<String>> {
    let py = target.py();
    let monitor = Monitor::new(py, progress);
    let utf8 = options.get_item("utf8")?.is_truthy()?;
    let mut options = write_options(options)?;
    options.utf8 = utf8;
    options.progress = monitor.progress();
    let outcome = if target.is_instance_of::<PyString>() {
        let file: PathBuf = target.extract()?;
        py.detach(|| optread::write_with_warnings(&problem.inner, &file, &options))
    } else {
        let mut writer = Stream::new(target);
        py.detach(|| optread::write_with_warnings(&problem.inner, Target::Stream(&mut writer), &options))
    };
    monitor.raised()?;
    let warnings = outcome.map_err(|error| file_error(error, path))?;
    Ok(warnings.iter().map(ToString::to_string).collect())
}

#[pyfunction]
pub fn save(path: &Any, content: &[u8]) -> PyResult<()> {
    let py = path.py();
    let file: PathBuf = path.extract()?;
    let monitor = Monitor::new(py, None);
    let outcome = py.detach(|| optread::binding::save(&file, content, monitor.progress()));
    monitor.raised()?;
    outcome.map_err(|error| file_error(error, path))
}
