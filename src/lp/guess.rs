//! Parses a chunk without knowing what came before it.
//!
//! A chunk may start anywhere in a statement. But a parser that starts at the wrong word or in the
//! wrong stage soon fails, or else falls into step at the next statement. So where a few steps have
//! gone well, the state is most likely the true one. The join checks that.

use super::columns::Columns;
use super::header::Section;
use super::parse::{Parser, Sequel, Settings, Stage, State, Syntax};
use super::piece::Piece;
use super::scanner::Scanner;
use crate::memory::Padded;
use crate::source::{self, Extent, Faults, Locator};

/// How many words are tried as a start.
const STARTS: usize = 64;
/// How many steps must go well: at least, and at most.
const FEWEST_STEPS: usize = 3;
const MOST_STEPS: usize = 16;
/// No usual step looks further ahead than this many words.
const LOOK_AHEAD: usize = 8;
/// A longer chunk is one giant word, and the join must first find room for its piece.
pub const LONGEST: usize = 2 << 20;

/// Where and how a piece takes up the text.
#[derive(Clone, Copy)]
pub struct Entry {
    pub at: usize,
    pub state: State,
    /// The end of the text that the steps before `at` may need to see.
    pub seam_end: usize,
    pub final_state: State,
}

#[derive(Default)]
pub struct Guess {
    pub entry: Option<Entry>,
    pub piece: Piece,
}

pub struct Guesser<'a> {
    pub syntax: Syntax,
    pub settings: Settings,
    pub columns: &'a Columns,
}

impl source::Parser for Guesser<'_> {
    type Piece = Guess;

    fn parse(&self, text: Padded, guess: &mut Guess, _: &mut Faults) -> Extent {
        let Guess { entry, piece } = guess;
        *entry = self.find_footing(text, piece).map(|(at, state)| {
            let rest = text.skip(at);
            let final_state = Parser::new(rest, state, piece).run(usize::MAX, Sequel::MoreText, self.settings);
            self.columns.look_up(rest, piece);
            let mut scanner = Scanner::new(rest, false);
            (0..LOOK_AHEAD).for_each(|_| scanner.skip_word());
            Entry { at, state, seam_end: at + scanner.at(), final_state }
        });
        // The join counts the lines.
        Extent { bytes: text.len(), lines: 0 }
    }

    fn store(&self, guess: &mut Guess, _: &mut Locator) {
        guess.piece.store();
    }
}

impl Guesser<'_> {
    fn find_footing(&self, text: Padded, scratch: &mut Piece) -> Option<(usize, State)> {
        // The join parses the file's first chunk itself, to learn the section and how names end.
        let section = self.syntax.section.filter(|_| text.len() <= LONGEST)?;
        let stages: &[Stage] = match section {
            Section::Objective(_) => &[Stage::Term, Stage::Product],
            Section::Rows(..) => &[Stage::Term, Stage::Product, Stage::Statement],
            Section::Sos => &[Stage::Member],
            _ => &[Stage::Statement],
        };
        let mut scanner = Scanner::new(text, false);
        scanner.skip_gap();
        for _ in 0..STARTS {
            let start = scanner.at();
            for &stage in stages {
                if let Some((len, state)) = try_out(text.skip(start), State::new(self.syntax, stage), scratch) {
                    return Some((start + len, state));
                }
            }
            scanner.skip_word();
        }
        None
    }
}

/// Takes a few steps, if it can to the start of a statement, where nothing is left over from the one before.
fn try_out(text: Padded, state: State, scratch: &mut Piece) -> Option<(usize, State)> {
    let mut parser = Parser::new(text, state, scratch);
    for step in 1.. {
        if !parser.steps_soundly() {
            return None;
        }
        match parser.state().stage {
            Stage::Statement if step >= FEWEST_STEPS => break,
            Stage::Term | Stage::Product | Stage::Member if step >= MOST_STEPS => break,
            _ => {}
        }
    }
    Some((parser.at(), parser.state()))
}
