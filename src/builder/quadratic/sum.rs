//! Sorts terms by their position, and adds up those that share one.

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::memory::Buffer;

/// Up to so many terms are sorted by comparison.
const FEW: usize = 128;
/// The most bits of a position that one pass of the radix sort takes.
const DIGIT: u32 = 12;

/// What the terms of a file stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum QuadraticConvention {
    /// One triangle of `Q`, either one.
    Triangle,
    /// All of `Q`.
    Full,
    /// All of `Q / 2`.
    FullOfHalf,
}

/// The first position `(row, column)` with each kind of trouble.
#[derive(Default, PartialEq)]
pub struct TermFaults {
    /// It is listed in both triangles where one was expected.
    pub mirrored: Option<(u32, u32)>,
    pub unsymmetric: Option<(u32, u32)>,
    pub overflow: Option<(u32, u32)>,
}

impl TermFaults {
    pub(super) fn or(self, later: Self) -> Self {
        Self {
            mirrored: self.mirrored.or(later.mirrored),
            unsymmetric: self.unsymmetric.or(later.unsymmetric),
            overflow: self.overflow.or(later.overflow),
        }
    }
}

/// From the top: a column and a row of the lower triangle, and one bit for whether the row was listed first.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct TermPosition(u64);

impl TermPosition {
    #[inline(always)]
    pub fn new(a: u32, b: u32, is_row_first: bool) -> Self {
        Self(u64::from(a.min(b)) << 32 | u64::from(a.max(b)) << 1 | u64::from(is_row_first))
    }

    #[inline(always)]
    pub fn column(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    fn row(self) -> u32 {
        self.0 as u32 >> 1
    }

    /// Which triangle it was listed in: 0 or 1.
    #[inline(always)]
    fn side(self) -> usize {
        self.0 as usize % 2
    }

    /// Rises with the column, and then with the row.
    #[inline(always)]
    pub fn order(self) -> u64 {
        self.0 >> 1
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct QuadraticTerm {
    pub position: TermPosition,
    pub value: f64,
}

/// One thread's space for adding up.
#[derive(Default)]
pub(super) struct TermAdder {
    terms: Buffer<QuadraticTerm>,
    spare: Buffer<QuadraticTerm>,
    /// Where the next term of each digit goes.
    next: Vec<usize>,
}

impl TermAdder {
    /// Replaces the terms.
    #[inline(always)]
    pub fn load(&mut self, terms: impl ExactSizeIterator<Item = QuadraticTerm>) -> Result<()> {
        self.terms.truncate(0);
        self.terms.extend(terms)?;
        let terms = &mut self.terms[..];
        // The sorts are stable, so that repeats are summed in file order.
        if terms.len() <= FEW {
            terms.sort_by_key(|term| term.position.order());
        } else if !terms.is_sorted_by_key(|term| term.position.order()) {
            self.radix_sort()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn radix_sort(&mut self) -> Result<()> {
        let first = self.terms[0].position;
        let differing = TermPosition(self.terms.iter().fold(0, |bits, term| bits | (term.position.0 ^ first.0)));
        let (row_bits, column_bits) = (bit_width(differing.row()), bit_width(differing.column()));
        self.spare.pad(self.terms.len(), QuadraticTerm::zeroed())?;
        self.spare.truncate(self.terms.len());
        for (shift, width) in digits(1, row_bits).chain(digits(32, column_bits)) {
            let digit = |position: TermPosition| (position.0 >> shift) as usize & ((1 << width) - 1);
            self.next.clear();
            self.next.resize(1 << width, 0);
            sort_by_digit(&self.terms, &mut self.spare, &mut self.next, digit);
            std::mem::swap(&mut self.terms, &mut self.spare);
        }
        Ok(())
    }

    /// Passes each `(row, column, value)` of the lower triangle to `emit`, in order.
    #[inline(always)]
    pub fn add_up(&self, convention: QuadraticConvention, mut emit: impl FnMut(u32, u32, f64)) -> TermFaults {
        let mut faults = TermFaults::default();
        for terms in self.terms.chunk_by(|a, b| a.position.order() == b.position.order()) {
            let value = match terms {
                [term] if convention == QuadraticConvention::Triangle && term.value.is_finite() => term.value,
                _ => sum(terms, convention, &mut faults),
            };
            if value != 0.0 {
                emit(terms[0].position.row(), terms[0].position.column(), value);
            }
        }
        faults
    }
}

/// The place and the width of each digit, for so many `bits` from `shift` on.
fn digits(shift: u32, bits: u32) -> impl Iterator<Item = (u32, u32)> {
    let count = bits.div_ceil(DIGIT);
    (0..count).map(move |nth| (shift + nth * bits / count, (nth + 1) * bits / count - nth * bits / count))
}

fn bit_width(bits: u32) -> u32 {
    u32::BITS - bits.leading_zeros()
}

#[inline(always)]
fn sort_by_digit(
    terms: &[QuadraticTerm],
    sorted: &mut [QuadraticTerm],
    next: &mut [usize],
    digit: impl Fn(TermPosition) -> usize,
) {
    terms.iter().for_each(|term| next[digit(term.position)] += 1);
    let mut start = 0;
    for count in &mut *next {
        start += std::mem::replace(count, start);
    }
    for term in terms {
        let slot = &mut next[digit(term.position)];
        sorted[*slot] = *term;
        *slot += 1;
    }
}

/// The entry of `Q` that the `terms` in one position come to. Zeros count as not listed.
#[inline(always)]
fn sum(terms: &[QuadraticTerm], convention: QuadraticConvention, faults: &mut TermFaults) -> f64 {
    let position = (terms[0].position.row(), terms[0].position.column());
    let is_diagonal = position.0 == position.1;
    let (mut sides, mut is_listed) = ([0.0; 2], [false; 2]);
    for term in terms {
        // A triangle's repeats are summed in file order, whichever way round they are listed.
        sides[if convention == QuadraticConvention::Triangle { 0 } else { term.position.side() }] += term.value;
        is_listed[term.position.side()] |= term.value != 0.0;
    }
    let [a, b] = sides;
    let value = match convention {
        QuadraticConvention::FullOfHalf if is_diagonal => 2.0 * a,
        QuadraticConvention::FullOfHalf => a + b,
        QuadraticConvention::Full if !is_diagonal && a != b => (a + b) / 2.0,
        QuadraticConvention::Full | QuadraticConvention::Triangle => a,
    };
    if convention == QuadraticConvention::Triangle && is_listed == [true; 2] {
        faults.mirrored.get_or_insert(position);
    }
    // Sums of repeats may differ in their rounding.
    if convention != QuadraticConvention::Triangle && !is_diagonal && (a - b).abs() > 1e-14 * a.abs() {
        faults.unsymmetric.get_or_insert(position);
    }
    if !value.is_finite() {
        faults.overflow.get_or_insert(position);
    }
    value
}
