//! One data line, in either layout.

use crate::error::{Error, Result};
use crate::mps::fixed::FIELDS;
use crate::output::{push_number, push_shortest, push_word};

/// Where the fields of a line start.
///
/// CBC and SCIP take a file for fixed layout until a line proves otherwise, and until then they read
/// two short fields that lie within one fixed field as a single name.
#[derive(Clone, Copy, PartialEq)]
pub enum FieldSpacing {
    Fixed,
    /// One blank apart.
    Free,
    /// Free, and safe before that proof: the third field starts in the gap after the fixed second,
    /// and the fifth avoids the start of the fixed fifth. For CBC this is the proof, unless the
    /// second field [fills the fixed one](fills_fixed_field).
    PlainlyFree,
}

pub fn fills_fixed_field(name: &[u8]) -> bool {
    name.len() == FIELDS[1].len()
}

pub struct CardWriter<'a> {
    text: &'a mut Vec<u8>,
    start: usize,
    spacing: FieldSpacing,
}

impl<'a> CardWriter<'a> {
    /// Starts a line with `code` in the first field and `name` in the second.
    #[inline(always)]
    pub fn new(text: &'a mut Vec<u8>, spacing: FieldSpacing, code: &[u8; 2], name: &[u8]) -> Self {
        let start = text.len();
        text.extend_from_slice(&[b' ', code[0], code[1], b' ']);
        push_word(text, name);
        Self { text, start, spacing }
    }

    /// Goes on with the line that begins at `start`.
    #[inline(always)]
    pub fn resume(text: &'a mut Vec<u8>, spacing: FieldSpacing, start: usize) -> Self {
        Self { text, start, spacing }
    }

    #[inline(always)]
    fn go_to(&mut self, field: usize) -> usize {
        self.text.push(b' ');
        if self.spacing != FieldSpacing::Free {
            pad(self.text, self.start, self.spacing, field);
        }
        self.text.len()
    }

    /// Puts a name in the field, which counts from 0.
    #[inline(always)]
    pub fn name(mut self, field: usize, name: &[u8]) -> Self {
        self.go_to(field);
        push_word(self.text, name);
        self
    }

    #[inline(always)]
    pub fn number(mut self, field: usize, value: f64) -> Result<Self> {
        let start = self.go_to(field);
        push_number(self.text, value);
        if self.spacing == FieldSpacing::Fixed && self.text.len() - start > FIELDS[field].len() {
            shorten(self.text, start, FIELDS[field].len(), value)?;
        }
        Ok(self)
    }

    /// Puts a bound, which may be infinite, in the fourth field.
    #[inline(always)]
    pub fn bound(self, value: f64) -> Result<Self> {
        self.number(3, value.clamp(-1e30, 1e30))
    }

    #[inline]
    pub fn end(self) {
        self.text.push(b'\n');
    }
}

/// Pads the line that begins at `start` up to a field.
fn pad(text: &mut Vec<u8>, start: usize, spacing: FieldSpacing, field: usize) {
    let used = text.len() - start;
    let column = match (spacing, field) {
        (FieldSpacing::Fixed, _) => FIELDS[field].start,
        (_, 4) if used == FIELDS[4].start => used + 1,
        _ => FIELDS[1].end,
    };
    text.resize(start + column.max(used), b' ');
}

/// Writes `value` again from `start`, so that it fits the `width` of its fixed field.
fn shorten(text: &mut Vec<u8>, start: usize, width: usize, value: f64) -> Result<()> {
    text.truncate(start);
    push_shortest(text, value);
    if text.len() - start > width {
        return Err(Error::Unwritable(format!(
            "{value:?} needs more than the 12 characters of fixed layout; write free layout, with names=\"repair\" or names=False if a name has a blank"
        )));
    }
    Ok(())
}
