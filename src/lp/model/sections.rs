//! The problem's name and sense, and the sections of its file.

use crate::error::{ErrorKind, LpError, Place, Report, Result, Severity};
use crate::format::Layout;
use crate::lp::columns::ColumnNumbering;
use crate::lp::header::Section;
use crate::lp::piece::EndingHeader;
use crate::memory::{PaddedText, push_onto};
use crate::problem::row_kind::ORDINARY;
use crate::problem::{self, NameView, Origin, Problem, Sense};
use crate::source::Locator;

#[derive(Default)]
pub struct SectionTracker {
    pub name: String,
    pub section: Option<Section>,
    sense: Option<Sense>,
    sections: Vec<problem::Section>,
    /// The column of the header that is indented furthest.
    pub deepest: u32,
    /// The sections so far that have a usual place, each once.
    ranked: Vec<(Section, &'static str)>,
    /// The header after the objective, unless it is that of the rows. It may have been meant as the first term.
    early_header: Option<(Vec<u8>, Place)>,
}

impl SectionTracker {
    pub fn enter(
        &mut self,
        header: &EndingHeader,
        rows: usize,
        columns: &ColumnNumbering,
        text: PaddedText,
        locator: &mut Locator,
    ) -> Result<()> {
        let (word, place) = (locator.bytes(header.word), locator.place(header.word.start));
        if columns.contains(text, header.word) {
            let fault = || LpError::KeywordColumn { column: word.into() };
            locator.add_lazily(ErrorKind::KeywordColumn, Severity::Warning, header.word.start, fault);
        } else if matches!((self.section, header.section), (Some(Section::Objective(_)), Section::List(_))) {
            self.early_header = Some((word.to_vec(), place));
        }
        if locator.report.is_thorough() {
            self.note_portability(header, word, place, locator.report);
        }
        match header.section {
            Section::Objective(_) if self.sense.is_some() || rows > 0 || self.sections.len() > 1 => {
                locator.report.error(place, LpError::MisplacedObjective);
            }
            Section::Objective(sense) => self.sense = Some(sense),
            Section::End if header.is_unterminated && self.may_be_cut_name(word, place, columns) => {
                locator.report.error(place, LpError::DoubtfulEnd { text: word.into() });
            }
            _ => {}
        }
        (self.section, self.deepest) = (Some(header.section), self.deepest.max(place.column));
        push_onto(&mut self.sections, problem::Section { name: header.name, line: place.line })
    }

    fn note_portability(&mut self, header: &EndingHeader, word: &[u8], place: Place, report: &mut Report) {
        let lists_columns = matches!(header.section, Section::Bounds | Section::List(_));
        let with_data = (lists_columns && !header.is_alone).then_some("has data on its line, which CPLEX misreads");
        if let Some(reading) = misread_spelling(word).or(with_data) {
            report.note(place, LpError::RareHeader { text: word.into(), reading });
        }
        let Some(own_rank) = rank(header.section) else { return };
        let is_later = |&&(other, _): &&(Section, _)| other == header.section || rank(other) > Some(own_rank);
        match self.ranked.iter().find(is_later) {
            Some(&(_, after)) => report.note(place, LpError::SectionOrder { section: header.name, after }),
            None => self.ranked.push((header.section, header.name)),
        }
    }

    /// Whether the `end` that a file stops with may be the start of a name such as `end_time`.
    fn may_be_cut_name(&self, word: &[u8], place: Place, columns: &ColumnNumbering) -> bool {
        let table = columns.table();
        let names = table.names.view();
        place.column > self.deepest || (0..names.len()).any(|column| names.raw(column).starts_with(word))
    }

    pub fn finish(self, names: NameView, report: &mut Report) -> Problem {
        if let Some((word, place)) = self.early_header
            && (0..names.len()).any(|column| names.raw(column) == word)
        {
            report.warn(place, LpError::KeywordColumn { column: word[..].into() });
        }
        let origin = Origin { sections: self.sections, ..Origin::new(Layout::Algebraic) };
        Problem { name: self.name, sense: self.sense.unwrap_or_default(), origin: Some(origin), ..Problem::default() }
    }
}

/// A section's place in the order that all solvers take. The vendors' own sections have none.
fn rank(section: Section) -> Option<u8> {
    match section {
        Section::Rows(ORDINARY, _) => Some(0),
        Section::Rows(..) => Some(1),
        Section::Bounds => Some(2),
        Section::List(_) => Some(3),
        Section::Sos => Some(4),
        _ => None,
    }
}

/// What goes wrong in other solvers with this spelling of a header, as the rest of a sentence.
fn misread_spelling(header: &[u8]) -> Option<&'static str> {
    Some(match &header.to_ascii_lowercase()[..] {
        b"minimise" | b"maximise" => {
            "makes SCIP drop the objective, and Gurobi, CPLEX, Xpress, MOSEK and GLPK refuse it"
        }
        b"s.t" => "makes Xpress drop the rows, and Gurobi, MOSEK, COPT, HiGHS and SCIP refuse it",
        [.., b':'] => "has a colon, which Gurobi, MOSEK, COPT, HiGHS, SCIP and GLPK refuse",
        b"gens" | b"bins" => "is refused by Gurobi, MOSEK, COPT, HiGHS, SCIP and GLPK",
        b"int" | b"ints" => "is a column to MOSEK, and Gurobi and HiGHS refuse it",
        b"integer" | b"integers" => "makes MOSEK set each upper bound to 1",
        b"semi" | b"semis" | b"s.c." => "is a column to MOSEK",
        b"semi-continuous" => return None,
        [b's', b'e', b'm', b'i', b'-', ..] => "is refused by Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK",
        [b's', b'e', b'm', b'i', ..] => "has two words, which Gurobi, MOSEK and HiGHS misread",
        _ => return None,
    })
}
