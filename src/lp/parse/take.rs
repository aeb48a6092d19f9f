//! Takes one token, or fails with what was expected.

use std::ops::Range;

use super::{ParseFailure, ParseResult, Parser};
use crate::builder::bounds::as_bound;
use crate::error::{Fault, InputError, LpError};
use crate::lp::header::SectionHeader;
use crate::lp::warning::{SyntaxExtension, SyntaxWarning};
use crate::text::algebra::scanner::{is_gap, span};
use crate::text::algebra::tokens::{Comparison, NameSyntax};
use crate::text::{Span, number};

pub fn failure(at: usize, fault: impl Into<Fault>) -> ParseFailure {
    Box::new((at as u32, fault.into()))
}

pub fn unsupported(at: usize, feature: &'static str) -> ParseFailure {
    failure(at, InputError::UnsupportedFeature { feature })
}

impl Parser<'_> {
    /// The next token is not what was `expected`.
    pub(super) fn unexpected(&self, expected: &'static str) -> ParseFailure {
        let (text, at) = (self.scanner.text, self.at());
        let found = &text[at..self.scanner.word_end(at).min(at + 1024)];
        failure(at, LpError::UnexpectedToken { expected, found: found.into() })
    }

    /// Records a warning about what starts with the next token.
    pub(super) fn warn_at_next(&mut self, warning: SyntaxWarning) {
        self.piece.warnings.push((warning, span(self.at(), self.at())));
    }

    /// Takes `word`, which is an `extension` in this place, if it comes next.
    pub(super) fn take_extension(&mut self, word: &str, extension: SyntaxExtension) -> bool {
        let Some(end) = self.scanner.after_word(self.at(), word) else { return false };
        self.piece.warnings.push((SyntaxWarning::Extension(extension), self.scanner.advance(end)));
        true
    }

    pub(super) fn next_header(&self) -> Option<SectionHeader> {
        if self.scanner.starts_line() { self.scanner.header(self.at()) } else { None }
    }

    /// Whether the section goes on.
    pub(super) fn more(&self) -> bool {
        !self.scanner.is_at_end() && self.next_header().is_none()
    }

    /// Takes the token that ends at `end`, if there is one and it is no header.
    pub(super) fn need(&mut self, end: Option<usize>, expected: &'static str) -> ParseResult<Span> {
        match end {
            Some(end) if self.more() => Ok(self.scanner.advance(end)),
            _ => Err(self.unexpected(expected)),
        }
    }

    pub(super) fn need_word(&mut self, word: &str, expected: &'static str) -> ParseResult {
        self.need(self.scanner.after_word(self.at(), word), expected).map(drop)
    }

    pub(super) fn is_at_label(&self) -> bool {
        self.scanner.label(self.at()).is_some()
    }

    /// Empty if there is none.
    pub(super) fn label(&mut self) -> Span {
        let Some((label, end)) = self.scanner.label(self.at()) else { return span(self.at(), self.at()) };
        if !self.scanner.ends_word(end) {
            self.piece.warnings.push((SyntaxWarning::TouchingLabel, label));
        }
        self.scanner.advance(end);
        label
    }

    pub(super) fn name_end(&self) -> Option<usize> {
        self.scanner.name(self.at(), self.state.syntax.name_syntax)
    }

    /// Takes a column's name, and returns the number of the mention.
    pub(super) fn column(&mut self, value: f64) -> ParseResult<usize> {
        self.column_up_to(self.name_end(), value)
    }

    pub(super) fn column_up_to(&mut self, end: Option<usize>, value: f64) -> ParseResult<usize> {
        let name = self.need(end, "a column's name")?;
        let after_sign = self.scanner.byte(name.end as usize + 1);
        if matches!(self.scanner.byte(name.end as usize), b'+' | b'-') && !is_gap(after_sign) && after_sign != b'>' {
            self.piece.warnings.push((SyntaxWarning::TouchingSign, name));
        }
        Ok(self.piece.mention(name, value))
    }

    /// The product of the signs that come next, if any do.
    pub(super) fn sign(&mut self) -> Option<f64> {
        let (mut product, mut count) = (None, 0);
        loop {
            let sign = match [self.scanner.peek(), self.scanner.byte(self.at() + 1)] {
                [b'-', b'>'] => return product,
                [b'-', _] => -1.0,
                [b'+', _] => 1.0,
                _ => return product,
            };
            (product, count) = (Some(product.unwrap_or(1.0) * sign), count + 1);
            if count == 2 {
                self.warn_at_next(SyntaxWarning::Extension(SyntaxExtension::Signs));
            }
            self.scanner.advance(self.at() + 1);
        }
    }

    fn value_of(&mut self, token: Span) -> ParseResult<f64> {
        let text = token.of(&self.scanner.text);
        if text.contains(&b'/') {
            self.piece.warnings.push((SyntaxWarning::Fraction, token));
        }
        number(text).ok_or_else(|| failure(token.start as usize, InputError::invalid_number(text)))
    }

    fn finite(&self, value: f64, token: Span) -> ParseResult<f64> {
        let infinite = || InputError::NonFiniteCoefficient { text: token.of(&self.scanner.text).into() };
        if value.is_finite() { Ok(value) } else { Err(failure(token.start as usize, infinite())) }
    }

    /// A number with its signs. It may be infinite.
    pub(super) fn number(&mut self) -> ParseResult<f64> {
        self.signed_number().map(|(value, _)| value)
    }

    pub(super) fn finite_number(&mut self) -> ParseResult<f64> {
        let (value, token) = self.signed_number()?;
        self.finite(value, token)
    }

    fn signed_number(&mut self) -> ParseResult<(f64, Span)> {
        let Some(end) = self.scanner.value(self.at()) else { return Err(self.unexpected("a number")) };
        let sign = self.sign().unwrap_or(1.0);
        let token = self.scanner.advance(end);
        Ok((sign * self.value_of(token)?, token))
    }

    pub(super) fn bound(&mut self) -> ParseResult<f64> {
        let (value, token) = self.signed_number()?;
        self.refuse_decimal_comma(token)?;
        Ok(as_bound(value))
    }

    /// `2,5` would fail at its comma anyway, but with less of a hint.
    fn refuse_decimal_comma(&self, number: Span) -> ParseResult {
        let (scanner, Range { start, end }) = (&self.scanner, number.range());
        if scanner.byte(end) != b',' || !scanner.byte(end + 1).is_ascii_digit() {
            return Ok(());
        }
        let end = scanner.after(end + 1, |byte| byte.is_ascii_digit() || byte == b',');
        Err(failure(start, InputError::invalid_number(&scanner.text[start..end])))
    }

    /// A number without a sign, if one comes next.
    pub(super) fn coefficient(&mut self) -> ParseResult<Option<f64>> {
        let may_touch = self.state.syntax.name_syntax == NameSyntax::AtOperators;
        let end = self.scanner.number(self.at()).filter(|&end| may_touch || self.scanner.ends_word(end));
        let Some(token) = end.map(|end| self.scanner.advance(end)) else { return Ok(None) };
        self.refuse_decimal_comma(token)?;
        let value = self.value_of(token)?;
        self.finite(value, token).map(Some)
    }

    pub(super) fn is_at_comparison(&self) -> bool {
        self.scanner.comparison(self.at()).is_some()
    }

    pub(super) fn comparison(&mut self, expected: &'static str) -> ParseResult<Comparison> {
        let Some((comparison, end)) = self.scanner.comparison(self.at()) else { return Err(self.unexpected(expected)) };
        let is_touching = self.scanner.position.is_mid_word || !self.scanner.ends_word(end);
        let token = self.scanner.advance(end);
        match token.of(&self.scanner.text) {
            b"=<" | b"=>" => self.piece.warnings.push((SyntaxWarning::ReversedComparison, token)),
            b"==" => self.piece.warnings.push((SyntaxWarning::DoubleEquals, token)),
            _ if is_touching => self.piece.warnings.push((SyntaxWarning::TouchingComparison, token)),
            _ => {}
        }
        Ok(comparison)
    }
}
