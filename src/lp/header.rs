//! The headers of the sections.

use crate::problem::Sense;
use crate::problem::row_kind::{LAZY, ORDINARY, USER_CUT};
use crate::text::algebra::scanner::{Scanner, is_blank};

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Objective(Sense),
    /// With the rows' kind and lazy level.
    Rows(u8, u8),
    Bounds,
    List(ColumnListKind),
    Sos,
    PwlObj,
    Pwl,
    GeneralConstraints,
    NonlinearConstraints,
    /// What a problem cannot hold.
    Unsupported(&'static str),
    End,
}

/// A section that lists columns.
#[derive(Clone, Copy, PartialEq)]
pub enum ColumnListKind {
    Generals,
    Integers,
    Binaries,
    SemiContinuous,
    SemiIntegers,
}

/// Each section's name in a summary, and its spellings. A spelling comes before any that is the start of it.
const HEADERS: &[(Section, &str, &[&str])] = &[
    (Section::Objective(Sense::Min), "MINIMIZE", &["minimize", "minimise", "minimum", "min"]),
    (Section::Objective(Sense::Max), "MAXIMIZE", &["maximize", "maximise", "maximum", "max"]),
    (Section::Rows(ORDINARY, 0), "SUBJECT TO", &["subject to", "such that", "s.t.", "s.t", "st.", "st"]),
    (Section::Rows(LAZY, 0), "LAZY CONSTRAINTS", &["lazy constraints", "delayed rows"]),
    (Section::Rows(USER_CUT, 0), "USER CUTS", &["user cuts", "model cuts"]),
    (Section::Bounds, "BOUNDS", &["bounds", "bound"]),
    (
        Section::GeneralConstraints,
        "GENERAL CONSTRAINTS",
        &["general constraints", "general constraint", "gencons", "g.c."],
    ),
    (Section::NonlinearConstraints, "NONLINEAR CONSTRAINTS", &["nonlinear constraints", "nonlinear constraint"]),
    (Section::List(ColumnListKind::Generals), "GENERALS", &["generals", "general", "gens", "gen"]),
    (Section::List(ColumnListKind::Integers), "INTEGERS", &["integers", "integer", "ints", "int"]),
    (Section::List(ColumnListKind::Binaries), "BINARIES", &["binaries", "binary", "bins", "bin"]),
    (
        Section::List(ColumnListKind::SemiIntegers),
        "SEMI-INTEGERS",
        &["semi-integers", "semi-integer", "semi integers", "semi integer"],
    ),
    (
        Section::List(ColumnListKind::SemiContinuous),
        "SEMI-CONTINUOUS",
        &["semi-continuous", "semi continuous", "semis", "semi", "s.c."],
    ),
    (Section::Sos, "SOS", &["sos"]),
    (Section::PwlObj, "PWLOBJ", &["pwlobj"]),
    (Section::Pwl, "PWL", &["pwl"]),
    (Section::Unsupported("partial integers"), "", &["partial integers", "partial integer"]),
    (Section::Unsupported("a nonlinear objective"), "", &["nonlinear objective"]),
    (Section::Unsupported("scenarios"), "", &["scenario"]),
    (Section::End, "END", &["end"]),
];

/// Whether `name` alone on a line would be a header.
#[inline]
pub fn is_keyword(name: &[u8]) -> bool {
    let mut spellings = HEADERS.iter().flat_map(|(_, _, spellings)| *spellings);
    name.last().is_some_and(|&last| may_start_header(name[0], last))
        && spellings.any(|&spelling| name.eq_ignore_ascii_case(spelling.as_bytes()) && spelling != "scenario")
}

/// Of the headers' first words that could be a name, none is longer.
pub const LONGEST_FIRST_WORD: usize = "nonlinear".len();

/// A quick and loose test of a line's first word, which most names fail.
#[inline(always)]
pub fn may_start_header(first: u8, last: u8) -> bool {
    (last >= b'A' || last == b'.')
        && matches!(first | 0x20, b'b' | b'd' | b'e' | b'g' | b'i' | b'l' | b'm' | b'n' | b'p' | b's' | b'u')
}

pub struct SectionHeader {
    pub section: Section,
    pub name: &'static str,
    pub end: usize,
}

impl Scanner<'_> {
    /// The header at `at`, given that a line starts there.
    pub fn header(&self, at: usize) -> Option<SectionHeader> {
        let first = self.byte(at).to_ascii_lowercase();
        if !may_start_header(first, self.byte(self.word_end(at).saturating_sub(1))) {
            return None;
        }
        let header = HEADERS.iter().find_map(|&(section, name, spellings)| {
            let mut spellings = spellings.iter().filter(|spelling| spelling.as_bytes()[0] == first);
            let (section, end) = spellings.find_map(|spelling| self.spelled(at, spelling, section))?;
            Some(SectionHeader { section, name, end })
        })?;
        (!self.goes_on_as_name(header.end)).then_some(header)
    }

    /// Matches one spelling, with what may or must follow it.
    fn spelled(&self, at: usize, spelling: &str, mut section: Section) -> Option<(Section, usize)> {
        let mut end = self.after_words(at, spelling)?;
        let next = self.after_blanks(end);
        match (spelling, self.byte(next)) {
            ("subject to" | "such that", b':') if self.ends_word(next + 1) => end = next + 1,
            ("lazy constraints", level @ b'1'..=b'3') if next > end && self.ends_line(next + 1) => {
                (section, end) = (Section::Rows(LAZY, level - b'0'), next + 1);
            }
            ("scenario", _) if self.ends_word(next) || !self.ends_line(self.word_end(next)) => return None,
            _ => {}
        }
        self.ends_word(end).then_some((section, end))
    }

    fn after_words(&self, at: usize, words: &str) -> Option<usize> {
        let Some((first, second)) = words.split_once(' ') else { return self.after_word(at, words) };
        let end = self.after_word(at, first).filter(|&end| is_blank(self.byte(end)))?;
        self.after_word(self.after_blanks(end), second)
    }

    /// Whether what follows a keyword makes it a label or a column.
    fn goes_on_as_name(&self, end: usize) -> bool {
        let next = self.after_blanks(end);
        b":<>=*^".contains(&self.byte(next)) || self.after_word(next, "free").is_some_and(|end| self.ends_line(end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_header_passes_the_quick_tests() {
        for spelling in HEADERS.iter().flat_map(|(_, _, spellings)| *spellings) {
            let word = spelling.split(' ').next().unwrap().as_bytes();
            assert!(may_start_header(word[0], word[word.len() - 1]), "{spelling}");
            assert!(word.len() <= LONGEST_FIRST_WORD || word.contains(&b'-'), "{spelling}");
        }
    }
}
