//! A record as nested dicts of numpy arrays.
//!
//! Construction, `replace` and pickling all go through this form. Its keys are the names in the
//! core's list of fields, and are stored in pickles.

use optread::binding::{self, Field};
use optread::{CscMatrix, Sense};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::enums::StringEnum;
use crate::record::{Record, Value};
use crate::views::{adopt, adopt_indices, view, view_indices};

pub fn save<'py>(py: Python<'py>, record: &Record) -> PyResult<Bound<'py, PyDict>> {
    let state = PyDict::new(py);
    for (name, value) in record.values() {
        state.set_item(name, save_value(py, value)?)?;
    }
    Ok(state)
}

fn save_value<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Sense(sense) => sense.name().into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Count(count) => count.into_bound_py_any(py),
        Value::Floats(array) => view(py, array),
        Value::Integers(array) => view(py, array),
        Value::Bytes(array) => view(py, array),
        Value::Indices(indices) => view_indices(py, indices),
        Value::Names(names) => Ok(names.state(py)?.into_any()),
        Value::Record(part) => Ok(save(py, part)?.into_any()),
        Value::Absent => Ok(py.None().into_bound(py)),
    }
}

/// Fills `record` in. A field that `state` leaves out stays as it is, and a further key is ignored.
pub fn load(record: &mut dyn binding::Record, state: &Bound<'_, PyAny>) -> PyResult<()> {
    let state = state.cast::<PyDict>()?;
    for (name, field) in record.fields() {
        if let Some(value) = state.get_item(name)? {
            load_field(field, &value)?;
        }
    }
    Ok(())
}

fn load_field(field: Field, value: &Bound<'_, PyAny>) -> PyResult<()> {
    match field {
        Field::Text(text) => *text = value.extract()?,
        Field::Sense(sense) => *sense = Sense::named("sense", value)?,
        Field::Number(number) => *number = value.extract()?,
        Field::Count(count) => *count = value.extract()?,
        Field::Floats(array) => *array = adopt(value)?,
        Field::Integers(array) => *array = adopt(value)?,
        Field::Bytes(array) => *array = adopt(value)?,
        Field::Indices(indices) => *indices = adopt_indices(value)?,
        Field::Names(names) => load(names, value)?,
        Field::OptionalMatrix(matrix) if value.is_none() => *matrix = None,
        Field::OptionalMatrix(matrix) => load(matrix.insert(CscMatrix::default()), value)?,
        Field::Record(part) => load(part, value)?,
    }
    Ok(())
}
