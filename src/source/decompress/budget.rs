//! How many threads a decoder may use.

use crate::options::Options;
use crate::parallel::{ReadAhead, Scope};
use crate::source::encoding::Stream;

/// More threads than this would only wait for the one that takes their text.
const MOST_THREADS: u64 = 32;

/// The threads end with their pass, so a decoder must tell them to leave when it is dropped.
#[derive(Clone, Copy)]
pub struct ThreadBudget<'scope, 'env> {
    pub scope: Scope<'scope, 'env>,
    pub options: &'scope Options,
    /// The size of the compressed file. The memory for threads should follow it.
    pub stored_size: u64,
}

impl<'scope> ThreadBudget<'scope, '_> {
    /// How many to use if so many are `useful`.
    pub(super) fn count(self, useful: u64) -> usize {
        self.options.threads_for(useful.min(MOST_THREADS) as usize)
    }

    /// Work is handed between threads in multiples of this, so that tests can have it done on small files.
    pub(super) fn chunk_bytes(self) -> usize {
        self.options.tuning.chunk_bytes.clamp(1, 1 << 20)
    }

    /// Has `decoder` run ahead of the parser, if a second thread is allowed.
    pub(super) fn read_ahead(self, decoder: Stream<'scope>) -> Stream<'scope> {
        Box::new(ReadAhead::new(decoder, self.chunk_bytes(), self.options, self.scope))
    }
}
