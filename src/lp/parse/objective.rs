//! What stands before and after the terms of an objective.

use super::{Expecting, ParseResult, Parser};
use crate::lp::piece::ParseEvent;
use crate::lp::warning::SyntaxWarning;
use crate::text::Span;
use crate::text::algebra::scanner::span;

const ATTRIBUTES: [&str; 4] = ["priority", "weight", "abstol", "reltol"];

impl Parser<'_> {
    pub(super) fn objective_head(&mut self) -> ParseResult {
        let name = if self.more() { self.label() } else { Span::default() };
        if name.is_empty() && self.is_at_title() {
            self.warn_at_next(SyntaxWarning::ObjectiveAsTitle);
        }
        let mut attributes = Box::new([0.0, 1.0, 0.0, 0.0]);
        let start = span(self.at(), self.at());
        while let Some(attribute) = self.setting(&ATTRIBUTES) {
            attributes[attribute] = self.finite_number()?;
            if name.is_empty() && !self.state.syntax.has_several_objectives {
                self.piece.warnings.push((SyntaxWarning::ObjectiveAsEquation, start));
            }
            self.state.syntax.has_several_objectives = true;
        }
        self.piece.events.push(ParseEvent::Objective { name, attributes, mention: self.piece.names.len() });
        self.state.expecting = Expecting::FirstTerm;
        Ok(())
    }

    /// Whether one name stands on the header's line, and the next line starts with a sign.
    fn is_at_title(&self) -> bool {
        let sign_follows = |end| matches!(self.scanner.byte(self.scanner.after_gap(end)), b'+' | b'-');
        !self.scanner.starts_line()
            && self.name_end().is_some_and(|end| self.scanner.ends_line(end) && sign_follows(end))
    }

    /// Takes one of `keys` and its `=`, and returns which.
    pub(super) fn setting(&mut self, keys: &[&str]) -> Option<usize> {
        let scanner = &self.scanner;
        let after_key = |key| scanner.after_word(scanner.after_blanks(scanner.after_word(scanner.at(), key)?), "=");
        let (which, end) = keys.iter().enumerate().find_map(|(which, key)| Some((which, after_key(key)?)))?;
        self.scanner.advance(end);
        Some(which)
    }

    pub(super) fn objective_end(&mut self) -> ParseResult {
        self.state.expecting = match (self.more(), self.state.syntax.has_several_objectives) {
            (false, _) => Expecting::Statement,
            (true, true) if self.is_at_label() => Expecting::Objective,
            (true, false) if self.is_at_label() => {
                return Err(self.unexpected(
                    "a sign, or `Subject To` above the rows; a second objective needs `multi-objectives`",
                ));
            }
            (true, _) => return Err(self.unexpected("a sign, or a header at the start of a line")),
        };
        Ok(())
    }
}
