//! Anonymous mappings for large buffers: they grow without a copy, and on Linux they take huge pages.
//!
//! A huge page is much cheaper than the 512 small ones that it stands for, but only if most of it is
//! used. So a mapping of a single huge page, and a short tail of a longer one, get small pages.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::FreshPages;
use super::reserved::{Reservation, page_size};
use crate::error::{Error, Result};

/// Where pages have 4 KiB. With larger ones it is 32 MiB or more, which is too coarse to ask for.
const HUGE_PAGE: usize = 2 << 20;

/// The rest of an array's last huge page is not worth the time to split it if the array is so many times as large.
const NEGLIGIBLE: usize = 16;

/// How many mappings there are. Linux allows a process 65,530.
static MAPPINGS: AtomicUsize = AtomicUsize::new(0);

/// Zero-filled when first mapped.
pub struct AnonymousMapping {
    map: Backing,
    huge: bool,
    /// The bytes up to here have been faulted in, or soon will be.
    populated: usize,
}

enum Backing {
    /// Only Linux can resize a mapping.
    #[cfg(target_os = "linux")]
    Resizable(memmap2::MmapMut),
    Reserved(Reservation),
}

impl Backing {
    fn new(bytes: usize, room: usize) -> Result<Self> {
        #[cfg(target_os = "linux")]
        if !crate::portable::forced().memory {
            return memmap2::MmapMut::map_anon(bytes).map(Self::Resizable).map_err(|_| Error::OutOfMemory);
        }
        Reservation::new(bytes, room).map(Self::Reserved)
    }

    fn resize(&mut self, bytes: usize) -> Result<()> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Resizable(map) => {
                // SAFETY: the mapping is anonymous, so no file has to cover the new length, and `&mut self`
                // proves that nothing borrows the old address.
                unsafe { map.remap(bytes, memmap2::RemapOptions::new().may_move(true)) }.map_err(|_| Error::OutOfMemory)
            }
            Self::Reserved(reservation) => reservation.resize(bytes, room_to_grow(bytes)),
        }
    }
}

fn mappings_are_few() -> bool {
    MAPPINGS.load(Relaxed) < 256
}

/// How many addresses to reserve. A process has 128 TiB of them, and a finished array keeps its own.
fn room_to_grow(bytes: usize) -> usize {
    let ample = if mappings_are_few() { usize::try_from(16u64 << 30).unwrap_or(0) } else { 0 };
    bytes.saturating_mul(16).max(ample)
}

impl Drop for AnonymousMapping {
    fn drop(&mut self) {
        MAPPINGS.fetch_sub(1, Relaxed);
    }
}

impl AnonymousMapping {
    fn with_room(bytes: usize, room: usize) -> Result<Self> {
        let map = Backing::new(whole_pages(bytes)?, room)?;
        MAPPINGS.fetch_add(1, Relaxed);
        Ok(Self { map, huge: false, populated: 0 })
    }

    /// For a buffer that may grow on.
    pub fn new(bytes: usize) -> Result<Self> {
        let mut pages = Self::with_room(bytes, room_to_grow(bytes))?;
        if bytes > HUGE_PAGE {
            pages.ask_for_huge_pages();
        }
        Ok(pages)
    }

    /// For a buffer whose size is known.
    pub fn exactly(bytes: usize) -> Result<Self> {
        // Mapping whole huge pages first is what aligns the start.
        let mut pages = Self::with_room(bytes, bytes)?;
        pages.ask_for_huge_pages();
        if bytes % HUGE_PAGE < HUGE_PAGE / 2 {
            pages.map.resize(bytes)?;
        }
        Ok(pages)
    }

    /// Whether a finished array of so many `bytes` should stay in its mapping. Moving it to the heap takes time, but a
    /// program that keeps thousands of problems would run out of mappings.
    pub fn is_worth_keeping(bytes: usize) -> bool {
        bytes >= if mappings_are_few() { 512 << 10 } else { 1 << 20 }
    }

    /// Whether unused capacity may count against a limit, as Windows counts what is committed.
    pub fn should_grow_slowly(&self) -> bool {
        matches!(self.map, Backing::Reserved(_))
    }

    pub fn resize(&mut self, bytes: usize) -> Result<()> {
        if bytes <= self.bytes().len() {
            self.shrink(bytes);
            return Ok(());
        }
        self.map.resize(whole_pages(bytes)?)?;
        self.ask_for_huge_pages();
        Ok(())
    }

    /// Gives the unused tail back. If that fails the mapping is merely larger than needed.
    fn shrink(&mut self, bytes: usize) {
        let kept = bytes.max(1).next_multiple_of(page_size());
        if kept >= self.bytes().len() {
            return;
        }
        if (kept.next_multiple_of(HUGE_PAGE) - kept) * NEGLIGIBLE > kept {
            // Unmapping part of a huge page frees nothing until the page is split, which this advice does.
            let end = self.bytes().as_ptr().addr() + kept;
            advise(end..end + page_size(), Advice::Split);
        }
        let _ = self.map.resize(kept);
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
        let (base, start) = (self.bytes().as_ptr().addr(), self.populated);
        self.populated = wanted.min(self.bytes().len()).max(start);
        FreshPages(base + start..base + self.populated)
    }

    fn ask_for_huge_pages(&mut self) {
        // A mapping that is resized keeps the advice.
        if (!self.huge || matches!(self.map, Backing::Reserved(_))) && page_size() == HUGE_PAGE / 512 {
            let addresses = self.bytes().as_ptr_range();
            advise(addresses.start.addr()..addresses.end.addr(), Advice::HugePages);
            self.huge = true;
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match &self.map {
            #[cfg(target_os = "linux")]
            Backing::Resizable(map) => map,
            Backing::Reserved(reservation) => reservation,
        }
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        match &mut self.map {
            #[cfg(target_os = "linux")]
            Backing::Resizable(map) => map,
            Backing::Reserved(reservation) => reservation,
        }
    }
}

/// Fails unless so many `bytes` could be mapped.
pub fn try_mapping(bytes: usize) -> Result<()> {
    Backing::new(bytes, 0).map(drop)
}

/// Faults in the pages at some `addresses` with one call, which costs half as much as touching them.
pub fn populate(addresses: Range<usize>) {
    if !crate::portable::forced().memory {
        advise(addresses.start - addresses.start % page_size()..addresses.end, Advice::Populate);
    }
}

enum Advice {
    HugePages,
    Split,
    Populate,
}

/// Old kernels refuse the advice, which costs nothing but the gain.
#[cfg(target_os = "linux")]
fn advise(addresses: Range<usize>, advice: Advice) {
    let advice = match advice {
        Advice::HugePages => libc::MADV_HUGEPAGE,
        Advice::Split => libc::MADV_COLD,
        Advice::Populate => libc::MADV_POPULATE_WRITE,
    };
    // SAFETY: none of these changes the content of any memory, whatever the address.
    unsafe { libc::madvise(std::ptr::without_provenance_mut(addresses.start), addresses.len(), advice) };
}

#[cfg(not(target_os = "linux"))]
fn advise(_: Range<usize>, _: Advice) {}

fn whole_pages(bytes: usize) -> Result<usize> {
    bytes.checked_next_multiple_of(HUGE_PAGE).ok_or(Error::OutOfMemory)
}
