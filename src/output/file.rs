//! Writes a regular file. The old content stays until the new one is complete.
//!
//! A temporary file is renamed over the old one, unless more than the content would then change:
//! the owner, the permissions, the attributes or the other hard links. In that case, and where the
//! folder allows no renaming, the finished text is copied into the old file.
//!
//! A snapshot is only ever renamed over, since the problems that were read from it are views of the file.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::error::Result;
use crate::format;
use crate::storage::{ReadAt, make_alike};

/// With no temporary file beside the target, text beyond this size waits in the system's folder for them.
const IN_MEMORY: usize = 64 << 20;

pub fn create(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut new = temporary_beside(path)?;
    write(new.as_file_mut())?;
    Ok(rename(&mut new, path)?)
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
    if let Err(error) = rename(&mut new, path) {
        // Another process may have put one there meanwhile.
        if is_snapshot(path) {
            return Err(error.into());
        }
        // A file that is mounted by itself, as containers do it, can only be overwritten.
        let old = File::options().write(true).open(path).map_err(|_| error)?;
        overwrite(old, new.as_file_mut())?;
    }
    Ok(())
}

pub fn is_snapshot(path: &Path) -> bool {
    let mut head = [0; format::SNAPSHOT_HEAD];
    // On macOS, `/dev/fd/N` shares its position with the descriptor, and that must not move.
    File::open(path).is_ok_and(|file| file.fill_at(&mut head, 0).0 == head.len()) && format::is_snapshot(&head)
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
    let renamed = rename(&mut new, path);
    #[cfg(windows)]
    let renamed = renamed.or_else(|_| rename_over_mapped(&mut new, path));
    Ok(renamed?)
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    // Made by hand, so that it gets a new file's usual permissions and errors keep their numbers.
    tempfile::Builder::new().prefix(".optread-").make_in(folder_of(path), |name| File::create_new(name))
}

/// An empty file that can take the place of `old` unnoticed, if one can be made.
fn replacement_file(path: &Path, old: &File) -> Option<NamedTempFile> {
    temporary_beside(path).ok().filter(|new| make_alike(old, new.as_file()).is_ok())
}

/// Unlike `persist`, this takes long paths on Windows.
fn rename(new: &mut NamedTempFile, path: &Path) -> io::Result<()> {
    fs::rename(new.path(), path)?;
    new.disable_cleanup(true);
    Ok(())
}

/// Windows neither replaces nor deletes a file that is mapped. It does rename one, and deletes it later if asked to.
#[cfg(windows)]
fn rename_over_mapped(new: &mut NamedTempFile, path: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    use windows_sys::Win32::Storage::FileSystem::{DELETE, FILE_FLAG_DELETE_ON_CLOSE};

    let aside = new.path().with_extension("old");
    let explained = |error: io::Error, cause: &str| {
        io::Error::new(error.kind(), format!("cannot replace {}: {error}; {cause}", path.display()))
    };
    fs::rename(path, &aside).map_err(|error| {
        explained(error, "if the snapshot is in use, close the programs that have it open, or write to another path")
    })?;
    if let Err(error) = rename(new, path) {
        fs::rename(&aside, path).map_err(|error| explained(error, &format!("it is now {}", aside.display())))?;
        return Err(error);
    }
    // If it fails, the old file merely stays under its temporary name.
    let _ = File::options().access_mode(DELETE).custom_flags(FILE_FLAG_DELETE_ON_CLOSE).open(aside);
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
