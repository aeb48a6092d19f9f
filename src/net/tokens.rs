//! The tokens of NET format. Names, numbers and comments are those of LP format.

use memchr::memmem;

use crate::problem::Sense;
use crate::text::algebra::scanner::Scanner;
use crate::text::algebra::tokens::{Comparison, NameSyntax};
use crate::text::number;

#[derive(Clone, Copy, PartialEq)]
pub enum Header {
    Supply,
    Demand,
    Arcs,
    Objective,
    Bounds,
    End,
}

/// In the order of the variants.
const HEADERS: [(Header, &str); 6] = [
    (Header::Supply, "SUPPLY"),
    (Header::Demand, "DEMAND"),
    (Header::Arcs, "ARCS"),
    (Header::Objective, "OBJECTIVE"),
    (Header::Bounds, "BOUNDS"),
    (Header::End, "ENDNETWORK"),
];

impl Header {
    pub fn name(self) -> &'static str {
        HEADERS[self as usize].1
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Header(Header),
    Free,
    Name,
    /// Without its sign. It may be infinite.
    Number(f64),
    Sign(f64),
    Comparison(Comparison),
    Colon,
    Arrow,
    /// A word that starts with none of these.
    Other,
}

pub fn sense_named(word: &[u8]) -> Option<Sense> {
    let (start, ending) = word.split_at_checked(3)?;
    let is_known = ["", "imize", "imise", "imum"].iter().any(|known| ending.eq_ignore_ascii_case(known.as_bytes()));
    let senses = [(b"min", Sense::Min), (b"max", Sense::Max)];
    senses.into_iter().find(|(name, _)| is_known && start.eq_ignore_ascii_case(*name)).map(|(_, sense)| sense)
}

pub fn is_network(word: &[u8]) -> bool {
    word.eq_ignore_ascii_case(b"NETWORK")
}

/// The next token, and where it ends. There must be one.
pub fn next_token(scanner: &Scanner) -> (Token, usize) {
    let at = scanner.at();
    match [scanner.byte(at), scanner.byte(at + 1)] {
        [b':', _] => return (Token::Colon, at + 1),
        [b'-', b'>'] => return (Token::Arrow, at + 2),
        [b'-', _] => return (Token::Sign(-1.0), at + 1),
        [b'+', _] => return (Token::Sign(1.0), at + 1),
        _ => {}
    }
    if let Some((comparison, end)) = scanner.comparison(at) {
        return (Token::Comparison(comparison), end);
    }
    if let Some(end) = scanner.number(at).or_else(|| scanner.infinity(at)) {
        return (number(&scanner.text[at..end]).map_or(Token::Other, Token::Number), end);
    }
    match scanner.name(at, NameSyntax::AtOperators) {
        Some(end) => (keyword_or_name(&scanner.text[at..end]), end),
        None => (Token::Other, scanner.word_end(at)),
    }
}

fn keyword_or_name(word: &[u8]) -> Token {
    if let Some(&(header, _)) = HEADERS.iter().find(|(_, name)| word.eq_ignore_ascii_case(name.as_bytes())) {
        return Token::Header(header);
    }
    if word.eq_ignore_ascii_case(b"FREE") {
        return Token::Free;
    }
    // Nothing declares a node, so what cannot be seen would make another one in silence.
    let has_no_break_space = !word.is_ascii() && memmem::find(word, "\u{A0}".as_bytes()).is_some();
    if has_no_break_space || word.iter().any(u8::is_ascii_control) { Token::Other } else { Token::Name }
}
