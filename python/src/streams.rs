//! Python callables as Rust streams. An exception travels inside the `io::Error` and is raised again.

use std::io::{self, Read, Write};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// Calls `read(size)`, which returns at most so many bytes, and none at the end.
pub struct Reader(pub Py<PyAny>);

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Python::attach(|py| {
            let bytes = self.0.bind(py).call1((buffer.len(),))?.cast_into::<PyBytes>()?;
            let room = buffer
                .get_mut(..bytes.as_bytes().len())
                .ok_or_else(|| PyValueError::new_err("read() returned more than was asked for"))?;
            room.copy_from_slice(bytes.as_bytes());
            Ok(room.len())
        })
        .map_err(|raised: PyErr| io::Error::other(raised))
    }
}

/// Calls `write(bytes)`, which takes them all.
pub struct Writer(pub Py<PyAny>);

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Python::attach(|py| self.0.call1(py, (PyBytes::new(py, bytes),)).map(|_| bytes.len())).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
