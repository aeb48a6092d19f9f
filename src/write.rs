//! `write`: choose the format, then send the text through an encoder to its target.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::options::{Options, Progress};
use crate::output::{self, Encoder, Output};
use crate::problem::{Compression, Format, Layout, Problem};
use crate::{mps, sdpa};

/// Where a problem is written to.
#[non_exhaustive]
pub enum Target<'a> {
    /// A file, which is replaced only once the new one is complete.
    Path(&'a Path),
    /// A stream.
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
#[derive(Clone)]
#[non_exhaustive]
pub struct WriteOptions {
    /// `None` follows the layout, then the file's suffix, then whether the problem has blocks.
    pub format: Option<Format>,
    /// `None` is sparse SDPA, or free MPS unless a name has a blank.
    pub layout: Option<Layout>,
    /// `None` follows the file's suffix: `.gz`, `.bz2`, `.xz`, `.zst` or `.lz4`.
    pub compression: Option<Compression>,
    /// False writes numbered names.
    pub names: bool,
    /// `None` uses the cores that this process may use. The text never depends on it.
    pub threads: Option<usize>,
    /// Called with the bytes of text so far, and a total of 0.
    pub progress: Option<Progress>,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self { format: None, layout: None, compression: None, names: true, threads: None, progress: None }
    }
}

/// Writes a problem so that it reads back equal, or fails with [`Error::Unwritable`].
pub fn write<'a>(problem: &Problem, target: impl Into<Target<'a>>, options: &WriteOptions) -> Result<()> {
    let target = target.into();
    let (suffix, compression) = if let Target::Path(path) = target { suffixes(path) } else { Default::default() };
    let mut running = Options::default();
    (running.threads, running.progress) = (options.threads, options.progress.clone());
    let mps = match format(problem, &suffix, options)? {
        Format::Mps => Some(mps::Writer::new(problem, options.layout, options.names, &running)?),
        Format::Sdpa => sdpa::vet(problem, options.names).map(|()| None)?,
    };
    let send = |sink: &mut (dyn Write + Send), compression| {
        let mut encoder = Encoder::new(compression, BufWriter::with_capacity(64 << 10, sink))?;
        let mut out = Output::new(encoder.writer(), &running);
        match &mps {
            Some(writer) => writer.write(&mut out)?,
            None => sdpa::write(problem, &mut out)?,
        }
        Ok(encoder.finish()?)
    };
    match target {
        Target::Path(path) => output::replace(path, |file| send(file, options.compression.or(compression))),
        Target::Stream(stream) => {
            // A number that does not fit shows only as it is formatted, and a stream cannot be taken back.
            if mps.is_some() {
                send(&mut io::sink(), None)?;
            }
            send(stream, options.compression)
        }
    }
}

/// The suffix that names the format, in lower case, and the compression that a further one names.
fn suffixes(path: &Path) -> (String, Option<Compression>) {
    let suffix = |path: &Path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let compression = match &suffix(path)[..] {
        "gz" => Compression::Gzip,
        "bz2" => Compression::Bzip2,
        "xz" => Compression::Xz,
        "zst" | "zstd" => Compression::Zstd,
        "lz4" => Compression::Lz4,
        _ => return (suffix(path), None),
    };
    (suffix(&path.with_extension("")), Some(compression))
}

fn format(problem: &Problem, suffix: &str, options: &WriteOptions) -> Result<Format> {
    let format = match (options.format.or(options.layout.map(Layout::format)), suffix) {
        (Some(format), _) => format,
        (None, "mps" | "qps") => Format::Mps,
        (None, "dat-s" | "sdpa") => Format::Sdpa,
        (None, "lp" | "json" | "zip" | "cbf" | "nl") => {
            return Err(Error::Unwritable(format!(
                "only MPS and SDPA can be written, not .{suffix}; use .mps or .dat-s"
            )));
        }
        (None, _) if problem.blocks.sizes.is_empty() => Format::Mps,
        (None, _) => Format::Sdpa,
    };
    match options.layout {
        Some(Layout::Dense) => Err(Error::Unwritable("SDPA is written in sparse layout only".into())),
        Some(layout) => layout.belonging_to(format).map(|_| format),
        None => Ok(format),
    }
}
