//! Tells from its first lines which form a solution has.

use super::forms::SolutionForm;
use super::lines::{contains, index, words};
use crate::detect;
use crate::error::{Error, Place, Result, SolutionError};
use crate::source::Input;

/// How many bytes are looked at.
const HEAD: usize = 4 << 10;

pub enum SolutionSyntax {
    Lines(SolutionForm),
    /// XML or JSON.
    Document,
}

pub fn kind(input: &Input) -> Result<SolutionSyntax> {
    let head = input.text_head(HEAD)?;
    let mut lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    if is_document(head.trim_ascii_start()) {
        return Ok(SolutionSyntax::Document);
    }
    let is_binary = first.contains(&0).then_some("binary data; have the solver write its solution as text");
    match detect::foreign(&head).or_else(|| left_out(first, second)).or(is_binary) {
        Some(looks_like) => Err(Error::at(Place::line(1), SolutionError::UnknownFormat { looks_like })),
        None => Ok(SolutionSyntax::Lines(form(first, second))),
    }
}

fn is_document(text: &[u8]) -> bool {
    let is_object = |rest: &[u8]| matches!(rest.trim_ascii_start(), [b'}', ..]) || contains(rest, "\":");
    ["<?xml", "<CPLEXSolution", "<!DOCTYPE CPLEX"].iter().any(|start| text.starts_with(start.as_bytes()))
        || text.strip_prefix(b"{").is_some_and(is_object)
}

/// No first line here is a name and a number, so a column may have any name.
fn form(first: &[u8], second: &[u8]) -> SolutionForm {
    match words(first).take(5).collect::<Vec<_>>()[..] {
        [b"Model", b"status"] => SolutionForm::Highs,
        [b"c", b"Problem:", ..] | [b"s", b"bas" | b"ipt" | b"mip", _, _, _] => SolutionForm::Glpk,
        [b"NAME", b":", ..] => SolutionForm::Mosek,
        [b"NAME"] | [b"ENDATA"] | [b"*", b"Names", b"escaped", ..] => SolutionForm::Xpress,
        [b"NAME", ..] if second.starts_with(b"C ") && words(second).count() > 2 => SolutionForm::Xpress,
        _ if contains(first, " - objective value") => SolutionForm::Cbc,
        _ => SolutionForm::Pairs,
    }
}

/// A form that we do not read, with the way to one that we do.
fn left_out(first: &[u8], second: &[u8]) -> Option<&'static str> {
    let next: Vec<_> = words(second).take(4).collect();
    Some(match words(first).take(6).collect::<Vec<_>>()[..] {
        [b"Columns"] | [_, _, b":", b"Number", b"of", b"columns"] => {
            "a report of HiGHS; write the solution in style 0 or 4"
        }
        [b"Problem:", ..] if second.starts_with(b"Rows:") => {
            "a report of GLPK or HiGHS; in GLPK use -w and not -o, and in HiGHS style 0 or 4"
        }
        [b"Problem", b"Statistics"] => "a report of Xpress; use writeSlxSol",
        [b"#", b"Attribute", b"file", ..] => "Gurobi's file of attributes; write a .sol file",
        [b"#", b"MIP", b"branch" | b"hints", ..] => "Gurobi's priorities or hints; write a .sol file",
        [b"name,solution"] => "CBC's CSV, which has no status; use `printingOptions normal`",
        [b"NAME", ..] if matches!(next[..], [b"XL" | b"XU" | b"LL" | b"UL" | b"BS", _, ..]) && !is_pair(&next) => {
            "a basis, which has no values; write a solution file"
        }
        [b"NAME", ..] if matches!(next[..], [b"ROWS" | b"OBJSENSE"]) => "a model in MPS format",
        _ if is_xpress_table(first) => "Xpress's .asc or .hdr file; use writeSlxSol",
        _ => return None,
    })
}

fn is_pair(words: &[&[u8]]) -> bool {
    matches!(words, [_, value] if crate::text::is_number(value))
}

/// `1,"name","L",…` or `"name",2,5,…`
fn is_xpress_table(line: &[u8]) -> bool {
    let fields: Vec<_> = line.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).collect();
    let is_quoted = |field: &[u8]| matches!(field, [b'"', .., b'"']);
    matches!(fields[..], [a, b, _, _, _, _, _, _, _, ..]
        if (index(a).is_some() && is_quoted(b)) || (is_quoted(a) && index(b).is_some()))
}
