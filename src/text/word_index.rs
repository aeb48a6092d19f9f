//! Where the words and the line ends of a few kilobytes of text are, found 64 bytes at a time.
//!
//! The index has its own copy of that window, and counts offsets within the copy. They have 16 bits, and
//! the copy is longer than those can reach, so the compiler drops the bounds check of every load.

use bytemuck::{Pod, Zeroable};
use wide::u16x8;

use crate::cpu::prefetch;
use crate::memory::PaddedText;
use crate::text::Span;
use crate::text::simd::Simd;

/// Small enough for the index to stay in the first cache.
const WINDOW: usize = 8 << 10;
/// Where the window starts in the copy: after one block, since a number is loaded with some bytes before it.
const LEAD: usize = 64;
const COPY: usize = (1 << u16::BITS) + 2 * PaddedText::SLACK;

/// A word of the copy. A backslash counts as part of a word.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct WordSpan {
    start: u16,
    end: u16,
}

impl WordSpan {
    /// In the copy. [`WordIndex::in_text`] gives an offset in the text.
    #[inline(always)]
    pub fn span(self) -> Span {
        Span { start: self.start.into(), end: self.end.into() }
    }
}

#[derive(Default)]
pub struct WordIndex {
    /// The text that is covered.
    pub start: usize,
    pub end: usize,
    copy: Vec<u8>,
    /// The start and end of each word in turn, then room for edges that are written unconditionally.
    edges: Vec<u16>,
    words: usize,
    /// For each block, its line ends and how many came before.
    line_ends: Vec<(u64, u32)>,
}

impl WordIndex {
    pub fn clear(&mut self) {
        (self.start, self.end, self.words) = (usize::MAX, 0, 0);
    }

    /// The copy of the window, with any bytes around it.
    #[inline(always)]
    pub fn copied_text(&self) -> PaddedText<'_> {
        PaddedText::new(&self.copy[..COPY], COPY - PaddedText::SLACK)
    }

    /// The words that end within the window.
    #[inline(always)]
    pub fn words(&self) -> &[WordSpan] {
        bytemuck::cast_slice(&self.edges[..2 * self.words])
    }

    /// Whether `at` is in the first half of the window. Moving on from there would gain few words, and within
    /// one long word would happen at every step.
    pub fn has_just_begun(&self, at: usize) -> bool {
        at.checked_sub(self.start).is_some_and(|offset| offset < WINDOW / 2)
    }

    /// Where the copy's offset `at` is in the text.
    #[inline(always)]
    pub fn in_text(&self, at: u32) -> u32 {
        at.wrapping_add((self.start as u32).wrapping_sub(LEAD as u32))
    }

    /// Where the text's offset `at` is in the copy.
    pub fn in_copy(&self, at: usize) -> u32 {
        (at - self.start + LEAD) as u32
    }

    /// How many lines end between the window's start and the copy's offset `at`.
    #[inline(always)]
    pub fn lines_before(&self, at: u32) -> u32 {
        let offset = at as usize - LEAD;
        let (ends, before) = self.line_ends[offset / 64];
        before + (ends & !(u64::MAX << (offset % 64))).count_ones()
    }

    /// Covers the text from `start` on, where a word starts.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, text: PaddedText, start: usize) {
        (self.start, self.end) = (start, text.len().min(start + WINDOW));
        let len = self.end - start;
        self.make_room(len);
        let (edges, copies) = (&mut self.edges[..], self.copy[LEAD..].as_chunks_mut().0);
        let (mut count, mut lines, mut was_solid) = (0, 0, 0);
        for (nth, (copy, line_ends)) in copies.iter_mut().zip(&mut self.line_ends[..len.div_ceil(64)]).enumerate() {
            let at = start + 64 * nth;
            prefetch(text.as_ptr().wrapping_add(at + 2048));
            *copy = *text.load(at);
            let block = &*copy;
            let masks = simd.classify::<false>(block);
            let mut ends = simd.equal(block, b'\n');
            if masks.stop != ends {
                let before_feed = ends >> 1 | u64::from(text.get(at + 64) == Some(&b'\n')) << 63;
                ends |= simd.equal(block, b'\r') & !before_feed;
            }
            *line_ends = (ends, lines);
            lines += ends.count_ones();
            let solid = !masks.blank;
            count += record(&mut edges[count..], (LEAD + 64 * nth) as u16, solid ^ (solid << 1 | was_solid));
            was_solid = solid >> 63;
        }
        // The last block may reach into the slack.
        self.words = edges[..count].partition_point(|&edge| usize::from(edge) < LEAD + len) / 2;
    }

    fn make_room(&mut self, len: usize) {
        if self.copy.is_empty() {
            self.copy = vec![0; COPY];
        }
        self.edges.resize(self.edges.len().max(len + 2 * 64), 0);
        self.line_ends.resize(self.line_ends.len().max(len.div_ceil(64)), (0, 0));
    }
}

/// Writes the set bits of `edges` as offsets from `base`, and returns how many. It writes eight slots for
/// each byte, since a branch for each edge would be mispredicted.
#[inline(always)]
fn record(slots: &mut [u16], base: u16, edges: u64) -> usize {
    let (slots, mut base, mut count) = (&mut slots[..64], u16x8::splat(base), 0);
    for byte in edges.to_le_bytes() {
        let offsets = u16x8::from(SET_BITS[usize::from(byte)]) + base;
        slots[count..count + 8].copy_from_slice(&offsets.to_array());
        count += byte.count_ones() as usize;
        base += u16x8::splat(8);
    }
    count
}

/// For each byte, which of its bits are set.
static SET_BITS: [[u16; 8]; 256] = {
    let (mut table, mut byte) = ([[0; 8]; 256], 0);
    while byte < 256 {
        let (mut left, mut count) = (byte as u8, 0);
        while left != 0 {
            table[byte][count] = left.trailing_zeros() as u16;
            (left, count) = (left & (left - 1), count + 1);
        }
        byte += 1;
    }
    table
};
