//! Cuts text into blocks, has them compressed side by side, and joins them in order.
//!
//! Where a block ends depends on the text alone, so the bytes never depend on the number of threads.

use std::marker::PhantomData;

use super::Compressor;
use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::options::Options;
use crate::parallel::{OrderedPool, Scope, Task};

/// More than any format puts around a block.
const FRAMING: usize = 64;

#[derive(Default)]
pub struct Block {
    /// The text just before, as far as the format can refer to it.
    pub history: Vec<u8>,
    pub text: Vec<u8>,
    /// Only the last block can be empty, and only if it is also the first.
    pub is_last: bool,
    pub packed: Vec<u8>,
}

/// A format whose blocks can be compressed apart from each other. Its value is the state of one stream.
pub trait BlockFormat: Default + Send + 'static {
    /// What the stream starts with.
    const HEADER: &[u8];
    /// The most text in a block.
    const BLOCK: usize;
    const HISTORY: usize = 0;

    /// How many bytes of `text` the current block takes, if it has so much `room`. Once that is not all of them, the
    /// next call is for a new block.
    fn admit(&mut self, text: &[u8], room: usize) -> usize {
        text.len().min(room)
    }

    /// Fills `packed`, on any thread.
    fn compress(block: &mut Block) -> Result<()>;

    fn append(&mut self, block: &Block, packed: &mut Vec<u8>);

    fn end(&mut self, packed: &mut Vec<u8>);
}

struct BlockTask<F> {
    block: Block,
    outcome: Result<()>,
    format: PhantomData<F>,
}

impl<F: BlockFormat> Task for BlockTask<F> {
    type Workspace = ();

    fn run(&mut self, (): &mut ()) {
        // Some libraries panic if they lack memory.
        let room = if self.block.is_last { Ok(()) } else { ensure_room(0) };
        self.block.packed.clear();
        self.outcome = room.and_then(|()| F::compress(&mut self.block));
    }
}

pub struct BlockCompressor<'scope, 'env, F: BlockFormat> {
    format: F,
    options: &'scope Options,
    pool: OrderedPool<'scope, 'env, BlockTask<F>>,
    /// The block that is being filled, and one to reuse.
    current: Block,
    spare: Block,
    /// What is left to write of the header.
    header: &'static [u8],
    has_last_block: bool,
}

impl<'scope, 'env, F: BlockFormat> BlockCompressor<'scope, 'env, F> {
    pub fn new(options: &'scope Options, scope: Scope<'scope, 'env>) -> Self {
        let (format, current, spare) = Default::default();
        Self {
            format,
            options,
            pool: OrderedPool::new(scope),
            current,
            spare,
            header: F::HEADER,
            has_last_block: false,
        }
    }

    fn submit(&mut self, is_last: bool) {
        let mut block = std::mem::replace(&mut self.current, std::mem::take(&mut self.spare));
        block.is_last = is_last;
        self.current.text.clear();
        block.text[block.text.len().saturating_sub(F::HISTORY)..].clone_into(&mut self.current.history);
        self.pool.push(BlockTask { block, outcome: Ok(()), format: PhantomData });
    }

    /// Appends the earliest block, if there is one.
    fn collect(&mut self, packed: &mut Vec<u8>) -> Result<bool> {
        let Some(task) = self.pool.pop() else { return Ok(false) };
        task.outcome?;
        reserve(packed, task.block.packed.len() + FRAMING)?;
        packed.extend_from_slice(std::mem::take(&mut self.header));
        self.format.append(&task.block, packed);
        self.spare = task.block;
        Ok(true)
    }
}

impl<F: BlockFormat> Compressor for BlockCompressor<'_, '_, F> {
    fn pack(&mut self, mut text: &[u8], packed: &mut Vec<u8>) -> Result<()> {
        loop {
            let taken = self.format.admit(text, F::BLOCK - self.current.text.len());
            reserve(&mut self.current.text, taken)?;
            self.current.text.extend_from_slice(&text[..taken]);
            text = &text[taken..];
            if text.is_empty() {
                return Ok(());
            }
            self.submit(false);
            if !self.pool.wants_more(self.options.threads_for(usize::MAX)) {
                self.collect(packed)?;
            }
        }
    }

    fn drain(&mut self, packed: &mut Vec<u8>) -> Result<bool> {
        if !std::mem::replace(&mut self.has_last_block, true) {
            self.submit(true);
        }
        self.collect(packed)
    }

    fn finish(&mut self, packed: &mut Vec<u8>) -> Result<()> {
        self.format.end(packed);
        Ok(())
    }
}

pub fn reserve(bytes: &mut Vec<u8>, more: usize) -> Result<()> {
    bytes.try_reserve(more).map_err(|_| Error::OutOfMemory)
}
