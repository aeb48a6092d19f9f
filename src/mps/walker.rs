//! Walks from header to header. It checks their order and reads the sections that hold one value.
//! The sections that hold data are the caller's.

use super::fixed;
use super::header::{self, HeaderContext, HeaderMatch};
use super::keyword::{Keyword, STANDARD_ORDER, sense_named};
use super::syntax::FileStyle;
use crate::cpu::Cpu;
use crate::error::{InputError, MpsError, Place, Report, Result, decode};
use crate::format::Layout;
use crate::memory::push_onto;
use crate::options::Options;
use crate::problem::{Section, Sense};
use crate::source::{Cursor, Locator};
use crate::text::{Line, Span};

/// The header of a section that holds data.
#[derive(Default)]
pub struct HeaderLine {
    pub text: Vec<u8>,
    pub line: u64,
    /// The fields after the keyword.
    pub arguments: Vec<Span>,
}

impl HeaderLine {
    pub fn place(&self) -> Place {
        Place::line(self.line)
    }

    pub fn place_of(&self, argument: Span) -> Place {
        Place::after(self.line, &self.text[..argument.start as usize])
    }
}

/// All of `fields` as one, with the blanks between them.
pub fn joined(fields: &[Span]) -> Option<Span> {
    Some(Span { start: fields.first()?.start, end: fields.last()?.end })
}

/// A row that a section names, and where.
#[derive(Clone)]
pub struct RequestedRow {
    pub name: Vec<u8>,
    pub place: Place,
}

/// The rows that OBJNAME and REFROW name. Both are needed before the rows are read.
#[derive(Clone, Default)]
pub struct RequestedRows {
    pub objective: Option<RequestedRow>,
    pub reference: Option<RequestedRow>,
}

impl RequestedRows {
    /// Takes the requests that are new, and returns whether there were any.
    pub fn learn(&mut self, found: &Self) -> bool {
        let mut is_new = false;
        for (known, found) in [(&mut self.objective, &found.objective), (&mut self.reference, &found.reference)] {
            if known.is_none() && found.is_some() {
                known.clone_from(found);
                is_new = true;
            }
        }
        is_new
    }
}

/// What a line that is no header belongs to.
#[derive(Clone, Copy, PartialEq)]
enum WalkerState {
    Preamble,
    AwaitsValue(Keyword),
    Complete(Keyword),
    Skipping,
    /// A data section has just ended, so the line is a header, known or not.
    AfterData,
}

pub struct HeaderWalker {
    pub style: FileStyle,
    pub name: String,
    pub requested: RequestedRows,
    pub sections: Vec<Section>,
    pub header: HeaderLine,
    sense: Option<Sense>,
    sense_comment: Option<Place>,
    /// The line of each keyword's first section, or 0.
    seen: [u64; Keyword::COUNT],
    state: WalkerState,
}

impl HeaderWalker {
    pub fn new(layout: Layout, options: &Options) -> Self {
        let fixed = layout == Layout::Fixed;
        Self {
            style: FileStyle { fixed, strict: options.strict, indented: false, cpu: Cpu::chosen(options) },
            name: String::new(),
            requested: RequestedRows::default(),
            sections: Vec::new(),
            header: HeaderLine::default(),
            sense: None,
            sense_comment: None,
            seen: [0; Keyword::COUNT],
            state: WalkerState::Preamble,
        }
    }

    pub fn line_of(&self, keyword: Keyword) -> Option<u64> {
        Some(self.seen[keyword as usize]).filter(|&line| line > 0)
    }

    /// Moves past the header of the next data section. `None` at the end, or when reading should stop.
    pub fn next(&mut self, cursor: &mut Cursor) -> Result<Option<Keyword>> {
        while !cursor.report.halted() {
            let Some(mut locator) = cursor.next_line()? else {
                cursor.report.error(cursor.last_place(), MpsError::MissingEndata);
                break;
            };
            match self.line(&mut locator)? {
                Some(Keyword::Endata) => return after_endata(cursor).map(|()| None),
                Some(keyword) if !locator.report.halted() => return Ok(Some(keyword)),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The sense, once the file has been read.
    pub fn sense(&self, report: &mut Report, options: &Options) -> Sense {
        let (None, Some(place)) = (self.sense, self.sense_comment) else { return self.sense.unwrap_or_default() };
        let ignored = options.dialect.ignore_sense_comment;
        let reading = if ignored { "; it is ignored" } else { "; it is obeyed" };
        report.warn(place, MpsError::SenseInComment { reading });
        if ignored { Sense::Min } else { Sense::Max }
    }

    fn line(&mut self, locator: &mut Locator) -> Result<Option<Keyword>> {
        let text = if self.style.fixed { &locator.text[..locator.text.len().min(fixed::WIDTH)] } else { locator.text };
        let line = Line::split(text);
        if line.count == 0 || header::is_comment(text) {
            if self.line_of(Keyword::Rows).is_none() && text.trim_ascii_end().eq_ignore_ascii_case(b"*SENSE:Maximize") {
                self.sense_comment = Some(locator.place(0));
            }
            return Ok(None);
        }
        let first = line.field(0);
        match header::between_sections(text, &line, self.style, self.context()) {
            HeaderMatch::Known(keyword) => {
                self.style.indented |= first.start > 0;
                return self.open(keyword, text, &line, locator);
            }
            HeaderMatch::Unsupported(feature) => {
                locator.error(first.start, InputError::UnsupportedFeature { feature });
                self.state = WalkerState::Skipping;
            }
            HeaderMatch::None => self.other_line(text, &line, locator),
        }
        Ok(None)
    }

    fn context(&self) -> HeaderContext {
        let has_rows = self.line_of(Keyword::Rows).is_some();
        match self.state {
            WalkerState::Preamble => HeaderContext::Top,
            WalkerState::AwaitsValue(Keyword::Name) => HeaderContext::AfterBareName { has_rows },
            _ => HeaderContext::Elsewhere { has_rows },
        }
    }

    /// Takes a line that is no known header.
    fn other_line(&mut self, text: &[u8], line: &Line, locator: &mut Locator) {
        let first = line.field(0);
        match self.state {
            WalkerState::Preamble => {
                locator.warn(first.start, InputError::SkippedText { what: "text above the first section" })
            }
            WalkerState::AwaitsValue(keyword) if !(keyword == Keyword::Name && first.start == 0) => {
                let fields: Vec<_> = line
                    .fields()
                    .enumerate()
                    .take_while(|(i, field)| *i == 0 || field.of(text)[0] != b'$')
                    .map(|(_, field)| field)
                    .collect();
                self.value(keyword, &fields, locator);
            }
            WalkerState::Skipping if !header::ends_skipping(text, line) => {}
            WalkerState::Complete(keyword) if first.start > 0 => {
                locator.error(first.start, MpsError::IllegalDataLine { section: keyword.name(), expected: "a header" });
            }
            _ => {
                locator.error(first.start, MpsError::UnknownSection { section: first.of(text).into() });
                self.state = WalkerState::Skipping;
            }
        }
    }

    fn open(&mut self, keyword: Keyword, text: &[u8], line: &Line, locator: &mut Locator) -> Result<Option<Keyword>> {
        if let Some(fault) = self.misplaced(keyword) {
            locator.error(line.field(0).start, fault);
            self.state = WalkerState::Skipping;
            return Ok(Some(keyword).filter(|&keyword| keyword == Keyword::Endata));
        }
        if let Some(fault) = self.style.strict.then(|| self.against_standard(keyword)).flatten() {
            locator.error(line.field(0).start, fault);
        }
        if self.line_of(keyword).is_none() {
            self.seen[keyword as usize] = locator.start.line;
        }
        push_onto(&mut self.sections, Section { name: keyword.name(), line: locator.start.line })?;

        let HeaderLine { text: kept, line: number, arguments } = &mut self.header;
        text.clone_into(kept);
        *number = locator.start.line;
        arguments.clear();
        if keyword == Keyword::Name && line.count > 2 {
            arguments.extend(crate::text::fields::<false>(text).skip(1).take_while(|field| field.of(text) != b"$"));
        } else {
            arguments.extend(line.fields().take(header::fields_before_comment(keyword, text, line)).skip(1));
        }
        if let Some(extra) = arguments.first().filter(|_| !keyword.takes_arguments() && keyword != Keyword::Endata) {
            locator.warn(extra.start, InputError::SkippedText { what: "text after the header" });
        }
        self.state = WalkerState::AfterData;
        match keyword {
            Keyword::Name | Keyword::Objsense | Keyword::Objname | Keyword::Refrow => {
                self.value(keyword, &self.header.arguments.clone(), locator);
            }
            Keyword::Importances => {
                locator.warn(0, InputError::SkippedText { what: "IMPORTANCES, which only guides branching," });
                self.state = WalkerState::Skipping;
            }
            _ => return Ok(Some(keyword)),
        }
        Ok(None)
    }

    /// Why the section cannot be read at this point.
    fn misplaced(&self, keyword: Keyword) -> Option<MpsError> {
        if let Some(first_line) = self.line_of(keyword).filter(|_| !keyword.repeatable()) {
            return Some(MpsError::RepeatedSection { section: keyword.name().into(), first_line });
        }
        if keyword.declares_rows() && self.line_of(Keyword::Columns).is_some() {
            return Some(MpsError::SectionOrder { section: keyword.name(), after: "COLUMNS" });
        }
        let missing = keyword.needs().iter().find(|&&needed| self.line_of(needed).is_none())?;
        Some(MpsError::MissingSection { section: missing.name(), before: keyword.name() })
    }

    fn against_standard(&self, keyword: Keyword) -> Option<MpsError> {
        if keyword == Keyword::Endata && self.line_of(Keyword::Rhs).is_none() {
            return Some(MpsError::MissingSection { section: "RHS", before: "ENDATA" });
        }
        // CPLEX's own sections are not in the standard, so nothing comes too late because of them.
        let is_standard = |other: Keyword| !matches!(other, Keyword::Refrow | Keyword::Usercuts | Keyword::Lazycons);
        let mut later = STANDARD_ORDER.iter().copied().skip_while(|&other| other != keyword).skip(1);
        let after = later.find(|&other| is_standard(other) && self.line_of(other).is_some())?;
        Some(MpsError::SectionOrder { section: keyword.name(), after: after.name() })
    }

    /// Takes the value of a section that holds one, from its header or from the line after.
    fn value(&mut self, keyword: Keyword, fields: &[Span], locator: &mut Locator) {
        self.state = if fields.is_empty() { WalkerState::AwaitsValue(keyword) } else { WalkerState::Complete(keyword) };
        let Some(value) = joined(fields) else { return };
        let choice = |locator: &mut Locator| {
            Some(RequestedRow { name: value.of(locator.text).to_vec(), place: locator.place(value.start) })
        };
        match keyword {
            Keyword::Objname => self.requested.objective = choice(locator),
            Keyword::Refrow => self.requested.reference = choice(locator),
            Keyword::Objsense => match sense_named(value.of(locator.text)) {
                Some(sense) => self.sense = Some(sense),
                None => locator.error(value.start, MpsError::UnknownSense { sense: value.of(locator.text).into() }),
            },
            _ => {
                // Netlib's files go on with a description after a wider gap.
                let words = 1 + fields.windows(2).take_while(|pair| pair[1].start == pair[0].end + 1).count();
                let name = Span { end: fields[words - 1].end, ..value };
                self.name = decode(name.of(locator.text)).into_owned();
            }
        }
    }
}

/// Text after ENDATA is ignored, but a section there may have been meant as part of the model.
fn after_endata(cursor: &mut Cursor) -> Result<()> {
    const LOOK_AHEAD: usize = 100;
    for _ in 0..LOOK_AHEAD {
        let mut locator = match cursor.next_line() {
            Ok(Some(locator)) => locator,
            Ok(None) => break,
            Err(crate::Error::Parse(diagnostic)) if diagnostic.fault.is_long_line() => break,
            Err(error) => return Err(error),
        };
        if header::after_endata(locator.text) {
            locator.warn(0, InputError::SkippedText { what: "a section after ENDATA" });
            break;
        }
    }
    cursor.drain(u64::MAX)
}
