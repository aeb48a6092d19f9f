//! `read`, `scan` and `check`: open the input, find its format, and hand it to that format.

use crate::error::{Diagnostic, Error, ErrorKind, ReportMode, Result};
use crate::format::Format;
use crate::options::Options;
use crate::problem::{Problem, Summary};
use crate::source::{self, Input, PassResult, Source};
use crate::{cache, cbf, detect, lp, mps, net, sdpa, snapshot};

/// Reads a file in any [`Format`].
///
/// What was doubtful is in [`Problem::warnings`]. Of several errors the first in the file is returned.
///
/// ```
/// let problem = optread::read("examples/plan.mps", &optread::Options::default())?;
/// for (name, cost) in problem.col_names.iter().zip(problem.c.iter()) {
///     println!("{name} costs {cost}");
/// }
/// assert_eq!(problem.kind(), "MILP");
/// # Ok::<(), optread::Error>(())
/// ```
pub fn read<'a>(source: impl Into<Source<'a>>, options: &Options) -> Result<Problem> {
    with_input(source.into(), options, read_or_load)
}

/// Finds the sizes and sections of a file without building the problem. It checks only the file's
/// outline, so [`read`] may still refuse it.
///
/// ```
/// let text = "ROWS\n N cost\n L cap\nCOLUMNS\n x cost 1 cap 2\n y cap 4\nENDATA";
/// let counts = optread::scan(text.as_bytes(), &Default::default())?.counts;
/// assert_eq!((counts.rows, counts.columns, counts.nonzeros), (1, 2, 2));
/// # Ok::<(), optread::Error>(())
/// ```
pub fn scan<'a>(source: impl Into<Source<'a>>, options: &Options) -> Result<Summary> {
    with_input(source.into(), options, scan_input)
}

/// Lists, in file order, every fault that can be found and every line that solvers read differently.
///
/// ```
/// use optread::ErrorKind;
///
/// let text = "ROWS\n N cost\nCOLUMNS\n x cost one\n y cots 2\nENDATA";
/// let faults = optread::check(text.as_bytes(), &Default::default())?;
/// let found: Vec<_> = faults.iter().map(|fault| (fault.line, fault.kind())).collect();
/// assert_eq!(found, [(4, ErrorKind::InvalidNumber), (5, ErrorKind::UnknownRow)]);
/// # Ok::<(), optread::Error>(())
/// ```
pub fn check<'a>(source: impl Into<Source<'a>>, options: &Options) -> Result<Vec<Diagnostic>> {
    match with_input(source.into(), options, check_input) {
        Err(Error::Parse(diagnostic)) => Ok(vec![*diagnostic]),
        outcome => outcome,
    }
}

/// What a format of text offers. It settles its own layouts.
struct TextFormat {
    read: fn(&Input, &Options, ReportMode) -> Result<PassResult<Problem>>,
    scan: fn(&Input, &Options) -> Result<PassResult<Summary>>,
    /// Adds help that follows from the line at fault.
    advise: fn(&mut Diagnostic, &[u8]),
}

impl TextFormat {
    /// `None` for a snapshot, which has no lines to go through or to quote.
    fn of(format: Format) -> Option<Self> {
        match format {
            Format::Mps => Some(Self { read: mps::read, scan: mps::scan, advise: mps::advise }),
            Format::Sdpa => Some(Self { read: sdpa::read, scan: sdpa::scan, advise: no_advice }),
            Format::Lp => Some(Self { read: lp::read, scan: lp::scan, advise: lp::advise }),
            Format::Cbf => Some(Self { read: cbf::read, scan: cbf::scan, advise: no_advice }),
            Format::Net => Some(Self { read: net::read, scan: net::scan, advise: no_advice }),
            Format::Emps => Some(Self { read: mps::packed::read, scan: mps::packed::scan, advise: no_advice }),
            Format::Snapshot => None,
        }
    }
}

fn no_advice(_: &mut Diagnostic, _: &[u8]) {}

fn read_or_load(input: &Input, options: &Options) -> Result<Problem> {
    let mut problem = match &options.cache {
        Some(folder) => cache::read(folder, input, options, || read_input(input, options))?,
        None => read_input(input, options)?,
    };
    if let Some(origin) = &mut problem.origin {
        origin.compression = input.compression;
    }
    Ok(problem)
}

fn read_input(input: &Input, options: &Options) -> Result<Problem> {
    let text = |format: &TextFormat, options: &Options| (format.read)(input, options, ReportMode::FirstError);
    let pass = run(input, options, ReportMode::FirstError, text, snapshot::read)?;
    let (mut problem, warnings) = pass.into_result()?;
    problem.warnings = warnings;
    if options.relax_integers {
        problem.relax_integers()?;
    }
    if !options.names {
        problem.drop_names();
    }
    Ok(problem)
}

fn scan_input(input: &Input, options: &Options) -> Result<Summary> {
    let text = |format: &TextFormat, options: &Options| (format.scan)(input, options);
    let pass = run(input, options, ReportMode::FirstError, text, snapshot::scan)?;
    let (mut summary, _) = pass.into_result()?;
    summary.origin.compression = input.compression;
    if options.relax_integers {
        summary.counts.integers = 0;
    }
    Ok(summary)
}

fn check_input(input: &Input, options: &Options) -> Result<Vec<Diagnostic>> {
    let text = |format: &TextFormat, options: &Options| (format.read)(input, options, ReportMode::AllFaults);
    let pass = run(input, options, ReportMode::AllFaults, text, snapshot::check)?;
    Ok(pass.diagnostics)
}

fn with_input<T: Send>(source: Source, options: &Options, work: fn(&Input, &Options) -> Result<T>) -> Result<T> {
    source::with_input(source, options, &|start| check_start(start, options), work)
}

/// Fails if no file that starts so can be read.
fn check_start(start: &Input, options: &Options) -> Result<()> {
    // The start of a compressed file is a truncated file, and a start with only comments is empty.
    let may_come_right = |fault: &Diagnostic| matches!(fault.kind(), ErrorKind::CorruptArchive | ErrorKind::EmptyFile);
    match detect::format(start, options) {
        Err(Error::Parse(fault)) if !may_come_right(&fault) => Err(Error::Parse(fault)),
        _ => Ok(()),
    }
}

/// For the Python binding: whether every file that begins with `start` is refused. `start` must be long.
pub fn is_unreadable(start: &[u8], options: &Options) -> bool {
    Input::of_bytes(start).is_ok_and(|start| check_start(&start, options).is_err())
}

/// Has `text` or `snapshot` read the input, and quotes the lines that the caller will see.
fn run<T>(
    input: &Input,
    options: &Options,
    mode: ReportMode,
    text: impl Fn(&TextFormat, &Options) -> Result<PassResult<T>>,
    snapshot: fn(&Input, &Options) -> Result<PassResult<T>>,
) -> Result<PassResult<T>> {
    input.or_on_one_thread(options, |options| attempt(input, options, mode, &text, snapshot))
}

fn attempt<T>(
    input: &Input,
    options: &Options,
    mode: ReportMode,
    text: impl Fn(&TextFormat, &Options) -> Result<PassResult<T>>,
    snapshot: fn(&Input, &Options) -> Result<PassResult<T>>,
) -> Result<PassResult<T>> {
    let (outcome, advise) = match detect::format(input, options).map(TextFormat::of) {
        Ok(Some(format)) => (text(&format, options), format.advise),
        Ok(None) => return or_refused(snapshot(input, options)),
        Err(error) => (Err(error), no_advice as _),
    };
    let mut pass = or_refused(outcome)?;
    if pass.first_error().is_some() || (mode == ReportMode::AllFaults && !pass.diagnostics.is_empty()) {
        pass.quote(input, options, advise)?;
    }
    let pass = or_refused(input.unchanged().map(|()| pass))?;
    options.tick(input.size(), input.size())?;
    Ok(pass)
}

fn or_refused<T>(outcome: Result<PassResult<T>>) -> Result<PassResult<T>> {
    match outcome {
        Err(Error::Parse(error)) => Ok(PassResult::refused(*error)),
        other => other,
    }
}
