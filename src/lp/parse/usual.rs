//! Short cuts for the steps that nearly all of a large file consists of, with their words found a
//! vector at a time. Each does just what the general step would do, or else leaves the step to that.

use super::rows::sides;
use super::{Parser, Stage};
use crate::build::bounds::as_bound;
use crate::lp::doubt::Doubt;
use crate::lp::header::{List, Section};
use crate::lp::piece::{ABSENT, Bound, Piece};
use crate::lp::scanner::span;
use crate::lp::tokens::Comparison;
use crate::lp::words::Words;
use crate::text::Span;
use crate::text::simd::{Cpu, Simd, hot_loop};

impl Parser<'_> {
    /// Takes steps for as long as they are usual and start before `stop`.
    pub(super) fn usual_steps(&mut self, cpu: Cpu, stop: usize) {
        let (scanner, state, piece) = (&self.scanner, &mut self.state, &mut *self.piece);
        let is_plain = state.left.is_none() && state.constant == 0.0;
        let stop = stop.min(scanner.text.len());
        self.scanner.position = match (state.syntax.section, state.stage) {
            (Some(Section::Rows(..)), Stage::Statement | Stage::Term) if is_plain => {
                hot_loop!(parse_rows, cpu, |simd| rows(Words::new(simd, scanner), stop, &mut state.stage, piece)
                    .position())
            }
            (_, Stage::Term) => {
                hot_loop!(parse_terms, cpu, |simd| terms(Words::new(simd, scanner), stop, piece).position())
            }
            (Some(Section::Bounds), Stage::Statement) => {
                hot_loop!(parse_bounds, cpu, |simd| bounds(Words::new(simd, scanner), stop, piece).position())
            }
            (Some(Section::List(List::Generals | List::Integers | List::Binaries)), Stage::Statement) => {
                hot_loop!(parse_list, cpu, |simd| list(Words::new(simd, scanner), stop, piece).position())
            }
            _ => return,
        };
    }
}

#[inline(always)]
fn rows<'a, S: Simd>(mut words: Words<'a, S>, stop: usize, stage: &mut Stage, piece: &mut Piece) -> Words<'a, S> {
    loop {
        if *stage == Stage::Statement {
            let mut ahead = words;
            if words.at >= stop || row_head(&mut ahead, piece).is_none() {
                return words;
            }
            (words, *stage) = (ahead, Stage::Term);
        }
        words = terms(words, stop, piece);
        let mut ahead = words;
        if words.at >= stop || row_end(&mut ahead, piece).is_none() {
            return words;
        }
        (words, *stage) = (ahead, Stage::Statement);
    }
}

/// The label, if any, and the first term.
#[inline(always)]
fn row_head<S: Simd>(words: &mut Words<S>, piece: &mut Piece) -> Option<()> {
    let lines_before = words.lines;
    let label = match words.label_end() {
        Some(colon) => span(words.take(colon + 1)?.start as usize, colon),
        None => Span::empty_at(words.at as u32),
    };
    let start = words.at;
    let (name, value) = term(words)?;
    let may_be_indicator = name.start as usize == start && words.peek() == b'=';
    if may_be_indicator || words.may_be_infinity(name) {
        return None;
    }
    piece.start_row(label, lines_before);
    piece.mention(name, value);
    Some(())
}

#[inline(always)]
fn terms<'a, S: Simd>(mut words: Words<'a, S>, stop: usize, piece: &mut Piece) -> Words<'a, S> {
    while words.at < stop && matches!(words.peek(), b'+' | b'-') {
        let mut ahead = words;
        let Some((name, value)) = term(&mut ahead) else { break };
        piece.mention(name, value);
        words = ahead;
    }
    words
}

#[inline(always)]
fn term<S: Simd>(words: &mut Words<S>) -> Option<(Span, f64)> {
    let mut value = words.sign()?;
    if words.peek().is_ascii_digit() {
        value *= words.number()?;
    }
    Some((words.name()?, value))
}

#[inline(always)]
fn row_end<S: Simd>(words: &mut Words<S>, piece: &mut Piece) -> Option<()> {
    let (lower, upper) = sides(words.comparison()?, as_bound(words.value()?));
    if !words.starts_line {
        words.label_end()?;
        piece.doubts.push((Doubt::TwoRows, Span::empty_at(words.at as u32)));
    }
    piece.end_row(lower, upper);
    Some(())
}

#[inline(always)]
fn bounds<'a, S: Simd>(mut words: Words<'a, S>, stop: usize, piece: &mut Piece) -> Words<'a, S> {
    while words.at < stop {
        let mut ahead = words;
        let Some((name, bound)) = bound(&mut ahead) else { break };
        words = ahead;
        piece.mention(name, ABSENT);
        piece.bounds.push(bound);
        if !words.starts_line {
            piece.doubts.push((Doubt::TwoBounds, Span::empty_at(words.at as u32)));
        }
    }
    words
}

#[inline(always)]
fn bound<S: Simd>(words: &mut Words<S>) -> Option<(Span, Bound)> {
    if matches!(words.peek(), b'+' | b'-' | b'0'..=b'9') {
        let lower = as_bound(words.value()?);
        words.comparison().filter(|&comparison| comparison == Comparison::AtMost)?;
        let (name, bound) = (words.name()?, Bound { lower, ..Bound::NONE });
        if !matches!(words.peek(), b'<' | b'>' | b'=') {
            return Some((name, bound));
        }
        words.comparison().filter(|&comparison| comparison == Comparison::AtMost)?;
        return Some((name, Bound { upper: as_bound(words.value()?), ..bound }));
    }
    let name = words.name().filter(|&name| !words.may_be_infinity(name))?;
    if words.peek() | 0x20 == b'f' {
        return words.keyword(b"free").map(|()| (name, Bound::FREE));
    }
    Some((name, Bound::NONE.with(words.comparison()?, as_bound(words.value()?))))
}

#[inline(always)]
fn list<'a, S: Simd>(mut words: Words<'a, S>, stop: usize, piece: &mut Piece) -> Words<'a, S> {
    while words.at < stop {
        let mut ahead = words;
        let Some(name) = ahead.name() else { break };
        piece.mention(name, ABSENT);
        words = ahead;
    }
    words
}
