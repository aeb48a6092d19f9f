//! Has the kernel clear pages ahead of their use, on a thread that no other waits for.

use std::ops::Range;

/// The addresses of pages that a buffer will soon write to. If the buffer moves before they are faulted in, the
/// call fails or faults in the pages of whatever has come there. It changes no content either way.
#[derive(Default)]
#[must_use]
pub struct FreshPages(pub(super) Range<usize>);

impl FreshPages {
    pub fn fault_in(&self) {
        if !self.0.is_empty() {
            super::pages::populate(self.0.clone());
        }
    }
}
