//! COLUMNS, with two entries on a line.

use super::card::{CardWriter, FieldSpacing};
use super::{BLANK, Writer};
use crate::cpu::prefetch;
use crate::error::Result;
use crate::output::ItemPart;
use crate::problem::integrality::INTEGER;

/// The lines of one column.
struct ColumnLines<'a> {
    text: &'a mut Vec<u8>,
    spacing: FieldSpacing,
    name: &'a [u8],
    /// Where the line starts that has only its first entry.
    open: Option<usize>,
}

impl ColumnLines<'_> {
    #[inline(always)]
    fn entry(&mut self, row: &[u8], value: f64) -> Result<()> {
        match self.open.take() {
            Some(start) => CardWriter::resume(self.text, self.spacing, start).name(4, row).number(5, value)?.end(),
            None => {
                self.open = Some(self.text.len());
                CardWriter::new(self.text, self.spacing, BLANK, self.name).name(2, row).number(3, value)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn end(self) {
        if self.open.is_some() {
            self.text.push(b'\n');
        }
    }
}

impl Writer<'_> {
    pub(super) fn column(&self, part: ItemPart, text: &mut Vec<u8>) -> Result<()> {
        let (j, a, rows) = (part.item, &self.problem.a, &self.names.rows);
        let integer = |j: usize| self.problem.integrality.get(j).is_some_and(|kind| kind & INTEGER != 0);
        if part.is_first() && integer(j) && !integer(j.wrapping_sub(1)) {
            self.marker(j, b"'INTORG'", text);
        }
        let mut lines = ColumnLines { text, spacing: self.spacing(j), name: self.names.columns.raw(j), open: None };
        if part.is_first() {
            self.costs(j, &mut lines)?;
        }
        for k in part.of(a.indptr.range(j)) {
            // Rows in no order make each name a cache miss.
            if k + 16 < a.data.len() {
                prefetch(rows.bytes.as_ptr().wrapping_add(rows.indptr.at(a.indices.at(k + 16))));
            }
            lines.entry(rows.raw(a.indices.at(k)), a.data[k])?;
        }
        lines.end();
        if part.is_last() && integer(j) && !integer(j + 1) {
            self.marker(j, b"'INTEND'", text);
        }
        Ok(())
    }

    #[inline(always)]
    fn costs(&self, j: usize, lines: &mut ColumnLines) -> Result<()> {
        let (problem, free_rows) = (self.problem, &self.names.free_rows);
        // A column without entries is declared by a cost of zero.
        if problem.c[j] != 0.0 || problem.a.indptr.range(j).is_empty() {
            lines.entry(free_rows.raw(self.names.objective), problem.c[j])?;
        }
        let further = &self.further_costs[self.further_costs.partition_point(|cost| cost.0 < j)..];
        for &(_, free, value) in further.iter().take_while(|cost| cost.0 == j) {
            lines.entry(free_rows.raw(free), value)?;
        }
        Ok(())
    }

    fn marker(&self, j: usize, word: &[u8], text: &mut Vec<u8>) {
        CardWriter::new(text, self.spacing(j), BLANK, &self.names.marker).name(2, b"'MARKER'").name(4, word).end();
    }
}
