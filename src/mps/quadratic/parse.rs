//! Parses a chunk of a quadratic section.
//!
//! A file may have a million sections for rows, of a few lines each. Those that follow one another are parsed as one
//! long section, with their headers among its lines.

use crate::builder::quadratic::{RowTermsLease, TermBatch};
use crate::cpu::hot_loop;
use crate::mps::data::{DataLines, DataParser, SectionChunk};
use crate::mps::rows::Rows;
use crate::source::Locator;
use crate::text::simd::Simd;
use crate::text::{AllowedNumbers, Line, NameLookup, Span};

pub const EXPECTED: &str = "a column, then one or two pairs of a column and a value";

/// The header of a further section, for a constraint.
pub struct RowHeader {
    pub row: u32,
    /// Its line, from 1, and how many terms come before it. Both count within the chunk.
    pub line: u32,
    pub terms: u32,
}

#[derive(Default)]
pub struct ParsedTerms {
    /// The two names of each term as listed. A first name is empty where fixed layout repeats that of the chunk before.
    pub names: [Vec<Span>; 2],
    numbers: Vec<Span>,
    pub headers: Vec<RowHeader>,
    /// If not, the join must find the columns.
    pub all_declared: bool,
    /// The first column of the last term.
    pub latest: Option<u32>,
    pub terms: TermBatch,
    /// From the join, unless the terms are the objective's.
    pub lease: Option<RowTermsLease>,
}

pub struct QuadraticParser<'a> {
    pub rows: &'a Rows,
    pub columns: NameLookup<'a>,
    pub is_objective: bool,
}

impl QuadraticParser<'_> {
    /// What is left to do once the piece's columns are known.
    pub fn complete(&self, piece: &mut ParsedTerms) {
        piece.latest = piece.terms.factors[0].last().copied();
        if self.is_objective {
            piece.terms.arrange();
        }
    }

    #[inline(always)]
    fn split<S: Simd>(&self, mut lines: DataLines<S>, piece: &mut ParsedTerms) {
        let ParsedTerms { names: [firsts, seconds], numbers, headers, .. } = piece;
        lines.prepare(firsts);
        lines.prepare(seconds);
        lines.prepare(numbers);
        headers.clear();
        let (text, mut line) = (lines.text(), Line::default());
        while lines.next(&mut line) {
            if lines.syntax.is_next_of_run(&text, &line) {
                let Some(row) = self.constraint(line.field(1).of(&text)) else { return lines.end_before(&line) };
                headers.push(RowHeader { row, line: lines.number(), terms: numbers.len() as u32 });
                continue;
            }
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

    #[inline(never)]
    fn constraint(&self, name: &[u8]) -> Option<u32> {
        self.rows.lookup()?.find(name).filter(|&row| row < self.rows.len()).map(|row| row as u32)
    }
}

impl DataParser for QuadraticParser<'_> {
    type Piece = ParsedTerms;

    fn parse(&self, chunk: &mut SectionChunk, piece: &mut ParsedTerms) {
        hot_loop!(split_quadratic, chunk.cpu, |simd| self.split(chunk.lines(simd), piece));
        chunk.numbers(&piece.numbers, AllowedNumbers::Finite, &mut piece.terms.values);
        piece.all_declared = true;
        for (names, columns) in piece.names.iter().zip(&mut piece.terms.factors) {
            piece.all_declared &= chunk.resolve(self.columns, names, columns);
        }
        if piece.all_declared {
            self.complete(piece);
        }
    }

    fn store(&self, piece: &mut ParsedTerms, _: &mut Locator) {
        piece.terms.store();
        if let Some(lease) = piece.lease.take() {
            lease.copy_from(&piece.terms);
        }
    }
}
