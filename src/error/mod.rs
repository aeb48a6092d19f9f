//! What can go wrong, and where in the file.

mod diagnostic;
mod fault;
mod input;
mod kinds;
mod place;
mod report;

pub use diagnostic::{Diagnostic, Severity};
pub use fault::{Fact, StoredFault, Word};
pub(crate) use fault::{decode, printable};
pub use kinds::{
    CbfError, EmpsError, ErrorKind, Fault, InputError, LpError, MpsError, NetError, SdpaError, SnapshotError,
    SolutionError,
};
pub(crate) use place::Place;
pub(crate) use report::{Report, ReportMode};

/// The result of this crate's functions.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed.
///
/// ```
/// use optread::{Error, ErrorKind};
///
/// match optread::read("examples/faulty.mps", &Default::default()) {
///     Err(Error::Parse(fault)) => assert_eq!(fault.kind(), ErrorKind::UnknownRow),
///     _ => panic!("expected a fault in the file"),
/// }
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is at fault. Of several faults this is the first.
    #[error("{0}")]
    Parse(Box<Diagnostic>),
    /// The operating system refused a read or a write.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The problem does not fit in memory.
    #[error("not enough memory for the problem")]
    OutOfMemory,
    /// The progress callback asked to stop.
    #[error("interrupted")]
    Interrupted,
    /// An option, or a problem built by hand, is inconsistent.
    #[error("{0}")]
    Invalid(String),
    /// The format cannot hold the problem. The message says what to do.
    #[error("{0}")]
    Unwritable(String),
}

impl Error {
    pub(crate) fn at(place: Place, fault: impl Into<Fault>) -> Self {
        Self::Parse(Box::new(Diagnostic::new(Severity::Error, place, fault.into())))
    }
}
