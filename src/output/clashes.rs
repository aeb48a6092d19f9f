//! Makes names unique, by putting `_2`, `_3` and so on after those that repeat another.

use std::collections::HashMap;
use std::ops::Range;

use super::repeated;
use crate::error::{Error, Result};
use crate::memory::Buffer;
use crate::options::Options;
use crate::problem::{NameList, Names};
use crate::text::NameIndex;

/// What settles a clash between the names of a list.
pub trait ClashRules {
    /// Whether item `i` comes before those of which this is false. Otherwise the first item keeps a name.
    fn has_priority(&self, i: usize) -> bool;

    /// Sets `stem` to what can stand before a suffix of so many bytes, in place of the `name` of item `i`.
    fn stem(&self, i: usize, name: &[u8], suffix: usize, stem: &mut Vec<u8>);
}

/// For names that can be anything.
pub struct AnyName;

impl ClashRules for AnyName {
    fn has_priority(&self, _: usize) -> bool {
        false
    }

    fn stem(&self, _: usize, name: &[u8], _: usize, stem: &mut Vec<u8>) {
        name.clone_into(stem);
    }
}

/// `None` if no name is repeated. Empty names do not count.
pub fn number_repeats(names: &Names, rules: &impl ClashRules, options: &Options) -> Result<Option<Names>> {
    let later = repeated(names, options)?;
    if later.is_empty() {
        return Ok(None);
    }
    let index = NameIndex::build(names, |tasks| options.threads_for(tasks))?;
    let yields = who_yields(&index, &later, rules)?;
    let (mut list, mut suffixes) = (NameList::default(), Suffixes { index: &index, left: HashMap::new() });
    let mut name = Vec::new();
    for i in 0..names.len() {
        if yields[i] == 0 {
            list.push(names.raw(i))?;
            continue;
        }
        for digits in 1.. {
            rules.stem(i, names.raw(i), 1 + digits as usize, &mut name);
            if suffixes.append_next(&mut name, digits)? {
                break;
            }
        }
        list.push(&name)?;
    }
    Ok(Some(list.finish()))
}

/// For each item, 1 if another keeps its name. The `later` items are those whose name has come before.
fn who_yields(index: &NameIndex, later: &[usize], rules: &impl ClashRules) -> Result<Buffer<u8>> {
    let mut yields = Buffer::zeroed(index.names.len())?;
    for &i in later {
        yields[i] = 1;
        if rules.has_priority(i)
            && let Some(first) = index.find(index.names.raw(i))
            && yields[first] == 0
            && !rules.has_priority(first)
        {
            (yields[first], yields[i]) = (1, 0);
        }
    }
    Ok(yields)
}

/// The numbers that each stem has left. Many names can be cut to one stem, and none tries a number again.
struct Suffixes<'a> {
    /// The names that are taken.
    index: &'a NameIndex,
    /// By the stem, followed by the number of digits.
    left: HashMap<Vec<u8>, Range<u64>>,
}

impl Suffixes<'_> {
    /// Appends to `stem` the next number of so many `digits` that gives a new name. Returns whether there is one.
    fn append_next(&mut self, stem: &mut Vec<u8>, digits: u8) -> Result<bool> {
        let len = stem.len();
        stem.push(digits);
        if !self.left.contains_key(stem) {
            self.left.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
            let end = 10u64.pow(digits.into());
            self.left.insert(stem.clone(), (end / 10).max(2)..end);
        }
        for number in self.left.get_mut(stem).into_iter().flatten() {
            stem.truncate(len);
            stem.push(b'_');
            stem.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            if self.index.find(stem).is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
