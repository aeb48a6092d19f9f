//! Files on Linux and macOS.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt, fchown};
use std::path::Path;

/// `None` for a pipe or a device.
pub fn regular_metadata(file: &File) -> io::Result<Option<Metadata>> {
    Ok(Some(file.metadata()?).filter(Metadata::is_file))
}

pub fn open_folder(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Whether the file system is any but a known local one. FUSE counts as remote, since object stores are mounted with it.
#[cfg(target_os = "linux")]
pub fn is_remote(file: &File) -> bool {
    const LOCAL: [u32; 11] = [
        0x0000_EF53, // ext2, ext3 and ext4
        0x5846_5342, // XFS
        0x9123_683E, // Btrfs
        0x2FC1_2FC1, // ZFS
        0xF2F5_2010, // F2FS
        0xCA45_1A4E, // bcachefs
        0x0102_1994, // tmpfs
        0x8584_58F6, // ramfs
        0x794C_7630, // overlayfs
        0x7371_7368, // SquashFS
        0xE0F5_E1E2, // EROFS
    ];
    !rustix::fs::fstatfs(file).is_ok_and(|found| LOCAL.contains(&(found.f_type as u32)))
}

#[cfg(target_vendor = "apple")]
pub fn is_remote(file: &File) -> bool {
    const MNT_LOCAL: u32 = 0x1000;
    !rustix::fs::fstatfs(file).is_ok_and(|found| found.f_flags & MNT_LOCAL != 0)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
pub fn is_remote(_: &File) -> bool {
    false
}

/// Asks with a read that refuses to wait. A file system that has no such reads never says so.
#[cfg(target_os = "linux")]
pub fn would_wait(file: &File, offset: u64) -> bool {
    use rustix::io::{Errno, ReadWriteFlags, preadv2};
    preadv2(file, &mut [io::IoSliceMut::new(&mut [0])], offset, ReadWriteFlags::NOWAIT) == Err(Errno::AGAIN)
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

/// Gives `new` the owner, attributes and permissions of `old`. Fails if `old` has other hard links, which it cannot get.
pub fn make_alike(old: &File, new: &File) -> io::Result<()> {
    let (wanted, made) = (old.metadata()?, new.metadata()?);
    if wanted.nlink() > 1 {
        return Err(io::ErrorKind::TooManyLinks.into());
    }
    if (made.uid(), made.gid()) != (wanted.uid(), wanted.gid()) {
        fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
    }
    copy_attributes(old, new)?;
    // Last, since a change of owner clears some of the bits.
    new.set_permissions(wanted.permissions())
}

/// Gives `new` the extended attributes of `old` and no others. On Linux they hold the access lists.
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
