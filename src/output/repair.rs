//! Repairs the names that a format, or a solver that reads it, cannot take. All other names stay as they are.
//!
//! A character that cannot stand anywhere is replaced, and a name that is too long is cut. One that is still refused
//! gets `_` in front. Last, [`number_repeats`] settles the clashes. The result depends on the problem alone, which is
//! how the names in a solution are traced back. So a change to these steps would orphan users' solution files.

use super::clashes::{ClashRules, number_repeats};
use super::names::{ADDED_BY_SCIP, ADDED_BY_SOLVERS};
use crate::error::{Result, decode};
use crate::options::Options;
use crate::parallel::{self, blocks};
use crate::problem::{Names, NamesOrNumbered, Problem};

const NAMES_A_TASK: usize = 1 << 14;

/// What a name stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum NameKind {
    Objective,
    Row,
    Column,
    Cone,
    Set,
    Constraint,
}

/// The names that a format and its solvers take, for one problem.
pub trait NameRules: Sync {
    /// In bytes.
    fn longest(&self, kind: NameKind) -> usize;

    /// What stands for `byte` in a name: the byte itself, unless that cannot stand anywhere in it.
    fn replacement(&self, kind: NameKind, byte: u8) -> u8;

    /// Whether item `i` can have this name, whose bytes and length are fine. It must hold if `_` is put in front.
    fn accepts(&self, kind: NameKind, i: usize, name: &[u8]) -> bool;

    fn allows_repeats(&self, kind: NameKind) -> bool;

    fn accepts_title(&self, title: &str) -> bool;
}

/// The same problem under names that suit the `rules`.
pub fn repaired(old: &Problem, rules: &impl NameRules, options: &Options) -> Result<Problem> {
    let alone = |kind, labels| repair_together([ListRepair::new(kind, labels, rules)], options).map(|[names]| names);
    let mut new = old.clone();
    new.name = title(&old.name, rules);
    new.col_names = repaired_columns(old, rules, options)?;
    new.cones.names = alone(NameKind::Cone, NamesOrNumbered::cones(old))?;
    new.sos.names = alone(NameKind::Set, NamesOrNumbered::sos(old))?;
    new.general_constraints.names = alone(NameKind::Constraint, NamesOrNumbered::general_constraints(old))?;
    repair_rows(old, &mut new, rules, options)?;
    Ok(new)
}

/// The names that [`repaired`] gives the columns.
pub fn repaired_columns(problem: &Problem, rules: &impl NameRules, options: &Options) -> Result<Names> {
    let columns = ListRepair::new(NameKind::Column, NamesOrNumbered::columns(problem), rules);
    repair_together([columns], options).map(|[names]| names)
}

/// Solvers count the objectives among the rows. That of `c` may be one of several, or stand beside them.
fn repair_rows(old: &Problem, new: &mut Problem, rules: &impl NameRules, options: &Options) -> Result<()> {
    let listed = old.objectives.names.iter().position(|name| name == old.objective_name);
    let own = Names::new(listed.is_none().then(|| old.objective_label().into_owned()))?;
    let lists = [
        ListRepair::new(NameKind::Objective, NamesOrNumbered::objectives(&own), rules),
        ListRepair::new(NameKind::Objective, NamesOrNumbered::objectives(&old.objectives.names), rules),
        ListRepair::new(NameKind::Row, NamesOrNumbered::rows(old), rules),
    ];
    let [own, objectives, rows] = repair_together(lists, options)?;
    let name = listed.map_or_else(|| own.at(0), |k| objectives.at(k));
    // Solvers call a nameless objective `obj` too.
    if name != "obj" || !old.objective_name.is_empty() {
        new.objective_name = name.into_owned();
    }
    (new.objectives.names, new.row_names) = (objectives, rows);
    Ok(())
}

/// Repairs lists whose names must differ from those of one another too.
fn repair_together<R: NameRules, const N: usize>(lists: [ListRepair<R>; N], options: &Options) -> Result<[Names; N]> {
    let mut mended: [Names; N] = std::array::from_fn(|_| Names::default());
    for (names, list) in mended.iter_mut().zip(&lists) {
        *names = list.mended(options)?;
    }
    if lists[0].rules.allows_repeats(lists[0].kind) {
        return Ok(mended);
    }
    let joined = JoinedLists { lists: &lists, mended: &mended };
    let Some(unique) = number_repeats(&joined.names(options)?, &joined, options)? else { return Ok(mended) };
    let mut first = 0;
    for names in &mut mended {
        *names = Names::generate(names.len(), options, |i, text| text.extend_from_slice(unique.raw(first + i)))?;
        first += names.len();
    }
    Ok(mended)
}

/// One list of names, and the rules for it.
struct ListRepair<'a, R> {
    kind: NameKind,
    labels: NamesOrNumbered<'a>,
    rules: &'a R,
    replacements: [u8; 256],
}

impl<'a, R: NameRules> ListRepair<'a, R> {
    fn new(kind: NameKind, labels: NamesOrNumbered<'a>, rules: &'a R) -> Self {
        Self { kind, labels, rules, replacements: std::array::from_fn(|byte| rules.replacement(kind, byte as u8)) }
    }

    #[inline]
    fn replacement(&self, byte: u8) -> u8 {
        self.replacements[usize::from(byte)]
    }

    #[inline]
    fn is_sound(&self, i: usize) -> bool {
        let name = self.labels.names.raw_or_empty(i);
        // A text file gets UTF-8, which takes up to three bytes for one of Windows-1252.
        let longest = self.rules.longest(self.kind);
        (3 * name.len() <= longest || decode(name).len() <= longest)
            && name.iter().all(|&byte| self.replacement(byte) == byte)
            && self.rules.accepts(self.kind, i, name)
    }

    /// Each name is sound, but some may clash.
    fn mended(&self, options: &Options) -> Result<Names> {
        let count = self.labels.count;
        let (threads, tasks) = (options.threads_for(count / NAMES_A_TASK), blocks(0..count, NAMES_A_TASK));
        if !parallel::map(threads, tasks, |mut task| task.all(|i| self.is_sound(i))).contains(&false) {
            return Ok(self.labels.names.clone());
        }
        Names::generate(count, options, |i, text| match self.labels.names.raw_or_empty(i) {
            name if self.is_sound(i) => text.extend_from_slice(name),
            [] => self.labels.write(i, text),
            name => self.mend(i, name, self.rules.longest(self.kind), text),
        })
    }

    /// Appends to `text` a sound name for item `i` of at most `room` bytes.
    #[inline]
    fn mend(&self, i: usize, name: &[u8], room: usize, text: &mut Vec<u8>) {
        let start = text.len();
        if name.is_ascii() {
            text.extend(name.iter().map(|&byte| self.replacement(byte)));
        } else if self.replacement(0x80) == 0x80 {
            text.extend(decode(name).bytes().map(|byte| self.replacement(byte)));
        } else {
            // One for each character, and not for each of its bytes.
            text.extend(decode(name).chars().map(|c| self.replacement(if c.is_ascii() { c as u8 } else { 0x80 })));
        }
        cut(text, start, room);
        let mended = &text[start..];
        if !self.rules.accepts(self.kind, i, mended) || (self.kind == NameKind::Column && is_passed_over(mended)) {
            text.insert(start, b'_');
            cut(text, start, room);
        }
    }
}

/// Whether a solution's line with this name, or with a number after it, could pass for a comment or an added column.
#[inline]
fn is_passed_over(name: &[u8]) -> bool {
    let is_helper = |stem: &[u8]| {
        name.strip_prefix(stem).is_some_and(|rest| rest.iter().all(|&byte| byte == b'_' || byte.is_ascii_digit()))
    };
    let mut added = ADDED_BY_SOLVERS.iter().chain(&ADDED_BY_SCIP);
    name.starts_with(b"#")
        || is_helper(b"range")
        || is_helper(b"offset")
        || added.any(|own| name.starts_with(own.as_bytes()))
}

/// Leaves at most `room` bytes of the name that begins at `start`, and no part of a character.
#[inline]
fn cut(text: &mut Vec<u8>, start: usize, room: usize) {
    if text.len() - start > room {
        let len = str::from_utf8(&text[start..]).map_or(room, |name| floor_char_boundary(name, room));
        text.truncate(start + len);
    }
}

fn floor_char_boundary(text: &str, most: usize) -> usize {
    (0..=most).rfind(|&len| text.is_char_boundary(len)).unwrap_or(0)
}

/// Mended lists, one after another.
struct JoinedLists<'a, R> {
    lists: &'a [ListRepair<'a, R>],
    mended: &'a [Names],
}

impl<R: NameRules> JoinedLists<'_, R> {
    /// The list of an item, and its position there.
    #[inline]
    fn place(&self, mut i: usize) -> (usize, usize) {
        let mut list = 0;
        while i >= self.mended[list].len() {
            i -= self.mended[list].len();
            list += 1;
        }
        (list, i)
    }

    fn names(&self, options: &Options) -> Result<Names> {
        if let [only] = self.mended {
            return Ok(only.clone());
        }
        Names::generate(self.mended.iter().map(Names::len).sum(), options, |i, text| {
            let (list, i) = self.place(i);
            text.extend_from_slice(self.mended[list].raw(i));
        })
    }
}

impl<R: NameRules> ClashRules for JoinedLists<'_, R> {
    /// A name that needed no repair is not given to another item.
    fn has_priority(&self, i: usize) -> bool {
        let (list, i) = self.place(i);
        self.lists[list].labels.names.raw_or_empty(i) == self.mended[list].raw(i)
    }

    fn stem(&self, i: usize, name: &[u8], suffix: usize, stem: &mut Vec<u8>) {
        let (list, i) = self.place(i);
        let list = &self.lists[list];
        stem.clear();
        list.mend(i, name, list.rules.longest(list.kind).saturating_sub(suffix), stem);
    }
}

/// No item goes by the title, so one that cannot be mended is left out.
fn title(old: &str, rules: &impl NameRules) -> String {
    if rules.accepts_title(old) {
        return old.into();
    }
    let words = old.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let spaced = words.collect::<Vec<_>>().join(" ");
    let joined = spaced.replace([' ', '$', '\\'], "_");
    let short = joined[..floor_char_boundary(&joined, joined.len().min(rules.longest(NameKind::Row)))].to_owned();
    [spaced, joined, short].into_iter().find(|title| rules.accepts_title(title)).unwrap_or_default()
}
