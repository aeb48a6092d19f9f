//! The sections about columns: bounds, types, sets and piecewise objectives.

use super::Writer;
use super::line::LineWriter;
use crate::error::Result;
use crate::lp::comments::MARK;
use crate::lp::fold::{OFFSET, RANGE};
use crate::output::{ItemPart, Output};
use crate::problem::integrality::{INTEGER, SEMI};

/// Starts a comment that the reader passes to `fold`.
fn mark<'t>(text: &'t mut Vec<u8>, word: &str) -> LineWriter<'t> {
    let mut line = LineWriter::new(text);
    line.attach(MARK).attach(word);
    line
}

impl Writer<'_> {
    #[inline]
    fn is_binary(&self, j: usize) -> bool {
        let problem = self.problem;
        problem.integrality[j] == INTEGER && problem.col_lower[j].to_bits() == 0 && problem.col_upper[j] == 1.0
    }

    pub(super) fn bounds(&self, out: &mut Output) -> Result<()> {
        let n = self.problem.c.len();
        out.items("Bounds\n", n + 1 + self.problem.a.rows, |k, text| {
            match k.checked_sub(n) {
                None => self.column_bounds(k, text),
                Some(0) => self.offset_bounds(text),
                Some(after) => self.slack_bounds(after - 1, text),
            }
            Ok(())
        })
    }

    /// With both ends, since readers disagree on one that is left out.
    fn column_bounds(&self, j: usize, text: &mut Vec<u8>) {
        let (lower, upper) = (self.problem.col_lower[j], self.problem.col_upper[j]);
        let default = lower.to_bits() == 0 && upper == f64::INFINITY && self.problem.integrality[j] & SEMI == 0;
        if !default && !self.is_binary(j) {
            LineWriter::new(text)
                .number(lower)
                .word("<=")
                .word(self.names.columns.raw(j))
                .word("<=")
                .number(upper)
                .end();
        }
    }

    fn offset_bounds(&self, text: &mut Vec<u8>) {
        if self.problem.has_offset() {
            mark(text, OFFSET).word(&self.names.offset).end();
            LineWriter::new(text).word("1 <=").word(&self.names.offset).word("<= 1").end();
        }
    }

    fn slack_bounds(&self, i: usize, text: &mut Vec<u8>) {
        if self.problem.is_range(i) {
            let mut line = mark(text, RANGE);
            self.slack_name(i, &mut line);
            line.end();
            self.slack_name(i, line.number(self.problem.row_lower[i]).word("<="));
            line.word("<=").number(self.problem.row_upper[i]).end();
        }
    }

    pub(super) fn column_types(&self, out: &mut Output) -> Result<()> {
        let kinds = &self.problem.integrality[..];
        self.list(out, "Binaries\n", |j| self.is_binary(j))?;
        self.list(out, "Generals\n", |j| kinds[j] & INTEGER != 0 && !self.is_binary(j))?;
        self.list(out, "Semi-Continuous\n", |j| kinds[j] & SEMI != 0)
    }

    /// One name a line, so that two cannot make a header such as `such that`.
    fn list(&self, out: &mut Output, header: &str, listed: impl Fn(usize) -> bool + Sync) -> Result<()> {
        out.items(header, self.problem.c.len(), |j, text| {
            if listed(j) {
                LineWriter::new(text).word(self.names.columns.raw(j)).end();
            }
            Ok(())
        })
    }

    pub(super) fn sets(&self, out: &mut Output) -> Result<()> {
        let all = &self.problem.sos;
        let set = |part: ItemPart, text: &mut Vec<u8>| {
            let k = part.item;
            let mut line = LineWriter::labelled(text, if part.is_first() { self.names.sos.raw(k) } else { &[] });
            if part.is_first() {
                line.word([b'S', b'0' + all.sos_type[k]]).attach("::");
            }
            for entry in part.of(all.indptr.range(k)) {
                let name = self.column_name(all.indices[entry]);
                line.room(name.len()).word(name).attach(":").digits(all.weights[entry]);
            }
            line.end();
            Ok(())
        };
        out.lists("SOS\n", all.sos_type.len(), |k| all.indptr.at(k), set)
    }

    pub(super) fn piecewise_objectives(&self, out: &mut Output) -> Result<()> {
        let all = &self.problem.piecewise_objectives;
        let function = |k: usize, text: &mut Vec<u8>| {
            let mut line = LineWriter::labelled(text, self.column_name(all.column[k]));
            all.indptr.range(k).for_each(|point| line.point(all.x[point], all.y[point]));
            line.end();
            Ok(())
        };
        out.groups("PWLObj\n", all.column.len(), |k| all.indptr.at(k), function)
    }
}
