//! The sections beyond linear programming, in the order that CPLEX, Gurobi and MOSEK expect.

use super::card::CardWriter;
use super::{BLANK, Writer};
use crate::error::Result;
use crate::mps::fixed::FIELDS;
use crate::mps::misread::misread_member;
use crate::output::names::refuse;
use crate::output::{ItemPart, Output, WriteWarnings, push_number};
use crate::problem::{Cones, GeneralConstraints};

impl Writer<'_> {
    pub(super) fn extensions(&self, out: &mut Output) -> Result<()> {
        let problem = self.problem;
        let (sos, rows, cones) = (&problem.sos, &problem.quadratic_constraints, &problem.cones);
        let (pieces, general) = (&problem.piecewise_objectives, &problem.general_constraints);
        out.lists("SOS\n", sos.sos_type.len(), |k| sos.indptr.at(k), |part, text| self.sos(part, text))?;
        if let Some(q) = &problem.q {
            let column = |part: ItemPart, text: &mut Vec<u8>| {
                let j = part.item;
                part.of(q.indptr.range(j)).try_for_each(|k| self.term(text, j, q.indices.at(k), q.data[k]))
            };
            out.lists("QUADOBJ\n", q.columns(), |j| q.indptr.at(j), column)?;
        }
        let inexact = self.rows_without_halves();
        out.lists(
            "",
            rows.row.len(),
            |k| rows.indptr.at(k),
            |part, text| self.quadratic_row(part, inexact.binary_search(&part.item).is_err(), text),
        )?;
        out.lists("", cones.kind.len(), |k| cones.indptr.at(k), |part, text| self.cone(part, text))?;
        out.items("INDICATORS\n", problem.indicators.row.len(), |k, text| self.indicator(k, text))?;
        out.lists("PWLOBJ\n", pieces.column.len(), |k| pieces.indptr.at(k), |part, text| self.breakpoints(part, text))?;
        let first = self.nonlinear_constraints(out)?;
        let start = |k| general.indptr.at(first + k);
        out.groups("GENCONS\n", general.kind.len() - first, start, |k, text| self.general(first + k, text))
    }

    pub(super) fn warn_of_set_members(&self, warnings: &mut WriteWarnings) {
        let mut seen = Vec::new();
        for &j in self.problem.sos.indices.iter() {
            if let Some(reading) = misread_member(self.column_name(j))
                && !seen.contains(&j)
            {
                seen.push(j);
                warnings.add_name("column", self.column_name(j), reading);
            }
        }
    }

    /// Gurobi 14 gives such an indicator to a later row, or crashes if there is none.
    pub(super) fn warn_of_late_indicators(&self, warnings: &mut WriteWarnings) {
        let Some(first_quadratic) = self.problem.quadratic_constraints.row.iter().min() else { return };
        for &row in self.problem.indicators.row.iter().filter(|&row| row > first_quadratic) {
            let reading = "has an indicator and follows a quadratic row, which Gurobi misreads";
            warnings.add("row", self.names.rows.raw(row as usize), reading, "put the quadratic rows last");
        }
    }

    fn column_name(&self, j: i32) -> &[u8] {
        self.names.columns.raw(j as usize)
    }

    fn term(&self, text: &mut Vec<u8>, first: usize, second: usize, value: f64) -> Result<()> {
        let columns = &self.names.columns;
        self.card(text, BLANK, columns.raw(first)).name(2, columns.raw(second)).number(3, value).map(CardWriter::end)
    }

    fn sos(&self, part: ItemPart, text: &mut Vec<u8>) -> Result<()> {
        let (k, sos) = (part.item, &self.problem.sos);
        if part.is_first() {
            self.card(text, &[b'S', b'0' + sos.sos_type[k]], self.names.sos.raw(k)).end();
        }
        let member = |entry: usize| {
            self.card(text, BLANK, self.column_name(sos.indices[entry]))
                .number(3, sos.weights[entry])
                .map(CardWriter::end)
        };
        part.of(sos.indptr.range(k)).try_for_each(member)
    }

    /// More solvers know QCMATRIX than QSECTION, but it takes halves, and the tiniest numbers have no exact half.
    fn rows_without_halves(&self) -> Vec<usize> {
        let rows = &self.problem.quadratic_constraints;
        let lacks_half = |value: &f64| value / 2.0 * 2.0 != *value;
        (0..rows.row.len()).filter(|&k| rows.data[rows.indptr.range(k)].iter().any(lacks_half)).collect()
    }

    fn quadratic_row(&self, part: ItemPart, halves: bool, text: &mut Vec<u8>) -> Result<()> {
        let (k, rows) = (part.item, &self.problem.quadratic_constraints);
        if part.is_first() {
            text.extend(if halves { b"QCMATRIX      " } else { b"QSECTION      " });
            text.extend(self.names.rows.raw(rows.row[k] as usize).iter().chain(b"\n"));
        }
        for entry in part.of(rows.indptr.range(k)) {
            let (i, j, value) =
                (rows.i[entry] as usize, rows.j[entry] as usize, rows.data[entry] / if halves { 2.0 } else { 1.0 });
            self.term(text, j, i, value)?;
            if halves && i != j {
                self.term(text, i, j, value)?;
            }
        }
        Ok(())
    }

    fn cone(&self, part: ItemPart, text: &mut Vec<u8>) -> Result<()> {
        let cones = &self.problem.cones;
        if part.is_first() {
            self.cone_header(part.item, text);
        }
        for &j in &cones.indices[part.of(cones.indptr.range(part.item))] {
            self.card(text, BLANK, self.column_name(j)).end();
        }
        Ok(())
    }

    fn cone_header(&self, k: usize, text: &mut Vec<u8>) {
        let (cones, start) = (&self.problem.cones, text.len());
        let pad =
            |text: &mut Vec<u8>, field: usize| text.resize((text.len() + 1).max(start + FIELDS[field].start), b' ');
        text.extend(b"CSECTION      ".iter().chain(self.names.cones.raw(k)));
        pad(text, 3);
        push_number(text, cones.parameter[k]);
        pad(text, 4);
        text.extend(Cones::KINDS[cones.kind[k] as usize].bytes().chain([b'\n']));
    }

    fn indicator(&self, k: usize, text: &mut Vec<u8>) -> Result<()> {
        let all = &self.problem.indicators;
        let card = self.card(text, b"IF", self.names.rows.raw(all.row[k] as usize));
        card.name(2, self.column_name(all.column[k])).number(3, all.value[k].into()).map(CardWriter::end)
    }

    /// A line of PWLOBJ or GENCONS, which are split at blanks in either layout.
    fn free_line(&self, text: &mut Vec<u8>, word: &str, columns: &[i32], values: &[f64]) -> Result<()> {
        text.extend(b"   ".iter().chain(word.as_bytes()));
        for &j in columns {
            if self.column_name(j).contains(&b' ') {
                return Err(refuse(
                    "column",
                    self.column_name(j),
                    "has a blank, which NLCONS, PWLOBJ and GENCONS cannot hold",
                ));
            }
            text.extend(b" ".iter().chain(self.column_name(j)));
        }
        values.iter().for_each(|&value| push_field(text, value));
        text.push(b'\n');
        Ok(())
    }

    fn breakpoints(&self, part: ItemPart, text: &mut Vec<u8>) -> Result<()> {
        let (k, all) = (part.item, &self.problem.piecewise_objectives);
        part.of(all.indptr.range(k))
            .try_for_each(|point| self.free_line(text, "", &[all.column[k]], &[all.x[point], all.y[point]]))
    }

    fn general(&self, k: usize, text: &mut Vec<u8>) -> Result<()> {
        let all = &self.problem.general_constraints;
        let (kind, columns) = (GeneralConstraints::KINDS[all.kind[k] as usize], &all.indices[all.indptr.range(k)]);
        let (mut values, options) = (&all.values[all.value_indptr.range(k)], &all.options[all.option_indptr.range(k)]);
        text.extend(b" ".iter().chain(kind.as_bytes()));
        if kind == "NORM" {
            push_field(text, values[0]);
            values = &[];
        }
        text.extend(b" ".iter().chain(self.names.general.raw(k)).chain(b"\n"));
        options.chunks(5).try_for_each(|options| self.free_line(text, " Options", &[], options))?;
        let lists_columns = matches!(kind, "MAX" | "MIN" | "AND" | "OR" | "ABS" | "NORM");
        columns
            .chunks(if lists_columns { 1 } else { 2 })
            .try_for_each(|columns| self.free_line(text, "", columns, &[]))?;
        match kind {
            "NL" => values.chunks(3).try_for_each(|node| self.node(text, node)),
            "MAX" | "MIN" => values.iter().try_for_each(|&value| self.constant(text, value)),
            _ => values.chunks(2).try_for_each(|values| self.free_line(text, "", &[], values)),
        }
    }

    pub(super) fn node(&self, text: &mut Vec<u8>, node: &[f64]) -> Result<()> {
        match format!(" {}", GeneralConstraints::OPERATIONS[node[0] as usize]) {
            word if word == " VARIABLE" => self.free_line(text, &word, &[node[1] as i32], &node[2..]),
            word => self.free_line(text, &word, &[], &node[1..]),
        }
    }

    /// A constant stands among the columns, so it gets leading zeros if a column is named like it.
    fn constant(&self, text: &mut Vec<u8>, value: f64) -> Result<()> {
        let mut field = Vec::new();
        push_field(&mut field, value);
        while self.names.column_index.find(&field[1..]).is_some() {
            field.insert(1 + usize::from(value.is_sign_negative()), b'0');
        }
        text.extend(b"   ".iter().chain(&field).chain(b"\n"));
        Ok(())
    }
}

fn push_field(text: &mut Vec<u8>, value: f64) {
    text.push(b' ');
    match value {
        f64::INFINITY => text.extend(b"INF"),
        f64::NEG_INFINITY => text.extend(b"-INF"),
        _ => push_number(text, value),
    }
}
