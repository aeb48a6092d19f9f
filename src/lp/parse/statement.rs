//! The top of the file, the headers, and the choice of a statement by its section.

use super::take::unsupported;
use super::{Expecting, ParseResult, Parser};
use crate::lp::comments;
use crate::lp::header::{Section, SectionHeader};
use crate::lp::piece::{EndingHeader, ParseEvent};
use crate::lp::warning::{SyntaxExtension, SyntaxWarning};

impl Parser<'_> {
    /// The opening comments and the first header.
    pub(super) fn top(&mut self) -> ParseResult {
        self.scanner.skip_gap();
        let top = &self.scanner.text[..self.at()];
        self.state.syntax.name_syntax = comments::name_syntax(top);
        self.state.syntax.is_by_pulp = comments::is_by_pulp(top);
        self.piece.events.extend(comments::problem_name(top).map(ParseEvent::Name));
        self.problem_line();
        match self.next_header() {
            Some(header @ SectionHeader { section: Section::Objective(_) | Section::Rows(..), .. }) => {
                self.header(header)
            }
            _ => Err(self.unexpected("Minimize or Maximize")),
        }
    }

    /// `Problem`, and perhaps a name, may stand above the objective.
    fn problem_line(&mut self) {
        let scanner = &self.scanner;
        let Some(end) = scanner.after_word(self.at(), "problem").filter(|&end| scanner.ends_word(end)) else { return };
        let is_above_objective = |end: usize| {
            let header = scanner.header(scanner.after_gap(end));
            scanner.ends_line(end) && matches!(header, Some(SectionHeader { section: Section::Objective(_), .. }))
        };
        let name = scanner.after_gap(end);
        let name_end = scanner.word_end(name);
        let has_name = !is_above_objective(end);
        if has_name && !is_above_objective(name_end) {
            return;
        }
        self.piece.warnings.push((SyntaxWarning::Extension(SyntaxExtension::ProblemLine), self.scanner.advance(end)));
        if has_name {
            self.piece.events.push(ParseEvent::Name(self.scanner.advance(name_end)));
        }
    }

    pub(super) fn statement(&mut self) -> ParseResult {
        if let Some(header) = self.next_header() {
            return self.header(header);
        }
        match self.state.syntax.section {
            _ if self.scanner.is_at_end() => Err(self.unexpected("End")),
            Some(Section::Rows(..)) => self.row_head(),
            Some(Section::Bounds) => self.bound_statement(),
            Some(Section::List(list)) => self.listed_column(list),
            Some(Section::Sos) => self.set_head(),
            Some(Section::PwlObj) => self.piecewise_objective(),
            Some(Section::Pwl) => self.cplex_piecewise(),
            Some(Section::GeneralConstraints) => self.general_constraint(),
            Some(Section::NonlinearConstraints) => self.nonlinear_constraint(),
            Some(Section::Objective(_) | Section::Unsupported(_) | Section::End) | None => {
                Err(self.unexpected("a sign or a header"))
            }
        }
    }

    fn header(&mut self, SectionHeader { section, name, end }: SectionHeader) -> ParseResult {
        let word = self.scanner.advance(end);
        if self.scanner.is_at_end() && section != Section::End {
            return Err(self.unexpected("End"));
        }
        let is_unterminated = self.scanner.is_at_end() && !self.scanner.position.starts_line;
        let is_alone = self.scanner.starts_line();
        self.piece.ending = Some(EndingHeader { section, name, word, is_unterminated, is_alone });
        self.state.syntax.section = Some(section);
        self.state.expecting = match section {
            Section::Objective(_) => {
                let several = self.scanner.take_whole("multi-objectives") || self.scanner.take_whole("multi-objective");
                self.state.syntax.has_several_objectives = several;
                Expecting::Objective
            }
            Section::Unsupported(feature) => {
                self.piece.ending = None;
                return Err(unsupported(word.start as usize, feature));
            }
            Section::End => {
                if !self.scanner.is_at_end() {
                    self.warn_at_next(SyntaxWarning::TextAfterEnd);
                }
                Expecting::Nothing
            }
            _ => Expecting::Statement,
        };
        Ok(())
    }

    /// Skips a word, unless a line starts there on which a statement is likely to.
    pub(super) fn skip_after_error(&mut self) -> ParseResult {
        let resumes = match self.state.syntax.section {
            _ if !self.more() => true,
            Some(Section::Objective(_)) => false,
            // From each line of a long run of signs, the next step would go through all the rest.
            Some(Section::Bounds) if matches!(self.scanner.peek(), b'+' | b'-') => {
                self.scanner.starts_line() && self.scanner.byte(self.at() + 1).is_ascii_alphanumeric()
            }
            Some(Section::Bounds | Section::List(_)) => self.scanner.starts_line(),
            Some(Section::Sos) => self.scanner.set_head(self.at()).is_some(),
            _ => self.scanner.starts_line() && self.is_at_label(),
        };
        if resumes {
            self.state.expecting = Expecting::Statement;
        } else {
            self.scanner.skip_word();
        }
        Ok(())
    }
}
