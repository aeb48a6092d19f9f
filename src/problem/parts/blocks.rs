//! The semidefinite constraint.

use crate::error::{Error, Result};
use crate::memory::{Array, Indices};
use crate::options::Options;
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::gather::tabulate;
use crate::problem::part::Part;
use crate::problem::renumber::select_lists;
use crate::problem::roles::{Holds, Per, Role, per_entry, per_item};
use crate::problem::selection::Selection;
use crate::problem::summary::Counts;
use crate::problem::validator::Validator;

/// The constraint `x₁A₁ + … + xₙAₙ − A₀ ⪰ 0` over block diagonal matrices.
///
/// ```
/// let text = "1\n1\n2\n1.0\n0 1 1 2 3.0\n1 1 1 1 1.0\n1 1 2 2 1.0\n";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// let blocks = &problem.blocks;
/// assert_eq!(blocks.sizes[..], [2]);
/// assert_eq!(blocks.data[blocks.indptr.range(0)], [3.0]);
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Blocks {
    /// Each block's number of rows.
    pub sizes: Array<i32>,
    /// 1 for a block that has only a diagonal.
    pub diagonal: Array<u8>,
    /// 1 for a block that must have rank one.
    pub rank_one: Array<u8>,
    /// The entries of `A₀` to `Aₙ`, each sorted by block, row and column. Just `[0]` without blocks.
    pub indptr: Indices,
    /// Each entry's block.
    pub block: Array<i32>,
    /// Each entry's row within its block.
    pub row: Array<i32>,
    /// Each entry's column within its block, at least its row.
    pub col: Array<i32>,
    /// Each entry's value.
    pub data: Array<f64>,
}

record!(Blocks counted by sizes {
    sizes: Integers = per_item(Holds::Other),
    diagonal: Bytes = per_item(Holds::Below(2)),
    rank_one: Bytes = per_item(Holds::Below(2)),
    indptr: Indices = Role { per: Per::Other, holds: Holds::Pointers },
    block: Integers = per_entry("indptr", Holds::Other),
    row: Integers = per_entry("indptr", Holds::Other),
    col: Integers = per_entry("indptr", Holds::Other),
    data: Floats = per_entry("indptr", Holds::Nonzero),
});

impl Part for Blocks {
    fn validate(&self, validator: &Validator) -> Result<()> {
        let (count, entries) = (self.sizes.len(), self.data.len());
        validator.every("blocks.sizes", &self.sizes, "at least 1", |size| size > 0)?;
        validator.pointers("blocks", &self.indptr, if count == 0 { 0 } else { validator.columns + 1 }, entries)?;
        validator.below("blocks.block", &self.block, count)?;
        let (block, row, col) = (&self.block[..], &self.row[..], &self.col[..]);
        let (sizes, diagonal) = (&self.sizes[..], &self.diagonal[..]);
        let inside = |k: usize| 0 <= row[k] && row[k] <= col[k] && col[k] < sizes[block[k] as usize];
        let fits = |k: usize| inside(k) && ((row[k] == col[k]) | (diagonal[block[k] as usize] == 0));
        if let Some(k) = validator.first_failure(entries, fits) {
            let fault = if inside(k) { "off the diagonal" } else { "outside the upper triangle of its block" };
            return Err(Error::Invalid(format!("entry {k} of blocks is {fault}")));
        }
        validator.sorted("blocks", &self.indptr, [block, row, col])
    }

    fn noun(&self) -> &'static str {
        "block"
    }

    fn features(&self) -> Vec<Feature> {
        if self.rank_one.contains(&1) { vec![Feature::Blocks, Feature::RankOne] } else { vec![Feature::Blocks] }
    }

    fn class(&self) -> ProblemClass {
        ProblemClass::Sdp
    }

    fn is_discrete(&self) -> bool {
        false
    }

    fn count(&self, counts: &mut Counts) {
        counts.blocks = self.sizes.len();
        counts.block_nonzeros = self.data.len();
    }

    /// Column `j` owns matrix `j + 1`.
    fn follow_columns(&mut self, columns: &Selection, options: &Options) -> Result<()> {
        let matrices =
            tabulate(columns.kept().len() + 1, options, |k| if k == 0 { 0 } else { columns.kept()[k - 1] + 1 })?;
        select_lists(self, "indptr", &matrices, options)
    }
}
