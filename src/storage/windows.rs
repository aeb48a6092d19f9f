//! Files on Windows.
#![allow(unsafe_code)]

use std::fs::{File, Metadata};
use std::io;
use std::os::windows::fs::{FileExt, OpenOptionsExt};
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Mutex;

use windows_sys::Win32::Foundation::{ERROR_LOCK_VIOLATION, GENERIC_READ, INVALID_HANDLE_VALUE};
use windows_sys::Win32::Security::Authorization::{SE_FILE_OBJECT, SetSecurityInfo};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetKernelObjectSecurity, GetSecurityDescriptorControl, GetSecurityDescriptorDacl,
    PROTECTED_DACL_SECURITY_INFORMATION, SE_DACL_PROTECTED, UNPROTECTED_DACL_SECURITY_INFORMATION,
};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_FLAG_BACKUP_SEMANTICS, FILE_REMOTE_PROTOCOL_INFO, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_SHARE_WRITE, FILE_TYPE_DISK, FileRemoteProtocolInfo, GetFileInformationByHandle,
    GetFileInformationByHandleEx, GetFileType, READ_CONTROL, ReOpenFile, WRITE_DAC,
};

use crate::parallel::lock;

/// `None` for a pipe or a device. Those have no metadata, or such as passes for a file's.
pub fn regular_metadata(file: &File) -> io::Result<Option<Metadata>> {
    // SAFETY: the handle is open.
    if unsafe { GetFileType(file.as_raw_handle()) } != FILE_TYPE_DISK {
        return Ok(None);
    }
    Ok(Some(file.metadata()?).filter(Metadata::is_file))
}

pub fn open_folder(path: &Path) -> io::Result<File> {
    File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)
}

/// Only a file on a network has a protocol to ask for.
pub fn is_remote(file: &File) -> bool {
    let mut protocol = FILE_REMOTE_PROTOCOL_INFO::default();
    let size = size_of_val(&protocol) as u32;
    // SAFETY: the handle is open, and the call writes at most `size` bytes.
    unsafe {
        GetFileInformationByHandleEx(file.as_raw_handle(), FileRemoteProtocolInfo, (&raw mut protocol).cast(), size)
            != 0
    }
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(buffer, offset)
}

pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    let mut written = 0;
    while written < bytes.len() {
        match file.seek_write(&bytes[written..], offset + written as u64)? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            len => written += len,
        }
    }
    Ok(())
}

/// Further handles of one file. Windows serves a handle's requests one at a time, and each moves its position.
#[derive(Default)]
pub struct SpareHandles(Mutex<Vec<File>>);

impl SpareHandles {
    /// Reads `file` with a handle that no other thread is using, if it can.
    pub fn read_at(&self, file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let spare = lock(&self.0).pop();
        let Some(own) = spare.or_else(|| reopen(file, GENERIC_READ).ok()) else { return read_at(file, buffer, offset) };
        let outcome = read_at(&own, buffer, offset);
        lock(&self.0).push(own);
        match outcome {
            // What the caller has locked can be read only with the caller's handle.
            Err(error) if error.raw_os_error() == Some(ERROR_LOCK_VIOLATION as i32) => read_at(file, buffer, offset),
            outcome => outcome,
        }
    }
}

/// A duplicate would share the position and the queue of requests.
fn reopen(file: &File, access: u32) -> io::Result<File> {
    let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    // SAFETY: the handle is open.
    let handle = unsafe { ReOpenFile(file.as_raw_handle(), access, sharing, 0) };
    succeeded(handle != INVALID_HANDLE_VALUE)?;
    // SAFETY: the new handle is open, and nothing else owns it.
    Ok(unsafe { File::from_raw_handle(handle) })
}

/// Gives `new` the access list and attributes of `old`. Fails if `old` has other hard links, which it cannot get.
pub fn make_alike(old: &File, new: &File) -> io::Result<()> {
    let mut facts = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open, and the call writes only to `facts`.
    succeeded(unsafe { GetFileInformationByHandle(old.as_raw_handle(), &mut facts) } != 0)?;
    if facts.nNumberOfLinks > 1 {
        return Err(io::ErrorKind::TooManyLinks.into());
    }
    if let Some(mut wanted) = access_list(old)
        && access_list(new).as_ref() != Some(&wanted)
    {
        set_access_list(new, &mut wanted)?;
    }
    new.set_permissions(old.metadata()?.permissions())
}

/// `descriptor` is from [`access_list`].
fn set_access_list(file: &File, descriptor: &mut [u64]) -> io::Result<()> {
    let (file, descriptor) = (reopen(file, READ_CONTROL | WRITE_DAC)?, descriptor.as_mut_ptr().cast());
    let (mut list, mut control, none) = (null_mut(), 0, null_mut());
    // SAFETY: the system wrote the descriptor, and the calls write only to their other arguments.
    unsafe {
        succeeded(GetSecurityDescriptorDacl(descriptor, &mut 0, &mut list, &mut 0) != 0)?;
        succeeded(GetSecurityDescriptorControl(descriptor, &mut control, &mut 0) != 0)?;
    }
    let inherits = control & SE_DACL_PROTECTED == 0;
    let inheritance =
        if inherits { UNPROTECTED_DACL_SECURITY_INFORMATION } else { PROTECTED_DACL_SECURITY_INFORMATION };
    let what = DACL_SECURITY_INFORMATION | inheritance;
    // SAFETY: the handle is open, and `list` is null or points into the descriptor.
    match unsafe { SetSecurityInfo(file.as_raw_handle(), SE_FILE_OBJECT, what, none, none, list, null_mut()) } {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code as i32)),
    }
}

/// A security descriptor that says who may use the file. Some file systems have none.
fn access_list(file: &File) -> Option<Vec<u64>> {
    // The list itself has at most 64 KiB.
    let (mut descriptor, mut needed) = (vec![0u64; (65 << 10) / 8], 0);
    let (start, size) = (descriptor.as_mut_ptr().cast(), size_of_val(&descriptor[..]) as u32);
    // SAFETY: the handle is open, and the call writes at most `size` bytes.
    let got =
        unsafe { GetKernelObjectSecurity(file.as_raw_handle(), DACL_SECURITY_INFORMATION, start, size, &mut needed) };
    (got != 0).then_some(descriptor)
}

fn succeeded(has_succeeded: bool) -> io::Result<()> {
    if has_succeeded { Ok(()) } else { Err(io::Error::last_os_error()) }
}
