//! What decides how the lines of a section are split into fields.

use super::keyword::Keyword;
use crate::cpu::Cpu;
use crate::error::MpsError;
use crate::text::{Line, NameLookup};

/// What holds for a whole file.
#[derive(Clone, Copy)]
pub struct FileStyle {
    pub fixed: bool,
    pub strict: bool,
    /// Headers are indented, as LINDO writes them.
    pub indented: bool,
    pub cpu: Cpu,
}

/// How to read the lines of one section.
#[derive(Clone, Copy)]
pub struct SectionSyntax<'a> {
    pub style: FileStyle,
    pub section: Keyword,
    /// The names that its lines may use. They tell a name from a `$` comment, and from a misspelled header.
    pub rows: Option<NameLookup<'a>>,
    pub columns: Option<NameLookup<'a>>,
    /// Whether a plain header of another such section is passed to the parser as if it were data.
    pub runs_on: bool,
}

impl SectionSyntax<'_> {
    pub fn new(style: FileStyle, section: Keyword) -> Self {
        Self { style, section, rows: None, columns: None, runs_on: false }
    }

    /// Whether `line` is such a header as [`runs_on`](Self::runs_on) is about: the keyword and one name.
    #[inline(always)]
    pub(super) fn is_next_of_run(&self, text: &[u8], line: &Line) -> bool {
        line.count == 2
            && self.runs_on
            && line.field(0).start == line.span.start
            && !line.dollar
            && line.field(0).of(text) == self.section.name().as_bytes()
    }

    pub(super) fn is_declared(&self, name: &[u8]) -> bool {
        let has = |names: NameLookup| names.find(name).is_some();
        self.rows.is_some_and(has) || self.columns.is_some_and(has)
    }

    /// Whether `field`, the line's field number `i`, starts a comment.
    pub(super) fn starts_comment(&self, i: usize, field: &[u8]) -> bool {
        let always_names = if self.section.declares_rows() || self.section == Keyword::Bounds { 2 } else { 1 };
        i >= always_names && field.starts_with(b"$") && !self.is_declared(field)
    }

    pub fn illegal(&self, expected: &'static str) -> MpsError {
        MpsError::IllegalDataLine { section: self.section.name(), expected }
    }
}
