//! Rust's errors as Python's.

use optread::{Diagnostic, Error, ErrorKind, Fact, Severity};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::delegate;

/// `UnknownRow` as `UNKNOWN_ROW`.
pub fn kind_name(kind: ErrorKind) -> String {
    let words = format!("{kind:?}")
        .chars()
        .flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain([c]))
        .skip(1)
        .collect::<String>();
    words.to_uppercase()
}

pub fn diagnostics<'py>(found: &[Diagnostic], path: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(path.py(), found.iter().map(|found| diagnostic(found, path)).collect::<PyResult<Vec<_>>>()?)
}

fn diagnostic<'py>(found: &Diagnostic, path: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let py = path.py();
    let (fields, details, mut names) = (PyDict::new(py), PyDict::new(py), Vec::new());
    // These two only complete the message's sentence.
    for (key, fact) in found.fault.facts().into_iter().filter(|(key, _)| !matches!(*key, "reading" | "advice")) {
        names.extend(if let Fact::Name(name) = &fact { Some(name.clone()) } else { None });
        let value = match fact {
            Fact::Name(text) | Fact::Text(text) => text.into_bound_py_any(py)?,
            Fact::Integer(value) => value.into_bound_py_any(py)?,
            Fact::Number(value) => value.into_bound_py_any(py)?,
            _ => continue,
        };
        details.set_item(key, value)?;
    }
    let severity = match found.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    };
    fields.set_item("kind", kind_name(found.kind()))?;
    fields.set_item("severity", severity)?;
    fields.set_item("message", found.fault.to_string())?;
    fields.set_item("path", path)?;
    fields.set_item("line", found.line)?;
    fields.set_item("column", found.column)?;
    fields.set_item("source_line", &found.source_line)?;
    fields.set_item("caret", &found.caret)?;
    fields.set_item("help", &found.help)?;
    fields.set_item("names", PyTuple::new(py, names)?)?;
    fields.set_item("details", details)?;
    fields.set_item("omitted", found.omitted)?;
    delegate(py, "_errors", "diagnostic_from", (fields,))
}

/// An error that has to do with the file at `path`, which may be `None`.
pub fn file_error(error: Error, path: &Bound<'_, PyAny>) -> PyErr {
    let py = path.py();
    let raised = match error {
        Error::Parse(found) => {
            diagnostic(&found, path).and_then(|found| delegate(py, "_errors", "ParseError", (found,)))
        }
        Error::Unwritable(message) => delegate(py, "_errors", "UnsupportedError", (message,)),
        Error::Io(error) => {
            let Some(code) = error.raw_os_error() else { return error.into() };
            let message = error.to_string().replace(&format!(" (os error {code})"), "");
            // Given a number, OSError picks its subclass. On Windows the last argument counts.
            return PyOSError::new_err((code, message, path.clone().unbind(), cfg!(windows).then_some(code)));
        }
        other => return plain_error(other),
    };
    raised.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn plain_error(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}
