//! Valid names that look like something else, and so are most likely a mistake.

use super::header::{is_keyword, may_start_header};
use crate::error::decode;
use crate::memory::PaddedText;
use crate::text::Span;

/// What people put between or after names, though LP format takes it as a part of one. The last four are invisible.
const OPERATORS: &[char] = &[
    '/', '|', ',', '…', '⋯', '²', '³', '×', '·', '⋅', '∗', '÷', '−', '–', '—', '≤', '≥', '≠', '\u{AD}', '\u{200B}',
    '\u{2060}', '\u{FEFF}',
];
const FUNCTIONS: [&str; 11] = ["", "ln", "abs", "cos", "exp", "log", "max", "min", "sin", "sum", "sqrt"];

pub fn starts_with_letter(name: &[u8]) -> bool {
    match name.first() {
        Some(first) if first.is_ascii() => first.is_ascii_alphabetic(),
        _ => decode(name).starts_with(char::is_alphabetic),
    }
}

/// Whether `name` starts as a comment does in another language.
#[inline]
pub fn is_like_comment(name: &[u8]) -> bool {
    matches!(name, [b'#' | b'%' | b'!' | b'*', ..] | [b'/', b'/' | b'*', ..])
}

/// Whether `label` looks like a comment or a header. Its first and last byte clear nearly every one.
#[inline(always)]
pub fn is_suspect_label(text: PaddedText, label: Span) -> bool {
    let (first, last) = (text.byte(label.start), text.byte(label.end.saturating_sub(1)));
    (first < b'0' || may_start_header(first, last)) && (is_like_comment(label.of(&text)) || is_keyword(label.of(&text)))
}

/// A modelling tool prints these in place of a constant that has gone wrong.
#[inline]
pub fn is_like_number(name: &[u8]) -> bool {
    ["nan", "inf", "infinity"].iter().any(|word| name.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether the ends of `name` are reason for a closer look. So is a `/`, a `|` or a byte beyond ASCII within it.
/// A comma is usual in a subscript, and `may_have_comma` spares a search for one elsewhere.
#[inline(always)]
pub fn has_odd_end(text: PaddedText, name: Span, may_have_comma: bool) -> bool {
    let (first, last) = (text.byte(name.start), text.byte(name.end - 1));
    first <= b'9'
        || match last {
            b'0'..=b'9' if !may_have_comma => false,
            b']' => false,
            b')' => may_start_function(first) && arguments(name.of(&text)).is_some(),
            b',' | b';' | b'.' | b'!' => true,
            _ => is_like_number(name.of(&text)) || (may_have_comma && name.of(&text).contains(&b',')),
        }
}

#[inline(always)]
fn may_start_function(first: u8) -> bool {
    FUNCTIONS.iter().any(|function| function.as_bytes().first() == Some(&(first | 0x20)))
}

#[inline]
fn arguments(name: &[u8]) -> Option<&[u8]> {
    let open = name.iter().take("sqrt(".len()).position(|&byte| byte == b'(')?;
    let is_function = FUNCTIONS.iter().any(|function| function.as_bytes().eq_ignore_ascii_case(&name[..open]));
    name[open + 1..].strip_suffix(b")").filter(|_| is_function)
}

/// The `x` of `x/2`, `x;`, `#x` or `abs(x)`. It is empty for a lone `#` or `−5`, and `None` for a plain name.
pub fn first_operand(name: &[u8]) -> Option<String> {
    let whole = decode(name);
    let inner = arguments(name).map_or(whole.clone(), decode);
    let bare = inner.trim_start_matches(['#', '%', '!']).trim_end_matches([',', ';', '.', '!']);
    // The comma of `x(1,2)/3` parts nothing.
    let mut mode = 0;
    let is_operator = |c: char| {
        mode += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        mode <= 0 && OPERATORS.contains(&c)
    };
    let operand = bare.split(is_operator).find(|part| !part.is_empty()).unwrap_or_default();
    if operand == whole {
        return None;
    }
    // `−2x` has a coefficient, but `max(2)` a subscript.
    let coefficient = |c: char| (c.is_ascii_digit() || c == '.') && whole.starts_with(OPERATORS);
    Some(operand.trim_start_matches(coefficient).to_owned())
}
