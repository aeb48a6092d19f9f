//! The bytes as they are stored: borrowed, copied, mapped or in a file.

use std::fs::{File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::binary::BinaryInput;
use super::chunks::ChunkReader;
use super::cursor::ProgressReporter;
use super::decompress::{FirstBlockCache, ThreadBudget};
use super::encoding::Stream;
use super::mapping::FileMapping;
use super::{Cursor, Source, decompress, encoding};
use crate::error::{Error, InputError, Place, ReportMode, Result};
use crate::format::Compression;
use crate::memory::{Buffer, PaddedText, ensure_room, lengthen, on_the_heap};
use crate::options::Options;
use crate::parallel::{self, FetchCost};

/// Smaller files are copied: that is quicker than mapping them, and safe if they are cut meanwhile.
const MAP_FROM: u64 = 1 << 20;
/// About how many times as long as a compressed file its text is.
const USUAL_RATIO: u64 = 8;
const STREAM_STEP: usize = 128 << 10;
const STREAM_IN_MEMORY: usize = 64 << 20;

enum InputStorage<'a> {
    Borrowed(&'a [u8]),
    /// With the slack of a [`PaddedText`] after them.
    Copied(Buffer<u8>),
    Mapped(FileMapping),
    File(File),
}

pub(crate) struct Input<'a> {
    stored: InputStorage<'a>,
    /// The size as stored, which is the total for progress.
    size: u64,
    /// A file that is read in place, as it was when opened.
    original: Option<(File, Metadata)>,
    pub compression: Option<Compression>,
    first_block: FirstBlockCache,
}

impl<'a> Input<'a> {
    /// `check_start` sees the start of a long stream, so that an endless one of the wrong kind is refused
    /// before it fills the disk.
    pub fn open(source: Source<'a>, options: &Options, check_start: impl Fn(&Input) -> Result<()>) -> Result<Self> {
        match source {
            Source::Bytes(bytes) => Self::new(InputStorage::Borrowed(bytes), bytes.len() as u64, None),
            Source::Stream(stream) => Self::spool(BufReader::with_capacity(STREAM_STEP, stream), options, check_start),
            Source::Path(path) => {
                let mut file = File::open(path)?;
                let metadata = file.metadata()?;
                if metadata.is_file() && metadata.len() >= MAP_FROM {
                    return Self::in_place(file, metadata, options);
                }
                let expected = if metadata.is_file() { metadata.len() as usize } else { 0 };
                let start = read_once(&mut file, expected)?;
                if start.len() == expected && expected > 0 {
                    return Self::copied(Buffer::from(start));
                }
                Self::spool(BufReader::with_capacity(STREAM_STEP, start.chain(file)), options, check_start)
            }
        }
    }

    fn copied(mut bytes: Buffer<u8>) -> Result<Self> {
        let size = bytes.len() as u64;
        bytes.extend_from_slice(&[b'\n'; PaddedText::SLACK])?;
        Self::new(InputStorage::Copied(bytes), size, None)
    }

    fn new(stored: InputStorage<'a>, size: u64, original: Option<(File, Metadata)>) -> Result<Self> {
        let mut input = Self { stored, size, original, compression: None, first_block: FirstBlockCache::default() };
        let compression = decompress::recognize(input.reader()?)?;
        input.compression = compression;
        Ok(input)
    }

    fn in_place(file: File, metadata: Metadata, options: &Options) -> Result<Self> {
        let mut input = Self::new(InputStorage::File(file.try_clone()?), metadata.len(), Some((file, metadata)))?;
        // Decoders copy anyway. And where mapping fails, as on some network drives, reading works.
        if options.mmap
            && input.compression.is_none()
            && let InputStorage::File(file) = &input.stored
            && let Ok(mapping) = FileMapping::new(file)
        {
            input.stored = InputStorage::Mapped(mapping);
        }
        Ok(input)
    }

    fn spool(mut stream: impl BufRead, options: &Options, check_start: impl Fn(&Input) -> Result<()>) -> Result<Self> {
        let mut start = Buffer::default();
        let mut size = copy(&mut stream, STREAM_IN_MEMORY as u64, options, |bytes| start.extend_from_slice(bytes))?;
        if start.len() < STREAM_IN_MEMORY {
            return Self::copied(start);
        }
        check_start(&Input::new(InputStorage::Borrowed(&start), size, None)?)?;
        let mut file = tempfile::tempfile()?;
        file.write_all(&start)?;
        drop(start);
        // UTF-16 takes up to twice the bytes of its text. What is past the limit is refused later.
        size +=
            copy(&mut stream, options.max_bytes.saturating_mul(2), options, |bytes| write_sparsely(&mut file, bytes))?;
        file.set_len(size)?;
        Self::new(InputStorage::File(file), size, None)
    }

    fn slice(&self) -> Option<&[u8]> {
        match &self.stored {
            InputStorage::Borrowed(bytes) => Some(bytes),
            InputStorage::Copied(bytes) => Some(&bytes[..self.size as usize]),
            InputStorage::Mapped(mapping) => Some(mapping.bytes()),
            InputStorage::File(_) => None,
        }
    }

    /// The stored bytes from their start. Only the latest reader of a file may be used.
    fn reader(&self) -> io::Result<Box<dyn Read + Send + '_>> {
        let InputStorage::File(file) = &self.stored else { return Ok(Box::new(self.slice().unwrap_or_default())) };
        let mut file = file;
        file.rewind()?;
        Ok(Box::new(file))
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

    /// Whether the text is likely to be too short to gain from threads and mappings.
    fn is_small(&self) -> bool {
        self.size < if self.compression.is_some() { MAP_FROM / USUAL_RATIO } else { MAP_FROM }
    }

    /// Gives `work` a cursor at the start of the text.
    pub fn with_cursor<T>(
        &self,
        options: &Options,
        mode: ReportMode,
        work: impl FnOnce(Cursor) -> Result<T>,
    ) -> Result<T> {
        if self.is_small() {
            return on_the_heap(|| self.open_cursor(options, mode, |cursor| work(cursor.for_small_text())));
        }
        ensure_room(0)?;
        self.open_cursor(options, mode, work)
    }

    fn open_cursor<T>(&self, options: &Options, mode: ReportMode, work: impl FnOnce(Cursor) -> Result<T>) -> Result<T> {
        // An earlier pass may have ended because the file was cut, and the mapping is then unsafe to touch.
        self.unchanged()?;
        let done = Arc::new(AtomicU64::new(0));
        let progress = ProgressReporter { options, done: done.clone(), total: self.size };
        if let Some(bytes) = self.slice()
            && self.compression.is_none()
            && encoding::utf16(bytes).is_none()
        {
            let mapping = if let InputStorage::Mapped(mapping) = &self.stored { Some(mapping) } else { None };
            let readable = if let InputStorage::Copied(with_slack) = &self.stored { with_slack } else { bytes };
            let chunks = ChunkReader::of_slice(readable, bytes.len(), mapping, options, done);
            return work(Cursor::new(chunks, progress, mode));
        }
        let stored = Box::new(CountingReader { inner: self.reader()?, count: done });
        self.with_decompressed(stored, options, |stream, fetch_cost| {
            work(Cursor::new(ChunkReader::of_stream(encoding::to_utf8(stream), fetch_cost, options), progress, mode))
        })
    }

    /// Gives `work` the bytes, unpacked but not taken as text.
    pub fn with_binary<T>(&self, options: &Options, work: impl FnOnce(BinaryInput) -> Result<T>) -> Result<T> {
        self.unchanged()?;
        let done = Arc::new(AtomicU64::new(0));
        let progress = ProgressReporter { options, done: done.clone(), total: self.size };
        if let InputStorage::Mapped(mapping) = &self.stored
            && let Ok(region) = mapping.lasting()
        {
            return work(BinaryInput::mapped(region, progress));
        }
        let stored = Box::new(CountingReader { inner: self.reader()?, count: done });
        self.with_decompressed(stored, options, |stream, _| work(BinaryInput::copying(stream, progress)?))
    }

    /// Gives `work` a decoder of `stored`. Dropping that tells its threads to leave.
    fn with_decompressed<T>(
        &self,
        stored: Stream,
        options: &Options,
        work: impl FnOnce(io::Result<Stream>, FetchCost) -> T,
    ) -> T {
        parallel::scope(|scope| {
            let threads = ThreadBudget { scope, options, stored_size: self.size };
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
        let stored = self.reader()?;
        let mut options = Options::default();
        options.threads = Some(1);
        let mut head = Vec::with_capacity(len);
        self.with_decompressed(stored, &options, |unpacked, _| {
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
        let mut stored = self.reader()?;
        let mut piece = Vec::new();
        piece.try_reserve_exact(unit).map_err(|_| Error::OutOfMemory)?;
        while stored.by_ref().take(unit as u64).read_to_end(&mut piece)? > 0 {
            work(&piece)?;
            piece.clear();
        }
        Ok(())
    }

    /// Fails if another process has written to the file since it was opened.
    pub fn unchanged(&self) -> Result<()> {
        let Some((file, before)) = &self.original else { return Ok(()) };
        let now = file.metadata()?;
        if now.len() == before.len() && now.modified().ok() == before.modified().ok() {
            return Ok(());
        }
        Err(Error::at(Place::line(1), InputError::FileChanged))
    }

    pub fn size(&self) -> u64 {
        self.size
    }
}

/// What one call gives of a file that should have `expected` bytes. It asks for more, so that getting just so many
/// shows that the file ends there.
fn read_once(file: &mut File, expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if expected > 0 {
        lengthen(&mut bytes, expected + 1)?;
        let len = match file.read(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            outcome => outcome?,
        };
        bytes.truncate(len);
    }
    Ok(bytes)
}

/// Passes on the stream's bytes until it ends or `enough` have gone by. Returns their number.
fn copy(
    stream: &mut impl BufRead,
    enough: u64,
    options: &Options,
    mut keep: impl FnMut(&[u8]) -> Result<()>,
) -> Result<u64> {
    let mut copied = 0;
    while copied < enough {
        options.tick(0, 0)?;
        let bytes = match stream.fill_buf() {
            Ok([]) => break,
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(error.into()),
        };
        keep(bytes)?;
        let len = bytes.len();
        stream.consume(len);
        copied += len as u64;
    }
    Ok(copied)
}

/// Leaves a hole for zeros, of which a sparse file may have more than the disk holds.
fn write_sparsely(file: &mut File, bytes: &[u8]) -> Result<()> {
    let is_zero = |block: &[u8]| block.iter().fold(0, |any, byte| any | byte) == 0;
    if bytes.chunks(256).all(is_zero) {
        file.seek_relative(bytes.len() as i64)?;
    } else {
        file.write_all(bytes)?;
    }
    Ok(())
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
