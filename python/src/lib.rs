//! `optread._core`: the private classes that hold a problem's data, and the calls that release the GIL.
//!
//! Calls run one way, from Python to here. The public classes are Python's, and wrap these. All that
//! goes back are the callbacks that a caller passes in: see [`interpreter`].

mod archives;
mod calls;
mod descriptor;
mod enums;
mod errors;
mod interpreter;
mod names;
mod notes;
mod options;
mod problem;
mod progress;
mod record;
mod solutions;
mod state;
mod streams;
mod summary;
mod views;

use pyo3::prelude::*;

// Every class is frozen, and what does change is behind a lock.
#[pymodule(gil_used = false)]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        archives::{Decoder, compression_of, is_unreadable},
        calls::{check, is_pipe, is_remote, read, save, scan, write},
        errors::{Diagnostic, Unreadable, Unwritable},
        names::Names,
        options::{ReadOptions, WriteOptions, preset, validate_open_file},
        problem::Problem,
        record::Record,
        solutions::{assign_solution, read_solution},
        summary::{Origin, Summary},
    };

    /// The number of cores that this process may use, within a container's limit too.
    #[pyfunction]
    fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        let error_kinds: Vec<String> =
            optread::ErrorKind::ALL.iter().map(|kind| crate::enums::member_name(kind)).collect();
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        module.add("PRESETS", optread::dialect::Dialect::PRESETS)?;
        module.add("CONE_KINDS", optread::Cones::KINDS)?;
        module.add("GENERAL_KINDS", optread::GeneralConstraints::KINDS)?;
        module.add("ERROR_KINDS", error_kinds)?;
        // A missing numpy is an ImportError here, where rust-numpy would panic at the first view.
        module.py().import("numpy")?;
        crate::views::view(module.py(), &optread::Array::<f64>::default())?;
        Ok(())
    }
}
