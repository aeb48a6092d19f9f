//! `CscMatrix` and `SymmetricMatrix`.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::collections::class_methods;
use crate::delegate;
use crate::state::State;

type Any<'py> = PyResult<Bound<'py, PyAny>>;

/// A sparse matrix by columns: column `j` has the values `data[indptr[j]:indptr[j + 1]]` in the rows
/// `indices[indptr[j]:indptr[j + 1]]`. Rows are sorted and no value is zero.
#[pyclass(frozen, eq, module = "optread")]
#[derive(PartialEq)]
pub struct CscMatrix(pub optread::CscMatrix);

class_methods! {
    CscMatrix {
        #[staticmethod]
        fn _from_state(state: &Bound<'_, PyAny>) -> PyResult<Self> {
            State::load(state).map(Self)
        }

        fn _state<'py>(&self, py: Python<'py>) -> Any<'py> {
            self.0.save(py)
        }

        #[getter]
        fn shape(&self) -> (usize, usize) {
            (self.0.rows, self.0.columns())
        }

        #[getter]
        fn nnz(&self) -> usize {
            self.0.nnz()
        }

        /// A `scipy.sparse.csc_array` over the same three arrays. It is read-only; `copy()` it to change it.
        fn to_scipy<'py>(this: &Bound<'py, Self>) -> Any<'py> {
            delegate(this.py(), "_matrices", "csc_to_scipy", (this,))
        }
    }
    views { indptr = indptr, indices = indices, data = data }
}

/// A symmetric matrix, stored as its lower triangle.
#[pyclass(frozen, module = "optread")]
pub struct SymmetricMatrix {
    size: usize,
    /// A `CscMatrix`, or the arrays `(row, col, data)`. Those cost memory by their entries alone,
    /// which matters when there are a million matrices.
    lower: Py<PyAny>,
}

impl SymmetricMatrix {
    pub fn of(py: Python<'_>, tril: &optread::CscMatrix) -> PyResult<Self> {
        Ok(Self { size: tril.rows, lower: Py::new(py, CscMatrix(tril.clone()))?.into_any() })
    }
}

class_methods! {
    SymmetricMatrix {
        #[staticmethod]
        fn _from_state(state: (usize, Py<PyAny>)) -> Self {
            Self { size: state.0, lower: state.1 }
        }

        fn _state(&self) -> (usize, &Py<PyAny>) {
            (self.size, &self.lower)
        }

        fn __eq__<'py>(this: &Bound<'py, Self>, other: &Bound<'py, Self>) -> Any<'py> {
            delegate(this.py(), "_matrices", "same_symmetric", (this, other))
        }

        #[getter]
        fn shape(&self) -> (usize, usize) {
            (self.size, self.size)
        }

        /// The lower triangle, diagonal included.
        #[getter]
        fn tril<'py>(&self, py: Python<'py>) -> Any<'py> {
            let lower = self.lower.bind(py);
            if lower.is_instance_of::<PyTuple>() { delegate(py, "_matrices", "compress", (self.shape(), lower)) } else { Ok(lower.clone()) }
        }

        /// The arrays `(row, col, data)` of the lower triangle, sorted by column and row.
        fn entries<'py>(&self, py: Python<'py>) -> Any<'py> {
            let lower = self.lower.bind(py);
            if lower.is_instance_of::<PyTuple>() { Ok(lower.clone()) } else { delegate(py, "_matrices", "expand", (lower,)) }
        }

        /// The full matrix as a new `scipy.sparse.csc_array`.
        fn to_scipy<'py>(this: &Bound<'py, Self>) -> Any<'py> {
            delegate(this.py(), "_matrices", "symmetric_to_scipy", (this,))
        }
    }
}
