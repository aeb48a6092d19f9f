//! Collects the diagnostics of one pass over a file.
//!
//! They arrive in any order. For each kind the earliest are kept and the rest counted, so the
//! outcome does not depend on how the file was cut into chunks.

use std::collections::BTreeMap;

use super::{Diagnostic, ErrorKind, Fault, Place, Severity};

#[derive(Default)]
struct KindTally {
    earliest: Vec<Diagnostic>,
    total: u64,
}

impl KindTally {
    fn keep(&mut self, most: usize) {
        self.earliest.sort_by_key(|diagnostic| diagnostic.place().order());
        self.earliest.truncate(most);
    }
}

/// How much a pass over a file wants to find.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum ReportMode {
    /// The warnings, or else the first error.
    #[default]
    FirstError,
    /// Every error, warning and note, as `check` lists them.
    AllFaults,
}

pub struct Report {
    pub mode: ReportMode,
    pub strict: bool,
    failed: bool,
    aborted: bool,
    tallies: BTreeMap<(ErrorKind, Severity), KindTally>,
}

impl Report {
    pub fn new(mode: ReportMode, strict: bool) -> Self {
        Self { mode, strict, failed: false, aborted: false, tallies: BTreeMap::new() }
    }

    pub fn is_thorough(&self) -> bool {
        self.mode == ReportMode::AllFaults
    }

    pub fn is_empty(&self) -> bool {
        self.tallies.is_empty()
    }

    /// How many diagnostics of one kind are listed.
    pub fn cap(&self) -> usize {
        if self.is_thorough() { 100 } else { 20 }
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.failed |= diagnostic.severity == Severity::Error;
        let cap = self.cap();
        let tally = self.tallies.entry((diagnostic.kind(), diagnostic.severity)).or_default();
        tally.total += 1;
        tally.earliest.push(diagnostic);
        if tally.earliest.len() > 2 * cap {
            tally.keep(cap);
        }
    }

    /// Takes in what another thread has reported.
    pub fn absorb(&mut self, other: Self) {
        self.failed |= other.failed;
        self.aborted |= other.aborted;
        let cap = self.cap();
        for (key, found) in other.tallies {
            let tally = self.tallies.entry(key).or_default();
            tally.total += found.total;
            tally.earliest.extend(found.earliest);
            tally.keep(cap);
        }
    }

    /// Adds an error after which the text cannot be read on.
    pub fn abort(&mut self, diagnostic: Diagnostic) {
        self.aborted = true;
        self.add(diagnostic);
    }

    pub fn error(&mut self, place: Place, fault: impl Into<Fault>) {
        self.complain(true, place, fault);
    }

    pub fn warn(&mut self, place: Place, fault: impl Into<Fault>) {
        self.complain(false, place, fault);
    }

    /// Something that the standard forbids but that has a sensible reading.
    pub fn irregular(&mut self, place: Place, fault: impl Into<Fault>) {
        self.complain(self.strict, place, fault);
    }

    pub fn complain(&mut self, refuse: bool, place: Place, fault: impl Into<Fault>) {
        self.at(place, if refuse { Severity::Error } else { Severity::Warning }, fault);
    }

    pub fn at(&mut self, place: Place, severity: Severity, fault: impl Into<Fault>) {
        self.add(Diagnostic::new(severity, place, fault.into()));
    }

    pub fn irregular_severity(&self) -> Severity {
        if self.strict { Severity::Error } else { Severity::Warning }
    }

    /// For a kind whose faults come in file order: whether the next would be listed. If not, it is counted.
    pub fn lists_next(&mut self, kind: ErrorKind, severity: Severity) -> bool {
        let cap = self.cap();
        match self.tallies.get_mut(&(kind, severity)) {
            Some(tally) if tally.earliest.len() >= cap => {
                tally.total += 1;
                false
            }
            _ => severity != Severity::Note || self.is_thorough(),
        }
    }

    pub fn note(&mut self, place: Place, fault: impl Into<Fault>) {
        if self.is_thorough() {
            self.add(Diagnostic::new(Severity::Note, place, fault.into()));
        }
    }

    /// Reports faults of one kind, given in file order. Only those that will be listed are spelled out.
    pub fn many<T>(&mut self, severity: Severity, found: &[T], describe: impl Fn(&T) -> (Place, Fault)) {
        let (listed, counted) = found.split_at(found.len().min(self.cap()));
        let mut kind = None;
        for (place, fault) in listed.iter().map(describe) {
            kind = Some(fault.kind());
            self.add(Diagnostic::new(severity, place, fault));
        }
        if let Some(kind) = kind {
            self.count_more(kind, severity, counted.len());
        }
    }

    /// Counts faults that come after as many of their kind as are listed.
    pub fn count_more(&mut self, kind: ErrorKind, severity: Severity, more: usize) {
        if let Some(tally) = self.tallies.get_mut(&(kind, severity)) {
            tally.total += more as u64;
        }
    }

    /// The diagnostics of one kind that will be listed, in file order.
    pub fn listed(&mut self, kind: ErrorKind, severity: Severity) -> &mut [Diagnostic] {
        let most = if self.first_only() { 1 } else { self.cap() };
        self.tallies.get_mut(&(kind, severity)).map_or(&mut [], |tally| {
            tally.keep(most);
            &mut tally.earliest
        })
    }

    pub fn failed(&self) -> bool {
        self.failed
    }

    /// Whether reading should stop: it cannot go on, or only the first error is wanted.
    pub fn halted(&self) -> bool {
        self.aborted || self.first_only()
    }

    fn first_only(&self) -> bool {
        self.failed && !self.is_thorough()
    }

    /// Everything in file order, or just the first error if that is all that is wanted.
    pub fn finish(self) -> Vec<Diagnostic> {
        let (cap, first_only) = (self.cap(), self.first_only());
        let mut all = Vec::new();
        for mut tally in self.tallies.into_values() {
            tally.keep(cap);
            let omitted = if first_only { 0 } else { tally.total - tally.earliest.len() as u64 };
            if let Some(last) = tally.earliest.last_mut() {
                last.omitted = omitted;
            }
            all.extend(tally.earliest);
        }
        // A shared line is found with the statement before its place, which may be in an earlier chunk.
        all.sort_by_key(|diagnostic| (diagnostic.place().order(), diagnostic.kind() != ErrorKind::SharedLine));
        if first_only { all.into_iter().filter(|d| d.severity == Severity::Error).take(1).collect() } else { all }
    }
}
