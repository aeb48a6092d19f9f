//! Finds the blocks that a PSDVAR is read as. As a PSDCON on free variables they would mean the same, but be far harder
//! for a solver.

use std::ops::Range;

use crate::cbf::declarations::triangle;
use crate::error::Result;
use crate::memory::Buffer;
use crate::problem::Problem;

/// How many blocks and columns come before those that are matrix variables.
pub fn split(problem: &Problem) -> Result<(usize, usize)> {
    let blocks = &problem.blocks;
    let mut entries = Buffer::<u64>::zeroed(blocks.sizes.len())?;
    blocks.block.iter().for_each(|&block| entries[block as usize] += 1);
    let in_cones = problem.cones.indices.iter().max().map_or(0, |&j| j as usize + 1);
    let mut scalars = problem.c.len();
    for block in (0..blocks.sizes.len()).rev() {
        let width = triangle(blocks.sizes[block]);
        let fits = blocks.diagonal[block] == 0 && entries[block] == width && width <= (scalars - in_cones) as u64;
        if !fits || !is_variable(problem, block, scalars - width as usize..scalars) {
            return Ok((block + 1, scalars));
        }
        scalars -= width as usize;
    }
    Ok((0, scalars))
}

/// Whether the `columns` are the triangle of `block`, and are in no other.
fn is_variable(problem: &Problem, block: usize, columns: Range<usize>) -> bool {
    let blocks = &problem.blocks;
    let positions = (0..blocks.sizes[block]).flat_map(|col| (0..=col).map(move |row| (row, col)));
    columns.zip(positions).all(|(j, (row, col))| {
        let entry = |k: usize| (blocks.block[k] as usize, blocks.row[k], blocks.col[k], blocks.data[k]);
        let is_single_one = blocks.indptr.range(j + 1).map(entry).eq([(block, row, col, 1.0)]);
        is_single_one && is_free(problem, j) && (row == col || has_exact_halves(problem, j))
    })
}

fn is_free(problem: &Problem, j: usize) -> bool {
    problem.col_lower[j] == f64::NEG_INFINITY && problem.col_upper[j] == f64::INFINITY && problem.integrality[j] == 0
}

/// The tiniest numbers have none.
fn has_exact_halves(problem: &Problem, j: usize) -> bool {
    let coefficients = problem.a.data[problem.a.indptr.range(j)].iter();
    coefficients.chain([&problem.c[j]]).all(|&value| value / 2.0 * 2.0 == value)
}
