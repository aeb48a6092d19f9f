//! What is suspect about a column at its first mention, and about a row's label.

use memchr::{memchr, memrchr};
use wide::u8x16;

use super::suspect::DeferredColumnWarning;
use crate::error::{ErrorKind, InputError, LpError, Report, Result, Severity, decode};
use crate::lp::header::{Section, is_keyword};
use crate::lp::suspect_names::{first_operand, has_odd_end, is_like_comment, is_like_number};
use crate::memory::{Buffer, PaddedText};
use crate::problem::NameView;
use crate::source::Locator;
use crate::text::algebra::scanner::{is_blank, is_gap};
use crate::text::algebra::tokens::is_operator;
use crate::text::{NameTable, Span};

/// The columns whose names look like arithmetic. Each is a mistake if its first operand is a column too.
#[derive(Default)]
pub struct SuspectNames(Buffer<DeferredColumnWarning>);

impl SuspectNames {
    /// The mentions `firsts` have brought the last of `names`.
    pub fn check_new_columns(
        &mut self,
        names: NameView,
        text: PaddedText,
        firsts: &[Span],
        section: Option<Section>,
        locator: &mut Locator,
    ) -> Result<()> {
        if firsts.is_empty() {
            return Ok(());
        }
        let (new, first_column) = (firsts.iter().copied(), names.len() - firsts.len());
        match section {
            Some(Section::Objective(_) | Section::Rows(..)) => {}
            Some(Section::Bounds | Section::List(_) | Section::Sos) => {
                new.clone().for_each(|name| check_unused_column(name, locator));
            }
            _ => new.clone().for_each(|name| check_operand(name, locator)),
        }
        // One pass over all the new bytes clears nearly every piece.
        let bytes = &names.bytes[names.range(first_column).start..];
        let (has_odd_byte, has_comma) = (has_odd_byte(bytes), memchr(b',', bytes).is_some());
        for (name, column) in new.zip(first_column as u32..) {
            if has_odd_byte || has_odd_end(text, name, has_comma) {
                check_characters(name, locator);
                if first_operand(locator.bytes(name)).is_some() {
                    self.0.push(DeferredColumnWarning { place: locator.place(name.start), column })?;
                }
            }
        }
        Ok(())
    }

    pub fn finish(self, names: NameView, report: &mut Report) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let table = NameTable::build(names, |_| 1)?;
        for &DeferredColumnWarning { place, column } in self.0.iter() {
            let name = names.raw(column as usize);
            let reading = match first_operand(name).unwrap_or_default().as_bytes() {
                b"" => "no name",
                operand if table.lookup(names).find(operand).is_none() => continue,
                _ if is_like_comment(name) => "a comment, which starts with \\ in LP format",
                _ => "another column with arithmetic or punctuation",
            };
            if report.lists_next(ErrorKind::DoubtfulName, Severity::Warning) {
                report.warn(place, LpError::DoubtfulName { name: name.into(), reading });
            }
        }
        Ok(())
    }
}

fn check_characters(name: Span, locator: &mut Locator) {
    let text = locator.bytes(name);
    if text[0].is_ascii_digit() || is_split(text) {
        let fault = || LpError::SplitName { column: text.into() };
        locator.add_lazily(ErrorKind::SplitName, Severity::Warning, name.start, fault);
    } else if is_like_number(text) {
        let fault = || LpError::DoubtfulName { name: text.into(), reading: "a number" };
        locator.add_lazily(ErrorKind::DoubtfulName, Severity::Warning, name.start, fault);
    } else if text[0] == b'.' {
        let reading = "starts with a point, which CPLEX drops and Xpress, MOSEK and GLPK refuse";
        let fault = || InputError::MisreadName { what: "column", name: text.into(), reading };
        locator.add_lazily(ErrorKind::MisreadName, Severity::Note, name.start, fault);
    }
}

/// For a label that looks like a header or a comment. No header starts right of the column `deepest`.
pub fn check_label(label: Span, deepest: u32, locator: &mut Locator) {
    let text = locator.bytes(label);
    if is_like_comment(text) {
        let reading = "a comment, which starts with \\ in LP format";
        let fault = || LpError::DoubtfulName { name: text.into(), reading };
        return locator.add_lazily(ErrorKind::DoubtfulName, Severity::Warning, label.start, fault);
    }
    let next = locator.text[label.end as usize..].iter().find(|&&byte| byte != b':' && !is_blank(byte));
    let stands_as_header = next.is_none_or(|&byte| is_gap(byte)) || locator.place(label.start).column <= deepest;
    let severity = if stands_as_header { Severity::Warning } else { Severity::Note };
    locator.add_lazily(ErrorKind::KeywordLabel, severity, label.start, || LpError::KeywordLabel { label: text.into() });
}

/// Whether there may be an operator, of LP format or of mathematics, or a blank other than ASCII's.
fn has_odd_byte(bytes: &[u8]) -> bool {
    let (blocks, rest) = bytes.as_chunks();
    let mut last = [0; 16];
    last[..rest.len()].copy_from_slice(rest);
    blocks.iter().chain([&last]).any(|&block| {
        let bytes = u8x16::from_array(block);
        let is = |byte: u8| bytes.simd_eq(u8x16::splat(byte));
        let is_sign = is(b'+') | is(b'-') | is(b'*') | is(b'^') | is(b'/') | is(b'|');
        // A byte beyond ASCII has the bit that the mask collects.
        (is_sign | is(b':') | is(b'<') | is(b'=') | is(b'>') | bytes).to_bitmask() != 0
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
pub fn check_unused_column(name: Span, locator: &mut Locator) {
    let text = locator.bytes(name);
    if is_keyword(text) {
        let expected = "a column's name, or a header at the start of a line";
        return locator.error(name.start, LpError::UnexpectedToken { expected, found: text.into() });
    }
    // A name may hold commas, but one at its end is a list in the style of another format.
    if matches!(text.last(), Some(b',' | b';')) {
        refuse_separator(name, locator);
    }
    let severity = locator.report.irregular_severity();
    locator.add_lazily(ErrorKind::UndeclaredColumn, severity, name.start, || LpError::UndeclaredColumn {
        column: text.into(),
    });
}

/// In `MAX ( x,y )` the comma is meant to part two names.
fn check_operand(name: Span, locator: &mut Locator) {
    let mut mode = 0;
    for byte in locator.bytes(name) {
        match byte {
            b'(' | b'[' => mode += 1,
            b')' | b']' => mode -= 1,
            b',' | b';' if mode <= 0 => return refuse_separator(name, locator),
            _ => {}
        }
    }
}

fn refuse_separator(name: Span, locator: &mut Locator) {
    let (expected, found) = ("a column's name, with a blank after it", locator.bytes(name).into());
    locator.error(name.start, LpError::UnexpectedToken { expected, found });
}
