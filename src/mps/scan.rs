//! Counts what a file holds without reading a number or looking a name up.

use super::bounds::BoundType;
use super::columns;
use super::columns::markers::{self, MarkerKind, MarkerLine};
use super::data::{DataLines, DataParser, SectionChunk};
use super::keyword::Keyword;
use super::objectives;
use super::rows::Rows;
use super::sets::{SetNameChanges, SetSelector};
use super::sos::sos_type;
use super::syntax::SectionSyntax;
use super::walker::{HeaderWalker, joined};
use crate::cpu::hot_loop;
use crate::dialect::ExtraBounds;
use crate::error::{Report, Result, decode};
use crate::format::Layout;
use crate::options::Options;
use crate::problem::integrality::INTEGER;
use crate::problem::{NameView, Summary};
use crate::source::Cursor;
use crate::text::simd::Simd;
use crate::text::{Line, Span, is_number, same_bytes};

/// Any errors are in the cursor's report.
pub fn scan(cursor: &mut Cursor, layout: Layout, options: &Options) -> Result<Summary> {
    let sets = |section, wanted| SetSelector::new(section, wanted, ExtraBounds::Ignore);
    let mut scanner = SummaryScanner {
        options,
        walker: HeaderWalker::new(layout, options),
        rows: Rows::default(),
        sets: [
            sets(Keyword::Rhs, &options.rhs),
            sets(Keyword::Ranges, &options.ranges),
            sets(Keyword::Bounds, &options.bounds),
        ],
        tally: LineTally::default(),
        summary: Summary::new(layout),
    };
    while let Some(section) = scanner.walker.next(cursor)? {
        scanner.section(cursor, section)?;
    }
    Ok(scanner.finish(&mut cursor.report))
}

struct SummaryScanner<'a> {
    options: &'a Options,
    walker: HeaderWalker,
    rows: Rows,
    /// Those of RHS, RANGES and BOUNDS.
    sets: [SetSelector; 3],
    tally: LineTally,
    summary: Summary,
}

impl SummaryScanner<'_> {
    fn section(&mut self, cursor: &mut Cursor, section: Keyword) -> Result<()> {
        if section == Keyword::Rows {
            self.rows.choose(&self.walker.requested.objective, &self.walker.header, self.options);
        }
        match section {
            Keyword::Columns => self.columns(cursor),
            _ if section.declares_rows() => self.rows.read(cursor, self.walker.style, section, &self.walker.header),
            _ => self.count_lines(cursor, section),
        }
    }

    fn columns(&mut self, cursor: &mut Cursor) -> Result<()> {
        let rows = &mut self.rows;
        rows.close_for_scan(&mut cursor.report, self.options)?;
        rows.check_objective(&mut cursor.report, self.walker.line_of(Keyword::Rows).unwrap_or(1));
        if let Some(row) = rows.objective() {
            self.summary.objective_name = decode(rows.names.raw(row)).into_owned();
        }
        let syntax = SectionSyntax { rows: rows.lookup(), ..SectionSyntax::new(self.walker.style, Keyword::Columns) };
        count_columns(cursor, syntax, rows, &mut self.summary)
    }

    fn count_lines(&mut self, cursor: &mut Cursor, section: Keyword) -> Result<()> {
        let syntax = SectionSyntax { rows: self.rows.lookup(), ..SectionSyntax::new(self.walker.style, section) };
        let mut sets = self.sets.iter_mut().find(|sets| sets.section == section);
        let parser = LineCounter { every_set: sets.as_ref().is_some_and(|sets| sets.wanted.is_some()) };
        let mut total = 0;
        syntax.read(cursor, &parser, &mut self.tally, |tally, locator| {
            total += tally.count;
            if let Some(sets) = &mut sets {
                for (_, name) in tally.sets.runs(0) {
                    sets.enter(name, locator);
                }
            }
            Ok(())
        })?;
        let header = &self.walker.header;
        let target = joined(&header.arguments).map(|name| decode(name.of(&header.text)));
        let on_objective = target.is_none_or(|name| name == self.summary.objective_name);
        record(&mut self.summary, section, total, on_objective);
        Ok(())
    }

    fn finish(self, report: &mut Report) -> Summary {
        let Self { options, walker, rows, sets, mut summary, .. } = self;
        let mut objective = rows.objective();
        // OBJNAME may have come after the rows.
        if let (None, Some(requested)) = (&options.objective, &walker.requested.objective) {
            objective = (rows.len()..rows.names.len()).find(|&row| rows.names.raw(row) == requested.name);
            summary.objective_name = decode(&requested.name).into_owned();
        }
        if !report.halted() {
            let origin = &mut summary.origin;
            [origin.rhs, origin.ranges, origin.bounds] = sets.map(|sets| sets.finish(report, &walker));
        }
        summary.counts.rows = rows.len();
        summary.counts.integers = summary.counts.integers.min(summary.counts.columns);
        summary.sense = objectives::sense(&rows, objective, walker.sense(report, options));
        summary.name = walker.name;
        summary.origin.objective_position = rows.objective_position();
        summary.origin.sections = walker.sections;
        summary
    }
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
struct LineTally {
    /// Of whatever [`record`] wants from the section.
    count: usize,
    sets: SetNameChanges,
}

struct LineCounter {
    /// Whether to note each line's set, rather than only that of a chunk's first line.
    every_set: bool,
}

impl DataParser for LineCounter {
    type Piece = LineTally;

    fn parse(&self, chunk: &mut SectionChunk, tally: &mut LineTally) {
        hot_loop!(count_lines, chunk.cpu, |simd| self.count(chunk.lines(simd), tally));
    }
}

impl LineCounter {
    #[inline(always)]
    fn count<S: Simd>(&self, mut lines: DataLines<S>, tally: &mut LineTally) {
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
                    BoundType::of(kind.of(&text)).map_or(0, |kind| usize::from(kind.integrality() & INTEGER))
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

    fn parse(&self, chunk: &mut SectionChunk, tally: &mut ColumnTally) {
        hot_loop!(count_columns, chunk.cpu, |simd| self.count(chunk.lines(simd), tally));
    }
}

impl ColumnCounter<'_> {
    #[inline(always)]
    fn count<S: Simd>(&self, mut lines: DataLines<S>, tally: &mut ColumnTally) {
        tally.markers.clear();
        let (text, mut line) = (lines.text(), Line::default());
        let (mut columns, mut entries, mut first, mut last) = (0, 0, None, None::<Span>);
        while lines.next(&mut line) {
            // A value that starts with a letter is the sign of names with blanks.
            if !(matches!(line.count, 3 | 5) && (b'+'..=b'9').contains(&text.byte(line.field(2).start))) {
                match markers::parse(&text, &line, lines.number(), columns) {
                    MarkerLine::Marker(marker) => {
                        tally.markers.push((marker.kind, columns));
                        last = None;
                    }
                    MarkerLine::Faulty(at, fault) => lines.fault(at, fault),
                    MarkerLine::NoMarker => lines.illegal(&line, columns::EXPECTED),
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

fn count_columns(cursor: &mut Cursor, syntax: SectionSyntax, rows: &Rows, summary: &mut Summary) -> Result<()> {
    let names = rows.names.view();
    let parser = ColumnCounter { rows: names, objective: rows.objective().map_or(0..0, |row| names.range(row)) };
    let (counts, mut latest, mut integers_from) = (&mut summary.counts, Vec::new(), None);
    syntax.read(cursor, &parser, &mut ColumnTally::default(), |tally, locator| {
        let goes_on = tally
            .first
            .is_some_and(|first| !latest.is_empty() && (first.is_empty() || first.of(locator.text) == latest));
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
            Some(last) if !last.is_empty() => last.of(locator.text).clone_into(&mut latest),
            None if !tally.markers.is_empty() => latest.clear(),
            _ => {}
        }
        Ok(())
    })?;
    counts.integers += integers_from.map_or(0, |from| counts.columns - from);
    Ok(())
}
