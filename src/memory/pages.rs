//! Anonymous mappings for large buffers: they grow without a copy and take huge pages.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

use memmap2::{Advice, MmapMut, RemapOptions};

use super::ahead;
use crate::error::{Error, Result};

const HUGE_PAGE: usize = 2 << 20;

/// Zero-filled when first mapped.
pub struct Pages {
    map: MmapMut,
    /// The mapping's addresses, for chores on other threads. Locked for writing while they change.
    addresses: Arc<RwLock<Range<usize>>>,
    /// Up to here, pages have been written or noted as chores.
    ready: usize,
}

impl Pages {
    pub fn new(bytes: usize) -> Result<Self> {
        let map = MmapMut::map_anon(whole_pages(bytes)?).map_err(|_| Error::OutOfMemory)?;
        // Only a hint: kernels without transparent huge pages refuse it.
        let _ = map.advise(Advice::HugePage);
        Ok(Self { addresses: Arc::new(RwLock::new(addresses_of(&map))), map, ready: 2 * HUGE_PAGE })
    }

    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        self.remap(whole_pages(bytes)?)
    }

    /// Gives the unused tail back. If that fails the mapping is merely larger than needed.
    pub fn shrink(&mut self, bytes: usize) {
        let _ = self.remap(bytes.max(1));
    }

    fn remap(&mut self, bytes: usize) -> Result<()> {
        let mut addresses = self.addresses.write().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the mapping is anonymous, so no file has to cover the new length, and `&mut self`
        // proves that nothing borrows the old address.
        let moved = unsafe { self.map.remap(bytes, RemapOptions::new().may_move(true)) };
        *addresses = addresses_of(&self.map);
        moved.map_err(|_| Error::OutOfMemory)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.map
    }

    /// Says that the first `used` bytes are taken, and that more will follow.
    #[inline]
    pub fn look_ahead(&mut self, used: usize) {
        if used + (used / 32).max(HUGE_PAGE / 2) > self.ready {
            self.note_next_page(used);
        }
    }

    #[cold]
    fn note_next_page(&mut self, used: usize) {
        let (offset, addresses) = (self.ready.max(used.next_multiple_of(HUGE_PAGE)), self.addresses.clone());
        if offset + HUGE_PAGE > self.map.len() {
            return;
        }
        self.ready = offset + HUGE_PAGE;
        ahead::note(move || {
            let addresses = addresses.read().unwrap_or_else(PoisonError::into_inner);
            if offset + HUGE_PAGE <= addresses.len() {
                // SAFETY: the lock keeps the range inside our mapping, and populating changes no
                // content. Kernels before 5.14 refuse it, which costs nothing but the gain.
                unsafe { libc::madvise((addresses.start + offset) as *mut _, HUGE_PAGE, libc::MADV_POPULATE_WRITE) };
            }
        });
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        *self.addresses.write().unwrap_or_else(PoisonError::into_inner) = 0..0;
    }
}

fn addresses_of(map: &MmapMut) -> Range<usize> {
    map.as_ptr().addr()..map.as_ptr().addr() + map.len()
}

fn whole_pages(bytes: usize) -> Result<usize> {
    bytes.checked_next_multiple_of(HUGE_PAGE).ok_or(Error::OutOfMemory)
}
