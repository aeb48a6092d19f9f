//! What must not be written to a file that is open already, since it cannot be replaced by a new one.

use std::path::PathBuf;

use super::file::is_snapshot;
use crate::error::{Error, Result};

/// What is written.
#[derive(Clone, Copy, PartialEq)]
pub enum ContentKind {
    /// Fit for a terminal.
    Text,
    /// A snapshot, a picture, or anything compressed.
    Binary,
}

/// What is known of the file behind a descriptor or a stream.
#[derive(Clone, Default)]
pub struct OpenFile {
    /// The name by which it was opened.
    pub name: Option<PathBuf>,
    /// Paths that lead to it, of which some may not let us read it.
    pub paths: Vec<PathBuf>,
    /// Whether it is a terminal.
    pub is_terminal: bool,
    /// Whether what is written reaches it as it is, and not through a compressor.
    pub is_direct: bool,
}

impl OpenFile {
    /// Fails unless it may be given such `content`.
    pub fn validate(&self, content: ContentKind) -> Result<()> {
        let reason = if self.is_terminal && content == ContentKind::Binary {
            "binary output is not written to a terminal; name a file, or redirect or pipe the output"
        } else if self.paths.iter().any(|path| path.is_file() && is_snapshot(path)) {
            "the open file is a snapshot, and problems that were read from it may be views of its bytes; \
             write to its path, which puts a new file in its place"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(reason.into()))
    }
}
