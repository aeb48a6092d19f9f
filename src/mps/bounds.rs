//! BOUNDS, and the bounds and types that columns have without it.

use bytemuck::{Pod, Zeroable};

use super::added::AddedColumns;
use super::keyword::Keyword;
use super::sets::{SetChanges, Sets};
use super::syntax::{DataLines, DataParser, Style, Syntax};
use super::{as_bound, inconsistent};
use crate::dialect::{Dialect, MarkerUpper, NegativeUpper, Repeat};
use crate::error::{Fault, InputError, MpsError, Place, Report, Result, Word};
use crate::memory::Buffer;
use crate::options::Options;
use crate::problem::integrality::{INTEGER, SEMI};
use crate::source::{Cursor, Here};
use crate::text::simd::Simd;
use crate::text::{Line, LineMap, Lookup, Span, UNKNOWN, is_number};

/// What has been said of a column so far.
mod given {
    pub const LOWER: u8 = 1;
    pub const UPPER: u8 = 2;
    /// It had LO or LI, UP or UI, or FX: a second of the same is a repeat.
    pub const LO: u8 = 4;
    pub const UP: u8 = 8;
    pub const FX: u8 = 16;
    /// It stands between integer markers. Set with its first bound.
    pub const MARKED: u8 = 32;
}

/// What a type of bound does.
#[derive(Clone, Copy)]
pub struct BoundType {
    given: u8,
    pub integrality: u8,
    /// Which of [`UNSTATED`] it sets, or 0 if the line's value counts.
    unstated: u8,
}

/// The bounds of a line without a value: of SC and SI, of FR, MI and PL, and of BV.
const UNSTATED: [(f64, f64); 3] = [(f64::INFINITY, f64::INFINITY), (f64::NEG_INFINITY, f64::INFINITY), (0.0, 1.0)];

impl BoundType {
    #[inline(always)]
    pub fn of(word: &[u8]) -> Option<Self> {
        use given::*;
        let (given, integrality, unstated) = match &<[u8; 2]>::try_from(word).ok()?.map(|letter| letter & !0x20) {
            b"UP" => (UPPER | UP, 0, 0),
            b"LO" => (LOWER | LO, 0, 0),
            b"FX" => (LOWER | UPPER | FX, 0, 0),
            b"FR" => (LOWER | UPPER, 0, 1),
            b"MI" => (LOWER, 0, 1),
            b"PL" => (UPPER, 0, 1),
            b"BV" => (LOWER | UPPER, INTEGER, 2),
            b"UI" => (UPPER | UP, INTEGER, 0),
            b"LI" => (LOWER | LO, INTEGER, 0),
            b"SC" => (UPPER, SEMI, 0),
            b"SI" => (UPPER, SEMI | INTEGER, 0),
            _ => return None,
        };
        Some(Self { given, integrality, unstated })
    }

    #[inline(always)]
    fn is_binary(self) -> bool {
        self.unstated == 2
    }

    #[inline(always)]
    pub fn needs_value(self) -> bool {
        self.given & (given::LO | given::UP | given::FX) != 0
    }
}

#[derive(Clone, Copy)]
struct Bound {
    kind: BoundType,
    /// The position of the line's value among the piece's, if it has one.
    value: u32,
}

#[derive(Default)]
struct Piece {
    sets: SetChanges,
    names: Vec<Span>,
    columns: Vec<u32>,
    bounds: Vec<Bound>,
    numbers: Vec<Span>,
    values: Vec<f64>,
}

#[cold]
pub fn unknown_type(word: &[u8]) -> Fault {
    if word.eq_ignore_ascii_case(b"PI") {
        return InputError::UnsupportedFeature { feature: "Xpress's partial integers (PI bounds)" }.into();
    }
    MpsError::UnknownBoundType { bound_type: word.into() }.into()
}

struct BoundsParser<'a>(Lookup<'a>);

const EXPECTED: &str = "a bound type, a set, a column and, for most types, a value";

impl DataParser for BoundsParser<'_> {
    type Piece = Piece;

    #[inline(always)]
    fn parse<S: Simd>(&self, lines: &mut DataLines<S>, piece: &mut Piece) {
        piece.sets.clear();
        piece.names.clear();
        piece.bounds.clear();
        piece.numbers.clear();
        let (text, mut line) = (lines.text(), Line::default());
        while lines.next(&mut line) {
            let first = line.field(0);
            let Some(kind) = BoundType::of(first.of(&text)) else {
                lines.fault(first, unknown_type(first.of(&text)));
                continue;
            };
            let Some(at) = self.column_field(&text, &line, kind, lines.syntax.style.fixed) else {
                lines.illegal(&line, EXPECTED);
                continue;
            };
            let mut value = u32::MAX;
            if at + 1 < line.count {
                value = if kind.unstated == 0 { piece.numbers.len() as u32 } else { value };
                piece.numbers.push(line.field(at + 1));
            }
            piece.sets.note(
                text,
                piece.names.len(),
                if at == 2 { line.field(1) } else { Span { end: first.start, ..first } },
            );
            piece.names.push(line.field(at));
            piece.bounds.push(Bound { kind, value });
        }
        lines.bounds(&piece.numbers, &mut piece.values);
        lines.resolve(self.0, &piece.names, &mut piece.columns);
    }
}

impl BoundsParser<'_> {
    /// Which field names the column, given that the set may be left out and some values may be too.
    #[inline(always)]
    fn column_field(&self, text: &[u8], line: &Line, kind: BoundType, fixed: bool) -> Option<usize> {
        let declared = |i: usize| self.0.find(line.field(i).of(text)).is_some();
        let numeric = || is_number(line.field(2).of(text));
        match line.count {
            4 => Some(2),
            3 if fixed => (!kind.needs_value()).then_some(2),
            // A set and a column, with the value forgotten, must not add a column named like the set.
            3 if kind.needs_value() => (declared(1) || (numeric() && !declared(2))).then_some(1),
            // If both fields name columns, only fixed layout can tell whether the set or the value is left out.
            3 if numeric() && declared(1) => (!declared(2)).then_some(1),
            3 => Some(2),
            2 if !fixed && !kind.needs_value() => Some(1),
            _ => None,
        }
    }
}

/// A bound that is doubtful unless a later one mends it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Doubt {
    line: u64,
    offset: u32,
    column: u32,
}

pub struct Bounds {
    pub lower: Buffer<f64>,
    pub upper: Buffer<f64>,
    pub integrality: Buffer<u8>,
    pub sets: Sets,
    given: Buffer<u8>,
    doubts: Buffer<Doubt>,
    dialect: Dialect,
}

impl Bounds {
    pub fn new(options: &Options) -> Self {
        let (lower, upper, integrality, given, doubts) = Default::default();
        let sets = Sets::new(Keyword::Bounds, &options.bounds, options.dialect.extra_bounds);
        Self { lower, upper, integrality, sets, given, doubts, dialect: options.dialect }
    }

    /// Adds columns from COLUMNS, which are `marked` between integer markers.
    pub fn declare(&mut self, count: usize, marked: bool) -> Result<()> {
        let (total, binary) =
            (self.upper.len() + count, marked && self.dialect.marker_without_bounds == MarkerUpper::One);
        self.integrality.pad(total, u8::from(marked))?;
        self.upper.pad(total, if binary { 1.0 } else { f64::INFINITY })
    }

    /// Brings every array to `total` columns.
    pub fn pad(&mut self, total: usize) -> Result<()> {
        if self.lower.is_empty() {
            (self.lower, self.given) = (Buffer::zeroed(total)?, Buffer::zeroed(total)?);
        }
        self.declare(total - self.upper.len(), false)?;
        self.lower.pad(total, 0.0)?;
        self.given.pad(total, 0)
    }

    pub fn read(&mut self, cursor: &mut Cursor, style: Style, columns: Lookup, added: &mut AddedColumns) -> Result<()> {
        self.pad(added.total())?;
        let syntax = Syntax { style, section: Keyword::Bounds, declared: [None, Some(columns)] };
        syntax
            .read(cursor, &BoundsParser(columns), &mut Piece::default(), |piece, here| self.join(piece, added, here))?;
        if !cursor.report.halted() {
            self.settle_doubts(&mut cursor.report, |column| added.name(columns, column));
        }
        Ok(())
    }

    fn join(&mut self, piece: &mut Piece, added: &mut AddedColumns, here: &mut Here) -> Result<()> {
        for (entries, set) in piece.sets.stretches(piece.bounds.len()) {
            if !self.sets.enter(set, here) {
                continue;
            }
            let (names, columns) = (&piece.names[entries.clone()], &mut piece.columns[entries.clone()]);
            for (column, &name) in columns.iter_mut().zip(names).filter(|(column, _)| **column == UNKNOWN) {
                *column = added.find_or_add(name, Keyword::Bounds, here)?;
            }
            self.pad(added.total())?;
            self.apply(columns, &piece.bounds[entries], &piece.values, names, here)?;
        }
        Ok(())
    }

    fn apply(
        &mut self,
        columns: &[u32],
        bounds: &[Bound],
        values: &[f64],
        names: &[Span],
        here: &mut Here,
    ) -> Result<()> {
        use given::*;
        let (lower, upper, types, all_given) =
            (&mut *self.lower, &mut *self.upper, &mut *self.integrality, &mut *self.given);
        for ((&column, &Bound { kind: bound, value }), name) in columns.iter().zip(bounds).zip(names) {
            let stated = values.get(value as usize).map(|&value| (as_bound(value), as_bound(value)));
            let (new_low, new_high) = stated.unwrap_or(UNSTATED[bound.unstated as usize]);
            let j = column as usize;
            let (mut low, mut high, mut given) = (lower[j], upper[j], all_given[j]);
            if given == 0 && types[j] == INTEGER {
                given = MARKED;
                high = if self.dialect.marker_keeps_upper && bound.integrality == 0 { high } else { f64::INFINITY };
            }
            let before = (low, high);
            if bound.is_binary() {
                (low, high) = (low.max(0.0), high.min(1.0));
            } else {
                low = if bound.given & LOWER != 0 { new_low } else { low };
                high = if bound.given & UPPER != 0 { new_high } else { high };
            }
            if given & bound.given != 0 {
                let overlap = Overlap::of(bound, given, before, (low, high));
                if !overlap.applies(&self.dialect, *name, here) {
                    types[j] |= bound.integrality;
                    continue;
                }
            }
            given |= bound.given;
            if inconsistent(low, high) || bound.integrality & SEMI != 0 {
                let frees = self.dialect.negative_upper == NegativeUpper::FreeLower;
                if frees && given & LOWER == 0 && bound.given & UP != 0 && high < 0.0 {
                    low = f64::NEG_INFINITY;
                }
                let place = here.place(name.start);
                self.doubts.push(Doubt { line: place.line, offset: place.column, column })?;
            }
            // Most lower bounds stay 0, and pages that are never written cost nothing.
            if low.to_bits() != lower[j].to_bits() {
                lower[j] = low;
            }
            (upper[j], all_given[j]) = (high, given);
            types[j] |= bound.integrality;
        }
        Ok(())
    }

    /// Reports each column's last doubt that no later bound has removed.
    fn settle_doubts(&mut self, report: &mut Report, name: impl Fn(usize) -> Word) {
        self.doubts.sort_unstable_by_key(|doubt| (doubt.column, doubt.line));
        for doubts in self.doubts.chunk_by(|a, b| a.column == b.column) {
            let Doubt { line, offset, column } = doubts[doubts.len() - 1];
            let (place, j) = (Place { line, column: offset }, column as usize);
            let no_lower = self.given[j] & given::LOWER == 0;
            if no_lower && self.given[j] & given::UP != 0 && (self.upper[j] < 0.0 || self.lower[j] < 0.0) {
                let (refuse, reading) = match self.dialect.negative_upper {
                    NegativeUpper::FreeLower => (false, "; -inf is used"),
                    NegativeUpper::KeepLower => (false, "; 0 is used"),
                    NegativeUpper::Error => (true, ""),
                };
                report.complain(refuse, place, MpsError::NegativeUpperBound { column: name(j), reading });
            } else if no_lower && self.integrality[j] & SEMI != 0 {
                self.lower[j] = if self.dialect.semicontinuous_lower_one { 1.0 } else { 0.0 };
                report.warn(place, MpsError::SemicontinuousWithoutLower { column: name(j), lower: self.lower[j] });
            }
            let (lower, upper) = (self.lower[j], self.upper[j]);
            if inconsistent(lower, upper) {
                report.irregular(place, MpsError::InconsistentBounds { what: "column", name: name(j), lower, upper });
            }
        }
    }

    /// Lists the marked integer columns whose upper bound is left to the reader.
    pub fn note_markers(&self, report: &mut Report, columns: Lookup, lines: &LineMap) {
        for (j, line) in lines.iter().enumerate() {
            let column = || columns.names.raw(j).into();
            if self.given[j] == 0 && self.integrality[j] == INTEGER {
                report.note(Place::field(line, 0), MpsError::MarkerWithoutBounds { column: column() });
            } else if self.given[j] & (given::MARKED | given::UPPER) == given::MARKED {
                report.note(Place::field(line, 0), MpsError::MarkerWithoutUpper { column: column() });
            }
        }
    }
}

/// How a bound meets an earlier one on the same side of its column.
enum Overlap {
    SameType,
    /// It is of another type, and changes nothing that was stated.
    Harmless,
    /// BV narrows what the earlier one allowed.
    CutToBinary,
    Overrides,
}

impl Overlap {
    #[cold]
    fn of(bound: BoundType, given: u8, before: (f64, f64), after: (f64, f64)) -> Self {
        if given & bound.given & (given::LO | given::UP | given::FX) != 0 {
            return Self::SameType;
        }
        if !bound.is_binary() {
            return if before == after { Self::Harmless } else { Self::Overrides };
        }
        let cuts_lower = given & given::LOWER != 0 && before.0 != after.0;
        let cuts_upper = given & given::UPPER != 0 && before.1 != after.1;
        if cuts_lower || cuts_upper { Self::CutToBinary } else { Self::Harmless }
    }

    /// Reports the overlap, and returns whether the later bound is applied.
    #[cold]
    fn applies(self, dialect: &Dialect, name: Span, here: &mut Here) -> bool {
        let column = name.of(here.text).into();
        match self {
            Self::SameType => {
                let fault = MpsError::RepeatedBound { column, reading: dialect.repeated_bound.reading() };
                here.complain(dialect.repeated_bound == Repeat::Error, name.start, fault);
                dialect.repeated_bound == Repeat::Last
            }
            Self::Harmless => {
                here.note(name.start, MpsError::OverriddenBound { column });
                true
            }
            Self::CutToBinary | Self::Overrides => {
                let refuse = dialect.overridden_bound == Repeat::Error;
                here.complain(refuse, name.start, MpsError::OverriddenBound { column });
                matches!(self, Self::CutToBinary) || dialect.overridden_bound == Repeat::Last
            }
        }
    }
}
