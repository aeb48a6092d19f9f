//! A position in some text, and the gaps between its tokens.
//!
//! The text ends between words, but anywhere in a statement. Whoever looks past a gap at its end
//! cannot know what follows, and the scanner records that as being starved.

use std::cell::Cell;

use crate::memory::PaddedText;
use crate::text::Span;

/// White space within a line.
#[inline(always)]
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0B | 0x0C)
}

#[inline(always)]
pub fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// White space, or the start of a comment.
#[inline(always)]
pub fn is_gap(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | b'\\')
}

#[inline(always)]
pub fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

#[derive(Clone, Copy, Default)]
pub struct ScanPosition {
    /// The start of the next token.
    pub at: usize,
    /// The end of the token before.
    pub last: usize,
    /// How many lines have ended before `at`.
    pub lines: u32,
    /// Whether the next token is the first on its line.
    pub starts_line: bool,
    /// Whether it touches the token before.
    pub is_mid_word: bool,
}

pub struct Scanner<'a> {
    pub text: PaddedText<'a>,
    pub position: ScanPosition,
    starved: Cell<bool>,
    /// The latest word that was measured, and the latest range in which no label starts. Without
    /// these, an expression that has no blanks would take quadratic time.
    word: Cell<Span>,
    pub(super) unlabelled: Cell<Span>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: PaddedText<'a>, starts_line: bool) -> Self {
        let position = ScanPosition { starts_line, ..ScanPosition::default() };
        Self { text, position, starved: Cell::new(false), word: Cell::default(), unlabelled: Cell::default() }
    }

    pub fn is_starved(&self) -> bool {
        self.starved.get()
    }

    pub fn at(&self) -> usize {
        self.position.at
    }

    pub fn is_at_end(&self) -> bool {
        self.at() == self.text.len()
    }

    pub fn starts_line(&self) -> bool {
        self.position.starts_line || self.is_at_end()
    }

    /// Past the end of the text, every byte is a line end.
    #[inline]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(b'\n')
    }

    /// The first byte of the next token.
    pub fn peek(&self) -> u8 {
        self.byte(self.at())
    }

    /// The first place from `at` on whose byte fails `test`, or the end of the text.
    #[inline]
    pub fn after(&self, at: usize, test: impl Fn(u8) -> bool) -> usize {
        at + self.text[at..].iter().take_while(|&&byte| test(byte)).count()
    }

    /// The end of `word`, which is in lower case, if it stands at `at` in any case.
    pub fn after_word(&self, at: usize, word: &str) -> Option<usize> {
        let end = at + word.len();
        self.text.get(at..end)?.eq_ignore_ascii_case(word.as_bytes()).then_some(end)
    }

    pub fn word_end(&self, at: usize) -> usize {
        if !self.word.get().range().contains(&at) {
            self.word.set(span(at, self.after(at, |byte| !is_gap(byte))));
        }
        self.word.get().end as usize
    }

    pub fn ends_word(&self, at: usize) -> bool {
        is_gap(self.byte(at))
    }

    /// The next token on the same line, or else the line's comment or end.
    pub fn after_blanks(&self, at: usize) -> usize {
        self.noting_the_end(self.after(at, is_blank))
    }

    /// Whether no token follows `at` on its line.
    pub fn ends_line(&self, at: usize) -> bool {
        self.ends_word(self.after_blanks(at))
    }

    /// The next token, on whichever line.
    pub fn after_gap(&self, at: usize) -> usize {
        self.pass_gap(at).0
    }

    /// Also returns how many lines end in the gap.
    fn pass_gap(&self, mut at: usize) -> (usize, u32) {
        let mut lines = 0;
        while let Some(&byte) = self.text.get(at).filter(|&&byte| is_gap(byte)) {
            at += 1;
            match byte {
                b'\\' => at = self.after(at, |byte| !is_line_end(byte)),
                b'\n' => lines += 1,
                b'\r' => lines += u32::from(self.text.get(at) != Some(&b'\n')),
                _ => {}
            }
        }
        (self.noting_the_end(at), lines)
    }

    fn noting_the_end(&self, at: usize) -> usize {
        self.starved.set(self.starved.get() | (at == self.text.len()));
        at
    }

    /// Moves past the token that ends at `end`, which must lie on one line, and returns it.
    pub fn advance(&mut self, end: usize) -> Span {
        let token = span(self.at(), end);
        let (at, lines) = self.pass_gap(end);
        self.position = ScanPosition {
            at,
            last: end,
            lines: self.position.lines + lines,
            starts_line: lines > 0,
            is_mid_word: at == end,
        };
        token
    }

    /// Moves to the first token of a text that starts with a gap.
    pub fn skip_gap(&mut self) {
        let starts_line = self.position.starts_line;
        self.advance(self.at());
        self.position.starts_line |= starts_line;
    }

    pub fn skip_word(&mut self) {
        self.advance(self.word_end(self.at()));
    }

    /// Moves past `word`, which is in lower case, if it comes next.
    pub fn take(&mut self, word: &str) -> bool {
        self.after_word(self.at(), word).map(|end| self.advance(end)).is_some()
    }

    /// As [`take`](Self::take), if a gap follows.
    pub fn take_whole(&mut self, word: &str) -> bool {
        self.after_word(self.at(), word).is_some_and(|end| self.ends_word(end)) && self.take(word)
    }
}
