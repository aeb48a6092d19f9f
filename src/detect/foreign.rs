//! Formats that we do not read, known by their first bytes.

use crate::source::first_line;

/// What the file that starts with `head` looks like, and perhaps what to do about it.
pub fn foreign(head: &[u8]) -> Option<&'static str> {
    let starts =
        |text: &[u8], prefix: &[u8]| text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
    let text = head.trim_ascii_start();
    Some(match text {
        _ if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") => "a zip archive; unpack it first",
        _ if matches!(head.get(257..265), Some(b"ustar\x0000" | b"ustar  \0")) => "a tar archive; unpack it first",
        _ if is_compressed(head) => "a compressed file that was compressed again; unpack it once",
        _ if head.starts_with(b"\x02\x21\x4C\x18") => "lz4's legacy format; unpack it first",
        _ if head.starts_with(b"7z\xBC\xAF\x27\x1C") => "a 7z archive; unpack it first",
        _ if head.starts_with(b"Rar!\x1A\x07") => "a RAR archive; unpack it first",
        _ if head.starts_with(b"\x1F\x9D") => "the output of `compress`; unpack it first, with `gzip -dc FILE`",
        _ if text.starts_with(b"* #variable=") => "OPB, the format of pseudo-Boolean problems",
        _ if is_nl(text) => "AMPL's NL format",
        _ if head.starts_with(b"version https://git-lfs") => "a Git LFS pointer; fetch the file with `git lfs pull`",
        _ if starts(text, b"<!doctype html") || starts(text, b"<html") => "HTML",
        _ if starts(text, b"<?xml") => "XML",
        _ if is_json(text) => "JSON",
        _ => return None,
    })
}

/// Whether `line` starts as the objective does in lp_solve's format.
pub fn is_sense_with_colon(line: &[u8]) -> bool {
    let Some(colon) = memchr::memchr(b':', line) else { return false };
    let senses = ["min", "max", "minimize", "maximize", "minimise", "maximise"];
    senses.iter().any(|sense| line[..colon].trim_ascii().eq_ignore_ascii_case(sense.as_bytes()))
}

/// Whether `line` is a rule, a fact or a directive of an answer-set program.
pub fn is_logic_rule(line: &[u8]) -> bool {
    let is_atom = |text: &[u8]| {
        let name = text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
        text.first().is_some_and(u8::is_ascii_lowercase) && matches!(text[name..], [] | [b'(', .., b')'])
    };
    let head = memchr::memmem::find(line, b":-").map(|arrow| line[..arrow].trim_ascii());
    let directives = ["#const ", "#show", "#program ", "#heuristic ", "#minimize", "#maximize", "#optimize("];
    match line {
        [.., b'.' | b','] if head.is_some_and(|head| head.is_empty() || is_atom(head)) => true,
        [b'#', .., b'.'] => directives.iter().any(|directive| line.starts_with(directive.as_bytes())),
        [fact @ .., b'.'] => fact.ends_with(b")") && is_atom(fact),
        _ => false,
    }
}

/// Whether `text` is JSON as far as it goes.
fn is_json(text: &[u8]) -> bool {
    let stream = serde_json::Deserializer::from_slice(text).into_iter::<serde::de::IgnoredAny>();
    let mut values = stream.take(2).map(|value| value.map_or_else(|error| error.is_eof(), |_| true));
    matches!(text, [b'{' | b'[', ..]) && text.trim_ascii().len() > 1 && values.all(|is_sound| is_sound)
}

fn is_compressed(head: &[u8]) -> bool {
    matches!(crate::source::recognize(head), Ok(Some(_)))
}

/// The lines that have any text, without the blanks around it.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = text;
    let all = std::iter::from_fn(move || {
        let (line, len) = first_line(rest);
        rest = &rest[len..];
        (len > 0).then_some(line)
    });
    all.map(<[u8]>::trim_ascii).filter(|line| !line.is_empty())
}

/// NL starts with a line such as `g3 1 1 0 # problem name`, and its second line counts the variables.
fn is_nl(text: &[u8]) -> bool {
    let counts_variables = |line: &[u8]| memchr::memmem::find(line, b"# vars, constraints").is_some();
    matches!(text, [b'g' | b'b', b'0'..=b'9', ..]) && lines(text).nth(1).is_some_and(counts_variables)
}
