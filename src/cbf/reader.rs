//! One pass over a file, from keyword to keyword.

use super::bounds::report_infinite_constants;
use super::coordinates::{Coordinates, EntryParser, Value};
use super::declarations::{Matrices, WeightSet, read_weights};
use super::domains::Domains;
use super::keyword::Keyword::{self, *};
use super::line::{Axis, is_remark, next_line};
use super::list::List;
use crate::cpu::Cpu;
use crate::error::{CbfError, Error, Place, Report, Result};
use crate::format::Layout;
use crate::memory::Buffer;
use crate::options::Options;
use crate::problem::{Counts, Origin, Section, Sense, Summary};
use crate::source::{Cursor, Locator};
use crate::text::Line;

const LAST_VERSION: u64 = 4;

/// How much of a file is read.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// The lines of coordinates are only counted.
    Outline,
    Entries,
}

/// What a file lists. Its memory follows the length of the text.
#[derive(Default)]
pub struct ParsedFile {
    pub sense: Sense,
    pub offset: f64,
    /// Those of POWCONES and of POW*CONES.
    weights: [Buffer<WeightSet>; 2],
    pub var: Domains,
    pub con: Domains,
    pub psdvar: Matrices,
    pub psdcon: Matrices,
    pub int: Coordinates<1>,
    pub psdvar_rank_one: Coordinates<1>,
    pub psdcon_rank_one: Coordinates<1>,
    pub objacoord: Coordinates<1>,
    pub objfcoord: Coordinates<3>,
    pub acoord: Coordinates<2>,
    pub fcoord: Coordinates<4>,
    pub bcoord: Coordinates<1>,
    pub hcoord: Coordinates<4>,
    pub dcoord: Coordinates<3>,
    /// Each keyword so far, with its line.
    keywords: Vec<(Keyword, u64)>,
    /// The count under each keyword of coordinates.
    counts: [usize; Keyword::COUNT],
}

impl ParsedFile {
    /// Any errors are in the cursor's report.
    pub fn read(cursor: &mut Cursor, depth: Depth, options: &Options) -> Result<Self> {
        let mut file = Self::default();
        match file.read_lists(cursor, depth, Cpu::chosen(options)) {
            Ok(()) => {}
            // A repeat before that may still be the first error.
            Err(Error::Parse(broken_off)) => cursor.report.abort(*broken_off),
            Err(other) => return Err(other),
        }
        Ok(file)
    }

    fn read_lists(&mut self, cursor: &mut Cursor, depth: Depth, cpu: Cpu) -> Result<()> {
        while !cursor.report.halted() {
            let Some(mut locator) = cursor.next_line()? else {
                if self.line_of(Objsense).is_none() {
                    let fault = CbfError::MissingSection { section: Objsense.name(), before: "the end of the file" };
                    cursor.report.error(cursor.last_place(), fault);
                }
                break;
            };
            let line = Line::split(locator.text);
            if is_remark(locator.text, &line) {
                continue;
            }
            match self.open(&line, &mut locator)? {
                Some(keyword) => self.read_list(cursor, keyword, depth, cpu)?,
                None if cursor.report.halted() => {}
                None => List { keyword: Ver, count: None, cpu }.skip(cursor)?,
            }
        }
        Ok(())
    }

    fn line_of(&self, keyword: Keyword) -> Option<u64> {
        self.keywords.iter().find(|(known, _)| *known == keyword).map(|&(_, line)| line)
    }

    /// The keyword on `line`. `None` after an error, whose list can be passed over.
    fn open(&mut self, line: &Line, locator: &mut Locator) -> Result<Option<Keyword>> {
        let (word, place) = (locator.bytes(line.field(0)), locator.place(line.field(0).start));
        let unknown = |advice| CbfError::UnknownSection { section: word.into(), advice };
        let Some(keyword) = Keyword::like(word) else {
            let advice = if word[0].is_ascii_alphabetic() { "" } else { "; is the count above it too low?" };
            locator.report.error(place, unknown(advice));
            return Ok(None);
        };
        let section = keyword.name();
        if let Some(first_line) = self.line_of(keyword) {
            locator.report.error(place, CbfError::RepeatedSection { section, first_line });
            return Ok(None);
        }
        if word != section.as_bytes() {
            return Err(Error::at(place, unknown("; write it in capitals")));
        }
        if line.count > 1 {
            let fault = CbfError::IllegalDataLine { section, expected: "the keyword alone on its line" };
            return Err(Error::at(locator.place(line.field(1).start), fault));
        }
        if self.keywords.is_empty() && keyword != Ver {
            return Err(Error::at(place, CbfError::MissingSection { section: Ver.name(), before: section }));
        }
        self.report_order(keyword, place, locator.report);
        self.keywords.push((keyword, place.line));
        Ok(Some(keyword))
    }

    fn report_order(&self, keyword: Keyword, place: Place, report: &mut Report) {
        let mut earlier = self.keywords.iter().map(|&(other, _)| other);
        let Some(after) = earlier.rfind(|&other| keyword.belongs_before(other) && keyword != Change) else { return };
        let fault = CbfError::SectionOrder { section: keyword.name(), after: after.name() };
        if report.strict {
            report.error(place, fault);
        } else if after.has_coordinates() {
            report.note(place, fault);
        }
    }

    fn read_list(&mut self, cursor: &mut Cursor, keyword: Keyword, depth: Depth, cpu: Cpu) -> Result<()> {
        let weights = self.weights.each_ref().map(|sets| &sets[..]);
        match keyword {
            Ver => read_version(cursor)?,
            Objsense => self.sense = read_sense(cursor)?,
            Objbcoord => self.offset = next_line(cursor, keyword, (1, "a value"), |line| line.coefficient(0))?,
            Powcones => self.weights[0] = read_weights(cursor, keyword)?,
            DualPowcones => self.weights[1] = read_weights(cursor, keyword)?,
            Psdvar => self.psdvar = Matrices::read(cursor, keyword, self.var.total, self.psdcon.orders.len())?,
            Psdcon => self.psdcon = Matrices::read(cursor, keyword, 0, self.psdvar.orders.len())?,
            Var => self.var = Domains::read(cursor, keyword, weights, self.psdvar.columns, cpu)?,
            Con => self.con = Domains::read(cursor, keyword, weights, 0, cpu)?,
            Change => {
                let feature = "CHANGE, which makes a sequence of problems".into();
                return Err(Error::at(Place::field(cursor.line(), 0), CbfError::UnsupportedFeature { feature }));
            }
            _ => {
                let count = next_line(cursor, keyword, (1, "a count"), |line| line.count(0))?;
                self.counts[keyword as usize] = count as usize;
                let list = List { keyword, count: Some(count), cpu };
                return if depth == Depth::Outline { list.skip(cursor) } else { self.read_coordinates(cursor, list) };
            }
        }
        Ok(())
    }

    fn read_coordinates(&mut self, cursor: &mut Cursor, list: List) -> Result<()> {
        use Value::*;
        let (variable, row) = (self.var.axis(Var), self.con.axis(Con));
        let (psdvar, psdcon) = (self.psdvar.axis(Psdvar), self.psdcon.axis(Psdcon));
        let (of_variables, of_constraints) = (&self.psdvar.orders[..], &self.psdcon.orders[..]);
        let mut lines = ListLines { cursor, list, matrix: (0, &[]) };
        match list.keyword {
            Int => self.int = lines.read(&[variable], Absent, "a variable")?,
            PsdvarRankOne => self.psdvar_rank_one = lines.read(&[psdvar], Absent, "a matrix")?,
            PsdconRankOne => self.psdcon_rank_one = lines.read(&[psdcon], Absent, "a matrix")?,
            Objacoord => self.objacoord = lines.read(&[variable], Finite, "a variable and a value")?,
            Acoord => self.acoord = lines.read(&[row, variable], Finite, "a row, a variable and a value")?,
            Bcoord => {
                self.bcoord = lines.read(&[row], Constant, "a row and a value")?;
                report_infinite_constants(&self.con, &self.bcoord, &mut cursor.report)?;
            }
            Objfcoord => {
                lines.matrix = (0, of_variables);
                self.objfcoord = lines.read(&[psdvar], Doubled, "a matrix, i, j and a value")?;
            }
            Fcoord => {
                lines.matrix = (1, of_variables);
                self.fcoord = lines.read(&[row, psdvar], Doubled, "a row, a matrix, i, j and a value")?;
            }
            Hcoord => {
                lines.matrix = (0, of_constraints);
                self.hcoord = lines.read(&[psdcon, variable], Finite, "a matrix, a variable, i, j and a value")?;
            }
            _ => {
                lines.matrix = (0, of_constraints);
                self.dcoord = lines.read(&[psdcon], Finite, "a matrix, i, j and a value")?;
            }
        }
        Ok(())
    }

    pub fn columns(&self) -> usize {
        self.var.total + self.psdvar.columns
    }

    pub fn origin(&self) -> Origin {
        let sections = self.keywords.iter().map(|&(keyword, line)| Section { name: keyword.name(), line }).collect();
        Origin { sections, ..Origin::new(Layout::Coordinate) }
    }

    /// The file must be sound.
    pub fn summary(&self) -> Summary {
        let count = |keyword: Keyword| self.counts[keyword as usize];
        let counts = Counts {
            rows: self.con.total,
            columns: self.columns(),
            nonzeros: count(Acoord) + count(Fcoord),
            integers: count(Int),
            cones: self.var.cones,
            row_cones: self.con.cones,
            blocks: self.psdcon.orders.len() + self.psdvar.orders.len(),
            block_nonzeros: count(Hcoord) + count(Dcoord) + self.psdvar.columns,
            ..Counts::default()
        };
        Summary { sense: self.sense, counts, origin: self.origin(), ..Summary::new(Layout::Coordinate) }
    }
}

/// A list of coordinates that is about to be read.
struct ListLines<'a, 'c> {
    cursor: &'a mut Cursor<'c>,
    list: List,
    /// As in [`EntryParser`].
    matrix: (usize, &'a [i32]),
}

impl ListLines<'_, '_> {
    fn read<const N: usize>(self, axes: &[Axis], value: Value, expected: &'static str) -> Result<Coordinates<N>> {
        Coordinates::read(self.cursor, self.list, &EntryParser { axes, matrix: self.matrix, value, expected })
    }
}

fn read_version(cursor: &mut Cursor) -> Result<()> {
    next_line(cursor, Ver, (1, "a version"), |line| match line.at_least(0, 1, "the version")? {
        ..=LAST_VERSION => Ok(()),
        version => {
            let feature = format!("version {version} of CBF; optread reads versions 1 to {LAST_VERSION}");
            line.fail(0, CbfError::UnsupportedFeature { feature })
        }
    })
}

fn read_sense(cursor: &mut Cursor) -> Result<Sense> {
    next_line(cursor, Objsense, (1, "MIN or MAX"), |line| match line.word(0) {
        b"MIN" => Ok(Sense::Min),
        b"MAX" => Ok(Sense::Max),
        sense => line.fail(0, CbfError::UnknownSense { sense: sense.into() }),
    })
}
