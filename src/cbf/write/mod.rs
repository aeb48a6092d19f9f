//! Writes CBF. [`standard_form`] turns bounds and cones into domains and further rows, and [`psdvar`] finds the blocks
//! that are variables.

mod psdvar;
mod standard_form;

use std::ops::Range;

use standard_form::StandardForm;

use super::domains::{Domain, NAMES};
use super::keyword::Keyword::{self, *};
use crate::error::{Error, Result};
use crate::output::{Output, push_integer, push_number};
use crate::problem::cone_kind::{DEXP, DPOW, PEXP, PPOW};
use crate::problem::feature::Feature;
use crate::problem::{Problem, Sense, features};

fn refuse<T>(what: impl AsRef<str>) -> Result<T> {
    Err(Error::Unwritable(format!("CBF cannot hold {}", what.as_ref())))
}

fn holds(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Integers | Cones | RowCones | Blocks | RankOne => true,
        Semicontinuous | QuadraticObjective | QuadraticConstraints | Sos | Indicators => false,
        Objectives | Piecewise | General => false,
    }
}

pub struct Writer<'a> {
    problem: &'a Problem,
    form: StandardForm,
}

impl<'a> Writer<'a> {
    /// Fails unless the format can hold all of `problem`.
    pub fn new(problem: &'a Problem) -> Result<Self> {
        if let Some(feature) = features(problem).into_iter().find(|&feature| !holds(feature)) {
            return refuse(format!("{}; write MPS, or a snapshot", feature.description()));
        }
        Ok(Self { problem, form: StandardForm::new(problem)? })
    }

    pub fn write(&self, out: &mut Output) -> Result<()> {
        let sense = if self.problem.sense == Sense::Max { "MAX" } else { "MIN" };
        out.text(format!("VER\n{}\n", self.version()))?;
        self.weights(out, Powcones, &self.form.parameters[0])?;
        self.weights(out, DualPowcones, &self.form.parameters[1])?;
        out.text(format!("\nOBJSENSE\n{sense}\n"))?;
        self.declarations(out)?;
        self.objective(out)?;
        self.rows(out)?;
        self.constraint_matrices(out)
    }

    /// The earliest that has the cones, so that older programs read the file too.
    fn version(&self) -> u8 {
        let version = |domain: &Domain| match domain.kind {
            PPOW | DPOW => 3,
            PEXP | DEXP => 2,
            _ => 1,
        };
        self.form.var.iter().chain(self.form.con.iter()).map(version).max().unwrap_or(1)
    }

    /// `a + (1 − a)` rounds to 1, so these weights give the parameter back exactly.
    fn weights(&self, out: &mut Output, keyword: Keyword, parameters: &[f64]) -> Result<()> {
        let header = format!("\n{}\n{} {}\n", keyword.name(), parameters.len(), 2 * parameters.len());
        out.items(&header, parameters.len(), |k, text| {
            [2.0, parameters[k], 1.0 - parameters[k]].into_iter().for_each(|number| entry(text, [], number));
            Ok(())
        })
    }

    fn declarations(&self, out: &mut Output) -> Result<()> {
        let (form, blocks) = (&self.form, &self.problem.blocks);
        let variables = form.first_psdvar..blocks.sizes.len();
        self.matrices(out, (Psdvar, PsdvarRankOne), variables.len(), |k| variables.start + k)?;
        self.domains(out, Var, form.scalars, &form.var)?;
        marks(out, Int, form.scalars, |j| self.problem.integrality[j] != 0)?;
        self.matrices(out, (Psdcon, PsdconRankOne), form.psdcon.len(), |k| form.psdcon[k] as usize)?;
        self.domains(out, Con, form.b.len(), &form.con)
    }

    /// Declares `count` matrices, of which number `k` is the problem's `block(k)`.
    fn matrices(
        &self,
        out: &mut Output,
        (keyword, rank_one): (Keyword, Keyword),
        count: usize,
        block: impl Fn(usize) -> usize + Sync,
    ) -> Result<()> {
        let blocks = &self.problem.blocks;
        out.items(&header(keyword, count), count, |k, text| {
            entry(text, [], blocks.sizes[block(k)].into());
            Ok(())
        })?;
        marks(out, rank_one, count, |k| blocks.rank_one[block(k)] != 0)
    }

    fn domains(&self, out: &mut Output, keyword: Keyword, total: usize, domains: &[Domain]) -> Result<()> {
        out.items(&format!("\n{}\n{total} {}\n", keyword.name(), domains.len()), domains.len(), |k, text| {
            let Domain { parameter, size, kind } = domains[k];
            if let PPOW | DPOW = kind {
                let sets = &self.form.parameters[usize::from(kind == DPOW)];
                text.push(b'@');
                push_integer(text, sets.partition_point(|&other| other < parameter) as i64);
                text.push(b':');
            }
            text.extend_from_slice(NAMES[usize::from(kind)].as_bytes());
            text.push(b' ');
            entry(text, [], size.into());
            Ok(())
        })
    }

    fn objective(&self, out: &mut Output) -> Result<()> {
        let (of_scalars, of_matrices) = self.problem.c.split_at(self.form.scalars);
        nonzeros(out, Objfcoord, of_matrices, |k, value, text| {
            let ([matrix, i, j], value) = self.in_psdvar(self.form.scalars + k, value);
            entry(text, [matrix, i, j], value);
        })?;
        nonzeros(out, Objacoord, of_scalars, |j, value, text| entry(text, [j], value))?;
        let offset = self.problem.offset;
        out.items("\nOBJBCOORD\n", usize::from(offset != 0.0), |_, text| {
            entry(text, [], offset);
            Ok(())
        })
    }

    /// The matrix and the lower position that a column stands for, and what its `coefficient` is there.
    fn in_psdvar(&self, column: usize, coefficient: f64) -> ([usize; 3], f64) {
        let blocks = &self.problem.blocks;
        let k = blocks.indptr.at(column + 1);
        let [block, i, j] = [blocks.block[k], blocks.col[k], blocks.row[k]].map(|index| index as usize);
        ([block - self.form.first_psdvar, i, j], if i == j { coefficient } else { coefficient / 2.0 })
    }

    fn rows(&self, out: &mut Output) -> Result<()> {
        let (a, form) = (&self.problem.a, &self.form);
        let of_scalars = a.indptr.at(form.scalars);
        let fcoord = header(Fcoord, a.nnz() - of_scalars);
        self.columns(out, &fcoord, form.scalars..a.columns(), |row, column, value, text| {
            let ([matrix, i, j], value) = self.in_psdvar(column, value);
            entry(text, [row, matrix, i, j], value);
        })?;
        if of_scalars + form.added.len() > 0 {
            out.text(header(Acoord, of_scalars + form.added.len()))?;
        }
        self.columns(out, "", 0..form.scalars, |row, column, value, text| entry(text, [row, column], value))?;
        out.items("", form.added.len(), |k, text| {
            let added = form.added[k];
            entry(text, [added.row as usize, added.column as usize], added.value);
            Ok(())
        })?;
        // The format has no infinity.
        let finite = |b: f64| if b.is_finite() { b } else { 1e30f64.copysign(b) };
        nonzeros(out, Bcoord, &form.b, |row, b, text| entry(text, [row], finite(b)))
    }

    /// Gives `format` the row, the column and the value of each entry in some `columns` of `A`.
    fn columns(
        &self,
        out: &mut Output,
        header: &str,
        columns: Range<usize>,
        format: impl Fn(usize, usize, f64, &mut Vec<u8>) + Sync,
    ) -> Result<()> {
        let a = &self.problem.a;
        out.lists(
            header,
            columns.len(),
            |nth| a.indptr.at(columns.start + nth),
            |part, text| {
                let j = columns.start + part.item;
                part.of(a.indptr.range(j)).for_each(|k| format(a.indices.at(k), j, a.data[k], text));
                Ok(())
            },
        )
    }

    /// HCOORD and DCOORD, in the lower triangle.
    fn constraint_matrices(&self, out: &mut Output) -> Result<()> {
        let (blocks, form) = (&self.problem.blocks, &self.form);
        if form.psdcon.is_empty() {
            return Ok(());
        }
        let psdcon = |k: usize| form.psdcon.binary_search(&blocks.block[k]).ok();
        let position = |k: usize| (blocks.col[k] as usize, blocks.row[k] as usize);
        let count = |entries: Range<usize>| entries.filter_map(psdcon).count();
        let constant = blocks.indptr.range(0);
        out.lists(
            &header(Hcoord, count(constant.end..blocks.data.len())),
            form.scalars,
            |j| blocks.indptr.at(j + 1),
            |part, text| {
                for k in part.of(blocks.indptr.range(part.item + 1)) {
                    if let (Some(matrix), (i, j)) = (psdcon(k), position(k)) {
                        entry(text, [matrix, part.item, i, j], blocks.data[k]);
                    }
                }
                Ok(())
            },
        )?;
        out.items(&header(Dcoord, count(constant.clone())), constant.end, |k, text| {
            if let (Some(matrix), (i, j)) = (psdcon(k), position(k)) {
                entry(text, [matrix, i, j], -blocks.data[k]);
            }
            Ok(())
        })
    }
}

fn header(keyword: Keyword, count: usize) -> String {
    format!("\n{}\n{count}\n", keyword.name())
}

#[inline(always)]
fn entry<const N: usize>(text: &mut Vec<u8>, indices: [usize; N], value: f64) {
    for index in indices {
        push_integer(text, index as i64);
        text.push(b' ');
    }
    push_number(text, value);
    text.push(b'\n');
}

/// Lists those of `0..count` that are marked.
fn marks(out: &mut Output, keyword: Keyword, count: usize, is_marked: impl Fn(usize) -> bool + Sync) -> Result<()> {
    out.items(&header(keyword, (0..count).filter(|&i| is_marked(i)).count()), count, |i, text| {
        if is_marked(i) {
            push_integer(text, i as i64);
            text.push(b'\n');
        }
        Ok(())
    })
}

/// Gives `format` each of the `values` that is not 0, with its position.
fn nonzeros(
    out: &mut Output,
    keyword: Keyword,
    values: &[f64],
    format: impl Fn(usize, f64, &mut Vec<u8>) + Sync,
) -> Result<()> {
    let count = values.iter().filter(|&&value| value != 0.0).count();
    out.items(&header(keyword, count), values.len(), |i, text| {
        if values[i] != 0.0 {
            format(i, values[i], text);
        }
        Ok(())
    })
}
