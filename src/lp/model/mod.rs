//! The problem under construction. It takes in one piece after another, in file order.

mod bounds;
mod names;
mod objectives;
mod quadratic;
mod rows;
mod sections;
mod sets;
mod suspect;

use bounds::BoundsBuilder;
use names::SuspectNames;
use objectives::ObjectiveTerms;
use quadratic::BracketTerms;
use rows::RowsBuilder;
use sections::SectionTracker;
use sets::SosCollector;

use super::columns::ColumnNumbering;
use super::fold;
use super::header::Section;
use super::piece::{ParseEvent, ParsedGeneralConstraint, ParsedPiece};
use super::warning;
use crate::builder::general::GeneralConstraintsBuilder;
use crate::builder::indicators::IndicatorsBuilder;
use crate::error::{Error, ErrorKind, InputError, LpError, Place, Report, Result, Severity, decode};
use crate::memory::PaddedText;
use crate::options::Options;
use crate::problem::{NameList, Problem};
use crate::source::Locator;
use crate::text::Span;

pub struct ModelBuilder<'a> {
    options: &'a Options,
    section_tracker: SectionTracker,
    objectives: ObjectiveTerms,
    rows: RowsBuilder,
    bounds: BoundsBuilder<'a>,
    quadratics: BracketTerms,
    sets: SosCollector,
    indicators: IndicatorsBuilder,
    general: GeneralConstraintsBuilder,
    suspect_names: SuspectNames,
    /// What our writer's comments say.
    marks: NameList,
    /// How many columns there are, and the mentions in the latest piece that brought one.
    columns: usize,
    firsts: Vec<Span>,
}

impl<'a> ModelBuilder<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            section_tracker: SectionTracker::default(),
            objectives: ObjectiveTerms::default(),
            rows: RowsBuilder::default(),
            bounds: BoundsBuilder::new(options),
            quadratics: BracketTerms::default(),
            sets: SosCollector::default(),
            indicators: IndicatorsBuilder::default(),
            general: GeneralConstraintsBuilder::default(),
            suspect_names: SuspectNames::default(),
            marks: NameList::default(),
            columns: 0,
            firsts: Vec::new(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.section_tracker.section == Some(Section::End)
    }

    /// Takes in the piece of `text`, which starts at `start`. Its names must have been
    /// [looked up](ColumnNumbering::look_up), and it must then be [stored](ParsedPiece::store).
    pub fn add(
        &mut self,
        piece: &mut ParsedPiece,
        columns: &ColumnNumbering,
        text: PaddedText,
        start: Place,
        report: &mut Report,
    ) -> Result<()> {
        let locator = &mut Locator::new(text.text(), start, report);
        warning::report(&piece.warnings, locator);
        columns.complete(text, piece, &mut self.firsts, self.options)?;
        self.columns += self.firsts.len();
        if self.columns.max(self.rows.len() + piece.labels.len()) > InputError::MAX_DIMENSION {
            return Err(Error::at(locator.start, InputError::too_many("rows or columns")));
        }
        self.suspect_names.check_new_columns(
            columns.table().names.view(),
            text,
            &self.firsts,
            self.section_tracker.section,
            locator,
        )?;
        match self.section_tracker.section {
            Some(Section::Objective(_)) => {
                self.objectives.start_piece(self.columns, piece)?;
                self.quadratics.append_to_objective(piece)?;
            }
            Some(Section::Rows(..)) => self.quadratics.append_to_rows(piece)?,
            Some(Section::Bounds) => self.bounds.apply(piece, self.columns, locator)?,
            Some(Section::List(list)) => self.bounds.mark(list, piece, self.columns, locator)?,
            _ => {}
        }
        let events = std::mem::take(&mut piece.events);
        events.iter().try_for_each(|event| self.event(event, piece, locator))?;
        piece.events = events;
        match self.section_tracker.section {
            Some(Section::Objective(_)) => self.objectives.add_terms(piece, piece.names.len(), locator)?,
            Some(Section::Rows(..)) => {
                self.quadratics.end_piece(piece, locator);
                self.rows.append(piece, locator)?;
            }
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
        self.section_tracker.enter(ending, self.rows.len(), columns, text, locator)
    }

    fn event(&mut self, event: &ParseEvent, piece: &mut ParsedPiece, locator: &mut Locator) -> Result<()> {
        match *event {
            ParseEvent::Name(name) => self.section_tracker.name = decode(locator.bytes(name)).into_owned(),
            ParseEvent::Objective { name, ref attributes, mention } => {
                self.objectives.add_terms(piece, mention, locator)?;
                self.objectives.open(locator.bytes(name), **attributes)?;
            }
            ParseEvent::Offset { value, at } => self.objectives.add_offset(value, at, locator),
            ParseEvent::Bracket { sign, product } => self.quadratics.open(sign, product),
            ParseEvent::BracketEnd { is_halved, product, row, at } => {
                if let Some(Section::Rows(..)) = self.section_tracker.section {
                    let row = self.rows.number_with_parts(row);
                    self.quadratics.close_in_row(row, product, is_halved, at, piece, locator)?;
                } else {
                    self.quadratics.close_in_objective(product, is_halved, at, locator)?;
                }
            }
            ParseEvent::Indicator { row, mention, value } => {
                let place = locator.place(piece.names[mention].start);
                self.indicators.push(self.rows.number_with_parts(row), piece.columns[mention], value, place)?;
            }
            ParseEvent::LoneComparison { row, at } => self.rows.report_lone_comparison(row, at, locator),
            ParseEvent::CrossedRow { row, at } => self.rows.report_crossed(row, at, piece, locator),
            ParseEvent::Set { name, sos_type, at } => {
                self.sets.open(locator.bytes(name), sos_type, locator.place(at))?;
            }
            ParseEvent::Member { mention, weight } => {
                let name = piece.names[mention];
                let is_among_rows = self.section_tracker.section != Some(Section::Sos);
                if is_among_rows && self.firsts.binary_search_by_key(&name.start, |first| first.start).is_ok() {
                    names::check_unused_column(name, locator);
                }
                self.sets.add(piece.columns[mention], weight, name, locator)?;
            }
            ParseEvent::RowIsSet { row, sos_type, at } => {
                let (name, place) = (self.rows.name(row, piece), locator.place(at));
                let set = self.sets.open(name, sos_type, place)?;
                self.rows.make_set(row, set, place, locator.report)?;
            }
            ParseEvent::Threshold { mention, value } => self.bounds.threshold(mention, value, piece, locator)?,
            ParseEvent::Piecewise { mention, ref points } => {
                self.objectives.add_piecewise(piece.columns[mention], points, piece.names[mention], locator)?;
            }
            ParseEvent::Function(ref function) => self.add_function(function, piece, locator)?,
            ParseEvent::Mark(text) => self.marks.push(locator.bytes(text))?,
            ParseEvent::SuspectLabel(label) => names::check_label(label, self.section_tracker.deepest, locator),
            ParseEvent::UnsortedBreakpoint { x, previous, at } => {
                let (kind, severity) = (ErrorKind::UnsortedBreakpoints, locator.report.irregular_severity());
                locator.add_lazily(kind, severity, at, || InputError::UnsortedBreakpoints { x, previous });
            }
        }
        Ok(())
    }

    fn add_function(
        &mut self,
        function: &ParsedGeneralConstraint,
        piece: &ParsedPiece,
        locator: &Locator,
    ) -> Result<()> {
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

    /// For a file that has an error. An infinite sum of quadratic terms may come before that.
    pub fn report_sums(self, report: &mut Report) -> Result<()> {
        self.quadratics.finish(self.columns, self.options, &mut Problem::default(), report)
    }

    pub fn finish(mut self, names: NameList, report: &mut Report) -> Result<Problem> {
        let (n, options) = (self.columns, self.options);
        let mut problem = self.section_tracker.finish(names.view(), report);
        self.suspect_names.finish(names.view(), report)?;
        self.quadratics.finish(n, options, &mut problem, report)?;
        self.objectives.finish(n, &mut problem, report)?;
        self.bounds.finish(names.view(), &mut problem, report)?;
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
        if report.failed() { Ok(problem) } else { fold::apply(problem, &self.marks, options) }
    }
}
