//! GLPK's `-w`, which is also HiGHS's style 2. Columns go by their position, from 1.
//!
//! ```text
//! s bas ROWS COLUMNS PRIMAL DUAL OBJECTIVE     j COLUMN STATUS VALUE DUAL
//! s ipt ROWS COLUMNS STATUS OBJECTIVE          j COLUMN VALUE DUAL
//! s mip ROWS COLUMNS STATUS OBJECTIVE          j COLUMN VALUE
//! ```

use std::ops::Range;

use super::next_text;
use crate::error::{Error, Fault, Result, SolutionError};
use crate::solution::lines::{self, SplitFn, first_word, index, last_word, words};
use crate::solution::point::{LineResult, PointBuilder, cut_short, illegal, no_solution};
use crate::source::Cursor;

const EXPECTED: &str = "`j`, the number of a column and its value";

pub fn read(cursor: &mut Cursor, point: &mut PointBuilder) -> Result<()> {
    let heading = loop {
        match next_text(cursor)? {
            Some(line) if words(&line).next() == Some(b"c") => {}
            line => break line.unwrap_or_default(),
        }
    };
    let (cut, count) = read_heading(&heading, point).map_err(|fault| Error::at(cursor.last_place(), fault))?;
    let mut has_ended = false;
    lines::each(cursor, point.columns, cut, |line| {
        match line.text[0] {
            b'c' | b'i' => {}
            b'e' => has_ended = true,
            _ => {
                let entry = line.entry(EXPECTED)?;
                let number = index(entry.name).filter(|number| (1..=count).contains(number));
                let column = number.ok_or_else(|| illegal(EXPECTED))? - 1;
                if column < point.columns.len() {
                    point.set(column, entry)?;
                } else if column == point.columns.len() && point.columns.has_offset && (entry.number - 1.0).abs() > 1e-6
                {
                    return Err(other_problem(count, point));
                }
            }
        }
        Ok(())
    })?;
    if has_ended { Ok(()) } else { Err(Error::at(cursor.last_place(), cut_short("the file ends before `e o f`"))) }
}

/// Returns how to cut the lines of the columns, and their number.
fn read_heading(heading: &[u8], point: &PointBuilder) -> LineResult<(SplitFn, usize)> {
    let expected = || illegal("`s`, the kind of solution, the counts and the status");
    let [b"s", kind, _rows, columns, status] = words(heading).take(5).collect::<Vec<_>>()[..] else {
        return Err(expected());
    };
    let cut: SplitFn = match kind {
        b"bas" => |line| number_and_value(line, 1, 1),
        b"ipt" => |line| number_and_value(line, 0, 1),
        b"mip" => |line| number_and_value(line, 0, 0),
        _ => return Err(expected()),
    };
    match status {
        b"f" | b"o" => {}
        b"i" | b"n" => return Err(no_solution(b"infeasible")),
        _ => return Err(no_solution(b"undefined")),
    }
    let count = index(columns).ok_or_else(expected)?;
    let is_of_our_lp_file = count == point.columns.len_in_lp_file && !point.columns.have_moved();
    if count == point.columns.len() || is_of_our_lp_file { Ok((cut, count)) } else { Err(other_problem(count, point)) }
}

fn other_problem(count: usize, point: &PointBuilder) -> Fault {
    SolutionError::OtherProblem { count: count as u64, columns: point.columns.len() as u64 }.into()
}

/// For a column's line that has so many fields `before` and `after` its value.
fn number_and_value(line: &[u8], before: usize, after: usize) -> Option<[Range<usize>; 2]> {
    let [_, rest] = first_word(line, 0..line.len()).filter(|[letter, _]| &line[letter.clone()] == b"j")?;
    let [number, rest] = first_word(line, rest)?;
    let rest = (0..before).try_fold(rest, |rest, _| first_word(line, rest).map(|[_, later]| later))?;
    let value = (0..after).try_fold(rest, |rest, _| last_word(line, rest).map(|[earlier, _]| earlier))?;
    Some([number, value])
}
