//! Undoes the Burrows-Wheeler transform.
//!
//! Each row of the sorted rotations leads to the row that ends with the byte before its own, so a walk
//! spells the text backwards. One walk would wait for the cache at every step. So the path is cut at
//! evenly spaced rows, several lanes walk its segments at once, and the segments are then put in order.

use std::ops::Range;

use wide::u32x4;

use super::format::{Bzip2Error, LONGEST_COLUMN};
use crate::cpu::prefetch;
use crate::memory::Buffer;

/// So many steps lie between asking for a row and using it.
const LANES: usize = 32;
/// The distance between the rows at which segments start.
const SPACING: usize = 256;
/// Rows are written so many at a time, whether or not a run is that long.
const BURST: usize = 16;
/// A column starts with this room, so that a small file does not pay for a large one.
const FIRST_ROOM: usize = 15 << 10;

#[derive(Clone, Copy, Default)]
pub struct ByteRun {
    pub byte: u8,
    pub len: u32,
}

/// The last column of the sorted rotations. It is reused from block to block.
pub struct BwtColumn {
    /// Each row has its byte, and above that the number of earlier rows with the same byte.
    rows: Buffer<u32>,
    len: usize,
    counts: [u32; 256],
}

impl Default for BwtColumn {
    fn default() -> Self {
        Self { rows: Buffer::default(), len: 0, counts: [0; 256] }
    }
}

impl BwtColumn {
    pub fn clear(&mut self) {
        self.len = 0;
        self.counts.fill(0);
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(never)]
    pub fn extend(&mut self, runs: &[ByteRun]) -> Result<(), Bzip2Error> {
        let end = self.len + runs.iter().map(|run| run.len as usize).sum::<usize>();
        if end + BURST > self.rows.len() || end > LONGEST_COLUMN {
            self.grow(end)?;
        }
        let mut free = &mut self.rows[self.len..];
        for run in runs {
            let seen = &mut self.counts[usize::from(run.byte)];
            write_rows(free, *seen << 8 | u32::from(run.byte), run.len as usize);
            *seen += run.len;
            free = &mut free[run.len as usize..];
        }
        self.len = end;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Result<(), Bzip2Error> {
        if needed > LONGEST_COLUMN {
            return Err(Bzip2Error::TOO_LONG);
        }
        let room = [FIRST_ROOM, 8 * FIRST_ROOM].into_iter().find(|&room| needed <= room).unwrap_or(LONGEST_COLUMN);
        let mut rows = Buffer::zeroed(room + BURST).map_err(|_| Bzip2Error::OutOfMemory)?;
        rows[..self.len].copy_from_slice(&self.rows[..self.len]);
        self.rows = rows;
        Ok(())
    }

    /// Fills `text` with the rotation in the row `origin`. Both slices must be as long as the column.
    pub fn restore(&self, origin: usize, scratch: &mut [u8], text: &mut [u8]) {
        let mut first_rows = [0; 256];
        for byte in 1..256 {
            first_rows[byte] = first_rows[byte - 1] + self.counts[byte - 1];
        }
        let path = InverseBwt { rows: &self.rows[..self.len], first_rows, origin };
        let starts = (origin % SPACING..self.len).step_by(SPACING);
        let mut segments: Vec<_> = starts.map(|next_row| TextSegment { bytes: 0..0, next_row }).collect();
        if segments.len() >= 2 * LANES {
            path.walk_in_lanes(&mut segments, scratch);
        }
        let start = path.put_in_order(&segments, scratch, text);
        repeat_tail(text, start);
    }
}

/// Writes `count` rows that rise from `first`, and up to a burst more.
#[inline(always)]
fn write_rows(rows: &mut [u32], first: u32, count: usize) {
    let mut four = u32x4::splat(first) + u32x4::from([0, 1 << 8, 2 << 8, 3 << 8]);
    let mut done = 0;
    loop {
        for slots in rows[done..][..BURST].as_chunks_mut().0 {
            *slots = four.to_array();
            four += u32x4::splat(4 << 8);
        }
        done += BURST;
        if done >= count {
            return;
        }
    }
}

/// A text that repeats itself has a path that closes early. Its period is `text[start..]`.
fn repeat_tail(text: &mut [u8], start: usize) {
    if start == 0 {
        return;
    }
    text.copy_within(start.., 0);
    let mut filled = text.len() - start;
    while filled < text.len() {
        let more = filled.min(text.len() - filled);
        text.copy_within(..more, filled);
        filled += more;
    }
}

struct InverseBwt<'a> {
    rows: &'a [u32],
    /// For each byte, the first rotation that starts with it.
    first_rows: [u32; 256],
    origin: usize,
}

/// A part of the text. The one that starts at row `r` is number `r / SPACING`.
#[derive(Clone)]
struct TextSegment {
    /// What has been spelled of it, as a range of the scratch space. It grows downwards.
    bytes: Range<usize>,
    /// The row of the byte before those.
    next_row: usize,
}

impl InverseBwt<'_> {
    /// The byte of `row`, and the row of the byte before. This is a permutation of the rows, whatever
    /// the block holds. So every walk comes back to its start, and no two segments share a row.
    #[inline(always)]
    fn step(&self, row: usize) -> (u8, usize) {
        let entry = self.rows[row];
        (entry as u8, (self.first_rows[entry as usize & 0xFF] + (entry >> 8)) as usize)
    }

    #[inline(always)]
    fn starts_segment(&self, row: usize) -> bool {
        (row ^ self.origin).is_multiple_of(SPACING)
    }

    /// Spells segments for as long as there is one for every lane. Each lane fills its own share of `scratch`.
    #[inline(never)]
    fn walk_in_lanes(&self, segments: &mut [TextSegment], scratch: &mut [u8]) {
        let share = scratch.len() / LANES;
        let mut numbers: [usize; LANES] = std::array::from_fn(|lane| lane);
        let mut rows = numbers.map(|number| segments[number].next_row);
        let mut ends: [usize; LANES] = std::array::from_fn(|lane| (lane + 1) * share);
        let mut unbegun = LANES;
        let mut free = share;
        while free > 0 && unbegun + LANES <= segments.len() {
            free -= 1;
            for lane in 0..LANES {
                let at = lane * share + free;
                (scratch[at], rows[lane]) = self.step(rows[lane]);
                prefetch(self.rows.as_ptr().wrapping_add(rows[lane]));
                if self.starts_segment(rows[lane]) {
                    segments[numbers[lane]] = TextSegment { bytes: at..ends[lane], next_row: rows[lane] };
                    numbers[lane] = unbegun;
                    rows[lane] = segments[unbegun].next_row;
                    ends[lane] = at;
                    unbegun += 1;
                }
            }
        }
        for lane in 0..LANES {
            segments[numbers[lane]] = TextSegment { bytes: lane * share + free..ends[lane], next_row: rows[lane] };
        }
    }

    /// Goes once around the path, and walks what the lanes have left. Fills `text` from its end, and
    /// returns how far down.
    fn put_in_order(&self, segments: &[TextSegment], scratch: &[u8], text: &mut [u8]) -> usize {
        let mut row = self.origin;
        let mut free = text.len();
        loop {
            let segment = &segments[row / SPACING];
            let end = free;
            free -= segment.bytes.len();
            text[free..end].copy_from_slice(&scratch[segment.bytes.clone()]);
            row = segment.next_row;
            while free == end || !self.starts_segment(row) {
                free -= 1;
                (text[free], row) = self.step(row);
            }
            if row == self.origin {
                return free;
            }
        }
    }
}
