//! CPLEX's NET format: a network of nodes and arcs, read as an LP with a row for each node and a column for each arc.
//!
//! [`tokens`] cuts the text into tokens, [`parser`] makes statements of them, and [`network`] holds what they say.

mod network;
mod parser;
mod tokens;

use parser::Parser;
use tokens::{is_network, sense_named};

use crate::error::{Error, NetError, Place, ReportMode, Result};
use crate::format::Format;
use crate::options::Options;
use crate::problem::{Problem, Summary};
use crate::source::{Cursor, Input, Locator, PassResult};
use crate::text::algebra::scanner::Scanner;
use crate::text::algebra::tokens::is_operator;

/// Whether the text starts with a sense and `NETWORK`. So does an LP file whose first column has that name, but there an
/// operator follows, or a line for which `is_lp_header` holds.
pub fn recognize(cursor: &mut Cursor, is_lp_header: fn(&[u8]) -> bool) -> Result<bool> {
    cursor.split_lines();
    cursor.allow_long_lines();
    let (mut words, mut starts_line) = (0, true);
    while let Some((text, _)) = cursor.next_chunk()? {
        let mut scanner = Scanner::new(text, starts_line);
        scanner.skip_gap();
        while !scanner.is_at_end() {
            let (rest, word) = (&text[scanner.at()..], &text[scanner.at()..scanner.word_end(scanner.at())]);
            match words {
                0 if sense_named(word).is_some() => {}
                1 if is_network(word) => {}
                2 => return Ok(!(is_operator(word[0]) || (scanner.starts_line() && is_lp_header(rest)))),
                _ => return Ok(false),
            }
            words += 1;
            scanner.skip_word();
        }
        starts_line = scanner.position.starts_line;
    }
    Ok(words == 2)
}

pub fn read(input: &Input, options: &Options, mode: ReportMode) -> Result<PassResult<Problem>> {
    options.refuse_those_for_mps(Format::Net)?;
    PassResult::run(input, options, mode, |cursor| read_text(cursor, options))
}

/// Nothing declares the nodes, so counting them takes a whole read.
pub fn scan(input: &Input, options: &Options) -> Result<PassResult<Summary>> {
    Ok(read(input, options, ReportMode::FirstError)?.map(Summary::of))
}

/// `None` if there were errors, which are in the cursor's report.
fn read_text(cursor: &mut Cursor, options: &Options) -> Result<Option<Problem>> {
    cursor.split_lines();
    cursor.allow_long_lines();
    let (mut parser, mut place) = (Parser::new(options), Place::line(1));
    while !parser.is_complete() && !cursor.report.halted() {
        let Some((text, report)) = cursor.next_chunk()? else {
            let last_line = place.line - u64::from(place.column == 1 && place.line > 1);
            return Err(Error::at(Place::line(last_line), NetError::MissingEnd));
        };
        let mut locator = Locator::new(text.text(), place, report);
        parser.read(text, &mut locator)?;
        place = locator.place(text.len() as u32);
    }
    if cursor.report.halted() {
        return Ok(None);
    }
    // Damage to a compressed file may show only at its end.
    cursor.drain(u64::MAX)?;
    let problem = parser.finish(&mut cursor.report)?;
    Ok((!cursor.report.failed()).then_some(problem))
}
