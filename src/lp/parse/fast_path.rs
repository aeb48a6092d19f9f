//! Fast paths for the steps that nearly all of a large file consists of, over an index of the words.
//! Each does just what the general step would do, or else leaves the step to that.

use super::rows::sides;
use super::{Expecting, Parser};
use crate::builder::bounds::as_bound;
use crate::cpu::{Cpu, hot_loop};
use crate::lp::header::{ColumnListKind, Section};
use crate::lp::piece::{ABSENT, BoundStatement, ParsedPiece, QuadraticProduct};
use crate::lp::scanner::ScanPosition;
use crate::lp::tokens::Comparison;
use crate::lp::warning::SyntaxWarning;
use crate::lp::word_index::{WordIndex, WordSpan};
use crate::lp::words::{IndexedText, WordCursor};
use crate::memory::PaddedText;
use crate::text::Span;
use crate::text::simd::Simd;

/// The index is made anew when so few of its words are left.
const FEW_WORDS: usize = 16;

#[derive(Clone, Copy)]
enum FastPath {
    Rows,
    Terms,
    Products,
    Bounds,
    List,
}

impl Parser<'_> {
    /// Takes steps for as long as a fast path applies.
    pub(super) fn fast_steps(&mut self, cpu: Cpu) {
        let is_plain = self.state.left.is_none() && self.state.constant == 0.0;
        let fast_path = match (self.state.syntax.section, self.state.expecting) {
            (Some(Section::Rows(..)), Expecting::Statement | Expecting::Term) if is_plain => FastPath::Rows,
            (_, Expecting::Term) => FastPath::Terms,
            (_, Expecting::Product) => FastPath::Products,
            (Some(Section::Bounds), Expecting::Statement) => FastPath::Bounds,
            (
                Some(Section::List(ColumnListKind::Generals | ColumnListKind::Integers | ColumnListKind::Binaries)),
                Expecting::Statement,
            ) => FastPath::List,
            _ => return,
        };
        let mut index = std::mem::take(&mut self.piece.index);
        while let Some(first) = words_from(&mut index, self.scanner.text, self.at(), cpu) {
            let (index, words) = (&index, &index.words()[first..]);
            let lines = self.scanner.position.lines.wrapping_sub(index.lines_before(words[0].span().start));
            let (done, left) = words.split_at(words.len() - self.take_all(fast_path, cpu, index, words, lines));
            let Some(last) = done.last() else { break };
            let (last, next) = (last.span().end, left[0].span().start);
            let (before, after) = (index.lines_before(last), index.lines_before(next));
            let (at, last, lines) =
                (index.in_text(next) as usize, index.in_text(last) as usize, lines.wrapping_add(after));
            self.scanner.position = ScanPosition { at, last, lines, starts_line: before < after, is_mid_word: false };
            if left.len() >= FEW_WORDS {
                break;
            }
        }
        self.piece.index = index;
    }

    /// Returns how many of `words` are left. So many `lines` end before the index starts.
    fn take_all(&mut self, fast_path: FastPath, cpu: Cpu, index: &WordIndex, words: &[WordSpan], lines: u32) -> usize {
        let (scanner, expecting, piece) = (&self.scanner, &mut self.state.expecting, &mut *self.piece);
        let left = match fast_path {
            FastPath::Rows => {
                hot_loop!(parse_rows, cpu, |simd| rows(
                    IndexedText::new(simd, scanner, index),
                    words,
                    lines,
                    expecting,
                    piece
                ))
            }
            FastPath::Terms => {
                hot_loop!(parse_terms, cpu, |simd| terms(IndexedText::new(simd, scanner, index), words, piece))
            }
            FastPath::Products => {
                hot_loop!(parse_products, cpu, |simd| products(IndexedText::new(simd, scanner, index), words, piece))
            }
            FastPath::Bounds => {
                hot_loop!(parse_bounds, cpu, |simd| bounds(IndexedText::new(simd, scanner, index), words, piece))
            }
            FastPath::List => {
                hot_loop!(parse_list, cpu, |simd| list(IndexedText::new(simd, scanner, index), words, piece))
            }
        };
        left.len()
    }
}

/// Moves `index` on if need be, and returns which of its words starts at `at`.
fn words_from(index: &mut WordIndex, text: PaddedText, at: usize, cpu: Cpu) -> Option<usize> {
    let mut first = index.words().partition_point(|word| (index.in_text(word.span().start) as usize) < at);
    if first + FEW_WORDS > index.words().len() && index.end < text.len() && !index.has_just_begun(at) {
        hot_loop!(index_words, cpu, |simd| index.fill(simd, text, at));
        first = 0;
    }
    (index.in_text(index.words().get(first)?.span().start) as usize == at).then_some(first)
}

// Each of these loops returns the words that it has left.

#[inline(always)]
fn rows<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    lines: u32,
    expecting: &mut Expecting,
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    loop {
        if *expecting == Expecting::Statement {
            let Some(taken) = row_head(page, left, lines, piece) else { return left };
            (left, *expecting) = (&left[taken..], Expecting::Term);
        }
        left = terms(page, left, piece);
        let Some(taken) = row_end(page, left, piece) else { return left };
        (left, *expecting) = (&left[taken..], Expecting::Statement);
    }
}

/// The label, if any, and the first term.
#[inline(always)]
fn row_head<'a, S: Simd>(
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
fn terms<'a, S: Simd>(page: IndexedText<'a, S>, mut left: &'a [WordSpan], piece: &mut ParsedPiece) -> &'a [WordSpan] {
    while let Some(mut words) = WordCursor::new(page, left)
        && let Some((name, value)) = term(&mut words)
    {
        piece.mention(name, value);
        left = &left[words.taken..];
    }
    left
}

#[inline(always)]
fn term<S: Simd>(words: &mut WordCursor<S>) -> Option<(Span, f64)> {
    if !matches!(words.peek(), b'+' | b'-') {
        return None;
    }
    let mut value = words.sign();
    if words.peek().is_ascii_digit() {
        value *= words.number()?;
    }
    let name = words.name()?;
    words.may_end()?;
    Some((name, value))
}

#[inline(always)]
fn products<'a, S: Simd>(
    page: IndexedText<'a, S>,
    mut left: &'a [WordSpan],
    piece: &mut ParsedPiece,
) -> &'a [WordSpan] {
    while let Some(mut words) = WordCursor::new(page, left)
        && let Some((name, value)) = term(&mut words)
        && let Some(factor) = second_factor(&mut words)
        && words.may_end().is_some()
    {
        let first = piece.mention(name, ABSENT) as u32;
        if let SecondFactor::Other(other) = factor {
            piece.mention(other, ABSENT);
        }
        piece.products.push(QuadraticProduct { first, is_square: factor == SecondFactor::Same, value });
        left = &left[words.taken..];
    }
    left
}

#[derive(Clone, Copy, PartialEq)]
enum SecondFactor {
    Same,
    Other(Span),
}

#[inline(always)]
fn second_factor<S: Simd>(words: &mut WordCursor<S>) -> Option<SecondFactor> {
    if words.take_exactly(b"*") {
        return Some(SecondFactor::Other(words.name()?));
    }
    let is_square = words.take_exactly(b"^2") || (words.take_exactly(b"^") && words.take_exactly(b"2"));
    is_square.then_some(SecondFactor::Same)
}

#[inline(always)]
fn row_end<'a, S: Simd>(page: IndexedText<'a, S>, left: &'a [WordSpan], piece: &mut ParsedPiece) -> Option<usize> {
    let mut words = WordCursor::new(page, left)?;
    let (lower, upper) = sides(words.comparison()?, as_bound(words.value()?));
    words.may_end()?;
    if !words.starts_line() {
        words.is_at_label().then(|| piece.warnings.push((SyntaxWarning::TwoRows, Span::empty_at(words.at()))))?;
    }
    piece.end_row(lower, upper);
    Some(words.taken)
}

#[inline(always)]
fn bounds<'a, S: Simd>(page: IndexedText<'a, S>, mut left: &'a [WordSpan], piece: &mut ParsedPiece) -> &'a [WordSpan] {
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
fn list<'a, S: Simd>(page: IndexedText<'a, S>, mut left: &'a [WordSpan], piece: &mut ParsedPiece) -> &'a [WordSpan] {
    while let Some(mut words) = WordCursor::new(page, left)
        && let Some(name) = words.name()
        && words.may_end().is_some()
    {
        piece.mention(name, ABSENT);
        left = &left[1..];
    }
    left
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_without_blanks_do_not_move_the_index_at_every_step() {
        let (mut index, mut starts) = (WordIndex::default(), Vec::new());
        index.clear();
        PaddedText::copy_of(&b"+x".repeat(20_000), |text| {
            for at in (0..text.len()).step_by(2) {
                assert_eq!(words_from(&mut index, text, at, Cpu::best()), None);
                starts.push(index.start);
            }
        });
        starts.dedup();
        assert!(starts.len() <= 10);
    }
}
