//! A problem or one of its parts, as fields that Python asks for by name.
//!
//! The fields come from the core's one list, so nothing here knows of any particular part.

use std::sync::Arc;

use optread::binding::{self, Field, Holds, Per, Role};
use optread::{Array, Indices, Sense};
use pyo3::exceptions::{PyKeyError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::enums::StringEnum;
use crate::names::Names;
use crate::state;
use crate::views::{view, view_indices};

/// It shares its arrays with the problem, and keeps no others alive.
#[pyclass(frozen, eq, module = "optread._core")]
#[derive(Clone)]
pub struct Record {
    values: Arc<[(&'static str, Value)]>,
    roles: &'static [Role],
    item_count: usize,
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

/// A [`Field`] that owns its share.
#[derive(PartialEq)]
pub enum Value {
    Text(String),
    Sense(Sense),
    Number(f64),
    Count(usize),
    Floats(Array<f64>),
    Integers(Array<i32>),
    Bytes(Array<u8>),
    Indices(Indices),
    Names(Names),
    Record(Record),
    Absent,
}

impl Value {
    fn of(field: Field) -> Self {
        match field {
            Field::Text(text) => Self::Text(text.clone()),
            Field::Sense(sense) => Self::Sense(*sense),
            Field::Number(number) => Self::Number(*number),
            Field::Count(count) => Self::Count(*count),
            Field::Floats(array) => Self::Floats(array.clone()),
            Field::Integers(array) => Self::Integers(array.clone()),
            Field::Bytes(array) => Self::Bytes(array.clone()),
            Field::Indices(indices) => Self::Indices(indices.clone()),
            Field::Names(names) => Self::Names(Names::new(names.clone())),
            Field::OptionalMatrix(Some(matrix)) => Self::Record(Record::of(matrix)),
            Field::OptionalMatrix(None) => Self::Absent,
            Field::Record(part) => Self::Record(Record::of(part)),
        }
    }
}

impl Record {
    /// `source` is not changed.
    pub fn of(source: &mut dyn binding::Record) -> Self {
        let values = source.fields().into_iter().map(|(name, field)| (name, Value::of(field)));
        Self { values: values.collect(), roles: source.roles(), item_count: source.item_count() }
    }

    pub fn values(&self) -> &[(&'static str, Value)] {
        &self.values
    }

    fn value(&self, name: &str) -> PyResult<&Value> {
        match self.values.iter().find(|(known, _)| *known == name) {
            Some((_, value)) => Ok(value),
            None => Err(PyKeyError::new_err(name.to_owned())),
        }
    }
}

fn per_word(per: Per) -> &'static str {
    match per {
        Per::Row => "row",
        Per::Column => "column",
        Per::Item => "item",
        Per::Entry(pointers) => pointers,
        Per::Other => "other",
    }
}

fn holds_word(holds: Holds) -> &'static str {
    match holds {
        Holds::Rows => "rows",
        Holds::Columns => "columns",
        Holds::Pointers => "pointers",
        Holds::Names(_) | Holds::OptionalNames(_) => "names",
        Holds::Finite | Holds::Nonzero | Holds::NotNan | Holds::Below(_) | Holds::Other => "values",
    }
}

fn other_type(name: &str) -> PyErr {
    PyTypeError::new_err(format!("the field {name} has another type"))
}

/// There is a method for each type of field, so that Python's side is typed.
#[pymethods]
impl Record {
    /// The problem's field `part` by itself. It is not validated.
    #[staticmethod]
    fn from_state(part: &str, state: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut problem = optread::Problem::default();
        let found = binding::Record::fields(&mut problem).into_iter().find(|(name, _)| *name == part);
        let Some((_, Field::Record(record))) = found else {
            return Err(PyKeyError::new_err(part.to_owned()));
        };
        state::load(record, state)?;
        Ok(Self::of(record))
    }

    fn state<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        state::save(py, self)
    }

    /// For each field: its name, what it has one value for, and what those values are.
    fn describe(&self) -> Vec<(&'static str, &'static str, &'static str)> {
        let fields = self.values.iter().zip(self.roles);
        fields.map(|((name, _), role)| (*name, per_word(role.per), holds_word(role.holds))).collect()
    }

    fn item_count(&self) -> usize {
        self.item_count
    }

    /// The letter of the numbered names of a part's items, if they have names.
    fn name_prefix(&self) -> Option<char> {
        self.roles.iter().find_map(|role| role.holds.name_prefix()).map(char::from)
    }

    fn text(&self, name: &str) -> PyResult<&str> {
        let Value::Text(text) = self.value(name)? else { return Err(other_type(name)) };
        Ok(text)
    }

    fn sense(&self, name: &str) -> PyResult<&'static str> {
        let Value::Sense(sense) = self.value(name)? else { return Err(other_type(name)) };
        Ok(sense.name())
    }

    fn number(&self, name: &str) -> PyResult<f64> {
        let Value::Number(number) = self.value(name)? else { return Err(other_type(name)) };
        Ok(*number)
    }

    fn count(&self, name: &str) -> PyResult<usize> {
        let Value::Count(count) = self.value(name)? else { return Err(other_type(name)) };
        Ok(*count)
    }

    fn floats<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let Value::Floats(array) = self.value(name)? else { return Err(other_type(name)) };
        view(py, array)
    }

    fn integers<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let Value::Integers(array) = self.value(name)? else { return Err(other_type(name)) };
        view(py, array)
    }

    fn codes<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let Value::Bytes(array) = self.value(name)? else { return Err(other_type(name)) };
        view(py, array)
    }

    fn indices<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let Value::Indices(indices) = self.value(name)? else { return Err(other_type(name)) };
        view_indices(py, indices)
    }

    fn names(&self, name: &str) -> PyResult<Names> {
        let Value::Names(names) = self.value(name)? else { return Err(other_type(name)) };
        Ok(names.clone())
    }

    fn part(&self, name: &str) -> PyResult<Self> {
        let Value::Record(part) = self.value(name)? else { return Err(other_type(name)) };
        Ok(part.clone())
    }

    /// Whether an optional part is there.
    fn has(&self, name: &str) -> PyResult<bool> {
        Ok(!matches!(self.value(name)?, Value::Absent))
    }

    /// The length of an array or of names, without the cost of a view.
    fn length(&self, name: &str) -> PyResult<usize> {
        match self.value(name)? {
            Value::Floats(array) => Ok(array.len()),
            Value::Integers(array) => Ok(array.len()),
            Value::Bytes(array) => Ok(array.len()),
            Value::Indices(indices) => Ok(indices.len()),
            Value::Names(names) => Ok(names.inner.len()),
            _ => Err(other_type(name)),
        }
    }
}
