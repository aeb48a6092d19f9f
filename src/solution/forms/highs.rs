//! HiGHS's styles 0 and 4. The rows, the duals and the basis follow the values, under the same names.

use std::ops::Range;

use super::{NAME_AND_VALUE, next_text};
use crate::error::{Error, Result};
use crate::solution::lines::{self, SplitFn, contains, index, last_word, pair, words};
use crate::solution::point::{MissingColumns, PointBuilder, cut_short, no_solution};
use crate::source::Cursor;

pub fn read(cursor: &mut Cursor, point: &mut PointBuilder) -> Result<()> {
    let (count, is_sparse) = heading(cursor, point)?;
    if is_sparse {
        point.missing = MissingColumns::Zero;
    }
    let (cut, mut found): (SplitFn, _) = (if is_sparse { sparse } else { pair }, 0);
    lines::each(cursor, point.columns, cut, |line| {
        if found == count {
            return Ok(());
        }
        found += 1;
        point.require(line.entry(NAME_AND_VALUE)?)
    })?;
    if found < count {
        return Err(Error::at(
            cursor.last_place(),
            cut_short(format!("the file ends after {found} of {count} values")),
        ));
    }
    Ok(())
}

/// Reads up to `# Columns`. Returns the number of values, and whether zeros are left out.
fn heading(cursor: &mut Cursor, point: &mut PointBuilder) -> Result<(usize, bool)> {
    next_text(cursor)?;
    let status = next_text(cursor)?.unwrap_or_default();
    if contains(&status.to_ascii_lowercase(), "unbounded") {
        point.suspect_status = Some(status[..].into());
    }
    while status != b"Infeasible"
        && let Some(line) = next_text(cursor)?.filter(|line| line != b"# Dual solution values")
    {
        match words(&line).collect::<Vec<_>>()[..] {
            [b"Infeasible"] => point.suspect_status = Some(line[..].into()),
            [b"#", b"Columns", count, ..] => {
                let sparse_count = count.strip_prefix(b"-");
                let Some(count) = index(sparse_count.unwrap_or(count)) else { break };
                // A count of 0 shows no minus.
                return Ok((count, sparse_count.is_some() || count == 0));
            }
            _ => {}
        }
    }
    Err(Error::at(cursor.last_place(), no_solution(&status)))
}

/// The sparse style adds the column's position.
fn sparse(line: &[u8]) -> Option<[Range<usize>; 2]> {
    let [name_and_value, _] = pair(line)?;
    last_word(line, name_and_value)
}
