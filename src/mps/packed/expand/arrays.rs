//! Decodes COLUMNS into arrays in place of text.

use super::{BLANKS, Decoder, EntryStart};
use crate::error::{Error, InputError, Place, Result};
use crate::memory::Buffer;
use crate::mps::columns::DecodedColumns;
use crate::mps::keyword::Keyword;
use crate::mps::packed::digits::Digits;
use crate::mps::packed::text::Name;
use crate::options::Options;
use crate::problem::NameList;

impl Decoder<'_, '_> {
    /// Decodes so many entries of COLUMNS into arrays, for as long as the file is plain.
    #[inline(never)]
    pub(super) fn columns(&mut self, count: u64, mut all: DecodedColumns, options: &Options) -> Result<DecodedColumns> {
        self.begin(Keyword::Columns);
        // For each row, the number of columns up to the last that has it.
        let mut last_use = Buffer::<u32>::zeroed(self.rows.len())?;
        while (all.values.len() as u64) < count && self.is_plain {
            if self.lines.rest().is_empty() {
                self.next_line()?;
            }
            self.usual_entries(count, &mut last_use, &mut all)?;
            if self.lines.rest().is_empty() || all.values.len() as u64 == count {
                continue;
            }
            match self.entry_start()? {
                EntryStart::Name(name) => self.start_column(name, &mut all)?,
                EntryStart::Index(index) => {
                    let (row, column) = (self.position("row", index, last_use.len())?, self.columns.len() as u32);
                    self.is_plain &= std::mem::replace(&mut last_use[row], column) != column;
                    all.rows.push(row as i32)?;
                    all.values.push(self.number()?)?;
                }
            }
        }
        if self.is_plain {
            self.finish_section()?;
            all.names = trimmed(&self.columns)?;
            self.is_plain = all.index(options)?;
        }
        Ok(all)
    }

    /// The fast path for the entries of the current column in the current line. It leaves anything else.
    #[inline(always)]
    fn usual_entries(&mut self, count: u64, last_use: &mut [u32], all: &mut DecodedColumns) -> Result<()> {
        let (mut digits, table, column) = (Digits(self.lines.rest()), &self.table[..], self.columns.len() as u32);
        for _ in all.values.len() as u64..count {
            let mut after = digits;
            let Some((row, value)) = after.entry(table) else { break };
            let Some(used) = last_use.get_mut(row).filter(|used| **used != column) else { break };
            (*used, digits) = (column, after);
            all.rows.push(row as i32)?;
            all.values.push(value)?;
        }
        self.lines.leave(digits.0.len());
        Ok(())
    }

    fn start_column(&mut self, name: Name, all: &mut DecodedColumns) -> Result<()> {
        if self.columns.len() == InputError::MAX_DIMENSION {
            return Err(Error::at(Place::line(self.lines.line), InputError::too_many("columns")));
        }
        let follows_empty_column = all.starts.last() == Some(&all.values.len());
        self.is_plain &= name[0] != b' ' && !follows_empty_column && !self.text.has_passed_lines;
        self.columns.push(name)?;
        all.starts.push(all.values.len())
    }
}

/// The `names` without their blanks, which are all at their ends.
fn trimmed(names: &[Name]) -> Result<NameList> {
    const BATCH: usize = 256;
    let (mut list, mut bytes, mut ends) = (NameList::default(), [0; 8 * BATCH], [0; BATCH]);
    for batch in names.chunks(BATCH) {
        let mut used = 0;
        for (name, end) in batch.iter().zip(&mut ends) {
            bytes[used..used + 8].copy_from_slice(name);
            used += 8 - (u64::from_le_bytes(*name) ^ BLANKS).leading_zeros() as usize / 8;
            *end = used as u32;
        }
        list.append(&bytes[..used], &ends[..batch.len()])?;
    }
    Ok(list)
}
