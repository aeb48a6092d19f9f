//! Pages that a growing buffer will soon write to.
//!
//! The kernel clears a page when it is first written. Left to the thread that joins pieces, that is
//! most of a read's serial work, so the pages are noted there and other threads fault them in.

use std::cell::RefCell;

/// Work that only makes a later write cheaper. It can be done on any thread, or never.
pub type Chore = Box<dyn FnOnce() + Send>;

thread_local! {
    static NOTED: RefCell<Option<Vec<Chore>>> = const { RefCell::new(None) };
}

/// Runs `work`, and returns the chores of the buffers that it appended to.
pub fn noting_chores(work: impl FnOnce()) -> Vec<Chore> {
    NOTED.set(Some(Vec::new()));
    work();
    NOTED.take().unwrap_or_default()
}

/// Does nothing outside [`noting_chores`].
#[cfg(target_os = "linux")]
pub(super) fn note(chore: impl FnOnce() + Send + 'static) {
    NOTED.with_borrow_mut(|noted| noted.as_mut().map(|noted| noted.push(Box::new(chore))));
}
