//! What the two passes agree on. Between them, an entry has its *cell* in place of its row: 32 bits with
//! its row, counted within its task, and its column, counted within its band.

use std::ops::Range;

/// The entries that a band should have, and the bands that can be written to at once.
const BAND: usize = 1 << 14;
const MOST_BANDS: usize = 128;

/// Bands of `1 << shift` columns each.
#[derive(Clone, Copy)]
pub struct Bands {
    pub shift: u32,
    pub count: usize,
}

impl Bands {
    pub fn new(columns: usize, terms: usize) -> Self {
        let width = columns.div_ceil((terms / BAND).clamp(1, MOST_BANDS)).next_power_of_two().min(1 << u16::BITS);
        Self { shift: width.ilog2(), count: columns.div_ceil(width) }
    }

    /// Beyond the last for [`NO_ENTRY`](super::NO_ENTRY).
    #[inline(always)]
    pub fn of(self, column: u32) -> usize {
        (column >> self.shift) as usize
    }

    /// How many rows a cell can tell apart.
    pub fn most_rows(self) -> usize {
        1 << (u32::BITS - self.shift).min(31)
    }

    #[inline(always)]
    pub fn cell(self, row: u32, column: u32) -> i32 {
        (row << self.shift | self.column_of(column as i32) as u32) as i32
    }

    #[inline(always)]
    pub fn row_of(self, cell: i32) -> i32 {
        (cell as u32 >> self.shift) as i32
    }

    #[inline(always)]
    pub fn column_of(self, cell: i32) -> usize {
        (cell & ((1 << self.shift) - 1)) as usize
    }
}

/// Consecutive terms that one thread deals.
pub struct Task {
    pub terms: Range<usize>,
    pub first_row: usize,
    /// How many of them each band gets.
    pub counts: Vec<usize>,
}
