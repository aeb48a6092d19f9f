//! Quick reading of the usual tokens. At anything else, such as a comment, a function returns
//! `None` and leaves the position spoiled.

use super::header::{LONGEST_FIRST_WORD, may_start_header};
use crate::memory::PaddedText;
use crate::text::algebra::scanner::Scanner;
use crate::text::algebra::tokens::Comparison;
use crate::text::simd::Simd;
use crate::text::{Span, finite_decimal};
use crate::text::{WordIndex, WordSpan};

/// No step takes or looks at more words than this.
const STEP: usize = 8;

/// What a step may need to know about the text.
#[derive(Clone, Copy)]
pub struct IndexedText<'a, S> {
    simd: S,
    scanner: &'a Scanner<'a>,
    /// The index's copy.
    text: PaddedText<'a>,
    index: &'a WordIndex,
}

impl<'a, S> IndexedText<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, scanner: &'a Scanner<'a>, index: &'a WordIndex) -> Self {
        Self { simd, scanner, text: index.copied_text(), index }
    }
}

/// The words of one step. Its own offsets count in the index's copy, and those that it returns in the text.
#[derive(Clone, Copy)]
pub struct WordCursor<'a, S> {
    page: IndexedText<'a, S>,
    words: &'a [WordSpan; STEP],
    /// How many have been taken.
    pub taken: usize,
    /// What is left of the next one.
    next: Span,
}

impl<'a, S: Simd> WordCursor<'a, S> {
    /// Starts with the first of `words`, if a whole step is sure to fit.
    #[inline(always)]
    pub fn new(page: IndexedText<'a, S>, words: &'a [WordSpan]) -> Option<Self> {
        let words = words.first_chunk()?;
        Some(Self { page, words, taken: 0, next: words[0].span() })
    }

    #[inline(always)]
    pub fn at(&self) -> u32 {
        self.page.index.in_text(self.next.start)
    }

    /// How many lines end between the index's start and the next word.
    #[inline(always)]
    pub fn lines_before(&self) -> u32 {
        self.page.index.lines_before(self.next.start)
    }

    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.page.text.byte(self.next.start)
    }

    #[inline(always)]
    fn last_byte(&self) -> u8 {
        self.page.text.byte((self.next.end as u16).wrapping_sub(1).into())
    }

    /// Takes the next word, and returns where the text has it up to `end`.
    #[inline(always)]
    fn take_up_to(&mut self, end: u32) -> Span {
        let span = Span { start: self.at(), end: self.page.index.in_text(end) };
        self.take();
        span
    }

    #[inline(always)]
    fn take(&mut self) -> Span {
        self.taken += 1;
        std::mem::replace(&mut self.next, self.words[self.taken % STEP].span())
    }

    /// Whether the next word is the first on its line. One must have been taken.
    #[inline(always)]
    pub fn starts_line(&self) -> bool {
        let last = self.words[self.taken.wrapping_sub(1) % STEP].span();
        self.page.text.byte(last.end) == b'\n' || self.page.index.lines_before(last.end) < self.lines_before()
    }

    /// A step may end only where the next token starts, and not at a comment.
    #[inline(always)]
    pub fn may_end(&self) -> Option<()> {
        (self.peek() != b'\\').then_some(())
    }

    #[inline(always)]
    pub fn is_at_sign(&self) -> bool {
        matches!(self.peek(), b'+' | b'-')
    }

    /// 1 if there is no sign.
    #[inline(always)]
    pub fn sign(&mut self) -> f64 {
        let first = self.peek();
        let is_sign = (first == b'+') | (first == b'-');
        self.next.start += u32::from(is_sign);
        if self.next.is_empty() {
            self.take();
        }
        f64::from_bits(1f64.to_bits() | u64::from(first == b'-') << 63)
    }

    /// A number that starts with a digit.
    #[inline(always)]
    pub fn number(&mut self) -> Option<f64> {
        let (first, word) = (self.peek(), self.take());
        if word.len() == 1 {
            Some(f64::from(first - b'0'))
        } else {
            finite_decimal(self.page.simd, self.page.text, word)
        }
    }

    /// A number or an infinity, with one sign at most.
    #[inline(always)]
    pub fn value(&mut self) -> Option<f64> {
        let sign = self.sign();
        if self.peek().is_ascii_digit() {
            return Some(sign * self.number()?);
        }
        self.is_at_infinity().then(|| self.take())?;
        Some(sign * f64::INFINITY)
    }

    /// `word` has up to eight letters, in lower case.
    #[inline(always)]
    fn is_at<const N: usize>(&self, word: &[u8; N]) -> bool {
        let mut wanted = [0; 8];
        wanted[..N].copy_from_slice(word);
        let lowered = self.page.text.word(self.next.start as usize) | u64::from_le_bytes([0x20; 8]);
        self.next.len() == N && (lowered ^ u64::from_le_bytes(wanted)) << (64 - 8 * N) == 0
    }

    #[inline(always)]
    pub fn is_at_infinity(&self) -> bool {
        self.is_at(b"inf") || self.is_at(b"infinity")
    }

    #[inline(always)]
    pub fn take_free(&mut self) -> bool {
        self.is_at(b"free").then(|| self.take()).is_some()
    }

    #[inline(always)]
    pub fn take_exactly<const N: usize>(&mut self, word: &[u8; N]) -> bool {
        let is_next = self.next.len() == N && self.page.text.load(self.next.start as usize) == word;
        is_next.then(|| self.take()).is_some()
    }

    #[inline(always)]
    pub fn comparison(&mut self) -> Option<Comparison> {
        let word = self.take();
        match (self.page.text.load(word.start as usize), word.len()) {
            (b"<=", 2) => Some(Comparison::AtMost),
            (b">=", 2) => Some(Comparison::AtLeast),
            ([b'=', _], 1) => Some(Comparison::Equal),
            _ => None,
        }
    }

    /// The first of the 32 bytes from `at` on that may end a name, or else the byte after them.
    #[inline(always)]
    fn near_stop(&self, at: u32) -> u32 {
        at + self.page.simd.name_stops(self.page.text.load(at as usize)).trailing_zeros()
    }

    /// The first byte from `at` on that may end a name. The next word's end is one.
    #[inline(always)]
    fn first_stop(&self, mut at: u32) -> u32 {
        loop {
            let stop = self.near_stop(at);
            if stop < at + 32 {
                return stop;
            }
            at = stop;
        }
    }

    /// Whether a name that starts with a letter, and has at most one plain subscript, goes up to `end`.
    #[inline(always)]
    fn is_name_up_to(&self, end: u32) -> bool {
        let (text, start, first) = (self.page.text, self.next.start, self.peek());
        // Two underscores may start `__pwl(`.
        if !first.is_ascii_alphabetic() && (first != b'_' || text.byte(start + 1) == b'_') {
            return false;
        }
        let mut stop = self.near_stop(start);
        if stop == end {
            return true;
        }
        if stop == start + 32 {
            stop = self.first_stop(stop);
        }
        stop == end || (text.byte(stop) == b'[' && self.first_stop(stop + 1) == end - 1 && text.byte(end - 1) == b']')
    }

    #[inline(always)]
    pub fn is_at_label(&self) -> bool {
        self.last_byte() == b':' && self.is_name_up_to(self.next.end - 1)
    }

    /// Empty if there is none.
    #[inline(always)]
    pub fn label(&mut self) -> Span {
        if self.is_at_label() { self.take_up_to(self.next.end - 1) } else { Span::empty_at(self.at()) }
    }

    /// Whether the next word, a name, starts a header or would if it started a line.
    #[inline(always)]
    fn may_be_header(&self) -> bool {
        may_start_header(self.peek(), self.last_byte())
            && self.next.len() <= LONGEST_FIRST_WORD
            && (self.taken == 0 || self.starts_line())
            && self.page.scanner.header(self.at() as usize).is_some()
    }

    /// A name that is neither a header nor a label.
    #[inline(always)]
    pub fn name(&mut self) -> Option<Span> {
        if !self.is_name_up_to(self.next.end) || self.may_be_header() {
            return None;
        }
        let name = self.take_up_to(self.next.end);
        (self.peek() != b':').then_some(name)
    }

    /// The name in a word such as `x^2`.
    #[inline(always)]
    pub fn squared_name(&mut self) -> Option<Span> {
        let end = (self.next.end as u16).wrapping_sub(2).into();
        let is_square = self.page.text.load(end as usize) == b"^2" && self.is_name_up_to(end);
        is_square.then(|| self.take_up_to(end))
    }

    /// A name and the colon that follows it on its line, as in `x:1` or `x : 1`.
    #[inline(always)]
    pub fn name_and_colon(&mut self) -> Option<Span> {
        let mut end = self.first_stop(self.next.start);
        if self.page.text.byte(end) == b'[' {
            end = (self.first_stop(end + 1) + 1).min(self.next.end);
        }
        if !self.is_name_up_to(end) || (end == self.next.end && self.may_be_header()) {
            return None;
        }
        let (word, name) = (self.taken, self.take_start(end));
        if self.peek() != b':' || (self.taken > word && self.starts_line()) {
            return None;
        }
        self.take_start(self.next.start + 1);
        Some(name)
    }

    /// Whether a term is next, and no number that starts a range.
    #[inline(always)]
    pub fn is_at_term(mut self) -> bool {
        self.sign();
        if !self.peek().is_ascii_digit() {
            let may_be_infinite = self.page.text.load::<3>(self.next.start as usize).eq_ignore_ascii_case(b"inf");
            return self.peek() == b'[' || (self.peek().is_ascii_alphabetic() && !may_be_infinite);
        }
        let (word, end) = (self.taken, self.digits_end());
        self.take_start(end);
        self.peek().is_ascii_alphabetic() && (self.taken > word || !self.is_at_exponent())
    }
}

/// Tokens at the start of what is left of a word.
impl<S: Simd> WordCursor<'_, S> {
    /// Takes the next word up to `end`, and returns where the text has that.
    #[inline(always)]
    fn take_start(&mut self, end: u32) -> Span {
        let span = Span { start: self.at(), end: self.page.index.in_text(end) };
        self.next.start = end;
        if self.next.is_empty() {
            self.take();
        }
        span
    }

    /// Whether each operator in the next word ends a name. Parentheses could hide one, and a header may have one.
    #[inline(always)]
    pub fn may_split(&self) -> bool {
        memchr::memchr(b'(', self.next.of(&self.page.text)).is_none()
            && !(self.peek().is_ascii_alphabetic() && self.page.scanner.header(self.at() as usize).is_some())
    }

    #[inline(always)]
    fn digits_end(&self) -> u32 {
        let mut end = self.next.start;
        while matches!(self.page.text.byte(end), b'0'..=b'9' | b'.') {
            end += 1;
        }
        end
    }

    #[inline(always)]
    fn is_at_exponent(&self) -> bool {
        matches!(self.page.text.load(self.next.start as usize), [b'e' | b'E', b'0'..=b'9' | b'+' | b'-'])
    }

    /// A number without an exponent that starts with a digit, if more of the word follows.
    #[inline(always)]
    pub fn leading_number(&mut self) -> Option<f64> {
        let number = Span { end: self.digits_end(), ..self.next };
        self.next.start = number.end;
        if self.is_at_exponent() { None } else { finite_decimal(self.page.simd, self.page.text, number) }
    }

    /// A name that starts with a letter, up to the first byte that may end it.
    #[inline(always)]
    pub fn leading_name(&mut self) -> Option<Span> {
        if self.peek().is_ascii_alphabetic() { Some(self.take_start(self.first_stop(self.next.start))) } else { None }
    }

    #[inline(always)]
    pub fn leading_comparison(&mut self) -> Option<(Comparison, Span)> {
        let (comparison, len) = match self.page.text.load(self.next.start as usize) {
            b"<=" => (Comparison::AtMost, 2),
            b">=" => (Comparison::AtLeast, 2),
            // After `=<`, `=>` and `==`, no value follows the `=`.
            [b'=', _] => (Comparison::Equal, 1),
            _ => return None,
        };
        Some((comparison, self.take_start(self.next.start + len)))
    }
}
