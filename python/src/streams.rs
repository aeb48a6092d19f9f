//! Python callables as Rust streams. An exception travels inside the `io::Error` and is raised again.

use std::io::{self, Read, Write};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::interpreter::{InterpreterGate, call};

/// As a reader it calls `function(size)`, which returns at most so many bytes, and none at the end.
/// As a writer it calls `function(bytes)`, which takes them all.
pub struct Stream {
    function: Py<PyAny>,
    interpreter: InterpreterGate,
}

impl Stream {
    pub fn new(function: &Bound<'_, PyAny>) -> Self {
        Self { function: function.clone().unbind(), interpreter: InterpreterGate::of(function.py()) }
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = |py: Python<'_>| {
            let args = (buffer.len(),).into_pyobject(py)?;
            let bytes = call(self.function.bind(py), &args)?.cast_into::<PyBytes>()?;
            let room = buffer
                .get_mut(..bytes.as_bytes().len())
                .ok_or_else(|| PyValueError::new_err("read() returned more than was asked for"))?;
            room.copy_from_slice(bytes.as_bytes());
            Ok(room.len())
        };
        self.interpreter.attach(read).map_err(io::Error::other)
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = |py: Python<'_>| {
            let args = (PyBytes::new(py, bytes),).into_pyobject(py)?;
            call(self.function.bind(py), &args)?;
            Ok(bytes.len())
        };
        self.interpreter.attach(write).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
