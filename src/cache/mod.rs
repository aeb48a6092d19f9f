//! A folder of snapshots, each named by a hash of all that its problem depends on.
//!
//! An entry appears whole, by a rename, and is never changed. So there are no locks: processes that race
//! each write the same bytes, and one that is killed leaves at most a temporary file that nobody opens.

mod metadata;

use std::fs;
use std::path::Path;

use crate::detect;
use crate::error::{Diagnostic, Error, Place, Result, Severity, SnapshotError, printable};
use crate::format::Layout;
use crate::options::Options;
use crate::output::{self, Output};
use crate::problem::{Origin, Problem};
use crate::snapshot::{self, BlockHasher, CacheAttachment};
use crate::source::{Input, Source, whole_input};

/// Two builds from git may share a version, so `build.rs` adds a hash of the source.
const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), " ", env!("OPTREAD_SOURCE_HASH"));

/// The stored problem, or else what `parse` gives, which is then stored.
pub fn read(
    folder: &Path,
    input: &Input,
    options: &Options,
    parse: impl FnOnce() -> Result<Problem>,
) -> Result<Problem> {
    let before = options.reporting(0, input.size());
    // A compressed one shows only below: to unpack the start of every compressed file would slow each hit.
    if input.compression.is_none() && detect::is_snapshot(input)? {
        return parse();
    }
    // The key needs all of a stream, but one that is no problem should be refused from its start.
    if input.is_stream() && detect::format(input, &before).is_err() {
        return parse();
    }
    let key = key_of(input, &before)?;
    let entry = folder.join(format!("{key}.safetensors"));
    match load(&entry, &key, &before) {
        Ok(Some(problem)) => {
            input.unchanged()?;
            options.tick(input.size(), input.size())?;
            return Ok(problem);
        }
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        Ok(None) | Err(_) => {}
    }
    let mut problem = parse()?;
    let Some(origin) = problem.origin.as_ref().filter(|origin| origin.layout != Layout::Binary) else {
        return Ok(problem);
    };
    let after = options.reporting(input.size(), input.size());
    // A file can change without a new size or time. Its problem must not go under the old key.
    if key_of(input, &after)? != key {
        return Ok(problem);
    }
    match metadata::attachment(key, origin).and_then(|attachment| store(folder, &entry, &problem, attachment, &after)) {
        Ok(()) => {}
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        Err(error) => problem.warnings.push(failure(folder, &error)),
    }
    Ok(problem)
}

fn key_of(input: &Input, options: &Options) -> Result<String> {
    let mut digest = BlockHasher::default();
    digest.add(&[format!("{BUILD} {}", options.fingerprint()).as_bytes()], None, options)?;
    input.in_blocks(BlockHasher::BLOCK, |piece| digest.add(&[piece], None, options))?;
    Ok(digest.finish())
}

/// Whatever is wrong with an entry, it is made anew.
fn load(entry: &Path, key: &str, options: &Options) -> Result<Option<Problem>> {
    // To open a pipe would wait for ever.
    if !entry.is_file() {
        return Ok(None);
    }
    let mut options = options.clone();
    // That limit is for the text, which met it.
    options.max_bytes = u64::MAX;
    // On Windows a mapped entry would keep its folder from being deleted.
    options.mmap &= !cfg!(windows);
    let input = whole_input(Source::Path(entry), &options, &|_| Ok(()))?;
    let snapshot = snapshot::open(&input, &options)?;
    let Some((layout, sections)) = snapshot.attachment().and_then(|attachment| metadata::restore(&attachment, key))
    else {
        return Ok(None);
    };
    let mut problem = snapshot.problem(&input, &options)?;
    problem.origin = problem.origin.map(|origin| Origin { layout, sections, ..origin });
    Ok(Some(problem))
}

fn store(folder: &Path, entry: &Path, problem: &Problem, attachment: CacheAttachment, options: &Options) -> Result<()> {
    fs::create_dir_all(folder)?;
    let writer = snapshot::Writer::new(problem.clone(), Some(attachment), options)?;
    output::create(entry, |file| Output::to(file, None, options, |out| writer.write(out)))
}

fn failure(folder: &Path, error: &Error) -> Diagnostic {
    let fault = SnapshotError::CacheFailed {
        folder: folder.as_os_str().as_encoded_bytes().into(),
        cause: printable(&error.to_string()),
    };
    Diagnostic::new(Severity::Warning, Place::line(1), fault.into())
}
