//! The sizes of a problem and the make-up of its file, as records for Python.

use optread::{Compression, Sense};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::enums::StringEnum;

/// What a summary holds whether or not the problem came from a file.
#[pyclass(frozen, get_all, module = "optread._core")]
pub struct Summary {
    name: String,
    objective_name: String,
    sense: &'static str,
    rows: usize,
    columns: usize,
    nonzeros: usize,
    integers: usize,
    quadratic_nonzeros: usize,
    quadratic_constraints: usize,
    cones: usize,
    row_cones: usize,
    sos: usize,
    indicators: usize,
    blocks: usize,
    block_nonzeros: usize,
}

impl Summary {
    pub fn new(name: &str, objective_name: &str, sense: Sense, counts: &optread::Counts) -> Self {
        Self {
            name: name.to_owned(),
            objective_name: objective_name.to_owned(),
            sense: sense.name(),
            rows: counts.rows,
            columns: counts.columns,
            nonzeros: counts.nonzeros,
            integers: counts.integers,
            quadratic_nonzeros: counts.quadratic_nonzeros,
            quadratic_constraints: counts.quadratic_constraints,
            cones: counts.cones,
            row_cones: counts.row_cones,
            sos: counts.sos,
            indicators: counts.indicators,
            blocks: counts.blocks,
            block_nonzeros: counts.block_nonzeros,
        }
    }
}

/// Its fields become Python objects only when asked for: most reads never look at them.
#[pyclass(frozen, module = "optread._core")]
pub struct Origin(pub optread::Origin);

#[pymethods]
impl Origin {
    #[getter]
    fn format(&self) -> &'static str {
        self.0.layout.format().name()
    }

    #[getter]
    fn layout(&self) -> &'static str {
        self.0.layout.name()
    }

    #[getter]
    fn compression(&self) -> Option<&'static str> {
        self.0.compression.map(Compression::name)
    }

    /// Interned, since a file may have a million sections of one kind.
    #[getter]
    fn section_names<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyString>> {
        self.0.sections.iter().map(|section| PyString::intern(py, section.name)).collect()
    }

    #[getter]
    fn section_lines(&self) -> Vec<u64> {
        self.0.sections.iter().map(|section| section.line).collect()
    }

    #[getter]
    fn objective_position(&self) -> Option<usize> {
        self.0.objective_position
    }

    #[getter]
    fn rhs(&self) -> Option<&str> {
        self.0.rhs.as_deref()
    }

    #[getter]
    fn ranges(&self) -> Option<&str> {
        self.0.ranges.as_deref()
    }

    #[getter]
    fn bounds(&self) -> Option<&str> {
        self.0.bounds.as_deref()
    }

    #[getter]
    fn has_moved_columns(&self) -> bool {
        self.0.has_moved_columns
    }
}
