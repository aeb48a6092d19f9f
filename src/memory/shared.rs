//! A buffer that several threads write to, each in a range that it has on lease.
//!
//! The join of a chunk only takes leases, which costs next to nothing. The copying, and the page
//! faults that come with it, happen when the chunk is stored, on any thread.
//!
//! Leases may overlap. A lease is then written only after the earlier ones that it overlaps have
//! ended, so the outcome is that of writing them in order.
#![allow(unsafe_code)]

use std::ops::Range;
use std::ptr::NonNull;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use bytemuck::Pod;

use super::{Buffer, FreshPages};
use crate::error::Result;

pub struct SharedBuffer<T> {
    common: Arc<LeaseMonitor<T>>,
    len: usize,
    capacity: usize,
}

/// The right to write a range of a [`SharedBuffer`] once.
pub struct Lease<T> {
    common: Arc<LeaseMonitor<T>>,
    ticket: u64,
    range: Range<usize>,
    /// What this lease faults in first.
    fresh_pages: FreshPages,
}

struct LeaseMonitor<T> {
    state: Mutex<LeaseState<T>>,
    changed: Condvar,
}

struct LeaseState<T> {
    /// As long as the capacity. While `users` is above 0 it is reached only through `start`.
    storage: Buffer<T>,
    start: SendPointer<T>,
    /// The leases that have not ended, from the earliest.
    leases: Vec<(u64, Range<usize>)>,
    next_ticket: u64,
    /// How many threads hold a slice of the storage.
    users: usize,
    is_growing: bool,
    sleepers: usize,
}

struct SendPointer<T>(NonNull<T>);

// SAFETY: it points into the `storage` beside it, whose items may be sent.
unsafe impl<T: Send> Send for SendPointer<T> {}

impl<T> LeaseMonitor<T> {
    fn lock(&self) -> MutexGuard<'_, LeaseState<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until<'a>(
        &self,
        mut state: MutexGuard<'a, LeaseState<T>>,
        ready: impl Fn(&LeaseState<T>) -> bool,
    ) -> MutexGuard<'a, LeaseState<T>> {
        while !ready(&state) {
            state.sleepers += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
        state
    }

    fn wake(&self, state: &LeaseState<T>) {
        if state.sleepers > 0 {
            self.changed.notify_all();
        }
    }

    /// Waits until `ready`, and then keeps the storage in place for as long as the result lives.
    fn enter(&self, ready: impl Fn(&LeaseState<T>) -> bool) -> WriterGuard<'_, T> {
        let mut state = self.wait_until(self.lock(), |state| !state.is_growing && ready(state));
        state.users += 1;
        WriterGuard { common: self, start: state.start.0 }
    }
}

struct WriterGuard<'a, T> {
    common: &'a LeaseMonitor<T>,
    start: NonNull<T>,
}

impl<T> Drop for WriterGuard<'_, T> {
    fn drop(&mut self) {
        let mut state = self.common.lock();
        state.users -= 1;
        self.common.wake(&state);
    }
}

impl<T: Pod> Default for SharedBuffer<T> {
    fn default() -> Self {
        Buffer::default().into()
    }
}

impl<T: Pod> From<Buffer<T>> for SharedBuffer<T> {
    fn from(mut storage: Buffer<T>) -> Self {
        let len = storage.len();
        let start = SendPointer(NonNull::from(&mut storage[..]).cast());
        let state =
            LeaseState { storage, start, leases: Vec::new(), next_ticket: 0, users: 0, is_growing: false, sleepers: 0 };
        let common = Arc::new(LeaseMonitor { state: Mutex::new(state), changed: Condvar::new() });
        Self { common, len, capacity: len }
    }
}

impl<T: Pod> SharedBuffer<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Leases items that exist already.
    pub fn lease(&mut self, range: Range<usize>) -> Lease<T> {
        assert!(range.start <= range.end && range.end <= self.len);
        let mut state = self.common.lock();
        let ticket = state.next_ticket;
        state.next_ticket += 1;
        state.leases.push((ticket, range.clone()));
        Lease { common: self.common.clone(), ticket, range, fresh_pages: FreshPages::default() }
    }

    /// Adds `count` items, and leases them. It overlaps no other lease, so writing it never waits for one.
    pub fn append(&mut self, count: usize) -> Result<Lease<T>> {
        let start = self.len;
        if count > self.capacity - start {
            self.grow(start.saturating_add(count))?;
        }
        self.len += count;
        let mut lease = self.lease(start..self.len);
        // A short lease is most often written by the join itself, which should not wait for pages.
        if count >= 256 {
            lease.fresh_pages = self.common.lock().storage.fresh_pages_after(self.len);
        }
        Ok(lease)
    }

    /// Appends copies of `item` until there are `len` items.
    pub fn pad(&mut self, len: usize, item: T) -> Result<()> {
        if len > self.len {
            self.append(len - self.len)?.write(|items| items.fill(item));
        }
        Ok(())
    }

    fn grow(&mut self, needed: usize) -> Result<()> {
        let mut state = self.common.lock();
        state.is_growing = true;
        let mut state = self.common.wait_until(state, |state| state.users == 0);
        let grown = state.storage.lengthen_to_capacity(needed);
        state.start = SendPointer(NonNull::from(&mut state.storage[..]).cast());
        self.capacity = state.storage.len();
        state.is_growing = false;
        self.common.wake(&state);
        grown
    }

    /// The items. Every lease must have ended.
    pub fn items(&mut self) -> &mut [T] {
        let common = Arc::get_mut(&mut self.common).expect("a lease ends when its chunk is stored");
        let state = common.state.get_mut().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the storage has `len` items or more, and nothing else refers to `common`.
        unsafe { std::slice::from_raw_parts_mut(state.start.0.as_ptr(), self.len) }
    }

    /// Keeps the memory. Every lease must have ended.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Every lease must have ended.
    pub fn into_buffer(self) -> Buffer<T> {
        let common = Arc::into_inner(self.common).expect("a lease ends when its chunk is stored");
        let mut buffer = common.state.into_inner().unwrap_or_else(PoisonError::into_inner).storage;
        buffer.truncate(self.len);
        buffer
    }
}

impl<T: Pod> Lease<T> {
    pub fn write<R>(self, work: impl FnOnce(&mut [T]) -> R) -> R {
        let user = self.common.enter(|state| {
            let mut earlier = state.leases.iter().take_while(|(ticket, _)| *ticket != self.ticket);
            earlier.all(|(_, other)| other.end <= self.range.start || self.range.end <= other.start)
        });
        self.fresh_pages.fault_in();
        // SAFETY: the range lies in the storage, which never shrinks and stays in place while `user`
        // lives. Earlier leases that overlap it have ended, and later ones wait until this one has.
        work(unsafe { std::slice::from_raw_parts_mut(user.start.as_ptr().add(self.range.start), self.range.len()) })
    }

    pub fn copy_from(self, items: &[T]) {
        self.write(|own| own.copy_from_slice(items));
    }
}

impl<T> Drop for Lease<T> {
    fn drop(&mut self) {
        let mut state = self.common.lock();
        state.leases.retain(|(ticket, _)| *ticket != self.ticket);
        self.common.wake(&state);
    }
}

#[cfg(test)]
#[allow(clippy::disallowed_methods, reason = "these tests need their threads")]
mod tests {
    use super::*;

    #[test]
    fn leases_outlive_every_growth() {
        let mut buffer = SharedBuffer::default();
        std::thread::scope(|scope| {
            for block in 0..40u64 {
                let lease = buffer.append(50_000).unwrap();
                scope.spawn(move || {
                    lease.write(|items| items.iter_mut().zip(block * 50_000..).for_each(|(a, b)| *a = b))
                });
            }
        });
        assert!(buffer.into_buffer().iter().copied().eq(0..2_000_000));
    }

    #[test]
    fn leases_that_overlap_are_written_in_order() {
        let mut buffer = SharedBuffer::from(Buffer::<u64>::zeroed(10).unwrap());
        let leases: Vec<_> =
            (1..=9).map(|digit| (digit, buffer.lease(digit as usize - 1..digit as usize + 1))).collect();
        std::thread::scope(|scope| {
            for (digit, lease) in leases.into_iter().rev() {
                scope.spawn(move || lease.write(|items| items.iter_mut().for_each(|item| *item = 10 * *item + digit)));
            }
        });
        assert_eq!(buffer.items(), [1, 12, 23, 34, 45, 56, 67, 78, 89, 9]);
    }
}
