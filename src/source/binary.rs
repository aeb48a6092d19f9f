//! An input that is no text: mapped whole if it can be, and otherwise copied as far as it is asked for.

use std::io::{self, Read};

use super::cursor::Progress;
use super::decompress::Damage;
use super::encoding::Stream;
use crate::error::{Error, InputError, Place, Result};
use crate::memory::{Buffer, Region};

const STEP: usize = 128 << 10;

pub struct Binary<'a> {
    state: State<'a>,
    progress: Progress<'a>,
}

enum State<'a> {
    Mapped(Region),
    Copying(Buffer<u8>, Stream<'a>),
}

impl<'a> Binary<'a> {
    pub(super) fn mapped(region: Region, progress: Progress<'a>) -> Self {
        Self { state: State::Mapped(region), progress }
    }

    pub(super) fn copying(stream: io::Result<Stream<'a>>, progress: Progress<'a>) -> Result<Self> {
        Ok(Self { state: State::Copying(Buffer::default(), stream.map_err(blame)?), progress })
    }

    /// The first `len` bytes, or all if there are fewer. Memory grows with the bytes that come, not with `len`.
    pub fn first(&mut self, len: usize) -> Result<&[u8]> {
        let limit = self.progress.options.max_bytes;
        let bytes: &[u8] = match &mut self.state {
            State::Mapped(region) => region,
            State::Copying(buffer, stream) => {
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
    pub fn finish(self) -> Region {
        match self.state {
            State::Mapped(region) => region,
            State::Copying(buffer, _) => Region::Copied(buffer.settled()),
        }
    }
}

fn fill(buffer: &mut Buffer<u8>, stream: &mut Stream, len: usize, progress: &Progress) -> Result<()> {
    let mut piece = Vec::new();
    while buffer.len() < len {
        progress.tick()?;
        let wanted = STEP.min(len - buffer.len());
        piece.clear();
        piece.reserve(wanted);
        stream.take(wanted as u64).read_to_end(&mut piece).map_err(blame)?;
        buffer.extend_from_slice(&piece)?;
        if piece.len() < wanted {
            break;
        }
    }
    Ok(())
}

fn blame(error: io::Error) -> Error {
    match error.downcast::<Damage>() {
        Ok(Damage { compression, cause }) => {
            let fault = InputError::CorruptArchive { compression: compression.name(), cause: cause.to_string() };
            Error::at(Place::line(1), fault)
        }
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Error::OutOfMemory,
        Err(error) => error.into(),
    }
}
