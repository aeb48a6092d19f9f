//! An input that is no text: mapped whole if it can be, and otherwise copied as far as it is asked for.

use std::io::{self, Read};

use super::Input;
use super::cursor::ProgressReporter;
use super::decompress::DecodeError;
use super::encoding::Stream;
use crate::error::{Error, InputError, Place, Result};
use crate::memory::{Buffer, SnapshotBytes};

const STEP: usize = 128 << 10;

pub struct BinaryInput<'a> {
    state: BinaryStorage<'a>,
    progress: ProgressReporter<'a>,
}

enum BinaryStorage<'a> {
    Mapped(SnapshotBytes, &'a Input<'a>),
    Copying(Buffer<u8>, Stream<'a>),
}

impl<'a> BinaryInput<'a> {
    pub(super) fn mapped(region: SnapshotBytes, input: &'a Input<'a>, progress: ProgressReporter<'a>) -> Self {
        Self { state: BinaryStorage::Mapped(region, input), progress }
    }

    pub(super) fn copying(stream: io::Result<Stream<'a>>, progress: ProgressReporter<'a>) -> Result<Self> {
        Ok(Self { state: BinaryStorage::Copying(Buffer::default(), stream.map_err(tag_error)?), progress })
    }

    /// The first `len` bytes, or all if there are fewer. Memory grows with the bytes that come, not with `len`.
    pub fn first(&mut self, len: usize) -> Result<&[u8]> {
        if let BinaryStorage::Mapped(region, input) = &self.state {
            input.preload(0..len.min(region.len()) as u64, &mut Vec::new())?;
        }
        self.untouched(len)
    }

    /// The length of [`first`](Self::first). Of a mapping, this reads nothing.
    pub fn len_up_to(&mut self, len: usize) -> Result<usize> {
        self.untouched(len).map(<[u8]>::len)
    }

    fn untouched(&mut self, len: usize) -> Result<&[u8]> {
        let limit = self.progress.options.max_bytes;
        let bytes: &[u8] = match &mut self.state {
            BinaryStorage::Mapped(region, _) => region,
            BinaryStorage::Copying(buffer, stream) => {
                let enough = usize::try_from(limit).map_or(len, |limit| len.min(limit.saturating_add(1)));
                fill(buffer, stream, enough, &self.progress)?;
                buffer
            }
        };
        if bytes.len() as u64 > limit {
            return Err(Error::at(Place::line(1), InputError::LimitExceeded { what: "bytes (max_bytes)", limit }));
        }
        Ok(&bytes[..len.min(bytes.len())])
    }

    /// All that has been asked for.
    pub fn finish(self) -> SnapshotBytes {
        match self.state {
            BinaryStorage::Mapped(region, _) => region,
            BinaryStorage::Copying(buffer, _) => SnapshotBytes::Copied(buffer.settled()),
        }
    }
}

fn fill(buffer: &mut Buffer<u8>, stream: &mut Stream, len: usize, progress: &ProgressReporter) -> Result<()> {
    while buffer.len() < len {
        progress.tick()?;
        let filled = buffer.len();
        buffer.pad(filled + STEP.min(len - filled), 0)?;
        let outcome = stream.read(&mut buffer[filled..]);
        buffer.truncate(filled + outcome.as_ref().map_or(0, |&read| read));
        match outcome {
            Ok(0) => break,
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(tag_error(error)),
            Ok(_) | Err(_) => {}
        }
    }
    Ok(())
}

fn tag_error(error: io::Error) -> Error {
    match error.downcast::<DecodeError>() {
        Ok(DecodeError { compression, cause }) => {
            let fault = InputError::CorruptArchive { compression: compression.name(), cause: cause.to_string() };
            Error::at(Place::line(1), fault)
        }
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Error::OutOfMemory,
        Err(error) => error.into(),
    }
}
