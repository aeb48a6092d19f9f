//! What any thread can work out about names before a [`GrowingNameTable`](super::GrowingNameTable) takes them in.

use std::sync::OnceLock;

use super::buckets::tag_of;
use super::hash::NameHasher;
use crate::cpu::{Cpu, hot_loop};
use crate::memory::PaddedText;
use crate::problem::NameView;
use crate::text::simd::NamePattern;
use crate::text::{Span, UNKNOWN};

/// The keys of the names in one piece.
#[derive(Default)]
pub struct NameKeys {
    /// Each name's number, or [`UNKNOWN`] if it lacks the pattern. Empty while there is no pattern.
    pub(super) numbers: Vec<u32>,
    /// Which of the names have not been found.
    pub(super) missing: Vec<u32>,
    /// The tags of those. Empty until they are needed.
    pub(super) tags: Vec<u32>,
}

impl NameKeys {
    pub fn clear(&mut self) {
        self.numbers.clear();
        self.missing.clear();
        self.tags.clear();
    }

    /// Lists the names that are still [`UNKNOWN`] in `found`.
    pub fn list_missing(&mut self, found: &[u32]) {
        if found.contains(&UNKNOWN) {
            self.missing.resize(found.len(), 0);
            let mut len = 0;
            for (mention, &position) in found.iter().enumerate() {
                self.missing[len] = mention as u32;
                len += usize::from(position == UNKNOWN);
            }
            self.missing.truncate(len);
        }
    }

    pub(super) fn missing_numbers(&self) -> impl Iterator<Item = u32> + Clone {
        self.missing.iter().map(|&mention| self.numbers[mention as usize])
    }

    pub fn has_missing(&self) -> bool {
        !self.missing.is_empty()
    }
}

/// Makes the keys for one table, and needs no lock on it.
pub struct NameKeyMaker {
    pub(super) cpu: Cpu,
    hasher: NameHasher,
    pattern: OnceLock<NamePattern>,
}

impl NameKeyMaker {
    pub fn new(cpu: Cpu) -> Self {
        Self { cpu, hasher: NameHasher::default(), pattern: OnceLock::new() }
    }

    /// Settles for good on the pattern that most of `names` have. Returns whether this call has.
    pub(super) fn learn_pattern(&self, text: PaddedText, names: &[Span]) -> bool {
        NamePattern::of_most(text, names).is_some_and(|pattern| self.pattern.set(pattern).is_ok())
    }

    pub(super) fn number_of(&self, names: NameView, position: usize) -> Option<u32> {
        self.pattern.get()?.number(names.bytes, names.range(position))
    }

    /// Gives `keys` their numbers, if they lack them and there is a pattern.
    pub fn number(&self, text: PaddedText, names: &[Span], keys: &mut NameKeys) {
        if let Some(pattern) = self.pattern.get().filter(|_| keys.numbers.is_empty()) {
            keys.numbers.resize(names.len(), UNKNOWN);
            hot_loop!(number_names, self.cpu, |simd| pattern.numbers(simd, text, names, &mut keys.numbers));
        }
    }

    /// Gives the missing names their tags, if they lack them.
    pub fn hash(&self, text: PaddedText, names: &[Span], keys: &mut NameKeys) {
        if keys.tags.is_empty() {
            keys.tags.resize(keys.missing.len(), 0);
            hot_loop!(hash_names, self.cpu, |_| {
                for (tag, &mention) in keys.tags.iter_mut().zip(&keys.missing) {
                    *tag = self.tag(text, names[mention as usize]);
                }
            });
        }
    }

    /// Models tend to count through their last index, as in `flow(a,17)` and `flow(a,18)`. Names that differ only in
    /// their last two bytes get nearby buckets, which spares most of the slow look-ups of a memory page.
    #[inline(always)]
    pub(super) fn tag(&self, text: PaddedText, name: Span) -> u32 {
        let stem = Span { end: name.end.saturating_sub(2).max(name.start), ..name };
        let ending = 10 * u32::from(text.byte(stem.end)) + u32::from(text.byte(name.end - 1));
        tag_of(self.hasher.hash(text, stem.range()).0, ending)
    }
}
