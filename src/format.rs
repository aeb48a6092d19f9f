//! The formats of files, their layouts, and their compressions.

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
    /// The Conic Benchmark Format.
    Cbf,
    /// CPLEX's NET format, for network flows. It is only read.
    Net,
    /// Netlib's compressed form of MPS, which the program `emps` expands. It is only read.
    Emps,
}

impl Format {
    /// What messages call it.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Mps => "MPS",
            Self::Sdpa => "SDPA",
            Self::Lp => "LP format",
            Self::Snapshot => "a snapshot",
            Self::Cbf => "CBF",
            Self::Net => "NET format",
            Self::Emps => "Netlib's compressed form",
        }
    }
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
    /// CBF, which has just this one.
    Coordinate,
    /// NET format, which has just this one.
    Network,
    /// Netlib's compressed form, which has just this one.
    Packed,
}

impl Layout {
    /// The format that has this layout.
    pub fn format(self) -> Format {
        match self {
            Self::Free | Self::Fixed => Format::Mps,
            Self::Sparse | Self::Dense => Format::Sdpa,
            Self::Algebraic => Format::Lp,
            Self::Binary => Format::Snapshot,
            Self::Coordinate => Format::Cbf,
            Self::Network => Format::Net,
            Self::Packed => Format::Emps,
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

/// How many bytes [`is_snapshot`] needs.
pub(crate) const SNAPSHOT_HEAD: usize = 9;

/// Whether a file that starts with `head` is a snapshot. safetensors has no magic number. It starts with a length in
/// eight bytes, which no text does, and a brace.
pub(crate) fn is_snapshot(head: &[u8]) -> bool {
    matches!(head, [_, _, _, _, 0, 0, 0, 0, b'{', ..])
}
