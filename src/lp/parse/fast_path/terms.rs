//! Linear terms, and the products in brackets.

use super::{FastPathRules, touching};
use crate::lp::piece::{ABSENT, ParseEvent, ParsedPiece};
use crate::lp::words::{IndexedText, WordCursor};
use crate::text::Span;
use crate::text::WordSpan;
use crate::text::simd::Simd;

#[inline(always)]
pub fn any_terms<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    rules: FastPathRules,
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    loop {
        left = terms(page, left, piece);
        let Some(mut words) = WordCursor::new(page, left).filter(WordCursor::is_at_sign) else { return left };
        let before = piece.checkpoint();
        if touching::terms(&mut words, rules, piece) != Some(touching::TermsEnd::WithWord) {
            piece.truncate(before);
            return left;
        }
        left = &left[words.taken..];
    }
}

#[inline(always)]
pub fn terms<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    while let Some(mut words) = WordCursor::new(page, left)
        && words.is_at_sign()
        && let Some((name, value)) = term(&mut words)
    {
        piece.mention(name, value);
        left = &left[words.taken..];
    }
    left
}

/// A term whose sign may be missing.
#[inline(always)]
pub fn term<S: Simd>(words: &mut WordCursor<S>) -> Option<(Span, f64)> {
    let value = coefficient(words)?;
    let name = words.name()?;
    words.may_end()?;
    Some((name, value))
}

#[inline(always)]
fn coefficient<S: Simd>(words: &mut WordCursor<S>) -> Option<f64> {
    let sign = words.sign();
    Some(if words.peek().is_ascii_digit() { sign * words.number()? } else { sign })
}

/// `[`, whose sign may be missing.
#[inline(always)]
pub fn bracket_start<S: Simd>(mut words: WordCursor<S>, piece: &mut ParsedPiece) -> Option<usize> {
    let sign = words.sign();
    if !words.take_exactly(b"[") || words.peek() == b':' {
        return None;
    }
    words.may_end()?;
    piece.events.push(ParseEvent::Bracket { sign, product: piece.products.len() });
    Some(words.taken)
}

/// `]` in a row.
#[inline(always)]
pub fn bracket_end<S: Simd>(mut words: WordCursor<S>, piece: &mut ParsedPiece) -> Option<usize> {
    let at = words.at();
    if !words.take_exactly(b"]") || words.peek() == b'/' {
        return None;
    }
    words.may_end()?;
    let (product, row) = (piece.products.len(), piece.rows());
    piece.events.push(ParseEvent::BracketEnd { is_halved: false, product, row, at });
    Some(words.taken)
}

#[inline(always)]
pub fn products<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    while let Some(words) = WordCursor::new(page, left)
        && words.is_at_sign()
        && let Some(taken) = product(words, piece)
    {
        left = &left[taken..];
    }
    left
}

/// A product whose sign may be missing.
#[inline(always)]
pub fn product<S: Simd>(mut words: WordCursor<S>, piece: &mut ParsedPiece) -> Option<usize> {
    let value = coefficient(&mut words)?;
    let (name, other) = factors(&mut words)?;
    words.may_end()?;
    let first = piece.mention(name, ABSENT);
    if let Some(other) = other {
        piece.mention(other, ABSENT);
    }
    piece.product(first, value);
    Some(words.taken)
}

/// A square has no second factor.
#[inline(always)]
fn factors<S: Simd>(words: &mut WordCursor<S>) -> Option<(Span, Option<Span>)> {
    if let Some(name) = words.squared_name() {
        return Some((name, None));
    }
    let name = words.name()?;
    if words.take_exactly(b"*") {
        return Some((name, Some(words.name()?)));
    }
    let is_square = words.take_exactly(b"^2") || (words.take_exactly(b"^") && words.take_exactly(b"2"));
    is_square.then_some((name, None))
}
