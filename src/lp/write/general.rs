//! Gurobi's general and nonlinear constraints.

use super::Writer;
use super::line::LineWriter;
use super::rows::side;
use crate::error::Result;
use crate::output::Output;
use crate::problem::GeneralConstraints;

/// The options of a function, with the values that they have where a file leaves them out.
pub const OPTIONS: [(&str, f64); 5] = [
    ("FuncPieces", 0.0),
    ("FuncPieceLength", 0.01),
    ("FuncPieceError", 0.001),
    ("FuncPieceRatio", -1.0),
    ("FuncNonlinear", -1.0),
];

/// One general constraint.
#[derive(Clone, Copy)]
pub struct GeneralConstraintView<'a> {
    pub kind: &'static str,
    pub columns: &'a [i32],
    pub values: &'a [f64],
    pub options: &'a [f64],
}

impl<'a> GeneralConstraintView<'a> {
    pub fn of(all: &'a GeneralConstraints, k: usize) -> Self {
        Self {
            kind: GeneralConstraints::KINDS[all.kind[k] as usize],
            columns: &all.indices[all.indptr.range(k)],
            values: &all.values[all.value_indptr.range(k)],
            options: &all.options[all.option_indptr.range(k)],
        }
    }

    /// Whether its columns are the result and then the operands, rather than x and y.
    fn lists_operands(self) -> bool {
        matches!(self.kind, "MAX" | "MIN" | "AND" | "OR" | "ABS" | "NORM")
    }

    pub fn takes_options(self) -> bool {
        !self.lists_operands() && !matches!(self.kind, "PWL" | "NL" | "NLCONS")
    }
}

impl Writer<'_> {
    pub(super) fn general_constraints(&self, out: &mut Output) -> Result<()> {
        let all = &self.problem.general_constraints;
        let nonlinear = |k: usize| all.kind[k] == GeneralConstraints::NLCONS;
        let before = |k: usize| all.indptr.at(k) + all.value_indptr.at(k);
        out.groups("", all.kind.len(), before, |k, text| {
            if k == 0 || nonlinear(k) != nonlinear(k - 1) {
                text.extend(if nonlinear(k) { "Nonlinear Constraints\n" } else { "General Constraints\n" }.bytes());
            }
            let mut line = LineWriter::labelled(text, self.names.general.raw(k));
            self.general(GeneralConstraintView::of(all, k), &mut line);
            line.end();
            Ok(())
        })
    }

    fn general(&self, constraint: GeneralConstraintView, line: &mut LineWriter) {
        let GeneralConstraintView { kind, columns, values, options } = constraint;
        write_options(options, line);
        match kind {
            "NLCONS" => {
                self.nodes(&values[2..], line);
                side(values[0], values[1]).into_iter().for_each(|side| _ = line.side(side));
            }
            "NL" => self.nodes(values, line.word(self.column_name(columns[0])).word("= NL :")),
            _ if constraint.lists_operands() => self.operands(constraint, line),
            _ => self.function(constraint, line),
        }
    }

    fn operands(
        &self,
        GeneralConstraintView { kind, columns, mut values, .. }: GeneralConstraintView,
        line: &mut LineWriter,
    ) {
        line.word(self.column_name(columns[0])).word("=").word(kind);
        if kind == "NORM" {
            match std::mem::take(&mut values)[0] {
                // Gurobi refuses a sign here.
                f64::INFINITY => line.word("( inf )"),
                which => line.word("(").number(which).word(")"),
            };
        }
        let mut separator = "(";
        for name in columns[1..].iter().map(|&j| self.column_name(j)) {
            line.room(name.len()).word(std::mem::replace(&mut separator, ",")).word(name);
        }
        for &value in values {
            line.room(0).word(std::mem::replace(&mut separator, ",")).number(value);
        }
        line.word(if separator == "(" { "( )" } else { ")" });
    }

    fn function(
        &self,
        GeneralConstraintView { kind, columns, values, .. }: GeneralConstraintView,
        line: &mut LineWriter,
    ) {
        let x = self.column_name(columns[0]);
        line.word(self.column_name(columns[1])).word("=");
        // A base is part of a word, where an exponent has no place.
        let word = if kind == "LOGA" { format!("LOG_{}", values[0]) } else { kind.into() };
        line.word(word).room(x.len()).open(" (");
        match kind {
            "POW" => _ = line.word(x).word("^").number(values[0]),
            "EXPA" => _ = line.number(values[0]).word("^").word(x),
            "POLY" => values.chunks(2).enumerate().for_each(|(k, term)| {
                line.room(if k > 0 { x.len() } else { 0 }).sign(term[1]).number(term[1].abs());
                line.word(x).word("^").number(term[0]);
            }),
            _ => _ = line.word(x),
        }
        line.word(")");
        if kind == "PWL" {
            line.word(":");
            values.chunks(2).for_each(|point| line.point(point[0], point[1]));
        }
    }

    fn nodes(&self, nodes: &[f64], line: &mut LineWriter) {
        for node in nodes.chunks(3) {
            let operation = GeneralConstraints::OPERATIONS[node[0] as usize];
            if operation == "VARIABLE" {
                let name = self.column_name(node[1] as i32);
                line.room(name.len()).word("( VARIABLE ,").word(name);
            } else {
                line.room(0).word("(").word(operation).word(",").number(node[1]);
            }
            line.word(",").number(node[2]).word(")");
        }
    }
}

/// Only those that differ from the default.
fn write_options(options: &[f64], line: &mut LineWriter) {
    let mut changed = OPTIONS.iter().zip(options).filter(|((_, default), value)| default != *value).peekable();
    if changed.peek().is_some() {
        line.word("(");
        changed.for_each(|((key, _), &value)| _ = line.word(key).attach("=").digits(value));
        line.word(")");
    }
}
