//! Reads or scans a file in free layout and, if that fails, in fixed layout.

use super::reader::{self, ReadOutcome};
use super::walker::RequestedRows;
use crate::error::{Diagnostic, Fault, MpsError, ReportMode, Result};
use crate::format::Layout;
use crate::options::Options;
use crate::problem::{Problem, Summary};
use crate::source::{Input, PassResult};

pub fn read(input: &Input, options: &Options, mode: ReportMode) -> Result<PassResult<Problem>> {
    in_best_layout(options, mode, |layout, mode| read_layout(input, options, layout, mode))
}

pub fn scan(input: &Input, options: &Options) -> Result<PassResult<Summary>> {
    in_best_layout(options, ReportMode::FirstError, |layout, mode| {
        PassResult::run(input, options, mode, |cursor| super::scan::scan(cursor, layout, options).map(Some))
    })
}

/// The first layout without errors, or else the one that gets further.
fn in_best_layout<T>(
    options: &Options,
    mode: ReportMode,
    pass: impl Fn(Layout, ReportMode) -> Result<PassResult<T>>,
) -> Result<PassResult<T>> {
    if let Some(layout) = options.layout {
        return pass(layout, mode);
    }
    let free = pass(Layout::Free, mode)?;
    let Some(reached) = free.layout_error().map(line_reached) else { return Ok(free) };
    free.or_further(reached, mode, |mode| pass(Layout::Fixed, mode))
}

/// A wanted name is missed only after its section has been read, but is reported further up.
fn line_reached(error: &Diagnostic) -> u64 {
    match error.fault {
        Fault::Mps(MpsError::ObjectiveNotFound { .. } | MpsError::SetNotFound { .. }) => u64::MAX,
        Fault::Mps(MpsError::UnknownRow { section: "REFROW", .. }) => u64::MAX,
        _ => error.line,
    }
}

fn read_layout(input: &Input, options: &Options, layout: Layout, mode: ReportMode) -> Result<PassResult<Problem>> {
    let mut requested = RequestedRows::default();
    loop {
        let mut must_repeat = false;
        let pass = PassResult::run(input, options, mode, |cursor| {
            Ok(match reader::read(cursor, layout, options, requested.clone())? {
                ReadOutcome::Read(problem) => Some(*problem),
                ReadOutcome::Refused => None,
                ReadOutcome::Again(found) => {
                    requested = found;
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
