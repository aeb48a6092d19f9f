//! A valid problem, and what only the core can say about it.

use pyo3::prelude::*;

use crate::enums::member_name;
use crate::errors::plain_error;
use crate::record::Record;
use crate::summary::Summary;
use crate::{notes, state};

/// Python keeps its own origin and warnings, which must survive a pickle. Those here are for a snapshot.
#[pyclass(frozen, eq, module = "optread._core")]
pub struct Problem {
    pub inner: optread::Problem,
    /// The same arrays, by name.
    #[pyo3(get)]
    record: Record,
    verified: bool,
}

impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Problem {
    pub fn new(mut inner: optread::Problem, verified: bool) -> Self {
        let record = Record::of(&mut inner);
        Self { inner, record, verified }
    }

    /// For a call that goes through all of the problem anyway, and would panic on a damaged one.
    pub fn validate_if_unverified(&self, py: Python<'_>) -> PyResult<()> {
        if self.verified { Ok(()) } else { py.detach(|| self.inner.validate()).map_err(plain_error) }
    }
}

#[pymethods]
impl Problem {
    /// Validates the state.
    #[staticmethod]
    fn from_state(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut problem = optread::Problem::default();
        state::load(&mut problem, state)?;
        state.py().detach(|| problem.validate()).map_err(plain_error)?;
        notes::load(&mut problem, state)?;
        Ok(Self::new(problem, true))
    }

    /// The memory that its arrays take.
    fn nbytes(&self) -> usize {
        optread::binding::array_bytes(&self.inner)
    }

    fn kind(&self) -> String {
        self.inner.kind()
    }

    /// The names of the features that it has, in capitals.
    fn features(&self) -> Vec<String> {
        optread::binding::features(&self.inner).iter().map(|feature| member_name(feature)).collect()
    }

    fn summary(&self) -> Summary {
        let optread::Problem { name, objective_name, sense, .. } = &self.inner;
        Summary::new(name, objective_name, *sense, &self.inner.counts())
    }
}
