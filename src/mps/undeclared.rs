//! Columns that COLUMNS does not declare. SCIP and CMPL first name them in BOUNDS or a quadratic section.

use std::collections::HashMap;

use super::keyword::Keyword;
use crate::error::{Error, InputError, MpsError, Result, Word};
use crate::problem::NameList;
use crate::source::Locator;
use crate::text::{NameLookup, Span, UNKNOWN};

/// They are kept apart from the index of columns, which the parsing threads share.
#[derive(Default)]
pub struct UndeclaredColumns {
    /// The number of columns in COLUMNS.
    pub declared: usize,
    pub names: NameList,
    positions: HashMap<Vec<u8>, u32>,
}

impl UndeclaredColumns {
    /// The number of all columns.
    pub fn total(&self) -> usize {
        self.declared + self.names.len()
    }

    /// The name of any column.
    pub fn name(&self, declared: NameLookup, column: usize) -> Word {
        column
            .checked_sub(self.declared)
            .map_or_else(|| declared.names.raw(column), |position| self.names.raw(position))
            .into()
    }

    /// The column `name`, given what the index `found`.
    #[inline]
    pub fn find(&self, found: u32, name: &[u8]) -> Option<u32> {
        Some(found).filter(|&found| found != UNKNOWN).or_else(|| self.positions.get(name).copied())
    }

    /// The column `name`, which the index does not know. It is added if it is new.
    #[cold]
    pub fn find_or_add(&mut self, name: Span, section: Keyword, locator: &mut Locator) -> Result<u32> {
        let text = name.of(locator.text);
        if let Some(column) = self.find(UNKNOWN, text) {
            return Ok(column);
        }
        if self.total() >= InputError::MAX_DIMENSION {
            return Err(Error::at(locator.place(name.start), InputError::too_many("columns")));
        }
        let (column, section) = (text.into(), section.name());
        if locator.report.strict {
            locator.error(name.start, MpsError::UnknownColumn { column, section });
        } else {
            locator.warn(name.start, MpsError::UndeclaredColumn { column, section });
        }
        let position = self.total() as u32;
        self.positions.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        self.positions.insert(text.to_vec(), position);
        self.names.push(text)?;
        Ok(position)
    }
}
