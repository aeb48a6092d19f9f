//! A growable array that reports exhausted memory.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicU64;

use bytemuck::Pod;

use super::ensure_room;
#[cfg(target_os = "linux")]
use super::pages::AnonymousMapping;
use crate::error::{Error, Result};

/// From this many bytes on, a buffer is a mapping of its own.
const LARGE: usize = 64 << 10;

/// The same within [`on_the_heap`].
const LARGE_FOR_THE_HEAP: usize = 4 << 20;

/// Of the ordinary pages, as some arm64 systems have them.
const LARGEST_PAGE: usize = 64 << 10;

thread_local! {
    static MAPS_FROM: Cell<usize> = const { Cell::new(LARGE) };
}

/// Keeps the buffers of `work` on the heap, unless they turn out large. Between small reads the allocator reuses its
/// memory, whereas the kernel would clear each mapping anew.
pub fn on_the_heap<T>(work: impl FnOnce() -> T) -> T {
    let before = MAPS_FROM.replace(LARGE_FOR_THE_HEAP);
    let outcome = work();
    MAPS_FROM.set(before);
    outcome
}

fn is_large(bytes: usize) -> bool {
    bytes >= MAPS_FROM.get()
}

/// As `Vec::push`, for items that a [`Buffer`] cannot hold.
pub fn push_onto<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    items.push(item);
    Ok(())
}

pub enum Buffer<T> {
    Heap(Vec<T>),
    #[cfg(target_os = "linux")]
    Mapped {
        pages: AnonymousMapping,
        len: usize,
    },
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self::Heap(Vec::new())
    }
}

impl<T> Buffer<T> {
    pub(super) fn is_mapped(&self) -> bool {
        !matches!(self, Self::Heap(_))
    }
}

impl<T: Pod> Buffer<T> {
    /// On Linux, pages that are never written cost no memory.
    pub fn zeroed(len: usize) -> Result<Self> {
        let bytes = len.checked_mul(size_of::<T>()).ok_or(Error::OutOfMemory)?;
        if is_large(bytes) {
            ensure_room(bytes)?;
            #[cfg(target_os = "linux")]
            return Ok(Self::Mapped { pages: AnonymousMapping::exactly(bytes)?, len });
        }
        let mut items = Vec::new();
        items.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
        items.resize(len, T::zeroed());
        Ok(Self::Heap(items))
    }

    /// `len` items of any value, if possible in this buffer's pages, which spares clearing fresh ones.
    pub fn recycle<U: Pod>(self, len: usize) -> Result<Buffer<U>> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Mapped { mut pages, .. }
                if (LARGE..=pages.bytes().len()).contains(&len.saturating_mul(size_of::<U>())) =>
            {
                pages.shrink(len * size_of::<U>());
                Ok(Buffer::Mapped { pages, len })
            }
            other => {
                drop(other);
                Buffer::zeroed(len)
            }
        }
    }

    pub fn collect(items: impl ExactSizeIterator<Item = T>) -> Result<Self> {
        let mut buffer = Self::default();
        buffer.extend(items)?;
        Ok(buffer)
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        match self {
            Self::Heap(items) => items.push(item),
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, len } => Self::claim(pages, len, 1)[0] = item,
        }
        Ok(())
    }

    #[inline]
    pub fn extend_from_slice(&mut self, new: &[T]) -> Result<()> {
        self.reserve(new.len())?;
        match self {
            Self::Heap(items) => items.extend_from_slice(new),
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, len } => Self::claim(pages, len, new.len()).copy_from_slice(new),
        }
        Ok(())
    }

    #[inline]
    pub fn extend(&mut self, new: impl ExactSizeIterator<Item = T>) -> Result<()> {
        self.reserve(new.len())?;
        match self {
            Self::Heap(items) => items.extend(new),
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, len } => {
                Self::claim(pages, len, new.len()).iter_mut().zip(new).for_each(|(slot, item)| *slot = item);
            }
        }
        Ok(())
    }

    /// Appends copies of `item` until there are `len` items.
    pub fn pad(&mut self, len: usize, item: T) -> Result<()> {
        self.extend(std::iter::repeat_n(item, len.saturating_sub(self.len())))
    }

    /// Appends zeros until there are `len` items. On Linux, those that are never written cost no memory.
    pub fn pad_lazily(&mut self, len: usize) -> Result<()> {
        if len > self.len() {
            // The spare room may have been written to, up to the end of its page. What follows that is fresh.
            self.shrink_to_fit();
            self.pad(len.min(self.capacity() + LARGEST_PAGE / size_of::<T>()), T::zeroed())?;
            self.lengthen_to_capacity(len)?;
            self.truncate(len);
        }
        Ok(())
    }

    /// Makes room for `needed` items, and counts all the room as items.
    pub(super) fn lengthen_to_capacity(&mut self, needed: usize) -> Result<()> {
        self.reserve(needed.saturating_sub(self.len()))?;
        match self {
            Self::Heap(items) => items.resize(items.capacity(), T::zeroed()),
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, len } => *len = pages.bytes().len() / size_of::<T>(),
        }
        Ok(())
    }

    pub fn truncate(&mut self, new_len: usize) {
        match self {
            Self::Heap(items) => items.truncate(new_len),
            #[cfg(target_os = "linux")]
            Self::Mapped { len, .. } => *len = new_len.min(*len),
        }
    }

    /// The same items in as little as can hold them, for a buffer that will not grow again.
    pub fn settled(mut self) -> Self {
        let mut items = Vec::new();
        if self.wastes_its_mapping() && items.try_reserve_exact(self.len()).is_ok() {
            items.extend_from_slice(&self);
            return Self::Heap(items);
        }
        self.shrink_to_fit();
        self
    }

    fn wastes_its_mapping(&self) -> bool {
        match self {
            Self::Heap(_) => false,
            #[cfg(target_os = "linux")]
            Self::Mapped { len, .. } => !AnonymousMapping::is_worth_keeping(len * size_of::<T>()),
        }
    }

    pub fn shrink_to_fit(&mut self) {
        match self {
            Self::Heap(items) => items.shrink_to_fit(),
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, len } => pages.shrink(*len * size_of::<T>()),
        }
    }

    #[cfg(target_os = "linux")]
    #[inline]
    fn claim<'a>(pages: &'a mut AnonymousMapping, len: &mut usize, more: usize) -> &'a mut [T] {
        let start = *len * size_of::<T>();
        *len += more;
        bytemuck::cast_slice_mut(&mut pages.bytes_mut()[start..*len * size_of::<T>()])
    }

    #[inline]
    fn capacity(&self) -> usize {
        match self {
            Self::Heap(items) => items.capacity(),
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, .. } => pages.bytes().len() / size_of::<T>(),
        }
    }

    #[inline]
    fn reserve(&mut self, more: usize) -> Result<()> {
        let (len, capacity) = (self.len(), self.capacity());
        if more <= capacity - len { Ok(()) } else { self.grow(len.saturating_add(more), capacity) }
    }

    /// Doubles, or near a memory limit takes a smaller step.
    #[cold]
    fn grow(&mut self, needed: usize, capacity: usize) -> Result<()> {
        self.grow_to(needed.max(2 * capacity).max(16)).or_else(|_| self.grow_to(needed.saturating_add(capacity / 8)))
    }

    fn grow_to(&mut self, capacity: usize) -> Result<()> {
        let bytes = capacity.checked_mul(size_of::<T>()).ok_or(Error::OutOfMemory)?;
        if is_large(bytes) {
            ensure_room(bytes - size_of_val(&self[..]))?;
        }
        match self {
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, .. } => pages.grow(bytes),
            #[cfg(target_os = "linux")]
            Self::Heap(items) if is_large(bytes) => {
                let (mut pages, mut len) = (AnonymousMapping::new(bytes)?, 0);
                Self::claim(&mut pages, &mut len, items.len()).copy_from_slice(items);
                *self = Self::Mapped { pages, len };
                Ok(())
            }
            Self::Heap(items) => items.try_reserve_exact(capacity - items.len()).map_err(|_| Error::OutOfMemory),
        }
    }
}

impl Buffer<u64> {
    /// The items, for several threads to update.
    #[allow(unsafe_code)]
    pub fn as_atomic(&mut self) -> &[AtomicU64] {
        const { assert!(align_of::<u64>() == align_of::<AtomicU64>()) };
        // SAFETY: the two types have one size and, as asserted, one alignment. The exclusive borrow
        // keeps plain accesses out for as long as the result lives.
        unsafe { &*(std::ptr::from_mut::<[u64]>(self) as *const [AtomicU64]) }
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Heap(items) => items,
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, len } => bytemuck::cast_slice(&pages.bytes()[..len * size_of::<T>()]),
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(items) => items,
            #[cfg(target_os = "linux")]
            Self::Mapped { pages, len } => bytemuck::cast_slice_mut(&mut pages.bytes_mut()[..*len * size_of::<T>()]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_survive_every_growth_and_the_final_shrink() {
        let mut buffer = Buffer::default();
        (0..1_000_000u64).for_each(|i| buffer.push(i).unwrap());
        buffer.truncate(900_000);
        buffer.shrink_to_fit();
        assert!(buffer.iter().copied().eq(0..900_000));
    }

    #[test]
    fn lazy_zeros_cover_what_was_cut_off() {
        for (kept, len) in [(0, 5), (3, 100_000), (70_001, 70_002), (70_001, 3_000_000)] {
            let mut buffer = Buffer::collect(std::iter::repeat_n(7u64, 2 * kept + 9)).unwrap();
            buffer.truncate(kept);
            buffer.pad_lazily(len).unwrap();
            assert!(buffer.iter().copied().eq((0..len).map(|i| if i < kept { 7 } else { 0 })));
        }
    }

    #[test]
    fn an_impossible_size_is_an_error() {
        for len in [usize::MAX, usize::MAX / 16] {
            assert!(matches!(Buffer::<u64>::zeroed(len), Err(Error::OutOfMemory)));
        }
    }
}
