//! `read`, `scan` and `check`: open the input, try its layouts, and quote the lines at fault.

use crate::error::{Diagnostic, Error, ErrorKind, Fault, MpsError, Result, Severity};
use crate::options::Options;
use crate::problem::{Format, Layout, Problem, Summary};
use crate::sdpa::Denseness;
use crate::source::{Cursor, Input, Source};
use crate::{detect, mps, sdpa};

/// Reads an MPS or SDPA file.
///
/// What was doubtful is in [`Problem::warnings`]. Of several errors the first in the file is returned.
pub fn read<'a>(source: impl Into<Source<'a>>, options: &Options) -> Result<Problem> {
    let input = open(source.into(), options)?;
    let (mut problem, warnings) = settle(&input, options, false, read_layout)?.into_result()?;
    problem.warnings = warnings;
    problem.origin.iter_mut().for_each(|origin| origin.compression = input.compression);
    if options.relax_integers {
        problem.relax_integers()?;
    }
    if !options.names {
        problem.drop_names();
    }
    Ok(problem)
}

/// Finds the sizes and sections of a file without building the problem. It checks only the file's
/// outline, so [`read`] may still refuse it.
pub fn scan<'a>(source: impl Into<Source<'a>>, options: &Options) -> Result<Summary> {
    let input = open(source.into(), options)?;
    let (mut summary, _) = settle(&input, options, false, scan_layout)?.into_result()?;
    summary.origin.compression = input.compression;
    Ok(summary)
}

/// Lists, in file order, every fault that can be found and every line that solvers read differently.
pub fn check<'a>(source: impl Into<Source<'a>>, options: &Options) -> Result<Vec<Diagnostic>> {
    match open(source.into(), options) {
        Ok(input) => Ok(settle(&input, options, true, read_layout)?.diagnostics),
        Err(Error::Parse(diagnostic)) => Ok(vec![*diagnostic]),
        Err(other) => Err(other),
    }
}

fn open<'a>(source: Source<'a>, options: &Options) -> Result<Input<'a>> {
    // The start of an archive is a cut archive, and a start with only comments is empty.
    let vet = |start: &Input| match detect::layouts(start, options) {
        Err(Error::Parse(fault)) if !matches!(fault.kind(), ErrorKind::CorruptArchive | ErrorKind::EmptyFile) => {
            Err(Error::Parse(fault))
        }
        _ => Ok(()),
    };
    Input::open(source, options, vet)
}

/// The outcome of one pass over the text.
struct Pass<T> {
    value: Option<T>,
    diagnostics: Vec<Diagnostic>,
}

impl<T> Pass<T> {
    /// Runs `read` on a new cursor.
    fn of(
        input: &Input,
        options: &Options,
        thorough: bool,
        read: impl FnOnce(&mut Cursor) -> Result<Option<T>>,
    ) -> Result<Self> {
        let mut cursor = input.cursor(options, thorough)?;
        let value = match read(&mut cursor) {
            Err(Error::Parse(broken_off)) => {
                cursor.report.abort(*broken_off);
                None
            }
            value => value?,
        };
        Ok(Self { value, diagnostics: cursor.report.finish() })
    }

    fn failed(error: Error) -> Result<Self> {
        if let Error::Parse(diagnostic) = error {
            Ok(Self { value: None, diagnostics: vec![*diagnostic] })
        } else {
            Err(error)
        }
    }

    fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    fn into_result(self) -> Result<(T, Vec<Diagnostic>)> {
        match (self.first_error().cloned(), self.value) {
            (Some(error), _) => Err(Error::Parse(Box::new(error))),
            (None, Some(value)) => Ok((value, self.diagnostics)),
            (None, None) => unreachable!("a pass without a value reports why"),
        }
    }
}

type ReadLayout<T> = fn(&Input, &Options, bool, Layout) -> Result<Pass<T>>;

fn read_layout(input: &Input, options: &Options, thorough: bool, layout: Layout) -> Result<Pass<Problem>> {
    if layout.format() == Format::Sdpa {
        return Pass::of(input, options, thorough, |cursor| sdpa::read(cursor, layout, options));
    }
    let mut known = Some(mps::Foreknown::default());
    loop {
        let pass = Pass::of(input, options, thorough, |cursor| {
            Ok(match mps::read(cursor, layout, options, known.take().unwrap_or_default())? {
                mps::Outcome::Done(problem) => problem.map(|problem| *problem),
                mps::Outcome::Again(more) => known.replace(more).and(None),
            })
        })?;
        if known.is_none() {
            return Ok(pass);
        }
    }
}

fn scan_layout(input: &Input, options: &Options, thorough: bool, layout: Layout) -> Result<Pass<Summary>> {
    let scan = if layout.format() == Format::Sdpa { sdpa::scan } else { mps::scan };
    Pass::of(input, options, thorough, |cursor| scan(cursor, layout, options).map(Some))
}

/// The pass that decides: the first layout without errors, or else the one that got furthest.
fn settle<T>(input: &Input, options: &Options, thorough: bool, read: ReadLayout<T>) -> Result<Pass<T>> {
    let decide = || {
        let mut pass = match detect::layouts(input, options) {
            Ok(layouts) => best(input, options, thorough, &layouts, read)?,
            Err(error) => Pass::failed(error)?,
        };
        if pass.first_error().is_some() || (thorough && !pass.diagnostics.is_empty()) {
            quote(input, options, &mut pass)?;
        }
        input.unchanged().map(|()| pass)
    };
    let pass = decide().or_else(Pass::failed)?;
    options.tick(input.size(), input.size())?;
    Ok(pass)
}

fn best<T>(
    input: &Input,
    options: &Options,
    thorough: bool,
    layouts: &[Layout],
    read: ReadLayout<T>,
) -> Result<Pass<T>> {
    let read = |layout, thorough| read(input, options, thorough, layout);
    let mut best = read(layouts[0], thorough)?;
    let Some(&other) = layouts.get(1) else { return Ok(best) };
    // No layout mends the bytes themselves.
    let hopeless = |kind| matches!(kind, ErrorKind::CorruptArchive | ErrorKind::LimitExceeded | ErrorKind::FileChanged);
    let first = best.first_error().filter(|error| !hopeless(error.kind())).cloned();
    // A dense matrix on one line can pass for an entry with numbers to spare.
    if other == Layout::Dense
        && (first.is_some() || best.diagnostics.iter().any(|found| found.kind() == ErrorKind::SurplusTokens))
    {
        match Pass::of(input, options, false, |cursor| sdpa::denseness(cursor).map(Some))?.value {
            Some(Denseness::Surely) => return read(other, thorough),
            Some(Denseness::Maybe) => {}
            _ => return Ok(best),
        }
    }
    let Some(first) = first else { return Ok(best) };
    best.value = None;
    let second = read(other, false)?;
    // A wanted name is missed only after its section has been read, but is reported further up.
    let placed_early = matches!(
        first.fault,
        Fault::Mps(
            MpsError::ObjectiveNotFound { .. }
                | MpsError::SetNotFound { .. }
                | MpsError::UnknownRow { section: "REFROW", .. }
        )
    );
    if second.first_error().is_none_or(|error| error.line > first.line && !placed_early) {
        best = if thorough { read(other, true)? } else { second };
    }
    Ok(best)
}

/// Gives each diagnostic its source line. If an archive proves damaged, that is the cause of
/// whatever else went wrong.
fn quote<T>(input: &Input, options: &Options, pass: &mut Pass<T>) -> Result<()> {
    /// How much text past an error is searched for damage, which shows only at a checksum.
    const SEARCHED: u64 = 256 << 20;
    let suspect = pass
        .first_error()
        .is_some_and(|error| !matches!(error.kind(), ErrorKind::LimitExceeded | ErrorKind::CorruptArchive));
    let mut cursor = input.cursor(options, false)?;
    let quoted = cursor
        .quote(&mut pass.diagnostics, mps::add_blank_in_name)
        .and_then(|()| cursor.drain(if suspect { SEARCHED } else { 0 }));
    match quoted {
        Err(Error::Parse(damage)) if suspect && damage.kind() == ErrorKind::CorruptArchive => {
            pass.diagnostics = vec![*damage]
        }
        Ok(()) | Err(Error::Parse(_)) => {}
        Err(other) => return Err(other),
    }
    pass.diagnostics.iter_mut().for_each(Diagnostic::settle_column);
    Ok(())
}
