//! Sizes of a problem, and the make-up of the file that it came from.

use super::{CscMatrix, Problem, Sense, integrality};
use crate::error::{Error, Result};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MPS, for linear, quadratic and conic problems.
    Mps,
    /// SDPA, for semidefinite problems.
    Sdpa,
    /// CPLEX's LP format, which writes rows as algebra.
    Lp,
    /// A problem's arrays in a safetensors file, which loads without parsing.
    Snapshot,
}

/// How a format's data is arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// MPS with fields between blanks.
    Free,
    /// MPS with fields in fixed columns.
    Fixed,
    /// SDPA with one entry a line.
    Sparse,
    /// SDPA with every matrix in full.
    Dense,
    /// LP format, which has just this one.
    Algebraic,
    /// A snapshot, which has just this one.
    Binary,
}

impl Layout {
    /// The format that has this layout.
    pub fn format(self) -> Format {
        match self {
            Self::Free | Self::Fixed => Format::Mps,
            Self::Sparse | Self::Dense => Format::Sdpa,
            Self::Algebraic => Format::Lp,
            Self::Binary => Format::Snapshot,
        }
    }

    pub(crate) fn belonging_to(self, format: Format) -> Result<Self> {
        let mismatch = || Error::Invalid(format!("the format {format:?} has no {self:?} layout").to_lowercase());
        Some(self).filter(|layout| layout.format() == format).ok_or_else(mismatch)
    }
}

/// A compression format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    Lz4,
}

impl Compression {
    /// The format's usual name, such as `"gzip"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Lz4 => "lz4",
        }
    }
}

/// A section of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// Its header in capitals, or for SDPA what it holds.
    pub name: &'static str,
    /// The line on which it starts, from 1.
    pub line: u64,
}

/// The make-up of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Origin {
    /// The layout in which it was read, and with that its format.
    pub layout: Layout,
    /// How it was compressed.
    pub compression: Option<Compression>,
    /// Its sections in order.
    pub sections: Vec<Section>,
    /// How many rows of `A` are declared before the objective.
    pub objective_position: Option<usize>,
    /// The RHS set that was used.
    pub rhs: Option<String>,
    /// The RANGES set that was used.
    pub ranges: Option<String>,
    /// The BOUNDS set that was used.
    pub bounds: Option<String>,
    /// For the Python binding: a solver that reads the file numbers its columns otherwise. Either names were dropped
    /// of which one was the numbered name of another column, or a column was folded that was not among the last.
    #[doc(hidden)]
    pub has_moved_columns: bool,
}

impl Origin {
    pub(crate) fn new(layout: Layout) -> Self {
        Self {
            layout,
            compression: None,
            sections: Vec::new(),
            objective_position: None,
            rhs: None,
            ranges: None,
            bounds: None,
            has_moved_columns: false,
        }
    }
}

/// The sizes of a problem. `docs/python.md` says which of them [`scan`](crate::scan) only estimates.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Rows of `A`.
    pub rows: usize,
    /// Columns of `A`.
    pub columns: usize,
    /// Entries of `A`.
    pub nonzeros: usize,
    /// Integer and semi-integer columns.
    pub integers: usize,
    /// Entries in the lower triangle of the objective's `Q`.
    pub quadratic_nonzeros: usize,
    /// Rows with quadratic terms.
    pub quadratic_constraints: usize,
    /// Cones.
    pub cones: usize,
    /// Special ordered sets.
    pub sos: usize,
    /// Indicator constraints.
    pub indicators: usize,
    /// Semidefinite blocks.
    pub blocks: usize,
    /// Entries in the upper triangles of the semidefinite constraint's matrices.
    pub block_nonzeros: usize,
}

/// What [`scan`](crate::scan) finds out about a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The problem's name.
    pub name: String,
    /// The objective row's name.
    pub objective_name: String,
    /// The direction of optimization.
    pub sense: Sense,
    /// The sizes.
    pub counts: Counts,
    /// The sections and sets.
    pub origin: Origin,
}

impl Summary {
    pub(crate) fn new(layout: Layout) -> Self {
        let (name, objective_name, sense, counts) = Default::default();
        Self { name, objective_name, sense, counts, origin: Origin::new(layout) }
    }
}

impl Problem {
    /// The problem's sizes.
    pub fn counts(&self) -> Counts {
        Counts {
            rows: self.a.rows,
            columns: self.c.len(),
            nonzeros: self.a.nnz(),
            integers: self.integrality.iter().filter(|&kind| kind & integrality::INTEGER != 0).count(),
            quadratic_nonzeros: self.q.as_ref().map_or(0, CscMatrix::nnz),
            quadratic_constraints: self.quadratic_constraints.row.len(),
            cones: self.cones.kind.len(),
            sos: self.sos.sos_type.len(),
            indicators: self.indicators.row.len(),
            blocks: self.blocks.sizes.len(),
            block_nonzeros: self.blocks.data.len(),
        }
    }
}
