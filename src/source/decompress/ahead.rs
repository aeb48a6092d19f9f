//! Runs a decoder on a thread of its own, so that it also works while the parser is between sections.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, Sender};

use super::Threads;
use crate::source::chunk::lengthen;
use crate::source::encoding::Stream;

/// The decoder gets this many chunks ahead at most.
const CHUNKS_AHEAD: usize = 12;
/// A thread is started once so many chunks have been read, so that a small file does without.
const CHUNKS_BEFORE: usize = 2;

pub struct Ahead<'scope, 'env> {
    threads: Threads<'scope, 'env>,
    place: Place<'scope>,
}

/// Where the decoder runs.
enum Place<'a> {
    /// With the number of bytes after which it moves.
    HereAtFirst(Stream<'a>, usize),
    Here(Stream<'a>),
    Away(Delivery),
}

impl<'scope, 'env> Ahead<'scope, 'env> {
    pub fn new(decoder: Stream<'scope>, threads: Threads<'scope, 'env>) -> Self {
        Self { threads, place: Place::HereAtFirst(decoder, CHUNKS_BEFORE * threads.chunk_bytes()) }
    }

    fn move_away(&self, decoder: Stream<'scope>) -> Place<'scope> {
        let (give_decoder, take_decoder) = mpsc::channel();
        let (give_full, full) = mpsc::channel();
        let (empty, take_empty) = mpsc::channel();
        let size = self.threads.chunk_bytes();
        // The decoder is sent afterwards, or it would be lost with a thread that fails to start.
        let work = move || take_decoder.recv().map_or((), |decoder| supply(decoder, size, &take_empty, &give_full));
        if self.threads.count(2) == 1 || !self.threads.try_spawn(work) {
            return Place::Here(decoder);
        }
        match give_decoder.send(decoder) {
            Ok(()) => Place::Away(Delivery { full, empty, current: Portion::default(), offset: 0 }),
            Err(unsent) => Place::Here(unsent.0),
        }
    }
}

impl Read for Ahead<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Place::HereAtFirst(decoder, 0) = &mut self.place {
            let decoder = std::mem::replace(decoder, Box::new(io::empty()));
            self.place = self.move_away(decoder);
        }
        match &mut self.place {
            Place::HereAtFirst(decoder, left) => {
                let len = decoder.read(buffer)?;
                *left = left.saturating_sub(len);
                Ok(len)
            }
            Place::Here(decoder) => decoder.read(buffer),
            Place::Away(delivery) => delivery.read(buffer),
        }
    }
}

#[derive(Default)]
struct Portion {
    buffer: Vec<u8>,
    len: usize,
    then: Then,
}

/// What follows a portion.
#[derive(Default)]
enum Then {
    #[default]
    More,
    End,
    Failure(io::Error),
}

impl Portion {
    fn filled(buffer: Vec<u8>, size: usize, decoder: &mut Stream) -> Self {
        let mut portion = Self { buffer, len: 0, then: Then::More };
        if lengthen(&mut portion.buffer, size).is_err() {
            portion.then = Then::Failure(io::ErrorKind::OutOfMemory.into());
        }
        while portion.len < size && matches!(portion.then, Then::More) {
            match decoder.read(&mut portion.buffer[portion.len..]) {
                Ok(0) => portion.then = Then::End,
                Ok(len) => portion.len += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => portion.then = Then::Failure(error),
            }
        }
        portion
    }
}

/// Decodes until the text ends or the [`Delivery`] is dropped.
fn supply(mut decoder: Stream, size: usize, empty: &Receiver<Vec<u8>>, full: &Sender<Portion>) {
    let mut unmade = 0..CHUNKS_AHEAD;
    // A used buffer comes first, so that memory is touched only while the parser is behind.
    while let Some(buffer) =
        empty.try_recv().ok().or_else(|| unmade.next().map(|_| Vec::new())).or_else(|| empty.recv().ok())
    {
        let portion = Portion::filled(buffer, size, &mut decoder);
        let is_last = !matches!(portion.then, Then::More);
        if full.send(portion).is_err() || is_last {
            return;
        }
    }
}

/// The reading end.
struct Delivery {
    full: Receiver<Portion>,
    empty: Sender<Vec<u8>>,
    current: Portion,
    offset: usize,
}

impl Read for Delivery {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.offset == self.current.len {
            match std::mem::replace(&mut self.current.then, Then::End) {
                Then::More => self.next_portion()?,
                Then::End => return Ok(0),
                Then::Failure(error) => return Err(error),
            }
        }
        let len = (&self.current.buffer[self.offset..self.current.len]).read(buffer)?;
        self.offset += len;
        Ok(len)
    }
}

impl Delivery {
    fn next_portion(&mut self) -> io::Result<()> {
        // This fails only if the thread has already sent its last portion.
        let _ = self.empty.send(std::mem::take(&mut self.current.buffer));
        // And this only if it has panicked, which the scope passes on.
        self.current = self.full.recv().map_err(io::Error::other)?;
        self.offset = 0;
        Ok(())
    }
}
