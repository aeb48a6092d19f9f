//! A growable array that reports exhausted memory.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut, RangeInclusive};
use std::ptr::NonNull;
use std::sync::atomic::AtomicU64;

use bytemuck::Pod;

use super::FreshPages;
use super::pages::AnonymousMapping;
use super::reserved::page_size;
use super::room::{ensure_room, is_large};
use crate::error::{Error, Result};

/// The sizes that glibc may give a mapping of their own, and that are quick to copy.
const ALLOCATOR_MAPS: RangeInclusive<usize> = 128 << 10..=1 << 20;

/// As `Vec::push`, for items that a [`Buffer`] cannot hold.
pub fn push_onto<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    items.push(item);
    Ok(())
}

pub struct Buffer<T> {
    /// Where the items of `storage` are, so that reaching one takes no branch on its kind.
    start: NonNull<T>,
    len: usize,
    capacity: usize,
    storage: BufferStorage<T>,
}

enum BufferStorage<T> {
    /// Its own length is brought up to date only before it is resized.
    Heap(Vec<T>),
    Mapped(AnonymousMapping),
}

// SAFETY: `start` points into `storage`, which owns the items as a `Vec` would.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Buffer<T> {
    fn from(mut items: Vec<T>) -> Self {
        let start = NonNull::new(items.as_mut_ptr()).unwrap_or(NonNull::dangling());
        Self { start, len: items.len(), capacity: items.capacity(), storage: BufferStorage::Heap(items) }
    }
}

impl<T> Buffer<T> {
    /// They stay where they are when the buffer is moved.
    pub(super) fn items(&self) -> NonNull<[T]> {
        NonNull::slice_from_raw_parts(self.start, self.len)
    }

    fn is_mapped(&self) -> bool {
        !matches!(self.storage, BufferStorage::Heap(_))
    }
}

/// What depends on the kind of storage.
impl<T: Pod> Buffer<T> {
    /// The first `len` items in `pages`.
    fn mapped(mut pages: AnonymousMapping, len: usize) -> Self {
        let capacity = pages.bytes().len() / size_of::<T>();
        let start =
            NonNull::from(bytemuck::cast_slice_mut::<u8, T>(&mut pages.bytes_mut()[..capacity * size_of::<T>()]))
                .cast();
        Self { start, len: len.min(capacity), capacity, storage: BufferStorage::Mapped(pages) }
    }

    /// The storage, with a `Vec` that has the items. The buffer is left empty.
    fn take_storage(&mut self) -> BufferStorage<T> {
        let Self { len, mut storage, .. } = std::mem::take(self);
        if let BufferStorage::Heap(items) = &mut storage {
            // SAFETY: so many items have been written, within the capacity.
            unsafe { items.set_len(len) };
        }
        storage
    }

    /// Makes room for just about so many items, which are at least as many as it has.
    fn set_capacity(&mut self, capacity: usize) -> Result<()> {
        let len = self.len;
        let (buffer, outcome) = match self.take_storage() {
            BufferStorage::Heap(mut items) => {
                items.shrink_to(capacity);
                let outcome = items.try_reserve_exact(capacity - len).map_err(|_| Error::OutOfMemory);
                (items.into(), outcome)
            }
            BufferStorage::Mapped(mut pages) => {
                let outcome = pages.resize(capacity * size_of::<T>());
                (Self::mapped(pages, len), outcome)
            }
        };
        *self = buffer;
        outcome
    }

    /// Pages that are never written cost no memory.
    pub fn zeroed(len: usize) -> Result<Self> {
        let bytes = len.checked_mul(size_of::<T>()).ok_or(Error::OutOfMemory)?;
        if is_large(bytes) {
            ensure_room(bytes)?;
            return Ok(Self::mapped(AnonymousMapping::exactly(bytes)?, len));
        }
        let mut items = Vec::new();
        items.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
        items.resize(len, T::zeroed());
        Ok(items.into())
    }

    /// `len` items of any value, if possible in this buffer's pages, which spares clearing fresh ones.
    pub fn recycle<U: Pod>(self, len: usize) -> Result<Buffer<U>> {
        let bytes = len.saturating_mul(size_of::<U>());
        match self.storage {
            BufferStorage::Mapped(mut pages) if is_large(bytes) && bytes <= pages.bytes().len() => {
                pages.resize(bytes)?;
                Ok(Buffer::mapped(pages, len))
            }
            other => {
                drop(other);
                Buffer::zeroed(len)
            }
        }
    }

    fn grow_to(&mut self, capacity: usize) -> Result<()> {
        let bytes = capacity.checked_mul(size_of::<T>()).ok_or(Error::OutOfMemory)?;
        if is_large(bytes) {
            ensure_room(bytes - size_of_val(&self[..]))?;
            if !self.is_mapped() {
                let mut mapped = Self::mapped(AnonymousMapping::new(bytes)?, self.len);
                mapped.copy_from_slice(self);
                *self = mapped;
                return Ok(());
            }
        }
        self.set_capacity(capacity)
    }

    /// For a buffer that is growing, and has `len` items in use.
    pub fn fresh_pages_after(&mut self, len: usize) -> FreshPages {
        match &mut self.storage {
            BufferStorage::Heap(_) => FreshPages::default(),
            BufferStorage::Mapped(pages) => pages.fresh_pages_after(len * size_of::<T>()),
        }
    }

    /// The same items in as little as can hold them, for a buffer that will not grow again.
    pub fn settled(mut self) -> Self {
        let mut items = Vec::new();
        if self.should_move() && items.try_reserve_exact(self.len).is_ok() {
            items.extend_from_slice(&self);
            return items.into();
        }
        self.shrink_to_fit();
        self
    }

    /// Whether shrinking it in place would use up one of the few mappings that a process may have.
    fn should_move(&self) -> bool {
        match self.storage {
            // The allocator may have mapped it, and mappings with gaps between them count one by one.
            BufferStorage::Heap(_) => {
                self.capacity > self.len && ALLOCATOR_MAPS.contains(&(self.capacity * size_of::<T>()))
            }
            BufferStorage::Mapped(_) => !AnonymousMapping::is_worth_keeping(size_of_val(&self[..])),
        }
    }
}

impl<T: Pod> Buffer<T> {
    pub fn fresh_pages(&mut self) -> FreshPages {
        self.fresh_pages_after(self.len)
    }

    /// An empty buffer with room for `capacity` items, which then gets huge pages from its start and never moves. It is
    /// for a size that a file claims, so a lack of room is no error yet.
    pub fn expecting(capacity: usize) -> Self {
        let mut empty = Self::zeroed(capacity).unwrap_or_default();
        empty.truncate(0);
        empty
    }

    pub fn collect(items: impl ExactSizeIterator<Item = T>) -> Result<Self> {
        let mut buffer = Self::default();
        buffer.extend(items)?;
        Ok(buffer)
    }

    /// Room for so many `more` items.
    #[inline(always)]
    fn spare_room(&mut self, more: usize) -> Result<&mut [MaybeUninit<T>]> {
        if more > self.capacity - self.len {
            self.grow(self.len.saturating_add(more))?;
        }
        // SAFETY: the range lies within the capacity, and `&mut self` keeps all else from it.
        Ok(unsafe { std::slice::from_raw_parts_mut(self.start.add(self.len).cast().as_ptr(), more) })
    }

    /// Near a memory limit it takes a smaller step.
    #[cold]
    fn grow(&mut self, needed: usize) -> Result<()> {
        let capacity = self.capacity;
        let slowly = matches!(&self.storage, BufferStorage::Mapped(pages) if pages.should_grow_slowly());
        let step = if slowly { capacity / 4 } else { capacity };
        self.grow_to(needed.max(capacity + step).max(16)).or_else(|_| self.grow_to(needed.saturating_add(capacity / 8)))
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.spare_room(1)?[0].write(item);
        self.len += 1;
        Ok(())
    }

    #[inline]
    pub fn extend_from_slice(&mut self, new: &[T]) -> Result<()> {
        self.extend(new.iter().copied())
    }

    #[inline]
    pub fn extend(&mut self, new: impl ExactSizeIterator<Item = T>) -> Result<()> {
        let mut written = 0;
        for (slot, item) in self.spare_room(new.len())?.iter_mut().zip(new) {
            slot.write(item);
            written += 1;
        }
        self.len += written;
        Ok(())
    }

    /// Appends copies of `item` until there are `len` items.
    #[inline]
    pub fn pad(&mut self, len: usize, item: T) -> Result<()> {
        self.spare_room(len.saturating_sub(self.len))?.fill(MaybeUninit::new(item));
        self.len = self.len.max(len);
        Ok(())
    }

    /// Appends zeros until there are `len` items. Those that are never written cost no memory.
    pub fn pad_lazily(&mut self, len: usize) -> Result<()> {
        if len > self.len {
            // The spare room may have been written to, up to the end of its page. What follows that is fresh.
            self.shrink_to_fit();
            self.pad(len.min(self.capacity + page_size() / size_of::<T>()), T::zeroed())?;
            self.lengthen_to_capacity(len)?;
            self.truncate(len);
        }
        Ok(())
    }

    /// Makes room for `needed` items, and counts all the room as items.
    pub(super) fn lengthen_to_capacity(&mut self, needed: usize) -> Result<()> {
        self.spare_room(needed.saturating_sub(self.len))?;
        if self.is_mapped() {
            // Every byte of a mapping has a value.
            self.len = self.capacity;
        }
        self.pad(self.capacity, T::zeroed())
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn shrink_to_fit(&mut self) {
        // If it fails, the buffer is merely larger than needed.
        if self.capacity > self.len {
            let _ = self.set_capacity(self.len);
        }
    }
}

impl Buffer<u64> {
    /// The items, for several threads to update.
    pub fn as_atomic(&mut self) -> &[AtomicU64] {
        const { assert!(align_of::<u64>() == align_of::<AtomicU64>()) };
        // SAFETY: the two types have one size and, as asserted, one alignment. The exclusive borrow
        // keeps plain accesses out for as long as the result lives.
        unsafe { &*(std::ptr::from_mut::<[u64]>(self) as *const [AtomicU64]) }
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `storage` has `len` items at `start`, and they have been written or lie in a mapping.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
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
