//! The bytes as they are stored: borrowed, copied, in a file or still arriving.

use std::fs::Metadata;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::binary::BinaryInput;
use super::chunks::ChunkReader;
use super::cursor::ProgressReporter;
use super::decompress::{FirstBlockCache, ThreadBudget};
use super::encoding::Stream;
use super::mapping::{self, FileMapping};
use super::prefetch::Prefetcher;
use super::spool::Spool;
use super::{Cursor, decompress, encoding};
use crate::error::{Error, InputError, Place, ReportMode, Result};
use crate::format::Compression;
use crate::memory::{Buffer, PaddedText, ensure_room, lengthen, on_the_heap};
use crate::options::Options;
use crate::parallel::{self, FetchCost, Scope};
use crate::storage::{self, ReadAt, Sequential, SharedFile};

/// From so many bytes on, a text gains from threads and mappings.
pub const LARGE: u64 = 1 << 20;
/// About how many times as long as a compressed file its text is.
const USUAL_RATIO: u64 = 8;
/// A decoder plans its threads for this size while that of a stream is unknown.
const ASSUMED_SIZE: u64 = 32 << 20;

pub fn is_small(size: u64, is_compressed: bool) -> bool {
    size < if is_compressed { LARGE / USUAL_RATIO } else { LARGE }
}

enum InputStorage<'a> {
    Borrowed(&'a [u8]),
    /// With the slack of a [`PaddedText`] after them.
    Copied(Buffer<u8>),
    File(FileInPlace<'a>),
    Spooled(Arc<Spool>),
}

struct FileInPlace<'a> {
    file: SharedFile<'a>,
    /// As it was when the file was opened.
    metadata: Metadata,
    is_slow: bool,
    may_map: bool,
    mapping: Option<FileMapping>,
}

pub(crate) struct Input<'a> {
    stored: InputStorage<'a>,
    pub compression: Option<Compression>,
    first_block: FirstBlockCache,
}

impl<'a> Input<'a> {
    fn new(stored: InputStorage<'a>) -> Result<Self> {
        let mut input = Self { stored, compression: None, first_block: FirstBlockCache::default() };
        let compression = decompress::recognize(input.plain_reader())?;
        input.compression = compression;
        Ok(input)
    }

    pub fn of_bytes(bytes: &'a [u8]) -> Result<Self> {
        Self::new(InputStorage::Borrowed(bytes))
    }

    pub(super) fn of_copy(mut bytes: Buffer<u8>) -> Result<Self> {
        bytes.extend_from_slice(&[b'\n'; PaddedText::SLACK])?;
        Self::new(InputStorage::Copied(bytes))
    }

    pub(super) fn of_spool(spool: Arc<Spool>) -> Result<Self> {
        Self::new(InputStorage::Spooled(spool))
    }

    pub(super) fn of_file(file: SharedFile<'a>, metadata: Metadata, may_map: bool) -> Result<Self> {
        let is_slow = storage::is_slow(&file, metadata.len());
        let mut input = Self::new(InputStorage::File(FileInPlace { file, metadata, is_slow, may_map, mapping: None }))?;
        // Decoders copy anyway. And where mapping fails, reading works.
        if let InputStorage::File(in_place) = &mut input.stored
            && may_map
            && !is_slow
            && FileMapping::can_release()
            && input.compression.is_none()
        {
            in_place.mapping = FileMapping::new(in_place.file.get()).ok();
        }
        Ok(input)
    }

    fn file(&self) -> Option<&FileInPlace<'a>> {
        if let InputStorage::File(in_place) = &self.stored { Some(in_place) } else { None }
    }

    fn mapping(&self) -> Option<&FileMapping> {
        self.file()?.mapping.as_ref()
    }

    fn slice(&self) -> Option<&[u8]> {
        match &self.stored {
            InputStorage::Borrowed(bytes) => Some(bytes),
            InputStorage::Copied(bytes) => Some(&bytes[..bytes.len() - PaddedText::SLACK]),
            InputStorage::File(_) | InputStorage::Spooled(_) => self.mapping().map(FileMapping::bytes),
        }
    }

    /// The stored bytes from their start.
    fn plain_reader(&self) -> Stream<'_> {
        match &self.stored {
            InputStorage::Borrowed(_) | InputStorage::Copied(_) => Box::new(self.slice().unwrap_or_default()),
            InputStorage::File(in_place) => Box::new(Sequential::new(&in_place.file)),
            InputStorage::Spooled(spool) => Box::new(Sequential::new(&**spool)),
        }
    }

    /// The same, fetched ahead if the storage is slow.
    fn reader<'scope>(&'scope self, scope: Scope<'scope, '_>) -> Stream<'scope> {
        match self.file() {
            Some(in_place) if in_place.is_slow => Box::new(Prefetcher::new(&in_place.file, self.size(), scope)),
            _ => self.plain_reader(),
        }
    }

    /// Runs `work`, and again on one thread if liblzma lacked memory. That is also how it tells that a thread
    /// could not start.
    pub fn or_on_one_thread<T>(&self, options: &Options, work: impl Fn(&Options) -> Result<T>) -> Result<T> {
        match work(options) {
            Err(Error::OutOfMemory) if self.compression == Some(Compression::Xz) && options.threads != Some(1) => {
                work(&options.on_one_thread())
            }
            outcome => outcome,
        }
    }

    /// Gives `work` a cursor at the start of the text.
    pub fn with_cursor<T>(
        &self,
        options: &Options,
        mode: ReportMode,
        work: impl FnOnce(Cursor) -> Result<T>,
    ) -> Result<T> {
        if is_small(self.size(), self.compression.is_some()) {
            return on_the_heap(|| self.open_cursor(options, mode, |cursor| work(cursor.for_small_text())));
        }
        ensure_room(0)?;
        self.open_cursor(options, mode, work)
    }

    fn open_cursor<T>(&self, options: &Options, mode: ReportMode, work: impl FnOnce(Cursor) -> Result<T>) -> Result<T> {
        // An earlier pass may have ended because the file was cut, and the mapping is then unsafe to touch.
        self.unchanged()?;
        let done = Arc::new(AtomicU64::new(0));
        let progress = ProgressReporter { options, done: done.clone(), total: self.size() };
        // A file's size tells this at once, whether it is mapped or not.
        if !self.is_stream()
            && self.size() > options.max_bytes
            && self.compression.is_none()
            && encoding::utf16(&self.head(4)?).is_none()
        {
            return work(Cursor::new(ChunkReader::too_long(options), progress, mode));
        }
        if let Some(bytes) = self.slice()
            && self.compression.is_none()
            && encoding::utf16(bytes).is_none()
        {
            let readable = if let InputStorage::Copied(with_slack) = &self.stored { with_slack } else { bytes };
            let chunks = ChunkReader::of_slice(readable, bytes.len(), self.mapping(), options, done);
            return work(Cursor::new(chunks, progress, mode));
        }
        self.with_decompressed(done, options, |stream, fetch_cost| {
            work(Cursor::new(ChunkReader::of_stream(encoding::to_utf8(stream), fetch_cost, options), progress, mode))
        })
    }

    /// Gives `work` the bytes, unpacked but not taken as text.
    pub fn with_binary<T>(&self, options: &Options, work: impl FnOnce(BinaryInput) -> Result<T>) -> Result<T> {
        self.unchanged()?;
        let done = Arc::new(AtomicU64::new(0));
        let progress = ProgressReporter { options, done: done.clone(), total: self.size() };
        if let Some(in_place) = self.file()
            && in_place.may_map
            && self.compression.is_none()
            && let Ok(region) = mapping::lasting(in_place.file.get(), self.size())
        {
            return work(BinaryInput::mapped(region, self, progress));
        }
        self.with_decompressed(done, options, |stream, _| work(BinaryInput::copying(stream, progress)?))
    }

    pub fn is_slow(&self) -> bool {
        self.file().is_some_and(|in_place| in_place.is_slow)
    }

    /// Brings a part of a slow file into the page cache before a mapping touches it. A failure is then an error, and
    /// not a signal.
    pub fn preload(&self, part: Range<u64>, scratch: &mut Vec<u8>) -> Result<()> {
        const STEP: usize = 256 << 10;
        let Some(in_place) = self.file().filter(|in_place| in_place.is_slow) else { return Ok(()) };
        lengthen(scratch, STEP)?;
        for offset in part.clone().step_by(STEP) {
            let wanted = (part.end - offset).min(STEP as u64) as usize;
            let (len, outcome) = in_place.file.fill_at(&mut scratch[..wanted], offset);
            outcome?;
            if len < wanted {
                return Err(Error::at(Place::line(1), InputError::FileChanged));
            }
        }
        Ok(())
    }

    /// Gives `work` a decoder, and counts the stored bytes in `done`. Dropping the decoder tells its threads to leave.
    fn with_decompressed<T>(
        &self,
        done: Arc<AtomicU64>,
        options: &Options,
        work: impl FnOnce(io::Result<Stream>, FetchCost) -> T,
    ) -> T {
        let stored_size = if self.is_stream() { self.size().max(ASSUMED_SIZE) } else { self.size() };
        parallel::scope(|scope| {
            let stored = Box::new(CountingReader { inner: self.reader(scope), count: done });
            let threads = ThreadBudget { scope, options, stored_size };
            let stream = decompress::decompressed(self.compression, stored, &self.first_block, threads);
            work(stream, decompress::fetch_cost(self.compression, threads))
        })
    }

    /// Up to `len` of the first bytes, unpacked. Damage gives fewer, and shows in the pass that follows.
    pub fn head(&self, len: usize) -> Result<Vec<u8>> {
        self.unchanged()?;
        if let (Some(bytes), None) = (self.slice(), self.compression) {
            return Ok(bytes[..len.min(bytes.len())].to_vec());
        }
        let mut options = Options::default();
        options.threads = Some(1);
        let mut head = Vec::with_capacity(len);
        self.with_decompressed(Arc::default(), &options, |unpacked, _| {
            let _ = unpacked.and_then(|stream| stream.take(len as u64).read_to_end(&mut head));
        });
        Ok(head)
    }

    /// As [`head`](Self::head), but as text: without a mark, and transcoded if it is UTF-16.
    pub fn text_head(&self, len: usize) -> Result<Vec<u8>> {
        let (head, mut text) = (self.head(len)?, Vec::new());
        encoding::to_utf8(Ok(Box::new(&head[..])))?.read_to_end(&mut text)?;
        Ok(text)
    }

    /// Gives `work` the bytes as stored, in blocks of which all but the last are a multiple of `unit`.
    pub fn in_blocks(&self, unit: usize, mut work: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.unchanged()?;
        if let Some(bytes) = self.slice() {
            return work(bytes);
        }
        let mut piece = Vec::new();
        piece.try_reserve_exact(unit).map_err(|_| Error::OutOfMemory)?;
        parallel::scope(|scope| {
            let mut stored = self.reader(scope);
            while stored.by_ref().take(unit as u64).read_to_end(&mut piece)? > 0 {
                work(&piece)?;
                piece.clear();
            }
            Ok(())
        })
    }

    /// Fails if another process has written to the file since it was opened.
    pub fn unchanged(&self) -> Result<()> {
        let Some(in_place) = self.file() else { return Ok(()) };
        let (before, now) = (&in_place.metadata, in_place.file.get().metadata()?);
        if now.len() == before.len() && now.modified().ok() == before.modified().ok() {
            return Ok(());
        }
        Err(Error::at(Place::line(1), InputError::FileChanged))
    }

    /// Whether it is a long stream, which may still be arriving.
    pub fn is_stream(&self) -> bool {
        matches!(self.stored, InputStorage::Spooled(_))
    }

    /// The size as stored, which is the total for progress. Of a stream, it is what has arrived.
    pub fn size(&self) -> u64 {
        match &self.stored {
            InputStorage::Borrowed(_) | InputStorage::Copied(_) => self.slice().unwrap_or_default().len() as u64,
            InputStorage::File(in_place) => in_place.metadata.len(),
            InputStorage::Spooled(spool) => spool.len(),
        }
    }
}

/// Counts the bytes read, for progress.
struct CountingReader<R> {
    inner: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for CountingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.inner.read(buffer)?;
        self.count.fetch_add(len as u64, Ordering::Relaxed);
        Ok(len)
    }
}
