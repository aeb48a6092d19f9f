//! What a path leads to: a file, which is replaced, or a descriptor, pipe or device, which is written to.

use std::fs::{self, File};
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::{ContentKind, OpenFile, file};
use crate::error::Result;
use crate::options::Options;
use crate::storage::regular_metadata;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Has `write` send its bytes to `path`. If they could not be taken back, `dry_run` must succeed first.
pub fn to_path(
    path: &Path,
    content: ContentKind,
    options: &Options,
    dry_run: impl FnOnce() -> Result<()>,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let links = follow_links(path);
    #[cfg(unix)]
    if let Some(device) = super::device::DeviceKind::of(path, &links) {
        // This comes first, since to open a descriptor drops the rest of its file.
        OpenFile { paths: vec![path.into()], ..OpenFile::default() }.validate(content)?;
        dry_run()?;
        let mut device = device.open(path, options)?;
        OpenFile { is_terminal: device.is_terminal(), ..OpenFile::default() }.validate(content)?;
        return write(&mut device);
    }
    #[cfg(not(unix))]
    let _ = options;
    // Opening, which truncates nothing, also shows whether we may write.
    let old = match File::options().write(true).open(path) {
        Ok(mut device) if !matches!(regular_metadata(&device), Ok(Some(_))) => {
            OpenFile { is_terminal: device.is_terminal(), ..OpenFile::default() }.validate(content)?;
            dry_run()?;
            return write(&mut device);
        }
        Ok(old) => Some(old),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let path = links.last().map_or(path, PathBuf::as_path);
    match old {
        Some(old) => file::replace(path, old, write),
        None => file::create(path, write),
    }
}

/// `path`, and each path that it links to in turn. The last need not exist.
fn follow_links(path: &Path) -> Vec<PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS + 1).collect()
}
