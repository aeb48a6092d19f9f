//! Which names LP can hold. Each function gives the reason why it cannot, as the rest of a sentence.

use crate::lp::comments::SIGNATURES;
use crate::lp::header::is_keyword;
use crate::memory::PaddedText;
use crate::text::algebra::scanner::Scanner;
use crate::text::algebra::tokens::{NameSyntax, is_operator};

/// No solver takes a name of anything like this length.
const LONGEST: usize = 1 << 16;

/// Whether no name among `bytes` has a character that could make trouble after its start.
pub fn is_plain(bytes: &[u8]) -> bool {
    let odd = |byte: u8| (byte <= b' ') | is_operator(byte) | matches!(byte, b'\\' | b'/' | b'|' | 0x7f..);
    !bytes.iter().fold(false, |found, &byte| found | odd(byte))
}

#[inline]
fn after<'a>(start: &str, name: &'a [u8]) -> Option<&'a [u8]> {
    name.split_at_checked(start.len()).filter(|(own, _)| own.eq_ignore_ascii_case(start.as_bytes())).map(|both| both.1)
}

/// `plain` tells that the name [`is_plain`], which spares a search of it.
#[inline]
fn word(name: &[u8], plain: bool) -> Option<&'static str> {
    match name {
        _ if name.len() > LONGEST => Some("is too long"),
        _ if plain => None,
        _ if name.iter().any(|&byte| byte <= b' ' || byte == 0x7f) => {
            Some("has white space or a control character, which LP cannot hold")
        }
        _ => name.contains(&b'\\').then_some("has a backslash, which starts a comment in LP"),
    }
}

#[inline]
pub fn column(name: &[u8], plain: bool) -> Option<&'static str> {
    let infinity = after("infinity", name).or_else(|| after("inf", name));
    word(name, plain).or(match name {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => Some("starts like a number, which LP cannot hold"),
        _ if matches!(infinity, Some([] | [b')' | b',', ..])) => Some("is a number in LP"),
        [b'/' | b')' | b',' | b';', ..] => Some("starts with punctuation that LP cannot hold"),
        [b'(', ..] if !name.iter().take_while(|byte| !b"+-".contains(byte)).any(|&byte| byte == b')') => {
            Some("starts with a parenthesis that it does not close, which LP cannot hold")
        }
        _ if after("__pwl(", name).or(after("(func", name)).is_some() => Some("starts like a keyword of LP"),
        _ if !plain && splits(name) => Some("has one of + - * ^ < > = : [ ] outside a subscript, which LP cannot hold"),
        _ => None,
    })
}

/// A further cause, for an integer or semi-continuous column.
#[inline]
pub fn listed(name: &[u8]) -> Option<&'static str> {
    is_keyword(name).then_some("would be taken for a header in LP's list of integer or semi-continuous columns")
}

/// For a row.
#[inline]
pub fn label(name: &[u8], plain: bool) -> Option<&'static str> {
    let stray_colon = !plain && (name.starts_with(b":") || name.ends_with(b":") || name.windows(2).any(|w| w == b"::"));
    word(name, plain).or(stray_colon.then_some("has a colon that would end it in LP"))
}

pub fn objective(name: &[u8], plain: bool) -> Option<&'static str> {
    let like_term = matches!(name, [b'+' | b'-' | b'<' | b'>' | b'=' | b'[', ..]);
    label(name, plain).or(like_term.then_some("starts with an operator, which LP cannot hold"))
}

pub fn set(name: &[u8], plain: bool) -> Option<&'static str> {
    word(name, plain).or((!plain && name.contains(&b':')).then_some("has a colon that would end it in LP"))
}

/// For a general constraint.
pub fn constraint(name: &[u8], plain: bool) -> Option<&'static str> {
    label(name, plain).or(like_point(name))
}

/// A further cause, for a column with a piecewise objective.
pub fn piecewise(name: &[u8]) -> Option<&'static str> {
    set(name, false).or(like_point(name))
}

fn like_point(name: &[u8]) -> Option<&'static str> {
    name.starts_with(b"(").then_some("starts with a parenthesis, which LP would take for a breakpoint")
}

pub fn title(name: &str) -> Option<&'static str> {
    match name {
        _ if name.len() > LONGEST => Some("is too long"),
        _ if name.trim() != name => Some("starts or ends with a blank"),
        _ if name.contains(char::is_control) => Some("has a control character, which LP cannot hold"),
        _ if name.ends_with("*\\") || SIGNATURES.iter().any(|signature| name.contains(signature)) => {
            Some("would be taken for another program's comment")
        }
        _ => None,
    }
}

/// Whether a reader ends the name before its end.
fn splits(name: &[u8]) -> bool {
    PaddedText::copy_of(name, |text| {
        Scanner::new(text, false).name(0, NameSyntax::AtOperators).unwrap_or(0) < name.len()
    })
}
