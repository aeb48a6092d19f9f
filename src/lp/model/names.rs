//! What is doubtful about a column at its first mention.

use memchr::{memchr, memrchr};

use crate::error::{ErrorKind, LpError, Severity, decode};
use crate::lp::header::{Section, is_keyword};
use crate::lp::piece::Piece;
use crate::lp::places::Stretch;
use crate::lp::tokens::is_operator;
use crate::problem::NameView;
use crate::text::Span;

/// The mentions `firsts` of `piece` have brought the last of `names`.
pub fn vet_new(names: NameView, piece: &Piece, firsts: &[u32], section: Option<Section>, stretch: &mut Stretch) {
    if firsts.is_empty() {
        return;
    }
    let new = firsts.iter().map(|&mention| piece.names[mention as usize]);
    match section {
        Some(Section::Objective(_) | Section::Rows(..)) => {}
        Some(Section::Bounds | Section::List(_) | Section::Sos) => new.clone().for_each(|name| vet_late(name, stretch)),
        _ => new.clone().for_each(|name| refuse_separator(name, stretch)),
    }
    // One pass over all the new bytes clears nearly every piece.
    let bytes = &names.bytes[names.range(names.len() - firsts.len()).start..];
    let has_odd_byte = bytes.iter().fold(false, |found, &byte| found | is_odd(byte));
    for name in new {
        let text = stretch.bytes(name);
        if text[0].is_ascii_digit() || (has_odd_byte && is_split(text)) {
            let fault = || LpError::SplitName { column: text.into() };
            stretch.complain(ErrorKind::SplitName, Severity::Warning, name.start, fault);
        }
    }
}

/// An operator, or a byte of a no-break space. It has no branch, so that it is vectorized.
#[inline(always)]
fn is_odd(byte: u8) -> bool {
    let is_sign = (byte == b'+') | (byte == b'-') | (byte == b'*') | (byte == b'^');
    is_sign | (byte.wrapping_sub(b':') <= b'>' - b':') | (byte == 0xA0)
}

/// Whether a solver that ends names at operators would take `name` apart outside its square brackets.
fn is_split(name: &[u8]) -> bool {
    let splits = |part: &[u8]| {
        part.iter().any(|&byte| is_operator(byte) && !matches!(byte, b'[' | b']')) || decode(part).contains('\u{A0}')
    };
    match (memchr(b'[', name), memrchr(b']', name)) {
        (Some(open), Some(close)) if open < close => splits(&name[..open]) || splits(&name[close..]),
        _ => splits(name),
    }
}

/// For a column that is in no row and not in the objective.
pub fn vet_late(name: Span, stretch: &mut Stretch) {
    let text = stretch.bytes(name);
    if is_keyword(text) {
        let expected = "a column's name, or a header at the start of a line";
        return stretch.error(name.start, LpError::UnexpectedToken { expected, found: text.into() });
    }
    refuse_separator(name, stretch);
    let severity = stretch.report.irregular_severity();
    stretch.complain(ErrorKind::UndeclaredColumn, severity, name.start, || LpError::UndeclaredColumn {
        column: text.into(),
    });
}

/// A name may hold commas, but a new one that ends with one is a list in the style of another format.
fn refuse_separator(name: Span, stretch: &mut Stretch) {
    let text = stretch.bytes(name);
    if matches!(text.last(), Some(b',' | b';')) {
        let expected = "a column's name, with a blank after it";
        stretch.error(name.start, LpError::UnexpectedToken { expected, found: text.into() });
    }
}
