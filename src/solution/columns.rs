//! From a name in a solution to a column. A solver may spell the name in its own way, or add columns of its own.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use encoding_rs::WINDOWS_1252;

use crate::error::{Result, decode};
use crate::options::Options;
use crate::output::NameStyle;
use crate::output::names::{ADDED_BY_SOLVERS, output_names};
use crate::problem::{Names, NamesOrNumbered, Problem};
use crate::text::{NameIndex, NameLookup};

#[derive(Clone, Copy, PartialEq)]
pub enum ColumnMatch {
    One(usize),
    Several,
}

pub struct ColumnLookup<'a> {
    pub problem: &'a Problem,
    /// Whether the columns go by `x0`, `x1` and so on.
    pub is_numbered: bool,
    index: NameIndex,
    /// The first column of each name that several have, sorted.
    shared: Vec<usize>,
    /// Names with blanks, as SCIP and HiGHS write them: with underscores.
    without_blanks: OnceLock<HashMap<String, ColumnMatch>>,
    respelled: AtomicUsize,
    /// Whether a name that several columns have is left out, and is no error.
    pub passes_over_shared: bool,
    pub has_offset: bool,
    /// How many columns an LP file of ours has: those for the offset and the ranges come after the problem's.
    pub len_in_lp_file: usize,
}

impl<'a> ColumnLookup<'a> {
    /// The columns go by these `names`, or by numbered ones if there are none.
    pub fn new(names: &Names, problem: &'a Problem, options: &Options) -> Result<Self> {
        let labels = output_names(NamesOrNumbered::columns(problem).with_names(names), NameStyle::Stored)?;
        let index = NameIndex::build(&labels, |tasks| options.threads_for(tasks))?;
        let mut shared: Vec<_> = index.table.repeats(index.names.view(), |j| j)?.iter().map(|found| found[1]).collect();
        shared.sort_unstable();
        let (is_numbered, has_offset) = (names.is_empty(), problem.has_offset());
        let ranges = (0..problem.a.rows).filter(|&i| problem.is_range(i)).count();
        let len_in_lp_file = problem.c.len() + usize::from(has_offset) + ranges;
        let (without_blanks, respelled, passes_over_shared) = Default::default();
        Ok(Self {
            problem,
            is_numbered,
            index,
            shared,
            without_blanks,
            respelled,
            passes_over_shared,
            has_offset,
            len_in_lp_file,
        })
    }

    pub fn passing_over_shared_names(self) -> Self {
        Self { passes_over_shared: true, ..self }
    }

    /// How often [`find`](Self::find) has found a column under a spelling other than its name.
    pub fn respelled(&self) -> usize {
        self.respelled.load(Relaxed)
    }

    pub fn len(&self) -> usize {
        self.problem.c.len()
    }

    /// Whether the problem's file has its columns in other places, or numbers them otherwise.
    pub fn have_moved(&self) -> bool {
        self.problem.origin.as_ref().is_some_and(|origin| origin.has_moved_columns)
    }

    /// Finds names as the problem spells them.
    pub fn lookup(&self) -> NameLookup<'_> {
        self.index.table.lookup(self.index.names.view())
    }

    /// For a column that [`lookup`](Self::lookup) has found.
    #[inline]
    pub fn confirm(&self, column: usize) -> ColumnMatch {
        let is_shared = |first: usize| self.shared.binary_search(&first).is_ok();
        if !self.shared.is_empty() && self.index.find(self.index.names.raw(column)).is_some_and(is_shared) {
            return ColumnMatch::Several;
        }
        ColumnMatch::One(column)
    }

    /// The column of `name`, in any spelling that a solver is known to give it.
    pub fn find(&self, name: &[u8]) -> Option<ColumnMatch> {
        if let Some(column) = self.index.find(name) {
            return Some(self.confirm(column));
        }
        // HiGHS and Gurobi call nameless columns so.
        if let (true, [b'c' | b'C', number @ ..]) = (self.is_numbered, name) {
            return self.index.find(&[b"x", number].concat()).map(ColumnMatch::One);
        }
        let text = decode(name).into_owned();
        let spellings = [from_latin_1(&text), unescaped(&text, '\\'), unescaped(&text, '@')];
        let found = [Some(text)].into_iter().chain(spellings).flatten().find_map(|text| self.find_text(&text))?;
        self.respelled.fetch_add(1, Relaxed);
        Some(found)
    }

    fn find_text(&self, text: &str) -> Option<ColumnMatch> {
        let in_1252 = || self.index.find(&WINDOWS_1252.encode(text).0).filter(|&j| decode(self.name(j)) == text);
        let found = self.index.find(text.as_bytes()).or_else(in_1252).map(|column| self.confirm(column));
        found.or_else(|| self.without_blanks.get_or_init(|| self.names_without_blanks()).get(text).copied())
    }

    fn names_without_blanks(&self) -> HashMap<String, ColumnMatch> {
        let mut found = HashMap::new();
        for j in (0..self.len()).filter(|&j| self.name(j).contains(&b' ')) {
            let spelling = decode(self.name(j)).replace(' ', "_");
            found.entry(spelling).and_modify(|known| *known = ColumnMatch::Several).or_insert(ColumnMatch::One(j));
        }
        found
    }

    pub fn name(&self, column: usize) -> &[u8] {
        self.index.names.raw(column)
    }

    /// Whether this is a column that our LP writer adds for the offset or a range, Gurobi for a range, or Xpress
    /// for a piecewise objective.
    pub fn is_added(&self, name: &[u8]) -> bool {
        let slack_row = || {
            let number = str::from_utf8(name).ok()?.strip_prefix("range_")?.trim_start_matches('_');
            number.parse().ok().filter(|&i: &usize| i < self.problem.a.rows)
        };
        let is_offset = name.strip_prefix(b"offset").is_some_and(|number| number.iter().all(u8::is_ascii_digit));
        (is_offset && self.has_offset)
            || slack_row().is_some_and(|i| self.problem.is_range(i))
            || ADDED_BY_SOLVERS.iter().any(|start| name.starts_with(start.as_bytes()))
    }
}

/// CPLEX takes each byte of a model for a character of Latin-1, and writes those characters in UTF-8.
fn from_latin_1(text: &str) -> Option<String> {
    let bytes: Option<Vec<u8>> = text.chars().map(|c| u8::try_from(c).ok()).collect();
    bytes.filter(|bytes| !bytes.is_ascii()).map(|bytes| decode(&bytes).into_owned())
}

/// Undoes the escapes that start with `mark`: `\x1b` as `optread solve` writes it, or Xpress's `@20`.
fn unescaped(text: &str, mark: char) -> Option<String> {
    let (mut plain, mut rest) = text.split_once(mark).map(|(before, after)| (before.to_owned(), after))?;
    loop {
        let (character, len) =
            if mark == '@' { hexadecimal(rest, 0..2) } else { python_escape(rest) }.unwrap_or((mark, 0));
        plain.push(character);
        let Some((before, after)) = rest[len..].split_once(mark) else { return Some(plain + &rest[len..]) };
        plain.push_str(before);
        rest = after;
    }
}

/// The character that `text` spells after a backslash, and the length of that spelling.
fn python_escape(text: &str) -> Option<(char, usize)> {
    match text.as_bytes().first()? {
        b't' => Some(('\t', 1)),
        b'n' => Some(('\n', 1)),
        b'r' => Some(('\r', 1)),
        b'x' => hexadecimal(text, 1..3),
        b'u' => hexadecimal(text, 1..5),
        b'U' => hexadecimal(text, 1..9),
        _ => None,
    }
}

fn hexadecimal(text: &str, digits: std::ops::Range<usize>) -> Option<(char, usize)> {
    Some((char::from_u32(u32::from_str_radix(text.get(digits.clone())?, 16).ok()?)?, digits.end))
}
