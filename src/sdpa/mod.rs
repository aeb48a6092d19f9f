//! The SDPA format: a header of counts, sizes and `c`, then the matrices, sparse or dense.

mod dense;
mod entries;
mod header;
mod layouts;
mod marks;
mod scan;
mod sparse;
mod write;

pub use layouts::{read, scan};
pub use write::{validate, write};

use crate::error::{Error, Result, SdpaError};
use crate::format::Layout;
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::problem::{CscMatrix, Origin, Problem};
use crate::source::Cursor;
use crate::text::is_number;
use header::Header;
pub use header::starts_comment;
use marks::IntegerAndRankMarks;

/// Whether a file whose first word is `word` may be SDPA: a count, perhaps as in `3=mdim`.
pub fn recognize(word: &[u8]) -> bool {
    is_number(word.split(|&byte| byte == b'=').next().unwrap_or(word))
}

/// `None` if there were errors, which are in the cursor's report.
fn read_layout(cursor: &mut Cursor, layout: Layout, options: &Options) -> Result<Option<Problem>> {
    let mut marks = IntegerAndRankMarks::default();
    let Some(header) = Header::read(cursor, &mut marks)? else { return Ok(None) };
    let mut entries = entries::EntriesBuilder::default();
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
