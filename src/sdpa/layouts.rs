//! Reads or scans a file in sparse layout, or in dense layout if it looks like that.

use super::header::Header;
use super::header::starts_comment;
use super::marks::IntegerAndRankMarks;
use crate::error::{ErrorKind, ReportMode, Result};
use crate::format::Layout;
use crate::options::Options;
use crate::problem::{Problem, Summary};
use crate::source::{Cursor, Input, PassResult};
use crate::text::{fields, is_number};

pub fn read(input: &Input, options: &Options, mode: ReportMode) -> Result<PassResult<Problem>> {
    in_best_layout(input, options, mode, |cursor, layout| super::read_layout(cursor, layout, options))
}

pub fn scan(input: &Input, options: &Options) -> Result<PassResult<Summary>> {
    in_best_layout(input, options, ReportMode::FirstError, |cursor, layout| {
        super::scan::scan(cursor, layout, options).map(Some)
    })
}

fn in_best_layout<T>(
    input: &Input,
    options: &Options,
    mode: ReportMode,
    read: impl Fn(&mut Cursor, Layout) -> Result<Option<T>>,
) -> Result<PassResult<T>> {
    let pass = |layout, mode| PassResult::run(input, options, mode, |cursor| read(cursor, layout));
    if let Some(layout) = options.layout {
        return pass(layout, mode);
    }
    let sparse = pass(Layout::Sparse, mode)?;
    let failed_on = sparse.layout_error().map(|error| error.line);
    // A dense matrix on one line can pass for an entry with numbers to spare.
    let has_surplus = sparse.diagnostics.iter().any(|found| found.kind() == ErrorKind::SurplusTokens);
    if failed_on.is_none() && !has_surplus {
        return Ok(sparse);
    }
    let denseness =
        PassResult::run(input, options, ReportMode::FirstError, |cursor| denseness(cursor).map(Some))?.value;
    match (denseness, failed_on) {
        (Some(LooksDense::Surely), _) => pass(Layout::Dense, mode),
        (Some(LooksDense::Maybe), Some(line)) => sparse.or_further(line, mode, |mode| pass(Layout::Dense, mode)),
        _ => Ok(sparse),
    }
}

/// How much a file looks as if its matrices were laid out in full.
#[derive(Clone, Copy, PartialEq)]
enum LooksDense {
    No,
    Maybe,
    Surely,
}

/// Any numbers pass for a dense matrix until they run out, so a faulty sparse file must not be tried
/// as dense. The first line of entries decides.
fn denseness(cursor: &mut Cursor) -> Result<LooksDense> {
    let Some(header) = Header::read(cursor, &mut IntegerAndRankMarks::default())? else { return Ok(LooksDense::No) };
    while let Some(line) = cursor.next_line()? {
        let is_comment = fields::<true>(line.text).next().is_some_and(|first| starts_comment(first.of(line.text)));
        if !is_comment && !line.text.trim_ascii().is_empty() {
            return Ok(denseness_of(line.text, header.sizes[0].unsigned_abs() as usize));
        }
    }
    Ok(LooksDense::No)
}

/// `row_length` is that of a row of the first block.
fn denseness_of(line: &[u8], row_length: usize) -> LooksDense {
    let before_digits = line.iter().take(64).take_while(|byte| !byte.is_ascii_digit());
    let braces = before_digits.filter(|byte| b"{(".contains(byte)).count();
    if braces > 1 {
        return LooksDense::Surely;
    }
    let words = fields::<true>(line).map(|field| field.of(line));
    let numbers: Vec<&[u8]> = words.take_while(|word| is_number(word)).take(6).collect();
    let could_be_index = |number: &&[u8]| number[0] != b'-' && *number != b"0" && !number.contains(&b'.');
    let is_like_entry = numbers.len() == 5 && numbers[1..4].iter().all(could_be_index);
    if !is_like_entry && (braces == 1 || numbers.len() == row_length.min(6)) {
        LooksDense::Maybe
    } else {
        LooksDense::No
    }
}
