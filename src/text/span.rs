//! Spans of a chunk, compared and copied a vector at a time.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wide::u8x16;

use crate::memory::PaddedText;

#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline(always)]
    pub fn empty_at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline(always)]
    pub fn of(self, text: &[u8]) -> &[u8] {
        &text[self.range()]
    }
}

/// Whether `a[in_a] == b[in_b]`, without a call and, up to 32 bytes, without a branch on the length.
#[inline(always)]
pub fn same_bytes(a: PaddedText, in_a: Range<usize>, b: PaddedText, in_b: Range<usize>) -> bool {
    #[inline(always)]
    fn common_prefix(a: &[u8; 32], b: &[u8; 32]) -> usize {
        let ([a0, a1], [b0, b1]): ([u8x16; 2], [u8x16; 2]) = (bytemuck::cast(*a), bytemuck::cast(*b));
        (a0.simd_eq(b0).to_bitmask() | a1.simd_eq(b1).to_bitmask() << 16).trailing_ones() as usize
    }
    let len = in_a.end - in_a.start;
    let same_len = len == in_b.end - in_b.start;
    if len <= 32 {
        return same_len & (common_prefix(a.load(in_a.start), b.load(in_b.start)) >= len);
    }
    // Long names tend to differ at their ends, so start there.
    let (mut same, mut left) = (same_len, len);
    while same && left > 0 {
        left = left.saturating_sub(32);
        same = common_prefix(a.load(in_a.start + left), b.load(in_b.start + left)) == 32;
    }
    same
}

/// The names that one chunk declares, back to back.
#[derive(Default)]
pub struct ChunkNames {
    /// Longer than the names, so that each can be copied in blocks of a fixed size.
    pub bytes: Vec<u8>,
    /// Name `i` is `bytes[bounds[i]..bounds[i + 1]]`.
    pub bounds: Vec<u32>,
}

impl ChunkNames {
    /// All names, with nothing between them.
    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.bounds[self.bounds.len() - 1] as usize]
    }

    /// Replaces the names by copies of `names`.
    pub fn gather(&mut self, text: PaddedText, names: &[Span]) {
        let room = names.iter().map(|name| name.len()).sum::<usize>() + 32;
        self.bytes.resize(room.max(self.bytes.len()), 0);
        self.bounds.resize(names.len() + 1, 0);
        let (bytes, mut end) = (&mut self.bytes[..], 0);
        for (name, bound) in names.iter().zip(&mut self.bounds[1..]) {
            let start = end as usize;
            bytes[start..start + 32].copy_from_slice(text.load::<32>(name.start as usize));
            if name.len() > 32 {
                bytes[start..start + name.len()].copy_from_slice(name.of(&text));
            }
            end += name.len() as u32;
            *bound = end;
        }
    }
}
