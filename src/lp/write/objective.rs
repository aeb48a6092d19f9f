//! The objective, or several. The first names every column, which fixes their order.

use std::ops::Range;

use super::Writer;
use super::line::LineWriter;
use crate::error::Result;
use crate::output::{ItemPart, Output};
use crate::problem::{CscMatrix, Sense};

/// A long sum is made in runs of so many terms, each of which starts a line.
const RUN: usize = 1 << 10;

/// Writes `count` terms, the first of them after `label`.
fn sum(
    out: &mut Output,
    label: &[u8],
    count: usize,
    terms: impl Fn(Range<usize>, &mut LineWriter) + Sync,
) -> Result<()> {
    let before = |run: usize| (run * RUN).min(count);
    out.groups("", count.div_ceil(RUN), before, |run, text| {
        let mut line = LineWriter::labelled(text, if run == 0 { label } else { &[] });
        terms(before(run)..before(run + 1), &mut line);
        line.end();
        Ok(())
    })
}

impl Writer<'_> {
    pub(super) fn objectives(&self, out: &mut Output) -> Result<()> {
        let problem = self.problem;
        out.text(if problem.sense == Sense::Max { "Maximize" } else { "Minimize" })?;
        if problem.objectives.names.is_empty() {
            out.text("\n")?;
            self.costs(out, self.names.objectives.raw(0))?;
            return problem.q.iter().try_for_each(|q| self.quadratic_objective(out, q));
        }
        let mut head = b" multi-objectives\n".to_vec();
        self.attributes(0, &mut head).end();
        out.text(head)?;
        self.costs(out, &[])?;
        let before = |k: usize| problem.objectives.indptr.at(k + 1);
        out.lists("", problem.objectives.names.len() - 1, before, |part, text| {
            self.further_objective(part.item + 1, part, text);
            Ok(())
        })
    }

    fn costs(&self, out: &mut Output, label: &[u8]) -> Result<()> {
        let (c, offset) = (&self.problem.c[..], self.problem.offset);
        // The place after the last column is the offset's, and gives an empty objective its label.
        let count = c.len() + usize::from(offset != 0.0 || (c.is_empty() && !label.is_empty()));
        sum(out, label, count, |columns, line| {
            for j in columns {
                match c.get(j) {
                    Some(&cost) => _ = line.term(cost, self.names.columns.raw(j)),
                    None => self.offset_term(offset, line),
                }
            }
        })
    }

    fn offset_term(&self, offset: f64, line: &mut LineWriter) {
        if offset != 0.0 {
            line.term(offset, &self.names.offset);
        }
    }

    fn quadratic_objective(&self, out: &mut Output, q: &CscMatrix) -> Result<()> {
        sum(out, &[], q.nnz(), |entries, line| {
            if entries.start == 0 {
                line.open(" + [");
            }
            let mut j = column_of(q, entries.start);
            for k in entries.clone() {
                while q.indptr.at(j + 1) <= k {
                    j += 1;
                }
                let (i, names) = (q.indices.at(k), &self.names.columns);
                let value = if i == j { q.data[k] } else { 2.0 * q.data[k] };
                line.product(value, names.raw(j), (i != j).then(|| names.raw(i)));
            }
            if entries.end == q.nnz() {
                line.word("] / 2");
            }
        })
    }

    fn attributes<'t>(&self, k: usize, text: &'t mut Vec<u8>) -> LineWriter<'t> {
        let (all, mut line) = (&self.problem.objectives, LineWriter::labelled(text, self.names.objectives.raw(k)));
        line.word("Priority=").digits(all.priority[k]).word("Weight=").digits(all.weight[k]);
        line.word("AbsTol=").digits(all.abs_tol[k]).word("RelTol=").digits(all.rel_tol[k]);
        line
    }

    fn further_objective(&self, k: usize, part: ItemPart, text: &mut Vec<u8>) {
        let all = &self.problem.objectives;
        let mut line = if part.is_first() { self.attributes(k, text) } else { LineWriter::new(text) };
        if part.is_first() && (!all.indptr.range(k).is_empty() || all.offset[k] != 0.0) {
            line.wrap();
        }
        for entry in part.of(all.indptr.range(k)) {
            line.term(all.data[entry], self.column_name(all.indices[entry]));
        }
        if part.is_last() {
            self.offset_term(all.offset[k], &mut line);
        }
        line.end();
    }
}

/// The column that owns `entry`.
fn column_of(q: &CscMatrix, entry: usize) -> usize {
    let (mut low, mut high) = (0, q.columns());
    while high - low > 1 {
        let middle = low.midpoint(high);
        if q.indptr.at(middle) <= entry { low = middle } else { high = middle }
    }
    low
}
