//! Selects the rows and columns of a sparse matrix, on all cores.

use std::ops::Range;

use crate::builder::quadratic::finish_objective;
use crate::builder::transpose::{ColumnSorter, from_triplets};
use crate::cpu::{Cpu, hot_loop};
use crate::error::Result;
use crate::memory::{Buffer, Indices, Offsets};
use crate::options::Options;
use crate::parallel::{self, blocks};
use crate::problem::CscMatrix;
use crate::problem::gather::{ListShares, SelectedLists, tabulate};
use crate::problem::selection::Selection;

/// So many columns are renumbered and then sorted, while they are in the cache.
const BLOCK: usize = 256;

pub fn take(
    old: &CscMatrix,
    rows: Option<&Selection>,
    columns: Option<&Selection>,
    options: &Options,
) -> Result<CscMatrix> {
    let Some(rows) = rows else {
        return columns.map_or(Ok(old.clone()), |columns| Entries::of_columns(old, columns, options)?.finish(old.rows));
    };
    let renumbering = Renumbering { rows, sort: !rows.keeps_order(), options };
    renumbering.of_columns(old, columns)?.finish(rows.kept().len())
}

/// For the lower triangle of a symmetric matrix. The result is `None` if no entry is left.
pub fn take_symmetric(old: &CscMatrix, columns: &Selection, options: &Options) -> Result<Option<CscMatrix>> {
    let (size, renumbering) = (columns.kept().len(), Renumbering { rows: columns, sort: false, options });
    // The sort puts the columns in order anyway, so they are gathered only to drop some.
    let mut entries = renumbering.of_columns(old, Some(columns).filter(|columns| !columns.keeps_all()))?;
    if columns.keeps_order() {
        return Ok(Some(entries.finish(size)?).filter(|new| new.nnz() > 0));
    }
    let owners = entries.mirror(|j| if columns.keeps_all() { columns.position(j) } else { j as i32 }, options)?;
    let sorted = from_triplets(&mut entries.rows, &owners, entries.values, size, options)?;
    finish_objective(sorted.expect("a triangle has one of each pair of mirror images"), size)
}

/// A matrix whose entries can still change.
struct Entries {
    indptr: Indices,
    rows: Buffer<i32>,
    values: Buffer<f64>,
}

impl Entries {
    fn of_columns(old: &CscMatrix, columns: &Selection, options: &Options) -> Result<Self> {
        let lists = SelectedLists::new(&old.indptr, columns.kept(), options)?;
        let (rows, values) = (lists.gather(&old.indices.narrowed()?)?, lists.gather(&old.data)?);
        Ok(Self { indptr: lists.indptr, rows, values })
    }

    fn zeroed(indptr: Indices) -> Result<Self> {
        let count = indptr.at(indptr.len() - 1);
        Ok(Self { indptr, rows: Buffer::zeroed(count)?, values: Buffer::zeroed(count)? })
    }

    /// Moves the entries above the diagonal to their mirror images. Returns the new column of each entry.
    fn mirror(&mut self, new_column: impl Fn(usize) -> i32 + Sync, options: &Options) -> Result<Buffer<i32>> {
        let (mut owners, shares) = (Buffer::<i32>::zeroed(self.rows.len())?, ListShares::new(&self.indptr, options));
        let tasks = shares.lists.iter().zip(shares.cut(&mut self.rows)).zip(shares.cut(&mut owners));
        parallel::each(shares.lists.len(), tasks, |((columns, rows), owners)| {
            let mut entries = rows.iter_mut().zip(owners);
            for j in columns.clone() {
                let column = new_column(j);
                for (row, owner) in entries.by_ref().take(self.indptr.range(j).len()) {
                    (*row, *owner) = (column.max(*row), column.min(*row));
                }
            }
        });
        Ok(owners)
    }

    fn finish(self, rows: usize) -> Result<CscMatrix> {
        CscMatrix::new(rows, self.indptr, self.rows, self.values)
    }
}

/// Gives the entries their new rows, and drops those whose row does not stay.
struct Renumbering<'a> {
    rows: &'a Selection,
    /// Whether each column is then sorted.
    sort: bool,
    options: &'a Options,
}

impl Renumbering<'_> {
    /// For these `columns` of `old`, or else for all.
    fn of_columns(&self, old: &CscMatrix, columns: Option<&Selection>) -> Result<Entries> {
        let Some(columns) = columns else { return self.copied(&old.indptr, &old.indices.narrowed()?, &old.data) };
        let gathered = Entries::of_columns(old, columns, self.options)?;
        if !self.rows.keeps_all() {
            return self.copied(&gathered.indptr, &gathered.rows, &gathered.values);
        }
        self.by_blocks(gathered, |_, rows, _| self.renumber(rows))
    }

    fn copied(&self, indptr: &Indices, old_rows: &[i32], old_values: &[f64]) -> Result<Entries> {
        let new = if self.rows.keeps_all() { indptr.clone() } else { self.pointers_of_rest(indptr, old_rows)? };
        self.by_blocks(Entries::zeroed(new)?, |columns, rows, values| {
            let from = indptr.at(columns.start)..indptr.at(columns.end);
            if self.rows.keeps_all() {
                rows.copy_from_slice(&old_rows[from.clone()]);
                values.copy_from_slice(&old_values[from]);
                self.renumber(rows);
            } else {
                self.copy_rest((&old_rows[from.clone()], &old_values[from]), rows, values);
            }
        })
    }

    fn pointers_of_rest(&self, indptr: &Indices, rows: &[i32]) -> Result<Indices> {
        let count = |j: usize| rows[indptr.range(j)].iter().filter(|&&i| self.rows.stays(i as usize)).count() as i32;
        let lengths = tabulate(indptr.len(), self.options, |end| if end == 0 { 0 } else { count(end - 1) })?;
        Ok(Offsets::adding_up(lengths)?.finish())
    }

    #[inline(always)]
    fn renumber(&self, rows: &mut [i32]) {
        rows.iter_mut().for_each(|row| *row = self.rows.position(*row as usize));
    }

    /// Every entry is written, and the next one writes over one that does not stay. That takes no branch on the row.
    #[inline(always)]
    fn copy_rest(&self, (old_rows, old_values): (&[i32], &[f64]), rows: &mut [i32], values: &mut [f64]) {
        let (mut next, values) = (0, &mut values[..rows.len()]);
        for (&row, &value) in old_rows.iter().zip(old_values) {
            if next == rows.len() {
                break;
            }
            let row = self.rows.position(row as usize);
            (rows[next], values[next]) = (row, value);
            next += usize::from(row >= 0);
        }
    }

    /// Has `fill` set the rows and values of each block of columns, and sorts those if need be.
    fn by_blocks(
        &self,
        mut entries: Entries,
        fill: impl Fn(Range<usize>, &mut [i32], &mut [f64]) + Sync,
    ) -> Result<Entries> {
        let (indptr, cpu) = (&entries.indptr, Cpu::chosen(self.options));
        let shares = ListShares::new(indptr, self.options);
        let tasks = shares.lists.iter().zip(shares.cut(&mut entries.rows)).zip(shares.cut(&mut entries.values));
        let outcomes = parallel::map(shares.lists.len(), tasks, |((columns, mut rows), mut values)| {
            let mut sorter = ColumnSorter::default();
            for block in blocks(columns.clone(), BLOCK) {
                let len = indptr.at(block.end) - indptr.at(block.start);
                let rows = rows.split_off_mut(..len).unwrap_or_default();
                let values = values.split_off_mut(..len).unwrap_or_default();
                fill(block.clone(), rows, values);
                if self.sort {
                    hot_loop!(sort_columns, cpu, |_| sort_block(indptr, block, rows, values, &mut sorter))?;
                }
            }
            Ok(())
        });
        outcomes.into_iter().collect::<Result<()>>()?;
        Ok(entries)
    }
}

/// `rows` and `values` have the entries of just these `columns`.
#[inline(always)]
fn sort_block(
    indptr: &Indices,
    columns: Range<usize>,
    rows: &mut [i32],
    values: &mut [f64],
    sorter: &mut ColumnSorter,
) -> Result<()> {
    let first = indptr.at(columns.start);
    for own in columns.map(|j| indptr.range(j)).filter(|own| own.len() > 1) {
        let own = own.start - first..own.end - first;
        sorter.sort(&mut rows[own.clone()], &mut values[own])?;
    }
    Ok(())
}
