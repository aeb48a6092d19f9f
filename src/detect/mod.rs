//! Tells from the first lines what a file is.

mod clues;
mod foreign;

use clues::FormatClues;
pub use foreign::foreign;

use crate::error::{Error, InputError, Place, ReportMode, Result};
use crate::format::{self, Format, Layout, SNAPSHOT_HEAD};
use crate::options::Options;
use crate::source::{Cursor, Input};
use crate::{lp, mps, net};

const NO_FORMAT: &str = "text that is neither CBF, NET, MPS, LP nor SDPA";

/// The format that the options ask for, or else the one that the content has.
pub fn format(input: &Input, options: &Options) -> Result<Format> {
    let format = match options.format.or(options.layout.map(Layout::format)) {
        Some(Format::Snapshot) => Format::Snapshot,
        None if is_snapshot(input)? => Format::Snapshot,
        Some(_) if is_snapshot(input)? => return Err(not_as_asked(Format::Snapshot, options)),
        given => format_of_text(input, options, given)?,
    };
    match options.layout {
        // It is then the layout of the expanded text.
        Some(layout) if format == Format::Emps && layout.format() == Format::Mps => {}
        Some(layout) => _ = layout.belonging_to(format)?,
        None => {}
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
    let look = |work: &dyn Fn(&mut Cursor) -> Result<bool>| {
        matches!(input.with_cursor(&quick, ReportMode::FirstError, |mut cursor| work(&mut cursor)), Ok(true))
    };
    let may_be_algebra = matches!(given, None | Some(Format::Lp | Format::Net));
    let found = match input.with_cursor(&quick, ReportMode::FirstError, |mut cursor| decide(&mut cursor, given)) {
        // Only LP and NET format have no limit on their lines.
        Err(Error::Parse(error)) if error.fault.is_long_line() && may_be_algebra && look(&starts_as_lp) => {
            Finding::LpOrNet
        }
        decided => decided?,
    };
    let found = match found {
        Finding::Format(format) => format,
        Finding::LpOrNet if given == Some(Format::Net) => Format::Net,
        Finding::LpOrNet if look(&|cursor| net::recognize(cursor, lp::is_header)) => Format::Net,
        Finding::LpOrNet => Format::Lp,
    };
    match (found, given) {
        (Format::Emps, Some(Format::Mps)) if options.format.is_none() => Ok(found),
        (_, Some(given)) if given != found => Err(not_as_asked(found, options)),
        _ => Ok(found),
    }
}

enum Finding {
    Format(Format),
    /// They start alike, and it takes another look to tell them apart.
    LpOrNet,
}

fn unknown(line: u64, looks_like: &'static str) -> Error {
    Error::at(Place::line(line), InputError::UnknownFormat { looks_like })
}

/// Blames the option that has asked for another format than the one `found`.
fn not_as_asked(found: Format, options: &Options) -> Error {
    macro_rules! advice {
        ($title:literal) => {
            [concat!($title, "; leave the format out"), concat!($title, "; leave the layout out")]
        };
    }
    let advice = match found {
        Format::Mps => advice!("MPS"),
        Format::Sdpa => advice!("SDPA"),
        Format::Lp => advice!("LP format"),
        Format::Snapshot => advice!("a snapshot"),
        Format::Cbf => advice!("CBF"),
        Format::Net => advice!("NET format"),
        Format::Emps => advice!("Netlib's compressed form"),
    };
    unknown(1, advice[usize::from(options.format.is_none())])
}

/// Where the first lines leave a doubt, the format that is `given` is the one found.
fn decide(cursor: &mut Cursor, given: Option<Format>) -> Result<Finding> {
    if let Some(looks_like) = foreign(cursor.upcoming()?) {
        return Err(unknown(1, looks_like));
    }
    if mps::packed::recognize(cursor.upcoming()?) {
        return Ok(Finding::Format(Format::Emps));
    }
    let clues = FormatClues::read(cursor)?;
    let format = match (clues.format(), clues.other_lp_format()) {
        (Some(Format::Mps), _) => given.unwrap_or(Format::Mps),
        _ if clues.lines == 0 => return Err(Error::at(Place::line(1), InputError::EmptyFile)),
        _ if clues.is_binary => return Err(unknown(1, "binary data, and not like a model")),
        (None | Some(Format::Lp), Some(looks_like)) => return Err(unknown(clues.first_line, looks_like)),
        (Some(Format::Lp), _) if clues.may_be_net() => return Ok(Finding::LpOrNet),
        (Some(sure @ (Format::Lp | Format::Cbf)), _) => sure,
        (format, _) => given.or(format).ok_or_else(|| unknown(clues.first_line, NO_FORMAT))?,
    };
    Ok(Finding::Format(format))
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
