//! Reads a stream on a thread of its own, a bounded way ahead of its consumer.
//!
//! So a decoder also works while the parser is between sections. An [`OrderedPool`](super::OrderedPool) cannot do
//! this, since each read of a stream depends on the one before.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, Sender};

use super::Scope;
use crate::memory::lengthen;
use crate::options::Options;

type Stream<'a> = Box<dyn Read + Send + 'a>;

/// The thread gets this many blocks ahead at most.
const BLOCKS_AHEAD: usize = 24;
/// It is started once so many blocks have been read, so that a small file does without.
const BLOCKS_BEFORE: usize = 4;

/// Its thread ends when it is dropped.
pub struct ReadAhead<'scope, 'env> {
    scope: Scope<'scope, 'env>,
    /// For whether a second thread is allowed.
    options: &'scope Options,
    block_size: usize,
    state: ReadAheadState<'scope>,
}

enum ReadAheadState<'a> {
    /// With the number of bytes after which the thread starts.
    Starting(Stream<'a>, usize),
    /// No thread was allowed, or none could be started.
    Direct(Stream<'a>),
    Background(BlockReceiver),
}

impl<'scope, 'env> ReadAhead<'scope, 'env> {
    pub fn new(
        stream: Stream<'scope>,
        block_size: usize,
        options: &'scope Options,
        scope: Scope<'scope, 'env>,
    ) -> Self {
        Self { scope, options, block_size, state: ReadAheadState::Starting(stream, BLOCKS_BEFORE * block_size) }
    }

    fn start_thread(&self, stream: Stream<'scope>) -> ReadAheadState<'scope> {
        let (give_stream, take_stream) = mpsc::channel();
        let (give_full, full) = mpsc::channel();
        let (empty, take_empty) = mpsc::channel();
        let size = self.block_size;
        // The stream is sent afterwards, or it would be lost with a thread that fails to start.
        let work = move || take_stream.recv().map_or((), |stream| send_blocks(stream, size, &take_empty, &give_full));
        if self.options.threads_for(2) == 1 || !self.scope.try_spawn(work) {
            return ReadAheadState::Direct(stream);
        }
        match give_stream.send(stream) {
            Ok(()) => {
                ReadAheadState::Background(BlockReceiver { full, empty, current: FilledBlock::default(), offset: 0 })
            }
            Err(unsent) => ReadAheadState::Direct(unsent.0),
        }
    }
}

impl Read for ReadAhead<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let ReadAheadState::Starting(stream, 0) = &mut self.state {
            let stream = std::mem::replace(stream, Box::new(io::empty()));
            self.state = self.start_thread(stream);
        }
        match &mut self.state {
            ReadAheadState::Starting(stream, left) => {
                let len = stream.read(buffer)?;
                *left = left.saturating_sub(len);
                Ok(len)
            }
            ReadAheadState::Direct(stream) => stream.read(buffer),
            ReadAheadState::Background(receiver) => receiver.read(buffer),
        }
    }
}

#[derive(Default)]
struct FilledBlock {
    buffer: Vec<u8>,
    len: usize,
    status: StreamStatus,
}

/// What follows a block.
#[derive(Default)]
enum StreamStatus {
    #[default]
    More,
    End,
    Failure(io::Error),
}

impl FilledBlock {
    fn filled(buffer: Vec<u8>, size: usize, stream: &mut Stream) -> Self {
        let mut block = Self { buffer, len: 0, status: StreamStatus::More };
        if lengthen(&mut block.buffer, size).is_err() {
            block.status = StreamStatus::Failure(io::ErrorKind::OutOfMemory.into());
        }
        while block.len < size && matches!(block.status, StreamStatus::More) {
            match stream.read(&mut block.buffer[block.len..]) {
                Ok(0) => block.status = StreamStatus::End,
                Ok(len) => block.len += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => block.status = StreamStatus::Failure(error),
            }
        }
        block
    }
}

/// Reads until the stream ends or the [`BlockReceiver`] is dropped.
fn send_blocks(mut stream: Stream, size: usize, empty: &Receiver<Vec<u8>>, full: &Sender<FilledBlock>) {
    let mut unmade = 0..BLOCKS_AHEAD;
    // A used buffer comes first, so that memory is touched only while the consumer is behind.
    while let Some(buffer) =
        empty.try_recv().ok().or_else(|| unmade.next().map(|_| Vec::new())).or_else(|| empty.recv().ok())
    {
        let block = FilledBlock::filled(buffer, size, &mut stream);
        let is_last = !matches!(block.status, StreamStatus::More);
        if full.send(block).is_err() || is_last {
            return;
        }
    }
}

/// The reading end.
struct BlockReceiver {
    full: Receiver<FilledBlock>,
    empty: Sender<Vec<u8>>,
    current: FilledBlock,
    offset: usize,
}

impl Read for BlockReceiver {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.offset == self.current.len {
            match std::mem::replace(&mut self.current.status, StreamStatus::End) {
                StreamStatus::More => self.next_block()?,
                StreamStatus::End => return Ok(0),
                StreamStatus::Failure(error) => return Err(error),
            }
        }
        let len = (&self.current.buffer[self.offset..self.current.len]).read(buffer)?;
        self.offset += len;
        Ok(len)
    }
}

impl BlockReceiver {
    fn next_block(&mut self) -> io::Result<()> {
        // This fails only if the thread has already sent its last block.
        let _ = self.empty.send(std::mem::take(&mut self.current.buffer));
        // And this only if it has panicked, which the scope passes on.
        self.current = self.full.recv().map_err(io::Error::other)?;
        self.offset = 0;
        Ok(())
    }
}
