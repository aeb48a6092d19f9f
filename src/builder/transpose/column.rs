//! Sorts the entries of one column by row.

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::memory::Buffer;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
struct RowAndValue {
    row: i32,
    value: f64,
}

/// One thread's space for that.
#[derive(Default)]
pub struct ColumnSorter {
    entries: Buffer<RowAndValue>,
}

impl ColumnSorter {
    /// A row may come more than once.
    #[inline(always)]
    pub fn sort(&mut self, rows: &mut [i32], values: &mut [f64]) -> Result<()> {
        match rows.len() {
            0 | 1 => {}
            2..=4 => sort_by_rank::<4>(rows, values),
            5..=8 => sort_by_rank::<8>(rows, values),
            9..=16 => sort_by_rank::<16>(rows, values),
            _ if rows.is_sorted() => {}
            17..=32 => sort_by_rank::<32>(rows, values),
            33..=64 => sort_by_rank::<64>(rows, values),
            _ => return self.sort_long(rows, values),
        }
        Ok(())
    }

    fn sort_long(&mut self, rows: &mut [i32], values: &mut [f64]) -> Result<()> {
        self.entries.truncate(0);
        self.entries.extend(rows.iter().zip(&*values).map(|(&row, &value)| RowAndValue { row, value }))?;
        self.entries.sort_unstable_by_key(|entry| entry.row);
        for ((row, value), entry) in rows.iter_mut().zip(values).zip(self.entries.iter()) {
            (*row, *value) = (entry.row, entry.value);
        }
        Ok(())
    }
}

/// Puts each of at most `N` entries behind as many as are less. Counting those takes vector instructions and no branch.
#[inline(always)]
fn sort_by_rank<const N: usize>(rows: &mut [i32], values: &mut [f64]) {
    let (mut old_rows, mut old_values, mut ranks) = ([0; N], [0.0; N], [0; N]);
    if N > 8 {
        old_rows[..rows.len()].copy_from_slice(rows);
        old_values[..rows.len()].copy_from_slice(values);
    } else {
        // For so few, the calls would take longer than the sort.
        for k in 0..N {
            let at = k.min(rows.len() - 1);
            (old_rows[k], old_values[k]) = (rows[at], values[at]);
        }
    }
    for (other, &row) in rows.iter().enumerate() {
        for k in 0..N {
            // Of equal rows, the earlier comes first.
            ranks[k] += i32::from(row - i32::from((other as i32) < k as i32) < old_rows[k]);
        }
    }
    for k in 0..rows.len() {
        (rows[ranks[k] as usize], values[ranks[k] as usize]) = (old_rows[k], old_values[k]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_of_every_length_are_sorted_with_their_repeats() {
        let (mut random, mut sorter) = (fastrand::Rng::with_seed(1), ColumnSorter::default());
        for _ in 0..5000 {
            let (len, most) = (random.usize(0..80), random.choice([3, 50, i32::MAX]).unwrap());
            let mut rows: Vec<i32> = (0..len).map(|_| random.i32(0..most)).collect();
            let mut values: Vec<f64> = rows.iter().map(|&row| f64::from(row) / 2.0).collect();
            let mut expected = rows.clone();
            expected.sort_unstable();
            sorter.sort(&mut rows, &mut values).unwrap();
            assert_eq!(rows, expected);
            assert!(rows.iter().zip(values).all(|(&row, value)| f64::from(row) / 2.0 == value));
        }
    }
}
