//! A fault with its place, and how the two are shown.

use std::fmt;

use super::fault::escape;
use super::{ErrorKind, Fault, Place, decode};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The file cannot be read.
    Error,
    /// The file is read, but perhaps not as its author meant.
    Warning,
    /// Nearly all solvers read this as we do. Only [`check`](crate::check) lists notes.
    Note,
}

/// A fault and where it is.
///
/// ```
/// let text = "ROWS\n N cost\nCOLUMNS\n x cots 1\nENDATA";
/// let fault = &optread::check(text.as_bytes(), &Default::default())?[0];
/// assert_eq!((fault.line, fault.column), (4, 4));
/// assert_eq!(fault.source_line.as_deref(), Some(" x cots 1"));
/// println!("{fault}");
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the read.
    pub severity: Severity,
    /// What is wrong.
    pub fault: Fault,
    /// The line, from 1.
    pub line: u64,
    /// The character in that line, from 1.
    pub column: u32,
    /// The line, shortened and safe to print. The warnings of a successful read have none.
    pub source_line: Option<String>,
    /// Spaces and carets that mark the place when printed under `source_line`.
    pub caret: Option<String>,
    /// What to do about it, or how solvers read it.
    pub help: Option<String>,
    /// How many later diagnostics of this kind and severity were counted but not listed.
    pub omitted: u64,
}

/// How many characters of a long line are shown on each side of the place.
const CONTEXT: usize = 70;

const TYPOGRAPHIC: [char; 6] = ['\u{A0}', '\u{202F}', '\u{2212}', '\u{2013}', '\u{2018}', '\u{2019}'];

impl Diagnostic {
    pub(crate) fn new(severity: Severity, place: Place, fault: Fault) -> Self {
        let help = fault.help().map(str::to_owned);
        let Place { line, column } = place;
        Self { severity, fault, line, column, source_line: None, caret: None, help, omitted: 0 }
    }

    /// The kind of its fault.
    pub fn kind(&self) -> ErrorKind {
        self.fault.kind()
    }

    pub(crate) fn place(&self) -> Place {
        Place { line: self.line, column: self.column }
    }

    /// For a line that could not be quoted: a column that was known only as a field becomes 1.
    pub(crate) fn default_column(&mut self) {
        self.column = self.place().column_in("");
    }

    /// Takes the source line from `line`, and works out a column that was known only as a field.
    pub(crate) fn quote(&mut self, line: &[u8]) {
        // These faults are about the bytes, which may be no text at all.
        let about_bytes = matches!(self.kind(), ErrorKind::UnknownFormat | ErrorKind::CorruptArchive);
        if about_bytes && !is_text(line) {
            return;
        }
        let line = decode(line);
        self.column = self.place().column_in(&line);
        if self.severity == Severity::Error && !about_bytes && !line.is_ascii() && line.contains(TYPOGRAPHIC) {
            self.help = Some("this line has a no-break space, a typographic minus or a curly quote, as text copied from a web page or a word processor does; use plain ASCII".into());
        }
        let before = self.column as usize - 1;
        let skipped = before.saturating_sub(CONTEXT);
        let show = |c: char| if c == '\t' { " ".to_owned() } else { escape(c) };
        let mut chars = line.trim_end_matches([' ', '\t']).chars().skip(skipped);
        let mut left = String::from(if skipped > 0 { "..." } else { "" });
        left.extend(chars.by_ref().take(before - skipped).map(show));
        let mut right: String = chars.by_ref().take(CONTEXT).map(show).collect();
        let width = right.chars().take_while(|&c| c != ' ').count().max(1);
        right.extend(chars.next().map(|_| "..."));
        self.caret = Some(" ".repeat(left.chars().count()) + &"^".repeat(width));
        self.source_line = Some(left + &right);
    }
}

fn is_text(line: &[u8]) -> bool {
    str::from_utf8(line).is_ok_and(|line| line.chars().all(|c| c == '\t' || !c.is_control()))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.fault)?;
        if self.omitted > 0 {
            write!(f, " (and {} more of this kind)", self.omitted)?;
        }
        if let (Some(line), Some(caret)) = (&self.source_line, &self.caret) {
            let number = format!("{:>5}", self.line);
            write!(f, "\n{number} | {line}\n{} | {caret}", " ".repeat(number.len()))?;
        }
        self.help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}
