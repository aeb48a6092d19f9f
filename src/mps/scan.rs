//! Counts what a file holds without reading a number or looking a name up.

use super::bounds::BoundType;
use super::columns::{self, MarkerKind};
use super::keyword::Keyword;
use super::objectives;
use super::outline::{Outline, joined};
use super::rows::Rows;
use super::sets::{SetChanges, Sets};
use super::sos::sos_type;
use super::syntax::{DataLines, DataParser, Syntax};
use crate::dialect::ExtraBounds;
use crate::error::{Result, decode};
use crate::options::Options;
use crate::problem::integrality::INTEGER;
use crate::problem::{Layout, NameView, Summary};
use crate::source::Cursor;
use crate::text::simd::Simd;
use crate::text::{Line, Span, is_number, same_bytes};

/// Any errors are in the cursor's report.
pub fn scan(cursor: &mut Cursor, layout: Layout, options: &Options) -> Result<Summary> {
    let (mut outline, mut rows, mut summary) = (Outline::new(layout, options), Rows::default(), Summary::new(layout));
    let mut sets =
        [(Keyword::Rhs, &options.rhs), (Keyword::Ranges, &options.ranges), (Keyword::Bounds, &options.bounds)]
            .map(|(section, wanted)| Sets::new(section, wanted, ExtraBounds::Ignore));
    let mut tally = Tally::default();
    while let Some(section) = outline.next(cursor)? {
        let syntax = Syntax { style: outline.style, section, declared: [rows.lookup(), None] };
        if section.declares_rows() {
            if section == Keyword::Rows {
                rows.choose(&outline.objname, &outline.header, options);
            }
            rows.read(cursor, outline.style, section, &outline.header)?;
        } else if section == Keyword::Columns {
            rows.close_for_scan(&mut cursor.report, options, outline.line_of(Keyword::Rows).unwrap_or(1))?;
            count_columns(
                cursor,
                Syntax { style: outline.style, section, declared: [rows.lookup(), None] },
                &rows,
                &mut summary,
            )?;
            summary.objective_name =
                rows.objective().map(|row| decode(rows.names.raw(row)).into_owned()).unwrap_or_default();
        } else {
            let (mut own_sets, mut total) = (sets.iter_mut().find(|sets| sets.section == section), 0);
            let parser = Counter { every_set: own_sets.as_ref().is_some_and(|sets| sets.wanted.is_some()) };
            syntax.read(cursor, &parser, &mut tally, |tally, here| {
                total += tally.count;
                own_sets
                    .iter_mut()
                    .for_each(|sets| tally.sets.stretches(0).for_each(|(_, name)| _ = sets.enter(name, here)));
                Ok(())
            })?;
            let target = joined(&outline.header.arguments).map(|name| decode(name.of(&outline.header.text)));
            let on_objective = target.is_none_or(|name| name == summary.objective_name);
            record(&mut summary, section, total, on_objective);
        }
    }
    let mut objective = rows.objective();
    if let (None, Some(late)) = (&options.objective, &outline.objname) {
        objective = (rows.len()..rows.names.len()).find(|&row| rows.names.raw(row) == late.name);
        summary.objective_name = decode(&late.name).into_owned();
    }
    if !cursor.report.halted() {
        [summary.origin.rhs, summary.origin.ranges, summary.origin.bounds] =
            sets.map(|sets| sets.finish(&mut cursor.report, &outline));
    }
    (summary.counts.rows, summary.origin.objective_position) = (rows.len(), rows.objective_position());
    summary.counts.integers =
        if options.relax_integers { 0 } else { summary.counts.integers.min(summary.counts.columns) };
    summary.sense = objectives::sense(&rows, objective, outline.sense(cursor, options));
    (summary.name, summary.origin.sections) = (outline.name, outline.sections);
    Ok(summary)
}

fn record(summary: &mut Summary, section: Keyword, total: usize, on_objective: bool) {
    let counts = &mut summary.counts;
    match section {
        Keyword::Bounds => counts.integers += total,
        Keyword::Csection => counts.cones += 1,
        Keyword::Sos | Keyword::Sets => counts.sos += total,
        Keyword::Indicators => counts.indicators += total,
        Keyword::Quadobj | Keyword::Qmatrix | Keyword::Qsection | Keyword::Qcmatrix if on_objective => {
            counts.quadratic_nonzeros += total
        }
        Keyword::Qsection | Keyword::Qcmatrix => counts.quadratic_constraints += 1,
        _ => {}
    }
}

#[derive(Default)]
struct Tally {
    /// Of whatever [`record`] wants from the section.
    count: usize,
    sets: SetChanges,
}

struct Counter {
    /// Whether to note each line's set, rather than only that of a chunk's first line.
    every_set: bool,
}

impl DataParser for Counter {
    type Piece = Tally;

    #[inline(always)]
    fn parse<S: Simd>(&self, lines: &mut DataLines<S>, tally: &mut Tally) {
        tally.sets.clear();
        let (text, section, mut line, mut count, mut first) =
            (lines.text(), lines.syntax.section, Line::default(), 0, true);
        while lines.next(&mut line) {
            if self.every_set || first {
                tally.sets.note(text, 0, set_of(&text, &line, section));
                first = false;
            }
            let (kind, skims) = (line.field(0), !self.every_set);
            count += match section {
                Keyword::Bounds => {
                    let alike = if skims { lines.skim(&line, kind.end, None).0 } else { 0 };
                    BoundType::of(kind.of(&text)).map_or(0, |kind| usize::from(kind.integrality & INTEGER))
                        * (1 + alike)
                }
                Keyword::Sos | Keyword::Sets => usize::from(sos_type(kind.of(&text)).is_some()),
                Keyword::Indicators => 1,
                // Without the columns, a name that starts with `$` passes for a comment.
                _ if line.dollar => 2,
                _ => line.count / 2 + if skims { lines.skim(&line, line.span.start, None).1 } else { 0 },
            };
        }
        tally.count = count;
    }
}

/// The set that a line of RHS, RANGES or BOUNDS names; empty if it seems to name none.
fn set_of(text: &[u8], line: &Line, section: Keyword) -> Span {
    let (at, named) = match (section, line.count) {
        (Keyword::Bounds, 3) => (
            1,
            !is_number(line.field(2).of(text))
                || BoundType::of(line.field(0).of(text)).is_some_and(|kind| !kind.needs_value()),
        ),
        (Keyword::Bounds, count) => (1, count > 3),
        (_, count) => (0, count % 2 == 1),
    };
    if named { line.field(at) } else { Span { end: line.span.start, ..line.span } }
}

#[derive(Default)]
struct ColumnTally {
    columns: usize,
    entries: usize,
    /// The names of the first and last column, unless a marker lies beyond them.
    first: Option<Span>,
    last: Option<Span>,
    /// Each marker, with the number of columns before it.
    markers: Vec<(MarkerKind, usize)>,
}

struct ColumnCounter<'a> {
    rows: NameView<'a>,
    objective: std::ops::Range<usize>,
}

impl DataParser for ColumnCounter<'_> {
    type Piece = ColumnTally;

    #[inline(always)]
    fn parse<S: Simd>(&self, lines: &mut DataLines<S>, tally: &mut ColumnTally) {
        tally.markers.clear();
        let (text, mut line) = (lines.text(), Line::default());
        let (mut columns, mut entries, mut first, mut last) = (0, 0, None, None::<Span>);
        while lines.next(&mut line) {
            // A value that starts with a letter is the sign of names with blanks.
            if !(matches!(line.count, 3 | 5) && (b'+'..=b'9').contains(&text.byte(line.field(2).start))) {
                if let Some(marker) = columns::marker(&text, &line, lines.number(), columns) {
                    match marker {
                        Ok(marker) => tally.markers.push((marker.kind, columns)),
                        Err((at, fault)) => lines.fault(at, fault),
                    }
                    last = None;
                } else {
                    lines.illegal(&line, columns::EXPECTED);
                }
                continue;
            }
            let name = line.field(0);
            if columns == 0 && tally.markers.is_empty() {
                first = Some(name);
            }
            match last {
                Some(_) if name.is_empty() => {}
                Some(before) => {
                    columns += usize::from(!same_bytes(text, name.range(), text, before.range()));
                    last = Some(name);
                }
                None => (columns, last) = (columns + 1, Some(name)),
            }
            entries += usize::from(!same_bytes(text, line.field(1).range(), self.rows.bytes, self.objective.clone()));
            if line.count == 5 {
                entries +=
                    usize::from(!same_bytes(text, line.field(3).range(), self.rows.bytes, self.objective.clone()));
            }
            entries += lines.skim(&line, name.end, Some(self.objective.len())).1;
        }
        (tally.columns, tally.entries, tally.first, tally.last) = (columns, entries, first, last);
    }
}

fn count_columns(cursor: &mut Cursor, syntax: Syntax, rows: &Rows, summary: &mut Summary) -> Result<()> {
    let names = rows.names.view();
    let parser = ColumnCounter { rows: names, objective: rows.objective().map_or(0..0, |row| names.range(row)) };
    let (counts, mut latest, mut integers_from) = (&mut summary.counts, Vec::new(), None);
    syntax.read(cursor, &parser, &mut ColumnTally::default(), |tally, here| {
        let goes_on =
            tally.first.is_some_and(|first| !latest.is_empty() && (first.is_empty() || first.of(here.text) == latest));
        let before = counts.columns - usize::from(goes_on);
        for &(kind, column) in &tally.markers {
            match kind {
                MarkerKind::IntegerStart => integers_from = integers_from.or(Some(before + column)),
                MarkerKind::IntegerEnd => {
                    counts.integers += integers_from.take().map_or(0, |from| before + column - from)
                }
                MarkerKind::SosStart(_) => counts.sos += 1,
                MarkerKind::SosEnd => {}
            }
        }
        (counts.columns, counts.nonzeros) = (before + tally.columns, counts.nonzeros + tally.entries);
        match tally.last {
            Some(last) if !last.is_empty() => last.of(here.text).clone_into(&mut latest),
            None if !tally.markers.is_empty() => latest.clear(),
            _ => {}
        }
        Ok(())
    })?;
    counts.integers += integers_from.map_or(0, |from| counts.columns - from);
    Ok(())
}
