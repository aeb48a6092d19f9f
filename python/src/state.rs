//! A problem as nested dicts of numpy arrays.
//!
//! Construction, `replace` and pickling all go through this form. Its keys are stored in pickles:
//! see `_pickling.py` before changing one.

use bytemuck::Pod;
use numpy::{Element, PyArray1};
use optread::*;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::options::Named;
use crate::views::{adopt, view};

pub trait State: Sized {
    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>>;
    fn load(state: &Bound<'_, PyAny>) -> PyResult<Self>;
}

impl<T: Element + Pod> State for Array<T> {
    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        view(py, self)
    }

    fn load(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        adopt(state)
    }
}

impl State for Indices {
    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::I32(items) => view(py, items),
            Self::I64(items) => view(py, items),
        }
    }

    fn load(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        if state.is_instance_of::<PyArray1<i32>>() { adopt(state).map(Self::I32) } else { adopt(state).map(Self::I64) }
    }
}

impl<T: State> State for Option<T> {
    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.as_ref().map_or_else(|| Ok(py.None().into_bound(py)), |value| value.save(py))
    }

    fn load(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        (!state.is_none()).then(|| T::load(state)).transpose()
    }
}

impl State for Sense {
    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.name().into_bound_py_any(py)
    }

    fn load(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        Self::named("sense", state)
    }
}

macro_rules! scalars {
    ($($type:ty),*) => {$(
        impl State for $type {
            fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
                self.into_bound_py_any(py)
            }

            fn load(state: &Bound<'_, PyAny>) -> PyResult<Self> {
                state.extract()
            }
        }
    )*};
}
scalars!(String, f64, usize);

macro_rules! records {
    ($($type:ident { $($field:ident)* })*) => {$(
        impl State for $type {
            fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
                let state = PyDict::new(py);
                $(state.set_item(stringify!($field), self.$field.save(py)?)?;)*
                Ok(state.into_any())
            }

            /// A key that is left out keeps its default.
            fn load(state: &Bound<'_, PyAny>) -> PyResult<Self> {
                let (state, mut record) = (state.cast::<PyDict>()?, Self::default());
                $(if let Some(value) = state.get_item(stringify!($field))? {
                    record.$field = State::load(&value)?;
                })*
                Ok(record)
            }
        }
    )*};
}

records! {
    Names { bytes indptr }
    CscMatrix { rows indptr indices data }
    QuadraticConstraints { row indptr i j data }
    Cones { names kind parameter indptr indices }
    SosSets { names sos_type indptr indices weights }
    Indicators { row column value }
    Blocks { sizes diagonal rank_one indptr block row col data }
    Objectives { names priority weight abs_tol rel_tol offset indptr indices data }
    PiecewiseObjectives { column indptr x y }
    GeneralConstraints { names kind indptr indices value_indptr values option_indptr options }
    Counts {
        rows columns nonzeros integers quadratic_nonzeros quadratic_constraints cones sos indicators blocks block_nonzeros
    }
    Problem {
        name objective_name sense offset c q a row_lower row_upper col_lower col_upper integrality row_kind lazy_level
        row_names col_names quadratic_constraints cones sos indicators blocks objectives piecewise_objectives
        general_constraints
    }
}

pub fn save_origin<'py>(py: Python<'py>, origin: &Origin) -> PyResult<Bound<'py, PyDict>> {
    let (state, names) =
        (PyDict::new(py), origin.sections.iter().map(|section| pyo3::types::PyString::intern(py, section.name)));
    state.set_item("format", origin.layout.format().name())?;
    state.set_item("layout", origin.layout.name())?;
    state.set_item("compression", origin.compression.map(Compression::name))?;
    state.set_item("section_names", pyo3::types::PyList::new(py, names)?)?;
    state
        .set_item("section_lines", pyo3::types::PyList::new(py, origin.sections.iter().map(|section| section.line))?)?;
    state.set_item("objective_position", origin.objective_position)?;
    state.set_item("rhs", &origin.rhs)?;
    state.set_item("ranges", &origin.ranges)?;
    state.set_item("bounds", &origin.bounds)?;
    Ok(state)
}
