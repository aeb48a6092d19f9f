//! Writes a regular file. The old content stays until the new one is complete.
//!
//! A temporary file is renamed over the old one, unless more than the content would then change:
//! the owner, the permissions, the attributes or the other hard links. In that case, and where the
//! folder allows no renaming, the finished text is copied into the old file.
//!
//! A snapshot is only ever renamed over, since the problems that were read from it are views of the file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::error::Result;
use crate::format;

/// With no temporary file beside the target, text beyond this size waits in the system's folder for them.
const IN_MEMORY: usize = 64 << 20;

pub fn create(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut new = temporary_beside(path)?;
    write(new.as_file_mut())?;
    new.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

/// `old` is the file at `path`, open for writing.
pub fn replace(path: &Path, old: File, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    if is_snapshot(path) {
        return rename_over(path, old, write);
    }
    let Some(mut new) = replacement_file(path, &old) else {
        let mut text = tempfile::spooled_tempfile(IN_MEMORY);
        write(&mut text)?;
        return Ok(overwrite(old, &mut text)?);
    };
    // Windows does not rename over an open file.
    drop(old);
    write(new.as_file_mut())?;
    if let Err(mut failure) = new.persist(path) {
        // A file that is mounted by itself, as containers do it, can only be overwritten.
        let old = File::options().write(true).open(path).map_err(|_| failure.error)?;
        overwrite(old, failure.file.as_file_mut())?;
    }
    Ok(())
}

pub fn is_snapshot(path: &Path) -> bool {
    let mut head = [0; format::SNAPSHOT_HEAD];
    File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok() && format::is_snapshot(&head)
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Renames a new file over `old`, or fails. Other hard links keep the old content.
fn rename_over(path: &Path, old: File, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut new = match replacement_file(path, &old) {
        Some(new) => new,
        None => {
            let new = temporary_beside(path)?;
            new.as_file().set_permissions(old.metadata()?.permissions())?;
            new
        }
    };
    drop(old);
    write(new.as_file_mut())?;
    new.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    // Made by hand, so that it gets a new file's usual permissions and errors keep their numbers.
    tempfile::Builder::new().prefix(".optread-").make_in(folder_of(path), |name| File::create_new(name))
}

/// An empty file that can take the place of `old` unnoticed, if one can be made.
fn replacement_file(path: &Path, old: &File) -> Option<NamedTempFile> {
    let metadata = old.metadata().ok()?;
    let new = temporary_beside(path).ok()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if metadata.nlink() > 1 {
            return None;
        }
        let made = new.as_file().metadata().ok()?;
        if (made.uid(), made.gid()) != (metadata.uid(), metadata.gid()) {
            fchown(new.as_file(), Some(metadata.uid()), Some(metadata.gid())).ok()?;
        }
        copy_attributes(old, new.as_file()).ok()?;
    }
    // Last, since a change of owner clears some of the bits.
    new.as_file().set_permissions(metadata.permissions()).ok()?;
    Some(new)
}

/// Gives `new` the extended attributes of `old` and no others. On Linux they hold the access lists.
#[cfg(unix)]
fn copy_attributes(old: &File, new: &File) -> io::Result<()> {
    use xattr::FileExt;
    // Some file systems have no attributes.
    let names = |file: &File| file.list_xattr().into_iter().flatten();
    for name in names(old).chain(names(new)) {
        let wanted = old.get_xattr(&name)?;
        if wanted == new.get_xattr(&name)? {
            continue;
        }
        match wanted {
            Some(value) => new.set_xattr(&name, &value)?,
            None => new.remove_xattr(&name)?,
        }
    }
    Ok(())
}

/// The part past the old end goes first, so that a full disk shows while the old content is still whole.
fn overwrite(mut old: File, text: &mut (impl Read + Seek)) -> io::Result<()> {
    let old_size = old.metadata()?.len();
    let new_size = text.seek(SeekFrom::End(0))?;
    let shared = old_size.min(new_size);
    if let Err(error) = copy_part(text, &mut old, shared, new_size) {
        old.set_len(old_size)?;
        return Err(error);
    }
    copy_part(text, &mut old, 0, shared)?;
    old.set_len(new_size)
}

fn copy_part(from: &mut (impl Read + Seek), to: &mut File, start: u64, end: u64) -> io::Result<()> {
    from.seek(SeekFrom::Start(start))?;
    to.seek(SeekFrom::Start(start))?;
    io::copy(&mut from.take(end - start), to)?;
    Ok(())
}
