//! Parses a stretch of text in small steps, such as one term or one bound.
//!
//! Between two steps, all that the parser knows is a [`State`]. A step that looks past the end of the
//! stretch is undone, so a stretch may end anywhere between words.

mod functions;
mod lists;
mod objective;
mod outline;
mod rows;
mod take;
mod terms;
mod usual;

use super::comments;
use super::header::Section;
use super::lookalikes::is_doubtful_label;
use super::piece::{Event, Piece};
use super::scanner::Scanner;
use super::tokens::{Comparison, Naming};
use crate::cpu::Cpu;
use crate::error::{Depth, Fault, LpError};
use crate::memory::Padded;
use crate::source::TextDistance;

/// What stays the same from one header to the next.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Syntax {
    pub section: Option<Section>,
    naming: Naming,
    /// PuLP writes a name as it is, even one that starts with a digit, and puts a blank after every coefficient.
    is_by_pulp: bool,
    has_several_objectives: bool,
}

/// What comes next.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stage {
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
    Debris,
    Nothing,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct State {
    pub syntax: Syntax,
    pub stage: Stage,
    is_mid_line: bool,
    is_mid_word: bool,
    /// The left side of a range, and the constants, of the row that is under way.
    left: Option<(f64, Comparison)>,
    constant: f64,
}

impl State {
    /// A guess at the start of a line.
    pub fn new(syntax: Syntax, stage: Stage) -> Self {
        Self { syntax, stage, ..Self::default() }
    }
}

/// A fault, and its offset.
type Failure = Box<(u32, Fault)>;
type Parsed<T = ()> = Result<T, Failure>;

/// What follows a stretch.
#[derive(Clone, Copy, PartialEq)]
pub enum Sequel {
    MoreText,
    EndOfFile,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub cpu: Cpu,
    pub depth: Depth,
    /// Tests turn the short cuts off, to show that they change nothing.
    pub takes_short_cuts: bool,
}

pub struct Parser<'a> {
    scanner: Scanner<'a>,
    state: State,
    piece: &'a mut Piece,
}

impl<'a> Parser<'a> {
    /// `text` starts with a token, or with the file.
    pub fn new(text: Padded<'a>, state: State, piece: &'a mut Piece) -> Self {
        piece.clear();
        let mut scanner = Scanner::new(text, !state.is_mid_line);
        scanner.position.is_mid_word = state.is_mid_word;
        Self { scanner, state, piece }
    }

    pub fn at(&self) -> usize {
        self.scanner.at()
    }

    pub fn state(&self) -> State {
        let position = self.scanner.position;
        State { is_mid_line: !position.starts_line, is_mid_word: position.is_mid_word, ..self.state }
    }

    /// Fills the piece up to a header, the offset `stop`, or the last step that is sure. Returns the state there.
    pub fn run(mut self, stop: usize, sequel: Sequel, settings: Settings) -> State {
        while !self.has_ended() && (self.piece.errors.is_empty() || settings.depth == Depth::AllFaults) {
            // Short cuts would not stop, but a seam is only a few steps.
            if settings.takes_short_cuts && stop >= self.scanner.text.len() {
                self.usual_steps(settings.cpu);
            }
            if self.at() >= stop || !self.try_step(sequel) {
                break;
            }
        }
        self.complete_piece(settings.depth);
        self.state()
    }

    /// Whether one more step went well and left the section as it was.
    pub fn steps_soundly(&mut self) -> bool {
        self.step().is_ok() && !self.scanner.is_starved() && !self.has_ended()
    }

    fn has_ended(&self) -> bool {
        self.piece.ending.is_some() || self.state.stage == Stage::Nothing
    }

    /// Returns false if the step needs more text.
    fn try_step(&mut self, sequel: Sequel) -> bool {
        let before = (self.scanner.position, self.state, self.piece.lengths());
        let outcome = self.step();
        let is_stuck = outcome.is_err() && self.at() == before.0.at;
        if is_stuck && self.more() && before.1.stage == Stage::Statement {
            // Or the same word would fail for ever.
            self.scanner.skip_word();
        }
        if self.scanner.is_starved() && sequel == Sequel::MoreText {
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

    fn step(&mut self) -> Parsed {
        match self.state.stage {
            Stage::Top => self.top(),
            Stage::Statement => self.statement(),
            Stage::Objective => self.objective_head(),
            Stage::FirstTerm | Stage::Term => self.term_or_end(),
            Stage::FirstProduct | Stage::Product => self.product_or_end(),
            Stage::Member => self.member_or_end(),
            Stage::Debris => self.debris(),
            Stage::Nothing => Ok(()),
        }
    }

    /// Records a step's failure, and leaves its statement.
    fn recover(&mut self, (at, fault): (u32, Fault)) {
        let in_expression = !matches!(self.state.stage, Stage::Statement | Stage::Member | Stage::Debris);
        if in_expression && self.is_in_rows() {
            self.end_row(f64::NEG_INFINITY, f64::INFINITY);
        }
        let is_cut = at as usize == self.scanner.text.len();
        let is_hopeless = is_cut || self.state.stage == Stage::Top;
        self.state.stage = if is_hopeless { Stage::Nothing } else { Stage::Debris };
        let last_token = self.scanner.position.last.saturating_sub(1) as u32;
        self.piece.errors.push(if is_cut { (last_token, LpError::MissingEnd.into()) } else { (at, fault) });
    }

    /// Does on the parser's thread what the join would otherwise have to.
    fn complete_piece(&mut self, depth: Depth) {
        let (text, piece) = (self.scanner.text, &mut *self.piece);
        piece.len = self.scanner.at();
        piece.distance = TextDistance::with_lines(&text[..piece.len], self.scanner.position.lines);
        comments::collect(&text[..piece.len], piece);
        if depth != Depth::AllFaults {
            piece.doubts.retain(|(doubt, _)| !doubt.is_note());
        }
        piece.doubts.sort_by_key(|(_, span)| span.start);
        for &label in &piece.labels {
            if is_doubtful_label(text, label) {
                piece.events.push(Event::DoubtfulLabel(label));
            }
        }
        piece.row_names.gather(text, &piece.labels);
        piece.row_lines.clear();
        piece.label_lines.iter().for_each(|&line| piece.row_lines.push(line));
    }

    fn is_in_rows(&self) -> bool {
        matches!(self.state.syntax.section, Some(Section::Rows(..)))
    }
}
