//! Solution files. XML and JSON go to Python as text, and come back as lists.

use optread::binding::{self, MissingColumns, SolutionListing};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::calls::{Any, run};
use crate::errors::{Diagnostic, file_error, plain_error};
use crate::options::ReadOptions;
use crate::problem::Problem;
use crate::streams::Stream;
use crate::views::view;

/// The values and the warnings.
type Solution<'py> = (Any<'py>, Vec<Diagnostic>);

fn for_python(py: Python<'_>, (values, warnings): binding::Solution) -> PyResult<Solution<'_>> {
    Ok((view(py, &values)?.into_any(), warnings.into_iter().map(Diagnostic::from).collect()))
}

/// Returns `None` for XML or JSON, after it has given the text to the callable `document`.
#[pyfunction]
pub fn read_solution<'py>(
    problem: &Problem,
    document: &Any<'py>,
    is_start: bool,
    source: &Any<'py>,
    path: &Any<'py>,
    options: &ReadOptions,
    progress: Option<Py<PyAny>>,
) -> PyResult<Option<Solution<'py>>> {
    problem.validate_if_unverified(source.py())?;
    let mut document = Stream::new(document);
    let found = run(source, path, options, progress, |source, options| {
        binding::read_solution(&problem.inner, source, is_start, options, &mut document)
    })?;
    found.map(|solution| for_python(source.py(), solution)).transpose()
}

/// `listing` has the attributes of a [`SolutionListing`].
#[pyfunction]
pub fn assign_solution<'py>(problem: &Problem, listing: &Any<'py>) -> PyResult<Solution<'py>> {
    let py = listing.py();
    let texts =
        |name: &str| optread::Names::new(listing.getattr(name)?.extract::<Vec<PyBackedStr>>()?).map_err(plain_error);
    let missing = match listing.getattr("missing")?.extract()? {
        "zero" => MissingColumns::Zero,
        "zero if integer" => MissingColumns::ZeroIfInteger,
        "unknown" => MissingColumns::Unknown,
        other => return Err(PyValueError::new_err(format!("missing cannot be {other:?}"))),
    };
    let (lines, suspect_status) = (listing.getattr("lines")?.extract()?, listing.getattr("suspect_status")?.extract()?);
    let listing = SolutionListing { names: texts("names")?, values: texts("values")?, lines, missing, suspect_status };
    let found = py.detach(|| binding::assign_solution(&problem.inner, &listing, &Default::default()));
    for_python(py, found.map_err(|error| file_error(error, &py.None().into_bound(py)))?)
}
