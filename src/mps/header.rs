//! Whether a line is a header. Nothing else decides that.
//!
//! A header is a keyword in column 1, but there are exceptions both ways: LINDO indents its headers,
//! data may start in column 1, and a name may be spelled like a keyword. So the question is asked in
//! four situations, and each has its function here: [`ends_data`] within a section,
//! [`between_sections`], [`ends_skipping`] and [`after_endata`].

use super::keyword::{self, Keyword, SectionGroup};
use super::syntax::{FileStyle, SectionSyntax};
use crate::text::{Line, Span, is_number};

pub fn is_comment(line: &[u8]) -> bool {
    matches!(line.first(), Some(b'*' | b'$' | b'&'))
}

/// Whether a file in which a line starts with `word` is MPS.
pub fn recognize(word: &[u8]) -> bool {
    Keyword::of(word).is_some_and(|keyword| keyword.opens_file() || keyword == Keyword::Columns)
}

/// Whether `line`, which is neither blank nor a comment, ends the data of a section. If so,
/// [`between_sections`] will then tell which header it is, if any.
pub fn ends_data(text: &[u8], line: &Line, syntax: &SectionSyntax) -> bool {
    let in_column_1 = line.field(0).start == line.span.start;
    if in_column_1 && (syntax.style.fixed || is_misspelled(text, line, syntax)) {
        return true;
    }
    if !in_column_1 && !syntax.style.indented {
        return false;
    }
    unless_data(text, line).is_some()
        || (unsupported(text, line).is_some() && !syntax.is_declared(line.field(0).of(text)))
}

/// A word or two that name nothing: a misspelled header rather than data.
fn is_misspelled(text: &[u8], line: &Line, syntax: &SectionSyntax) -> bool {
    let is_meaningless = |field: Span| !is_number(field.of(text)) && !syntax.is_declared(field.of(text));
    // A scan has no index of the columns, so any word could be one.
    let may_be_columns = syntax.section.group() == SectionGroup::Extension && syntax.columns.is_none();
    let may_start_constraint = syntax.section == Keyword::Gencons && line.count == 2;
    if line.count > 2 || line.field(0).len() <= 2 || may_be_columns || may_start_constraint {
        return false;
    }
    line.fields().all(is_meaningless)
}

/// How far the file has got.
#[derive(Clone, Copy, PartialEq)]
pub enum HeaderContext {
    /// No header has come yet, so the line may be part of a title.
    Top,
    /// NAME had no name, which may follow indented. Even so, a keyword there is a header.
    AfterBareName {
        has_rows: bool,
    },
    Elsewhere {
        has_rows: bool,
    },
}

pub enum HeaderMatch {
    Known(Keyword),
    /// With what a problem cannot hold.
    Unsupported(&'static str),
    None,
}

/// What `line`, which is neither blank nor a comment, is where no section of data is open.
pub fn between_sections(text: &[u8], line: &Line, style: FileStyle, context: HeaderContext) -> HeaderMatch {
    let in_column_1 = line.field(0).start == 0;
    let stands_as_header = in_column_1 || style.indented;
    let (keyword, has_rows) = match context {
        HeaderContext::Top => (first_keyword(text, line), false),
        HeaderContext::Elsewhere { .. } if !stands_as_header => return HeaderMatch::None,
        HeaderContext::AfterBareName { has_rows } | HeaderContext::Elsewhere { has_rows } => {
            let could_be_data = has_rows && !(style.fixed && in_column_1);
            (if could_be_data { unless_data(text, line) } else { Keyword::of(line.field(0).of(text)) }, has_rows)
        }
    };
    match (keyword, unsupported(text, line)) {
        (Some(keyword), _) => HeaderMatch::Known(keyword),
        (None, Some(feature)) if has_rows && stands_as_header => HeaderMatch::Unsupported(feature),
        (None, _) => HeaderMatch::None,
    }
}

/// A title may start with a word such as "Bounds" or "Name".
fn first_keyword(text: &[u8], line: &Line) -> Option<Keyword> {
    let word = line.field(0).of(text);
    let keyword = Keyword::of(word)?;
    let is_prose = line.count > 2 && word.iter().any(u8::is_ascii_lowercase);
    let opens_file = keyword.opens_file() && (keyword.takes_arguments() || unless_data(text, line).is_some());
    (line.count == 1 || (opens_file && !is_prose)).then_some(keyword)
}

/// Whether `line`, which is no known header, ends a section that is being skipped as an unknown one.
pub fn ends_skipping(text: &[u8], line: &Line) -> bool {
    line.field(0).start == 0 && !line.fields().last().is_some_and(|last| is_number(last.of(text)))
}

/// Whether `line` starts a section, although the file has ended.
pub fn after_endata(line: &[u8]) -> bool {
    let starts_with_letter = line.first().is_some_and(u8::is_ascii_alphabetic);
    starts_with_letter && unless_data(line, &Line::split(line)).is_some_and(|keyword| keyword != Keyword::Endata)
}

/// The keyword that `line` starts with, unless the line reads as data, such as `RHS cap 9`.
fn unless_data(text: &[u8], line: &Line) -> Option<Keyword> {
    let keyword = Keyword::of(line.fields().next()?.of(text))?;
    let count = fields_before_comment(keyword, text, line);
    let ends_in_number = is_number(line.field(count - 1).of(text));
    let is_data = match keyword {
        Keyword::Endata => count > 1 && ends_in_number,
        _ if keyword.takes_arguments() => count > 2 && ends_in_number,
        _ => count > 2 || ends_in_number,
    };
    (!is_data).then_some(keyword)
}

/// How many fields of a header stand before any `$` comment. Its first argument may be a name with a `$`.
pub fn fields_before_comment(keyword: Keyword, text: &[u8], line: &Line) -> usize {
    let names = 1 + usize::from(keyword.takes_arguments());
    for (i, field) in line.fields().enumerate() {
        if field.of(text) == b"$" || (i >= names && field.of(text).starts_with(b"$")) {
            return i;
        }
    }
    line.fields().len()
}

fn unsupported(text: &[u8], line: &Line) -> Option<&'static str> {
    let feature = keyword::unsupported(line.field(0).of(text))?;
    // SCENARIOS goes on with their number.
    let fields = line.fields().take_while(|field| !field.of(text).starts_with(b"$")).count();
    (fields <= 2).then_some(feature)
}
