//! Turns columns as listed into columns of `A`: rows sorted, zeros dropped, the objective's entry
//! set aside and repeats found.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::cpu::{Cpu, hot_loop};
use crate::dialect::RepeatedEntry;
use crate::mps::rows::Rows;
use crate::options::Options;
use crate::text::UNKNOWN;

/// Columns up to this long are sorted by counting, which has no branch to mispredict.
const SHORT: usize = 16;

/// An entry in a free row.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct FreeRowEntry {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

#[derive(Default)]
pub struct SortedColumns {
    /// Column `j` has `ends[j]..ends[j + 1]` of `rows` and `values`, which may be longer than that.
    pub ends: Vec<u32>,
    pub rows: Vec<i32>,
    pub values: Vec<f64>,
    /// Each column's coefficient in the objective.
    pub costs: Vec<f64>,
    /// The entries of free rows, if they are kept.
    pub free: Vec<FreeRowEntry>,
    /// In file order, which is the cheap one for finding their lines.
    pub repeats: Vec<FoundRepeat>,
    /// Scratch space: a row above the position of its entry, so that sorting these sorts the entries.
    order: Vec<u64>,
    /// For each listed entry, how many before it are in constraints and how many in the objective.
    before: Vec<[u32; 2]>,
    /// The listed position of each entry of the objective.
    objective: Vec<u32>,
}

/// An entry in the position of an earlier one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct FoundRepeat {
    pub column: u32,
    /// Its position as listed.
    pub entry: u32,
    /// Whether the sum up to it is infinite.
    pub overflows: bool,
}

/// What becomes of the entries of free rows, other than that the objective's go to `c`.
#[derive(Clone, Copy, PartialEq)]
pub enum FreeRowPolicy {
    Drop,
    Keep,
}

#[derive(Clone, Copy)]
pub struct ColumnEntrySorter {
    /// Rows from this one on are free.
    pub constraints: u32,
    pub objective: Option<u32>,
    pub free_rows: FreeRowPolicy,
    pub repeated: RepeatedEntry,
    pub cpu: Cpu,
}

impl ColumnEntrySorter {
    pub fn new(rows: &Rows, free_rows: FreeRowPolicy, cpu: Cpu, options: &Options) -> Self {
        let (constraints, objective) = (rows.len() as u32, rows.objective().map(|row| row as u32));
        Self { constraints, objective, free_rows, repeated: options.dialect.repeated_entry, cpu }
    }

    /// Sorts the columns whose entries lie between consecutive `starts` in `rows` and `values`.
    pub fn sort(self, starts: &[u32], rows: &[u32], values: &[f64], out: &mut SortedColumns) {
        let room = rows.len() + SHORT;
        out.rows.resize(room.max(out.rows.len()), 0);
        out.values.resize(room.max(out.values.len()), 0.0);
        out.ends.resize(starts.len(), 0);
        out.costs.resize(starts.len() - 1, 0.0);
        out.free.clear();
        out.repeats.clear();
        if starts.len() == 1 {
            return;
        }
        let may_be_usual = self.free_rows == FreeRowPolicy::Drop;
        if may_be_usual && hot_loop!(sort_columns, self.cpu, |_| self.sort_fast_path(starts, rows, values, out)) {
            return;
        }
        for (column, bounds) in starts.windows(2).enumerate() {
            self.sort_any(column, bounds[0] as usize..bounds[1] as usize, rows, values, out);
        }
        out.repeats.sort_unstable();
    }

    /// Sorts the columns unless one has something to report. It makes passes over all their entries
    /// at once, since the end of a loop over a short column is mispredicted.
    #[inline(always)]
    fn sort_fast_path(self, starts: &[u32], rows: &[u32], values: &[f64], out: &mut SortedColumns) -> bool {
        let listed = starts[0] as usize..starts[starts.len() - 1] as usize;
        let (rows, values) = (&rows[listed.clone()], &values[listed]);
        let objective = self.objective.unwrap_or(UNKNOWN - 1);
        let is_other = |row: u32| (row >= self.constraints) & (row != objective);
        if rows.iter().fold(false, |found, &row| found | is_other(row)) {
            return false;
        }
        self.set_costs_aside(rows, values, out);
        let (before, in_objective) = (&out.before[..], &out.objective[..]);
        let (mut costs_so_far, mut repeat) = (0, false);
        for ((&start, end), cost) in starts[1..].iter().zip(&mut out.ends[1..]).zip(&mut out.costs) {
            let [kept, costs] = before[(start - starts[0]) as usize];
            let value = values[in_objective[costs_so_far as usize] as usize];
            *end = kept;
            *cost = std::hint::select_unpredictable(costs > costs_so_far, value, 0.0);
            repeat |= costs > costs_so_far + 1;
            costs_so_far = costs;
        }
        !repeat && (all_sorted(&out.ends, &out.rows) || sort_each(out))
    }

    /// Copies the entries of constraints that are not zero, and notes where the others are.
    #[inline(always)]
    fn set_costs_aside(self, rows: &[u32], values: &[f64], out: &mut SortedColumns) {
        out.before.resize(rows.len() + 1, [0; 2]);
        out.objective.resize(rows.len() + 1, 0);
        let (out_rows, out_values) = (&mut out.rows[..rows.len()], &mut out.values[..rows.len()]);
        let (objective, mut kept, mut costs) = (&mut out.objective[..], 0, 0);
        for (i, ((&row, &value), before)) in rows.iter().zip(values).zip(&mut out.before).enumerate() {
            *before = [kept as u32, costs as u32];
            // Written to both lists, and then counted in one: a branch on the row would be mispredicted.
            out_rows[kept] = row as i32;
            out_values[kept] = value;
            objective[costs] = i as u32;
            // Zeros are rare, or else come in patterns.
            if value != 0.0 {
                let is_kept = usize::from(row < self.constraints);
                kept += is_kept;
                costs += 1 - is_kept;
            }
        }
        out.before[rows.len()] = [kept as u32, costs as u32];
        objective[costs] = 0;
    }

    /// Sorts any column, after those before it.
    fn sort_any(self, column: usize, listed: Range<usize>, rows: &[u32], values: &[f64], out: &mut SortedColumns) {
        let counts = |&entry: &usize| values[entry] != 0.0 && rows[entry] != UNKNOWN;
        out.order.clear();
        out.order.extend(listed.filter(counts).map(|entry| u64::from(rows[entry]) << 32 | entry as u64));
        out.order.sort_unstable();
        let mut end = out.ends[column] as usize;
        out.costs[column] = 0.0;
        for same_row in out.order.chunk_by(|a, b| a >> 32 == b >> 32) {
            let row = (same_row[0] >> 32) as u32;
            let mut value = values[same_row[0] as u32 as usize];
            for entry in same_row[1..].iter().map(|&key| key as u32) {
                if self.repeated == RepeatedEntry::Sum {
                    value += values[entry as usize];
                }
                out.repeats.push(FoundRepeat { column: column as u32, entry, overflows: !value.is_finite() });
            }
            if Some(row) == self.objective {
                out.costs[column] = value;
            }
            if value != 0.0 && row < self.constraints {
                out.rows[end] = row as i32;
                out.values[end] = value;
                end += 1;
            } else if value != 0.0 && self.free_rows == FreeRowPolicy::Keep {
                out.free.push(FreeRowEntry { row, column: column as u32, value });
            }
        }
        out.ends[column + 1] = end as u32;
    }
}

/// Whether the rows rise everywhere but at the start of a column.
#[inline(always)]
fn all_sorted(ends: &[u32], rows: &[i32]) -> bool {
    let rows = &rows[..ends[ends.len() - 1] as usize];
    let falls = rows.iter().zip(rows.iter().skip(1)).map(|(a, b)| u32::from(a >= b)).sum::<u32>();
    let falls_at = |pair: &[u32]| {
        let start = pair[0] as usize;
        u32::from(pair[0] < pair[1] && start > 0 && rows[start - 1] >= rows[start])
    };
    falls == ends.windows(2).map(falls_at).sum::<u32>()
}

/// Returns false, with the entries spoiled, if a row repeats.
#[inline(always)]
fn sort_each(out: &mut SortedColumns) -> bool {
    let mut long = Vec::new();
    for bounds in out.ends.windows(2) {
        let (rows, values) = (&mut out.rows[bounds[0] as usize..], &mut out.values[bounds[0] as usize..]);
        let count = (bounds[1] - bounds[0]) as usize;
        let distinct = match (count, rows.first_chunk_mut(), values.first_chunk_mut()) {
            (0 | 1, ..) => true,
            (..=SHORT, Some(rows), Some(values)) => sort_short(rows, values, count),
            _ => sort_long(&mut rows[..count], &mut values[..count], &mut out.order, &mut long),
        };
        if !distinct {
            return false;
        }
    }
    true
}

fn sort_long(rows: &mut [i32], values: &mut [f64], order: &mut Vec<u64>, listed: &mut Vec<f64>) -> bool {
    if rows.is_sorted_by(|a, b| a < b) {
        return true;
    }
    order.clear();
    order.extend(rows.iter().zip(0..).map(|(&row, i)| (row as u64) << 32 | i));
    order.sort_unstable();
    (*values).clone_into(listed);
    for ((row, value), &key) in rows.iter_mut().zip(values).zip(&*order) {
        (*row, *value) = ((key >> 32) as i32, listed[key as u32 as usize]);
    }
    rows.is_sorted_by(|a, b| a < b)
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
