//! Puts the pieces together in file order.
//!
//! Between two pieces lies a seam: the end of one chunk and the start of the next. The join parses that
//! itself. If this brings it to the very place and state in which the next piece began, the piece is
//! right. If not, the join parses that chunk again. So a wrong guess costs time and nothing else.

use super::columns::ColumnNumbering;
use super::model::ModelBuilder;
use super::parse::{Expecting, Parser, ParserSettings, ParserState, TextEnd};
use super::piece::ParsedPiece;
use super::speculate::{LONGEST_CHUNK, Speculation, SpeculativeParser, SyncPoint};
use crate::cpu::Cpu;
use crate::error::{Error, InputError, Place, Report, Result};
use crate::memory::{Buffer, PaddedText, ensure_room};
use crate::options::Options;
use crate::parallel::Flow;
use crate::problem::Problem;
use crate::source::{Cursor, LONG_LINE};

/// More held text than this is one long step, whose piece may need more room than a chunk's.
const USUAL_HELD: usize = 256 << 10;

/// Returns `None` only after it has reported an error.
pub fn read(cursor: &mut Cursor, options: &Options) -> Result<Option<Problem>> {
    cursor.split_lines();
    cursor.allow_long_lines();
    let cpu = Cpu::chosen(options);
    let columns = ColumnNumbering::new(cpu);
    let (mode, uses_fast_path) = (cursor.report.mode, options.tuning.fast_path);
    let mut join = PieceJoiner {
        settings: ParserSettings { cpu, mode, uses_fast_path },
        columns: &columns,
        model: ModelBuilder::new(options),
        state: ParserState::default(),
        place: Place::line(1),
        held: Buffer::default(),
        retry_len: 0,
        piece: ParsedPiece::default(),
    };
    match join.sections(cursor) {
        // Only the join counts lines in LP format, so the cursor's error has the wrong place.
        Err(Error::Parse(fault)) => return Err(Error::at(Place::line(join.place.line), fault.fault)),
        outcome => outcome?,
    }
    let (model, report) = (join.model, &mut cursor.report);
    if report.halted() || !model.is_complete() {
        model.report_sums(report)?;
        return Ok(None);
    }
    let problem = model.finish(columns.finish(), report)?;
    Ok((!report.failed()).then_some(problem))
}

struct PieceJoiner<'a, 'o> {
    settings: ParserSettings,
    columns: &'a ColumnNumbering,
    model: ModelBuilder<'o>,
    /// The state and the place after the latest step, and the text that has come in since.
    state: ParserState,
    place: Place,
    held: Buffer<u8>,
    /// A step that spans many chunks is tried again only when its text has doubled.
    retry_len: usize,
    piece: ParsedPiece,
}

impl PieceJoiner<'_, '_> {
    /// The threads start afresh with each section, whose syntax they must know.
    fn sections(&mut self, cursor: &mut Cursor) -> Result<()> {
        let mut speculation = Speculation::default();
        while !self.is_over(&cursor.report) && !cursor.upcoming()?.is_empty() {
            let speculator =
                SpeculativeParser { syntax: self.state.syntax, settings: self.settings, columns: self.columns };
            cursor.chunks_until(&speculator, &mut speculation, |speculation, chunk, report| {
                self.chunk(speculation, chunk, report)?;
                Ok(Flow::continue_if(self.state.syntax == speculator.syntax && !self.is_over(report)))
            })?;
        }
        self.parse_held(usize::MAX, TextEnd::EndOfFile, &mut cursor.report)?;
        // Damage to a compressed file may show only at its end.
        if cursor.report.halted() { Ok(()) } else { cursor.drain(u64::MAX) }
    }

    fn is_over(&self, report: &Report) -> bool {
        self.state.expecting == Expecting::Nothing || report.halted()
    }

    fn chunk(&mut self, speculation: &mut Speculation, chunk: PaddedText, report: &mut Report) -> Result<()> {
        let mut used = 0;
        if let Some(sync_point) = speculation.sync_point.filter(|_| self.held.len() < LONGEST_CHUNK) {
            used = sync_point.seam_end;
            if self.seam_leads_to(sync_point, chunk, report)? {
                self.held.truncate(0);
                self.model.add(&mut speculation.piece, self.columns, chunk.skip(sync_point.at), self.place, report)?;
                (self.state, self.place) = (sync_point.final_state, speculation.piece.distance.after(self.place));
                used = sync_point.at + speculation.piece.len;
                self.retry_len = 0;
            }
        }
        self.held.extend_from_slice(&chunk[used..])?;
        if self.held.len() >= self.retry_len.min(LONG_LINE) {
            self.parse_held(usize::MAX, TextEnd::MoreText, report)?;
            self.retry_len = 2 * self.held.len();
        }
        if self.held.len() >= LONG_LINE && !self.is_over(report) {
            let what = "bytes in one term, bound or general constraint";
            return Err(Error::at(self.place, InputError::LimitExceeded { what, limit: LONG_LINE as u64 }));
        }
        Ok(())
    }

    /// Parses the seam before a piece.
    fn seam_leads_to(&mut self, sync_point: SyncPoint, chunk: PaddedText, report: &mut Report) -> Result<bool> {
        let stop = self.held.len() + sync_point.at;
        self.held.extend_from_slice(&chunk[..sync_point.seam_end])?;
        self.parse_held(stop, TextEnd::MoreText, report)?;
        let stopped_at_sync_point = self.held.len() == sync_point.seam_end - sync_point.at;
        Ok(stopped_at_sync_point && self.state == sync_point.state && !self.is_over(report))
    }

    /// Parses the held text up to `stop`, or as far as is sure, and holds on to the rest.
    fn parse_held(&mut self, stop: usize, text_end: TextEnd, report: &mut Report) -> Result<()> {
        let (len, mut done) = (self.held.len(), 0);
        if len > USUAL_HELD {
            ensure_room(ParsedPiece::most_memory(&self.held))?;
        }
        self.held.extend_from_slice(&[b'\n'; PaddedText::SLACK])?;
        while !self.is_over(report) && done < stop {
            let (text, piece) = (PaddedText::new(&self.held, len).skip(done), &mut self.piece);
            self.state = Parser::new(text, self.state, piece).run(stop - done, text_end, self.settings);
            self.columns.look_up(text, piece);
            let added = self.model.add(piece, self.columns, text, self.place, report);
            piece.store();
            added?;
            self.place = piece.distance.after(self.place);
            done += piece.len;
            if piece.ending.is_none() {
                break;
            }
        }
        self.held.copy_within(done..len, 0);
        self.held.truncate(len - done);
        Ok(())
    }
}
