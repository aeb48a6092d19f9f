//! Parses a chunk of a quadratic section into terms of the lower triangle.

use crate::builder::terms::TermBatch;
use crate::cpu::hot_loop;
use crate::mps::data::{DataLines, DataParser, SectionChunk};
use crate::source::Locator;
use crate::text::simd::Simd;
use crate::text::{AllowedNumbers, Line, NameLookup, Span};

pub const EXPECTED: &str = "a column, then one or two pairs of a column and a value";

#[derive(Default)]
pub struct ParsedTerms {
    /// The two names of each term as listed, and their columns. A first name is empty where fixed
    /// layout repeats that of the chunk before.
    pub names: [Vec<Span>; 2],
    pub columns: [Vec<u32>; 2],
    numbers: Vec<Span>,
    /// If not, the join must find the columns and arrange the terms.
    pub all_declared: bool,
    pub terms: TermBatch,
}

impl ParsedTerms {
    pub fn arrange(&mut self) {
        self.terms.arrange(&self.columns[0], &self.columns[1]);
    }
}

pub struct QuadraticParser<'a>(pub NameLookup<'a>);

impl DataParser for QuadraticParser<'_> {
    type Piece = ParsedTerms;

    fn parse(&self, chunk: &mut SectionChunk, piece: &mut ParsedTerms) {
        hot_loop!(split_quadratic, chunk.cpu, |simd| split(chunk.lines(simd), piece));
        chunk.numbers(&piece.numbers, AllowedNumbers::Finite, &mut piece.terms.values);
        piece.all_declared = true;
        for (names, columns) in piece.names.iter().zip(&mut piece.columns) {
            piece.all_declared &= chunk.resolve(self.0, names, columns);
        }
        if piece.all_declared {
            piece.arrange();
        }
    }

    fn store(&self, piece: &mut ParsedTerms, _: &mut Locator) {
        piece.terms.store();
    }
}

#[inline(always)]
fn split<S: Simd>(mut lines: DataLines<S>, piece: &mut ParsedTerms) {
    let ParsedTerms { names: [firsts, seconds], numbers, .. } = piece;
    firsts.clear();
    seconds.clear();
    numbers.clear();
    let mut line = Line::default();
    while lines.next(&mut line) {
        if !matches!(line.count, 3 | 5) {
            lines.illegal(&line, EXPECTED);
            continue;
        }
        let mut first = line.field(0);
        if first.is_empty() {
            first = firsts.last().copied().unwrap_or(first);
        }
        firsts.push(first);
        seconds.push(line.field(1));
        numbers.push(line.field(2));
        if line.count == 5 {
            firsts.push(first);
            seconds.push(line.field(3));
            numbers.push(line.field(4));
        }
    }
}
