//! Solution files: the value of each column of a problem, as solvers write it.
//!
//! Their bytes come through [`crate::source`], as a model's do. `forms` reads those that are lines of text. XML
//! and JSON are passed to the caller as text, and come back as a [`SolutionListing`].

mod columns;
mod forms;
mod lines;
mod naming;
mod point;
mod recognize;

use std::io::Write;

use columns::ColumnLookup;
use forms::SolutionForm;
use naming::by_any_names;
pub use point::MissingColumns;
use point::{PointBuilder, SolutionEntry};
use recognize::SolutionSyntax;

use crate::error::{Diagnostic, Error, Place, Report, ReportMode, Result, decode};
use crate::memory::Array;
use crate::options::Options;
use crate::problem::{Names, Problem};
use crate::source::{Cursor, Input, PassResult, Source, whole_input};

/// A value for each column, and what is doubtful about them. NaN stands for a value that the file lacks.
pub type Solution = (Array<f64>, Vec<Diagnostic>);

/// What the caller has found in an XML or JSON document.
pub struct SolutionListing {
    /// The names of columns.
    pub names: Names,
    /// Their values, as the document spells them.
    pub values: Names,
    /// The line of each, or none at all.
    pub lines: Vec<u64>,
    /// What a column stands for that is not listed.
    pub missing: MissingColumns,
    /// The solver's status, if it casts doubt on the point.
    pub suspect_status: Option<String>,
}

/// Reads a solution of `problem`. For XML or JSON it returns `None`, and writes the text to `document` in UTF-8.
/// `is_start` tells that the file is named as a start is, which need not have a value for each column.
pub fn read(
    problem: &Problem,
    source: Source,
    is_start: bool,
    options: &Options,
    document: &mut dyn Write,
) -> Result<Option<Solution>> {
    let input = whole_input(source, options, &|start| recognize::kind(start).map(drop))?;
    match recognize::kind(&input) {
        Ok(SolutionSyntax::Lines(form)) => {
            let form = if is_start && matches!(form, SolutionForm::Pairs) { SolutionForm::Start } else { form };
            input.or_on_one_thread(options, |options| read_lines(problem, form, &input, options)).map(Some)
        }
        Ok(SolutionSyntax::Document) => {
            let copy = |cursor: &mut Cursor| copy_text(cursor, document).map(Some);
            let options = options.on_one_thread();
            into_quoted_result(PassResult::run(&input, &options, ReportMode::FirstError, copy)?, &input, &options)
                .map(|_| None)
        }
        Err(Error::Parse(refusal)) => {
            into_quoted_result(PassResult::<()>::refused(*refusal), &input, options).map(|_| None)
        }
        Err(other) => Err(other),
    }
}

fn read_lines(problem: &Problem, form: SolutionForm, input: &Input, options: &Options) -> Result<Solution> {
    let attempt = |columns: &ColumnLookup| {
        PassResult::run(input, options, ReportMode::FirstError, |cursor| {
            let point = form.read(cursor, columns)?;
            point.finish(cursor.last_place(), &mut cursor.report).map(Some)
        })
    };
    into_quoted_result(by_any_names(problem, options, attempt)?, input, options)
}

/// The value and its warnings, or the error with its line.
fn into_quoted_result<T>(mut pass: PassResult<T>, input: &Input, options: &Options) -> Result<(T, Vec<Diagnostic>)> {
    if pass.first_error().is_some() {
        pass.quote(input, options, |_, _| {})?;
    }
    input.unchanged()?;
    pass.into_result()
}

/// Gives each value of `listing` to its column.
pub fn assign(problem: &Problem, listing: &SolutionListing, options: &Options) -> Result<Solution> {
    let attempt = |columns: &ColumnLookup| {
        let mut report = Report::new(ReportMode::FirstError, false);
        match listed(columns, listing).and_then(|point| point.finish(Place::line(1), &mut report)) {
            Ok(values) => Ok(PassResult { value: Some(values), diagnostics: report.finish() }),
            Err(Error::Parse(refusal)) => Ok(PassResult::refused(*refusal)),
            Err(other) => Err(other),
        }
    };
    by_any_names(problem, options, attempt)?.into_result()
}

fn listed<'a>(columns: &'a ColumnLookup, listing: &SolutionListing) -> Result<PointBuilder<'a>> {
    let mut point = PointBuilder::new(columns, listing.missing)?;
    point.suspect_status = listing.suspect_status.as_ref().map(|status| status.as_bytes().into());
    for k in 0..listing.names.len().min(listing.values.len()) {
        let place = Place::line(listing.lines.get(k).copied().unwrap_or(1));
        let mut entry = SolutionEntry::new(listing.names.raw(k), listing.values.raw(k).trim_ascii());
        // Solvers list the columns in order, which spares a search.
        if k < columns.len() && columns.name(k) == entry.name {
            entry.column = k as u32;
        }
        point.require(&entry).map_err(|fault| Error::at(place, fault))?;
    }
    Ok(point)
}

fn copy_text(cursor: &mut Cursor, document: &mut dyn Write) -> Result<()> {
    // Gurobi's JSON is one line.
    cursor.allow_long_lines();
    while let Some((chunk, _)) = cursor.next_chunk()? {
        let chunk = chunk.text();
        match str::from_utf8(chunk) {
            Ok(_) => document.write_all(chunk)?,
            // Cut at quotes, each name is decoded by itself, as in a model.
            Err(_) => {
                let text: String = chunk.split_inclusive(|&byte| byte == b'"').map(decode).collect();
                document.write_all(text.as_bytes())?;
            }
        }
    }
    Ok(())
}
