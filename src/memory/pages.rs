//! Anonymous mappings for large buffers: they grow without a copy and take huge pages.
#![allow(unsafe_code)]

use memmap2::{Advice, MmapMut, RemapOptions};

use crate::error::{Error, Result};

const HUGE_PAGE: usize = 2 << 20;

/// Zero-filled when first mapped.
pub struct Pages(MmapMut);

impl Pages {
    pub fn new(bytes: usize) -> Result<Self> {
        let map = MmapMut::map_anon(whole_pages(bytes)?).map_err(|_| Error::OutOfMemory)?;
        // Only a hint: kernels without transparent huge pages refuse it.
        let _ = map.advise(Advice::HugePage);
        Ok(Self(map))
    }

    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        self.remap(whole_pages(bytes)?)
    }

    /// Gives the unused tail back. If that fails the mapping is merely larger than needed.
    pub fn shrink(&mut self, bytes: usize) {
        let _ = self.remap(bytes.max(1));
    }

    fn remap(&mut self, bytes: usize) -> Result<()> {
        // SAFETY: the mapping is anonymous, so no file has to cover the new length, and `&mut self`
        // proves that nothing borrows the old address.
        unsafe { self.0.remap(bytes, RemapOptions::new().may_move(true)) }.map_err(|_| Error::OutOfMemory)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

fn whole_pages(bytes: usize) -> Result<usize> {
    bytes.checked_next_multiple_of(HUGE_PAGE).ok_or(Error::OutOfMemory)
}
