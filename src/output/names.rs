//! What the writers do alike with names.

use super::{NameStyle, repeated};
use crate::error::{Error, Result, Word};
use crate::options::Options;
use crate::problem::{NameList, Names, NamesOrNumbered};
use crate::text::NameIndex;

/// What to do about a name that a format or a solver cannot take.
pub const REMEDY: &str = "pass names=\"repair\" to change only such names, or names=False to write numbered names";

/// How the names of the columns start that Gurobi adds for a range, and Xpress for a piecewise objective.
pub const ADDED_BY_SOLVERS: [&str; 2] = ["MPS_Rg", "pwlobj_auxvar_"];
/// The same for those that SCIP adds for a quadratic objective and for indicators.
pub const ADDED_BY_SCIP: [&str; 4] = ["qmatrixvar", "quadobjvar", "nlobjvar", "indslack_"];

/// The error for a name that a format cannot hold.
pub fn refuse(what: &str, name: &[u8], why: &str) -> Error {
    let name = Word::from(name);
    Error::Unwritable(format!("the {what} name {name} {why}; {REMEDY}"))
}

/// Every item's name, with numbered ones filled in.
pub fn output_names(labels: NamesOrNumbered, name_style: NameStyle) -> Result<Names> {
    if name_style == NameStyle::Utf8 && !labels.names.bytes.is_ascii() {
        return Names::new((0..labels.count).map(|i| labels.text(i)));
    }
    if labels.names.len() == labels.count && labels.names.indptr.iter().is_sorted_by(|a, b| a < b) {
        return Ok(labels.names.clone());
    }
    let (mut list, mut name) = (NameList::default(), Vec::new());
    for i in 0..labels.count {
        name.clear();
        labels.write(i, &mut name);
        list.push(&name)?;
    }
    Ok(list.finish())
}

/// For the Python binding: the names of `count` items in UTF-8, given the `prefix` of their numbered names.
pub fn filled_names(names: &Names, count: usize, prefix: u8) -> Result<Names> {
    names.validate_pointers()?;
    output_names(NamesOrNumbered { names, count, prefix }, NameStyle::Utf8)
}

pub fn require_unique(what: &str, names: &Names, options: &Options) -> Result<()> {
    repeated(names, options)?.first().map_or(Ok(()), |&i| Err(refuse(what, names.raw(i), "is used twice")))
}

/// Indexes the few names that a writer may have to look up.
pub fn index_where(names: &Names, matters: impl Fn(&[u8]) -> bool) -> Result<NameIndex> {
    NameIndex::new(&Names::new((0..names.len()).map(|i| names.raw(i)).filter(|name| matters(name)))?)
}

/// `stem`, with a number after it if that is needed.
pub fn unused(stem: &str, taken: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let mut candidates = (0..).map(|i| if i == 0 { stem.into() } else { format!("{stem}{i}").into_bytes() });
    candidates.find(|name: &Vec<u8>| !taken(name)).unwrap_or_default()
}

/// The numbered names of `count` objectives, of which `c` is the one at position `own`.
pub fn numbered_objectives(count: usize, own: usize) -> Vec<String> {
    (0..count).map(|i| if i == own { "obj".into() } else { format!("obj{i}") }).collect()
}

/// `stem`, and so many underscores that no name in the `lists` is that and a number.
pub fn numbered_stem(stem: &str, lists: &[&Names]) -> Vec<u8> {
    let underscores = |name: &[u8]| {
        let rest = name.strip_prefix(stem.as_bytes())?;
        let count = rest.iter().position(|&byte| byte != b'_')?;
        rest[count..].iter().all(u8::is_ascii_digit).then_some(count)
    };
    let names = lists.iter().flat_map(|names| (0..names.len()).map(|i| names.raw(i)));
    [stem.as_bytes(), &b"_".repeat(names.filter_map(underscores).max().unwrap_or(0) + 1)].concat()
}
