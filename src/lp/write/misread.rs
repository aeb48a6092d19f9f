//! Names that LP holds, but that a solver misreads or refuses. Each function gives the rest of a sentence.
//!
//! Each rule was found by having CBC, CPLEX, Gurobi, HiGHS and SCIP solve a file with such a name.

use crate::lp::tokens::is_operator;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "min", "minimize", "minimum", "max", "maximize", "maximum", "subject", "st", "st.", "s.t.", "bound", "bounds",
    "gen", "general", "generals", "int", "integer", "integers", "bin", "binary", "binaries", "semi", "semis", "sos",
    "pwlobj", "gencons", "g.c.", "scenario", "nan", "end",
];

const LONGEST: usize = 254;

const LONG: &str = "has a name of more than 254 bytes, which Gurobi, CPLEX and CBC can misread or refuse";
const BRACKET: &str = "has a square bracket in its name, which CPLEX, HiGHS and SCIP refuse";
const OPERATOR: &str = "has one of + - * < > = in its name, which CPLEX, HiGHS and SCIP misread or refuse";
const COLON: &str = "has : or ^ in its name, which Gurobi, CPLEX, HiGHS and SCIP can refuse";
const SLASH: &str = "has / or | in its name, which CPLEX refuses";
const FIRST_SLASH: &str = "starts with /, which CBC misreads and CPLEX and HiGHS refuse";
const POINT: &str = "starts with a point, which CPLEX misreads or refuses";
const DIGIT: &str = "starts with a digit, which CPLEX refuses and HiGHS and SCIP can refuse";
const EXPONENT: &str = "is spelled like an exponent, which CPLEX refuses";
const KEYWORD: &str = "is spelled like a keyword, which Gurobi, SCIP and CBC can misread or refuse";

/// `plain` tells that the name [is plain](super::words::is_plain).
#[inline]
pub fn column(name: &[u8], plain: bool) -> Option<&'static str> {
    label(name, plain).or_else(|| match name {
        [b'e' | b'E'] | [b'e' | b'E', b'0'..=b'9' | b'.' | b'e' | b'E', ..] => Some(EXPONENT),
        _ => is_taken_for_keyword(name).then_some(KEYWORD),
    })
}

#[inline]
pub fn label(name: &[u8], plain: bool) -> Option<&'static str> {
    let inside = if plain { None } else { by_character(name) };
    inside.or(match name {
        _ if name.len() > LONGEST => Some(LONG),
        [b'0'..=b'9', ..] => Some(DIGIT),
        [b'.', ..] => Some(POINT),
        _ => None,
    })
}

/// CBC reads a comment word by word, into the room for a name.
pub fn title(name: &str) -> Option<&'static str> {
    name.split(' ').any(|word| word.len() > 1000).then_some("has a very long word in its name, which CBC refuses")
}

fn by_character(name: &[u8]) -> Option<&'static str> {
    let has = |bytes: [u8; 2]| memchr::memchr2(bytes[0], bytes[1], name).is_some();
    match name {
        [b'/', ..] => Some(FIRST_SLASH),
        _ if has(*b":^") => Some(COLON),
        _ if has(*b"[]") => Some(BRACKET),
        _ if name.iter().any(|&byte| is_operator(byte)) => Some(OPERATOR),
        _ => has(*b"/|").then_some(SLASH),
    }
}

#[inline]
fn is_taken_for_keyword(name: &[u8]) -> bool {
    // Nearly every name is ruled out by its last character.
    name.last().is_some_and(|&last| last.is_ascii_alphabetic() || last == b'.')
        && KEYWORDS.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(name))
}
