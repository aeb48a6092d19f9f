//! CPLEX's LP format, in the vendors' dialects.
//!
//! | step | module |
//! | --- | --- |
//! | text to tokens | `text::algebra`, `header`; `words` for speed |
//! | tokens to a piece, from a known state | `parse` |
//! | a chunk to a piece, from a guessed state, on any thread | `speculate` |
//! | the pieces in file order, each guess checked | `join` |
//! | pieces to a problem | `columns`, `model` |
//! | the writer's offset and slack columns taken out | `fold` |

mod columns;
mod comments;
mod fold;
mod header;
mod join;
mod model;
mod options;
mod parse;
mod piece;
mod speculate;
mod suspect_names;
mod warning;
mod words;
mod write;

use header::{Section, SectionHeader};
pub use write::{SafeNames, Writer};

use crate::error::{Diagnostic, ReportMode, Result, Severity};
use crate::memory::PaddedText;
use crate::options::Options;
use crate::problem::{Problem, Summary};
use crate::source::{Input, PassResult};
use crate::text::algebra::scanner::Scanner;

/// Whether a file may be in LP format whose first line that is not blank is `line`.
pub fn recognize(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let word = line.split(|byte| byte.is_ascii_whitespace() || *byte == b':').next().unwrap_or_default();
    let is_opener = |opener: &&str| word.eq_ignore_ascii_case(opener.as_bytes());
    // With a colon after it, a sense is no header, and the parser says what is wrong.
    line.starts_with(b"\\")
        || is_first_header(line)
        || ["problem", "min", "max", "minimize", "maximize"].iter().any(is_opener)
}

/// Whether `line` starts with the header of the objective or of the rows.
pub fn is_first_header(line: &[u8]) -> bool {
    let header = header_of(line.trim_ascii_start());
    matches!(header, Some(SectionHeader { section: Section::Objective(_) | Section::Rows(..), .. }))
}

/// Whether `line`, which has no blanks at its start, starts with any header.
pub fn is_header(line: &[u8]) -> bool {
    header_of(line).is_some()
}

fn header_of(line: &[u8]) -> Option<SectionHeader> {
    PaddedText::copy_of(&line[..line.len().min(PaddedText::SLACK)], |start| Scanner::new(start, true).header(0))
}

/// Whether `line` is a header, and nothing else.
pub fn is_lone_header(line: &[u8]) -> bool {
    header::is_keyword(line.trim_ascii())
}

/// Names the cause of an error on a line that starts with a header and punctuation.
pub fn advise(found: &mut Diagnostic, line: &[u8]) {
    let is_mark = |at: &usize| matches!(line[*at], b':' | b';' | b'.') && is_lone_header(&line[..*at]);
    let Some(mark) = (0..line.len().min(PaddedText::SLACK)).find(is_mark).filter(|_| !is_first_header(line)) else {
        return;
    };
    if found.severity == Severity::Error && found.column as usize <= mark + 1 {
        found.help = Some("a header has no colon or other punctuation after it".into());
    }
}

pub fn read(input: &Input, options: &Options, mode: ReportMode) -> Result<PassResult<Problem>> {
    options::validate(options)?;
    PassResult::run(input, options, mode, |cursor| join::read(cursor, options))
}

/// Nothing declares the columns, so counting them takes a whole read.
pub fn scan(input: &Input, options: &Options) -> Result<PassResult<Summary>> {
    Ok(read(input, options, ReportMode::FirstError)?.map(Summary::of))
}
