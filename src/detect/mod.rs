//! Tells from the first lines what a file is.

mod clues;
mod foreign;

use clues::FormatClues;
pub use foreign::foreign;

use crate::error::{Error, InputError, Place, ReportMode, Result};
use crate::format::{self, Format, Layout, SNAPSHOT_HEAD};
use crate::lp;
use crate::options::Options;
use crate::source::{Cursor, Input};

/// The format that the options ask for, or else the one that the content has.
pub fn format(input: &Input, options: &Options) -> Result<Format> {
    let format = match options.format.or(options.layout.map(Layout::format)) {
        Some(Format::Snapshot) => Format::Snapshot,
        None if is_snapshot(input)? => Format::Snapshot,
        Some(_) if is_snapshot(input)? => {
            return Err(not_as_asked(options, "a snapshot; leave the format out", "a snapshot; leave the layout out"));
        }
        given => format_of_text(input, options, given)?,
    };
    if let Some(layout) = options.layout {
        layout.belonging_to(format)?;
    }
    Ok(format)
}

pub fn is_snapshot(input: &Input) -> Result<bool> {
    Ok(format::is_snapshot(&input.head(SNAPSHOT_HEAD)?))
}

fn format_of_text(input: &Input, options: &Options, given: Option<Format>) -> Result<Format> {
    let mut quick = options.clone();
    quick.progress = None;
    quick.threads = Some(1);
    quick.tuning.chunk_bytes = 16 << 10;
    match input.with_cursor(&quick, ReportMode::FirstError, |mut cursor| decide(&mut cursor, options, given)) {
        // Only LP format has no limit on its lines.
        Err(Error::Parse(error)) if error.fault.is_long_line() && given.is_none_or(|given| given == Format::Lp) => {
            let is_lp = input.with_cursor(&quick, ReportMode::FirstError, |mut cursor| starts_as_lp(&mut cursor));
            if matches!(is_lp, Ok(true)) { Ok(Format::Lp) } else { Err(Error::Parse(error)) }
        }
        decided => decided,
    }
}

fn unknown(line: u64, looks_like: &'static str) -> Error {
    Error::at(Place::line(line), InputError::UnknownFormat { looks_like })
}

/// Blames the option that has asked for another format.
fn not_as_asked(options: &Options, for_format: &'static str, for_layout: &'static str) -> Error {
    unknown(1, if options.format.is_some() { for_format } else { for_layout })
}

fn decide(cursor: &mut Cursor, options: &Options, given: Option<Format>) -> Result<Format> {
    if let Some(looks_like) = foreign(cursor.upcoming()?) {
        return Err(unknown(1, looks_like));
    }
    let clues = FormatClues::read(cursor)?;
    match (clues.format(), clues.other_lp_format()) {
        (Some(Format::Mps), _) => Ok(given.unwrap_or(Format::Mps)),
        _ if clues.lines == 0 => Err(Error::at(Place::line(1), InputError::EmptyFile)),
        _ if clues.is_binary => Err(unknown(1, "binary data, and not like a model")),
        (None | Some(Format::Lp), Some(looks_like)) => Err(unknown(clues.first_line, looks_like)),
        (Some(Format::Lp), _) if given.is_some_and(|given| given != Format::Lp) => {
            Err(not_as_asked(options, "LP format; leave the format out", "LP format; leave the layout out"))
        }
        (format, _) => {
            given.or(format).ok_or_else(|| unknown(clues.first_line, "text that is neither MPS, LP nor SDPA"))
        }
    }
}

fn starts_as_lp(cursor: &mut Cursor) -> Result<bool> {
    cursor.split_lines();
    while let Some(line) = cursor.next_line()? {
        if !line.text.trim_ascii().is_empty() {
            return Ok(lp::recognize(line.text));
        }
    }
    Ok(false)
}
