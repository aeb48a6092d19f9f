//! Text with slack after its end.

use std::ops::Deref;

use super::ensure_room;
use crate::error::{Error, Result};

/// From this many bytes on, a buffer grows only if that leaves room to spare.
const LARGE_GROWTH: usize = 1 << 20;

/// Makes `buffer` at least `len` long, with room for slack.
pub fn lengthen(buffer: &mut Vec<u8>, len: usize) -> Result<()> {
    let more = len.saturating_sub(buffer.len());
    if more > buffer.capacity() - buffer.len() {
        // Growth is by half at least, so that a long line is not copied at every step.
        let extra = (more + PaddedText::SLACK).max(buffer.len() / 2);
        if extra > LARGE_GROWTH {
            ensure_room(extra)?;
        }
        buffer.try_reserve_exact(extra).map_err(|_| Error::OutOfMemory)?;
    }
    buffer.resize(buffer.len() + more, 0);
    Ok(())
}

/// Text that is followed by at least [`PaddedText::SLACK`] readable bytes, so that a short field can be
/// loaded a whole word or vector at a time and the excess masked off. It dereferences to the text alone.
#[derive(Clone, Copy)]
pub struct PaddedText<'a> {
    bytes: &'a [u8],
    len: usize,
}

impl<'a> PaddedText<'a> {
    pub const SLACK: usize = 64;

    /// The first `len` of `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8], len: usize) -> Self {
        assert!(len + Self::SLACK <= bytes.len());
        Self { bytes, len }
    }

    /// Runs `work` on a padded copy of `text`.
    pub fn copy_of<T>(text: &[u8], work: impl FnOnce(PaddedText) -> T) -> T {
        if text.len() > Self::SLACK {
            return work(PaddedText::new(&[text, &[b'\n'; Self::SLACK]].concat(), text.len()));
        }
        let mut bytes = [b'\n'; 2 * Self::SLACK];
        bytes[..text.len()].copy_from_slice(text);
        work(PaddedText::new(&bytes, text.len()))
    }

    /// The text without its first `offset` bytes.
    #[inline]
    pub fn skip(self, offset: usize) -> Self {
        Self { bytes: &self.bytes[offset..], len: self.len - offset }
    }

    #[inline(always)]
    pub fn text(self) -> &'a [u8] {
        &self.bytes[..self.len]
    }

    /// The `N` bytes from `at` on, which may be anywhere up to the end of the text.
    #[inline(always)]
    pub fn load<const N: usize>(self, at: usize) -> &'a [u8; N] {
        self.bytes[at..at + N].try_into().expect("the range has N bytes")
    }

    #[inline(always)]
    pub fn byte(self, at: u32) -> u8 {
        self.bytes[at as usize]
    }

    #[inline(always)]
    pub fn word(self, at: usize) -> u64 {
        u64::from_le_bytes(*self.load(at))
    }
}

impl Deref for PaddedText<'_> {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        self.text()
    }
}
