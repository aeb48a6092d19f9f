//! The options of a read.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::dialect::Dialect;
use crate::error::{Error, Result};
use crate::format::{Format, Layout};

/// Called with `(bytes_done, bytes_total)` about every hundred kilobytes, always on the thread
/// that started the call. Returning false stops it with [`Error::Interrupted`].
///
/// A read counts bytes as stored, and starts over if it tries a second layout. Until the last byte
/// of a stream has arrived, both numbers are 0.
///
/// ```
/// let mut options = optread::Options::default();
/// options.progress = Some(std::sync::Arc::new(|_done, _total| false));
/// assert!(matches!(optread::read("examples/plan.mps", &options), Err(optread::Error::Interrupted)));
/// ```
pub type Progress = Arc<dyn Fn(u64, u64) -> bool + Send + Sync>;

/// How to read. Start from the default and set what differs.
///
/// ```
/// let mut options = optread::Options::default();
/// options.relax_integers = true;
/// options.names = false;
/// let problem = optread::read("examples/plan.mps", &options)?;
/// assert_eq!(problem.kind(), "LP");
/// assert!(problem.col_names.is_empty());
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// `None` decides from the content.
    pub format: Option<Format>,
    /// `None` tries both layouts of the format.
    pub layout: Option<Layout>,
    /// How to read what solvers disagree on.
    pub dialect: Dialect,
    /// Refuse what the standard forbids, even where it has a sensible reading.
    pub strict: bool,
    /// The free row to use as the objective, instead of the first or OBJNAME's.
    pub objective: Option<String>,
    /// The RHS set to use instead of the first.
    pub rhs: Option<String>,
    /// The RANGES set to use instead of the first.
    pub ranges: Option<String>,
    /// The BOUNDS set to use instead of the first.
    pub bounds: Option<String>,
    /// Make integer columns continuous. Their bounds stay.
    pub relax_integers: bool,
    /// Keep the names of rows, columns, cones, sets and general constraints.
    pub names: bool,
    /// `None` uses the cores that this process may use. The result never depends on it.
    pub threads: Option<usize>,
    /// Map large plain files. Turn it off for a file that another process may cut meanwhile.
    pub mmap: bool,
    /// Check a snapshot's checksum and every invariant. Without that, a damaged one gives a problem that
    /// fails [`validate`](crate::Problem::validate), or a wrong one.
    pub verify: bool,
    /// A folder in which [`read`](crate::read()) keeps a snapshot of each text that it parses, and looks first.
    pub cache: Option<PathBuf>,
    /// The most text to accept, after decompression.
    pub max_bytes: u64,
    /// A callback that reports progress and can stop the read.
    pub progress: Option<Progress>,
    pub(crate) tuning: Tuning,
    cores: OnceLock<usize>,
}

/// Choices that never change the result, which tests vary to show that.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// A chunk and the piece made from it should fit in a core's own cache.
    pub chunk_bytes: usize,
    /// Do without the instructions that only some processors have.
    pub portable: bool,
    /// Read the common statements of an LP file on the fast path, and the quadratic sections of MPS rows in runs.
    pub fast_path: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: None,
            layout: None,
            dialect: Dialect::default(),
            strict: false,
            objective: None,
            rhs: None,
            ranges: None,
            bounds: None,
            relax_integers: false,
            names: true,
            threads: None,
            mmap: true,
            verify: true,
            cache: None,
            max_bytes: 1 << 40,
            progress: None,
            tuning: Tuning { chunk_bytes: 128 << 10, portable: false, fast_path: true },
            cores: OnceLock::new(),
        }
    }
}

impl Options {
    pub(crate) fn on_one_thread(&self) -> Self {
        Self { threads: Some(1), ..self.clone() }
    }

    pub(crate) fn tick(&self, done: u64, total: u64) -> Result<()> {
        if self.progress.as_ref().is_none_or(|progress| progress(done, total)) {
            Ok(())
        } else {
            Err(Error::Interrupted)
        }
    }

    /// The first option that is given, of those that choose among the readings of an MPS file.
    pub(crate) fn first_for_mps(&self) -> Option<&'static str> {
        let given = [
            ("objective", self.objective.is_some()),
            ("rhs", self.rhs.is_some()),
            ("ranges", self.ranges.is_some()),
            ("bounds", self.bounds.is_some()),
            ("dialect", self.dialect != Dialect::default()),
        ];
        given.into_iter().find_map(|(option, is_given)| is_given.then_some(option))
    }

    /// Refuses those options for a `format` in which they mean nothing, rather than ignoring them.
    pub(crate) fn refuse_those_for_mps(&self, format: Format) -> Result<()> {
        let Some(option) = self.first_for_mps() else { return Ok(()) };
        Err(Error::Invalid(format!("the option `{option}` is for MPS, and this file is in {}", format.title())))
    }

    /// The options that a read's outcome depends on, for a cache's key.
    pub(crate) fn fingerprint(&self) -> String {
        // No `..` here: a new option must enter the key, or be passed over by name.
        #[rustfmt::skip]
        let Self {
            format, layout, dialect, strict, objective, rhs, ranges, bounds, relax_integers, names, max_bytes,
            threads: _, mmap: _, verify: _, cache: _, progress: _, tuning: _, cores: _,
        } = self;
        let choices =
            (format, layout, dialect, strict, objective, rhs, ranges, bounds, relax_integers, names, max_bytes);
        format!("{choices:?}")
    }

    /// For work beside the text: it can be stopped, but its progress stands still at these numbers.
    pub(crate) fn reporting(&self, done: u64, total: u64) -> Self {
        let standing = |progress: Progress| Arc::new(move |_, _| progress(done, total)) as Progress;
        Self { progress: self.progress.clone().map(standing), ..self.clone() }
    }

    /// How many threads to use for so many tasks.
    pub(crate) fn threads_for(&self, tasks: usize) -> usize {
        // Counting the cores reads several files, which takes longer than reading a small problem.
        if tasks <= 1 {
            return 1;
        }
        self.threads.unwrap_or_else(|| *self.cores.get_or_init(cores)).clamp(1, tasks)
    }
}

/// The number of cores that this process may use.
fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
