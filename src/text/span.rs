//! Stretches of a chunk, and whole-word access to them.
//!
//! Names and numbers are short, so they are loaded a word at a time and the excess is masked off.
//! Loads are bounds-checked: near the end of the text they go through a padded copy.

use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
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

/// The `N` bytes from `at` on. Past the end of `text` they are line feeds.
#[inline(always)]
pub fn load<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
    #[cold]
    #[inline(never)]
    fn padded<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
        let (rest, mut block) = (text.get(at..).unwrap_or_default(), [b'\n'; N]);
        block[..rest.len().min(N)].copy_from_slice(&rest[..rest.len().min(N)]);
        block
    }
    match text.get(at..at + N).and_then(<[u8]>::first_chunk) {
        Some(block) => *block,
        None => padded(text, at),
    }
}

#[inline(always)]
pub fn word(text: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(load(text, at))
}

/// The first `len` bytes from `at` on, at most 16, with zeros after them.
#[inline(always)]
pub fn head(text: &[u8], at: usize, len: usize) -> u128 {
    const MASKS: [u128; 17] = {
        let (mut masks, mut len) = ([u128::MAX; 17], 0);
        while len < 16 {
            masks[len] = (1 << (8 * len)) - 1;
            len += 1;
        }
        masks
    };
    u128::from_le_bytes(load(text, at)) & MASKS[len.min(16)]
}

/// Whether `a[in_a] == b[in_b]`, without a call and, up to 16 bytes, without a branch on the length.
#[inline(always)]
pub fn same_bytes(a: &[u8], in_a: Range<usize>, b: &[u8], in_b: Range<usize>) -> bool {
    let len = in_a.end - in_a.start;
    let differ = |skip: usize| {
        let block = |text, start: usize| wide::u8x16::from_array(load(text, start + skip));
        block(a, in_a.start).simd_eq(block(b, in_b.start)).to_bitmask() ^ 0x1_FFFF
    };
    let same_len = len == in_b.end - in_b.start;
    if len <= 16 {
        return same_len & (differ(0).trailing_zeros() as usize >= len);
    }
    // Long names tend to differ at their ends.
    same_len && differ(len - 16) == 0x1_0000 && (0..len - 16).step_by(16).all(|skip| differ(skip) == 0x1_0000)
}

/// The names that one chunk declares, back to back.
#[derive(Default)]
pub struct NamePiece {
    pub bytes: Vec<u8>,
    /// Name `i` is `bytes[bounds[i]..bounds[i + 1]]`.
    pub bounds: Vec<u32>,
}

impl NamePiece {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.bounds.clear();
        self.bounds.push(0);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline(always)]
    pub fn push(&mut self, text: &[u8], name: Span) {
        let end = self.bytes.len() + name.len();
        if name.len() <= 32 {
            // A copy of fixed size needs no call.
            self.bytes.extend_from_slice(&load::<32>(text, name.start as usize));
            self.bytes.truncate(end);
        } else {
            self.bytes.extend_from_slice(name.of(text));
        }
        self.bounds.push(end as u32);
    }

    pub fn raw(&self, i: usize) -> &[u8] {
        &self.bytes[self.bounds[i] as usize..self.bounds[i + 1] as usize]
    }
}
