//! MOSEK's `.sol`, `.bas` and `.int`: statuses, and then tables with lines `index name key activity …`.

use std::ops::Range;

use super::next_text;
use crate::error::{Error, Result};
use crate::solution::lines::{self, contains, first_word, index, words};
use crate::solution::point::{LineResult, PointBuilder, SolutionEntry, cut_short, no_solution};
use crate::source::Cursor;

const EXPECTED: &str = "an index, a name, a status and an activity";

pub fn read(cursor: &mut Cursor, point: &mut PointBuilder) -> Result<()> {
    while let Some(line) = next_text(cursor)?.filter(|line| line != b"VARIABLES") {
        check_status(&line, point).map_err(|fault| Error::at(cursor.last_place(), fault))?;
    }
    if next_text(cursor)?.is_none_or(|titles| !titles.starts_with(b"INDEX")) {
        return Err(Error::at(cursor.last_place(), cut_short("the file ends before the table VARIABLES")));
    }
    let mut has_ended = false;
    lines::each(cursor, point.columns, cut, |line| {
        // Any other word starts the next table.
        let Some(position) = words(line.text).next().and_then(index).filter(|_| !has_ended) else {
            has_ended = true;
            return Ok(());
        };
        take(position, line.entry(EXPECTED)?, point)
    })
}

/// If MOSEK cannot write one of the names, it calls all columns `X1`, `X2` and so on.
fn take(position: usize, entry: &SolutionEntry, point: &mut PointBuilder) -> LineResult {
    let is_generic = || entry.name.strip_prefix(b"X").and_then(index) == position.checked_add(1);
    if point.take(entry)? {
        return Ok(());
    }
    match is_generic() {
        true if position < point.columns.len() => point.set(position, entry),
        true if position < point.columns.len_in_lp_file => Ok(()),
        _ => point.require(entry),
    }
}

fn cut(line: &[u8]) -> Option<[Range<usize>; 2]> {
    let [_index, rest] = first_word(line, 0..line.len())?;
    let [name, rest] = first_word(line, rest)?;
    let [_key, rest] = first_word(line, rest)?;
    let [activity, _limits] = first_word(line, rest)?;
    Some([name, activity])
}

fn check_status(line: &[u8], point: &mut PointBuilder) -> LineResult {
    let [of @ (b"PROBLEM" | b"SOLUTION"), b"STATUS", b":", status] = words(line).take(4).collect::<Vec<_>>()[..] else {
        return Ok(());
    };
    // A certificate has values too, but they are a ray and not a point.
    if contains(status, "INFEASIBLE") || contains(status, "_CER") {
        return Err(no_solution(status));
    }
    if of == b"SOLUTION" && !contains(status, "OPTIMAL") && !contains(status, "PRIMAL") {
        point.suspect_status = Some(status.into());
    }
    Ok(())
}
