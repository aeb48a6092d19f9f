//! Parses a chunk of a quadratic section into entries of the lower triangle.

use crate::mps::syntax::{DataLines, DataParser};
use crate::sort::{Run, push_key};
use crate::text::simd::Simd;
use crate::text::{Line, Lookup, Span};

#[derive(Default)]
pub struct Piece {
    /// The two names of each entry as listed, and their columns. A first name is empty where fixed
    /// layout repeats that of the chunk before.
    pub names: [Vec<Span>; 2],
    pub columns: [Vec<u32>; 2],
    numbers: Vec<Span>,
    pub values: Vec<f64>,
    /// Whether every name was known, so that the entries could be arranged.
    pub arranged: bool,
    /// Each entry's column in the lower triangle times 2, plus 1 if it was listed with its row first.
    pub runs: Vec<Run>,
    pub rows: Vec<i32>,
    /// The first and last position, if the positions rise strictly.
    pub rising: Option<(u64, u64)>,
}

impl Piece {
    /// Moves the entries to the lower triangle and drops zeros.
    pub fn arrange(&mut self) {
        let Self { columns: [firsts, seconds], values, runs, rows, .. } = self;
        runs.clear();
        rows.resize(values.len(), 0);
        let (mut kept, mut first, mut latest, mut rising) = (0, 0, 0, true);
        for (entry, (&a, &b)) in firsts.iter().zip(&*seconds).enumerate() {
            if values[entry] != 0.0 {
                let position = (u64::from(a.min(b)) << 32 | u64::from(a.max(b))) + 1;
                rising &= position > latest;
                (first, latest) = (if kept == 0 { position } else { first }, position);
                push_key(runs, a.min(b) << 1 | u32::from(a > b));
                (rows[kept], values[kept]) = (a.max(b) as i32, values[entry]);
                kept += 1;
            }
        }
        rows.truncate(kept);
        values.truncate(kept);
        self.rising = rising.then_some((first, latest));
    }
}

pub const EXPECTED: &str = "a column, then one or two pairs of a column and a value";

pub struct QuadraticParser<'a>(pub Lookup<'a>);

impl DataParser for QuadraticParser<'_> {
    type Piece = Piece;

    #[inline(always)]
    fn parse<S: Simd>(&self, lines: &mut DataLines<S>, piece: &mut Piece) {
        let Piece { names: [firsts, seconds], numbers, .. } = piece;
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
        lines.coefficients(numbers, &mut piece.values);
        piece.arranged = true;
        for (names, columns) in piece.names.iter().zip(&mut piece.columns) {
            piece.arranged &= lines.resolve(self.0, names, columns);
        }
        if piece.arranged {
            piece.arrange();
        }
    }
}
