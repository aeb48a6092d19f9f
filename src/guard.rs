//! Work that must be done however a function ends.

/// Runs its function when it is dropped, which also happens in a panic.
pub struct OnDrop<F: Fn()>(pub F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
