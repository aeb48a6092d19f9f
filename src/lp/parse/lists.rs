//! Bounds, the lists of integer and semi-continuous columns, and special ordered sets.

use super::take::failure;
use super::{Expecting, ParseResult, Parser};
use crate::error::LpError;
use crate::lp::header::ColumnListKind;
use crate::lp::piece::{ABSENT, BoundStatement, ParseEvent};
use crate::lp::warning::{SyntaxExtension, SyntaxWarning};
use crate::text::algebra::scanner::span;
use crate::text::algebra::tokens::{Comparison, NameSyntax};

impl BoundStatement {
    pub const NONE: Self = Self { lower: ABSENT, upper: ABSENT, says_free: false };
    pub const FREE: Self = Self { lower: f64::NEG_INFINITY, upper: ABSENT, says_free: true };

    /// Whether it says more than `0 <= x`.
    #[inline(always)]
    pub fn is_beyond_default(self) -> bool {
        self.lower != 0.0 || !self.upper.is_nan()
    }

    /// Adds that the column stands in this `comparison` to `value`.
    #[inline(always)]
    pub fn with(mut self, comparison: Comparison, value: f64) -> Self {
        if comparison != Comparison::AtMost {
            self.lower = value;
        }
        if comparison != Comparison::AtLeast {
            self.upper = value;
        }
        self
    }
}

impl Parser<'_> {
    pub(super) fn bound_statement(&mut self) -> ParseResult {
        let (mut bound, mut left, head) = (BoundStatement::NONE, None, span(self.at(), self.at()));
        let after_value = self.scanner.value(self.at()).map(|end| self.scanner.after_gap(end));
        if after_value.is_some_and(|at| self.scanner.comparison(at).is_some()) {
            let (value, comparison) = (self.bound()?, self.comparison("a comparison")?);
            (bound, left) = (bound.with(comparison.mirrored(), value), Some(comparison));
        }
        self.column(ABSENT)?;
        if left.is_none() && self.scanner.take_whole("free") {
            bound = BoundStatement::FREE;
        } else if left.is_none() || self.is_at_comparison() {
            let start = self.at();
            let comparison = self.comparison("a comparison or `free`")?;
            if left.is_some_and(|first| first != comparison || first == Comparison::Equal) {
                return Err(failure(start, LpError::MixedComparisons));
            }
            bound = bound.with(comparison, self.bound()?);
            if left == Some(Comparison::AtLeast) {
                self.piece.warnings.push((SyntaxWarning::FallingBounds, head));
            }
        } else if bound.is_beyond_default() {
            self.piece.warnings.push((SyntaxWarning::NumberFirst, head));
        }
        if !self.scanner.starts_line() {
            self.warn_at_next(SyntaxWarning::TwoBounds);
        }
        self.piece.bounds.push(bound);
        Ok(())
    }

    pub(super) fn listed_column(&mut self, list: ColumnListKind) -> ParseResult {
        let mention = self.column(ABSENT)?;
        let is_semi = matches!(list, ColumnListKind::SemiContinuous | ColumnListKind::SemiIntegers);
        if is_semi && [">=", ">"].iter().any(|word| self.take_extension(word, SyntaxExtension::Threshold)) {
            let value = self.bound()?;
            self.piece.events.push(ParseEvent::Threshold { mention, value });
        }
        Ok(())
    }

    pub(super) fn set_head(&mut self) -> ParseResult {
        let at = self.at();
        let Some(head) = self.scanner.set_head(at) else { return Err(self.unexpected("`S1::` or `S2::`")) };
        if head.letter > at {
            self.scanner.advance(self.scanner.after_blanks(head.name.end as usize) + 1);
        }
        self.scanner.advance(head.end);
        let sos_type = self.scanner.byte(head.letter + 1) - b'0';
        self.piece.events.push(ParseEvent::Set { name: head.name, sos_type, at: at as u32 });
        self.state.expecting = Expecting::Member;
        Ok(())
    }

    pub(super) fn member_or_end(&mut self) -> ParseResult {
        let ends_with_line = self.is_in_rows() && self.scanner.starts_line();
        if ends_with_line || !self.more() || self.scanner.set_head(self.at()).is_some() {
            self.state.expecting = Expecting::Statement;
            return Ok(());
        }
        let end = match self.state.syntax.name_syntax {
            NameSyntax::AtBlanks => self.scanner.name_before_colon(self.at()),
            NameSyntax::AtOperators => self.name_end(),
        };
        let mention = self.column_up_to(end, ABSENT)?;
        self.need_word(":", "a colon and a weight")?;
        let weight = self.finite_number()?;
        self.piece.events.push(ParseEvent::Member { mention, weight });
        Ok(())
    }
}
