//! The `'MARKER'` lines of COLUMNS, which enclose integer columns and special ordered sets.

use std::ops::Range;

use crate::error::{MpsError, Place, Report, Result};
use crate::memory::push_onto;
use crate::mps::sos::sos_type;
use crate::source::Locator;
use crate::text::{Line, Span};

#[derive(Clone, Copy, PartialEq)]
pub enum MarkerKind {
    IntegerStart,
    IntegerEnd,
    /// With the set's type.
    SosStart(u8),
    SosEnd,
}

pub struct Marker {
    pub kind: MarkerKind,
    /// How many of the chunk's columns come before it.
    pub column: usize,
    name: Span,
    /// The place of its word, with the line counted from 1 within the chunk. Some files have a marker
    /// for every few columns, so the join must not have to count lines for them.
    place: Place,
}

/// What a line of COLUMNS that may be a marker turns out to be.
pub enum MarkerLine {
    Marker(Marker),
    Faulty(Span, MpsError),
    NoMarker,
}

/// Reads `[S1|S2] [name] 'MARKER' 'INTORG'` and its like. The line has the `number` in its chunk,
/// and so many `columns` come before it there.
#[inline(never)]
pub fn parse(text: &[u8], line: &Line, number: u32, columns: usize) -> MarkerLine {
    let Some(at) = line.fields().take(3).position(|field| is_word(field.of(text), b"'MARKER'")) else {
        return MarkerLine::NoMarker;
    };
    let Some(word) = line.fields().nth(at + 1) else { return MarkerLine::NoMarker };
    let first = line.field(0);
    let kind = match word.of(text) {
        word if is_word(word, b"'INTORG'") => MarkerKind::IntegerStart,
        word if is_word(word, b"'INTEND'") => MarkerKind::IntegerEnd,
        word if is_word(word, b"'SOSEND'") => MarkerKind::SosEnd,
        word if is_word(word, b"'SOSORG'") => match sos_type(first.of(text)) {
            Some(sos_type) => MarkerKind::SosStart(sos_type),
            None if at < 2 => MarkerKind::SosStart(1),
            None => return MarkerLine::Faulty(first, MpsError::UnknownSosType { sos_type: first.of(text).into() }),
        },
        other => {
            let unquoted = other.strip_prefix(b"'").and_then(|rest| rest.strip_suffix(b"'")).unwrap_or(other);
            return MarkerLine::Faulty(word, MpsError::UnknownMarker { marker: unquoted.into() });
        }
    };
    let name = if at > 0 { line.field(at - 1) } else { Span::default() };
    let place = Place::after(number.into(), Span { end: word.start, ..line.span }.of(text));
    MarkerLine::Marker(Marker { kind, column: columns, name, place })
}

/// `word` is six capitals in quotes, and `field` may have them in either case.
#[inline(always)]
fn is_word(field: &[u8], word: &[u8; 8]) -> bool {
    const LOWER_CASE: u64 = u64::from_le_bytes([0, 0x20, 0x20, 0x20, 0x20, 0x20, 0x20, 0]);
    field.try_into().is_ok_and(|field| u64::from_le_bytes(field) & !LOWER_CASE == u64::from_le_bytes(*word))
}

/// A special ordered set between markers.
pub struct MarkedSos {
    pub name: Vec<u8>,
    pub sos_type: u8,
    pub columns: Range<usize>,
}

/// Pairs the markers of all chunks, in file order.
#[derive(Default)]
pub struct MarkerTracker {
    /// The INTORG that has had no INTEND yet.
    open_integers: Option<Place>,
    open_set: Option<(Place, MarkedSos)>,
    sets: Vec<MarkedSos>,
}

impl MarkerTracker {
    /// Takes a chunk's `markers`, and sets `is_integer` for each of its columns. The first of those
    /// has the number `first_column`.
    pub fn join(
        &mut self,
        markers: &[Marker],
        first_column: usize,
        is_integer: &mut [u8],
        locator: &mut Locator,
    ) -> Result<()> {
        let mut from = 0;
        for marker in markers {
            is_integer[from..marker.column].fill(self.open_integers.is_some().into());
            self.mark(marker, first_column.wrapping_add(marker.column), locator)?;
            from = marker.column;
        }
        is_integer[from..].fill(self.open_integers.is_some().into());
        Ok(())
    }

    fn mark(&mut self, marker: &Marker, next_column: usize, locator: &mut Locator) -> Result<()> {
        let place = Place { line: locator.start.line + marker.place.line - 1, ..marker.place };
        let report = &mut *locator.report;
        match marker.kind {
            MarkerKind::IntegerStart => {
                if self.open_integers.replace(place).is_some() {
                    report.irregular(place, unbalanced("INTORG", "comes before the INTEND of the one before"));
                }
            }
            MarkerKind::IntegerEnd => {
                if self.open_integers.take().is_none() {
                    report.irregular(place, unbalanced("INTEND", "has no INTORG"));
                }
            }
            MarkerKind::SosStart(sos_type) => {
                let name = marker.name.of(locator.text).to_vec();
                let set = MarkedSos { name, sos_type, columns: next_column..next_column };
                if self.open_set.replace((place, set)).is_some() {
                    report.error(place, unbalanced("SOSORG", "comes before the SOSEND of the one before"));
                }
            }
            MarkerKind::SosEnd if self.open_set.is_some() => self.end_set(next_column)?,
            MarkerKind::SosEnd => report.error(place, unbalanced("SOSEND", "has no SOSORG")),
        }
        Ok(())
    }

    fn end_set(&mut self, next_column: usize) -> Result<()> {
        let Some((_, mut set)) = self.open_set.take() else { return Ok(()) };
        set.columns.end = next_column;
        push_onto(&mut self.sets, set)
    }

    /// At the end of a section that has so many `columns`. Returns the marked sets.
    pub fn finish(mut self, columns: usize, report: &mut Report) -> Result<Vec<MarkedSos>> {
        if let Some(place) = self.open_integers {
            report.irregular(place, unbalanced("INTORG", "is never closed"));
        }
        if let Some((place, _)) = self.open_set {
            report.irregular(place, unbalanced("SOSORG", "is never closed"));
        }
        self.end_set(columns)?;
        Ok(self.sets)
    }
}

fn unbalanced(marker: &'static str, problem: &'static str) -> MpsError {
    MpsError::UnbalancedMarker { marker, problem }
}
