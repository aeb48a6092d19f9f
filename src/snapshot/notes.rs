//! What a snapshot keeps of the text that its problem came from, as JSON in the metadata.

use std::collections::HashMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::corrupt;
use super::header::{Header, unwritable};
use crate::error::{
    Diagnostic, ErrorKind, Fact, Fault, Place, Result, Severity, SnapshotError, StoredFault, printable,
};
use crate::format::Layout;
use crate::problem::{Origin, Problem};

/// A warning in plain words and numbers, which do not depend on how a release declares its faults.
#[derive(Serialize, Deserialize)]
#[allow(missing_docs, reason = "only the binding sees these, and they are a `Diagnostic`'s")]
pub struct Warning {
    /// As Python spells it.
    pub kind: String,
    pub message: String,
    pub line: u64,
    pub column: u32,
    pub help: Option<String>,
    pub omitted: u64,
    #[serde(with = "facts")]
    pub facts: Vec<(String, Fact)>,
}

/// What NAG's arrays and solutions need of an [`Origin`].
#[derive(Default, Serialize, Deserialize)]
#[allow(missing_docs, reason = "only the binding sees these, and they are an `Origin`'s")]
pub struct StoredOrigin {
    pub objective_position: Option<usize>,
    pub rhs: Option<String>,
    pub ranges: Option<String>,
    pub bounds: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_moved_columns: bool,
}

impl From<StoredOrigin> for Origin {
    fn from(StoredOrigin { objective_position, rhs, ranges, bounds, has_moved_columns }: StoredOrigin) -> Self {
        Self { objective_position, rhs, ranges, bounds, has_moved_columns, ..Self::new(Layout::Binary) }
    }
}

pub fn store(problem: &Problem, texts: &mut HashMap<String, String>) -> Result<()> {
    // That one is about a read, and not about the problem.
    let lasting = problem.warnings.iter().filter(|found| found.kind() != ErrorKind::CacheFailed);
    let warnings: Vec<Warning> = lasting.map(Warning::from).collect();
    texts.insert("warnings".into(), serde_json::to_string(&warnings).map_err(unwritable)?);
    if let Some(Origin { objective_position, rhs, ranges, bounds, has_moved_columns, .. }) = problem.origin.clone() {
        // A Rust caller may have taken rows away since the read.
        let objective_position = objective_position.filter(|&position| position <= problem.a.rows);
        let choices = StoredOrigin { objective_position, rhs, ranges, bounds, has_moved_columns };
        texts.insert("origin".into(), serde_json::to_string(&choices).map_err(unwritable)?);
    }
    Ok(())
}

pub fn load(header: &Header, problem: &mut Problem) -> Result<()> {
    let warnings: Vec<Warning> = parsed(header, "warnings")?;
    problem.warnings = warnings.into_iter().map(Diagnostic::from).collect();
    let choices: StoredOrigin = parsed(header, "origin")?;
    if choices.objective_position.is_some_and(|position| position > problem.a.rows) {
        return Err(corrupt("objective_position is past the last row"));
    }
    problem.origin = Some(choices.into());
    Ok(())
}

fn parsed<T: DeserializeOwned + Default>(header: &Header, key: &str) -> Result<T> {
    let Some(json) = header.text(key) else { return Ok(T::default()) };
    serde_json::from_str(json).map_err(|error| corrupt(format!("{key} is bad: {error}")))
}

/// `UnknownRow` as `UNKNOWN_ROW`.
fn spelled(kind: ErrorKind) -> String {
    let mut name = String::new();
    for letter in format!("{kind:?}").chars() {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
    }
    name
}

impl From<&Diagnostic> for Warning {
    fn from(found: &Diagnostic) -> Self {
        Self {
            kind: spelled(found.kind()),
            message: found.fault.to_string(),
            line: found.line,
            column: found.column,
            help: found.help.clone(),
            omitted: found.omitted,
            facts: found.fault.facts().into_iter().map(|(name, fact)| (name.to_owned(), fact)).collect(),
        }
    }
}

impl From<Warning> for Diagnostic {
    fn from(stored: Warning) -> Self {
        let fault = match ErrorKind::ALL.iter().find(|&&kind| spelled(kind) == stored.kind) {
            Some(&kind) => Fault::Stored(StoredFault::new(kind, &stored.message, stored.facts)),
            None => SnapshotError::UnknownWarning { message: printable(&stored.message) }.into(),
        };
        let mut found = Self::new(Severity::Warning, Place { line: stored.line, column: stored.column }, fault);
        found.help = stored.help.as_deref().map(printable);
        found.omitted = stored.omitted;
        found
    }
}

/// Each fact as three strings: its name, type and value. JSON has no infinite numbers.
mod facts {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::error::Fact;

    pub fn serialize<S: Serializer>(facts: &[(String, Fact)], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(facts.iter().map(|(name, fact)| match fact {
            Fact::Name(word) => (name, "name", word.clone()),
            Fact::Text(text) => (name, "text", text.clone()),
            Fact::Integer(integer) => (name, "integer", integer.to_string()),
            Fact::Number(number) => (name, "number", format!("{number:?}")),
        }))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, Fact)>, D::Error> {
        let mut facts = Vec::new();
        for [name, type_name, value] in Vec::<[String; 3]>::deserialize(deserializer)? {
            let fact = match &type_name[..] {
                "name" => Fact::Name(value),
                "integer" => Fact::Integer(value.parse().map_err(D::Error::custom)?),
                "number" => Fact::Number(value.parse().map_err(D::Error::custom)?),
                _ => Fact::Text(value),
            };
            facts.push((name, fact));
        }
        Ok(facts)
    }
}
