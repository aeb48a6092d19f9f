//! Xpress's `.slx`: NAME, `C name value` for each column, and ENDATA. Of several solutions the first is read.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::solution::lines::{self, first_word, last_word, words};
use crate::solution::point::{PointBuilder, cut_short, illegal, no_solution};
use crate::source::Cursor;

const EXPECTED: &str = "C, a column's name and its value, as in Xpress's .slx file";

pub fn read(cursor: &mut Cursor, point: &mut PointBuilder) -> Result<()> {
    let (mut solutions, mut has_ended) = (0, false);
    lines::each(cursor, point.columns, cut, |line| {
        match words(line.text).next().unwrap_or_default() {
            b"NAME" => solutions += 1,
            b"ENDATA" => has_ended = true,
            _ if solutions > 1 || has_ended => {}
            b"C" => point.require(line.entry(EXPECTED)?)?,
            // Slacks, duals, reduced costs and comments.
            b"S" | b"D" | b"R" | [b'*', ..] => {}
            _ => return Err(illegal(EXPECTED)),
        }
        Ok(())
    })?;
    let fault = match (has_ended, point.is_blank()) {
        (false, _) => cut_short("the file ends before ENDATA"),
        (true, true) => no_solution(b""),
        (true, false) => return Ok(()),
    };
    Err(Error::at(cursor.last_place(), fault))
}

fn cut(line: &[u8]) -> Option<[Range<usize>; 2]> {
    let [_letter, rest] = first_word(line, 0..line.len())?;
    last_word(line, rest)
}
