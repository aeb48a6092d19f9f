//! What is doubtful about a column at its first mention.

use memchr::{memchr, memrchr};
use wide::u8x16;

use crate::error::{ErrorKind, LpError, Severity, decode};
use crate::lp::header::{Section, is_keyword};
use crate::lp::places::Stretch;
use crate::lp::tokens::is_operator;
use crate::problem::NameView;
use crate::text::Span;

/// The mentions `firsts` have brought the last of `names`.
pub fn vet_new(names: NameView, firsts: &[Span], section: Option<Section>, stretch: &mut Stretch) {
    if firsts.is_empty() {
        return;
    }
    let new = firsts.iter().copied();
    match section {
        Some(Section::Objective(_) | Section::Rows(..)) => {}
        Some(Section::Bounds | Section::List(_) | Section::Sos) => new.clone().for_each(|name| vet_late(name, stretch)),
        _ => new.clone().for_each(|name| vet_operand(name, stretch)),
    }
    // One pass over all the new bytes clears nearly every piece.
    let bytes = &names.bytes[names.range(names.len() - firsts.len()).start..];
    let has_odd_byte = has_odd_byte(bytes);
    for name in new {
        if stretch.text.byte(name.start).is_ascii_digit() || (has_odd_byte && is_split(stretch.bytes(name))) {
            let text = stretch.bytes(name);
            let fault = || LpError::SplitName { column: text.into() };
            stretch.complain(ErrorKind::SplitName, Severity::Warning, name.start, fault);
        }
    }
}

/// Whether there may be an operator or a no-break space.
fn has_odd_byte(bytes: &[u8]) -> bool {
    let (blocks, rest) = bytes.as_chunks();
    let mut last = [0; 16];
    last[..rest.len()].copy_from_slice(rest);
    blocks.iter().chain([&last]).any(|&block| {
        let bytes = u8x16::from_array(block);
        let is = |byte: u8| bytes.simd_eq(u8x16::splat(byte));
        let is_sign = is(b'+') | is(b'-') | is(b'*') | is(b'^');
        (is_sign | is(b':') | is(b'<') | is(b'=') | is(b'>') | is(0xA0)).to_bitmask() != 0
    })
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
    // A name may hold commas, but one at its end is a list in the style of another format.
    if matches!(text.last(), Some(b',' | b';')) {
        refuse_separator(name, stretch);
    }
    let severity = stretch.report.irregular_severity();
    stretch.complain(ErrorKind::UndeclaredColumn, severity, name.start, || LpError::UndeclaredColumn {
        column: text.into(),
    });
}

/// In `MAX ( x,y )` the comma is meant to part two names.
fn vet_operand(name: Span, stretch: &mut Stretch) {
    let mut depth = 0;
    for byte in stretch.bytes(name) {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            b',' | b';' if depth <= 0 => return refuse_separator(name, stretch),
            _ => {}
        }
    }
}

fn refuse_separator(name: Span, stretch: &mut Stretch) {
    let (expected, found) = ("a column's name, with a blank after it", stretch.bytes(name).into());
    stretch.error(name.start, LpError::UnexpectedToken { expected, found });
}
