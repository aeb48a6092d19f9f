//! The short lists, which are read a line at a time: the weights of power cones, and the orders of matrices.

use bytemuck::{Pod, Zeroable};

use super::keyword::Keyword;
use super::line::{Axis, next_line};
use crate::error::{CbfError, Error, InputError, Place, Result};
use crate::memory::Buffer;
use crate::source::Cursor;

/// The weights of one kind of power cone.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct WeightSet {
    pub weights: u64,
    /// The first weight's share of their sum.
    pub parameter: f64,
}

/// Reads POWCONES or POW*CONES.
pub fn read_weights(cursor: &mut Cursor, keyword: Keyword) -> Result<Buffer<WeightSet>> {
    let counts = (2, "the number of sets and of weights");
    let (count, declared) = next_line(cursor, keyword, counts, |line| Ok((line.count(0)?, line.count(1)?)))?;
    let mut sets = Buffer::default();
    for _ in 0..count {
        sets.push(read_set(cursor, keyword)?)?;
    }
    let found: u64 = sets.iter().map(|set| set.weights).sum();
    if found != declared {
        let fault =
            CbfError::WrongCount { section: keyword.name(), what: "weights", declared, found: found.to_string() };
        cursor.report.error(cursor.last_place(), fault);
    }
    Ok(sets)
}

fn read_set(cursor: &mut Cursor, keyword: Keyword) -> Result<WeightSet> {
    let weights = next_line(cursor, keyword, (1, "the length of a set"), |line| line.at_least(0, 1, "the length"))?;
    let (mut first, mut sum) = (None, 0.0);
    for _ in 0..weights {
        let weight = next_line(cursor, keyword, (1, "a weight"), |line| match line.coefficient(0)? {
            weight if weight > 0.0 => Ok(weight),
            _ => line.fail(0, CbfError::InvalidWeight { text: line.word(0).into() }),
        })?;
        first.get_or_insert(weight);
        sum += weight;
    }
    Ok(WeightSet { weights, parameter: first.unwrap_or_default() / sum })
}

/// The number of entries in one triangle of a matrix.
pub fn triangle(order: i32) -> u64 {
    order as u64 * (order as u64 + 1) / 2
}

/// What PSDVAR or PSDCON declares.
#[derive(Default)]
pub struct Matrices {
    pub orders: Buffer<i32>,
    /// How many columns those of PSDVAR add to the problem.
    pub columns: usize,
}

impl Matrices {
    /// The problem has so many `columns` and `blocks` already.
    pub fn read(cursor: &mut Cursor, keyword: Keyword, columns: usize, blocks: usize) -> Result<Self> {
        let count = next_line(cursor, keyword, (1, "the number of matrices"), |line| line.size(0, 0, "blocks"))?;
        require_at_most_the_limit(blocks as u64 + u64::from(count), "blocks", cursor)?;
        let mut all = Self::default();
        for _ in 0..count {
            let order =
                next_line(cursor, keyword, (1, "a matrix's order"), |line| line.size(0, 1, "rows in one block"))?;
            if keyword == Keyword::Psdvar {
                require_at_most_the_limit((columns + all.columns) as u64 + triangle(order as i32), "columns", cursor)?;
                all.columns += triangle(order as i32) as usize;
            }
            all.orders.push(order as i32)?;
        }
        Ok(all)
    }

    pub fn axis(&self, keyword: Keyword) -> Axis {
        Axis { what: "matrix", declared_by: keyword.name(), count: self.orders.len() as u32 }
    }
}

/// For a `total` that the line last read has raised.
pub fn require_at_most_the_limit(total: u64, what: &'static str, cursor: &Cursor) -> Result<()> {
    if total > InputError::MAX_DIMENSION as u64 {
        return Err(Error::at(Place::field(cursor.line(), 0), InputError::too_many(what)));
    }
    Ok(())
}
