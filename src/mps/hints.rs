//! The likely cause of an error: a misspelled name, or a blank in a name.

use crate::error::{Diagnostic, ErrorKind, Fact, Fault, MpsError, Report, Severity, Word, decode};
use crate::problem::NameView;
use crate::text::{fields, is_number};

/// How many names one read compares in all, so that hints never take more than about a second.
const BUDGET: usize = 50_000_000;

pub fn add(report: &mut Report, rows: NameView, columns: NameView) {
    let mut budget = BUDGET;
    let mut kinds = vec![
        (ErrorKind::UnknownRow, Severity::Error, rows, "ROWS"),
        (ErrorKind::UnknownColumn, Severity::Error, columns, "COLUMNS"),
    ];
    kinds.extend(report.is_thorough().then_some((ErrorKind::UndeclaredColumn, Severity::Warning, columns, "COLUMNS")));
    for (kind, severity, names, section) in kinds {
        for diagnostic in report.listed(kind, severity) {
            let Some(left) = budget.checked_sub(names.len()) else { break };
            budget = left;
            if let Some((_, Fact::Name(unknown))) = diagnostic.fault.facts().first()
                && let Some(near) = nearest(unknown, names)
            {
                diagnostic.help = Some(format!("{section} declares {near}; did you mean that?"));
            }
        }
    }
}

fn nearest(unknown: &str, names: NameView) -> Option<Word> {
    let most = if unknown.len() < 6 { 1 } else { 2 };
    let distances = (0..names.len()).filter_map(|i| Some((distance(unknown.as_bytes(), names.raw(i))?, i)));
    let (edits, i) = distances.min()?;
    // One edit turns any single letter into any other.
    (edits <= most && edits < unknown.len()).then(|| names.raw(i).into())
}

/// The number of edits between two names, where letter case is free. `None` if plainly many.
fn distance(a: &[u8], b: &[u8]) -> Option<usize> {
    if a.len().abs_diff(b.len()) > 2 {
        return None;
    }
    let alike = |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b);
    let start = a.iter().zip(b).take_while(alike).count();
    let (a, b) = (&a[start..], &b[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(alike).count();
    let (a, b) = (&a[..a.len() - end], &b[..b.len() - end]);
    (a.len().max(b.len()) <= 3).then(|| strsim::osa_distance(&decode(a), &decode(b)))
}

/// Says so if the fields of `line`, the one at fault, look like a name that has a blank.
pub fn advise(diagnostic: &mut Diagnostic, line: &[u8]) {
    let words: Vec<&[u8]> = fields::<false>(line).take(16).map(|field| field.of(line)).collect();
    let section = match diagnostic.fault {
        Fault::Mps(MpsError::IllegalDataLine { section, .. }) => section,
        // A name of three words makes five fields, which pass for two entries.
        Fault::Mps(MpsError::UnknownRow { section, .. }) if words.len() == 5 && !is_number(words[2]) => section,
        _ => return,
    };
    let ends_in_number = words.last().is_some_and(|last| is_number(last));
    let has_words_to_spare = match section {
        "ROWS" | "LAZYCONS" | "USERCUTS" => words.len() > 2,
        "BOUNDS" | "INDICATORS" => words.len() > 4 || (words.len() == 4 && !ends_in_number),
        "CSECTION" => words.len() > 1,
        _ => words.len() > 3 && ends_in_number,
    };
    if has_words_to_spare && diagnostic.help.is_none() {
        diagnostic.help = Some(BLANK_IN_NAME.into());
    }
}

const BLANK_IN_NAME: &str = "a name here seems to have a blank, which only fixed layout allows, in names of up to 8 \
    characters; write the file again without blanks in its names";
