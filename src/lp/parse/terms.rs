//! The terms of an objective or a row.

use super::take::{failure, unsupported};
use super::{Expecting, ParseResult, Parser};
use crate::error::LpError;
use crate::lp::piece::{ABSENT, ParseEvent};
use crate::lp::suspect_names::starts_with_letter;
use crate::lp::warning::{SyntaxExtension, SyntaxWarning};
use crate::text::Span;
use crate::text::algebra::scanner::span;
use crate::text::algebra::tokens::NameSyntax;

impl Parser<'_> {
    pub(super) fn term_or_end(&mut self) -> ParseResult {
        let may_lack_sign = self.state.expecting == Expecting::FirstTerm;
        let is_term = matches!(self.scanner.peek(), b'+' | b'-')
            || (may_lack_sign && self.more() && !self.is_at_comparison() && !self.is_at_label());
        match (is_term, self.is_in_rows()) {
            (true, _) => self.term(),
            (false, true) => self.row_end(),
            (false, false) => self.objective_end(),
        }
    }

    fn term(&mut self) -> ParseResult {
        let sign = self.sign().unwrap_or(1.0);
        self.state.expecting = Expecting::Term;
        if self.scanner.take("[") {
            self.piece.events.push(ParseEvent::Bracket { sign, product: self.piece.products.len() });
            self.state.expecting = Expecting::FirstProduct;
            return Ok(());
        }
        if !self.is_in_rows() && self.scanner.take("__pwl(") {
            return self.piecewise_pointer();
        }
        let start = self.at();
        let Some(value) = self.coefficient()? else { return self.column(sign).map(drop) };
        let number = span(start, self.scanner.position.last);
        let has_column = self.take_extension("*", SyntaxExtension::Star)
            || (self.name_end().is_some() && self.more() && !self.is_at_label());
        if !has_column {
            return self.constant(sign * value, number);
        }
        let mention = self.column(sign * value)?;
        self.warn_of_touching_coefficient(number, mention);
        Ok(())
    }

    /// People write `3x` for a product, but `1_a` for a name.
    fn warn_of_touching_coefficient(&mut self, number: Span, mention: usize) {
        let name = self.piece.names[mention];
        if name.start != number.end {
            return;
        }
        let may_be_name = self.state.syntax.is_by_pulp || !starts_with_letter(name.of(&self.scanner.text));
        let warning = if may_be_name { SyntaxWarning::NameWithDigit } else { SyntaxWarning::TouchingCoefficient };
        self.piece.warnings.push((warning, Span { start: number.start, end: name.end }));
    }

    /// Gurobi's `__pwl(x)` only declares `x`.
    fn piecewise_pointer(&mut self) -> ParseResult {
        let word = &self.scanner.text[self.at()..self.scanner.word_end(self.at())];
        let name_len = self.name_end().map_or(0, |end| end - self.at());
        let len = word[..name_len].iter().rposition(|&byte| byte == b')').filter(|&len| len > 0);
        self.column_up_to(len.map(|len| self.at() + len), ABSENT)?;
        self.need_word(")", "`)`")
    }

    fn constant(&mut self, value: f64, number: Span) -> ParseResult {
        let may_be_name = self.state.syntax.name_syntax == NameSyntax::AtBlanks || self.state.syntax.is_by_pulp;
        let warning = match (may_be_name, self.is_in_rows()) {
            (false, true) if value == 0.0 => SyntaxWarning::Zero,
            (false, false) => SyntaxWarning::Offset,
            _ => SyntaxWarning::Constant,
        };
        self.piece.warnings.push((warning, number));
        if !self.is_in_rows() {
            self.piece.events.push(ParseEvent::Offset { value, at: number.start });
            return Ok(());
        }
        self.state.constant += value;
        if self.state.constant.is_finite() {
            return Ok(());
        }
        Err(failure(number.start as usize, LpError::Overflow { what: "constants" }))
    }

    pub(super) fn product_or_end(&mut self) -> ParseResult {
        let start = self.at();
        if self.scanner.take("]") {
            return self.bracket_end(start);
        }
        if self.state.syntax.has_several_objectives && !self.is_in_rows() {
            return Err(unsupported(start, "quadratic terms in one of several objectives"));
        }
        let sign = match self.sign() {
            None if self.state.expecting == Expecting::Product => return Err(self.unexpected("a sign or `]`")),
            sign => sign.unwrap_or(1.0),
        };
        let (number_start, coefficient) = (self.at(), self.coefficient()?);
        let number = coefficient.map(|_| span(number_start, self.scanner.position.last));
        if coefficient.is_some() {
            self.take_extension("*", SyntaxExtension::Star);
        }
        let value = sign * coefficient.unwrap_or(1.0);
        let first = self.column(ABSENT)?;
        if let Some(number) = number {
            self.warn_of_touching_coefficient(number, first);
        }
        let is_square = self.scanner.take("^");
        if is_square {
            self.need(self.scanner.two(self.at()), "the exponent 2")?;
        } else {
            // Old versions of SCIP leave the star out.
            if !self.scanner.take("*") {
                self.warn_at_next(SyntaxWarning::Extension(SyntaxExtension::MissingStar));
            }
            self.column(ABSENT)?;
        }
        self.piece.product(first, value);
        self.state.expecting = Expecting::Product;
        Ok(())
    }

    fn bracket_end(&mut self, at: usize) -> ParseResult {
        let is_halved = if self.is_in_rows() {
            self.take_extension("/", SyntaxExtension::HalvedRow)
        } else {
            self.scanner.take("/")
        };
        if is_halved {
            self.need(self.scanner.two(self.at()), "the divisor 2")?;
        } else if self.state.expecting == Expecting::Product && !self.is_in_rows() {
            self.piece.warnings.push((SyntaxWarning::UnhalvedBracket, span(at, at + 1)));
        }
        let (product, row) = (self.piece.products.len(), self.piece.rows());
        self.piece.events.push(ParseEvent::BracketEnd { is_halved, product, row, at: at as u32 });
        self.state.expecting = Expecting::Term;
        Ok(())
    }
}
