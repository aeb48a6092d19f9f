//! What Python needs to walk a zip or a tar.

use std::io::Read;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use optread::binding;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::options::ReadOptions;
use crate::streams::Stream;

/// The most that one call unpacks.
const STEP: usize = 1 << 20;

/// A file object that unpacks what the callable `read` gives. Damage is an `OSError` without a number.
#[pyclass(frozen, module = "optread._core")]
pub struct Decoder(Mutex<Box<dyn Read + Send>>);

#[pymethods]
impl Decoder {
    #[new]
    fn new(method: &str, read: &Bound<'_, PyAny>) -> PyResult<Self> {
        let stored = Stream::new(read);
        Ok(Self(Mutex::new(read.py().detach(|| binding::decoder(method, stored))?)))
    }

    #[pyo3(signature = (size, /))]
    fn read<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        py.detach(|| {
            let mut decoder = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            decoder.by_ref().take(size.min(STEP) as u64).read_to_end(&mut bytes)
        })?;
        Ok(PyBytes::new(py, &bytes))
    }
}

/// The name of the compression that the file has, if any.
#[pyfunction]
pub fn compression_of(py: Python<'_>, path: PathBuf) -> PyResult<Option<&'static str>> {
    let found = py.detach(|| binding::recognize_compression(std::fs::File::open(path)?))?;
    Ok(found.map(optread::Compression::name))
}

/// Whether a file that starts with these many bytes is refused, whatever follows.
#[pyfunction]
pub fn is_unreadable(py: Python<'_>, start: &[u8], options: &ReadOptions) -> bool {
    py.detach(|| binding::is_unreadable(start, &options.0))
}
