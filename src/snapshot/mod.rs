//! Snapshots: a problem's arrays as they lie in memory, in a safetensors file.
//!
//! `docs/snapshots.md` has the layout. Every later release must open what this one writes, so a part
//! that is missing from a file is empty, and a key of the metadata that is unknown is passed over.

mod checksum;
mod header;
mod layout;
mod notes;
mod read;
mod write;

pub(crate) use checksum::BlockHasher;
#[cfg(feature = "internals")]
pub use checksum::reseal;
pub use notes::{StoredOrigin, Warning};
pub(crate) use read::{check, open, read, scan};
pub(crate) use write::Writer;

use crate::error::{Error, Place, SnapshotError, printable};
use crate::memory::Array;

/// What the cache stores beside a problem: a text in the metadata, and an array. Both go by this name.
const ATTACHMENT: &str = "cache";

pub(crate) struct CacheAttachment {
    pub text: String,
    pub bytes: Array<u8>,
}

/// A snapshot has no lines, so the message names the place.
fn refusal(fault: SnapshotError) -> Error {
    Error::at(Place::line(1), fault)
}

/// `cause` may quote the file.
fn corrupt(cause: impl ToString) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    refusal(SnapshotError::CorruptSnapshot { cause: printable(&cause) })
}
