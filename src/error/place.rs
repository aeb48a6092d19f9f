//! Where in a file a fault is.

use bytemuck::{Pod, Zeroable};

use super::decode;

/// A line and a column, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C, packed(4))]
pub struct Place {
    pub line: u64,
    pub column: u32,
}

impl Place {
    /// Columns from here on count fields instead. No line is this long.
    const FIELDS: u32 = 1 << 31;

    /// Stands for any column further into a line.
    pub const LAST_COLUMN: u32 = Self::FIELDS - 1;

    pub fn line(line: u64) -> Self {
        Self { line, column: 1 }
    }

    /// The place after `before`, the start of the line.
    pub fn after(line: u64, before: &[u8]) -> Self {
        // Far into a line, bytes stand in for characters: counting those for each fault would be quadratic.
        let width =
            if before.len() > 4096 || before.is_ascii() { before.len() } else { decode(before).chars().count() };
        Self { line, column: width as u32 + 1 }
    }

    /// The start of a field, for a fault that shows only after its text is gone. The column is
    /// worked out when the line is quoted.
    pub fn field(line: u64, field: u32) -> Self {
        Self { line, column: Self::FIELDS + field }
    }

    pub(super) fn column_in(self, line: &str) -> u32 {
        let Some(field) = self.column.checked_sub(Self::FIELDS) else { return self.column };
        let blanks = line.chars().map(|c| c.is_ascii_whitespace());
        let starts =
            blanks.clone().zip([true].into_iter().chain(blanks)).map(|(blank, after_blank)| after_blank && !blank);
        starts.zip(1..).filter(|&(starts, _)| starts).nth(field as usize).map_or(1, |(_, column)| column)
    }

    /// File order. A whole field's fault comes before those inside its line.
    pub(super) fn order(self) -> (u64, u32) {
        (self.line, self.column ^ Self::FIELDS)
    }
}
