//! Where the words and the line ends of a few kilobytes of text are, found 64 bytes at a time.

use crate::memory::Padded;
use crate::text::Span;
use crate::text::simd::{Simd, prefetch};

/// Small enough for the index to stay in the first cache.
const WINDOW: usize = 8 << 10;
const BLOCKS: usize = WINDOW / 64;

#[derive(Default)]
pub struct Index {
    /// The text that is covered.
    pub start: usize,
    pub end: usize,
    /// The start and end of each word in turn, then room for edges that are written unconditionally.
    edges: Vec<u32>,
    words: usize,
    /// For each block, its line ends and how many came before.
    line_ends: Vec<(u64, u32)>,
}

impl Index {
    pub fn clear(&mut self) {
        (self.start, self.end, self.words) = (usize::MAX, 0, 0);
    }

    /// The words that end within the window. A backslash counts as part of a word.
    #[inline(always)]
    pub fn words(&self) -> &[Span] {
        bytemuck::cast_slice(&self.edges[..2 * self.words])
    }

    /// How many lines end between the window's start and `at`.
    #[inline(always)]
    pub fn lines_before(&self, at: u32) -> u32 {
        let offset = at as usize - self.start;
        let (ends, before) = self.line_ends[offset / 64];
        before + (ends & !(u64::MAX << (offset % 64))).count_ones()
    }

    /// Covers the text from `start` on, where a word starts.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, text: Padded, start: usize) {
        (self.start, self.end) = (start, text.len().min(start + WINDOW));
        let len = self.end - start;
        self.edges.resize(self.edges.len().max(len + 2 * 64), 0);
        self.line_ends.resize(self.line_ends.len().max(BLOCKS.min(len.div_ceil(64))), (0, 0));
        let (mut count, mut lines, mut was_solid) = (0, 0, 0);
        for (base, line_ends) in (start..self.end).step_by(64).zip(&mut self.line_ends) {
            let block = text.load(base);
            prefetch(block.as_ptr().wrapping_add(2048));
            let masks = simd.classify::<false>(block);
            let mut ends = simd.equal(block, b'\n');
            if masks.stop != ends {
                let before_feed = ends >> 1 | u64::from(text.get(base + 64) == Some(&b'\n')) << 63;
                ends |= simd.equal(block, b'\r') & !before_feed;
            }
            *line_ends = (ends, lines);
            lines += ends.count_ones();
            let solid = !masks.blank;
            count += record(&mut self.edges[count..], base as u32, solid ^ (solid << 1 | was_solid));
            was_solid = solid >> 63;
        }
        // The last block may reach into the slack.
        self.words = self.edges[..count].partition_point(|&edge| (edge as usize) < self.end) / 2;
    }
}

/// Writes the set bits of `edges` as offsets from `base`, and returns how many. It writes in fixed groups,
/// since a branch for each edge would be mispredicted.
#[inline(always)]
fn record(slots: &mut [u32], base: u32, mut edges: u64) -> usize {
    let count = edges.count_ones() as usize;
    for group in slots[..64].as_chunks_mut::<8>().0 {
        // Spelled out, because the compiler does not unroll this as a loop.
        macro_rules! take {
            ($($slot:literal)*) => {$(
                group[$slot] = base + edges.trailing_zeros();
                edges &= edges.wrapping_sub(1);
            )*};
        }
        take!(0 1 2 3 4 5 6 7);
        if edges == 0 {
            break;
        }
    }
    count
}
