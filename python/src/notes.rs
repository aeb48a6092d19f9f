//! A pickle's warnings and choices of sets, on their way back to the core, so that a snapshot keeps them.

use optread::binding::{StoredOrigin, Warning};
use optread::{Fact, Problem};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyMapping};

/// The keys `origin` and `warnings` may be left out of `state`.
pub fn load(problem: &mut Problem, state: &Bound<'_, PyAny>) -> PyResult<()> {
    let state = state.cast::<PyDict>()?;
    if let Some(origin) = state.get_item("origin")?.filter(|origin| !origin.is_none()) {
        problem.origin = Some(choices(&origin)?.into());
    }
    if let Some(warnings) = state.get_item("warnings")? {
        for found in warnings.try_iter()? {
            problem.warnings.push(warning(&found?)?.into());
        }
    }
    Ok(())
}

fn choices(origin: &Bound<'_, PyAny>) -> PyResult<StoredOrigin> {
    Ok(StoredOrigin {
        objective_position: origin.get_item("objective_position")?.extract()?,
        rhs: origin.get_item("rhs")?.extract()?,
        ranges: origin.get_item("ranges")?.extract()?,
        bounds: origin.get_item("bounds")?.extract()?,
        // Earlier releases did not store it.
        has_moved_columns: origin.contains("has_moved_columns")? && origin.get_item("has_moved_columns")?.extract()?,
    })
}

fn warning(found: &Bound<'_, PyAny>) -> PyResult<Warning> {
    Ok(Warning {
        kind: found.getattr("kind")?.extract()?,
        message: found.getattr("message")?.extract()?,
        line: found.getattr("line")?.extract()?,
        column: found.getattr("column")?.extract()?,
        help: found.getattr("help")?.extract()?,
        omitted: found.getattr("omitted")?.extract()?,
        facts: facts(found)?,
    })
}

/// `names` lists, in order, those of the `details` that are words from the file.
fn facts(found: &Bound<'_, PyAny>) -> PyResult<Vec<(String, Fact)>> {
    let names: Vec<String> = found.getattr("names")?.extract()?;
    let mut names = names.into_iter().peekable();
    let mut facts = Vec::new();
    for item in found.getattr("details")?.cast::<PyMapping>()?.items()? {
        let (key, value): (String, Bound<'_, PyAny>) = item.extract()?;
        let fact = match value.extract::<String>() {
            Ok(text) => names.next_if_eq(&text).map_or(Fact::Text(text), Fact::Name),
            Err(_) if value.is_instance_of::<PyInt>() => Fact::Integer(value.extract()?),
            Err(_) => Fact::Number(value.extract()?),
        };
        facts.push((key, fact));
    }
    Ok(facts)
}
