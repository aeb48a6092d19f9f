//! The lists of coordinates, whose lines have `N` indices and a value. With three or four, the last two indices are a
//! position in a symmetric matrix.

use bytemuck::{Pod, Zeroable};

use super::keyword::Keyword;
use super::line::{Axis, DataLine, LineResult};
use super::list::{ItemLines, List, ListParser, Words, short_integer};
use crate::error::{CbfError, InputError, Place, Report, Result, Severity};
use crate::memory::{Buffer, Lease, PaddedText, SharedBuffer};
use crate::source::Cursor;
use crate::text::simd::Simd;
use crate::text::{number, quick_number};

/// The entries of one list, without its zeros.
pub struct Coordinates<const N: usize> {
    /// Of a position in a matrix, the smaller index comes first.
    pub indices: [Buffer<i32>; N],
    pub values: Buffer<f64>,
    pub lines: ItemLines,
}

impl<const N: usize> Default for Coordinates<N> {
    fn default() -> Self {
        Self { indices: [(); N].map(|()| Buffer::default()), values: Buffer::default(), lines: ItemLines::default() }
    }
}

/// What follows the indices of a line.
#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    /// The line only marks its index, and its value is 1.
    Absent,
    Finite,
    /// Off the diagonal it is doubled, since one column stands for both (i, j) and (j, i).
    Doubled,
    /// It may be infinite, unless its row is in a cone.
    Constant,
}

pub struct EntryParser<'a, const N: usize> {
    /// What the indices count, up to the position in a matrix.
    pub axes: &'a [Axis],
    /// Which index is that of a matrix, and the order of each such matrix.
    pub matrix: (usize, &'a [i32]),
    pub value: Value,
    /// A line's fields in words.
    pub expected: &'static str,
}

#[derive(Clone, Copy)]
pub struct Entry<const N: usize> {
    indices: [u32; N],
    value: f64,
}

impl<const N: usize> Coordinates<N> {
    pub fn read(cursor: &mut Cursor, list: List, parser: &EntryParser<N>) -> Result<Self> {
        let (mut indices, mut values) = ([(); N].map(|()| list.buffer(cursor)), list.buffer(cursor));
        let lines = list.read(cursor, parser, |len| {
            let leases = indices.iter_mut().map(|indices| indices.append(len)).collect::<Result<_>>()?;
            Ok((leases, values.append(len)?))
        })?;
        Ok(Self { indices: indices.map(SharedBuffer::into_buffer), values: values.into_buffer(), lines })
    }

    pub fn len(&self) -> usize {
        self.indices[0].len()
    }

    /// Reports each entry that has the position of an earlier one. This sorts, and so it needs no memory for what is
    /// merely declared. Building the problem finds out more quickly whether there are any.
    pub fn report_repeats(&self, keyword: Keyword, report: &mut Report) -> Result<()> {
        let pack = |rank: u128, indices: &Buffer<i32>, k: usize| rank << 32 | indices[k] as u128;
        let forward = |k| self.indices.iter().fold(0, |rank, indices| pack(rank, indices, k));
        let backward = |k| self.indices.iter().rfold(0, |rank, indices| pack(rank, indices, k));
        let rises = |rank: &dyn Fn(usize) -> u128| (0..self.len()).map(rank).is_sorted_by(|a, b| a < b);
        if rises(&forward) || rises(&backward) {
            return Ok(());
        }
        let mut sorted = Buffer::collect((0..self.len()).map(|entry| RankedEntry { rank: forward(entry), entry }))?;
        sorted.sort_unstable_by_key(|ranked| (ranked.rank, ranked.entry));
        let mut repeats = Buffer::default();
        for same in sorted.chunk_by(|a, b| { a.rank } == { b.rank }) {
            repeats.extend(same[1..].iter().map(|later| [later.entry, same[0].entry]))?;
        }
        repeats.sort_unstable();
        let reading = if N > 2 { "; (i, j) and (j, i) are one position" } else { "" };
        report.many(Severity::Error, &repeats, |&[entry, first]| {
            let fault =
                CbfError::RepeatedEntry { section: keyword.name(), first_line: self.lines.line(first), reading };
            (Place::field(self.lines.line(entry), 0), fault.into())
        });
        Ok(())
    }
}

impl Coordinates<1> {
    /// Sets the flag of each index.
    pub fn mark(&self, flags: &mut [u8]) {
        self.indices[0].iter().for_each(|&i| flags[i as usize] = 1);
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct RankedEntry {
    rank: u128,
    entry: usize,
}

impl<const N: usize> EntryParser<'_, N> {
    const HAS_MATRIX: bool = N > 2;
    const LEADING: usize = if Self::HAS_MATRIX { N - 2 } else { N };

    #[inline(always)]
    fn entry(&self, mut indices: [u32; N], mut value: f64) -> Entry<N> {
        if Self::HAS_MATRIX {
            let (i, j) = (indices[N - 2], indices[N - 1]);
            (indices[N - 2], indices[N - 1]) = (i.min(j), i.max(j));
            value *= if self.value == Value::Doubled && i != j { 2.0 } else { 1.0 };
        }
        Entry { indices, value }
    }
}

impl<const N: usize> ListParser for EntryParser<'_, N> {
    type Item = Entry<N>;
    type Lease = (Vec<Lease<i32>>, Lease<f64>);

    #[inline(always)]
    fn fields(&self) -> usize {
        N + usize::from(N > 1 || self.value != Value::Absent)
    }

    #[inline(always)]
    fn fast_path<S: Simd>(&self, simd: S, text: PaddedText, words: &Words) -> Option<Entry<N>> {
        let read = match N {
            1 => [short_integer(text, words[0])?; 4],
            _ => simd.integers(text, std::array::from_fn(|i| bytemuck::cast(words[i % N].span())))?,
        };
        let mut inside = (0..Self::LEADING).all(|i| read[i] < self.axes[i].count);
        if Self::HAS_MATRIX {
            let (field, orders) = self.matrix;
            inside &= read[N - 2].max(read[N - 1]) < *orders.get(read[field] as usize)? as u32;
        }
        let value = if self.fields() > N { quick_number(simd, text, words[N].span()) } else { 1.0 };
        let entry = self.entry(std::array::from_fn(|i| read[i]), value);
        (inside && entry.value.is_finite()).then_some(entry)
    }

    fn item(&self, line: DataLine) -> LineResult<Entry<N>> {
        line.require(self.fields(), self.expected)?;
        let (mut indices, (field, orders)) = ([0; N], self.matrix);
        for i in 0..N {
            let within_matrix = || {
                let (declared_by, count) = (self.axes[field].declared_by, orders[indices[field] as usize] as u32);
                Axis { what: "row or column of the matrix", declared_by, count }
            };
            indices[i] = line.index(i, self.axes.get(i).copied().unwrap_or_else(within_matrix))?;
        }
        let value = match self.value {
            Value::Absent => 1.0,
            Value::Constant => number(line.word(N)).map_or_else(|| line.coefficient(N), Ok)?,
            Value::Finite | Value::Doubled => line.coefficient(N)?,
        };
        let entry = self.entry(indices, value);
        if entry.value.is_infinite() && value.is_finite() {
            let text = [b"2 * ", line.word(N)].concat();
            return line.fail(N, InputError::NonFiniteCoefficient { text: text[..].into() });
        }
        Ok(entry)
    }

    #[inline(always)]
    fn is_zero(entry: &Entry<N>) -> bool {
        entry.value == 0.0
    }

    fn store((indices, values): Self::Lease, entries: &[Entry<N>]) {
        for (i, lease) in (0..N).zip(indices) {
            lease.write(|all| all.iter_mut().zip(entries).for_each(|(slot, entry)| *slot = entry.indices[i] as i32));
        }
        values.write(|all| all.iter_mut().zip(entries).for_each(|(slot, entry)| *slot = entry.value));
    }
}
