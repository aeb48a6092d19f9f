//! RHS and RANGES, and the row bounds that follow from them.

use super::keyword::Keyword;
use super::rows::Rows;
use super::sets::{SetChanges, Sets};
use super::syntax::{DataLines, DataParser, Style, Syntax};
use super::{as_bound, inconsistent};
use crate::dialect::{ExtraBounds, ObjectiveRhs, Repeat};
use crate::error::{InputError, MpsError, Place, Report, Result};
use crate::memory::{Array, Buffer};
use crate::options::Options;
use crate::source::{Cursor, Here};
use crate::text::simd::Simd;
use crate::text::{Line, Lookup, Span, UNKNOWN, number};

/// One value for each row: the right-hand sides, or the ranges.
pub struct RowValues {
    section: Keyword,
    pub sets: Sets,
    repeated: Repeat,
    /// Empty if the section is absent.
    values: Buffer<f64>,
    given: Buffer<u8>,
    /// `[row, far end]` from the writer's comments. See [`super::EXACT_END`].
    exact_ends: Buffer<[f64; 2]>,
    /// The row of the latest entry, if that counted.
    latest: Option<usize>,
}

#[derive(Default)]
struct Piece {
    sets: SetChanges,
    names: Vec<Span>,
    numbers: Vec<Span>,
    rows: Vec<u32>,
    values: Vec<f64>,
    /// The number of entries before each hint, and its value.
    exact_ends: Vec<(usize, f64)>,
}

struct RowValuesParser<'a>(Lookup<'a>);

impl DataParser for RowValuesParser<'_> {
    type Piece = Piece;

    #[inline(always)]
    fn parse<S: Simd>(&self, lines: &mut DataLines<S>, piece: &mut Piece) {
        piece.sets.clear();
        piece.names.clear();
        piece.numbers.clear();
        piece.exact_ends.clear();
        let (text, mut line) = (lines.text(), Line::default());
        while lines.next(&mut line) {
            if text.byte(line.span.start) == b'*' {
                let end = line.fields().nth(1).and_then(|field| number(field.of(&text)));
                piece.exact_ends.extend(end.map(|end| (piece.names.len(), end)));
                continue;
            }
            let named = line.count % 2;
            if line.count > 5 || line.count < 2 || (named == 0 && lines.syntax.style.fixed) {
                lines.illegal(&line, "a set, then one or two pairs of a row and a value");
                continue;
            }
            let first = line.field(0);
            piece.sets.note(
                text,
                piece.names.len(),
                if named == 1 { first } else { Span { end: first.start, ..first } },
            );
            for pair in 0..line.count / 2 {
                piece.names.push(line.field(named + 2 * pair));
                piece.numbers.push(line.field(named + 2 * pair + 1));
            }
        }
        lines.bounds(&piece.numbers, &mut piece.values);
        lines.resolve(self.0, &piece.names, &mut piece.rows);
    }
}

impl RowValues {
    pub fn new(section: Keyword, wanted: &Option<String>, options: &Options) -> Self {
        let (values, given, exact_ends) = Default::default();
        let sets = Sets::new(section, wanted, ExtraBounds::Ignore);
        Self { section, sets, repeated: options.dialect.repeated_rhs, values, given, exact_ends, latest: None }
    }

    pub fn read(&mut self, cursor: &mut Cursor, style: Style, rows: &Rows) -> Result<()> {
        let Some(lookup) = rows.lookup() else { return Ok(()) };
        (self.values, self.given) = (Buffer::zeroed(rows.names.len())?, Buffer::zeroed(rows.names.len())?);
        let syntax = Syntax { style, section: self.section, declared: [Some(lookup), None] };
        syntax.read(cursor, &RowValuesParser(lookup), &mut Piece::default(), |piece, here| self.join(piece, rows, here))
    }

    fn join(&mut self, piece: &Piece, rows: &Rows, here: &mut Here) -> Result<()> {
        let mut hints = piece.exact_ends.iter().peekable();
        for (entries, set) in piece.sets.stretches(piece.values.len()) {
            let counts = self.sets.enter(set, here);
            for entry in entries {
                while let Some(&(_, end)) = hints.next_if(|hint| hint.0 == entry) {
                    self.hint(end)?;
                }
                let (row, name, value) = (piece.rows[entry], piece.names[entry], piece.values[entry]);
                self.latest = None;
                if row == UNKNOWN {
                    here.error(
                        name.start,
                        MpsError::UnknownRow { row: name.of(here.text).into(), section: self.section.name() },
                    );
                } else if counts
                    && (std::mem::replace(&mut self.given[row as usize], 1) == 0 || self.replaces(name, here))
                {
                    self.values[row as usize] = value;
                    self.latest = Some(row as usize);
                    if row as usize >= rows.len() || as_bound(value).is_infinite() {
                        self.vet(rows, row as usize, value, name, here);
                    }
                }
            }
        }
        hints.try_for_each(|&(_, end)| self.hint(end))
    }

    fn hint(&mut self, end: f64) -> Result<()> {
        self.latest.map_or(Ok(()), |row| self.exact_ends.push([row as f64, end]))
    }

    #[cold]
    fn replaces(&self, name: Span, here: &mut Here) -> bool {
        let (section, reading) = (self.section.name(), self.repeated.reading());
        let fault = MpsError::RepeatedRhs { row: name.of(here.text).into(), section, reading };
        here.complain(self.repeated == Repeat::Error, name.start, fault);
        self.repeated == Repeat::Last
    }

    /// Judges a value that is infinite or on a free row.
    #[cold]
    fn vet(&self, rows: &Rows, row: usize, value: f64, name: Span, here: &mut Here) {
        let word = name.of(here.text).into();
        match (self.section, rows.types.get(row)) {
            (Keyword::Ranges, None) => here.warn(name.start, MpsError::FreeRowMisused { row: word, section: "RANGES" }),
            (Keyword::Ranges, Some(_)) => {}
            (_, Some(&row_type)) => {
                let (lower, upper) = bounds(row_type, as_bound(value));
                if inconsistent(lower, upper) {
                    here.irregular(name.start, MpsError::InconsistentBounds { what: "row", name: word, lower, upper });
                }
            }
            _ if Some(row) != rows.objective() && rows.free[row - rows.len()].attributes().is_none() => {}
            _ if value.is_infinite() => here.error(name.start, InputError::NonFiniteCoefficient { text: word }),
            _ if value != 0.0 && here.report.thorough => {
                let place = here.place(name.start);
                here.report.note(place, MpsError::ObjectiveRhs { value });
            }
            _ => {}
        }
    }

    /// The constant of the objective in the free row `row`.
    pub fn offset(&self, row: usize, options: &Options) -> f64 {
        let value = self.values.get(row).copied().unwrap_or(0.0);
        match options.dialect.objective_rhs {
            ObjectiveRhs::Subtract => 0.0 - value,
            ObjectiveRhs::Add => 0.0 + value,
            ObjectiveRhs::Ignore => 0.0,
        }
    }
}

#[inline(always)]
fn bounds(row_type: u8, rhs: f64) -> (f64, f64) {
    let (no_lower, no_upper) = (matches!(row_type, b'L' | b'N'), matches!(row_type, b'G' | b'N'));
    let choose = std::hint::select_unpredictable;
    (choose(no_lower, f64::NEG_INFINITY, rhs), choose(no_upper, f64::INFINITY, rhs))
}

/// The lower and upper bounds of the constraints. `place` is that of the RANGES header.
pub fn row_bounds(
    rows: &Rows,
    rhs: RowValues,
    ranges: &RowValues,
    place: Place,
    report: &mut Report,
) -> Result<(Array<f64>, Array<f64>)> {
    let types = &*rows.types;
    let (mut lower, mut upper) = (Buffer::zeroed(types.len())?, rhs.values);
    upper.pad(types.len(), 0.0)?;
    upper.truncate(types.len());
    for ((&row_type, lower), upper) in types.iter().zip(&mut *lower).zip(&mut *upper) {
        (*lower, *upper) = bounds(row_type, as_bound(*upper));
    }
    let opens_upward = |row: usize| types[row] == b'G' || (types[row] == b'E' && ranges.values[row] >= 0.0);
    let ranged =
        ranges.given.iter().zip(types).enumerate().filter(|&(_, (&given, &row_type))| given != 0 && row_type != b'N');
    for (row, _) in ranged {
        let width = as_bound(ranges.values[row]).abs();
        // An infinite width gives an infinite end even from the other infinity.
        let far = |near: f64, width: f64| if width.is_infinite() { width } else { as_bound(near + width) };
        let was_sound = !inconsistent(lower[row], upper[row]);
        if opens_upward(row) {
            upper[row] = far(lower[row], width)
        } else {
            lower[row] = far(upper[row], -width)
        }
        if was_sound && inconsistent(lower[row], upper[row]) {
            let (name, lower, upper) = (rows.names.raw(row).into(), lower[row], upper[row]);
            report.irregular(place, MpsError::InconsistentBounds { what: "row", name, lower, upper });
        }
    }
    for &[row, exact] in ranges.exact_ends.iter().filter(|hint| (hint[0] as usize) < types.len()) {
        let row = row as usize;
        let far = if opens_upward(row) { &mut upper[row] } else { &mut lower[row] };
        // A hint only mends the rounding, so it has no effect once someone has edited the range.
        if far.is_finite() && (*far - exact).abs() <= 2.0 * f64::EPSILON * ranges.values[row].abs() {
            *far = exact;
        }
    }
    Ok((lower.finish(), upper.finish()))
}
