//! Quick reading of tokens that stand between blanks. At anything else, such as a comment or the end
//! of the text, a function returns `None` and leaves the position spoiled.

use wide::u8x16;

use super::header::may_start_header;
use super::scanner::{Position, Scanner, span};
use super::tokens::Comparison;
use crate::text::simd::Simd;
use crate::text::{Span, finite_decimal};

#[derive(Clone, Copy)]
pub struct Words<'a, S> {
    simd: S,
    scanner: &'a Scanner<'a>,
    /// Without its slack, so that one comparison keeps a load both in bounds and away from the end.
    text: &'a [u8],
    /// As in [`Position`].
    pub at: usize,
    pub lines: u32,
    pub starts_line: bool,
}

#[inline(always)]
fn within(bytes: u8x16, first: u8, last: u8) -> u8x16 {
    let from_first = bytes - u8x16::splat(first);
    from_first.min(u8x16::splat(last - first)).simd_eq(from_first)
}

#[inline(always)]
fn blanks(bytes: u8x16) -> u8x16 {
    within(bytes, 0, b' ')
}

/// Blanks, operators, the backslash and `;`.
#[inline(always)]
fn name_stops(bytes: u8x16) -> u8x16 {
    let signs = within(bytes, b'*', b'+') | bytes.simd_eq(u8x16::splat(b'-'));
    blanks(bytes) | signs | within(bytes, b':', b'>') | within(bytes, b'[', b'^')
}

#[inline(always)]
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[inline(always)]
fn starts_token(byte: u8) -> bool {
    (byte > b' ') & (byte != b'\\')
}

/// The next token after any white space at `at`, and how many lines end before it.
#[inline(always)]
fn pass_space(text: &[u8], mut at: usize) -> Option<(usize, u32)> {
    let mut lines = 0;
    loop {
        let byte = *text.get(at)?;
        if starts_token(byte) {
            return Some((at, lines));
        }
        at += 1;
        match byte {
            b' ' | b'\t' => {}
            b'\n' => lines += 1,
            b'\r' => lines += u32::from(*text.get(at)? != b'\n'),
            _ => return None,
        }
    }
}

impl<'a, S: Simd> Words<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, scanner: &'a Scanner<'a>) -> Self {
        let Position { at, lines, starts_line, .. } = scanner.position;
        Self { simd, scanner, text: scanner.text.text(), at, lines, starts_line }
    }

    /// Only a step that meets the end of the text asks where the last token was, and that step takes one.
    #[inline(always)]
    pub fn position(self) -> Position {
        Position { at: self.at, lines: self.lines, starts_line: self.starts_line, last: self.scanner.position.last }
    }

    #[inline(always)]
    fn load<const N: usize>(&self, at: usize) -> Option<&'a [u8; N]> {
        self.text.get(at..at.checked_add(N)?)?.try_into().ok()
    }

    /// 0 at the end of the text.
    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.byte(self.at)
    }

    /// The first of the `stops` from `at` on.
    #[inline(always)]
    fn find(&self, mut at: usize, stops: impl Fn(u8x16) -> u8x16) -> Option<usize> {
        loop {
            let found = stops(u8x16::from_array(*self.load(at)?)).to_bitmask();
            if found != 0 {
                return Some(at + found.trailing_zeros() as usize);
            }
            at += 16;
        }
    }

    /// Moves past the token that ends at `end`, and past the white space that must follow it.
    #[inline(always)]
    pub fn take(&mut self, end: usize) -> Option<Span> {
        let token = span(self.at, end);
        let [gap, next] = *self.load(end)?;
        let (at, lines) = if matches!(gap, b' ' | b'\n') && starts_token(next) {
            (end + 1, u32::from(gap == b'\n'))
        } else {
            pass_space(self.text, end).filter(|&(at, _)| at > end)?
        };
        (self.at, self.lines, self.starts_line) = (at, self.lines + lines, lines > 0);
        Some(token)
    }

    /// 1 if there is no sign.
    #[inline(always)]
    pub fn sign(&mut self) -> Option<f64> {
        let [first, second] = *self.load(self.at)?;
        match first {
            b'+' | b'-' if starts_token(second) => (self.at, self.starts_line) = (self.at + 1, false),
            b'+' | b'-' => _ = self.take(self.at + 1)?,
            _ => {}
        }
        Some(f64::from_bits(1f64.to_bits() | u64::from(first == b'-') << 63))
    }

    /// A number that starts with a digit.
    #[inline(always)]
    pub fn number(&mut self) -> Option<f64> {
        let [first, second] = *self.load(self.at)?;
        if second <= b' ' {
            self.take(self.at + 1)?;
            return Some(f64::from(first - b'0'));
        }
        let token = self.take(self.find(self.at, blanks)?)?;
        finite_decimal(self.simd, self.scanner.text, token)
    }

    /// A number or an infinity, with one sign at most.
    #[inline(always)]
    pub fn value(&mut self) -> Option<f64> {
        let sign = self.sign()?;
        if self.peek().is_ascii_digit() {
            return Some(sign * self.number()?);
        }
        self.keyword(b"inf").or_else(|| self.keyword(b"infinity"))?;
        Some(sign * f64::INFINITY)
    }

    /// `word` has up to eight letters, in lower case. A failure leaves the position as it was.
    #[inline(always)]
    pub fn keyword<const N: usize>(&mut self, word: &[u8; N]) -> Option<()> {
        let mut wanted = [0; 8];
        wanted[..N].copy_from_slice(word);
        let lowered = u64::from_le_bytes(*self.load(self.at)?) | u64::from_le_bytes([0x20; 8]);
        let is_next = (lowered ^ u64::from_le_bytes(wanted)) << (64 - 8 * N) == 0;
        if is_next { self.take(self.at + N).map(drop) } else { None }
    }

    #[inline(always)]
    pub fn may_be_infinity(&self, name: Span) -> bool {
        self.byte(name.start as usize) | 0x20 == b'i' && matches!(name.len(), 3 | 8)
    }

    #[inline(always)]
    pub fn comparison(&mut self) -> Option<Comparison> {
        let (comparison, len) = match *self.load(self.at)? {
            [b'<', b'='] => (Comparison::AtMost, 2),
            [b'>', b'='] => (Comparison::AtLeast, 2),
            [b'=', _] => (Comparison::Equal, 1),
            _ => return None,
        };
        self.take(self.at + len)?;
        Some(comparison)
    }

    /// Where a name would end that starts with a letter and has at most one plain subscript, at its end.
    #[inline(always)]
    fn name_end(&self) -> Option<usize> {
        let [first, second] = *self.load(self.at)?;
        // Two underscores may start `__pwl(`.
        if !first.is_ascii_alphabetic() && (first != b'_' || second == b'_') {
            return None;
        }
        let end = self.find(self.at, name_stops)?;
        if self.byte(end) != b'[' {
            return Some(end);
        }
        let close = self.find(end + 1, name_stops)?;
        (self.byte(close) == b']').then_some(close + 1)
    }

    /// The colon of the label that comes next, if one does.
    #[inline(always)]
    pub fn label_end(&self) -> Option<usize> {
        self.name_end().filter(|&end| self.byte(end) == b':' && is_space(self.byte(end + 1)))
    }

    /// A name that is neither a header nor a label.
    #[inline(always)]
    pub fn name(&mut self) -> Option<Span> {
        let (at, starts_line, end) = (self.at, self.starts_line, self.name_end()?);
        let name = self.take(end)?;
        let may_be_header = starts_line && may_start_header(self.byte(at), self.byte(end - 1));
        if self.peek() == b':' || (may_be_header && (self.scanner.header(at).is_some() || self.scanner.is_starved())) {
            return None;
        }
        Some(name)
    }
}
