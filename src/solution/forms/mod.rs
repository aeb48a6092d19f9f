//! The forms that are lines of text. `docs/solvers.md` has a table of them.

mod cbc;
mod glpk;
mod highs;
mod mosek;
mod pairs;
mod xpress;

use super::columns::ColumnLookup;
use super::point::{MissingColumns, PointBuilder};
use crate::error::Result;
use crate::source::Cursor;

const NAME_AND_VALUE: &str = "a column's name and its value";

#[derive(Clone, Copy)]
pub enum SolutionForm {
    /// A name and a value on each line, as from MIPLIB, Gurobi, COPT and SCIP.
    Pairs,
    /// The same, in a file that is known to be a start.
    Start,
    Cbc,
    Glpk,
    Highs,
    Mosek,
    Xpress,
}

impl SolutionForm {
    pub fn read<'a>(self, cursor: &mut Cursor, columns: &'a ColumnLookup) -> Result<PointBuilder<'a>> {
        let read = match self {
            Self::Pairs => pairs::read,
            Self::Start => pairs::read_start,
            Self::Cbc => cbc::read,
            Self::Glpk => glpk::read,
            Self::Highs => highs::read,
            Self::Mosek => mosek::read,
            Self::Xpress => xpress::read,
        };
        let mut point = PointBuilder::new(columns, MissingColumns::Unknown)?;
        read(cursor, &mut point)?;
        Ok(point)
    }
}

/// The next line that is not blank, without the blanks at its ends.
fn next_text(cursor: &mut Cursor) -> Result<Option<Vec<u8>>> {
    while let Some(line) = cursor.next_line()? {
        if !line.text.trim_ascii().is_empty() {
            return Ok(Some(line.text.trim_ascii().to_vec()));
        }
    }
    Ok(None)
}
