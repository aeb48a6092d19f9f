//! The problem in the making. It takes in one piece after another, in file order.

mod bounds;
mod names;
mod objectives;
mod outline;
mod quadratic;
mod rows;
mod sets;
mod suspect;

use bounds::Bounds;
use names::Lookalikes;
use objectives::Objectives;
use outline::Outline;
use quadratic::{Owner, Quadratics};
use rows::Rows;
use sets::Sets;

use super::columns::Columns;
use super::doubt;
use super::fold;
use super::header::Section;
use super::piece::{Event, Function, Piece};
use crate::builder::general::GeneralList;
use crate::builder::indicators::IndicatorList;
use crate::error::{Error, ErrorKind, InputError, LpError, Place, Report, Result, Severity, decode};
use crate::memory::Padded;
use crate::options::Options;
use crate::problem::{NameList, Problem};
use crate::source::Locator;
use crate::text::Span;

pub struct Model<'a> {
    options: &'a Options,
    outline: Outline,
    objectives: Objectives,
    rows: Rows,
    bounds: Bounds,
    quadratics: Quadratics,
    sets: Sets,
    indicators: IndicatorList,
    general: GeneralList,
    lookalikes: Lookalikes,
    /// What our writer's comments say.
    marks: NameList,
    /// How many columns there are, and the mentions in the latest piece that brought one.
    columns: usize,
    firsts: Vec<Span>,
}

impl<'a> Model<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            outline: Outline::default(),
            objectives: Objectives::default(),
            rows: Rows::default(),
            bounds: Bounds::default(),
            quadratics: Quadratics::default(),
            sets: Sets::default(),
            indicators: IndicatorList::default(),
            general: GeneralList::default(),
            lookalikes: Lookalikes::default(),
            marks: NameList::default(),
            columns: 0,
            firsts: Vec::new(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.outline.section == Some(Section::End)
    }

    /// Takes in the piece of `text`, which starts at `start`. Its names must have been [looked up](Columns::look_up),
    /// and it must then be [stored](Piece::store).
    pub fn add(
        &mut self,
        piece: &mut Piece,
        columns: &Columns,
        text: Padded,
        start: Place,
        report: &mut Report,
    ) -> Result<()> {
        let locator = &mut Locator::new(text.text(), start, report);
        doubt::report(&piece.doubts, locator);
        columns.complete(text, piece, &mut self.firsts)?;
        self.columns += self.firsts.len();
        if self.columns.max(self.rows.len() + piece.labels.len()) > InputError::MAX_DIMENSION {
            return Err(Error::at(locator.start, InputError::too_many("rows or columns")));
        }
        self.lookalikes.vet_new(columns.table().names.view(), text, &self.firsts, self.outline.section, locator)?;
        match self.outline.section {
            Some(Section::Objective(_)) => self.objectives.start_piece(self.columns)?,
            Some(Section::Bounds) => self.bounds.apply(piece, locator)?,
            Some(Section::List(list)) => self.bounds.mark(list, piece, locator)?,
            _ => {}
        }
        self.quadratics.start_piece();
        for event in &piece.events {
            self.event(event, piece, locator)?;
        }
        self.quadratics.collect(piece, piece.products.len())?;
        match self.outline.section {
            Some(Section::Objective(_)) => self.objectives.add_terms(piece, piece.names.len(), locator)?,
            Some(Section::Rows(..)) => self.rows.append(piece, locator)?,
            _ => {}
        }
        // The parser stopped at its first error, so any other came before that.
        if !locator.report.halted() {
            piece.errors.drain(..).for_each(|(at, fault)| locator.error(at, fault));
        }
        let Some(ending) = &piece.ending else { return Ok(()) };
        if let Section::Rows(kind, level) = ending.section {
            self.rows.start_section(kind, level)?;
        }
        self.outline.enter(ending, self.rows.len(), columns, text, locator)
    }

    fn event(&mut self, event: &Event, piece: &Piece, locator: &mut Locator) -> Result<()> {
        match *event {
            Event::Name(name) => self.outline.name = decode(locator.bytes(name)).into_owned(),
            Event::Objective { name, ref attributes, mention } => {
                self.objectives.add_terms(piece, mention, locator)?;
                self.objectives.open(locator.bytes(name), **attributes)?;
            }
            Event::Offset { value, at } => self.objectives.add_offset(value, at, locator),
            Event::Bracket { sign, product } => self.quadratics.open(sign, product),
            Event::BracketEnd { is_halved, product, row, at } => {
                let is_row = matches!(self.outline.section, Some(Section::Rows(..)));
                let owner = if is_row { Owner::Row(self.rows.number_with_parts(row)) } else { Owner::Objective };
                self.quadratics.collect(piece, product)?;
                let place = locator.place(at);
                self.quadratics.change_owner(Some((owner, place)), self.columns, self.options, locator.report)?;
                self.quadratics.close(is_halved)?;
            }
            Event::Indicator { row, mention, value } => {
                let place = locator.place(piece.names[mention].start);
                self.indicators.push(self.rows.number_with_parts(row), piece.columns[mention], value, place)?;
            }
            Event::LoneComparison { row, at } => self.rows.report_lone_comparison(row, at, locator),
            Event::CrossedRow { row, at } => self.rows.report_crossed(row, at, piece, locator),
            Event::Set { name, sos_type, at } => {
                self.sets.open(locator.bytes(name), sos_type, locator.place(at))?;
            }
            Event::Member { mention, weight } => {
                let name = piece.names[mention];
                let is_among_rows = self.outline.section != Some(Section::Sos);
                if is_among_rows && self.firsts.binary_search_by_key(&name.start, |first| first.start).is_ok() {
                    names::vet_late(name, locator);
                }
                self.sets.add(piece.columns[mention], weight, name, locator)?;
            }
            Event::RowIsSet { row, sos_type, at } => {
                let (name, place) = (self.rows.name(row, piece), locator.place(at));
                let set = self.sets.open(name, sos_type, place)?;
                self.rows.make_set(row, set, place, locator.report)?;
            }
            Event::Threshold { mention, value } => self.bounds.threshold(mention, value, piece, locator)?,
            Event::Piecewise { mention, ref points } => {
                self.objectives.add_piecewise(piece.columns[mention], points, piece.names[mention], locator)?;
            }
            Event::Function(ref function) => self.add_function(function, piece, locator)?,
            Event::Mark(text) => self.marks.push(locator.bytes(text))?,
            Event::DoubtfulLabel(label) => names::vet_label(label, self.outline.deepest, locator),
            Event::UnsortedBreakpoint { x, previous, at } => {
                let (kind, severity) = (ErrorKind::UnsortedBreakpoints, locator.report.irregular_severity());
                locator.add_lazily(kind, severity, at, || InputError::UnsortedBreakpoints { x, previous });
            }
        }
        Ok(())
    }

    fn add_function(&mut self, function: &Function, piece: &Piece, locator: &Locator) -> Result<()> {
        let list = &mut self.general;
        list.start(locator.bytes(function.name), function.kind)?;
        list.columns.extend(function.mentions.iter().map(|&mention| piece.columns[mention] as i32))?;
        let first = list.values.len();
        list.values.extend_from_slice(&function.values)?;
        for &variable in &function.variables {
            list.values[first + variable] = piece.columns[function.values[variable] as usize].into();
        }
        list.options.extend_from_slice(&function.options)?;
        list.end()
    }

    pub fn finish(mut self, names: NameList, report: &mut Report) -> Result<Problem> {
        let (n, options) = (self.columns, self.options);
        let mut problem = self.outline.finish(names.view(), report);
        self.lookalikes.finish(names.view(), report)?;
        self.quadratics.change_owner(None, n, options, report)?;
        (problem.q, problem.quadratic_constraints) = self.quadratics.parts.finish(n)?;
        self.objectives.finish(n, &mut problem, report)?;
        self.bounds.finish(names.view(), &options.dialect, &mut problem, report)?;
        self.rows.finish(names.view(), &mut self.sets, options, &mut problem, report)?;
        problem.sos = self.sets.finish(report)?;
        for (place, column) in self.indicators.not_binary(&problem) {
            if report.lists_next(ErrorKind::NonBinaryIndicator, Severity::Warning) {
                report.warn(place, LpError::NonBinaryIndicator { column: names.raw(column).into() });
            }
        }
        problem.indicators = self.indicators.finish();
        problem.general_constraints = self.general.finish();
        problem.col_names = names.finish();
        if report.failed() { Ok(problem) } else { fold::apply(problem, &self.marks) }
    }
}
