//! The tokens of LP format, of which NET format has a few. Each function says where its token ends, if one starts at `at`.

use super::scanner::{Scanner, is_gap, span};
use crate::text::Span;

/// What ends a name, unless it stands in a subscript.
#[inline(always)]
pub fn is_operator(byte: u8) -> bool {
    matches!(byte, b'+' | b'-' | b'*' | b'^' | b'<' | b'>' | b'=' | b':' | b'[' | b']')
}

/// Where a name ends.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum NameSyntax {
    #[default]
    AtOperators,
    /// In a file by Gurobi or COPT.
    AtBlanks,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    AtMost,
    AtLeast,
    Equal,
}

impl Comparison {
    /// With its two sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

/// The `name: S1::` that starts a special ordered set.
pub struct SosHead {
    pub name: Span,
    /// Where the `S` stands, perhaps on a later line.
    pub letter: usize,
    pub end: usize,
}

impl Scanner<'_> {
    fn after_digits(&self, at: usize) -> usize {
        self.after(at, |byte| byte.is_ascii_digit())
    }

    /// A decimal or a fraction, without a sign.
    pub fn number(&self, at: usize) -> Option<usize> {
        let whole = self.after_digits(at);
        if whole > at && self.byte(whole) == b'/' {
            let end = self.after_digits(whole + 1);
            if self.byte(end) != b'.' && self.text[whole + 1..end].iter().any(|&digit| digit != b'0') {
                return Some(end);
            }
        }
        let end = if self.byte(whole) == b'.' { self.after_digits(whole + 1) } else { whole };
        if whole == at && end <= at + 1 {
            return None;
        }
        let exponent = end + 1 + usize::from(matches!(self.byte(end + 1), b'+' | b'-'));
        let has_exponent = matches!(self.byte(end), b'e' | b'E') && self.byte(exponent).is_ascii_digit();
        Some(if has_exponent { self.after_digits(exponent) } else { end })
    }

    pub fn infinity(&self, at: usize) -> Option<usize> {
        let end = self.after_word(at, "infinity").or_else(|| self.after_word(at, "inf"))?;
        (self.ends_word(end) || b"<>=),".contains(&self.byte(end))).then_some(end)
    }

    /// Any signs, and then a number or an infinity.
    pub fn value(&self, mut at: usize) -> Option<usize> {
        while matches!(self.byte(at), b'+' | b'-') {
            at = self.after_gap(at + 1);
        }
        self.number(at).or_else(|| self.infinity(at))
    }

    /// `2` or `2.0`, as an exponent or a divisor.
    pub fn two(&self, at: usize) -> Option<usize> {
        let mut end = self.after_word(at, "2")?;
        if self.byte(end) == b'.' {
            end = self.after(end + 1, |byte| byte == b'0');
        }
        (!self.byte(end).is_ascii_alphanumeric() && !matches!(self.byte(end), b'_' | b'.')).then_some(end)
    }

    pub fn comparison(&self, at: usize) -> Option<(Comparison, usize)> {
        Some(match [self.byte(at), self.byte(at + 1)] {
            [b'<', b'='] | [b'=', b'<'] => (Comparison::AtMost, at + 2),
            [b'>', b'='] | [b'=', b'>'] => (Comparison::AtLeast, at + 2),
            [b'=', b'='] => (Comparison::Equal, at + 2),
            [b'<', _] => (Comparison::AtMost, at + 1),
            [b'>', _] => (Comparison::AtLeast, at + 1),
            [b'=', _] => (Comparison::Equal, at + 1),
            _ => return None,
        })
    }

    /// `(…)` or `[…]` without a blank. Square brackets may hold one more level of them.
    fn subscript(&self, at: usize) -> Option<usize> {
        let (open, close, deepest) = match self.byte(at) {
            b'(' => (b'(', b')', 1),
            b'[' => (b'[', b']', 2),
            _ => return None,
        };
        let (mut mode, mut end) = (1, at + 1);
        while mode > 0 {
            let byte = self.byte(end);
            mode += i32::from(byte == open) - i32::from(byte == close);
            if is_gap(byte) || mode > deepest {
                return None;
            }
            end += 1;
        }
        Some(end)
    }

    /// The first gap, or the first byte outside a subscript that `stops`.
    fn after_subscripted(&self, mut at: usize, stops: fn(u8) -> bool) -> usize {
        loop {
            match self.subscript(at) {
                Some(end) => at = end,
                None if self.ends_word(at) || stops(self.byte(at)) => return at,
                None => at += 1,
            }
        }
    }

    pub fn name(&self, at: usize, name_syntax: NameSyntax) -> Option<usize> {
        if self.ends_word(at) || is_operator(self.byte(at)) {
            return None;
        }
        match name_syntax {
            NameSyntax::AtOperators => self.may_start_name(at).then(|| self.after_subscripted(at + 1, is_operator)),
            NameSyntax::AtBlanks => self.whole_word_name(at),
        }
    }

    fn may_start_name(&self, at: usize) -> bool {
        match self.byte(at) {
            b'0'..=b'9' | b'/' | b')' | b',' | b';' => false,
            b'.' => !self.byte(at + 1).is_ascii_digit(),
            // `(x + y)` is an attempt at arithmetic.
            b'(' => self.byte(self.after(at, |byte| !is_gap(byte) && !b"+-)".contains(&byte))) == b')',
            _ => true,
        }
    }

    fn whole_word_name(&self, at: usize) -> Option<usize> {
        let end = self.word_end(at);
        match &self.text[at..end] {
            _ if self.number(at) == Some(end) => None,
            [_, .., b'^', b'2'] => Some(end - 2),
            [_, .., b':'] => Some(end - 1),
            _ => Some(end),
        }
    }

    /// The shortest name that a colon follows on its line.
    pub fn name_before_colon(&self, at: usize) -> Option<usize> {
        if self.ends_word(at) {
            return None;
        }
        let end = self.after(at + 1, |byte| !is_gap(byte) && byte != b':');
        (self.byte(self.after_blanks(end)) == b':').then_some(end)
    }

    /// A label, and the end of its one or two colons.
    pub fn label(&self, at: usize) -> Option<(Span, usize)> {
        if self.unlabelled.get().range().contains(&at) {
            return None;
        }
        let word_end = self.word_end(at);
        let colons = self.text[at..word_end].iter().rev().take(3).take_while(|&&byte| byte == b':').count();
        if (1..=2).contains(&colons) && at + colons < word_end {
            return Some((span(at, word_end - colons), word_end));
        }
        let end = self.after_subscripted(at, |byte| byte == b':');
        let colon = self.after_blanks(end);
        if end == at || self.byte(colon) != b':' {
            self.unlabelled.set(span(at, end));
            return None;
        }
        Some((span(at, end), colon + 1 + usize::from(self.byte(colon + 1) == b':')))
    }

    pub fn set_head(&self, at: usize) -> Option<SosHead> {
        let from_letter = |name, letter| {
            let digit = self.after_word(letter, "s1").or_else(|| self.after_word(letter, "s2"))?;
            Some(SosHead { name, letter, end: self.after_word(self.after_blanks(digit), "::")? })
        };
        let named = self.name_before_colon(at).and_then(|end| {
            let letter = self.after_gap(self.after_blanks(end) + 1);
            from_letter(span(at, end), letter)
        });
        named.or_else(|| from_letter(span(at, at), at))
    }
}
