//! Indicator constraints.

use crate::error::{Place, Result};
use crate::memory::Buffer;
use crate::problem::integrality::INTEGER;
use crate::problem::{Indicators, Problem};

#[derive(Default)]
pub struct IndicatorsBuilder {
    row: Buffer<i32>,
    column: Buffer<i32>,
    value: Buffer<u8>,
    /// Where each names its column, whose bounds may still be to come.
    places: Buffer<Place>,
}

impl IndicatorsBuilder {
    pub fn push(&mut self, row: usize, column: u32, value: u8, place: Place) -> Result<()> {
        self.places.push(place)?;
        self.row.push(row as i32)?;
        self.column.push(column as i32)?;
        self.value.push(value)
    }

    /// The place and column of each whose column is not binary in `problem`.
    pub fn not_binary<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = (Place, usize)> + 'a {
        let is_binary =
            |j: usize| problem.integrality[j] == INTEGER && problem.col_lower[j] >= 0.0 && problem.col_upper[j] <= 1.0;
        let all = self.places.iter().zip(&*self.column).map(|(&place, &column)| (place, column as usize));
        all.filter(move |&(_, column)| !is_binary(column))
    }

    pub fn finish(self) -> Indicators {
        Indicators { row: self.row.finish(), column: self.column.finish(), value: self.value.finish() }
    }
}
