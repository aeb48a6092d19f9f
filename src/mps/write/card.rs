//! One data line, in either layout.

use crate::builder::bounds::INFINITE;
use crate::error::{Error, Result};
use crate::mps::fixed::FIELDS;
use crate::output::{push_number, push_shortest};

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
    #[inline]
    pub fn new(text: &'a mut Vec<u8>, spacing: FieldSpacing, code: &[u8; 2], name: &[u8]) -> Self {
        let start = text.len();
        text.extend_from_slice(&[b' ', code[0], code[1], b' ']);
        text.extend_from_slice(name);
        Self { text, start, spacing }
    }

    #[inline]
    fn go_to(&mut self, field: usize) -> usize {
        self.text.push(b' ');
        if self.spacing != FieldSpacing::Free {
            self.pad(field);
        }
        self.text.len()
    }

    fn pad(&mut self, field: usize) {
        let locator = self.text.len() - self.start;
        let column = match (self.spacing, field) {
            (FieldSpacing::Fixed, _) => FIELDS[field].start,
            (_, 4) if locator == FIELDS[4].start => locator + 1,
            _ => FIELDS[1].end,
        };
        self.text.resize(self.start + column.max(locator), b' ');
    }

    /// Puts a name in the field, which counts from 0.
    #[inline]
    pub fn name(mut self, field: usize, name: &[u8]) -> Self {
        self.go_to(field);
        self.text.extend_from_slice(name);
        self
    }

    #[inline]
    pub fn number(mut self, field: usize, value: f64) -> Result<Self> {
        let start = self.go_to(field);
        push_number(self.text, value);
        if self.spacing == FieldSpacing::Fixed && self.text.len() - start > FIELDS[field].len() {
            self.text.truncate(start);
            push_shortest(self.text, value);
            if self.text.len() - start > FIELDS[field].len() {
                return Err(Error::Unwritable(format!(
                    "{value:?} needs more than the 12 characters of fixed layout; write free layout, with names=False if a name has a blank"
                )));
            }
        }
        Ok(self)
    }

    /// Puts a bound, which may be infinite, in the fourth field.
    #[inline]
    pub fn bound(self, value: f64) -> Result<Self> {
        validate_bound(value)?;
        self.number(3, value.clamp(-1e30, 1e30))
    }

    #[inline]
    pub fn end(self) {
        self.text.push(b'\n');
    }
}

#[inline]
pub fn validate_bound(value: f64) -> Result<()> {
    if value.is_finite() && value.abs() >= INFINITE {
        return Err(Error::Unwritable(format!(
            "MPS reads the bound or range {value:?} as infinite; make it infinite or scale it below 1e20"
        )));
    }
    Ok(())
}
