//! Splits lines into fields by reading the fields' edges off bit masks.

use super::Span;
use super::simd::{Simd, is_blank};
use super::span::load;

/// No data line has more fields than this. Further ones are counted but not kept.
const KEPT: usize = 8;

#[derive(Clone, Default)]
pub struct Line {
    /// The whole line, without its end.
    pub span: Span,
    /// The number of fields.
    pub count: usize,
    /// Whether some field starts with `$`.
    pub dollar: bool,
    /// The start and end of each field in turn, then room for edges that are written unconditionally.
    edges: [u32; 4 * KEPT],
}

impl Line {
    /// Splits a single line the plain way, for headers.
    pub fn split(text: &[u8]) -> Self {
        let mut line = Self { span: Span { start: 0, end: text.len() as u32 }, ..Self::default() };
        fields::<false>(text).take(KEPT).for_each(|field| line.push(field));
        line
    }

    #[inline(always)]
    pub fn field(&self, i: usize) -> Span {
        Span { start: self.edges[2 * i], end: self.edges[2 * i + 1] }
    }

    pub fn fields(&self) -> impl DoubleEndedIterator<Item = Span> + ExactSizeIterator + '_ {
        (0..self.count.min(KEPT)).map(|i| self.field(i))
    }

    /// Appends a field that was found by other means.
    pub fn push(&mut self, field: Span) {
        self.edges[2 * self.count..][..2].copy_from_slice(&[field.start, field.end]);
        self.count += 1;
    }

    /// Records the set bits of `edges` as offsets from `base`, after `known` earlier ones. It writes
    /// in fixed groups, since a branch for each edge would be mispredicted.
    #[inline(always)]
    fn record(&mut self, known: usize, base: usize, mut edges: u64) {
        let slots = &mut self.edges[known.min(2 * KEPT)..][..2 * KEPT];
        for group in [0..6, 6..10, 10..16] {
            for slot in &mut slots[group] {
                *slot = base as u32 + edges.trailing_zeros();
                edges &= edges.wrapping_sub(1);
            }
            if edges == 0 {
                break;
            }
        }
    }
}

/// The lines of a chunk. `PUNCTUATION` is as in [`is_blank`].
pub struct Lines<'t, S, const PUNCTUATION: bool> {
    simd: S,
    text: &'t [u8],
    /// Where the next line starts.
    offset: usize,
    /// How many lines have been read.
    pub count: u32,
}

impl<'t, S: Simd, const PUNCTUATION: bool> Lines<'t, S, PUNCTUATION> {
    #[inline(always)]
    pub fn new(simd: S, text: &'t [u8]) -> Self {
        Self { simd, text, offset: 0, count: 0 }
    }

    /// Fills `line` with the next one, or returns false at the end.
    #[inline(always)]
    pub fn next(&mut self, line: &mut Line) -> bool {
        let start = self.offset;
        if start >= self.text.len() {
            return false;
        }
        let mut scan = Scan::default();
        let mut base = start;
        // The first block stands apart from the loop so that its `known` and `carry` are constants.
        let mut line_end = self.block(line, base, &mut scan);
        while line_end == 0 {
            base += 64;
            line_end = self.block(line, base, &mut scan);
        }
        let end = base + line_end.trailing_zeros() as usize;
        line.span = Span { start: start as u32, end: end as u32 };
        line.count = scan.known / 2;
        line.dollar = scan.dollar != 0;
        self.offset = end + 1;
        self.count += 1;
        // A branch, so that the next line's load need not wait for this one.
        if self.text.get(end) == Some(&b'\r') {
            self.skip_line_feed();
        }
        true
    }

    #[inline(always)]
    fn skip_line_feed(&mut self) {
        self.offset += usize::from(self.text.get(self.offset) == Some(&b'\n'));
    }

    /// Takes in the 64 bytes from `base` on, and returns the mask of line ends among them.
    #[inline(always)]
    fn block(&self, line: &mut Line, base: usize, scan: &mut Scan) -> u64 {
        let masks = self.simd.classify::<PUNCTUATION>(&load(self.text, base));
        let in_line = masks.line_end ^ masks.line_end.wrapping_sub(1);
        let solid = !masks.blank & in_line;
        let edges = solid ^ (solid << 1 | scan.carry);
        line.record(scan.known, base, edges);
        scan.known += edges.count_ones() as usize;
        scan.dollar |= masks.dollar & edges;
        scan.carry = solid >> 63;
        masks.line_end
    }

    /// Takes back `line`, the one just read.
    #[inline(always)]
    pub fn unread(&mut self, line: &Line) {
        self.offset = line.span.start as usize;
        self.count -= 1;
    }

    /// How many bytes have been read.
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.offset.min(self.text.len())
    }
}

/// What one block of a line passes to the next.
#[derive(Default)]
struct Scan {
    known: usize,
    dollar: u64,
    /// 1 if the block ended inside a field.
    carry: u64,
}

/// Every field of one line, for headers and other lines that may have any number.
pub fn fields<const PUNCTUATION: bool>(line: &[u8]) -> impl Iterator<Item = Span> + Clone + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + line[at..].iter().position(|&byte| !is_blank::<PUNCTUATION>(byte))?;
        at = line[start..].iter().position(|&byte| is_blank::<PUNCTUATION>(byte)).map_or(line.len(), |len| start + len);
        Some(Span { start: start as u32, end: at as u32 })
    })
}
