//! The calls that touch files. Each runs without the GIL.
//!
//! A source or target is a `str` path, `bytes`, or a callable as in [`crate::streams`]. A source can also be the
//! number of a [descriptor](crate::descriptor). `path` is what an `OSError` calls it.

use std::path::{Path, PathBuf};

use optread::{Options, Source, Target};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyString};

use crate::errors::{Diagnostic, file_error};
use crate::options::{ReadOptions, WriteOptions};
use crate::problem::Problem;
use crate::progress::ProgressMonitor;
use crate::streams::Stream;
use crate::summary::{Origin, Summary};

pub type Any<'py> = Bound<'py, PyAny>;

pub fn run<T: Send>(
    source: &Any,
    path: &Any,
    options: &ReadOptions,
    progress: Option<Py<PyAny>>,
    call: impl FnOnce(Source, &Options) -> optread::Result<T> + Send,
) -> PyResult<T> {
    let py = source.py();
    let monitor = ProgressMonitor::new(py, progress);
    let mut options = options.0.clone();
    options.progress = monitor.progress();
    let outcome = if let Ok(bytes) = source.cast::<PyBytes>() {
        let bytes = bytes.as_bytes();
        py.detach(|| call(Source::Bytes(bytes), &options))
    } else if source.is_instance_of::<PyString>() {
        let file: PathBuf = source.extract()?;
        py.detach(|| call(Source::Path(&file), &options))
    } else if source.is_instance_of::<PyInt>() {
        let file = crate::descriptor::borrowed(source.extract()?);
        py.detach(|| call(Source::Open(&file), &options))
    } else {
        let mut reader = Stream::new(source);
        py.detach(|| call(Source::Stream(&mut reader), &options))
    };
    monitor.raised()?;
    outcome.map_err(|error| file_error(error, path))
}

/// Returns the problem, its origin and its warnings.
#[pyfunction]
pub fn read(
    source: &Any,
    path: &Any,
    options: &ReadOptions,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Problem, Option<Origin>, Vec<Diagnostic>)> {
    let problem = run(source, path, options, progress, |source, options| optread::read(source, options))?;
    let origin = problem.origin.clone().map(Origin);
    let warnings = problem.warnings.iter().cloned().map(Diagnostic::from).collect();
    Ok((Problem::new(problem, options.0.verify), origin, warnings))
}

#[pyfunction]
pub fn scan(
    source: &Any,
    path: &Any,
    options: &ReadOptions,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Summary, Origin)> {
    let found = run(source, path, options, progress, |source, options| optread::scan(source, options))?;
    let summary = Summary::new(&found.name, &found.objective_name, found.sense, &found.counts);
    Ok((summary, Origin(found.origin)))
}

#[pyfunction]
pub fn check(
    source: &Any,
    path: &Any,
    options: &ReadOptions,
    progress: Option<Py<PyAny>>,
) -> PyResult<Vec<Diagnostic>> {
    let found = run(source, path, options, progress, |source, options| optread::check(source, options))?;
    Ok(found.into_iter().map(Diagnostic::from).collect())
}

/// Returns the messages of the warnings.
#[pyfunction]
pub fn write(
    problem: &Problem,
    target: &Any,
    path: &Any,
    options: &WriteOptions,
    progress: Option<Py<PyAny>>,
) -> PyResult<Vec<String>> {
    let py = target.py();
    problem.validate_if_unverified(py)?;
    let monitor = ProgressMonitor::new(py, progress);
    let mut options = options.0.clone();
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
    let monitor = ProgressMonitor::new(py, None);
    let outcome = py.detach(|| optread::binding::save(&file, content, monitor.progress()));
    monitor.raised()?;
    outcome.map_err(|error| file_error(error, path))
}

/// Whether `path` is a named pipe. Python's own `stat` would show in the time of a small read.
#[pyfunction]
pub fn is_pipe(py: Python<'_>, path: PathBuf) -> PyResult<bool> {
    if path.as_os_str().as_encoded_bytes().contains(&0) {
        return Err(PyValueError::new_err("embedded null byte"));
    }
    Ok(py.detach(|| is_fifo(&path)))
}

#[cfg(unix)]
fn is_fifo(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| std::os::unix::fs::FileTypeExt::is_fifo(&found.file_type()))
}

/// Opening a pipe never waits on Windows, and merely looking at one would use up its connection.
#[cfg(windows)]
fn is_fifo(_: &Path) -> bool {
    false
}

/// Whether `folder` is on a network file system.
#[pyfunction]
pub fn is_remote(py: Python<'_>, folder: PathBuf) -> bool {
    py.detach(|| optread::binding::is_remote(&folder))
}
