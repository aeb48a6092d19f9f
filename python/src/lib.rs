//! `optread._core`: the classes that hold a problem, and the calls that release the GIL.
//!
//! Whatever is not about speed or ownership is Python. The methods here reach it through [`delegate`].

mod calls;
mod collections;
mod errors;
mod interpreter;
mod matrices;
mod names;
mod options;
mod problem;
mod progress;
mod state;
mod streams;
mod views;

use pyo3::prelude::*;

use crate::interpreter::Arguments;

/// Calls `function` of the package's `module`, which is imported on first use.
fn delegate<'py>(
    py: Python<'py>,
    module: &str,
    function: &str,
    args: impl Arguments<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    let function = interpreter::import(py, &format!("optread.{module}"))?.getattr(function)?;
    interpreter::call(&function, args, None)
}

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        calls::{check, read, save, scan, write},
        collections::{
            Blocks, Cones, GeneralConstraints, Indicators, Objectives, PiecewiseObjectives, QuadraticConstraints,
            SosSets,
        },
        matrices::{CscMatrix, SymmetricMatrix},
        names::Names,
        options::preset,
        problem::Problem,
    };

    /// The number of cores that this process may use, within a container's limit too.
    #[pyfunction]
    fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        module.add("PRESETS", optread::dialect::Dialect::PRESETS)?;
        module.add("CONE_KINDS", optread::Cones::KINDS)?;
        module.add("GENERAL_KINDS", optread::GeneralConstraints::KINDS)?;
        module.add(
            "ERROR_KINDS",
            optread::ErrorKind::ALL.iter().map(|&kind| crate::errors::kind_name(kind)).collect::<Vec<_>>(),
        )?;
        // A missing numpy is an ImportError here, where rust-numpy would panic at the first view.
        module.py().import("numpy")?;
        crate::views::view(module.py(), &optread::Array::<f64>::default()).map(drop)
    }
}
