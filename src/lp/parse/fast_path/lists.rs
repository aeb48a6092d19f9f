//! Bounds, lists of columns, and special ordered sets.

use crate::builder::bounds::as_bound;
use crate::lp::parse::Expecting;
use crate::lp::piece::{ABSENT, BoundStatement, ParseEvent, ParsedPiece};
use crate::lp::warning::SyntaxWarning;
use crate::lp::words::{IndexedText, WordCursor};
use crate::text::Span;
use crate::text::WordSpan;
use crate::text::algebra::tokens::Comparison;
use crate::text::simd::Simd;

#[inline(always)]
pub fn bounds<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    while let Some(mut words) = WordCursor::new(page, left)
        && let start = words.at()
        && let Some((name, bound)) = bound(&mut words)
        && words.may_end().is_some()
    {
        if name.start > start && bound.upper.is_nan() && bound.is_beyond_default() {
            piece.warnings.push((SyntaxWarning::NumberFirst, Span::empty_at(start)));
        }
        piece.mention(name, ABSENT);
        piece.bounds.push(bound);
        if !words.starts_line() {
            piece.warnings.push((SyntaxWarning::TwoBounds, Span::empty_at(words.at())));
        }
        left = &left[words.taken..];
    }
    left
}

#[inline(always)]
fn bound<S: Simd>(words: &mut WordCursor<S>) -> Option<(Span, BoundStatement)> {
    if matches!(words.peek(), b'+' | b'-' | b'0'..=b'9') {
        let lower = as_bound(words.value()?);
        words.comparison().filter(|&comparison| comparison == Comparison::AtMost)?;
        let (name, bound) = (words.name()?, BoundStatement { lower, ..BoundStatement::NONE });
        if !matches!(words.peek(), b'<' | b'>' | b'=') {
            return Some((name, bound));
        }
        words.comparison().filter(|&comparison| comparison == Comparison::AtMost)?;
        return Some((name, BoundStatement { upper: as_bound(words.value()?), ..bound }));
    }
    if words.is_at_infinity() {
        return None;
    }
    let name = words.name()?;
    if words.take_free() {
        return Some((name, BoundStatement::FREE));
    }
    Some((name, BoundStatement::NONE.with(words.comparison()?, as_bound(words.value()?))))
}

#[inline(always)]
pub fn list<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    while let Some(mut words) = WordCursor::new(page, left)
        && let Some(name) = words.name()
        && words.may_end().is_some()
    {
        piece.mention(name, ABSENT);
        left = &left[1..];
    }
    left
}

#[inline(always)]
pub fn sets<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    expecting: &mut Expecting,
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    loop {
        while *expecting == Expecting::Member
            && let Some(taken) = member(page, left, piece)
        {
            left = &left[taken..];
        }
        let Some(taken) = set_head(page, left, piece) else { return left };
        (left, *expecting) = (&left[taken..], Expecting::Member);
    }
}

#[inline(always)]
fn set_head<'a, S: Simd>(page: IndexedText<'a, S>, left: &'a [WordSpan], piece: &mut ParsedPiece) -> Option<usize> {
    let mut words = WordCursor::new(page, left)?;
    let (at, name) = (words.at(), words.label());
    let sos_type = if words.take_exactly(b"S1::") { 1 } else { words.take_exactly(b"S2::").then_some(2)? };
    words.may_end()?;
    piece.events.push(ParseEvent::Set { name, sos_type, at });
    Some(words.taken)
}

#[inline(always)]
fn member<'a, S: Simd>(page: IndexedText<'a, S>, left: &'a [WordSpan], piece: &mut ParsedPiece) -> Option<usize> {
    let mut words = WordCursor::new(page, left)?;
    let name = words.name_and_colon()?;
    let sign = words.sign();
    if !words.peek().is_ascii_digit() {
        return None;
    }
    let weight = sign * words.number()?;
    words.may_end()?;
    let mention = piece.mention(name, ABSENT);
    piece.events.push(ParseEvent::Member { mention, weight });
    Some(words.taken)
}
