//! Calls to a progress callback or a file object that survive the interpreter's exit.
//!
//! A daemon thread runs on while the interpreter shuts down. It must not attach then. And if it is
//! inside Python code, Python before 3.14 ends it with `pthread_exit`, whose unwinding aborts the
//! process at the first Rust frame that catches panics. Such a thread is parked instead, as 3.14 does.
#![allow(unsafe_code)]

use std::hint::black_box;
use std::mem::transmute;

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The way back into Python for the thread that started a long call.
#[derive(Clone, Copy)]
pub struct InterpreterGate {
    /// The thread that was already shutting the interpreter down, if the call came from a finalizer.
    closing_thread: Option<std::thread::ThreadId>,
}

impl InterpreterGate {
    pub fn of(_attached: Python<'_>) -> Self {
        // SAFETY: this function may be called at any time.
        let closing = unsafe { ffi::Py_IsInitialized() } == 0;
        Self { closing_thread: closing.then(|| std::thread::current().id()) }
    }

    /// Runs `work` with the GIL, or fails if another thread is shutting the interpreter down.
    pub fn attach<T>(self, work: impl FnOnce(Python<'_>) -> PyResult<T>) -> PyResult<T> {
        if self.closing_thread.is_some_and(|id| id == std::thread::current().id()) {
            // SAFETY: the shutdown is waiting for this very thread's call, so its state is still there.
            return unsafe { Python::attach_unchecked(work) };
        }
        Python::try_attach(work).unwrap_or_else(|| Err(PyRuntimeError::new_err("the interpreter is shutting down")))
    }
}

/// `function(*args)`.
pub fn call<'py>(function: &Bound<'py, PyAny>, args: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
    type Declared = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    type Unwinding = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    // SAFETY: the two ABIs differ only in that one may unwind, as this function does. The thread is
    // attached, the arguments are an object and a tuple, and the result is a new reference or null.
    unsafe {
        let call = black_box(transmute::<Declared, Unwinding>(ffi::PyObject_CallObject));
        let result = parked_if_ended(|| call(function.as_ptr(), args.as_ptr()));
        Bound::from_owned_ptr_or_err(function.py(), result)
    }
}

/// Stops an unwinding out of `enter` for good, before it drops any Python object without the GIL.
///
/// The caller hides its function behind `black_box`: the compiler would remove this guard around
/// one that is declared never to unwind.
#[inline(never)]
fn parked_if_ended<T>(enter: impl FnOnce() -> T) -> T {
    struct Park;
    impl Drop for Park {
        fn drop(&mut self) {
            loop {
                std::thread::park();
            }
        }
    }
    let guard = Park;
    let result = enter();
    std::mem::forget(guard);
    result
}
