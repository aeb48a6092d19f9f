//! Reads the header and counts the entries.

use super::header::Header;
use super::header::starts_comment;
use super::marks::IntegerAndRankMarks;
use super::sparse::too_few;
use crate::cpu::{Cpu, hot_loop};
use crate::error::Result;
use crate::format::Layout;
use crate::memory::PaddedText;
use crate::options::Options;
use crate::problem::Summary;
use crate::source::{ChunkFaults, ChunkParser, Cursor, SectionExtent};
use crate::text::simd::Simd;
use crate::text::{Line, LineSplitter, Span};

/// Any errors are in the cursor's report.
pub fn scan(cursor: &mut Cursor, layout: Layout, options: &Options) -> Result<Summary> {
    let mut summary = Summary::new(layout);
    // The nonzeros of a dense file cannot be counted without reading them.
    if layout == Layout::Dense {
        if let Some(problem) = super::read_layout(cursor, layout, options)? {
            summary.counts = problem.counts();
            summary.origin = problem.origin.unwrap_or(summary.origin);
        }
    } else {
        count(cursor, options, &mut summary)?;
    }
    Ok(summary)
}

fn count(cursor: &mut Cursor, options: &Options, summary: &mut Summary) -> Result<()> {
    let (mut marks, counts) = (IntegerAndRankMarks::default(), &mut summary.counts);
    let Some(header) = Header::read(cursor, &mut marks)? else { return Ok(()) };
    cursor.section(&EntryCounter { cpu: Cpu::chosen(options) }, &mut EntryTally::default(), |tally, locator| {
        counts.block_nonzeros += tally.entries;
        tally.comments.iter().try_for_each(|&comment| marks.comment(comment, locator))
    })?;
    super::demand_entries(cursor, counts.block_nonzeros > 0);
    (counts.columns, counts.blocks) = (header.c.len(), header.sizes.len());
    let (integrality, _) = marks.apply(counts.columns, counts.blocks, &mut cursor.report)?;
    counts.integers = integrality.iter().filter(|&&kind| kind != 0).count();
    summary.origin.sections = marks.among(header.sections);
    Ok(())
}

#[derive(Default)]
struct EntryTally {
    entries: usize,
    comments: Vec<Span>,
}

struct EntryCounter {
    cpu: Cpu,
}

impl ChunkParser for EntryCounter {
    type Piece = EntryTally;

    fn parse(&self, text: PaddedText, tally: &mut EntryTally, faults: &mut ChunkFaults) -> SectionExtent {
        hot_loop!(scan_entries, self.cpu, |simd| count_entries(simd, text, tally, faults))
    }
}

#[inline(always)]
fn count_entries<S: Simd>(
    simd: S,
    text: PaddedText,
    tally: &mut EntryTally,
    faults: &mut ChunkFaults,
) -> SectionExtent {
    tally.comments.clear();
    let mut lines = LineSplitter::<S, true>::new(simd, text);
    let mut line = Line::default();
    let mut entries = 0;
    while lines.next(&mut line) {
        match line.count {
            0 => {}
            _ if starts_comment(&[text.byte(line.field(0).start)]) => {
                tally.comments.push(Span { end: line.span.end, ..line.field(0) });
            }
            5.. => entries += 1,
            _ => faults.add(line.field(0).start, too_few(&line)),
        }
    }
    tally.entries = entries;
    SectionExtent { bytes: lines.bytes(), lines: lines.count }
}
