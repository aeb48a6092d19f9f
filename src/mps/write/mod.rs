//! Writes MPS, leaving nothing to a reader's defaults where the format has a way to say it.

mod card;
mod columns;
mod extensions;
mod names;
mod nonlinear;
mod ranges;
mod repair;
mod validate;

use card::{CardWriter, FieldSpacing, fills_fixed_field};
use names::OutputNames;
use ranges::RhsAndRange;
pub use repair::SafeNames;

use super::EXACT_END;
use crate::error::Result;
use crate::format::Layout;
use crate::options::Options;
use crate::output::{NameStyle, Output, WriteWarning, push_number};
use crate::problem::integrality::{INTEGER, SEMI};
use crate::problem::{Problem, Sense, row_kind};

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
        validate::parts(problem)?;
        let names = OutputNames::new(problem, layout, name_style, options)?;
        let proving_column = (0..problem.c.len()).find(|&j| !fills_fixed_field(names.columns.raw(j)));
        let mut writer = Self { problem, names, further_costs: Vec::new(), proving_column };
        writer.validate()?;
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
        out.lists("", a.columns(), |j| a.indptr.at(j), |part, text| self.column(part, text))?;
        self.right_hand_sides(out)?;
        out.items("BOUNDS\n", self.problem.c.len(), |j, text| self.bounds(j, text))?;
        self.extensions(out)?;
        out.text("ENDATA\n")
    }

    /// Whether a number fits a field of fixed layout shows only in its digits.
    pub fn dry_run(&self, out: &mut Output) -> Result<()> {
        if self.names.fixed { self.write(out) } else { Ok(()) }
    }

    pub fn warnings(&self) -> Vec<WriteWarning> {
        let mut warnings = self.names.warnings.clone();
        self.warn_of_set_members(&mut warnings);
        self.warn_of_late_indicators(&mut warnings);
        warnings.0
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
    #[inline(always)]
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

    #[inline(always)]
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
