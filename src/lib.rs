//! Reads and writes optimization problems in MPS, LP, SDPA and CBF format, and as snapshots that need no parsing. It
//! also reads CPLEX's NET format and Netlib's compressed form of MPS.
//!
//! ```
//! let text = "NAME plan
//! ROWS
//!  N cost
//!  L cap
//! COLUMNS
//!  x cost 1 cap 2
//!  y cost 3 cap 4
//! RHS
//!  b cap 9
//! ENDATA";
//! let problem = optread::read(text.as_bytes(), &optread::Options::default())?;
//! assert_eq!(problem.c[..], [1.0, 3.0]);
//! assert_eq!(problem.a.column(1).collect::<Vec<_>>(), [(0, 4.0)]);
//! assert_eq!(problem.col_names.at(1), "y");
//! # Ok::<(), optread::Error>(())
//! ```
//!
//! [`read()`] takes a path, bytes or a stream, compressed or not, and parses it on all cores. [`scan`]
//! only counts, and [`check`] lists every fault. A file is read as its author meant it, read with a
//! [warning](Problem::warnings), or refused with a [`Diagnostic`]. [`write()`] writes a file that
//! reads back equal.
#![warn(missing_docs)]

mod builder;
mod cache;
mod cbf;
mod cpu;
mod detect;
pub mod dialect;
mod error;
mod families;
mod format;
mod guard;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod lp;
mod memory;
mod mps;
mod net;
mod options;
mod output;
mod parallel;
mod portable;
mod problem;
mod read;
mod reshape;
mod sdpa;
mod snapshot;
mod solution;
mod source;
mod storage;
mod text;
mod write;

pub use error::{
    CbfError, Diagnostic, EmpsError, Error, ErrorKind, Fact, Fault, InputError, LpError, MpsError, NetError, Result,
    SdpaError, Severity, SnapshotError, SolutionError, StoredFault, Word,
};
pub use format::{Compression, Format, Layout};
pub use memory::{Array, Indices};
pub use options::{Options, Progress};
pub use output::WriteWarning;
pub use problem::parts::*;
pub use problem::{Counts, CscMatrix, Names, Origin, Problem, Section, Sense, Summary};
pub use read::{check, read, scan};
pub use source::Source;
pub use text::NameIndex;
pub use write::{Target, WriteOptions, write, write_with_warnings};

/// What the Python binding needs beyond the public API. Nothing here is stable.
#[doc(hidden)]
pub mod binding {
    pub use crate::families::{Families, families};
    pub use crate::output::names::filled_names;
    pub use crate::output::{ContentKind, OpenFile};
    pub use crate::problem::feature::Feature;
    pub use crate::problem::fields::{Field, Record};
    pub use crate::problem::roles::{Holds, Per, Role};
    pub use crate::problem::{array_bytes, features};
    pub use crate::read::is_unreadable;
    pub use crate::reshape::{take, with_slacks};
    pub use crate::snapshot::{StoredOrigin, Warning};
    pub use crate::solution::{
        MissingColumns, Solution, SolutionListing, assign as assign_solution, read as read_solution,
    };
    pub use crate::source::{decoder, recognize as recognize_compression};
    pub use crate::storage::is_remote;
    pub use crate::text::{has_repeated_names, index_names, name_positions};
    pub use crate::write::save;
}
