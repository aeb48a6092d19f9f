//! Decodes blocks before it is known that they are blocks.
//!
//! Only the end of one block tells where the next starts. But each starts with a magic number, so
//! whatever follows that number is decoded speculatively, up to its next occurrence. The number may also
//! occur by chance. Then nobody asks for what follows it, and the block that it cuts is decoded again.

use std::io;
use std::sync::Mutex;

use super::block::{BlockSummary, DecodeWorkspace, DecodedText};
use super::format::{Bzip2Error, FIRST_BLOCK};
use super::window::InputWindow;
use crate::parallel::{OrderedPool, Task, lock};
use crate::source::decompress::ThreadBudget;

/// The bytes of a block in which every symbol has the longest code, and room for its header.
const LONGEST_BLOCK: usize = 2_400_000;
/// A thread needs about 7 MiB, so one more is used for every so many stored bytes.
const BYTES_A_THREAD: u64 = 512 << 10;

pub struct Block {
    start: u64,
    /// The bytes from that of `start`.
    stored: Vec<u8>,
    pub text: DecodedText,
    pub summary: Result<BlockSummary, Bzip2Error>,
}

impl Default for Block {
    fn default() -> Self {
        Self { start: 0, stored: Vec::new(), text: DecodedText::default(), summary: Err(Bzip2Error::NO_BLOCK) }
    }
}

impl Task for Block {
    type Workspace = DecodeWorkspace;

    fn run(&mut self, workspace: &mut DecodeWorkspace) {
        self.summary = self.text.decode(&self.stored, (self.start % 8) as usize, workspace);
    }
}

impl Block {
    fn load(&mut self, window: &mut InputWindow, start: u64, len: usize) -> io::Result<()> {
        let bytes = window.bytes(start, len)?;
        self.start = start;
        self.stored.clear();
        self.stored.try_reserve(bytes.len()).map_err(|_| Bzip2Error::OutOfMemory)?;
        self.stored.extend_from_slice(bytes);
        Ok(())
    }
}

/// A file's first block, which a pass that gets no further leaves for the next. Detection is such a pass.
#[derive(Default)]
pub struct FirstBlockCache(Mutex<Option<Block>>);

impl FirstBlockCache {
    /// `block` must be at its first part.
    pub(super) fn offer(&self, block: Block) {
        if block.start == FIRST_BLOCK {
            *lock(&self.0) = Some(block);
        }
    }
}

pub struct SpeculativeBlocks<'scope, 'env> {
    pub window: InputWindow<'scope>,
    pub first: &'scope FirstBlockCache,
    threads: ThreadBudget<'scope, 'env>,
    pool: OrderedPool<'scope, 'env, Block>,
    /// Where the next candidate block starts, if a magic is in sight.
    next_candidate: Option<u64>,
    spare: Vec<Block>,
}

impl<'scope, 'env> SpeculativeBlocks<'scope, 'env> {
    pub fn new(
        window: InputWindow<'scope>,
        first: &'scope FirstBlockCache,
        threads: ThreadBudget<'scope, 'env>,
    ) -> Self {
        Self { window, first, threads, pool: OrderedPool::new(threads.scope), next_candidate: None, spare: Vec::new() }
    }

    /// The block at `start`, where a magic must stand. `used` gives its memory to later blocks.
    pub fn decode(&mut self, start: u64, used: Block) -> io::Result<Block> {
        self.spare.push(used);
        let kept = lock(&self.first.0).take_if(|block| block.start == start);
        if let Some(block) = kept {
            self.next_candidate = self.window.next_magic(start, LONGEST_BLOCK)?;
            self.speculate_ahead()?;
            return Ok(block);
        }
        let mut block = self.speculated_block(start)?;
        if block.summary.is_err() {
            block.load(&mut self.window, start, LONGEST_BLOCK)?;
            self.pool.run_here(&mut block);
        }
        Ok(block)
    }

    fn speculated_block(&mut self, start: u64) -> io::Result<Block> {
        if self.next_candidate.is_some_and(|candidate| candidate < start) {
            self.next_candidate = Some(start);
        }
        loop {
            if self.pool.len() == 0 {
                self.speculate(start)?;
            }
            self.speculate_ahead()?;
            match self.pool.pop() {
                Some(block) if block.start == start => return Ok(block),
                mistaken => self.spare.extend(mistaken),
            }
        }
    }

    fn speculate_ahead(&mut self) -> io::Result<()> {
        let useful_threads = 2 + self.threads.stored_size / BYTES_A_THREAD;
        while let Some(start) = self.next_candidate
            && self.pool.wants_more(self.threads.count(useful_threads))
        {
            self.speculate(start)?;
        }
        Ok(())
    }

    fn speculate(&mut self, start: u64) -> io::Result<()> {
        self.next_candidate = self.window.next_magic(start, LONGEST_BLOCK)?;
        let len = self.next_candidate.map_or(LONGEST_BLOCK, |next| (next.div_ceil(8) - start / 8) as usize);
        let mut block = self.spare.pop().unwrap_or_default();
        block.load(&mut self.window, start, len.min(LONGEST_BLOCK))?;
        self.pool.push(block);
        Ok(())
    }
}
