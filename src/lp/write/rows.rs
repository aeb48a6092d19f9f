//! The rows, under a new header wherever their kind changes.

use std::ops::Range;

use super::Writer;
use super::line::LineWriter;
use crate::cpu::prefetch;
use crate::error::Result;
use crate::memory::by_width;
use crate::output::{ItemPart, Output};
use crate::problem::row_kind;

/// The comparison and right-hand side that state these bounds. A range has none.
#[inline]
pub fn side(lower: f64, upper: f64) -> Option<(&'static str, f64)> {
    match (lower, upper) {
        (_, f64::INFINITY) => Some((">=", lower)),
        (f64::NEG_INFINITY, _) => Some(("<=", upper)),
        _ => (lower == upper).then_some(("=", lower)),
    }
}

impl Writer<'_> {
    pub(super) fn rows(&self, out: &mut Output) -> Result<()> {
        let quadratic = &self.problem.quadratic_constraints;
        let products_before = |i: usize| quadratic.indptr.at(quadratic.row.partition_point(|&row| (row as usize) < i));
        let before = |i: usize| self.by_row.indptr.at(i) + products_before(i);
        out.text("Subject To\n")?;
        out.lists("", self.problem.a.rows, before, |part, text| {
            if part.is_first() {
                self.header(part.item, text);
            }
            self.row(part, text);
            Ok(())
        })
    }

    #[inline]
    fn header(&self, i: usize, text: &mut Vec<u8>) {
        let kind = |i: usize| (self.problem.row_kind[i], self.problem.lazy_level[i]);
        match kind(i) {
            own if own == i.checked_sub(1).map_or((row_kind::ORDINARY, 0), kind) => {}
            (row_kind::USER_CUT, _) => text.extend(b"User Cuts\n"),
            (row_kind::LAZY, 0) => text.extend(b"Lazy Constraints\n"),
            (row_kind::LAZY, level) => text.extend(format!("Lazy Constraints {level}\n").bytes()),
            _ => text.extend(b"Subject To\n"),
        }
    }

    /// Each part of a long row starts a line.
    fn row(&self, part: ItemPart, text: &mut Vec<u8>) {
        let (i, problem) = (part.item, self.problem);
        let line = &mut LineWriter::labelled(text, if part.is_first() { self.names.rows.raw(i) } else { &[] });
        if part.is_first()
            && let Ok(k) = problem.indicators.row.binary_search(&(i as i32))
        {
            let name = self.column_name(problem.indicators.column[k]);
            line.word(name).word("=").number(problem.indicators.value[k].into()).open(" ->");
        }
        let entries = self.by_row.indptr.range(i);
        self.linear_terms(part.of(entries.clone()), line);
        if let Some(rest) = part.after(entries.len()) {
            self.after_linear_terms(rest, entries.is_empty(), line);
        }
        line.end();
    }

    #[inline]
    fn after_linear_terms(&self, part: ItemPart, is_empty: bool, line: &mut LineWriter) {
        let (i, problem) = (part.item, self.problem);
        let side = side(problem.row_lower[i], problem.row_upper[i]);
        let quadratic = problem.quadratic_constraints.row.binary_search(&(i as i32)).ok();
        if side.is_none() && part.is_first() {
            self.slack_name(i, line.factor(-1.0, self.names.slack.len()));
        } else if is_empty && quadratic.is_none() && !problem.c.is_empty() {
            line.term(0.0, self.column_name(0));
        }
        if let Some(k) = quadratic {
            self.bracket(k, part, line);
        }
        if part.is_last() {
            line.side(side.unwrap_or(("=", 0.0)));
        }
    }

    #[inline]
    fn linear_terms(&self, entries: Range<usize>, line: &mut LineWriter) {
        let (names, by_row) = (&self.names.columns, &self.by_row);
        let (bytes, values) = (&names.bytes[..], &by_row.data[..]);
        by_width!(&by_row.indices, |columns| by_width!(&names.indptr, |ends| {
            for k in entries {
                // Columns in no order make each name a cache miss.
                if let Some(&ahead) = columns.get(k + 16) {
                    prefetch(bytes.as_ptr().wrapping_add(ends[ahead as usize] as usize));
                }
                let j = columns[k] as usize;
                line.term(values[k], &bytes[ends[j] as usize..ends[j + 1] as usize]);
            }
        }));
    }

    /// Without `/ 2`, which CPLEX and SCIP refuse in a row.
    fn bracket(&self, k: usize, part: ItemPart, line: &mut LineWriter) {
        let all = &self.problem.quadratic_constraints;
        if part.is_first() {
            line.room(0).open(" + [");
        }
        for entry in part.of(all.indptr.range(k)) {
            let (i, j, value) = (all.i[entry], all.j[entry], all.data[entry]);
            let value = if i == j { value / 2.0 } else { value };
            line.product(value, self.column_name(j), (i != j).then(|| self.column_name(i)));
        }
        if part.is_last() {
            line.word("]");
        }
    }

    pub(super) fn slack_name(&self, i: usize, line: &mut LineWriter) {
        line.word(&self.names.slack).attach(itoa::Buffer::new().format(i));
    }
}
