//! Lets Python in now and then during a long call: for Ctrl-C, and for the progress callback.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::interpreter::{InterpreterGate, call};

/// Taking the GIL can mean a wait of milliseconds, so it is taken only this often.
const PAUSE: Duration = Duration::from_millis(50);

pub struct ProgressMonitor {
    callback: Option<Py<PyAny>>,
    interpreter: InterpreterGate,
    seen: Mutex<ProgressState>,
}

struct ProgressState {
    at: Instant,
    /// The last report, which never goes back although a read may start over.
    done: Option<u64>,
    raised: Option<PyErr>,
}

impl ProgressMonitor {
    pub fn new(py: Python<'_>, callback: Option<Py<PyAny>>) -> Arc<Self> {
        let seen = Mutex::new(ProgressState { at: Instant::now(), done: None, raised: None });
        Arc::new(Self { callback, interpreter: InterpreterGate::of(py), seen })
    }

    pub fn progress(self: &Arc<Self>) -> Option<optread::Progress> {
        let monitor = self.clone();
        Some(Arc::new(move |done, total| monitor.tick(done, total)))
    }

    /// What Python raised to stop the call.
    pub fn raised(&self) -> PyResult<()> {
        self.seen().raised.take().map_or(Ok(()), Err)
    }

    fn seen(&self) -> MutexGuard<'_, ProgressState> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn tick(&self, done: u64, total: u64) -> bool {
        let mut seen = self.seen();
        if seen.raised.is_some() {
            return false;
        }
        let callback =
            self.callback.as_ref().filter(|_| (done, total) != (0, 0) && seen.done.is_none_or(|before| done > before));
        // The first and the last report are never held back, and a quick read still gets some between.
        // Without a total, as in a write, any report may be the last.
        let due =
            seen.done.is_none_or(|before| total == 0 || done == total || done.saturating_sub(before) > total / 16);
        if !(seen.at.elapsed() >= PAUSE || callback.is_some() && due) {
            return true;
        }
        seen.done = callback.map(|_| done).or(seen.done);
        let report = |py: Python<'_>| {
            py.check_signals()?;
            if let Some(callback) = callback {
                call(callback.bind(py), &(done, total).into_pyobject(py)?)?;
            }
            Ok(())
        };
        seen.raised = self.interpreter.attach(report).err();
        seen.at = Instant::now();
        seen.raised.is_none()
    }
}
