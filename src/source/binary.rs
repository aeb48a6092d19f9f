//! An input that is no text: mapped whole if it can be, and otherwise copied as far as it is asked for.

use std::io::{self, Read};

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
    Mapped(SnapshotBytes),
    Copying(Buffer<u8>, Stream<'a>),
}

impl<'a> BinaryInput<'a> {
    pub(super) fn mapped(region: SnapshotBytes, progress: ProgressReporter<'a>) -> Self {
        Self { state: BinaryStorage::Mapped(region), progress }
    }

    pub(super) fn copying(stream: io::Result<Stream<'a>>, progress: ProgressReporter<'a>) -> Result<Self> {
        Ok(Self { state: BinaryStorage::Copying(Buffer::default(), stream.map_err(tag_error)?), progress })
    }

    /// The first `len` bytes, or all if there are fewer. Memory grows with the bytes that come, not with `len`.
    pub fn first(&mut self, len: usize) -> Result<&[u8]> {
        let limit = self.progress.options.max_bytes;
        let bytes: &[u8] = match &mut self.state {
            BinaryStorage::Mapped(region) => region,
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
            BinaryStorage::Mapped(region) => region,
            BinaryStorage::Copying(buffer, _) => SnapshotBytes::Copied(buffer.settled()),
        }
    }
}

fn fill(buffer: &mut Buffer<u8>, stream: &mut Stream, len: usize, progress: &ProgressReporter) -> Result<()> {
    let mut piece = Vec::new();
    while buffer.len() < len {
        progress.tick()?;
        let wanted = STEP.min(len - buffer.len());
        piece.clear();
        piece.reserve(wanted);
        stream.take(wanted as u64).read_to_end(&mut piece).map_err(tag_error)?;
        buffer.extend_from_slice(&piece)?;
        if piece.len() < wanted {
            break;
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
