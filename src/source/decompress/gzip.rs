//! gzip files. A member's end is found only by decoding it, unless its header tells, as bgzip's do.
//!
//! Such members are decoded in parallel, in batches. From the first batch that fails or the first
//! member of another kind, the rest is decoded in order. So that decoder alone says what is damage.

use std::io::{self, BufRead, Cursor, Read};

use flate2::bufread::{GzDecoder, MultiGzDecoder};

use super::members::skip_zeros;
use super::{ThreadBudget, members};
use crate::memory::lengthen;
use crate::parallel::{OrderedPool, Task};
use crate::source::encoding::Stream;

/// The length of bgzip's header.
const HEADER: usize = 18;
/// The most that one of bgzip's members holds, as text or as stored.
const MEMBER: usize = 64 << 10;
/// A batch holds the text of about so many chunks.
const CHUNKS_A_BATCH: usize = 4;
/// One more thread is used for every so many stored chunks.
const CHUNKS_A_THREAD: u64 = 4;

fn useful_threads(threads: ThreadBudget) -> u64 {
    1 + threads.stored_size / (CHUNKS_A_THREAD * threads.chunk_bytes() as u64)
}

/// With two cores, one decoder keeps up with the parser, and a third thread would only push the other two aside.
pub fn has_own_threads(threads: ThreadBudget) -> bool {
    threads.count(useful_threads(threads)) > 2
}

pub fn open<'scope>(
    mut stored: impl BufRead + Send + 'scope,
    threads: ThreadBudget<'scope, '_>,
) -> io::Result<Stream<'scope>> {
    let is_bgzip = stored_length(stored.fill_buf()?).is_some();
    let useful_threads = useful_threads(threads);
    if !is_bgzip || !has_own_threads(threads) {
        return in_order(stored, threads);
    }
    let pool = OrderedPool::new(threads.scope);
    let (stored, current) = (Box::new(stored), BgzipBatch::default());
    Ok(Box::new(BgzipDecoder { stored, threads, useful_threads, pool, other: None, current, offset: 0, rest: None }))
}

fn in_order<'scope>(
    stored: impl BufRead + Send + 'scope,
    threads: ThreadBudget<'scope, '_>,
) -> io::Result<Stream<'scope>> {
    let decoder = members(stored, |stored| Ok(GzDecoder::new(stored)), GzDecoder::into_inner)?;
    Ok(if has_own_threads(threads) { threads.read_ahead(decoder) } else { decoder })
}

/// The length that a member claims in its only extra field, "BC".
fn stored_length(header: &[u8]) -> Option<usize> {
    let [0x1F, 0x8B, 8, 4, _, _, _, _, _, _, 6, 0, b'B', b'C', 2, 0, low, high, ..] = *header else { return None };
    Some(usize::from(u16::from_le_bytes([low, high])) + 1).filter(|&len| len > HEADER)
}

#[derive(Default)]
struct BgzipBatch {
    stored: Vec<u8>,
    members: usize,
    buffer: Vec<u8>,
    /// The length of the text, if the stored bytes proved to be whole and sound members.
    len: Option<usize>,
}

impl Task for BgzipBatch {
    type Workspace = ();

    fn run(&mut self, (): &mut ()) {
        self.len = self.decode();
    }
}

impl BgzipBatch {
    fn decode(&mut self) -> Option<usize> {
        // With a byte to spare, so that a read of nothing means the end.
        lengthen(&mut self.buffer, self.members * MEMBER + 1).ok()?;
        let mut decoder = MultiGzDecoder::new(&self.stored[..]);
        let mut len = 0;
        while len < self.buffer.len() {
            match decoder.read(&mut self.buffer[len..]).ok()? {
                0 => return Some(len),
                more => len += more,
            }
        }
        None
    }

    fn text(&self) -> &[u8] {
        &self.buffer[..self.len.unwrap_or(0)]
    }
}

struct BgzipDecoder<'scope, 'env> {
    stored: Box<dyn BufRead + Send + 'scope>,
    threads: ThreadBudget<'scope, 'env>,
    useful_threads: u64,
    pool: OrderedPool<'scope, 'env, BgzipBatch>,
    /// What was read in place of a header, after the last batch. It is empty at the end of the file.
    other: Option<Vec<u8>>,
    current: BgzipBatch,
    offset: usize,
    /// The decoder that has taken over.
    rest: Option<Stream<'scope>>,
}

impl BgzipDecoder<'_, '_> {
    fn next_batch(&mut self) -> io::Result<()> {
        let mut spare = std::mem::take(&mut self.current);
        self.offset = 0;
        while self.other.is_none() && self.pool.wants_more(self.threads.count(self.useful_threads)) {
            let batch = self.load(std::mem::take(&mut spare))?;
            if batch.members > 0 {
                self.pool.push(batch);
            }
        }
        match self.pool.pop() {
            Some(batch) if batch.len.is_some() => self.current = batch,
            failed => self.go_on_in_order(failed)?,
        }
        Ok(())
    }

    fn load(&mut self, mut batch: BgzipBatch) -> io::Result<BgzipBatch> {
        batch.stored.clear();
        batch.members = 0;
        while batch.members * MEMBER < CHUNKS_A_BATCH * self.threads.chunk_bytes() {
            let start = batch.stored.len();
            batch.stored.try_reserve(MEMBER).map_err(|_| io::ErrorKind::OutOfMemory)?;
            self.stored.by_ref().take(HEADER as u64).read_to_end(&mut batch.stored)?;
            let Some(len) = stored_length(&batch.stored[start..]) else {
                self.other = Some(batch.stored.split_off(start));
                break;
            };
            self.stored.by_ref().take((len - HEADER) as u64).read_to_end(&mut batch.stored)?;
            batch.members += 1;
        }
        Ok(batch)
    }

    /// Starts again with the `failed` batch, or else after the last.
    fn go_on_in_order(&mut self, failed: Option<BgzipBatch>) -> io::Result<()> {
        let mut unused = Vec::new();
        for batch in failed.into_iter().chain(std::iter::from_fn(|| self.pool.pop())) {
            unused.try_reserve(batch.stored.len() + HEADER).map_err(|_| io::ErrorKind::OutOfMemory)?;
            unused.extend(batch.stored);
        }
        unused.extend(self.other.take().unwrap_or_default());
        let mut stored = Cursor::new(unused).chain(std::mem::replace(&mut self.stored, Box::new(io::empty())));
        let has_more = skip_zeros(&mut stored)?;
        self.rest = Some(if has_more { in_order(stored, self.threads)? } else { Box::new(io::empty()) });
        Ok(())
    }
}

impl Read for BgzipDecoder<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.offset == self.current.text().len() {
            if let Some(rest) = &mut self.rest {
                return rest.read(buffer);
            }
            self.next_batch()?;
        }
        let len = (&self.current.text()[self.offset..]).read(buffer)?;
        self.offset += len;
        Ok(len)
    }
}
