//! The line of every row, column or entry, at about a byte each.
//!
//! A repeat shows only when a whole section has been read, long after its chunk is gone.

use crate::error::Result;
use crate::memory::Buffer;

/// A step of this size moves on without reaching an item.
const FAR: u8 = u8::MAX;

/// For each item of a chunk, how many lines it is after the item before.
#[derive(Default)]
pub struct LineNumberDeltas {
    steps: Vec<u8>,
    line: u32,
}

impl LineNumberDeltas {
    pub fn clear(&mut self) {
        self.steps.clear();
        self.steps.reserve(512);
        self.line = 0;
    }

    /// `line` counts from 1 within the chunk.
    #[inline(always)]
    pub fn push(&mut self, line: u32) {
        let mut step = line - self.line;
        while step >= FAR.into() {
            self.steps.push(FAR);
            step -= u32::from(FAR);
        }
        self.steps.push(step as u8);
        self.line = line;
    }
}

#[derive(Default)]
pub struct LineMap {
    steps: Buffer<u8>,
    /// For each chunk: its first item, how many steps reach no new item, the number of lines before
    /// it, and where its steps start.
    chunks: Buffer<[u64; 4]>,
}

impl LineMap {
    /// Adds a chunk whose items are numbered from `first_item`, after `continued` that only go on
    /// from the chunk before.
    pub fn append(
        &mut self,
        first_item: usize,
        continued: usize,
        first_line: u64,
        chunk: &LineNumberDeltas,
    ) -> Result<()> {
        self.chunks.push([first_item as u64, continued as u64, first_line - 1, self.steps.len() as u64])?;
        self.steps.extend_from_slice(&chunk.steps)
    }

    /// Every item's line, in order.
    pub fn iter(&self) -> impl Iterator<Item = u64> + '_ {
        (0..self.chunks.len()).flat_map(|chunk| self.lines(chunk))
    }

    pub fn line(&self, item: usize) -> u64 {
        let chunk = self.chunks.partition_point(|chunk| chunk[0] <= item as u64) - 1;
        self.lines(chunk).nth(item - self.chunks[chunk][0] as usize).unwrap_or(1)
    }

    fn lines(&self, chunk: usize) -> impl Iterator<Item = u64> + '_ {
        let [_, continued, mut line, start] = self.chunks[chunk];
        let end = self.chunks.get(chunk + 1).map_or(self.steps.len(), |next| next[3] as usize);
        let lines = self.steps[start as usize..end].iter().filter_map(move |&step| {
            line += u64::from(step);
            (step != FAR).then_some(line)
        });
        lines.skip(continued as usize)
    }
}
