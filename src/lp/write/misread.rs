//! Names that LP holds, but that a solver misreads or refuses. Each cause is the rest of a sentence.
//!
//! Each rule was found by having CBC, CPLEX, Gurobi, HiGHS and SCIP solve a file with such a name.

use crate::text::algebra::tokens::is_operator;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "min", "minimize", "minimum", "max", "maximize", "maximum", "subject", "st", "st.", "s.t.", "bound", "bounds",
    "gen", "general", "generals", "int", "integer", "integers", "bin", "binary", "binaries", "semi", "semis", "sos",
    "pwlobj", "gencons", "g.c.", "scenario", "nan", "end",
];

/// CBC takes none of these for a name, of a column or of a row.
#[rustfmt::skip]
const CBC_KEYWORDS: &[&str] = &[
    "free", "inf", "bound", "bounds", "general", "generals", "integer", "integers", "binary", "binaries", "semi", "semis",
    "sos", "end",
];

pub const LONGEST: usize = 254;
pub const LONGEST_IN_CBC: usize = 100;

// For one name that it dislikes, CBC drops the names of all columns, or of all rows.
const LONG: &str = "has a name of more than 254 bytes, which Gurobi, CPLEX and CBC can misread or refuse";
const BRACKET: &str = "has a square bracket in its name, which CPLEX, HiGHS and SCIP refuse and CBC drops";
const OPERATOR: &str =
    "has one of + - * < > = in its name, which CPLEX, HiGHS and SCIP misread or refuse and CBC drops";
const COLON: &str = "has : or ^ in its name, which Gurobi, CPLEX, HiGHS and SCIP can refuse and CBC drops";
const SLASH: &str = "has / or | in its name, which CPLEX refuses and CBC drops";
const FIRST_SLASH: &str = "starts with /, which CBC misreads and CPLEX and HiGHS refuse";
const POINT: &str = "starts with a point, which CPLEX misreads or refuses and SCIP can refuse";
const DIGIT: &str = "starts with a digit, which CPLEX refuses, HiGHS and SCIP can refuse and CBC drops";
const EXPONENT: &str = "is spelled like an exponent, which CPLEX refuses";
const KEYWORD: &str = "is spelled like a keyword, which Gurobi, SCIP and CBC can misread or refuse";
const CBC_LONG: &str = "has a name of more than 100 bytes, for which CBC drops all names of its kind";
const CBC_CHARACTER: &str = "has a character beyond ASCII in its name, for which CBC drops all names of its kind";
const CBC_KEYWORD: &str = "is spelled like a keyword, for which CBC drops all names of its kind";

/// The causes that a name has. One does not hide another that concerns other solvers.
pub type MisreadCauses = [Option<&'static str>; 3];

/// `plain` tells that the name [is plain](super::name_rules::is_plain).
#[inline]
pub fn column(name: &[u8], plain: bool) -> MisreadCauses {
    let is_keyword = is_among(KEYWORDS, name);
    let own = match name {
        [b'e' | b'E'] | [b'e' | b'E', b'0'..=b'9' | b'.' | b'e' | b'E', ..] => Some(EXPONENT),
        _ => is_keyword.then_some(KEYWORD),
    };
    let [inside, start, by_cbc] = row(name, plain);
    [inside, start.or(own), by_cbc.filter(|_| !is_keyword)]
}

/// For an objective too.
#[inline]
pub fn row(name: &[u8], plain: bool) -> MisreadCauses {
    let by_cbc = match name.len() {
        len if len > LONGEST_IN_CBC => Some(CBC_LONG),
        _ if !plain && !name.is_ascii() => Some(CBC_CHARACTER),
        _ => is_among(CBC_KEYWORDS, name).then_some(CBC_KEYWORD),
    };
    let [inside, start, long] = label(name, plain);
    [inside, start, long.or(by_cbc)]
}

#[inline]
pub fn label(name: &[u8], plain: bool) -> MisreadCauses {
    let start = match name {
        [b'0'..=b'9', ..] => Some(DIGIT),
        [b'.', ..] => Some(POINT),
        _ => None,
    };
    [if plain { None } else { by_character(name) }, start, (name.len() > LONGEST).then_some(LONG)]
}

/// A further cause, for an integer or semi-continuous column. SCIP finds a header of two words on two lines too.
#[inline]
pub fn listed(name: &[u8]) -> Option<&'static str> {
    is_among(&["such", "user", "lazy"], name).then_some("is listed by its type, where SCIP can misread it as a header")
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
fn is_among(keywords: &[&str], name: &[u8]) -> bool {
    // Nearly every name is ruled out by its last character.
    name.last().is_some_and(|&last| last.is_ascii_alphabetic() || last == b'.')
        && keywords.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(name))
}
