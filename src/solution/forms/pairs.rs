//! A name and a value on each line. The other lines tell who wrote the file, and so what a missing column means.

use std::ops::Range;

use super::NAME_AND_VALUE;
use crate::error::{Error, InputError, Result};
use crate::output::names::ADDED_BY_SCIP;
use crate::solution::lines::{self, SolutionLine, contains, last_word, words};
use crate::solution::point::{LineResult, MissingColumns, PointBuilder, illegal, no_solution};
use crate::source::Cursor;

/// The starts of the lines that show the writer. With any but `START`, a file without values holds a point.
const MARKS: [(&str, MissingColumns); 5] = [
    ("=obj=", MissingColumns::Miplib),
    ("objective value:", MissingColumns::Zero),
    ("# Objective value", MissingColumns::Unknown),
    ("# Solution for model", MissingColumns::Unknown),
    (START, MissingColumns::Unknown),
];
const START: &str = "# MIP start";

/// In a partial solution, SCIP has this for the objective, and for a column without a value.
const SCIP_UNKNOWN: &[u8] = b"unknown";
/// SCIP ends each line with `(obj:cost)`.
const SCIP_COST: &[u8] = b"(obj:";

pub fn read(cursor: &mut Cursor, point: &mut PointBuilder) -> Result<()> {
    point.missing = MissingColumns::Bare;
    read_start(cursor, point)
}

/// For a file whose name says that it is a start, since COPT's has nothing else to show that.
pub fn read_start(cursor: &mut Cursor, point: &mut PointBuilder) -> Result<()> {
    let (mut is_empty, mut has_objective) = (true, false);
    lines::each(cursor, point.columns, cut, |line| {
        is_empty = false;
        if line.entry.as_ref().is_some_and(|entry| entry.value == SCIP_UNKNOWN) && is_by_scip(line.text) {
            point.missing = MissingColumns::Unknown;
            return Ok(());
        }
        // Columns come first, since a name may start like a comment.
        if let Some(entry) = &line.entry
            && point.take(entry)?
        {
            return Ok(());
        }
        let Some(&(start, missing)) = MARKS.iter().find(|(start, _)| line.text.starts_with(start.as_bytes())) else {
            return other_line(line, point);
        };
        has_objective |= start != START;
        // A comment does not overrule MIPLIB's or SCIP's own line.
        if point.missing == MissingColumns::Bare || missing != MissingColumns::Unknown {
            point.missing = missing;
        }
        Ok(())
    })?;
    if point.is_blank() && !has_objective {
        let fault = if is_empty { InputError::EmptyFile.into() } else { no_solution(b"") };
        return Err(Error::at(cursor.last_place(), fault));
    }
    Ok(())
}

fn is_by_scip(line: &[u8]) -> bool {
    line.starts_with(b"objective value:") || before_cost(line).is_some()
}

fn cut(line: &[u8]) -> Option<[Range<usize>; 2]> {
    last_word(line, 0..before_cost(line).unwrap_or(line).len())
}

fn before_cost(line: &[u8]) -> Option<&[u8]> {
    let inner = line.strip_suffix(b")")?;
    let open = memchr::memrchr(b'(', inner).filter(|&open| inner[open..].starts_with(SCIP_COST))?;
    Some(line[..open].trim_ascii_end())
}

/// A line that is neither a column's nor a mark.
fn other_line(line: &SolutionLine, point: &mut PointBuilder) -> LineResult {
    let starts = |start: &&str| line.text.starts_with(start.as_bytes());
    if let Some(status) = line.text.strip_prefix(b"solution status:").map(<[u8]>::trim_ascii) {
        if contains(status, "infeasible") || contains(status, "unbounded") {
            point.suspect_status = Some(status.into());
        }
        return Ok(());
    }
    if ["=infeas=", "no solution available"].iter().any(starts) {
        return Err(no_solution(b""));
    }
    if starts(&"#") || (before_cost(line.text).is_some() && ADDED_BY_SCIP.iter().any(starts)) {
        return Ok(());
    }
    let entry = line.entry(NAME_AND_VALUE)?;
    if words(line.text).next().is_some_and(|first| point.columns.find(first).is_some()) {
        return Err(illegal(NAME_AND_VALUE));
    }
    point.require(entry)
}
