//! What the writers do alike with names.

use super::{NameStyle, repeated};
use crate::error::{Error, Result, Word};
use crate::options::Options;
use crate::problem::{NameList, Names, NamesOrNumbered};
use crate::text::NameIndex;

/// The error for a name that a format cannot hold.
pub fn refuse(what: &str, name: &[u8], why: &str) -> Error {
    let name = Word::from(name);
    Error::Unwritable(format!("the {what} name {name} {why}; rename it, or pass names=False to write numbered names"))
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
