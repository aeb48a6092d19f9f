//! From a path, bytes or a stream to chunks of text.
//!
//! An [`Input`] can always be read again from its start. That is what lets a read try a second
//! layout, and lets errors carry no text until they are reported.

mod binary;
mod chunk;
mod chunks;
mod cursor;
mod decompress;
mod encoding;
mod input;
mod intake;
mod locator;
mod mapping;
mod open;
mod pass;
mod prefetch;
mod section;
mod spool;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub(crate) use chunk::{LONG_LINE, SectionExtent, first_line};
pub(crate) use cursor::Cursor;
#[cfg(feature = "internals")]
pub use decompress::unpack;
pub use decompress::{decoder, recognize};
pub(crate) use input::Input;
pub(crate) use locator::{ChunkFaults, LineColumnDelta, Locator};
pub(crate) use open::{whole_input, with_input};
pub(crate) use pass::PassResult;
pub(crate) use prefetch::MOST_IN_FLIGHT;
pub(crate) use section::ChunkParser;

/// Where a problem is read from. Compression and encoding are recognized by content.
///
/// ```
/// use optread::{Options, Source, read};
///
/// let from_path = read("examples/plan.mps", &Options::default())?;
/// let mut file = std::fs::File::open("examples/plan.mps")?;
/// assert_eq!(read(Source::Stream(&mut file), &Options::default())?, from_path);
/// # Ok::<(), optread::Error>(())
/// ```
#[non_exhaustive]
pub enum Source<'a> {
    /// A file, or a named pipe.
    Path(&'a Path),
    /// A file's content.
    Bytes(&'a [u8]),
    /// A stream, which only the calling thread reads. It is parsed while it arrives. For a second pass a copy is kept:
    /// up to 64 MiB in memory, and beyond that in a temporary file.
    Stream(&'a mut dyn Read),
    /// For the Python binding: a regular file, from its start. It is never mapped, since its owner may go on to change it.
    #[doc(hidden)]
    Open(&'a File),
}

macro_rules! source_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl<'a> From<&'a $type> for Source<'a> {
            fn from(source: &'a $type) -> Self {
                Self::$variant(source.as_ref())
            }
        }
    )*};
}
source_from!(Path => Path, PathBuf => Path, str => Path, [u8] => Bytes, Vec<u8> => Bytes);
