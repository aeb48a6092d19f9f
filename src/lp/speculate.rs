//! Parses a chunk without knowing what came before it.
//!
//! A chunk may start anywhere in a statement. But a parser that starts at the wrong word or in the
//! wrong state soon fails, or else falls into step at the next statement. So where a few steps have
//! gone well, the state is most likely the true one. The join checks that.

use super::columns::ColumnNumbering;
use super::header::Section;
use super::parse::{Expecting, LpSectionSyntax, Parser, ParserSettings, ParserState, TextEnd};
use super::piece::ParsedPiece;
use crate::memory::PaddedText;
use crate::source::{self, ChunkFaults, Locator, SectionExtent};
use crate::text::algebra::scanner::Scanner;

/// How many words are tried as a start.
const STARTS: usize = 64;
/// How many steps must go well: at least, and at most.
const FEWEST_STEPS: usize = 3;
const MOST_STEPS: usize = 16;
/// No common step looks further ahead than this many words.
const LOOK_AHEAD: usize = 8;
/// A longer chunk is one giant word, and the join must first find room for its piece.
pub const LONGEST_CHUNK: usize = 2 << 20;

/// Where and how a piece takes up the text.
#[derive(Clone, Copy)]
pub struct SyncPoint {
    pub at: usize,
    pub state: ParserState,
    /// The end of the text that the steps before `at` may need to see.
    pub seam_end: usize,
    pub final_state: ParserState,
}

#[derive(Default)]
pub struct Speculation {
    pub sync_point: Option<SyncPoint>,
    pub piece: ParsedPiece,
}

pub struct SpeculativeParser<'a> {
    pub syntax: LpSectionSyntax,
    pub settings: ParserSettings,
    pub columns: &'a ColumnNumbering,
}

impl source::ChunkParser for SpeculativeParser<'_> {
    type Piece = Speculation;

    fn parse(&self, text: PaddedText, speculation: &mut Speculation, _: &mut ChunkFaults) -> SectionExtent {
        let Speculation { sync_point, piece } = speculation;
        piece.is_stored_in_parallel = true;
        *sync_point = self.find_sync_point(text, piece).map(|(at, state)| {
            let rest = text.skip(at);
            let final_state = Parser::new(rest, state, piece).run(usize::MAX, TextEnd::MoreText, self.settings);
            self.columns.look_up(rest, piece);
            if matches!(self.syntax.section, Some(Section::Objective(_))) && !piece.keys.has_missing() {
                piece.arrange_objective_terms();
            }
            let mut scanner = Scanner::new(rest, false);
            (0..LOOK_AHEAD).for_each(|_| scanner.skip_word());
            SyncPoint { at, state, seam_end: at + scanner.at(), final_state }
        });
        // The join counts the lines.
        SectionExtent { bytes: text.len(), lines: 0 }
    }

    fn store(&self, speculation: &mut Speculation, _: &mut Locator) {
        speculation.piece.store();
    }
}

impl SpeculativeParser<'_> {
    fn find_sync_point(&self, text: PaddedText, scratch: &mut ParsedPiece) -> Option<(usize, ParserState)> {
        // The join parses the file's first chunk itself, to learn the section and how names end.
        let section = self.syntax.section.filter(|_| text.len() <= LONGEST_CHUNK)?;
        let candidates: &[Expecting] = match section {
            Section::Objective(_) => &[Expecting::Term, Expecting::Product],
            Section::Rows(..) => &[Expecting::Term, Expecting::Product, Expecting::Statement],
            Section::Sos => &[Expecting::Member],
            _ => &[Expecting::Statement],
        };
        let mut scanner = Scanner::new(text, false);
        scanner.skip_gap();
        for _ in 0..STARTS {
            let start = scanner.at();
            for &expecting in candidates {
                if let Some((len, state)) =
                    try_start(text.skip(start), ParserState::new(self.syntax, expecting), scratch)
                {
                    return Some((start + len, state));
                }
            }
            scanner.skip_word();
        }
        None
    }
}

/// Takes a few steps, if it can to the start of a statement, where nothing is left over from the one before.
fn try_start(text: PaddedText, state: ParserState, scratch: &mut ParsedPiece) -> Option<(usize, ParserState)> {
    let mut parser = Parser::new(text, state, scratch);
    for step in 1.. {
        if !parser.step_succeeds() {
            return None;
        }
        match parser.state().expecting {
            // A set ends with a step that takes no text, and the seam stops before such a one.
            Expecting::Statement if step >= FEWEST_STEPS && state.expecting != Expecting::Member => break,
            Expecting::Term | Expecting::Product | Expecting::Member if step >= MOST_STEPS => break,
            _ => {}
        }
    }
    Some((parser.at(), parser.state()))
}
