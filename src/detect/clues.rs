//! What the first lines of a text file suggest.

use super::foreign;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::source::Cursor;
use crate::text::fields;
use crate::{cbf, lp, mps, sdpa};

/// How many lines other than comments are looked at.
const LINES: usize = 200;

#[derive(Default)]
pub struct FormatClues {
    format: Option<Format>,
    /// Another language whose files end in `.lp`.
    other_lp_format: Option<&'static str>,
    /// A line above the objective is a comment as in C, which many languages have.
    has_c_comment: bool,
    /// A line up to the objective ends as a statement does in AMPL and its like.
    has_semicolon: bool,
    /// A line is the header of the objective or of the rows in LP format, and nothing else.
    has_lone_header: bool,
    /// A line has started with `min:` or `max:`.
    has_sense_with_colon: bool,
    /// The number of the first line that is not blank.
    pub first_line: u64,
    /// Whether the first line that is no comment has a zero byte.
    pub is_binary: bool,
    /// How many lines were no comments.
    pub lines: usize,
    numeric_lines: usize,
    /// The file starts as only LP format does, or a title above MPS might.
    has_lp_header: bool,
    follows_rows_header: bool,
    /// How many of the first lines are comments of CBF, of which there may be any number.
    cbf_comments: usize,
    /// One of the first lines has the word that tells NET from LP format.
    mentions_network: bool,
    /// How many lines were searched for it.
    statements: usize,
}

impl FormatClues {
    pub fn read(cursor: &mut Cursor) -> Result<Self> {
        let mut clues = Self::default();
        // A title above NAME may start with numbers, but hardly so many lines of it do.
        while clues.lines - clues.cbf_comments < LINES && clues.numeric_lines <= 5 && clues.format != Some(Format::Mps)
        {
            match cursor.next_line() {
                Ok(Some(line)) => clues.add(line.text, line.start.line),
                Ok(None) => break,
                // SDPA and LP allow longer lines, and a truncated file shows when it is read.
                Err(Error::Parse(_)) if clues.numeric_lines >= 2 || clues.format == Some(Format::Lp) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(clues)
    }

    /// What other language the file is in, of those whose files end in `.lp`.
    pub fn other_lp_format(&self) -> Option<&'static str> {
        let commented = "LP format with comments as lp_solve has them; start each comment with a backslash";
        match (self.has_lp_header || self.has_lone_header, self.has_c_comment && !self.has_semicolon) {
            (true, true) => Some(commented),
            (true, false) => None,
            (false, _) => self.other_lp_format,
        }
    }

    /// With a header of LP format further down, the parser can say what is wrong above it.
    pub fn format(&self) -> Option<Format> {
        if self.has_lone_header && self.format.is_none() { Some(Format::Lp) } else { self.format }
    }

    /// For a file that starts as LP format does.
    pub fn may_be_net(&self) -> bool {
        self.mentions_network || self.statements < 2
    }

    fn add(&mut self, line: &[u8], number: u64) {
        let Some(word) = fields::<true>(line).next().map(|field| field.of(line)) else { return };
        if self.first_line == 0 {
            self.first_line = number;
        }
        // Nothing else matters then.
        if self.format.is_none() && !mps::is_comment(line) && mps::recognize(word) {
            self.format = Some(Format::Mps);
            return;
        }
        let is_lp_comment = word.starts_with(b"\\");
        self.has_lone_header |= lp::is_lone_header(line) && lp::is_first_header(line);
        if !is_lp_comment && self.statements < 2 {
            self.statements += 1;
            self.mentions_network |= line.windows(7).any(|word| word.eq_ignore_ascii_case(b"network"));
        }
        if !self.has_lp_header && !is_lp_comment {
            self.has_semicolon |= line.trim_ascii_end().ends_with(b";");
            self.has_lp_header = lp::is_first_header(line) && self.other_lp_format.is_none();
            if !self.has_lp_header && self.other_lp_format.is_none() {
                self.look_for_other_lp_format(line.trim_ascii());
            }
        }
        if mps::is_comment(line) || sdpa::starts_comment(word) {
            return;
        }
        if self.shows_mps(line, word) {
            self.format = Some(Format::Mps);
        } else if self.lines == 0 {
            self.is_binary = line.contains(&0);
            self.format = lp::recognize(line).then_some(Format::Lp).or(sdpa::recognize(word).then_some(Format::Sdpa));
        }
        if self.lines == self.cbf_comments && self.format.is_none() {
            self.cbf_comments += usize::from(cbf::is_comment(word));
            self.format = cbf::recognize(word).then_some(Format::Cbf);
        }
        self.lines += 1;
        self.numeric_lines += usize::from(sdpa::recognize(word));
    }

    fn look_for_other_lp_format(&mut self, line: &[u8]) {
        self.has_c_comment |= line.starts_with(b"/*") || line.starts_with(b"//");
        self.has_sense_with_colon |= foreign::is_sense_with_colon(line);
        if self.has_sense_with_colon && line.contains(&b';') {
            self.other_lp_format = Some("lp_solve's own LP format; convert it with `lp_solve FILE -wfmps FILE.mps`");
        } else if foreign::is_logic_rule(line) {
            self.other_lp_format = Some("an answer-set program, or another logic program");
        }
    }

    /// A header of MPS settles it, even below a title. But in a file that starts as LP format does, that
    /// may be a column's name, and it takes ROWS and a row.
    fn shows_mps(&mut self, line: &[u8], word: &[u8]) -> bool {
        if self.format != Some(Format::Lp) {
            // CBF has OBJSENSE too.
            return mps::recognize(word) && !(self.format == Some(Format::Cbf) && cbf::is_keyword(word));
        }
        let follows_rows_header = self.follows_rows_header;
        self.follows_rows_header = line.trim_ascii().eq_ignore_ascii_case(b"ROWS");
        let is_row_type = matches!(word, [letter] if b"NELG".contains(&letter.to_ascii_uppercase()));
        follows_rows_header && is_row_type && fields::<false>(line).count() > 1
    }
}
