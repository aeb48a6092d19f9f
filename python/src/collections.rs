//! Cones, sets, blocks and the like: flat arrays, whose items `_items.py` builds on demand.

use pyo3::prelude::*;

use crate::delegate;
use crate::names::Names;
use crate::state::State;

type Any<'py> = PyResult<Bound<'py, PyAny>>;

/// Gives a class its methods, a repr and pickling, and getters that view the arrays of `self.0`.
macro_rules! class_methods {
    ($class:ident { $($methods:tt)* } $(views { $($getter:ident = $field:ident),* })?) => {
        #[pymethods]
        impl $class {
            $($methods)*

            fn __repr__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
                crate::delegate(this.py(), "_display", "describe", (this,))
            }

            fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
                crate::delegate(this.py(), "_pickling", "reduce", (this,))
            }

            $($(
                #[getter]
                fn $getter<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
                    self.0.$field.save(py)
                }
            )*)?
        }
    };
}
pub(crate) use class_methods;

/// Declares a sequence with as many items as its field `$counted`.
macro_rules! collection {
    ($(#[$doc:meta])* $class:ident counts $counted:ident { $($methods:tt)* } $($views:tt)*) => {
        $(#[$doc])*
        #[pyclass(frozen, sequence, eq, module = "optread")]
        #[derive(PartialEq)]
        pub struct $class(pub optread::$class, pub usize);

        class_methods! {
            $class {
                #[staticmethod]
                fn _from_state(state: (Bound<'_, PyAny>, usize)) -> PyResult<Self> {
                    Ok(Self(State::load(&state.0)?, state.1))
                }

                /// The arrays, and the problem's number of columns.
                fn _state<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, usize)> {
                    Ok((self.0.save(py)?, self.1))
                }

                fn __len__(&self) -> usize {
                    self.0.$counted.len()
                }

                fn __getitem__<'py>(this: &Bound<'py, Self>, key: &Bound<'py, PyAny>) -> Any<'py> {
                    delegate(this.py(), "_items", "item", (this, key))
                }

                fn __iter__<'py>(this: &Bound<'py, Self>) -> Any<'py> {
                    delegate(this.py(), "_items", "iterate", (this,))
                }

                $($methods)*
            }
            $($views)*
        }
    };
}

collection! {
    /// The quadratic parts of rows. That of `rows[k]` has the entries `indptr[k]:indptr[k + 1]` of
    /// `i`, `j` and `data`, with `i >= j`.
    QuadraticConstraints counts row {}
    views { rows = row, indptr = indptr, i = i, j = j, data = data }
}

collection! {
    /// Cone constraints. Cone `k` has the columns `indices[indptr[k]:indptr[k + 1]]`.
    Cones counts kind {
        #[getter]
        fn names(&self) -> Names {
            Names::from(&self.0.names)
        }

        #[getter]
        fn kinds<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, pyo3::types::PyString>> {
            let name = |&kind: &u8| pyo3::types::PyString::intern(py, optread::Cones::KINDS[kind as usize]);
            self.0.kind.iter().map(name).collect()
        }
    }
    views { parameters = parameter, indptr = indptr, indices = indices }
}

collection! {
    /// Special ordered sets. Set `k` has the entries `indptr[k]:indptr[k + 1]` of `indices` and `weights`.
    SosSets counts sos_type {
        #[getter]
        fn names(&self) -> Names {
            Names::from(&self.0.names)
        }
    }
    views { types = sos_type, indptr = indptr, indices = indices, weights = weights }
}

collection! {
    /// Indicator constraints: row `row[k]` of `A` must hold only when `x[column[k]] == value[k]`.
    Indicators counts row {}
    views { row = row, column = column, value = value }
}

collection! {
    /// The blocks of the constraint `x₁A₁ + … + xₙAₙ − A₀ ⪰ 0`. `Aᵢ` has the entries
    /// `indptr[i]:indptr[i + 1]` of `block`, `row`, `col` and `data`, with `row <= col` inside the block.
    Blocks counts sizes {
        #[getter]
        fn diagonal<'py>(&self, py: Python<'py>) -> Any<'py> {
            self.0.diagonal.save(py)?.call_method1("view", ("bool",))
        }

        #[getter]
        fn rank_one<'py>(&self, py: Python<'py>) -> Any<'py> {
            self.0.rank_one.save(py)?.call_method1("view", ("bool",))
        }

        /// The whole of `Aᵢ`, for `i` from 0 to the number of columns.
        fn matrix<'py>(this: &Bound<'py, Self>, i: isize) -> Any<'py> {
            delegate(this.py(), "_items", "whole_matrix", (this, i))
        }
    }
    views { sizes = sizes, indptr = indptr, block = block, row = row, col = col, data = data }
}

collection! {
    /// The objectives of a multi-objective model.
    Objectives counts names {}
}

collection! {
    /// Piecewise linear terms of the objective.
    PiecewiseObjectives counts column {}
}

collection! {
    /// Gurobi's general constraints.
    GeneralConstraints counts kind {}
}
