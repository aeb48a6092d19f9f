//! Replaces a file whole or not at all.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::error::Result;

/// Has `write` fill a temporary file beside `path`, then renames it. A link is followed and kept,
/// and a replaced file's permissions stay. A device or a pipe is written to directly.
pub fn replace(path: &Path, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    // Opening, which truncates nothing, also shows whether we may write.
    let permissions = match File::options().write(true).open(path) {
        Ok(mut device) if !device.metadata()?.is_file() => return write(&mut device),
        Ok(file) => Some(file.metadata()?.permissions()),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let path = behind_links(path);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made by hand, so that it gets a new file's usual permissions and errors keep their numbers.
    let mut temporary = tempfile::Builder::new().prefix(".optread-").make_in(folder, |name| File::create_new(name))?;
    if let Some(permissions) = permissions {
        temporary.as_file().set_permissions(permissions)?;
    }
    write(temporary.as_file_mut())?;
    temporary.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn behind_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(40).last().unwrap_or_default()
}
