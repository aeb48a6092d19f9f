//! Writes LP in the spelling that most solvers read alike.
//!
//! Headers stand alone in column 1, and the rest is indented. An offset and a range have no spelling that
//! solvers share, so each becomes a column, marked for [`fold`](super::fold).

mod columns;
mod general;
mod line;
mod misread;
mod name_rules;
mod names;
mod objective;
mod repair;
mod rows;
mod validate;
mod warnings;

use names::OutputNames;
pub use repair::SafeNames;

use crate::builder::transpose::transposed;
use crate::error::Result;
use crate::options::Options;
use crate::output::{NameStyle, Output, WriteWarning};
use crate::problem::{CscMatrix, Problem};

pub struct Writer<'a> {
    problem: &'a Problem,
    names: OutputNames,
    /// The transpose of `A`.
    by_row: CscMatrix,
}

impl<'a> Writer<'a> {
    /// Fails unless the format can hold the problem's parts, names and numbers. Nothing is refused later.
    pub fn new(problem: &'a Problem, name_style: NameStyle, options: &Options) -> Result<Self> {
        validate::parts(problem)?;
        validate::bounds(problem)?;
        let names = OutputNames::new(problem, name_style, options)?;
        Ok(Self { problem, names, by_row: transposed(&problem.a, options)? })
    }

    pub fn write(&self, out: &mut Output) -> Result<()> {
        if !self.names.title.is_empty() {
            out.text(format!("\\Problem name: {}\n", self.names.title))?;
        }
        self.objectives(out)?;
        self.rows(out)?;
        self.bounds(out)?;
        self.column_types(out)?;
        self.sets(out)?;
        self.piecewise_objectives(out)?;
        self.general_constraints(out)?;
        out.text("End\n")
    }

    pub fn warnings(&self) -> Vec<WriteWarning> {
        let mut warnings = self.names.warnings.clone();
        warnings::add(self.problem, &mut warnings);
        warnings.0
    }

    #[inline]
    fn column_name(&self, j: i32) -> &[u8] {
        self.names.columns.raw(j as usize)
    }
}
