//! From a [`Source`] to an [`Input`].

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use super::intake::{Intake, StartCheck, StreamStart};
use super::spool::Spool;
use super::{Input, Source, input};
use crate::error::Result;
use crate::memory::{Buffer, lengthen};
use crate::options::Options;
use crate::storage::{SharedFile, regular_metadata};

#[expect(clippy::large_enum_variant, reason = "there is one for each call, and only for a moment")]
enum OpenedSource<'a> {
    Whole(Input<'a>),
    Arriving(Intake<'a>, Arc<Spool>),
}

/// Gives `work` the input. A long stream is still arriving, and `work` then runs on another thread.
pub fn with_input<T: Send>(
    source: Source,
    options: &Options,
    check: StartCheck,
    work: impl Fn(&Input, &Options) -> Result<T> + Sync,
) -> Result<T> {
    match open(source, options)? {
        OpenedSource::Whole(input) => work(&input, options),
        OpenedSource::Arriving(mut intake, spool) => match intake.beside(&spool, options, &work)? {
            Some(value) => Ok(value),
            None => work(&intake.finish(spool, options, check)?, options),
        },
    }
}

/// For work that must stay on the calling thread. A stream is copied first.
pub fn whole_input<'a>(source: Source<'a>, options: &Options, check: StartCheck) -> Result<Input<'a>> {
    match open(source, options)? {
        OpenedSource::Whole(input) => Ok(input),
        OpenedSource::Arriving(mut intake, spool) => intake.finish(spool, options, check),
    }
}

fn open<'a>(source: Source<'a>, options: &Options) -> Result<OpenedSource<'a>> {
    match source {
        Source::Bytes(bytes) => Input::of_bytes(bytes).map(OpenedSource::Whole),
        Source::Stream(stream) => open_stream(stream, options),
        Source::Open(file) => Input::of_file(SharedFile::new(file), file.metadata()?, false).map(OpenedSource::Whole),
        Source::Path(path) => open_file(File::open(path)?, options),
    }
}

fn open_file(mut file: File, options: &Options) -> Result<OpenedSource<'static>> {
    let expected = match regular_metadata(&file)? {
        Some(metadata) if metadata.len() >= input::LARGE => {
            return Input::of_file(SharedFile::new(file), metadata, options.mmap).map(OpenedSource::Whole);
        }
        // To copy a small file is quicker than to map it, and safe if it is cut meanwhile.
        Some(metadata) => metadata.len() as usize,
        None => 0,
    };
    let start = read_once(&mut file, expected)?;
    if start.len() == expected && expected > 0 {
        return Input::of_copy(Buffer::from(start)).map(OpenedSource::Whole);
    }
    open_stream(io::Cursor::new(start).chain(file), options)
}

fn open_stream<'a>(stream: impl Read + 'a, options: &Options) -> Result<OpenedSource<'a>> {
    let mut intake = Intake::new(stream);
    match intake.start(options)? {
        StreamStart::Whole(bytes) => Input::of_copy(bytes).map(OpenedSource::Whole),
        StreamStart::Partial(spool) => Ok(OpenedSource::Arriving(intake, spool)),
    }
}

/// What one call gives of a file that should have `expected` bytes. It asks for more, so that getting just so many
/// shows that the file ends there.
fn read_once(file: &mut File, expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if expected > 0 {
        lengthen(&mut bytes, expected + 1)?;
        let len = match file.read(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            outcome => outcome?,
        };
        bytes.truncate(len);
    }
    Ok(bytes)
}
