//! Many names in one buffer, each made a `str` when it is asked for.

use std::sync::{Arc, OnceLock};

use optread::{NameIndex, binding};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyList, PySlice, PyString};

use crate::errors::plain_error;
use crate::record::Record;
use crate::state;
use crate::views::view;

#[pyclass(frozen, eq, module = "optread._core")]
#[derive(Clone)]
pub struct Names {
    pub inner: optread::Names,
    /// Built at the first look-up, and shared by all handles on one problem's names.
    index: Arc<OnceLock<NameIndex>>,
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Names {
    pub fn new(inner: optread::Names) -> Self {
        Self { inner, index: Arc::default() }
    }

    fn index(&self, py: Python<'_>) -> PyResult<&NameIndex> {
        if let Some(index) = self.index.get() {
            return Ok(index);
        }
        let built = py.detach(|| binding::index_names(&self.inner)).map_err(plain_error)?;
        Ok(self.index.get_or_init(|| built))
    }
}

#[pymethods]
impl Names {
    #[staticmethod]
    fn from_state(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut names = optread::Names::default();
        state::load(&mut names, state)?;
        Ok(Self::new(names))
    }

    #[staticmethod]
    fn from_list(names: Vec<PyBackedStr>) -> PyResult<Self> {
        Ok(Self::new(optread::Names::new(names).map_err(plain_error)?))
    }

    /// The names of `count` items in UTF-8, with `prefix` and its position for each that has none.
    fn filled(&self, py: Python<'_>, count: usize, prefix: char) -> PyResult<Self> {
        Ok(Self::new(py.detach(|| binding::filled_names(&self.inner, count, prefix as u8)).map_err(plain_error)?))
    }

    pub fn state<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        state::save(py, &Record::of(&mut self.inner.clone()))
    }

    fn __len__(&self) -> usize {
        self.inner.len()
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let len = self.inner.len() as isize;
        if let Ok(slice) = key.cast::<PySlice>() {
            let part = slice.indices(len)?;
            let positions = (0..part.slicelength).map(|k| part.start + k as isize * part.step);
            return Ok(PyList::new(key.py(), positions.map(|i| self.inner.at(i as usize)))?.into_any());
        }
        let given: isize = key.extract()?;
        let i = if given < 0 { given + len } else { given };
        if !(0..len).contains(&i) {
            return Err(PyIndexError::new_err("name index out of range"));
        }
        Ok(PyString::new(key.py(), &self.inner.at(i as usize)).into_any())
    }

    /// Where `name` is. Whatever is not valid text is nowhere.
    fn position(&self, py: Python<'_>, name: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        let Ok(name) = name.extract::<&str>() else { return Ok(None) };
        Ok(self.index(py)?.position(name))
    }

    /// Whether a name that is not empty occurs twice, byte for byte.
    fn has_repeats(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(binding::has_repeated_names(self.index(py)?))
    }

    /// For each name of `other`, the first position here that has the same bytes, or -1.
    fn positions<'py>(&self, py: Python<'py>, other: &Self) -> PyResult<Bound<'py, PyAny>> {
        let index = self.index(py)?;
        view(py, &py.detach(|| binding::name_positions(index, &other.inner)).map_err(plain_error)?)
    }

    fn count(&self, name: &Bound<'_, PyAny>) -> usize {
        let Ok(name) = name.extract::<&str>() else { return 0 };
        self.inner.iter().filter(|other| other == name).count()
    }

    fn tolist<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.inner.iter())
    }
}
