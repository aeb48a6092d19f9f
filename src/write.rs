//! `write`: choose the format, then send the text through an encoder to its target.

use std::borrow::Cow;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::format::{Compression, Format, Layout};
use crate::options::{Options, Progress};
use crate::output::repair::repaired;
use crate::output::{self, ContentKind, FileSuffixes, NameStyle, OpenFile, Output, WriteWarning, WriteWarnings};
use crate::problem::{Names, NamesOrNumbered, Problem, ValidationLevel};
use crate::{cbf, lp, mps, sdpa, snapshot};

/// Where a problem is written to.
///
/// ```
/// let problem = optread::read("examples/plan.mps", &Default::default())?;
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("plan.lp.gz");
/// optread::write(&problem, optread::Target::Path(&path), &Default::default())?;
/// optread::write(&problem, optread::Target::Stream(&mut std::io::stdout()), &Default::default())?;
/// assert_eq!(optread::read(&path, &Default::default())?, problem);
/// # Ok::<(), optread::Error>(())
/// ```
#[non_exhaustive]
pub enum Target<'a> {
    /// A file, which is replaced only once the new one is complete. A pipe, a device or a descriptor
    /// such as `/dev/stdout` is written to as a stream is.
    Path(&'a Path),
    /// A stream, which only the calling thread writes to. After a failure a compressed file in it is left unfinished.
    Stream(&'a mut (dyn Write + Send)),
}

impl<'a> From<&'a Path> for Target<'a> {
    fn from(path: &'a Path) -> Self {
        Self::Path(path)
    }
}

impl<'a> From<&'a PathBuf> for Target<'a> {
    fn from(path: &'a PathBuf) -> Self {
        Self::Path(path)
    }
}

impl<'a> From<&'a mut Vec<u8>> for Target<'a> {
    fn from(bytes: &'a mut Vec<u8>) -> Self {
        Self::Stream(bytes)
    }
}

/// How to write. Start from the default and set what differs.
///
/// ```
/// let problem = optread::read("examples/plan.mps", &Default::default())?;
/// let mut options = optread::WriteOptions::default();
/// options.format = Some(optread::Format::Lp);
/// options.names = false;
/// let mut text = Vec::new();
/// optread::write(&problem, &mut text, &options)?;
/// assert!(String::from_utf8_lossy(&text).contains("x0"));
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct WriteOptions {
    /// `None` follows the layout, then the file's suffix, then whether the problem has row cones or blocks.
    pub format: Option<Format>,
    /// `None` is sparse SDPA, or free MPS unless a name has a blank.
    pub layout: Option<Layout>,
    /// `None` follows the file's suffix: `.gz`, `.bz2`, `.xz`, `.zst` or `.lz4`.
    pub compression: Option<Compression>,
    /// False writes numbered names, or in a snapshot none.
    pub names: bool,
    /// `None` uses the cores that this process may use. The text never depends on it.
    pub threads: Option<usize>,
    /// Called with the bytes of text written so far, before compression, and a total of 0.
    pub progress: Option<Progress>,
    /// For the Python binding: changes the names that the format or its solvers cannot take.
    #[doc(hidden)]
    pub repair_names: bool,
    /// For the Python binding's text files: names in Windows-1252 are written as UTF-8.
    #[doc(hidden)]
    pub utf8: bool,
    /// For the Python binding: what is known of the file behind a stream.
    #[doc(hidden)]
    pub stream: OpenFile,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self {
            format: None,
            layout: None,
            compression: None,
            names: true,
            threads: None,
            progress: None,
            repair_names: false,
            utf8: false,
            stream: OpenFile::default(),
        }
    }
}

/// Writes a problem so that it reads back equal, or fails with [`Error::Unwritable`]. CBF has no names, ranges or general
/// bounds, so a problem with those reads back as another with the same solutions.
///
/// ```
/// let problem = optread::read("examples/plan.lp", &Default::default())?;
/// let mut mps = Vec::new();
/// optread::write(&problem, &mut mps, &Default::default())?;
/// assert_eq!(optread::read(&mps, &Default::default())?, problem);
/// # Ok::<(), optread::Error>(())
/// ```
pub fn write<'a>(problem: &Problem, target: impl Into<Target<'a>>, options: &WriteOptions) -> Result<()> {
    write_with_warnings(problem, target, options).map(drop)
}

/// As [`write()`], and tells what in the file a solver would misread or refuse.
///
/// ```
/// let text = "ROWS\n N cost\nCOLUMNS\n name cost 1\nENDATA";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// let warnings = optread::write_with_warnings(&problem, &mut Vec::new(), &Default::default())?;
/// assert!(warnings[0].to_string().starts_with("the column 'name' is spelled like a keyword"));
/// # Ok::<(), optread::Error>(())
/// ```
pub fn write_with_warnings<'a>(
    problem: &Problem,
    target: impl Into<Target<'a>>,
    options: &WriteOptions,
) -> Result<Vec<WriteWarning>> {
    let target = target.into();
    let suffixes = if let Target::Path(path) = target { FileSuffixes::of(path) } else { FileSuffixes::default() };
    let (format, compression) = (format(problem, &suffixes, options)?, options.compression.or(suffixes.compression));
    let content =
        if format == Format::Snapshot || compression.is_some() { ContentKind::Binary } else { ContentKind::Text };
    let mut running = Options::default();
    running.threads = options.threads;
    running.progress = options.progress.clone();
    let problem = &*with_repairs(problem, format, options, &running)?;
    let writer = Writer::new(problem, format, options, &running)?;
    let dry_run = || writer.dry_run(&mut Output::dry(&running));
    let send = |sink: &mut dyn Write| Output::to(sink, compression, &running, |out| writer.write(out));
    match target {
        Target::Path(path) => output::to_path(path, content, &running, dry_run, send)?,
        Target::Stream(stream) => {
            options.stream.validate(content)?;
            dry_run()?;
            send(stream)?;
        }
    }
    let mut warnings = WriteWarnings(writer.warnings());
    let named = options.stream.name.as_deref().map_or(suffixes, FileSuffixes::of);
    named.warn_of_format(format, &mut warnings);
    if options.stream.name.is_none() || options.stream.is_direct {
        named.warn_of_compression(compression, &mut warnings);
    }
    warn_in_any_format(problem, format, options, &mut warnings);
    Ok(warnings.0)
}

/// The problem under the names that are to be written.
fn with_repairs<'a>(
    problem: &'a Problem,
    format: Format,
    options: &WriteOptions,
    running: &Options,
) -> Result<Cow<'a, Problem>> {
    let fixed = options.layout == Some(Layout::Fixed);
    Ok(match format {
        _ if !options.repair_names => Cow::Borrowed(problem),
        Format::Mps => Cow::Owned(repaired(problem, &mps::SafeNames { problem, fixed }, running)?),
        Format::Lp => Cow::Owned(repaired(problem, &lp::SafeNames(problem), running)?),
        Format::Sdpa => Cow::Owned(Problem { col_names: Names::default(), ..problem.model() }),
        Format::Cbf | Format::Net | Format::Emps | Format::Snapshot => Cow::Borrowed(problem),
    })
}

fn warn_in_any_format(problem: &Problem, format: Format, options: &WriteOptions, warnings: &mut WriteWarnings) {
    if !options.names
        && !matches!(format, Format::Sdpa | Format::Cbf)
        && let Some(j) = NamesOrNumbered::columns(problem).first_shifted()
    {
        let reading =
            "gives up its name to another column, so a solution of this file does not fit the original by name";
        warnings.add("column", problem.col_names.raw(j), reading, "read the solution with the problem of the new file");
    }
    if format != Format::Snapshot {
        warnings.add_unsorted_breakpoints(problem);
    }
}

/// For the Python binding: puts `content` at `path` with the care that a problem gets.
pub fn save(path: &Path, content: &[u8], progress: Option<Progress>) -> Result<()> {
    let mut running = Options::default();
    running.progress = progress;
    let send = |sink: &mut dyn Write| Output::to(sink, None, &running, |out| out.text(content));
    let kind = if str::from_utf8(content).is_ok() { ContentKind::Text } else { ContentKind::Binary };
    output::to_path(path, kind, &running, || Ok(()), send)
}

/// A problem whose parts and names its format can hold.
enum Writer<'a> {
    Mps(Box<mps::Writer<'a>>),
    Lp(Box<lp::Writer<'a>>),
    Sdpa(&'a Problem),
    Cbf(Box<cbf::Writer<'a>>),
    Snapshot(Box<snapshot::Writer>),
}

impl<'a> Writer<'a> {
    fn new(problem: &'a Problem, format: Format, options: &WriteOptions, running: &Options) -> Result<Self> {
        let name_style = match (options.names, options.utf8) {
            (false, _) => NameStyle::Numbered,
            (true, false) => NameStyle::Stored,
            (true, true) => NameStyle::Utf8,
        };
        match format {
            Format::Mps => Ok(Self::Mps(Box::new(mps::Writer::new(problem, options.layout, name_style, running)?))),
            Format::Lp => Ok(Self::Lp(Box::new(lp::Writer::new(problem, name_style, running)?))),
            Format::Sdpa => sdpa::validate(problem, options.names).map(|()| Self::Sdpa(problem)),
            Format::Cbf => Ok(Self::Cbf(Box::new(cbf::Writer::new(problem)?))),
            Format::Net | Format::Emps => {
                Err(Error::Unwritable(format!("{} is only read; write MPS instead", format.title())))
            }
            Format::Snapshot => Ok(Self::Snapshot(Box::new(snapshot_writer(problem, options, running)?))),
        }
    }

    /// Finds the refusals that show only as the text is made, for a target that cannot be taken back.
    fn dry_run(&self, out: &mut Output) -> Result<()> {
        match self {
            Self::Mps(writer) => writer.dry_run(out),
            Self::Lp(_) | Self::Sdpa(_) | Self::Cbf(_) | Self::Snapshot(_) => Ok(()),
        }
    }

    fn write(&self, out: &mut Output) -> Result<()> {
        match self {
            Self::Mps(writer) => writer.write(out),
            Self::Lp(writer) => writer.write(out),
            Self::Sdpa(problem) => sdpa::write(problem, out),
            Self::Cbf(writer) => writer.write(out),
            Self::Snapshot(writer) => writer.write(out),
        }
    }

    fn warnings(&self) -> Vec<WriteWarning> {
        match self {
            Self::Mps(writer) => writer.warnings(),
            Self::Lp(writer) => writer.warnings(),
            Self::Sdpa(_) | Self::Cbf(_) | Self::Snapshot(_) => Vec::new(),
        }
    }
}

fn snapshot_writer(problem: &Problem, options: &WriteOptions, running: &Options) -> Result<snapshot::Writer> {
    if options.utf8 {
        return Err(Error::Invalid("a snapshot needs a file that is open in binary mode".into()));
    }
    // A read would refuse the file.
    problem.validate_with(ValidationLevel::Values, running)?;
    let mut problem = problem.clone();
    if !options.names {
        problem.drop_names();
    }
    snapshot::Writer::new(problem, None, running)
}

fn format(problem: &Problem, suffixes: &FileSuffixes, options: &WriteOptions) -> Result<Format> {
    let chosen = options.format.or(options.layout.map(Layout::format)).or(suffixes.format());
    let format = match (chosen, suffixes.last()) {
        (Some(format), _) => format,
        (None, suffix @ ("json" | "zip" | "nl")) => {
            return Err(Error::Unwritable(format!(
                "only MPS, LP, SDPA and CBF can be written, not .{suffix}; use .mps, .lp, .dat-s or .cbf, or .safetensors for a snapshot"
            )));
        }
        (None, _) if !problem.row_cones.kind.is_empty() => Format::Cbf,
        (None, _) if problem.blocks.sizes.is_empty() => Format::Mps,
        (None, _) => Format::Sdpa,
    };
    match options.layout {
        Some(Layout::Dense) => Err(Error::Unwritable("SDPA is written in sparse layout only".into())),
        Some(layout) => layout.belonging_to(format).map(|_| format),
        None => Ok(format),
    }
}
