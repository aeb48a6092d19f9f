//! The semidefinite constraint: a block for each PSDCON, and then one for each PSDVAR.

use std::iter::repeat_n;

use super::coordinates::Coordinates;
use super::declarations::{Matrices, triangle};
use super::keyword::Keyword;
use super::reader::ParsedFile;
use crate::builder::blocks::BlockEntries;
use crate::builder::runs;
use crate::error::{Report, Result};
use crate::memory::{Buffer, Offsets};
use crate::options::Options;
use crate::problem::Blocks;

/// Takes HCOORD out of `file`. A repeated entry is reported, and leaves the blocks empty.
pub fn blocks(file: &mut ParsedFile, report: &mut Report, options: &Options) -> Result<Blocks> {
    let (constraints, count) = (file.psdcon.orders.len(), file.psdcon.orders.len() + file.psdvar.orders.len());
    if count == 0 {
        return Ok(Blocks::default());
    }
    let hcoord = std::mem::take(&mut file.hcoord);
    let Some((mut indptr, mut all)) = sorted_entries(hcoord, &file.dcoord, file.var.total, report, options)? else {
        return Ok(Blocks::default());
    };
    add_variables(&file.psdvar, constraints, &mut indptr, &mut all)?;
    let mut sizes = Buffer::collect(file.psdcon.orders.iter().copied())?;
    sizes.extend_from_slice(&file.psdvar.orders)?;
    let mut rank_one = Buffer::zeroed(count)?;
    file.psdcon_rank_one.mark(&mut rank_one);
    file.psdvar_rank_one.mark(&mut rank_one[constraints..]);
    Ok(Blocks {
        sizes: sizes.finish(),
        diagonal: Buffer::zeroed(count)?.finish(),
        rank_one: rank_one.finish(),
        indptr: indptr.finish(),
        block: all.block.finish(),
        row: all.row.finish(),
        col: all.col.finish(),
        data: all.data.finish(),
    })
}

/// A₀, which is −D, and the matrices of so many `variables`. `None` if a position comes twice.
fn sorted_entries(
    h: Coordinates<4>,
    d: &Coordinates<3>,
    variables: usize,
    report: &mut Report,
    options: &Options,
) -> Result<Option<(Offsets, BlockEntries)>> {
    let Coordinates { indices: [block, variable, row, col], values: data, lines } = h;
    let matrices = variable.iter().map(|&j| j as u32 + 1).chain(repeat_n(0, d.len()));
    let mut all = BlockEntries { runs: runs::of_keys(matrices)?, block, row, col, data };
    for (own, of_d) in [&mut all.block, &mut all.row, &mut all.col].into_iter().zip(&d.indices) {
        own.extend_from_slice(of_d)?;
    }
    all.data.extend(d.values.iter().map(|value| -value))?;
    let indptr = runs::pointers(&all.runs, variables + 1)?;
    if all.data.is_empty() || all.sort(&indptr, options)?.is_ok() {
        let mut growing = Offsets::default();
        growing.extend(indptr.iter().skip(1), all.data.len())?;
        return Ok(Some((growing, all)));
    }
    let listed = variable.len();
    let mut indices = [all.block, variable, all.row, all.col];
    indices.iter_mut().for_each(|indices| indices.truncate(listed));
    Coordinates { indices, values: Buffer::default(), lines }.report_repeats(Keyword::Hcoord, report)?;
    d.report_repeats(Keyword::Dcoord, report)?;
    Ok(None)
}

/// Gives each column of a PSDVAR a matrix with a single 1, in the blocks from `first_block` on.
fn add_variables(psdvar: &Matrices, first_block: usize, indptr: &mut Offsets, all: &mut BlockEntries) -> Result<()> {
    let (start, end) = (all.data.len(), all.data.len() + psdvar.columns);
    indptr.extend(start + 1..end + 1, end)?;
    all.data.pad(end, 1.0)?;
    for (k, &order) in psdvar.orders.iter().enumerate() {
        all.block.extend(repeat_n((first_block + k) as i32, triangle(order) as usize))?;
        for i in 0..order {
            all.row.extend(0..i + 1)?;
            all.col.extend(repeat_n(i, i as usize + 1))?;
        }
    }
    Ok(())
}
