//! Reads or scans a file in free layout and, if that fails, in fixed layout.

use super::outline::ChosenRows;
use super::reader::{self, Outcome};
use crate::error::{Depth, Diagnostic, Fault, MpsError, Result};
use crate::format::Layout;
use crate::options::Options;
use crate::problem::{Problem, Summary};
use crate::source::{Input, Pass};

pub fn read(input: &Input, options: &Options, depth: Depth) -> Result<Pass<Problem>> {
    in_best_layout(options, depth, |layout, depth| read_layout(input, options, layout, depth))
}

pub fn scan(input: &Input, options: &Options) -> Result<Pass<Summary>> {
    in_best_layout(options, Depth::FirstError, |layout, depth| {
        Pass::run(input, options, depth, |cursor| super::scan::scan(cursor, layout, options).map(Some))
    })
}

/// The first layout without errors, or else the one that gets further.
fn in_best_layout<T>(
    options: &Options,
    depth: Depth,
    pass: impl Fn(Layout, Depth) -> Result<Pass<T>>,
) -> Result<Pass<T>> {
    if let Some(layout) = options.layout {
        return pass(layout, depth);
    }
    let free = pass(Layout::Free, depth)?;
    let Some(reached) = free.layout_error().map(line_reached) else { return Ok(free) };
    free.or_further(reached, depth, |depth| pass(Layout::Fixed, depth))
}

/// A wanted name is missed only after its section has been read, but is reported further up.
fn line_reached(error: &Diagnostic) -> u64 {
    match error.fault {
        Fault::Mps(MpsError::ObjectiveNotFound { .. } | MpsError::SetNotFound { .. }) => u64::MAX,
        Fault::Mps(MpsError::UnknownRow { section: "REFROW", .. }) => u64::MAX,
        _ => error.line,
    }
}

fn read_layout(input: &Input, options: &Options, layout: Layout, depth: Depth) -> Result<Pass<Problem>> {
    let mut chosen = ChosenRows::default();
    loop {
        let mut must_repeat = false;
        let pass = Pass::run(input, options, depth, |cursor| {
            Ok(match reader::read(cursor, layout, options, chosen.clone())? {
                Outcome::Read(problem) => Some(*problem),
                Outcome::Refused => None,
                Outcome::Again(found) => {
                    chosen = found;
                    must_repeat = true;
                    None
                }
            })
        })?;
        if !must_repeat {
            return Ok(pass);
        }
    }
}
