//! Anonymous mappings for large buffers: they grow without a copy and take huge pages.
//!
//! A huge page is much cheaper than the 512 small ones that it stands for, but only if most of it is
//! used. So a mapping of a single huge page, and a short tail of a longer one, get small pages.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use memmap2::{Advice, MmapMut, RemapOptions};

use super::FreshPages;
use crate::error::{Error, Result};

const SMALL_PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// Next to this many bytes, what is left of the last huge page is not worth the time to split it.
const VAST: usize = 32 * HUGE_PAGE;

/// How many mappings there are. Linux allows a process 65,530.
static MAPPINGS: AtomicUsize = AtomicUsize::new(0);

/// Zero-filled when first mapped.
pub struct AnonymousMapping {
    map: MmapMut,
    huge: bool,
    /// The bytes up to here have been faulted in, or soon will be.
    populated: usize,
}

impl Drop for AnonymousMapping {
    fn drop(&mut self) {
        MAPPINGS.fetch_sub(1, Relaxed);
    }
}

impl AnonymousMapping {
    /// For a buffer that may grow on.
    pub fn new(bytes: usize) -> Result<Self> {
        let map = MmapMut::map_anon(whole_pages(bytes)?).map_err(|_| Error::OutOfMemory)?;
        MAPPINGS.fetch_add(1, Relaxed);
        let mut pages = Self { map, huge: false, populated: 0 };
        if bytes > HUGE_PAGE {
            pages.ask_for_huge_pages();
        }
        Ok(pages)
    }

    /// For a buffer whose size is known.
    pub fn exactly(bytes: usize) -> Result<Self> {
        // Mapping whole huge pages first is what aligns the start.
        let mut pages = Self::new(bytes)?;
        pages.ask_for_huge_pages();
        if bytes % HUGE_PAGE < HUGE_PAGE / 2 {
            pages.remap(bytes)?;
        }
        Ok(pages)
    }

    /// Whether a finished array of so many `bytes` should stay in its mapping. Moving it to the heap takes time, but a
    /// program that keeps thousands of problems would run out of mappings.
    pub fn is_worth_keeping(bytes: usize) -> bool {
        bytes >= if MAPPINGS.load(Relaxed) < 256 { 512 << 10 } else { 1 << 20 }
    }

    pub fn resize(&mut self, bytes: usize) -> Result<()> {
        if bytes <= self.map.len() {
            self.shrink(bytes);
            return Ok(());
        }
        self.remap(whole_pages(bytes)?)?;
        self.ask_for_huge_pages();
        Ok(())
    }

    /// Gives the unused tail back. If that fails the mapping is merely larger than needed.
    fn shrink(&mut self, bytes: usize) {
        let kept = bytes.max(1).next_multiple_of(SMALL_PAGE);
        if kept >= self.map.len() {
            return;
        }
        if kept < VAST && !kept.is_multiple_of(HUGE_PAGE) {
            // Unmapping part of a huge page frees nothing until the page is split, which this advice does.
            let end = self.map.as_ptr().addr() + kept;
            advise(end..end + SMALL_PAGE, libc::MADV_COLD);
        }
        let _ = self.remap(kept);
    }

    /// The pages that follow so many `used` bytes, each only once. It pays to be ahead: threads that come to a new huge
    /// page together would each clear one, and all but one in vain.
    pub fn fresh_pages_after(&mut self, used: usize) -> FreshPages {
        const STEP: usize = 32 << 10;
        let wanted = if used < 4 * HUGE_PAGE {
            (used + STEP + used / 16).next_multiple_of(STEP)
        } else {
            (used + HUGE_PAGE / 2 + used / 64).next_multiple_of(HUGE_PAGE)
        };
        let (base, start) = (self.map.as_ptr().addr(), self.populated);
        self.populated = wanted.min(self.map.len()).max(start);
        FreshPages(base + start..base + self.populated)
    }

    fn ask_for_huge_pages(&mut self) {
        if !self.huge {
            // Only a hint: kernels without transparent huge pages refuse it.
            let _ = self.map.advise(Advice::HugePage);
            self.huge = true;
        }
    }

    fn remap(&mut self, bytes: usize) -> Result<()> {
        // SAFETY: the mapping is anonymous, so no file has to cover the new length, and `&mut self`
        // proves that nothing borrows the old address.
        unsafe { self.map.remap(bytes, RemapOptions::new().may_move(true)) }.map_err(|_| Error::OutOfMemory)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.map
    }
}

/// Faults in the pages at some `addresses` with one call, which costs half as much as touching them.
pub fn populate(addresses: Range<usize>) {
    advise(addresses.start - addresses.start % SMALL_PAGE..addresses.end, libc::MADV_POPULATE_WRITE);
}

/// Old kernels refuse the advice, which costs nothing but the gain.
fn advise(addresses: Range<usize>, advice: libc::c_int) {
    // SAFETY: neither kind of advice given here changes the content of any memory, whatever the address.
    unsafe { libc::madvise(std::ptr::without_provenance_mut(addresses.start), addresses.len(), advice) };
}

fn whole_pages(bytes: usize) -> Result<usize> {
    bytes.checked_next_multiple_of(HUGE_PAGE).ok_or(Error::OutOfMemory)
}
