//! SCIP-SDP's `*INTEGER` and `*RANK1`: lists of variables and blocks that pass for comments.

use bytemuck::{Pod, Zeroable};

use crate::error::{InputError, Place, Report, Result, SdpaError};
use crate::memory::{Array, Buffer};
use crate::problem::Section;
use crate::source::Locator;
use crate::text::{Span, fields, integer, is_number};

const INTEGER: &str = "*INTEGER";
const RANK_ONE: &str = "*RANK1";

/// The list that `comment` starts. As in SCIP-SDP, the word may go on: `*INTEGERS*`.
fn heading(comment: &[u8]) -> Option<&'static str> {
    [INTEGER, RANK_ONE].into_iter().find(|name| comment.starts_with(name.as_bytes()))
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct IntegerOrRankMark {
    index: i64,
    line: u64,
    column: u32,
    /// 1 for a block, 0 for a variable.
    rank_one: u32,
}

#[derive(Default)]
pub struct IntegerAndRankMarks {
    sections: Vec<Section>,
    /// The list that numbers now belong to.
    open: Option<&'static str>,
    /// They may come before the header, so their range is checked last.
    marks: Buffer<IntegerOrRankMark>,
}

impl IntegerAndRankMarks {
    /// Takes in a comment, from its first character to the end of its line.
    pub fn comment(&mut self, comment: Span, locator: &mut Locator) -> Result<()> {
        let Some(text) = comment.of(locator.text).strip_prefix(b"*") else { return Ok(()) };
        let mut words = fields::<true>(text).map(|word| word.of(text));
        let (Some(word), second) = (words.next(), words.next()) else { return Ok(()) };
        let (joined, more_numbers) = (text.starts_with(word), second.is_some_and(is_number));
        let alone = second.is_none() || more_numbers;
        let starts = |name: &str| {
            word.get(..name.len() - 1).is_some_and(|start| start.eq_ignore_ascii_case(&name.as_bytes()[1..]))
        };
        let doubtful = if let Some(name) = heading(comment.of(locator.text)) {
            self.open(name, locator.place(comment.start).line)?;
            more_numbers
        } else if (starts(INTEGER) || starts("*RANK"))
            && (alone || (joined && word[0].is_ascii_uppercase() && word[1].is_ascii_uppercase()))
        {
            self.open = None;
            true
        } else if self.open.is_some()
            && matches!(word, [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..])
            && (joined || alone)
        {
            // With more numbers it may be a list, or an entry that was commented out.
            let single = is_number(word) && !more_numbers;
            if single {
                self.mark(word, comment.start + 1 + (text.len() - text.trim_ascii_start().len()) as u32, locator)?;
            }
            !single
        } else {
            false
        };
        if doubtful {
            locator.warn(
                comment.start,
                SdpaError::DoubtfulMark { comment: comment.of(locator.text).trim_ascii_end().into() },
            );
        }
        Ok(())
    }

    fn open(&mut self, name: &'static str, line: u64) -> Result<()> {
        self.open = Some(name);
        self.sections.try_reserve(1).map_err(|_| crate::Error::OutOfMemory)?;
        self.sections.push(Section { name, line });
        Ok(())
    }

    fn mark(&mut self, word: &[u8], offset: u32, locator: &mut Locator) -> Result<()> {
        let (Place { line, column }, rank_one) = (locator.place(offset), u32::from(self.open == Some(RANK_ONE)));
        let Some(index) = integer(word) else {
            locator.error(offset, InputError::InvalidInteger { text: word.into() });
            return Ok(());
        };
        self.marks.push(IntegerOrRankMark { index, line, column, rank_one })
    }

    /// The other `sections` with these among them.
    pub fn among(self, mut sections: Vec<Section>) -> Vec<Section> {
        sections.extend(self.sections);
        sections.sort_by_key(|section| section.line);
        sections
    }

    /// Which variables are integer, and which blocks have rank one.
    pub fn apply(&self, variables: usize, blocks: usize, report: &mut Report) -> Result<(Array<u8>, Array<u8>)> {
        let (mut integer, mut rank_one) = (Buffer::zeroed(variables)?, Buffer::zeroed(blocks)?);
        for mark in self.marks.iter() {
            let (flags, fault) = match mark.rank_one {
                0 => (&mut integer, SdpaError::VariableOutOfRange { variable: mark.index, last: variables as u64 }),
                _ => (&mut rank_one, SdpaError::BlockOutOfRange { block: mark.index, last: blocks as u64 }),
            };
            match usize::try_from(mark.index).ok().and_then(|index| flags.get_mut(index.wrapping_sub(1))) {
                Some(flag) => *flag = 1,
                None => report.error(Place { line: mark.line, column: mark.column }, fault),
            }
        }
        Ok((integer.finish(), rank_one.finish()))
    }
}
