//! Writes LP in the spelling that most solvers read alike.
//!
//! Headers stand alone in column 1, and the rest is indented. An offset and a range have no spelling that
//! solvers share, so each becomes a column, marked for [`fold`](super::fold).

mod columns;
mod doubts;
mod general;
mod line;
mod misread;
mod naming;
mod objective;
mod rows;
mod vet;
mod words;

use naming::Naming;

use crate::builder::transpose::transposed;
use crate::error::Result;
use crate::options::Options;
use crate::output::{Output, Spelling, WriteWarning};
use crate::problem::{CscMatrix, Problem};

pub struct Writer<'a> {
    problem: &'a Problem,
    naming: Naming,
    /// The transpose of `A`.
    by_row: CscMatrix,
}

impl<'a> Writer<'a> {
    /// Fails unless the format can hold the problem's parts, names and numbers. Nothing is refused later.
    pub fn new(problem: &'a Problem, spelling: Spelling, options: &Options) -> Result<Self> {
        vet::parts(problem)?;
        vet::bounds(problem)?;
        let naming = Naming::new(problem, spelling, options)?;
        Ok(Self { problem, naming, by_row: transposed(&problem.a, options)? })
    }

    pub fn write(&self, out: &mut Output) -> Result<()> {
        if !self.naming.title.is_empty() {
            out.text(format!("\\Problem name: {}\n", self.naming.title))?;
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
        let mut warnings = self.naming.warnings.clone();
        doubts::add(self.problem, &mut warnings);
        warnings.0
    }

    #[inline]
    fn column_name(&self, j: i32) -> &[u8] {
        self.naming.columns.raw(j as usize)
    }
}
