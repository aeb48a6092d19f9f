//! What stands before and after the terms of a row.

use super::take::{failure, unsupported};
use super::{Expecting, ParseResult, Parser};
use crate::builder::bounds::as_bound;
use crate::error::LpError;
use crate::lp::piece::{ABSENT, ParseEvent};
use crate::lp::warning::{SyntaxExtension, SyntaxWarning};
use crate::text::algebra::tokens::Comparison;

/// The lower and upper bound of a row with one comparison.
#[inline(always)]
pub fn sides(comparison: Comparison, value: f64) -> (f64, f64) {
    let lower = if comparison == Comparison::AtMost { f64::NEG_INFINITY } else { value };
    let upper = if comparison == Comparison::AtLeast { f64::INFINITY } else { value };
    (lower, upper)
}

impl Parser<'_> {
    pub(super) fn row_head(&mut self) -> ParseResult {
        if self.is_at_set() {
            self.warn_at_next(SyntaxWarning::Extension(SyntaxExtension::SetAmongRows));
            return self.set_head();
        }
        let lines_before = self.scanner.position.lines;
        let label = self.label();
        self.piece.start_row(label, lines_before);
        if label.is_empty() && self.is_at_comparison() {
            self.piece.events.push(ParseEvent::LoneComparison { row: self.piece.rows(), at: self.at() as u32 });
        }
        if self.is_at_indicator().is_some() {
            self.indicator()?;
        }
        if self.is_at_range().is_some() {
            self.warn_at_next(SyntaxWarning::Extension(SyntaxExtension::Range));
            self.state.left = Some((self.bound()?, self.comparison("a comparison")?));
        }
        self.state.expecting = Expecting::FirstTerm;
        Ok(())
    }

    /// Old versions of JuMP write sets among the rows. `S1:: 2 <= …` is MOSEK's range.
    fn is_at_set(&self) -> bool {
        let after = |end| self.scanner.byte(self.scanner.after_gap(end));
        self.scanner
            .set_head(self.at())
            .is_some_and(|head| !matches!(after(head.end), b'+' | b'-' | b'.' | b'0'..=b'9'))
    }

    fn is_at_indicator(&self) -> Option<usize> {
        let scanner = &self.scanner;
        let equals = scanner.after_word(scanner.after_gap(self.name_end()?), "=")?;
        let arrow = scanner.after_gap(scanner.number(scanner.after_gap(equals))?);
        let end = scanner.after_word(arrow, "->").or_else(|| scanner.after_word(arrow, "<-"))?;
        // The next row's label may start like an arrow.
        scanner.label(arrow).is_none().then_some(end)
    }

    fn indicator(&mut self) -> ParseResult {
        self.warn_at_next(SyntaxWarning::Indicator);
        let mention = self.column(ABSENT)?;
        self.scanner.take("=");
        let (start, lines) = (self.at(), self.scanner.position.lines);
        let value = self.number()?;
        let arrow = if lines == self.scanner.position.lines { self.at() } else { start };
        if !self.scanner.take("->") {
            return Err(unsupported(arrow, "the implications `<-` and `<->`"));
        }
        if value != 0.0 && value != 1.0 {
            return Err(unsupported(start, "an indicator for a value other than 0 and 1"));
        }
        self.piece.events.push(ParseEvent::Indicator { row: self.piece.rows(), mention, value: value as u8 });
        Ok(())
    }

    /// A number and a comparison start a range, unless just one more number follows.
    fn is_at_range(&self) -> Option<usize> {
        let scanner = &self.scanner;
        let (_, end) = scanner.comparison(scanner.after_gap(scanner.value(self.at())?))?;
        let is_whole_row = scanner.value(scanner.after_gap(end)).is_some_and(|end| scanner.ends_line(end));
        (!is_whole_row).then_some(end)
    }

    pub(super) fn row_end(&mut self) -> ParseResult {
        let (start, row) = (self.at(), self.piece.rows());
        let comparison = self.comparison(match self.state.left {
            Some(_) => {
                "a sign or a second comparison, as the row starts with a number; a lone number goes on the right"
            }
            None => "a sign or a comparison",
        })?;
        if comparison == Comparison::Equal && self.set_type_ends_row(start) {
            return Ok(());
        }
        let left = self.state.left;
        if left.is_some_and(|(_, first)| first != comparison || first == Comparison::Equal) {
            return Err(failure(start, LpError::MixedComparisons));
        }
        let (mut lower, mut upper) = sides(comparison, as_bound(self.bound()? - self.state.constant));
        match left {
            Some((value, Comparison::AtMost)) => lower = as_bound(value - self.state.constant),
            Some((value, _)) => upper = as_bound(value - self.state.constant),
            None => {}
        }
        if !self.scanner.starts_line() {
            if !self.is_at_label() {
                return Err(self.unexpected("the end of the line, as the right-hand side is one number"));
            }
            self.warn_at_next(SyntaxWarning::TwoRows);
        }
        if lower > upper {
            self.piece.events.push(ParseEvent::CrossedRow { row, at: start as u32 });
        }
        self.end_row(lower, upper);
        Ok(())
    }

    /// Takes the `S1` or `S2` by which Xpress makes a row a set.
    fn set_type_ends_row(&mut self, comparison: usize) -> bool {
        let end = self.scanner.after_word(self.at(), "s1").or_else(|| self.scanner.after_word(self.at(), "s2"));
        let is_plain = self.state.left.is_none() && self.state.constant == 0.0;
        let Some(end) = end.filter(|&end| is_plain && self.scanner.ends_line(end)) else { return false };
        let sos_type = self.scanner.byte(end - 1) - b'0';
        self.scanner.advance(end);
        self.piece.events.push(ParseEvent::RowIsSet { row: self.piece.rows(), sos_type, at: comparison as u32 });
        self.end_row(0.0, 0.0);
        true
    }

    pub(super) fn end_row(&mut self, lower: f64, upper: f64) {
        self.piece.end_row(lower, upper);
        (self.state.expecting, self.state.left, self.state.constant) = (Expecting::Statement, None, 0.0);
    }
}
