//! Walks from header to header. It checks their order and reads the sections that hold one value.
//! The sections that hold data are the caller's.

use super::keyword::{Keyword, is_comment, unsupported_section};
use super::syntax::Style;
use super::{fixed, objectives};
use crate::error::{InputError, MpsError, Place, Result, decode};
use crate::options::Options;
use crate::problem::{Layout, Section, Sense};
use crate::source::{Cursor, Here};
use crate::text::{Line, Span, is_number};

/// The header of a section that holds data.
#[derive(Default)]
pub struct Header {
    pub text: Vec<u8>,
    pub line: u64,
    /// The fields after the keyword.
    pub arguments: Vec<Span>,
}

impl Header {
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
pub struct RowChoice {
    pub name: Vec<u8>,
    pub place: Place,
}

/// What a line that is no header belongs to.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Preamble,
    AwaitsValue(Keyword),
    Complete(Keyword),
    Skipping,
    /// A data section has just ended, so the line is a header, known or not.
    AfterData,
}

pub struct Outline {
    pub style: Style,
    pub name: String,
    pub objname: Option<RowChoice>,
    pub refrow: Option<RowChoice>,
    pub sections: Vec<Section>,
    pub header: Header,
    sense: Option<Sense>,
    sense_comment: Option<Place>,
    /// The line of each keyword's first section, or 0.
    seen: [u64; Keyword::COUNT],
    state: State,
}

impl Outline {
    pub fn new(layout: Layout, options: &Options) -> Self {
        let fixed = layout == Layout::Fixed;
        Self {
            style: Style { fixed, strict: options.strict, indented: false, portable: options.tuning.portable },
            name: String::new(),
            objname: None,
            refrow: None,
            sections: Vec::new(),
            header: Header::default(),
            sense: None,
            sense_comment: None,
            seen: [0; Keyword::COUNT],
            state: State::Preamble,
        }
    }

    pub fn line_of(&self, keyword: Keyword) -> Option<u64> {
        Some(self.seen[keyword as usize]).filter(|&line| line > 0)
    }

    /// Moves past the header of the next data section. `None` at the end, or when reading should stop.
    pub fn next(&mut self, cursor: &mut Cursor) -> Result<Option<Keyword>> {
        while !cursor.report.halted() {
            let Some(mut here) = cursor.next_line()? else {
                cursor.report.error(cursor.last_place(), MpsError::MissingEndata);
                break;
            };
            match self.line(&mut here)? {
                Some(Keyword::Endata) => return after_endata(cursor).map(|()| None),
                Some(keyword) if !here.report.halted() => return Ok(Some(keyword)),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The sense, once the file has been read.
    pub fn sense(&self, cursor: &mut Cursor, options: &Options) -> Sense {
        let (None, Some(place)) = (self.sense, self.sense_comment) else { return self.sense.unwrap_or_default() };
        let ignored = options.dialect.ignore_sense_comment;
        let reading = if ignored { "; it is ignored" } else { "; it is obeyed" };
        cursor.report.warn(place, MpsError::SenseInComment { reading });
        if ignored { Sense::Min } else { Sense::Max }
    }

    fn line(&mut self, here: &mut Here) -> Result<Option<Keyword>> {
        let text = if self.style.fixed { &here.text[..here.text.len().min(fixed::WIDTH)] } else { here.text };
        let line = Line::split(text);
        if line.count == 0 || is_comment(text) {
            if self.line_of(Keyword::Rows).is_none() && text.trim_ascii_end().eq_ignore_ascii_case(b"*SENSE:Maximize") {
                self.sense_comment = Some(here.place(0));
            }
            return Ok(None);
        }
        let first = line.field(0);
        if let Some(keyword) = self.keyword(text, &line) {
            self.style.indented |= first.start > 0;
            return self.open(keyword, text, &line, here);
        }
        let may_be_header = self.line_of(Keyword::Rows).is_some() && (first.start == 0 || self.style.indented);
        if may_be_header && let Some(feature) = unsupported_section(text, &line) {
            here.error(first.start, InputError::UnsupportedFeature { feature });
            self.state = State::Skipping;
            return Ok(None);
        }
        let like_header = first.start == 0 && !line.fields().last().is_some_and(|last| is_number(last.of(text)));
        match self.state {
            State::Preamble => here.warn(first.start, InputError::SkippedText { what: "text above the first section" }),
            State::AwaitsValue(keyword) if !(keyword == Keyword::Name && first.start == 0) => {
                let fields: Vec<_> = line
                    .fields()
                    .enumerate()
                    .take_while(|(i, field)| *i == 0 || field.of(text)[0] != b'$')
                    .map(|(_, field)| field)
                    .collect();
                self.value(keyword, &fields, here);
            }
            State::Skipping if !like_header => {}
            State::Complete(keyword) if first.start > 0 => {
                here.error(first.start, MpsError::IllegalDataLine { section: keyword.name(), expected: "a header" });
            }
            _ => {
                here.error(first.start, MpsError::UnknownSection { section: first.of(text).into() });
                self.state = State::Skipping;
            }
        }
        Ok(None)
    }

    fn keyword(&self, text: &[u8], line: &Line) -> Option<Keyword> {
        let word = Keyword::of(line.field(0).of(text))?;
        if self.state == State::Preamble {
            // A title may start with a word such as "Bounds" or "Name".
            let prose = line.count > 2 && line.field(0).of(text).iter().any(u8::is_ascii_lowercase);
            let opens = word.opens_file() && (word.takes_arguments() || Keyword::heading(text, line).is_some());
            return Some(word).filter(|_| line.count == 1 || (opens && !prose));
        }
        if line.field(0).start > 0 && !self.style.indented && self.state != State::AwaitsValue(Keyword::Name) {
            return None;
        }
        let no_data_here = self.line_of(Keyword::Rows).is_none() || (self.style.fixed && line.field(0).start == 0);
        if no_data_here { Some(word) } else { Keyword::heading(text, line) }
    }

    fn open(&mut self, keyword: Keyword, text: &[u8], line: &Line, here: &mut Here) -> Result<Option<Keyword>> {
        if let Some(fault) = self.misplaced(keyword) {
            here.error(line.field(0).start, fault);
            self.state = State::Skipping;
            return Ok(Some(keyword).filter(|&keyword| keyword == Keyword::Endata));
        }
        if let Some(fault) = self.style.strict.then(|| self.against_standard(keyword)).flatten() {
            here.error(line.field(0).start, fault);
        }
        if self.line_of(keyword).is_none() {
            self.seen[keyword as usize] = here.first_line;
        }
        self.sections.try_reserve(1).map_err(|_| crate::Error::OutOfMemory)?;
        self.sections.push(Section { name: keyword.name(), line: here.first_line });

        let Header { text: kept, line: number, arguments } = &mut self.header;
        text.clone_into(kept);
        *number = here.first_line;
        arguments.clear();
        if keyword == Keyword::Name && line.count > 2 {
            arguments.extend(crate::text::fields::<false>(text).skip(1).take_while(|field| field.of(text) != b"$"));
        } else {
            arguments.extend(line.fields().take(keyword.fields_before_comment(text, line)).skip(1));
        }
        if let Some(extra) = arguments.first().filter(|_| !keyword.takes_arguments() && keyword != Keyword::Endata) {
            here.warn(extra.start, InputError::SkippedText { what: "text after the header" });
        }
        self.state = State::AfterData;
        match keyword {
            Keyword::Name | Keyword::Objsense | Keyword::Objname | Keyword::Refrow => {
                self.value(keyword, &self.header.arguments.clone(), here);
            }
            Keyword::Importances => {
                here.warn(0, InputError::SkippedText { what: "IMPORTANCES, which only guides branching," });
                self.state = State::Skipping;
            }
            _ => return Ok(Some(keyword)),
        }
        Ok(None)
    }

    /// Why the section cannot be read at this point.
    fn misplaced(&self, keyword: Keyword) -> Option<MpsError> {
        let missing = |needed: Keyword| {
            let absent = keyword > needed && self.line_of(needed).is_none();
            absent.then(|| MpsError::MissingSection { section: needed.name(), before: keyword.name() })
        };
        match self.line_of(keyword) {
            Some(first_line) if !keyword.repeatable() => {
                Some(MpsError::RepeatedSection { section: keyword.name().into(), first_line })
            }
            _ if keyword.declares_rows() && self.line_of(Keyword::Columns).is_some() => {
                Some(MpsError::SectionOrder { section: keyword.name(), after: "COLUMNS" })
            }
            _ if keyword == Keyword::Pwlcon => missing(Keyword::Pwlnam),
            _ => missing(Keyword::Rows).or_else(|| missing(Keyword::Columns)),
        }
    }

    fn against_standard(&self, keyword: Keyword) -> Option<MpsError> {
        use Keyword::*;
        let seen = |other: &Keyword| self.line_of(*other).is_some();
        let later = [Objsense, Objname, Rows, Columns, Rhs, Ranges, Bounds, Quadobj, Csection];
        match later.into_iter().filter(seen).find(|&other| keyword.ranked() && other > keyword) {
            Some(after) => Some(MpsError::SectionOrder { section: keyword.name(), after: after.name() }),
            None if keyword == Endata && !seen(&Rhs) => {
                Some(MpsError::MissingSection { section: "RHS", before: "ENDATA" })
            }
            None => None,
        }
    }

    /// Takes the value of a section that holds one, from its header or from the line after.
    fn value(&mut self, keyword: Keyword, fields: &[Span], here: &mut Here) {
        self.state = if fields.is_empty() { State::AwaitsValue(keyword) } else { State::Complete(keyword) };
        let Some(value) = joined(fields) else { return };
        let choice =
            |here: &mut Here| Some(RowChoice { name: value.of(here.text).to_vec(), place: here.place(value.start) });
        match keyword {
            Keyword::Objname => self.objname = choice(here),
            Keyword::Refrow => self.refrow = choice(here),
            Keyword::Objsense => match objectives::sense_named(value.of(here.text)) {
                Some(sense) => self.sense = Some(sense),
                None => here.error(value.start, MpsError::UnknownSense { sense: value.of(here.text).into() }),
            },
            _ => {
                // Netlib's files go on with a description after a wider gap.
                let words = 1 + fields.windows(2).take_while(|pair| pair[1].start == pair[0].end + 1).count();
                let name = Span { end: fields[words - 1].end, ..value };
                self.name = decode(name.of(here.text)).into_owned();
            }
        }
    }
}

/// Text after ENDATA is ignored, but a section there may have been meant as part of the model.
fn after_endata(cursor: &mut Cursor) -> Result<()> {
    const LOOK_AHEAD: usize = 100;
    for _ in 0..LOOK_AHEAD {
        let mut here = match cursor.next_line() {
            Ok(Some(here)) => here,
            Ok(None) => break,
            Err(crate::Error::Parse(diagnostic)) if diagnostic.fault.is_long_line() => break,
            Err(error) => return Err(error),
        };
        if here.text.first().is_some_and(u8::is_ascii_alphabetic)
            && Keyword::heading(here.text, &Line::split(here.text)).is_some_and(|keyword| keyword != Keyword::Endata)
        {
            here.warn(0, InputError::SkippedText { what: "a section after ENDATA" });
            break;
        }
    }
    cursor.drain(u64::MAX)
}
