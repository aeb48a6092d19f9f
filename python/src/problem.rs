//! A valid problem, and what only the core can say about it.

use pyo3::prelude::*;

use crate::errors::plain_error;
use crate::record::Record;
use crate::spelling::member_name;
use crate::state;
use crate::summary::Summary;

/// It has no origin and no warnings: Python keeps those, since they must survive a pickle.
#[pyclass(frozen, eq, module = "optread._core")]
pub struct Problem {
    pub inner: optread::Problem,
    /// The same arrays, by name.
    #[pyo3(get)]
    record: Record,
}

impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Problem {
    pub fn new(mut inner: optread::Problem) -> Self {
        let record = Record::of(&mut inner);
        Self { inner, record }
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
        Ok(Self::new(problem))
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
