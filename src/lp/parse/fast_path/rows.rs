//! Whole rows.

use super::FastPathRules;
use super::terms::{bracket_end, bracket_start, product, products, term, terms};
use super::touching::{self, TermsEnd};
use crate::builder::bounds::as_bound;
use crate::lp::parse::Expecting;
use crate::lp::parse::rows::sides;
use crate::lp::piece::{ABSENT, ParseEvent, ParsedPiece};
use crate::lp::warning::SyntaxWarning;
use crate::lp::words::{IndexedText, WordCursor};
use crate::text::Span;
use crate::text::WordSpan;
use crate::text::algebra::tokens::Comparison;
use crate::text::simd::Simd;

#[inline(always)]
pub fn rows<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    lines: u32,
    rules: FastPathRules,
    expecting: &mut Expecting,
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    loop {
        match *expecting {
            Expecting::Statement | Expecting::Term => left = plain_rows(page, left, lines, expecting, piece),
            Expecting::Product => left = products(page, left, piece),
            _ => {}
        }
        let Some(words) = WordCursor::new(page, left) else { return left };
        let Some((taken, next)) = other_step(words, lines, rules, *expecting, piece) else { return left };
        (left, *expecting) = (&left[taken..], next);
    }
}

/// Linear rows with blanks between their tokens.
#[inline(always)]
fn plain_rows<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    lines: u32,
    expecting: &mut Expecting,
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    loop {
        if *expecting == Expecting::Statement {
            let Some(taken) = plain_head(page, left, lines, piece) else { return left };
            (left, *expecting) = (&left[taken..], Expecting::Term);
        }
        left = terms(page, left, piece);
        let Some(mut words) = WordCursor::new(page, left) else { return left };
        let Some(comparison) = words.comparison() else { return left };
        let Some(taken) = right_side(words, comparison, piece) else { return left };
        (left, *expecting) = (&left[taken..], Expecting::Statement);
    }
}

/// The label, if any, and the first term.
#[inline(always)]
fn plain_head<'a, S: Simd>(
    page: IndexedText<'a, S>,
    left: &'a [WordSpan],
    lines: u32,
    piece: &mut ParsedPiece,
) -> Option<usize> {
    let mut words = WordCursor::new(page, left)?;
    let lines = lines.wrapping_add(words.lines_before());
    let label = words.label();
    let start = words.at();
    let mut value = words.sign();
    if words.peek().is_ascii_digit() {
        value *= words.number()?;
    } else if words.is_at_infinity() {
        return None;
    }
    let name = words.name()?;
    words.may_end()?;
    let may_be_indicator = name.start == start && words.peek() == b'=';
    if may_be_indicator {
        return None;
    }
    piece.start_row(label, lines);
    piece.mention(name, value);
    Some(words.taken)
}

#[inline(always)]
fn right_side<S: Simd>(mut words: WordCursor<S>, comparison: Comparison, piece: &mut ParsedPiece) -> Option<usize> {
    let (lower, upper) = sides(comparison, as_bound(words.value()?));
    words.may_end()?;
    if !words.starts_line() {
        words.is_at_label().then(|| piece.warnings.push((SyntaxWarning::TwoRows, Span::empty_at(words.at()))))?;
    }
    piece.end_row(lower, upper);
    Some(words.taken)
}

/// A step that the loops leave. Also returns what comes next.
#[inline(always)]
fn other_step<S: Simd>(
    words: WordCursor<S>,
    lines: u32,
    rules: FastPathRules,
    expecting: Expecting,
    piece: &mut ParsedPiece,
) -> Option<(usize, Expecting)> {
    match expecting {
        Expecting::Statement => Some((other_head(words, lines, rules, piece)?, Expecting::FirstTerm)),
        Expecting::FirstProduct => Some((product(words, piece)?, Expecting::Product)),
        Expecting::Product => Some((bracket_end(words, piece)?, Expecting::Term)),
        Expecting::Term if !words.is_at_sign() => None,
        Expecting::FirstTerm | Expecting::Term => other_term(words, rules, piece),
        _ => None,
    }
}

/// A label, an indicator or both, before what is sure to be a term.
#[inline(always)]
fn other_head<S: Simd>(
    mut words: WordCursor<S>,
    lines: u32,
    rules: FastPathRules,
    piece: &mut ParsedPiece,
) -> Option<usize> {
    let lines = lines.wrapping_add(words.lines_before());
    let label = words.label();
    let has_indicator = words.peek().is_ascii_alphabetic();
    let indicator = if has_indicator { Some(indicator(&mut words)?) } else { None };
    if words.taken == 0 || !words.is_at_term() {
        return None;
    }
    piece.start_row(label, lines);
    if let Some((name, value)) = indicator {
        if rules.lists_notes {
            piece.warnings.push((SyntaxWarning::Indicator, Span::empty_at(name.start)));
        }
        let mention = piece.mention(name, ABSENT);
        piece.events.push(ParseEvent::Indicator { row: piece.rows(), mention, value });
    }
    Some(words.taken)
}

#[inline(always)]
fn indicator<S: Simd>(words: &mut WordCursor<S>) -> Option<(Span, u8)> {
    let name = words.name()?;
    words.take_exactly(b"=").then_some(())?;
    let value = if words.take_exactly(b"1") { 1 } else { words.take_exactly(b"0").then_some(0)? };
    words.take_exactly(b"->").then_some((name, value))
}

/// The start of a bracket, a first term, or a word of several tokens.
#[inline(always)]
fn other_term<S: Simd>(
    words: WordCursor<S>,
    rules: FastPathRules,
    piece: &mut ParsedPiece,
) -> Option<(usize, Expecting)> {
    if let Some(taken) = bracket_start(words, piece) {
        return Some((taken, Expecting::FirstProduct));
    }
    let mut after_term = words;
    if let Some((name, value)) = term(&mut after_term) {
        piece.mention(name, value);
        return Some((after_term.taken, Expecting::Term));
    }
    let before = piece.checkpoint();
    let outcome = touching_tokens(words, rules, piece);
    if outcome.is_none() {
        piece.truncate(before);
    }
    outcome
}

#[inline(always)]
fn touching_tokens<S: Simd>(
    mut words: WordCursor<S>,
    rules: FastPathRules,
    piece: &mut ParsedPiece,
) -> Option<(usize, Expecting)> {
    if touching::terms(&mut words, rules, piece)? == TermsEnd::WithWord {
        return Some((words.taken, Expecting::Term));
    }
    let comparison = touching::comparison(&mut words, rules, piece)?;
    Some((right_side(words, comparison, piece)?, Expecting::Statement))
}
