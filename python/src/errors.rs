//! The core's errors and diagnostics, as private exceptions and records that Python turns into its own.

use std::io;

use optread::{Error, Fact, Severity};
use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::enums::member_name;

create_exception!(optread._core, Unreadable, PyException, "The file is at fault. Its one argument is a `Diagnostic`.");
create_exception!(optread._core, Unwritable, PyException, "The format cannot hold the problem.");

#[pyclass(frozen, get_all, module = "optread._core")]
pub struct Diagnostic {
    kind: String,
    severity: &'static str,
    message: String,
    line: u64,
    column: u32,
    source_line: Option<String>,
    caret: Option<String>,
    help: Option<String>,
    names: Vec<String>,
    details: Vec<(&'static str, FactValue)>,
    omitted: u64,
}

#[derive(Clone, IntoPyObject)]
enum FactValue {
    Text(String),
    Integer(i128),
    Number(f64),
}

impl From<optread::Diagnostic> for Diagnostic {
    fn from(found: optread::Diagnostic) -> Self {
        let (names, details) = names_and_details(&found.fault);
        let severity = match found.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "note",
        };
        Self {
            kind: member_name(&found.kind()),
            severity,
            message: found.fault.to_string(),
            line: found.line,
            column: found.column,
            source_line: found.source_line,
            caret: found.caret,
            help: found.help,
            names,
            details,
            omitted: found.omitted,
        }
    }
}

fn names_and_details(fault: &optread::Fault) -> (Vec<String>, Vec<(&'static str, FactValue)>) {
    let mut names = Vec::new();
    let mut details = Vec::new();
    for (key, fact) in fault.facts() {
        // These two only complete the message's sentence.
        if matches!(key, "reading" | "advice") {
            continue;
        }
        let detail = match fact {
            Fact::Name(name) => {
                names.push(name.clone());
                FactValue::Text(name)
            }
            Fact::Text(text) => FactValue::Text(text),
            Fact::Integer(value) => FactValue::Integer(value),
            Fact::Number(value) => FactValue::Number(value),
            _ => continue,
        };
        details.push((key, detail));
    }
    (names, details)
}

/// An error that has to do with the file at `path`, which may be `None`.
pub fn file_error(error: Error, path: &Bound<'_, PyAny>) -> PyErr {
    match error {
        Error::Parse(found) => Unreadable::new_err((Diagnostic::from(*found),)),
        Error::Unwritable(message) => Unwritable::new_err(message),
        Error::Io(error) => os_error(error, path),
        other => plain_error(other),
    }
}

fn os_error(error: io::Error, path: &Bound<'_, PyAny>) -> PyErr {
    let Some(code) = error.raw_os_error() else { return error.into() };
    let message = error.to_string().replace(&format!(" (os error {code})"), "");
    // Given a number, OSError picks its subclass. On Windows the last argument counts.
    PyOSError::new_err((code, message, path.clone().unbind(), cfg!(windows).then_some(code)))
}

pub fn plain_error(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}
