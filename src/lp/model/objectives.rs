//! The linear and piecewise linear terms of the objectives.

use bytemuck::{Pod, Zeroable};

use crate::builder::objectives::{ObjectiveAttributes, ObjectivesBuilder, PiecewiseBuilder};
use crate::error::{ErrorKind, LpError, Place, Report, Result, Severity, decode};
use crate::lp::piece::ParsedPiece;
use crate::memory::Buffer;
use crate::problem::{NameList, Problem};
use crate::source::Locator;
use crate::text::Span;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ObjectiveRecord {
    attributes: ObjectiveAttributes,
    offset: f64,
    /// Where its terms start among the `further` ones.
    first_term: usize,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ObjectiveTerm {
    column: usize,
    value: f64,
}

#[derive(Default)]
pub struct ObjectiveTerms {
    names: NameList,
    heads: Buffer<ObjectiveRecord>,
    /// The first objective's costs, and the terms of the others.
    c: Buffer<f64>,
    further: Buffer<ObjectiveTerm>,
    /// Where the text of those others starts.
    further_line: u64,
    /// How many mentions of the current piece have been added.
    added: usize,
    piecewise: PiecewiseBuilder,
}

impl ObjectiveTerms {
    pub fn start_piece(&mut self, columns: usize, piece: &mut ParsedPiece) -> Result<()> {
        self.added = 0;
        self.c.pad(columns, 0.0)?;
        if piece.is_stored_in_parallel {
            piece.fresh_pages.push(self.c.fresh_pages());
        }
        Ok(())
    }

    pub fn open(&mut self, name: &[u8], attributes: ObjectiveAttributes) -> Result<()> {
        self.names.push(name)?;
        self.heads.push(ObjectiveRecord { attributes, offset: 0.0, first_term: self.further.len() })
    }

    /// Adds the piece's terms up to the mention `end` to the latest objective.
    pub fn add_terms(&mut self, piece: &ParsedPiece, end: usize, locator: &mut Locator) -> Result<()> {
        let mentions = std::mem::replace(&mut self.added, end)..end;
        if piece.factors == piece.names.len() {
            return Ok(());
        }
        let c = &mut self.c[..];
        for mention in mentions.filter(|&mention| !piece.values[mention].is_nan()) {
            let (column, value) = (piece.columns[mention] as usize, piece.values[mention]);
            if self.heads.len() > 1 {
                if self.further.is_empty() {
                    self.further_line = locator.place(piece.names[mention].start).line;
                }
                self.further.push(ObjectiveTerm { column, value })?;
                continue;
            }
            c[column] += value;
            if c[column].is_infinite() {
                c[column] = 0.0;
                locator.error(piece.names[mention].start, LpError::Overflow { what: "coefficients of one column" });
            }
        }
        Ok(())
    }

    pub fn add_offset(&mut self, value: f64, at: u32, locator: &mut Locator) {
        let Some(head) = self.heads.last_mut() else { return };
        head.offset += value;
        if head.offset.is_infinite() {
            head.offset = 0.0;
            locator.error(at, LpError::Overflow { what: "constants" });
        }
    }

    pub fn add_piecewise(&mut self, column: u32, points: &[f64], name: Span, locator: &mut Locator) -> Result<()> {
        let text = locator.bytes(name);
        if !self.piecewise.open(column)? {
            locator.error(name.start, LpError::RepeatedMember { member: text.into(), section: "PWLObj" });
            return Ok(());
        }
        if self.c.get_mut(column as usize).is_some_and(|cost| std::mem::take(cost) != 0.0) {
            let fault = || LpError::ReplacedCost { column: text.into() };
            locator.add_lazily(ErrorKind::ReplacedCost, Severity::Warning, name.start, fault);
        }
        points.chunks(2).try_for_each(|point| self.piecewise.add(point[0], point[1]))
    }

    pub fn finish(mut self, columns: usize, problem: &mut Problem, report: &mut Report) -> Result<()> {
        if let Some(first) = self.heads.first() {
            problem.objective_name = decode(self.names.raw(0)).into_owned();
            problem.offset = first.offset;
        }
        // A weight matters even to a single objective, whose direction it may reverse.
        if self.heads.len() > 1 || self.heads.first().is_some_and(|head| head.attributes[1] != 1.0) {
            problem.objectives = self.list(report)?.finish()?;
        }
        self.c.pad_lazily(columns)?;
        problem.c = self.c.finish();
        problem.piecewise_objectives = self.piecewise.finish()?;
        Ok(())
    }

    fn list(&mut self, report: &mut Report) -> Result<ObjectivesBuilder> {
        let mut list = ObjectivesBuilder::default();
        let is_entry = |&(_, value): &(usize, f64)| value != 0.0;
        let costs = self.c.iter().copied().enumerate().filter(is_entry);
        list.push(self.names.raw(0), self.heads[0].attributes, self.heads[0].offset, costs)?;
        for (i, head) in self.heads.iter().enumerate().skip(1) {
            let end = self.heads.get(i + 1).map_or(self.further.len(), |next| next.first_term);
            let terms = &mut self.further[head.first_term..end];
            terms.sort_by_key(|term| term.column);
            let sum = |same: &[ObjectiveTerm]| (same[0].column, same.iter().map(|term| term.value).sum::<f64>());
            let costs = terms.chunk_by(|a, b| a.column == b.column).map(sum).filter(is_entry);
            if costs.clone().any(|(_, value)| !value.is_finite()) {
                report.error(Place::line(self.further_line), LpError::Overflow { what: "coefficients of one column" });
            }
            list.push(self.names.raw(i), head.attributes, head.offset, costs)?;
        }
        Ok(list)
    }
}
