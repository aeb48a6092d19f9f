//! Parses some text in small steps, such as one term or one bound.
//!
//! Between two steps, all that the parser knows is a [`ParserState`]. A step that looks past the end of the
//! text is undone, so the text may end anywhere between words.

mod fast_path;
mod functions;
mod lists;
mod objective;
mod rows;
mod statement;
mod take;
mod terms;

use super::comments;
use super::header::Section;
use super::piece::{ParseEvent, ParsedPiece};
use super::suspect_names::is_suspect_label;
use crate::cpu::Cpu;
use crate::error::{Fault, LpError, ReportMode};
use crate::memory::PaddedText;
use crate::source::LineColumnDelta;
use crate::text::algebra::scanner::Scanner;
use crate::text::algebra::tokens::{Comparison, NameSyntax};

/// What stays the same from one header to the next.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct LpSectionSyntax {
    pub section: Option<Section>,
    name_syntax: NameSyntax,
    /// PuLP writes a name as it is, even one that starts with a digit, and puts a blank after every coefficient.
    is_by_pulp: bool,
    has_several_objectives: bool,
}

/// What comes next.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Expecting {
    #[default]
    Top,
    /// A statement of the section, or a header.
    Statement,
    /// The label and attributes of an objective.
    Objective,
    FirstTerm,
    Term,
    FirstProduct,
    Product,
    Member,
    /// Words after an error, up to where `check` can go on.
    Recovery,
    Nothing,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct ParserState {
    pub syntax: LpSectionSyntax,
    pub expecting: Expecting,
    is_mid_line: bool,
    is_mid_word: bool,
    /// The left side of a range, and the constants, of the row that is under way.
    left: Option<(f64, Comparison)>,
    constant: f64,
}

impl ParserState {
    /// A guess at the start of a line.
    pub fn new(syntax: LpSectionSyntax, expecting: Expecting) -> Self {
        Self { syntax, expecting, ..Self::default() }
    }
}

/// A fault, and its offset.
type ParseFailure = Box<(u32, Fault)>;
type ParseResult<T = ()> = Result<T, ParseFailure>;

/// What follows the text.
#[derive(Clone, Copy, PartialEq)]
pub enum TextEnd {
    MoreText,
    EndOfFile,
}

#[derive(Clone, Copy)]
pub struct ParserSettings {
    pub cpu: Cpu,
    pub mode: ReportMode,
    /// Tests turn the fast path off, to show that it changes nothing.
    pub uses_fast_path: bool,
}

pub struct Parser<'a> {
    scanner: Scanner<'a>,
    state: ParserState,
    piece: &'a mut ParsedPiece,
}

impl<'a> Parser<'a> {
    /// `text` starts with a token, or with the file.
    pub fn new(text: PaddedText<'a>, state: ParserState, piece: &'a mut ParsedPiece) -> Self {
        piece.clear();
        let mut scanner = Scanner::new(text, !state.is_mid_line);
        scanner.position.is_mid_word = state.is_mid_word;
        Self { scanner, state, piece }
    }

    pub fn at(&self) -> usize {
        self.scanner.at()
    }

    pub fn state(&self) -> ParserState {
        let position = self.scanner.position;
        ParserState { is_mid_line: !position.starts_line, is_mid_word: position.is_mid_word, ..self.state }
    }

    /// Fills the piece up to a header, the offset `stop`, or the last step that is sure. Returns the state there.
    pub fn run(mut self, stop: usize, text_end: TextEnd, settings: ParserSettings) -> ParserState {
        while !self.has_ended() && (self.piece.errors.is_empty() || settings.mode == ReportMode::AllFaults) {
            // The fast path would not stop, but a seam is only a few steps.
            if settings.uses_fast_path && stop >= self.scanner.text.len() {
                self.fast_steps(settings);
            }
            if self.at() >= stop || !self.try_step(text_end) {
                break;
            }
        }
        self.complete_piece(settings.mode);
        self.state()
    }

    /// Whether one more step went well and left the section as it was.
    pub fn step_succeeds(&mut self) -> bool {
        self.step().is_ok() && !self.scanner.is_starved() && !self.has_ended()
    }

    fn has_ended(&self) -> bool {
        self.piece.ending.is_some() || self.state.expecting == Expecting::Nothing
    }

    /// Returns false if the step needs more text.
    fn try_step(&mut self, text_end: TextEnd) -> bool {
        let before = (self.scanner.position, self.state, self.piece.checkpoint());
        let outcome = self.step();
        let is_stuck = outcome.is_err() && self.at() == before.0.at;
        if is_stuck && self.more() && before.1.expecting == Expecting::Statement {
            // Or the same word would fail for ever.
            self.scanner.skip_word();
        }
        if self.scanner.is_starved() && text_end == TextEnd::MoreText {
            (self.scanner.position, self.state) = (before.0, before.1);
            self.piece.truncate(before.2);
            return false;
        }
        if let Err(failure) = outcome {
            self.state = before.1;
            self.piece.truncate(before.2);
            self.recover(*failure);
        }
        true
    }

    fn step(&mut self) -> ParseResult {
        match self.state.expecting {
            Expecting::Top => self.top(),
            Expecting::Statement => self.statement(),
            Expecting::Objective => self.objective_head(),
            Expecting::FirstTerm | Expecting::Term => self.term_or_end(),
            Expecting::FirstProduct | Expecting::Product => self.product_or_end(),
            Expecting::Member => self.member_or_end(),
            Expecting::Recovery => self.skip_after_error(),
            Expecting::Nothing => Ok(()),
        }
    }

    /// Records a step's failure, and leaves its statement.
    fn recover(&mut self, (at, fault): (u32, Fault)) {
        let in_expression =
            !matches!(self.state.expecting, Expecting::Statement | Expecting::Member | Expecting::Recovery);
        if in_expression && self.is_in_rows() {
            self.end_row(f64::NEG_INFINITY, f64::INFINITY);
        }
        let is_cut = at as usize == self.scanner.text.len();
        let is_hopeless = is_cut || self.state.expecting == Expecting::Top;
        self.state.expecting = if is_hopeless { Expecting::Nothing } else { Expecting::Recovery };
        let last_token = self.scanner.position.last.saturating_sub(1) as u32;
        self.piece.errors.push(if is_cut { (last_token, LpError::MissingEnd.into()) } else { (at, fault) });
    }

    /// Does on the parser's thread what the join would otherwise have to.
    fn complete_piece(&mut self, mode: ReportMode) {
        let (text, piece) = (self.scanner.text, &mut *self.piece);
        piece.len = self.scanner.at();
        piece.distance = LineColumnDelta::with_lines(&text[..piece.len], self.scanner.position.lines);
        comments::collect(&text[..piece.len], piece);
        if mode != ReportMode::AllFaults {
            piece.warnings.retain(|(warning, _)| !warning.is_note());
        }
        piece.warnings.sort_by_key(|(_, span)| span.start);
        for &label in &piece.labels {
            if is_suspect_label(text, label) {
                piece.events.push(ParseEvent::SuspectLabel(label));
            }
        }
        piece.factors = piece.products.iter().map(|product| 2 - usize::from(product.is_square)).sum();
        piece.has_nameless_row = piece.labels.iter().any(|label| label.is_empty());
        piece.row_names.gather(text, &piece.labels);
        piece.row_lines.clear();
        piece.label_lines.iter().for_each(|&line| piece.row_lines.push(line));
    }

    fn is_in_rows(&self) -> bool {
        matches!(self.state.syntax.section, Some(Section::Rows(..)))
    }
}
