//! Splits lines into fields by reading the fields' edges off bit masks.

mod map;

pub use map::{LineMap, LineNumberDeltas};

use super::simd::{Simd, is_blank};
use super::{Span, same_bytes};
use crate::cpu::prefetch;
use crate::memory::PaddedText;

/// No data line has more fields than this. Further ones are counted but not kept.
const KEPT: usize = 8;

/// How far ahead text is asked for. The processor's own prefetching stops at every page of a mapped file.
const AHEAD: usize = 2048;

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

    /// The starts and ends of the first four fields.
    #[inline(always)]
    pub fn first_four(&self) -> [[u32; 2]; 4] {
        std::array::from_fn(|i| [self.edges[2 * i], self.edges[2 * i + 1]])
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
    fn record(&mut self, known: usize, base: u32, mut edges: u64) {
        let pairs = self.edges[known.min(2 * KEPT)..][..2 * KEPT].as_chunks_mut().0;
        // A field is loaded whole, and that load would have to wait for two stores of its halves.
        let mut take = |pair: &mut [u32; 2]| {
            let start = edges.trailing_zeros();
            edges &= edges.wrapping_sub(1);
            let both = (u64::from(start) | u64::from(edges.trailing_zeros()) << 32) + u64::from(base) * (1 << 32 | 1);
            *pair = bytemuck::cast(if cfg!(target_endian = "big") { both.rotate_left(32) } else { both });
            edges &= edges.wrapping_sub(1);
            edges != 0
        };
        // Spelled out, because the compiler does not unroll these as loops.
        take(&mut pairs[0]);
        take(&mut pairs[1]);
        if take(&mut pairs[2]) {
            take(&mut pairs[3]);
            if take(&mut pairs[4]) {
                take(&mut pairs[5]);
                take(&mut pairs[6]);
                take(&mut pairs[7]);
            }
        }
    }
}

/// The lines of a chunk, which must end with a line end or be followed by one. `PUNCTUATION` is as
/// in [`is_blank`].
pub struct LineSplitter<'t, S, const PUNCTUATION: bool> {
    pub simd: S,
    pub text: PaddedText<'t>,
    /// Where the next line starts.
    offset: u32,
    end: u32,
    /// How many lines have been read.
    pub count: u32,
}

/// Up to 64 bytes of a line, as far as the first stop.
struct LineBlock {
    /// The offset of its last byte, and that byte.
    last: u32,
    byte: u8,
    /// Whether that byte is in a field, and whether it starts or ends one.
    solid: bool,
    edge: bool,
    edges: usize,
}

impl<'t, S: Simd, const PUNCTUATION: bool> LineSplitter<'t, S, PUNCTUATION> {
    #[inline(always)]
    pub fn new(simd: S, text: PaddedText<'t>) -> Self {
        Self { simd, text, offset: 0, end: text.len() as u32, count: 0 }
    }

    /// Fills `line` with the next one, or returns false at the end.
    #[inline(always)]
    pub fn next(&mut self, line: &mut Line) -> bool {
        let start = self.offset;
        if start >= self.end {
            return false;
        }
        // The first block stands apart from the loop, so that its arguments are constants.
        let mut block = self.block(line, start, 0, false);
        let (mut known, mut dollar) = (block.edges, false);
        self.offset = block.last + 1;
        while block.byte != b'\n' {
            if block.byte == b'\r' {
                self.offset += u32::from(self.text.byte(self.offset) == b'\n');
                break;
            }
            dollar |= (block.byte == b'$') & block.edge;
            block = self.block(line, self.offset, known, block.solid);
            known += block.edges;
            self.offset = block.last + 1;
        }
        (line.span, line.count, line.dollar) = (Span { start, end: block.last }, known / 2, dollar);
        self.count += 1;
        true
    }

    /// Records the edges from `base` on, after `known` others. `inside` says that a field goes on.
    #[inline(always)]
    fn block(&self, line: &mut Line, base: u32, known: usize, inside: bool) -> LineBlock {
        let bytes = self.text.load(base as usize);
        prefetch(bytes.as_ptr().wrapping_add(AHEAD));
        let masks = self.simd.classify::<PUNCTUATION>(bytes);
        let (stop, solid) = (masks.stop | 1 << 63, !masks.blank);
        let edges = (solid ^ (solid << 1 | u64::from(inside))) & (stop ^ (stop - 1));
        line.record(known, base, edges);
        let last = stop.trailing_zeros();
        let (solid, edge) = (solid >> last & 1 == 1, edges >> last & 1 == 1);
        LineBlock { last: base + last, byte: bytes[last as usize], solid, edge, edges: edges.count_ones() as usize }
    }

    /// Passes over lines without splitting them, as long as they start with the text at `prefix`,
    /// which ends in a blank, and go on with plain fields of which none is `unwanted` bytes long.
    /// Returns the number of lines, and of pairs of fields after the prefix.
    #[inline(always)]
    pub fn skim(&mut self, prefix: Span, unwanted: Option<usize>) -> (usize, usize) {
        let (mut lines, mut pairs, width) = (0, 0, prefix.end - prefix.start);
        let (shift, watched) = unwanted.filter(|&len| len < 64).map_or((0, 0), |len| (len, u64::MAX));
        while self.offset + width < self.end {
            let start = self.offset as usize;
            if !same_bytes(self.text, start..start + width as usize, self.text, prefix.range()) {
                break;
            }
            let bytes = self.text.load(start + width as usize);
            prefetch(bytes.as_ptr().wrapping_add(AHEAD));
            let masks = self.simd.classify::<PUNCTUATION>(bytes);
            let (stop, solid) = (masks.stop | 1 << 62, !masks.blank);
            let (starts, last) = (solid & !(solid << 1) & (stop ^ (stop - 1)), stop.trailing_zeros() as usize);
            let end = last + usize::from(bytes[last] == b'\r');
            if bytes[end] != b'\n' || starts == 0 || starts & (!solid & solid << 1) >> shift & watched != 0 {
                break;
            }
            (lines, pairs) = (lines + 1, pairs + starts.count_ones() as usize / 2);
            self.offset += width + end as u32 + 1;
        }
        self.count += lines as u32;
        (lines, pairs)
    }

    /// Takes back `line`, the one just read.
    #[inline(always)]
    pub fn unread(&mut self, line: &Line) {
        self.offset = line.span.start;
        self.count -= 1;
    }

    /// How many bytes have been read.
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.offset.min(self.end) as usize
    }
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
