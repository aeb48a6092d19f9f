//! A hash that all cores can work on: XXH3-128 of the XXH3-128 hashes of blocks.

use std::ops::Range;

use twox_hash::XxHash3_128;

use crate::error::Result;
use crate::options::Options;
use crate::parallel::{self, Task};
use crate::source::MOST_IN_FLIGHT;

/// A checksum's hexadecimal digits.
pub const DIGITS: usize = 32;

/// What stands before them in the header. Inside a JSON string, the quotes would be escaped.
const LABEL: &[u8] = b"\"checksum\":\"";

/// Fetches a block of a mapped file from slow storage, with the help of a scratch buffer.
pub type Preload<'a> = &'a (dyn Fn(&[u8], &mut Vec<u8>) -> Result<()> + Sync);

struct HashTask<'a> {
    block: &'a [u8],
    preload: Option<Preload<'a>>,
    hash: Result<[u8; 16]>,
}

impl Task for HashTask<'_> {
    type Workspace = Vec<u8>;

    fn run(&mut self, scratch: &mut Vec<u8>) {
        let loaded = self.preload.map_or(Ok(()), |preload| preload(self.block, scratch));
        self.hash = loaded.map(|()| XxHash3_128::oneshot(self.block).to_be_bytes());
    }
}

#[derive(Default)]
pub struct BlockHasher {
    hashes: Vec<[u8; 16]>,
}

impl BlockHasher {
    /// Stored checksums depend on this size.
    pub const BLOCK: usize = 1 << 20;

    /// Each part is cut into blocks of its own.
    pub fn add(&mut self, parts: &[&[u8]], preload: Option<Preload>, options: &Options) -> Result<()> {
        let total: usize = parts.iter().map(|part| part.len()).sum();
        let threads = if preload.is_some() { MOST_IN_FLIGHT } else { options.threads_for(total / Self::BLOCK) };
        let blocks = parts.iter().flat_map(|part| part.chunks(Self::BLOCK));
        parallel::in_order(threads, blocks.map(|block| HashTask { block, preload, hash: Ok([0; 16]) }), |task| {
            self.hashes.push(task.hash?);
            options.tick(0, 0)
        })
    }

    pub fn finish(self) -> String {
        format!("{:0DIGITS$x}", XxHash3_128::oneshot(self.hashes.as_flattened()))
    }
}

/// Where the checksum stands in `header`, which is all that comes before the arrays.
pub fn place(header: &[u8]) -> Option<Range<usize>> {
    let start = memchr::memmem::find(header, LABEL)? + LABEL.len();
    (start + DIGITS <= header.len()).then_some(start..start + DIGITS)
}

/// The checksum of every byte of a file but its own `digits`.
pub fn of_file(
    header: &[u8],
    digits: Range<usize>,
    arrays: &[&[u8]],
    preload: Option<Preload>,
    options: &Options,
) -> Result<String> {
    let mut parts = vec![&header[..digits.start], &header[digits.end..]];
    parts.extend(arrays);
    let mut digest = BlockHasher::default();
    digest.add(&parts, preload, options)?;
    Ok(digest.finish())
}

/// Gives an altered snapshot a valid checksum, so that a test reaches the checks behind it. Returns
/// `None` if the header is past that.
#[cfg(feature = "internals")]
pub fn reseal(file: &mut [u8]) -> Option<()> {
    let header = super::header::Header::parse(file).ok()?;
    header.expect_size(file.len()).ok()?;
    let digits = place(&file[..header.len])?;
    let sum = of_file(&file[..header.len], digits.clone(), &header.arrays(file), None, &Options::default()).ok()?;
    file[digits].copy_from_slice(sum.as_bytes());
    Some(())
}
