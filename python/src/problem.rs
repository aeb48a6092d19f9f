//! A valid problem, and what only the core can say about it.

use optread::binding;
use pyo3::prelude::*;

use crate::calls::Any;
use crate::enums::member_name;
use crate::errors::plain_error;
use crate::names::Names;
use crate::record::Record;
use crate::summary::Summary;
use crate::views::{adopt, view, view_indices};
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

    fn reshaped(
        &self,
        notes: &Any,
        reshape: impl FnOnce(&optread::Problem) -> optread::Result<optread::Problem> + Send,
    ) -> PyResult<Self> {
        self.validate_if_unverified(notes.py())?;
        let mut problem = notes.py().detach(|| reshape(&self.inner)).map_err(plain_error)?;
        notes::load(&mut problem, notes)?;
        Ok(Self::new(problem, true))
    }
}

/// The fields of [`binding::Families`].
type FamilyArrays<'py> = (Names, Any<'py>, Any<'py>, Vec<(&'static str, Any<'py>)>);

fn family_arrays(py: Python<'_>, families: binding::Families) -> PyResult<FamilyArrays<'_>> {
    let ranges = families.ranges.iter().map(|(key, ends)| Ok((*key, view(py, ends)?))).collect::<PyResult<_>>()?;
    Ok((Names::new(families.stems), view_indices(py, &families.indptr)?, view(py, &families.members)?, ranges))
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
        binding::array_bytes(&self.inner)
    }

    fn kind(&self) -> String {
        self.inner.kind()
    }

    /// The names of the features that it has, in capitals.
    fn features(&self) -> Vec<String> {
        binding::features(&self.inner).iter().map(|feature| member_name(feature)).collect()
    }

    /// The positions must exist. `notes` has the `origin` of the result, as a state has it.
    fn take(&self, rows: Option<Any>, columns: Option<Any>, notes: &Any) -> PyResult<Self> {
        let (rows, columns) = (rows.as_ref().map(adopt).transpose()?, columns.as_ref().map(adopt).transpose()?);
        self.reshaped(notes, |problem| binding::take(problem, rows, columns))
    }

    fn with_slacks(&self, notes: &Any) -> PyResult<Self> {
        self.reshaped(notes, binding::with_slacks)
    }

    /// Those of the rows, and those of the columns.
    fn families<'py>(&self, py: Python<'py>) -> PyResult<(FamilyArrays<'py>, FamilyArrays<'py>)> {
        self.validate_if_unverified(py)?;
        let [rows, columns] = py.detach(|| binding::families(&self.inner)).map_err(plain_error)?;
        Ok((family_arrays(py, rows)?, family_arrays(py, columns)?))
    }

    fn summary(&self) -> Summary {
        let optread::Problem { name, objective_name, sense, .. } = &self.inner;
        Summary::new(name, objective_name, *sense, &self.inner.counts())
    }
}
