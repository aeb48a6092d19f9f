//! The bounds of the constraints, from their types, right-hand sides and ranges.

use super::rhs::{ExactRangeEnd, RhsOrRanges};
use super::rows::{Rows, bounds_of_type};
use crate::builder::bounds::{as_bound, inconsistent};
use crate::error::{MpsError, Place, Report, Result};
use crate::memory::Buffer;
use crate::options::Options;
use crate::parallel;

pub struct RowBounds {
    pub lower: Buffer<f64>,
    pub upper: Buffer<f64>,
}

impl RowBounds {
    /// The right-hand sides become the upper bounds in place, and the lower bounds take the `spare` memory.
    pub fn new(types: &[u8], rhs: Buffer<f64>, spare: Buffer<u64>, options: &Options) -> Result<Self> {
        // As many as fill a huge page, so that no two threads fault in the same one.
        const TASK: usize = 1 << 18;
        let mut lower = spare.recycle(types.len())?;
        let mut upper = if rhs.is_empty() { Buffer::zeroed(types.len())? } else { rhs };
        upper.truncate(types.len());
        let tasks = types.chunks(TASK).zip(lower.chunks_mut(TASK)).zip(upper.chunks_mut(TASK));
        parallel::each(options.threads_for(tasks.len()), tasks, |((types, lower), upper)| {
            for ((&row_type, lower), upper) in types.iter().zip(lower).zip(upper) {
                (*lower, *upper) = bounds_of_type(row_type, as_bound(*upper));
            }
        });
        Ok(Self { lower, upper })
    }

    /// `place` is that of the RANGES header.
    pub fn add_ranges(&mut self, rows: &Rows, ranges: &RhsOrRanges, place: Place, report: &mut Report) {
        let is_given = ranges.is_given.get(..rows.len()).unwrap_or_default();
        for row in memchr::memchr_iter(1, is_given).filter(|&row| rows.types[row] != b'N') {
            let was_sound = !inconsistent(self.lower[row], self.upper[row]);
            self.add_range(row, rows.types[row], ranges.values[row]);
            let (lower, upper) = (self.lower[row], self.upper[row]);
            if was_sound && inconsistent(lower, upper) {
                let name = rows.names.raw(row).into();
                report.irregular(place, MpsError::InconsistentBounds { what: "row", name, lower, upper });
            }
        }
        for &ExactRangeEnd { row, end } in ranges.exact_ends.iter().filter(|exact| exact.row < rows.len()) {
            let range = ranges.values[row];
            let far = if opens_upward(rows.types[row], range) { &mut self.upper[row] } else { &mut self.lower[row] };
            // It only mends the rounding, so it has no effect once someone has edited the range.
            if far.is_finite() && (*far - end).abs() <= 2.0 * f64::EPSILON * range.abs() {
                *far = end;
            }
        }
    }

    fn add_range(&mut self, row: usize, row_type: u8, range: f64) {
        // An infinite width gives an infinite end even from the other infinity.
        let far_end = |near: f64, width: f64| if width.is_infinite() { width } else { as_bound(near + width) };
        let width = as_bound(range).abs();
        if opens_upward(row_type, range) {
            self.upper[row] = far_end(self.lower[row], width);
        } else {
            self.lower[row] = far_end(self.upper[row], -width);
        }
    }
}

fn opens_upward(row_type: u8, range: f64) -> bool {
    row_type == b'G' || (row_type == b'E' && range >= 0.0)
}
