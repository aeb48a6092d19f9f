//! SCIP-SDP's `*INTEGER` and `*RANK1`: lists of variables and blocks that pass for comments.

use bytemuck::{Pod, Zeroable};

use crate::error::{InputError, Place, Report, Result, SdpaError};
use crate::memory::{Array, Buffer};
use crate::problem::Section;
use crate::source::Here;
use crate::text::{Span, fields, integer};

const INTEGER: &str = "*INTEGER";
const RANK_ONE: &str = "*RANK1";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Mark {
    index: i64,
    line: u64,
    column: u32,
    /// 1 for a block, 0 for a variable.
    rank_one: u32,
}

#[derive(Default)]
pub struct Marks {
    sections: Vec<Section>,
    /// The list that numbers now belong to.
    open: Option<&'static str>,
    /// They may come before the header, so their range is checked last.
    marks: Buffer<Mark>,
}

impl Marks {
    /// Takes in a comment, from its first character to the end of its line.
    pub fn comment(&mut self, comment: Span, here: &mut Here) -> Result<()> {
        let Some(text) = comment.of(here.text).strip_prefix(b"*") else { return Ok(()) };
        let mut words = fields::<true>(text);
        let Some(word) = words.next() else { return Ok(()) };
        let (joined, offset) = (word.start == 0, comment.start + 1 + word.start);
        let name = match word.of(text) {
            b"INTEGER" if joined => INTEGER,
            b"RANK1" if joined => RANK_ONE,
            other if joined && (other.starts_with(b"INTEGER") || other.starts_with(b"RANK1")) => {
                here.warn(
                    comment.start,
                    SdpaError::DoubtfulMark { header: comment.of(here.text)[..1 + other.len()].into() },
                );
                self.open = None;
                return Ok(());
            }
            [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] if joined || words.next().is_none() => {
                let Some(open) = self.open else { return Ok(()) };
                let (Place { line, column }, rank_one) = (here.place(offset), u32::from(open == RANK_ONE));
                match integer(word.of(text)) {
                    Some(index) => self.marks.push(Mark { index, line, column, rank_one })?,
                    None => here.error(offset, InputError::InvalidInteger { text: word.of(text).into() }),
                }
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.open = Some(name);
        self.sections.try_reserve(1).map_err(|_| crate::Error::OutOfMemory)?;
        self.sections.push(Section { name, line: here.place(offset).line });
        Ok(())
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
