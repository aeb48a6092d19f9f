//! Netlib's compressed form, which is a packing of MPS.
//!
//! [`expand`] decodes a file into MPS text, and the MPS reader reads that. So the options, the dialects and the
//! warnings are those of MPS, and only their lines are moved back to the stored text.
//!
//! To write COLUMNS as text and parse it again would take longer than reading the expanded file. So that section is
//! handed over as arrays, unless the reader would have something to say about it.

mod blocks;
mod checksum;
mod counts;
mod digits;
mod expand;
mod text;

pub use counts::recognize;
use expand::{ColumnsAs, Expansion, expand};

use super::layouts;
use super::reader::{self, ReadOutcome};
use crate::error::{ReportMode, Result};
use crate::format::Layout;
use crate::options::Options;
use crate::problem::{Problem, Summary};
use crate::source::{Input, PassResult};

pub fn read(input: &Input, options: &Options, mode: ReportMode) -> Result<PassResult<Problem>> {
    // `check` has notes on the lines of COLUMNS.
    if mode == ReportMode::FirstError
        && let Some(pass) = read_as(ColumnsAs::Arrays, input, options, mode)?
    {
        return Ok(pass);
    }
    Ok(read_as(ColumnsAs::Text, input, options, mode)?.expect("as text, any file can be expanded"))
}

/// The counts leave out what the MPS reader drops, so a scan is a whole read.
pub fn scan(input: &Input, options: &Options) -> Result<PassResult<Summary>> {
    Ok(read(input, options, ReportMode::FirstError)?.map(Summary::of))
}

/// `None` if the file needs its COLUMNS as text.
fn read_as(
    columns_as: ColumnsAs,
    input: &Input,
    options: &Options,
    mode: ReportMode,
) -> Result<Option<PassResult<Problem>>> {
    let decoded = PassResult::run(input, options, mode, |cursor| expand(cursor, columns_as, options).map(Some))?;
    let Some(expansion) = decoded.value else {
        return Ok(Some(PassResult { value: None, diagnostics: decoded.diagnostics }));
    };
    let Some(Expansion { text, columns, needs_fixed_layout }) = expansion else { return Ok(None) };
    let mut inner = options.reporting(input.size(), input.size());
    inner.max_bytes = u64::MAX;
    inner.layout = options.layout.filter(|&layout| layout != Layout::Packed);
    inner.layout = inner.layout.or(needs_fixed_layout.then_some(Layout::Fixed));
    let expanded = Input::of_bytes(&text.bytes)?;
    let mut pass = match columns {
        None => layouts::read(&expanded, &inner, mode)?,
        Some(columns) => PassResult::run(&expanded, &inner, mode, |cursor| {
            let outcome = reader::read_with(columns, cursor, inner.layout.unwrap_or(Layout::Free), &inner)?;
            Ok(if let ReadOutcome::Read(problem) = outcome { Some(*problem) } else { None })
        })?,
    };
    if pass.value.is_none() && columns_as == ColumnsAs::Arrays {
        return Ok(None);
    }
    pass.diagnostics.iter_mut().for_each(|found| text.relocate(found));
    pass.diagnostics.extend(decoded.diagnostics);
    if let Some(origin) = pass.value.as_mut().and_then(|problem| problem.origin.as_mut()) {
        origin.layout = Layout::Packed;
        origin.sections.iter_mut().for_each(|section| section.line = text.stored_line(section.line));
    }
    Ok(Some(pass))
}
