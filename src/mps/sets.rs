//! The named sets of RHS, RANGES and BOUNDS, of which one is used.

use std::collections::HashSet;

use super::keyword::Keyword;
use super::walker::HeaderWalker;
use super::{listing, same_name};
use crate::dialect::ExtraBounds;
use crate::error::{MpsError, Place, Report, decode};
use crate::memory::PaddedText;
use crate::source::Locator;
use crate::text::{Span, same_bytes};

/// Where the set changes within a chunk: the number of entries before, and the new set's name.
#[derive(Default)]
pub struct SetNameChanges(Vec<(usize, Span)>);

impl SetNameChanges {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Notes the set of entry number `entry`. An empty name stays with the set before.
    #[inline(always)]
    pub fn note(&mut self, text: PaddedText, entry: usize, name: Span) {
        match self.0.last() {
            Some((_, set)) if same_bytes(text, name.range(), text, set.range()) || name.is_empty() => {}
            _ => self.0.push((entry, name)),
        }
    }

    /// Each run of entries with its set.
    pub fn runs(&self, entries: usize) -> impl Iterator<Item = (std::ops::Range<usize>, Span)> + '_ {
        let end = move |i: usize| self.0.get(i + 1).map_or(entries, |next| next.0);
        self.0.iter().enumerate().map(move |(i, &(start, name))| (start..end(i), name))
    }
}

pub struct SetSelector {
    pub section: Keyword,
    pub wanted: Option<String>,
    extra: ExtraBounds,
    used: Option<Vec<u8>>,
    /// Whether the entries of the current set count; `None` before the first.
    current: Option<bool>,
    /// The sets met, in order and for look-up.
    met: Vec<Vec<u8>>,
    known: HashSet<Vec<u8>>,
}

impl SetSelector {
    pub fn new(section: Keyword, wanted: &Option<String>, extra: ExtraBounds) -> Self {
        Self {
            section,
            wanted: wanted.clone(),
            extra,
            used: None,
            current: None,
            met: Vec::new(),
            known: HashSet::new(),
        }
    }

    /// Goes on with the set `name`, and returns whether its entries count.
    pub fn enter(&mut self, name: Span, locator: &mut Locator) -> bool {
        let text = name.of(locator.text);
        if let (true, Some(counts)) = (text.is_empty(), self.current) {
            return counts;
        }
        if self.used.is_none() && self.wanted.as_ref().is_none_or(|wanted| same_name(wanted.as_bytes(), text)) {
            self.used = Some(text.to_vec());
        }
        let (used, chosen) = (self.used.as_deref() == Some(text), self.wanted.is_some());
        if self.remember(text) && !used && !chosen {
            let reading = match self.extra {
                ExtraBounds::Ignore => "; it is ignored",
                ExtraBounds::Merge => "; it is merged with the first",
                ExtraBounds::Error => "",
            };
            let fault = MpsError::ExtraSet { section: self.section.name(), set: text.into(), reading };
            locator.complain(self.extra == ExtraBounds::Error, name.start, fault);
        }
        *self.current.insert(used || (!chosen && self.extra == ExtraBounds::Merge))
    }

    /// Returns whether the set is new. So that memory stays bounded, only so many are remembered.
    fn remember(&mut self, name: &[u8]) -> bool {
        let new = !self.known.contains(name);
        if new && self.met.len() < 1000 {
            self.known.insert(name.to_vec());
            self.met.push(name.to_vec());
        }
        new
    }

    /// The name of the set that was used.
    pub fn finish(&self, report: &mut Report, walker: &HeaderWalker) -> Option<String> {
        if let (Some(wanted), None) = (&self.wanted, &self.used) {
            let line = walker.line_of(self.section).or(walker.line_of(Keyword::Endata)).unwrap_or(1);
            let present = listing(self.met.iter().map(Vec::as_slice));
            let fault = MpsError::SetNotFound { section: self.section.name(), set: wanted.as_bytes().into(), present };
            report.error(Place::line(line), fault);
        }
        self.used.as_deref().map(|name| decode(name).into_owned())
    }
}
