//! The SDPA format: a header of counts, sizes and `c`, then the matrices, sparse or dense.

mod dense;
mod entries;
mod header;
mod marks;
mod scan;
mod sparse;
mod write;

pub use scan::scan;
pub use write::{vet, write};

use crate::error::{Error, Result, SdpaError};
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::problem::{CscMatrix, Layout, Origin, Problem};
use crate::source::{Cursor, Here};
use crate::text::{fields, is_number};
use header::Header;
use marks::Marks;

/// Whether `field`, the first of its line or one after the data, starts a comment.
#[inline(always)]
pub fn starts_comment(field: &[u8]) -> bool {
    matches!(field.first(), Some(b'"' | b'*'))
}

/// `None` if there were errors, which are in the cursor's report.
pub fn read(cursor: &mut Cursor, layout: Layout, options: &Options) -> Result<Option<Problem>> {
    let mut marks = Marks::default();
    let Some(header) = Header::read(cursor, &mut marks)? else { return Ok(None) };
    let mut entries = entries::Entries::default();
    let read = if layout == Layout::Dense { dense::read } else { sparse::read };
    match read(cursor, &header, &mut entries, &mut marks, options) {
        Ok(any) => demand_entries(cursor, any),
        Err(Error::Parse(broken_off)) => cursor.report.abort(*broken_off),
        Err(other) => return Err(other),
    }
    let n = header.c.len();
    let (integrality, rank_one) = marks.apply(n, header.sizes.len(), &mut cursor.report)?;
    let blocks = entries.finish(&header, rank_one, &mut cursor.report, options)?;
    if cursor.report.failed() {
        return Ok(None);
    }
    let mut indptr = Offsets::default();
    indptr.pad(n, 0)?;
    let everywhere = |value: f64| Buffer::collect(std::iter::repeat_n(value, n)).map(Buffer::finish);
    Ok(Some(Problem {
        a: CscMatrix { indptr: indptr.finish(), ..CscMatrix::default() },
        col_lower: everywhere(f64::NEG_INFINITY)?,
        col_upper: everywhere(f64::INFINITY)?,
        integrality,
        blocks,
        origin: Some(Origin { sections: marks.among(header.sections), ..Origin::new(layout) }),
        c: header.c.finish(),
        ..Problem::default()
    }))
}

fn demand_entries(cursor: &mut Cursor, any: bool) {
    if !any && !cursor.report.failed() {
        cursor.report.error(cursor.last_place(), SdpaError::PrematureEnd { missing: "the entries of the matrices" });
    }
}

/// How much a file looks as if its matrices were laid out in full.
#[derive(Clone, Copy, PartialEq)]
pub enum Denseness {
    No,
    Maybe,
    Surely,
}

/// Any numbers pass for a dense matrix until they run out, so a faulty sparse file must not be tried
/// as dense. The first line of entries decides.
pub fn denseness(cursor: &mut Cursor) -> Result<Denseness> {
    let Some(header) = Header::read(cursor, &mut Marks::default())? else { return Ok(Denseness::No) };
    let row = header.sizes[0].unsigned_abs() as usize;
    while let Some(Here { text, .. }) = cursor.next_line()? {
        let mut fields = fields::<true>(text).map(|field| field.of(text)).peekable();
        if text.trim_ascii().is_empty() || fields.peek().is_some_and(|first| starts_comment(first)) {
            continue;
        }
        let numbers: Vec<_> = fields.take_while(|field| is_number(field)).take(6).collect();
        let braces =
            text.iter().take(64).take_while(|byte| !byte.is_ascii_digit()).filter(|byte| b"{(".contains(byte)).count();
        let like_entry = numbers.len() == 5
            && numbers[1..4].iter().all(|index| index[0] != b'-' && *index != b"0" && !index.contains(&b'.'));
        let could_be = !like_entry && (braces == 1 || numbers.len() == row.min(6));
        return Ok(if braces > 1 {
            Denseness::Surely
        } else if could_be {
            Denseness::Maybe
        } else {
            Denseness::No
        });
    }
    Ok(Denseness::No)
}
