//! Finished arrays: immutable, and shared by their clones.
#![allow(unsafe_code)]

use std::fmt;
use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::sync::Arc;

use bytemuck::Pod;

use super::{Buffer, SnapshotBytes};
use crate::error::Result;

/// An immutable slice whose clones share its memory. Its address never changes.
///
/// ```
/// let costs = optread::Array::from(vec![1.0, 2.0]);
/// assert_eq!(costs.iter().sum::<f64>(), 3.0);
/// assert_eq!(costs.clone().as_ptr(), costs.as_ptr());
/// ```
#[derive(Clone)]
pub struct Array<T> {
    /// Where the items of `storage` are, so that reaching one takes no branch on its kind.
    items: NonNull<[T]>,
    /// Most arrays of a problem are empty, and those need no allocation.
    _storage: Option<Arc<ArrayStorage<T>>>,
}

// SAFETY: `items` is a shared reference into the storage, so the bounds are those of its `Arc`.
unsafe impl<T: Send + Sync> Send for Array<T> {}
// SAFETY: as above.
unsafe impl<T: Send + Sync> Sync for Array<T> {}

enum ArrayStorage<T> {
    /// The pointers of an empty collection, which take only this one allocation.
    Single(T),
    Own(Buffer<T>),
    /// These bytes of a snapshot, which are aligned for `T`.
    Within(Arc<SnapshotBytes>, Range<usize>),
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Self { items: NonNull::from(&[][..]), _storage: None }
    }
}

impl<T: Pod> Array<T> {
    fn new(storage: ArrayStorage<T>) -> Self {
        let storage = Arc::new(storage);
        let items = match &*storage {
            ArrayStorage::Single(item) => std::slice::from_ref(item),
            ArrayStorage::Own(buffer) => buffer,
            ArrayStorage::Within(region, bytes) => bytemuck::cast_slice(&region[bytes.clone()]),
        };
        Self { items: items.into(), _storage: Some(storage) }
    }

    /// Copies `items`, or fails with [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn copy_of(items: &[T]) -> Result<Self> {
        let mut buffer = Buffer::default();
        buffer.extend_from_slice(items)?;
        Ok(buffer.finish())
    }

    /// Its first `len` items, in the same memory.
    pub(crate) fn prefix(&self, len: usize) -> Self {
        Self { items: NonNull::from(&self[..len]), _storage: self._storage.clone() }
    }

    /// The items in `bytes` of `region`, which must be a whole number. They are copied only if not aligned.
    pub(crate) fn within(region: &Arc<SnapshotBytes>, bytes: Range<usize>) -> Result<Self> {
        let stored = &region[bytes.clone()];
        if !stored.is_empty() && bytemuck::try_cast_slice::<u8, T>(stored).is_ok() {
            return Ok(Self::new(ArrayStorage::Within(region.clone(), bytes)));
        }
        Ok(Buffer::collect(stored.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned))?.finish())
    }
}

impl<T: Pod> Buffer<T> {
    pub fn finish(self) -> Array<T> {
        if self.is_empty() { Array::default() } else { Array::new(ArrayStorage::Own(self.settled())) }
    }
}

impl<T> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        let buffer = Buffer::from(items);
        Self { items: buffer.items(), _storage: Some(Arc::new(ArrayStorage::Own(buffer))) }
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the storage lives as long as the array, and nothing changes it or moves its items.
        unsafe { self.items.as_ref() }
    }
}

impl<T: Pod + PartialEq> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        self[..] == other[..]
    }
}

impl<T: Pod + fmt::Debug> fmt::Debug for Array<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self[..].fmt(f)
    }
}

/// An index array, 32 bits wide unless its values need 64.
///
/// ```
/// let indptr = optread::Indices::from(vec![0, 2, 5]);
/// assert_eq!(indptr.range(1), 2..5);
/// ```
#[derive(Clone, Debug)]
pub enum Indices {
    /// The usual case.
    I32(Array<i32>),
    /// For more than 2³¹ − 1 entries.
    I64(Array<i64>),
}

impl Indices {
    /// The number of indices.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::I32(items) => items.len(),
            Self::I64(items) => items.len(),
        }
    }

    /// Whether there are no indices.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The index at position `i`. Panics if there is none.
    #[inline]
    pub fn at(&self, i: usize) -> usize {
        match self {
            Self::I32(items) => items[i] as usize,
            Self::I64(items) => items[i] as usize,
        }
    }

    /// For an array of pointers such as `indptr`: the entries that item `i` owns.
    #[inline(always)]
    pub fn range(&self, i: usize) -> Range<usize> {
        match self {
            Self::I32(items) => items[i] as usize..items[i + 1] as usize,
            Self::I64(items) => items[i] as usize..items[i + 1] as usize,
        }
    }

    /// The same in 32 bits, for indices that are known to fit.
    pub(crate) fn narrowed(&self) -> Result<Array<i32>> {
        match self {
            Self::I32(items) => Ok(items.clone()),
            Self::I64(items) => Ok(Buffer::collect(items.iter().map(|&item| item as i32))?.finish()),
        }
    }

    /// All indices in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        (0..self.len()).map(|i| self.at(i))
    }
}

/// Compiles `$work` once for each width of `$indices`, with `$items` as a plain slice.
macro_rules! by_width {
    ($indices:expr, |$items:ident| $work:expr) => {
        match $indices {
            $crate::memory::Indices::I32(array) => {
                let $items = &array[..];
                $work
            }
            $crate::memory::Indices::I64(array) => {
                let $items = &array[..];
                $work
            }
        }
    };
}
pub(crate) use by_width;

/// The pointers of an empty collection: a single zero.
impl Default for Indices {
    fn default() -> Self {
        Self::I32(Array::new(ArrayStorage::Single(0)))
    }
}

impl From<Vec<i32>> for Indices {
    fn from(items: Vec<i32>) -> Self {
        Self::I32(items.into())
    }
}

impl PartialEq for Indices {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}
