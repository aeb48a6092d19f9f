//! CBC's and Clp's: a status, and then `number name value cost` for each column that is not 0.
//!
//! With `printingOptions all` or `rows`, lines of the same shape for the rows come first.

use std::ops::Range;

use super::next_text;
use crate::error::{Error, Result, decode};
use crate::problem::NamesOrNumbered;
use crate::problem::integrality::INTEGER;
use crate::solution::lines::{self, contains, first_word, index, last_word, words};
use crate::solution::point::{LineResult, MissingColumns, PointBuilder, SolutionEntry, illegal, no_solution};
use crate::source::Cursor;

const EXPECTED: &str = "a number, a name, a value and a reduced cost, as CBC writes with `printingOptions normal`";

pub fn read(cursor: &mut Cursor, point: &mut PointBuilder) -> Result<()> {
    point.missing = MissingColumns::Zero;
    let heading = next_text(cursor)?.unwrap_or_default();
    let status = &heading[..memchr::memmem::find(&heading, b" - objective value").unwrap_or(0)];
    check_status(status, point).map_err(|fault| Error::at(cursor.last_place(), fault))?;
    let (mut latest, mut may_be_row) = (None, true);
    lines::each(cursor, point.columns, cut, |line| {
        let entry = line.entry(EXPECTED)?;
        let number = words(&line.text[after_mark(line.text)..]).next().and_then(index);
        let number = number.ok_or_else(|| illegal(EXPECTED))?;
        // The numbers start again with the columns. All before was rows, also where they have the names of columns.
        if may_be_row && latest.replace(number).is_some_and(|latest| number <= latest) {
            may_be_row = false;
            point.clear();
        }
        point.require(entry).or_else(|fault| {
            let is_skipped = (may_be_row && is_row(entry, number, point)) || is_renamed_slack(entry, number, point);
            if is_skipped { Ok(()) } else { Err(fault) }
        })
    })
}

/// `**` marks a value outside its bounds.
fn after_mark(line: &[u8]) -> usize {
    line.len() - line.strip_prefix(b"**").map_or(line, <[u8]>::trim_ascii_start).len()
}

fn cut(line: &[u8]) -> Option<[Range<usize>; 2]> {
    let [_number, rest] = first_word(line, after_mark(line)..line.len())?;
    let [name_and_value, _cost] = last_word(line, rest)?;
    last_word(line, name_and_value)
}

/// CBC and our writer make names up for rows, as in `cons7` and `r7`.
fn is_row(entry: &SolutionEntry, number: usize, point: &PointBuilder) -> bool {
    let rows = NamesOrNumbered::rows(point.columns.problem);
    let name = decode(entry.name);
    let digits = ["r", "R", "cons"].iter().find_map(|stem| name.trim_end_matches('_').strip_prefix(stem));
    number < rows.count && (rows.text(number) == name || digits.is_some_and(|digits| digits.parse() == Ok(number)))
}

/// For one name that it dislikes CBC numbers all columns, also those that our LP writer has added.
fn is_renamed_slack(entry: &SolutionEntry, number: usize, point: &PointBuilder) -> bool {
    let added = point.columns.len()..point.columns.len_in_lp_file;
    point.columns.is_numbered
        && added.contains(&number)
        && entry.name.strip_prefix(b"x").and_then(index) == Some(number)
}

fn check_status(status: &[u8], point: &mut PointBuilder) -> LineResult {
    let has_integers = || point.columns.problem.integrality.iter().any(|kind| kind & INTEGER != 0);
    if status.starts_with(b"Optimal") || (status == b"Stopped on time" && has_integers()) {
        return Ok(());
    }
    if !status.starts_with(b"Stopped") || contains(status, "no integer solution") {
        return Err(no_solution(status));
    }
    point.suspect_status = Some(status.into());
    Ok(())
}
