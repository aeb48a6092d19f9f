//! Memory that grows in place where a mapping cannot be resized, as on macOS and Windows.
//!
//! Addresses are *reserved* far beyond the need, which costs no memory, and *committed* from the start as they are needed.
#![allow(unsafe_code)]

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

pub use system::page_size;

use crate::error::{Error, Result};

/// A move frees the old pages after each so many bytes, so that it does not double the peak.
const MOVE_STEP: usize = 2 << 20;

/// Its bytes are zero when they are first committed.
pub struct Reservation {
    start: NonNull<u8>,
    /// Both are whole pages.
    committed: usize,
    reserved: usize,
}

// SAFETY: it owns its bytes as a `Vec` would.
unsafe impl Send for Reservation {}
// SAFETY: as above.
unsafe impl Sync for Reservation {}

impl Reservation {
    /// At least `bytes`, with `room` to grow to if the system has so many addresses.
    pub fn new(bytes: usize, room: usize) -> Result<Self> {
        let mut new = Self::empty(room.max(bytes)).or_else(|_| Self::empty(bytes))?;
        new.resize(bytes, room)?;
        Ok(new)
    }

    fn empty(bytes: usize) -> Result<Self> {
        let reserved = whole_pages(bytes)?;
        let start = NonNull::new(system::reserve(reserved)).ok_or(Error::OutOfMemory)?;
        Ok(Self { start, committed: 0, reserved })
    }

    /// If `bytes` is more than is reserved, it moves to a place with so much `room`.
    pub fn resize(&mut self, bytes: usize, room: usize) -> Result<()> {
        let wanted = whole_pages(bytes)?;
        if wanted > self.reserved {
            self.move_to(Self::new(wanted, room)?);
            return Ok(());
        }
        // SAFETY: both ranges are whole pages within the reservation, and `&mut self` proves that nothing borrows them.
        let succeeded = unsafe {
            match wanted.cmp(&self.committed) {
                std::cmp::Ordering::Greater => system::commit(self.at(self.committed), wanted - self.committed),
                std::cmp::Ordering::Less => system::decommit(self.at(wanted), self.committed - wanted),
                std::cmp::Ordering::Equal => true,
            }
        };
        if !succeeded {
            return Err(Error::OutOfMemory);
        }
        self.committed = wanted;
        Ok(())
    }

    fn move_to(&mut self, mut larger: Self) {
        let mut end = self.committed;
        while end > 0 {
            let start = (end - 1) / MOVE_STEP * MOVE_STEP;
            larger[start..end].copy_from_slice(&self[start..end]);
            // If it fails, the pages are merely freed later.
            let _ = self.resize(start, 0);
            end = start;
        }
        *self = larger;
    }

    fn at(&self, offset: usize) -> *mut u8 {
        self.start.as_ptr().wrapping_add(offset)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        // SAFETY: this is the whole reservation, and nothing borrows it any more.
        unsafe { system::release(self.start.as_ptr(), self.reserved) };
    }
}

impl Deref for Reservation {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: committed bytes can be read and written, and each has a value.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.committed) }
    }
}

impl DerefMut for Reservation {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.committed) }
    }
}

fn whole_pages(bytes: usize) -> Result<usize> {
    bytes.checked_next_multiple_of(page_size()).ok_or(Error::OutOfMemory)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_grows_in_place_within_its_room_and_moves_beyond_it() {
        let pattern = |len: usize| (0..len).map(|i| (i % 251) as u8).collect::<Vec<_>>();
        let mut memory = Reservation::new(1, 8 << 20).unwrap();
        let start = memory.as_ptr();
        memory.resize(5_000_001, 0).unwrap();
        assert_eq!(memory.as_ptr(), start);
        let len = memory.len();
        memory.copy_from_slice(&pattern(len));
        memory.resize(9 << 20, 0).unwrap();
        assert_ne!(memory.as_ptr(), start);
        assert!(memory[..len] == pattern(len) && memory[len..].iter().all(|&byte| byte == 0));
    }

    #[test]
    fn pages_that_were_given_back_return_as_zeros() {
        let page = page_size();
        let mut memory = Reservation::new(3 * page, 0).unwrap();
        memory.fill(7);
        memory.resize(1, 0).unwrap();
        memory.resize(3 * page, 0).unwrap();
        assert!(memory.iter().enumerate().all(|(i, &byte)| byte == if i < page { 7 } else { 0 }));
    }

    #[test]
    fn room_is_only_a_wish_and_a_failure_keeps_the_content() {
        let mut memory = Reservation::new(1, usize::MAX / 2).unwrap();
        memory[0] = 7;
        assert!(matches!(memory.resize(usize::MAX / 2, 0), Err(Error::OutOfMemory)));
        assert_eq!((memory[0], memory.len()), (7, page_size()));
    }
}
