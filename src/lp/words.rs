//! Quick reading of tokens that stand between blanks. At anything else, such as a comment or the end
//! of the text, a function returns `None` and leaves the position spoiled.

use wide::u8x16;

use super::header::may_start_header;
use super::scanner::{Position, Scanner, span};
use super::tokens::Comparison;
use crate::memory::Padded;
use crate::text::simd::Simd;
use crate::text::{Span, finite_decimal};

#[derive(Clone, Copy)]
pub struct Words<'a, S> {
    simd: S,
    text: Padded<'a>,
    scanner: &'a Scanner<'a>,
    pub position: Position,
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
    matches!(byte, b' ' | b'\n' | b'\t' | b'\r')
}

impl<'a, S: Simd> Words<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, scanner: &'a Scanner<'a>) -> Self {
        Self { simd, text: scanner.text, scanner, position: scanner.position }
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.load::<1>(at)[0]
    }

    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.byte(self.position.at)
    }

    /// The first of the `stops` from `at` on.
    #[inline(always)]
    fn find(&self, mut at: usize, stops: impl Fn(u8x16) -> u8x16) -> Option<usize> {
        while at < self.text.len() {
            let [low, high]: [u8x16; 2] = bytemuck::cast(*self.text.load::<32>(at));
            let found = stops(low).to_bitmask() | stops(high).to_bitmask() << 16;
            if found != 0 {
                return Some(at + found.trailing_zeros() as usize);
            }
            at += 32;
        }
        None
    }

    /// Moves past the token that ends at `end`, and past the white space after it.
    #[inline(always)]
    pub fn take(&mut self, end: usize) -> Option<Span> {
        let (mut at, mut lines) = (end, 0);
        loop {
            if at >= self.text.len() {
                return None;
            }
            match self.byte(at) {
                b' ' => {}
                b'\n' => lines += 1,
                b'\\' => return None,
                b'!'.. => break,
                b'\t' => {}
                b'\r' if self.byte(at + 1) == b'\n' => {}
                b'\r' => lines += 1,
                _ => return None,
            }
            at += 1;
        }
        let token = span(self.position.at, end);
        self.position = Position { at, last: end, lines: self.position.lines + lines, starts_line: lines > 0 };
        Some(token)
    }

    /// As [`take`](Self::take), for a token that white space must follow.
    #[inline(always)]
    fn take_whole(&mut self, end: usize) -> Option<Span> {
        self.take(end).filter(|_| self.position.at > end)
    }

    /// 1 if there is no sign.
    #[inline(always)]
    pub fn sign(&mut self) -> Option<f64> {
        let first = self.peek();
        if matches!(first, b'+' | b'-') {
            self.take(self.position.at + 1)?;
        }
        Some(f64::from_bits(1f64.to_bits() | u64::from(first == b'-') << 63))
    }

    /// A number that starts with a digit.
    #[inline(always)]
    pub fn number(&mut self) -> Option<f64> {
        let at = self.position.at;
        if is_space(self.byte(at + 1)) {
            return self.take(at + 1).map(|_| f64::from(self.byte(at) - b'0'));
        }
        let token = self.take_whole(self.find(at, blanks)?)?;
        finite_decimal(self.simd, self.text, token)
    }

    /// A number or an infinity, with one sign at most.
    #[inline(always)]
    pub fn value(&mut self) -> Option<f64> {
        let sign = self.sign()?;
        if self.peek().is_ascii_digit() {
            return Some(sign * self.number()?);
        }
        if is_space(self.byte(self.position.at + 3)) {
            self.keyword(b"inf")?
        } else {
            self.keyword(b"infinity")?
        };
        Some(sign * f64::INFINITY)
    }

    /// `word` is in lower-case letters.
    #[inline(always)]
    pub fn keyword<const N: usize>(&mut self, word: &[u8; N]) -> Option<()> {
        let is_next = self.text.load::<N>(self.position.at).map(|byte| byte | 0x20) == *word;
        if is_next { self.take_whole(self.position.at + N).map(drop) } else { None }
    }

    #[inline(always)]
    pub fn may_be_infinity(&self, name: Span) -> bool {
        matches!(name.len(), 3 | 8) && self.byte(name.start as usize) | 0x20 == b'i'
    }

    #[inline(always)]
    pub fn comparison(&mut self) -> Option<Comparison> {
        let (comparison, len) = match *self.text.load(self.position.at) {
            [b'<', b'='] => (Comparison::AtMost, 2),
            [b'>', b'='] => (Comparison::AtLeast, 2),
            [b'=', b' '] => (Comparison::Equal, 1),
            _ => return None,
        };
        self.take(self.position.at + len).map(|_| comparison)
    }

    /// Where a name would end that starts with a letter and has at most one plain subscript, at its end.
    #[inline(always)]
    fn name_end(&self) -> Option<usize> {
        let (at, first) = (self.position.at, self.peek());
        // Two underscores may start `__pwl(`.
        if !first.is_ascii_alphabetic() && (first != b'_' || self.byte(at + 1) == b'_') {
            return None;
        }
        let end = self.find(at, name_stops)?;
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
        let (Position { at, starts_line, .. }, end) = (self.position, self.name_end()?);
        let name = self.take_whole(end).filter(|_| self.peek() != b':')?;
        let may_be_header = starts_line && may_start_header(self.byte(at), self.byte(end - 1));
        if may_be_header && (self.scanner.header(at).is_some() || self.scanner.is_starved()) {
            return None;
        }
        Some(name)
    }
}
