//! The problem's name and sense, and the sections of its file.

use crate::error::{ErrorKind, LpError, Place, Result, Severity};
use crate::lp::columns::Columns;
use crate::lp::header::Section;
use crate::lp::piece::Ending;
use crate::lp::places::Stretch;
use crate::memory::push_onto;
use crate::problem::{self, Layout, Origin, Problem, Sense};

#[derive(Default)]
pub struct Outline {
    pub name: String,
    pub section: Option<Section>,
    sense: Option<Sense>,
    sections: Vec<problem::Section>,
    /// The column of the header that is indented furthest.
    deepest: u32,
}

impl Outline {
    pub fn enter(&mut self, header: &Ending, rows: usize, columns: &Columns, stretch: &mut Stretch) -> Result<()> {
        let (word, place) = (stretch.bytes(header.word), stretch.place(header.word.start));
        if columns.contains(stretch.text, header.word) {
            let fault = || LpError::KeywordColumn { column: word.into() };
            stretch.complain(ErrorKind::KeywordColumn, Severity::Warning, header.word.start, fault);
        }
        match header.section {
            Section::Objective(_) if self.sense.is_some() || rows > 0 || self.sections.len() > 1 => {
                stretch.report.error(place, LpError::MisplacedObjective);
            }
            Section::Objective(sense) => self.sense = Some(sense),
            Section::End if header.is_unterminated && self.may_be_cut_name(word, place, columns) => {
                stretch.report.error(place, LpError::DoubtfulEnd { text: word.into() });
            }
            _ => {}
        }
        (self.section, self.deepest) = (Some(header.section), self.deepest.max(place.column));
        push_onto(&mut self.sections, problem::Section { name: header.name, line: place.line })
    }

    /// Whether the `end` that a file stops with may be the start of a name such as `end_time`.
    fn may_be_cut_name(&self, word: &[u8], place: Place, columns: &Columns) -> bool {
        let table = columns.table();
        let names = table.names.view();
        place.column > self.deepest || (0..names.len()).any(|column| names.raw(column).starts_with(word))
    }

    pub fn finish(self) -> Problem {
        let origin = Origin { sections: self.sections, ..Origin::new(Layout::Algebraic) };
        Problem { name: self.name, sense: self.sense.unwrap_or_default(), origin: Some(origin), ..Problem::default() }
    }
}
