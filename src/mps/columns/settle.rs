//! Turns columns as listed into columns of `A`: rows sorted, zeros dropped, the objective's entry
//! set aside and repeats found.

use crate::dialect::RepeatedEntry;
use crate::text::UNKNOWN;

/// Columns up to this long are sorted by counting, which has no branch to mispredict.
const SHORT: usize = 16;

#[derive(Default)]
pub struct Entries {
    /// Column `j` has `ends[j]..ends[j + 1]` of `rows` and `values`, which may be longer than that.
    pub ends: Vec<u32>,
    pub rows: Vec<i32>,
    pub values: Vec<f64>,
    /// Each column's coefficient in the objective.
    pub costs: Vec<f64>,
    /// `(column, row, value)` for the entries of free rows, if they are wanted.
    pub free: Vec<(u32, u32, f64)>,
    /// The column and listed position of each entry that repeats an earlier one, and whether their
    /// sum overflowed.
    pub repeats: Vec<(u32, u32, bool)>,
    order: Vec<u64>,
}

#[derive(Clone, Copy)]
pub struct Settler {
    /// Rows from this one on are free.
    pub constraints: u32,
    pub objective: Option<u32>,
    pub wants_free: bool,
    pub repeated: RepeatedEntry,
}

impl Settler {
    /// Settles the columns between consecutive `starts`.
    #[inline(always)]
    pub fn settle(self, starts: &[u32], rows: &[u32], values: &[f64], out: &mut Entries) {
        let room = rows.len() + SHORT;
        out.rows.resize(room.max(out.rows.len()), 0);
        out.values.resize(room.max(out.values.len()), 0.0);
        out.ends.resize(starts.len(), 0);
        out.costs.resize(starts.len() - 1, 0.0);
        out.free.clear();
        out.repeats.clear();
        let mut end = 0;
        for (column, bounds) in starts.windows(2).enumerate() {
            let listed = bounds[0] as usize..bounds[1] as usize;
            let usual = self.usual(
                &rows[listed.clone()],
                &values[listed.clone()],
                &mut out.rows[end..],
                &mut out.values[end..],
            );
            let (count, cost) = usual.unwrap_or_else(|| self.any(column as u32, listed, rows, values, end, out));
            end += count;
            out.costs[column] = cost;
            out.ends[column + 1] = end as u32;
        }
    }

    /// Settles a column that is sorted or short, and has nothing to report. Returns its length and cost.
    #[inline(always)]
    fn usual(self, rows: &[u32], values: &[f64], out_rows: &mut [i32], out_values: &mut [f64]) -> Option<(usize, f64)> {
        let (mut count, mut latest, mut sorted, mut free, mut in_free_row) = (0, -1, true, 0, 0);
        for (i, (&row, &value)) in rows.iter().zip(values).enumerate() {
            let (is_free, nonzero) = (row >= self.constraints, value.to_bits() << 1 != 0);
            let kept = !is_free & nonzero;
            (out_rows[count], out_values[count]) = (row as i32, value);
            sorted &= !kept | (row as i32 > latest);
            latest = std::hint::select_unpredictable(kept, row as i32, latest);
            in_free_row = std::hint::select_unpredictable(is_free & nonzero, i, in_free_row);
            count += usize::from(kept);
            free += usize::from(is_free & nonzero);
        }
        let cost = match free {
            0 => 0.0,
            1 if Some(rows[in_free_row]) == self.objective && !self.wants_free => values[in_free_row],
            _ => return None,
        };
        (sorted || (count <= SHORT && sort_short(out_rows.first_chunk_mut()?, out_values.first_chunk_mut()?, count)))
            .then_some((count, cost))
    }

    /// Settles any column, writing from `start` on.
    #[inline(never)]
    fn any(
        self,
        column: u32,
        listed: std::ops::Range<usize>,
        rows: &[u32],
        values: &[f64],
        start: usize,
        out: &mut Entries,
    ) -> (usize, f64) {
        let counts = |&i: &usize| values[i] != 0.0 && rows[i] != UNKNOWN;
        out.order.clear();
        out.order.extend(listed.filter(counts).map(|i| u64::from(rows[i]) << 32 | i as u64));
        out.order.sort_unstable();
        let (mut end, mut cost) = (start, 0.0);
        for group in out.order.chunk_by(|a, b| a >> 32 == b >> 32) {
            let (row, mut value) = ((group[0] >> 32) as u32, values[group[0] as u32 as usize]);
            for &repeat in &group[1..] {
                if self.repeated == RepeatedEntry::Sum {
                    value += values[repeat as u32 as usize];
                }
                out.repeats.push((column, repeat as u32, !value.is_finite()));
            }
            if value != 0.0 && row < self.constraints {
                (out.rows[end], out.values[end]) = (row as i32, value);
                end += 1;
            } else if value != 0.0 && self.wants_free {
                out.free.push((column, row, value));
            }
            cost = if Some(row) == self.objective { value } else { cost };
        }
        (end - start, cost)
    }
}

/// Sorts the first `count` entries by row. Returns false, with the entries spoiled, if a row repeats.
#[inline(always)]
fn sort_short(rows: &mut [i32; SHORT], values: &mut [f64; SHORT], count: usize) -> bool {
    let (listed_rows, listed_values) = (*rows, *values);
    let mut ranks = [0u32; SHORT];
    for &other in &listed_rows[..count] {
        for (rank, &row) in ranks.iter_mut().zip(&listed_rows) {
            *rank += u32::from(row > other);
        }
    }
    let mut total = 0;
    for i in 0..count {
        let rank = ranks[i] as usize % SHORT;
        (rows[rank], values[rank]) = (listed_rows[i], listed_values[i]);
        total += rank;
    }
    // Equal rows share the lower rank.
    2 * total == count * (count - 1)
}
