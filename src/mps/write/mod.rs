//! Writes MPS, leaving nothing to a reader's defaults where the format has a way to say it.

mod card;
mod extensions;
mod names;
mod nonlinear;
mod ranges;

use card::{CardWriter, FieldSpacing, fills_fixed_field};
use names::OutputNames;
use ranges::RhsAndRange;

use super::EXACT_END;
use crate::cpu::prefetch;
use crate::error::{Error, Result, Word};
use crate::format::Layout;
use crate::options::Options;
use crate::output::{NameStyle, Output, WriteWarning, push_number};
use crate::problem::feature::Feature;
use crate::problem::integrality::{INTEGER, SEMI};
use crate::problem::{Problem, Sense, features, row_kind};

const BLANK: &[u8; 2] = b"  ";

pub struct Writer<'a> {
    problem: &'a Problem,
    names: OutputNames,
    /// `(column, position in the free rows, value)` for the objectives other than `c`, by column.
    further_costs: Vec<(usize, usize, f64)>,
    /// The first column whose lines prove to every reader that the layout is free, if there is one.
    proving_column: Option<usize>,
}

impl<'a> Writer<'a> {
    /// Fails unless the format can hold the problem's parts and names.
    pub fn new(problem: &'a Problem, layout: Option<Layout>, name_style: NameStyle, options: &Options) -> Result<Self> {
        let refuse = |what: &str| Err(Error::Unwritable(format!("MPS cannot hold {what}")));
        for feature in features(problem) {
            use Feature::*;
            match feature {
                Blocks | RankOne => return refuse("semidefinite blocks; write SDPA instead"),
                Integers | Semicontinuous | QuadraticObjective | QuadraticConstraints | Cones | Sos => {}
                Indicators | Objectives | Piecewise | General => {}
            }
        }
        if !problem.row_kind.is_sorted_by_key(|&kind| kind != row_kind::ORDINARY) {
            return refuse("an ordinary row after a lazy row or user cut; put the ordinary rows first");
        }
        let names = OutputNames::new(problem, layout, name_style, options)?;
        if let Some(row) = (0..problem.a.rows).find(|&i| problem.row_lower[i] > problem.row_upper[i]) {
            let name = Word::from(names.rows.raw(row));
            return refuse(&format!("row {name}, whose lower bound is above its upper bound; state it as two rows"));
        }
        if names.fixed && !problem.objectives.names.is_empty() {
            return refuse(
                "several objectives in fixed layout; write free layout, with names=False if a name has a blank",
            );
        }
        let proving_column = (0..problem.c.len()).find(|&j| !fills_fixed_field(names.columns.raw(j)));
        let mut writer = Self { problem, names, further_costs: Vec::new(), proving_column };
        writer.validate_nonlinear()?;
        let all = &problem.objectives;
        for (free, k) in
            (0..writer.names.free_rows.len()).filter_map(|free| Some((free, writer.listed(free)?))).collect::<Vec<_>>()
        {
            let entries = all.indptr.range(k).filter(|_| free != writer.names.objective);
            writer.further_costs.extend(entries.map(|entry| (all.indices[entry] as usize, free, all.data[entry])));
        }
        writer.further_costs.sort_by_key(|cost| cost.0);
        Ok(writer)
    }

    pub fn write(&self, out: &mut Output) -> Result<()> {
        self.head(out)?;
        self.rows(out)?;
        let a = &self.problem.a;
        out.text("COLUMNS\n")?;
        out.groups("", a.columns(), |j| a.indptr.at(j), |j, text| self.column(j, text))?;
        self.after_columns(out)
    }

    /// Makes the text of the sections that can still be refused.
    pub fn dry_run(&self, out: &mut Output) -> Result<()> {
        // Free layout holds any coefficient.
        if self.names.fixed { self.write(out) } else { self.after_columns(out) }
    }

    pub fn warnings(&self) -> Vec<WriteWarning> {
        let mut warnings = self.names.warnings.clone();
        self.warn_of_set_members(&mut warnings);
        self.warn_of_late_indicators(&mut warnings);
        warnings.0
    }

    fn after_columns(&self, out: &mut Output) -> Result<()> {
        self.right_hand_sides(out)?;
        out.items("BOUNDS\n", self.problem.c.len(), |j, text| self.bounds(j, text))?;
        self.extensions(out)?;
        out.text("ENDATA\n")
    }

    /// The spacing of column `j`'s lines. The sections after COLUMNS count as a column past the last.
    #[inline]
    fn spacing(&self, j: usize) -> FieldSpacing {
        match self.proving_column {
            _ if self.names.fixed => FieldSpacing::Fixed,
            Some(proving) if j > proving => FieldSpacing::Free,
            _ => FieldSpacing::PlainlyFree,
        }
    }

    /// Starts a line of any section but COLUMNS.
    #[inline]
    fn card<'t>(&self, text: &'t mut Vec<u8>, code: &[u8; 2], name: &[u8]) -> CardWriter<'t> {
        CardWriter::new(text, self.spacing(self.problem.c.len()), code, name)
    }

    /// A free row's position among the problem's `objectives`, if it is one of them.
    fn listed(&self, free: usize) -> Option<usize> {
        (free + self.problem.objectives.names.len()).checked_sub(self.names.free_rows.len())
    }

    fn head(&self, out: &mut Output) -> Result<()> {
        let OutputNames { title, free_rows, objective, .. } = &self.names;
        let mut text = [b"NAME          ", &title[..]].concat().trim_ascii_end().to_vec();
        text.push(b'\n');
        if self.problem.sense == Sense::Max {
            text.extend(b"OBJSENSE\n    MAX\n");
        }
        if *objective > 0 {
            text.extend(b"OBJNAME\n");
            self.card(&mut text, BLANK, free_rows.raw(*objective)).end();
        }
        text.extend(b"ROWS\n");
        let all = &self.problem.objectives;
        for free in 0..free_rows.len() {
            let attributes =
                self.listed(free).map(|k| [all.priority[k], all.weight[k], all.abs_tol[k], all.rel_tol[k]]);
            let card = CardWriter::new(&mut text, self.spacing(0), b"N ", free_rows.raw(free));
            attributes.into_iter().flatten().try_fold(card, |card, value| card.number(3, value))?.end();
        }
        out.text(text)
    }

    fn form(&self, row: usize) -> RhsAndRange {
        RhsAndRange::of(self.problem.row_lower[row], self.problem.row_upper[row])
    }

    fn rows(&self, out: &mut Output) -> Result<()> {
        let kind = |i: usize| (self.problem.row_kind[i], self.problem.lazy_level[i]);
        out.items("", self.problem.a.rows, |i, text| {
            match kind(i) {
                own if i > 0 && own == kind(i - 1) => {}
                (row_kind::USER_CUT, _) => text.extend(b"USERCUTS\n"),
                (row_kind::LAZY, 0) => text.extend(b"LAZYCONS\n"),
                (row_kind::LAZY, level) => text.extend(format!("LAZYCONS {level}\n").bytes()),
                _ => {}
            }
            self.card(text, self.form(i).code, self.names.rows.raw(i)).end();
            Ok(())
        })
    }

    fn column(&self, j: usize, text: &mut Vec<u8>) -> Result<()> {
        let (problem, OutputNames { rows, columns, free_rows, objective, .. }) = (self.problem, &self.names);
        let integer = |j: usize| problem.integrality.get(j).is_some_and(|kind| kind & INTEGER != 0);
        let spacing = self.spacing(j);
        let marker = |text: &mut Vec<u8>, word: &[u8]| {
            CardWriter::new(text, spacing, BLANK, &self.names.marker).name(2, b"'MARKER'").name(4, word).end()
        };
        if integer(j) && !integer(j.wrapping_sub(1)) {
            marker(text, b"'INTORG'");
        }
        // A column without entries is declared by a cost of zero.
        let cost = (problem.c[j] != 0.0 || problem.a.indptr.range(j).is_empty())
            .then(|| (free_rows.raw(*objective), problem.c[j]));
        let further = self.further_costs[self.further_costs.partition_point(|cost| cost.0 < j)..]
            .iter()
            .take_while(|cost| cost.0 == j);
        let costs = cost.into_iter().chain(further.map(|&(_, free, value)| (free_rows.raw(free), value)));
        let name = columns.raw(j);
        let mut entries = costs.chain(problem.a.column(j).map(|(i, value)| (rows.raw(i), value)));
        // Rows in no order make each name a cache miss.
        for k in problem.a.indptr.range(j).map(|k| k + 16).take_while(|&k| k < problem.a.nnz()) {
            prefetch(rows.bytes.as_ptr().wrapping_add(rows.indptr.at(problem.a.indices.at(k))));
        }
        while let Some((row, value)) = entries.next() {
            let card = CardWriter::new(text, spacing, BLANK, name).name(2, row).number(3, value)?;
            match entries.next() {
                Some((row, value)) => card.name(4, row).number(5, value)?.end(),
                None => card.end(),
            }
        }
        if integer(j) && !integer(j + 1) {
            marker(text, b"'INTEND'");
        }
        Ok(())
    }

    fn right_hand_sides(&self, out: &mut Output) -> Result<()> {
        let (problem, OutputNames { rows, free_rows, sets: [rhs, ranges, _], .. }) = (self.problem, &self.names);
        out.text("RHS\n")?;
        out.items("", free_rows.len(), |free, text| {
            let offset = self.listed(free).map_or(problem.offset, |k| problem.objectives.offset[k]);
            if offset != 0.0 {
                self.card(text, BLANK, rhs).name(2, free_rows.raw(free)).number(3, -offset)?.end();
            }
            Ok(())
        })?;
        out.items("", rows.len(), |i, text| {
            let value = self.form(i).rhs;
            if value.to_bits() != 0 {
                self.card(text, BLANK, rhs).name(2, rows.raw(i)).bound(value)?.end();
            }
            Ok(())
        })?;
        out.items("RANGES\n", rows.len(), |i, text| {
            let RhsAndRange { range: Some(range), exact_end, .. } = self.form(i) else { return Ok(()) };
            [problem.row_lower[i], problem.row_upper[i], range].into_iter().try_for_each(card::validate_bound)?;
            self.card(text, BLANK, ranges).name(2, rows.raw(i)).number(3, range)?.end();
            if let Some(end) = exact_end {
                text.extend(EXACT_END.bytes().chain([b' ']));
                push_number(text, end);
                text.push(b'\n');
            }
            Ok(())
        })
    }

    fn bounds(&self, j: usize, text: &mut Vec<u8>) -> Result<()> {
        let (lower, upper, kind) = (self.problem.col_lower[j], self.problem.col_upper[j], self.problem.integrality[j]);
        let mut line = |code: &[u8; 2], value: Option<f64>| {
            let card = self.card(text, code, &self.names.sets[2]).name(2, self.names.columns.raw(j));
            value.into_iter().try_fold(card, CardWriter::bound).map(CardWriter::end)
        };
        let (semi, default_lower) = (kind & SEMI != 0, lower.to_bits() == 0);
        match (lower, upper) {
            _ if semi => {}
            (f64::NEG_INFINITY, f64::INFINITY) => return line(b"FR", None),
            (_, 1.0) if default_lower && kind == INTEGER => return line(b"BV", None),
            _ if lower.to_bits() == upper.to_bits() => return line(b"FX", Some(lower)),
            _ => {}
        }
        // Readers disagree on the lower bound of these columns, so it is stated even where it is 0.
        if lower == f64::NEG_INFINITY {
            line(b"MI", None)?;
        } else if !default_lower || semi || upper < 0.0 {
            line(b"LO", Some(lower))?;
        }
        match kind {
            SEMI => line(b"SC", Some(upper)),
            _ if semi => line(b"SI", Some(upper)),
            _ if upper != f64::INFINITY => line(b"UP", Some(upper)),
            INTEGER => line(b"PL", None),
            _ => Ok(()),
        }
    }
}
