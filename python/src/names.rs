//! `Names`: a sequence of `str` over one buffer.

use std::sync::{Arc, OnceLock};

use optread::NameIndex;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice, PyString, PyTuple};

use crate::errors::plain_error;
use crate::state::State;

/// A sequence of `str`, each made when it is asked for.
#[pyclass(frozen, sequence, module = "optread")]
#[derive(Clone)]
pub struct Names {
    inner: optread::Names,
    /// Built at the first look-up, and shared by all handles on one problem's names.
    index: Arc<OnceLock<NameIndex>>,
}

impl From<&optread::Names> for Names {
    fn from(names: &optread::Names) -> Self {
        Self { inner: names.clone(), index: Arc::default() }
    }
}

impl Names {
    fn position(&self, name: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        let Ok(Ok(name)) = name.cast::<PyString>().map(|name| name.to_str()) else { return Ok(None) };
        if self.index.get().is_none() {
            let _ = self.index.set(NameIndex::new(&self.inner).map_err(plain_error)?);
        }
        Ok(self.index.get().and_then(|index| index.position(name)))
    }
}

crate::collections::class_methods! {
    Names {
        #[staticmethod]
        fn _from_state(state: &Bound<'_, PyAny>) -> PyResult<Self> {
            optread::Names::load(state).map(|names| Self::from(&names))
        }

        fn _state<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
            self.inner.save(py)
        }

        fn __len__(&self) -> usize {
            self.inner.len()
        }

        fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
            let (py, len) = (key.py(), self.inner.len() as isize);
            if let Ok(slice) = key.cast::<PySlice>() {
                let part = slice.indices(len)?;
                let names = (0..part.slicelength).map(|k| self.inner.at((part.start + k as isize * part.step) as usize));
                return Ok(PyList::new(py, names)?.into_any());
            }
            let i = key.extract::<isize>().map(|i| if i < 0 { i + len } else { i })?;
            if !(0..len).contains(&i) {
                return Err(PyIndexError::new_err("name index out of range"));
            }
            Ok(PyString::new(py, &self.inner.at(i as usize)).into_any())
        }

        fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
            crate::delegate(this.py(), "_items", "iterate_names", (this,))
        }

        fn __contains__(&self, name: &Bound<'_, PyAny>) -> PyResult<bool> {
            Ok(self.position(name)?.is_some())
        }

        fn __eq__(&self, other: &Bound<'_, PyAny>) -> PyResult<bool> {
            match other.cast::<Self>() {
                Ok(other) => Ok(self.inner == other.get().inner),
                Err(_) if other.is_instance_of::<PyTuple>() => self.tolist(other.py())?.to_tuple().eq(other),
                Err(_) => Ok(other.is_instance_of::<PyList>() && self.tolist(other.py())?.eq(other)?),
            }
        }

        /// The position of `name`, in constant time after the first call.
        fn index(&self, name: &Bound<'_, PyAny>) -> PyResult<usize> {
            self.position(name)?.ok_or_else(|| PyValueError::new_err(format!("{name:?} is not among the names")))
        }

        /// How often `name` occurs.
        fn count(&self, name: &Bound<'_, PyAny>) -> usize {
            name.extract::<&str>().map_or(0, |name| self.inner.iter().filter(|other| other == name).count())
        }

        /// All names as a list.
        fn tolist<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
            PyList::new(py, self.inner.iter())
        }
    }
}
