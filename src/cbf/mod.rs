//! The Conic Benchmark Format: keywords, each with a count and a list of so many lines.
//!
//! | step | module |
//! | --- | --- |
//! | from keyword to keyword | `reader`, `keyword` |
//! | one line, and a list of them on all cores | `line`, `list` |
//! | what the lists hold | `declarations`, `domains`, `coordinates` |
//! | the lists to a problem | `assemble`, `bounds`, `blocks` |
//!
//! A size in the file is only a claim. So nothing is allocated by it until the whole text has proved sound.

mod assemble;
mod blocks;
mod bounds;
mod coordinates;
mod declarations;
mod domains;
mod keyword;
mod line;
mod list;
mod reader;
mod write;

pub use keyword::{is_keyword, recognize};
pub use line::is_comment;
use reader::{Depth, ParsedFile};
pub use write::Writer;

use crate::error::{ReportMode, Result};
use crate::format::Format;
use crate::options::Options;
use crate::problem::{Problem, Summary};
use crate::source::{Input, PassResult};

pub fn read(input: &Input, options: &Options, mode: ReportMode) -> Result<PassResult<Problem>> {
    options.refuse_those_for_mps(Format::Cbf)?;
    PassResult::run(input, options, mode, |cursor| {
        let file = ParsedFile::read(cursor, Depth::Entries, options)?;
        assemble::problem(file, &mut cursor.report, options)
    })
}

pub fn scan(input: &Input, options: &Options) -> Result<PassResult<Summary>> {
    options.refuse_those_for_mps(Format::Cbf)?;
    PassResult::run(input, options, ReportMode::FirstError, |cursor| {
        let file = ParsedFile::read(cursor, Depth::Outline, options)?;
        Ok((!cursor.report.failed()).then(|| file.summary()))
    })
}
