//! From a name to its position, where the names are not declared but turn up one by one.
//!
//! Names such as `x17` are found by their number in a plain array. Any other goes through a hash table,
//! in batches whose cache misses overlap.

use std::ops::Range;

use super::buckets::{BucketHashTable, BucketInserter};
use super::by_number::NumberedNameTable;
use super::keys::{NameKeyMaker, NameKeys};
use crate::cpu::{Cpu, hot_loop, prefetch};
use crate::error::Result;
use crate::memory::{FreshPages, PaddedText};
use crate::options::Options;
use crate::parallel::blocks;
use crate::problem::{NameList, NameView};
use crate::text::{ChunkNames, Span, UNKNOWN, same_bytes};

const BATCH: usize = 64;
/// A table of so many names stays in the cache, and has no misses to overlap.
const CACHED: usize = 1 << 14;
/// While a name is added, the bucket of the name so many places later is asked for.
const AHEAD: usize = 16;

#[derive(Default)]
pub struct GrowingNameTable {
    pub names: NameList,
    /// From when there is a pattern. It has every name whose number it reaches.
    by_number: Option<NumberedNameTable>,
    hashed: BucketHashTable,
    /// Scratch space.
    copies: ChunkNames,
}

#[inline(always)]
fn is_named(known: NameView, position: usize, text: PaddedText, name: Span) -> bool {
    position < known.len() && same_bytes(text, name.range(), known.bytes, known.range(position))
}

#[inline(always)]
fn prefetch_name(known: NameView, position: Option<u32>) {
    if let Some(position) = position.filter(|&position| (position as usize) < known.len()) {
        prefetch(known.bytes.as_ptr().wrapping_add(known.range(position as usize).start));
    }
}

/// A name on its way through a batch.
#[derive(Clone, Copy, Default)]
struct NameSearch {
    name: Span,
    mention: u32,
    tag: u32,
    position: u32,
}

/// The names in a span of text, and what adding them gives.
pub struct NameOccurrences<'a> {
    pub text: PaddedText<'a>,
    pub spans: &'a [Span],
    /// The position of each.
    pub found: &'a mut [u32],
    /// Those that the table did not have. It must start empty.
    pub new: &'a mut Vec<Span>,
}

/// Whether some new names went in by their numbers, or had to be hashed.
#[derive(Clone, Copy, PartialEq)]
pub enum AddedBy {
    Numbers,
    Hashes,
}

impl GrowingNameTable {
    /// Gives each name whose number is in the array its position. `found` must start as [`UNKNOWN`].
    pub fn find_numbered(&self, keys: &NameKeys, found: &mut [u32]) {
        if let Some(by_number) = &self.by_number {
            by_number.find(&keys.numbers, found);
        }
    }

    pub fn has_hashed(&self) -> bool {
        !self.hashed.is_empty()
    }

    /// Sets each of `found` that is [`UNKNOWN`] to the position of its name, if that is in the hash table.
    /// Call it only if the table [has hashed](Self::has_hashed) a name.
    pub fn find_hashed(&self, maker: &NameKeyMaker, text: PaddedText, names: &[Span], found: &mut [u32]) {
        let mut latest = [UNKNOWN; 2];
        for (names, found) in names.chunks(BATCH).zip(found.chunks_mut(BATCH)) {
            let done = self.resolve_in_sequence(text, names, found, latest);
            let (names, rest) = (&names[done..], &mut found[done..]);
            if self.names.len() <= CACHED {
                hot_loop!(find_each, maker.cpu, |_| self.find_each(maker, text, names, rest));
            } else {
                hot_loop!(find_batch, maker.cpu, |_| self.find_batch(maker, text, names, rest));
            }
            latest = *found.last_chunk().unwrap_or(&latest);
        }
    }

    /// Settles names for as long as they go on at the stride of the `latest` two, as in most lists.
    /// Returns how many.
    #[inline(never)]
    fn resolve_in_sequence(
        &self,
        text: PaddedText,
        names: &[Span],
        found: &mut [u32],
        [before, mut latest]: [u32; 2],
    ) -> usize {
        let (known, stride) = (self.names.view(), latest.wrapping_sub(before));
        for (done, (&name, found)) in names.iter().zip(found).enumerate() {
            if *found == UNKNOWN {
                if !is_named(known, latest.wrapping_add(stride) as usize, text, name) {
                    return done;
                }
                *found = latest.wrapping_add(stride);
            }
            latest = *found;
        }
        names.len()
    }

    #[inline(always)]
    fn find_each(&self, maker: &NameKeyMaker, text: PaddedText, names: &[Span], found: &mut [u32]) {
        let (known, hashed) = (self.names.view(), self.hashed.view());
        for (&name, found) in names.iter().zip(found).filter(|(_, found)| **found == UNKNOWN) {
            let tag = maker.tag(text, name);
            *found = match hashed.likely(tag) {
                Some(position) if is_named(known, position as usize, text, name) => position,
                _ => self.probe(text, name, tag),
            };
        }
    }

    /// Each pass asks for the memory that the next one needs.
    #[inline(always)]
    fn find_batch(&self, maker: &NameKeyMaker, text: PaddedText, names: &[Span], found: &mut [u32]) {
        let (known, hashed) = (self.names.view(), self.hashed.view());
        let (mut searches, mut len) = ([NameSearch::default(); BATCH], 0);
        for (mention, (&name, _)) in names.iter().zip(&*found).enumerate().filter(|(_, (_, found))| **found == UNKNOWN)
        {
            let tag = maker.tag(text, name);
            hashed.prefetch(tag);
            searches[len % BATCH] = NameSearch { name, mention: mention as u32, tag, position: 0 };
            len += 1;
        }
        let searches = &mut searches[..len];
        for search in &mut *searches {
            // Without a likely one, any name will do for the comparison below.
            search.position = hashed.likely(search.tag).unwrap_or(0);
            prefetch_name(known, Some(search.position));
        }
        for &NameSearch { name, mention, tag, position } in &*searches {
            let is_it = is_named(known, position as usize, text, name);
            found[mention as usize] = if is_it { position } else { self.probe(text, name, tag) };
        }
    }

    #[inline(never)]
    fn probe(&self, text: PaddedText, name: Span, tag: u32) -> u32 {
        let known = self.names.view();
        self.hashed.view().probe(tag, |position| is_named(known, position, text, name)).unwrap_or(UNKNOWN)
    }

    /// Sets `found` for the names that `keys` lists as missing, and adds those that are not there.
    /// They become `new`.
    pub fn add_missing(
        &mut self,
        maker: &NameKeyMaker,
        mut names: NameOccurrences,
        keys: &mut NameKeys,
        options: &Options,
    ) -> Result<AddedBy> {
        if self.by_number.is_none() && maker.learn_pattern(names.text, names.spans) {
            self.by_number = Some(NumberedNameTable::default());
            self.list_strays(maker, 0)?;
        }
        maker.number(names.text, names.spans, keys);
        let known = self.names.len();
        let added_by = if let Some(by_number) = &mut self.by_number
            && by_number.reach(keys.missing_numbers(), known + keys.missing.len())?
        {
            add_numbered(&mut by_number.entries, known, &mut names, keys);
            AddedBy::Numbers
        } else {
            maker.hash(names.text, names.spans, keys);
            self.add_hashed(maker.cpu, &mut names, keys, options)?;
            AddedBy::Hashes
        };
        self.copies.gather(names.text, names.new);
        self.names.append(self.copies.text(), &self.copies.bounds[1..])?;
        if added_by == AddedBy::Hashes {
            self.list_strays(maker, known)?;
        }
        if let Some(by_number) = &mut self.by_number {
            by_number.follow_run(maker.number_of(self.names.view(), 0), self.names.len());
        }
        Ok(added_by)
    }

    /// The position of one name, for a table that is filled by [`find_or_add`](Self::find_or_add) alone.
    pub fn find(&self, maker: &NameKeyMaker, text: PaddedText, name: Span) -> Option<u32> {
        let found = if self.has_hashed() { self.probe(text, name, maker.tag(text, name)) } else { UNKNOWN };
        Some(found).filter(|&position| position != UNKNOWN)
    }

    /// The position of one name, which is the next one if the name is new.
    pub fn find_or_add(
        &mut self,
        maker: &NameKeyMaker,
        text: PaddedText,
        name: Span,
        options: &Options,
    ) -> Result<u32> {
        let (mut room, known, tag) = (self.hashed.reserve(1, options)?, self.names.view(), maker.tag(text, name));
        let vacancy = match room.view().probe(tag, |position| is_named(known, position, text, name)) {
            Ok(position) => return Ok(position),
            Err(vacancy) => vacancy,
        };
        let position = known.len() as u32;
        room.enter(vacancy, tag, position);
        self.names.push(name.of(&text))?;
        Ok(position)
    }

    /// The pages that the next new names will take.
    pub fn fresh_pages(&mut self) -> impl Iterator<Item = FreshPages> {
        self.names.fresh_pages().into_iter().chain(self.by_number.as_mut().map(|table| table.entries.fresh_pages()))
    }

    /// Tells the array of the names from position `start` on that have a number beyond its reach.
    fn list_strays(&mut self, maker: &NameKeyMaker, start: usize) -> Result<()> {
        let (Some(by_number), names) = (&mut self.by_number, self.names.view()) else { return Ok(()) };
        let reach = by_number.entries.len();
        for position in start..names.len() {
            if let Some(number) = maker.number_of(names, position).filter(|&number| number as usize >= reach) {
                by_number.add_stray(number, position as u32)?;
            }
        }
        Ok(())
    }

    fn add_hashed(&mut self, cpu: Cpu, names: &mut NameOccurrences, keys: &NameKeys, options: &Options) -> Result<()> {
        for batch in blocks(0..keys.missing.len(), 8 * BATCH) {
            let by_number = self.by_number.as_mut().map_or(&mut [][..], |by_number| &mut by_number.entries);
            let adder =
                NameInserter { known: self.names.view(), by_number, room: self.hashed.reserve(batch.len(), options)? };
            hot_loop!(add_hashed, cpu, |_| adder.add(names, keys, batch));
        }
        Ok(())
    }
}

#[inline(never)]
fn add_numbered(by_number: &mut [u32], known: usize, names: &mut NameOccurrences, keys: &NameKeys) {
    for mention in keys.missing.iter().map(|&mention| mention as usize) {
        let entry = &mut by_number[keys.numbers[mention] as usize];
        names.found[mention] = claim(entry, names.spans[mention], known, names.new);
    }
}

/// The position in the array's `entry` for `name`, which is the next one if the name is new.
#[inline(always)]
fn claim(entry: &mut u32, name: Span, known: usize, new: &mut Vec<Span>) -> u32 {
    if *entry == 0 {
        new.push(name);
        *entry = (known + new.len()) as u32;
    }
    *entry - 1
}

/// The parts of a table while names are added to it.
struct NameInserter<'a> {
    known: NameView<'a>,
    by_number: &'a mut [u32],
    room: BucketInserter<'a>,
}

impl NameInserter<'_> {
    /// Enters a `batch` of the missing names.
    #[inline(always)]
    fn add(mut self, names: &mut NameOccurrences, keys: &NameKeys, batch: Range<usize>) {
        let (text, spans, found, new) = (names.text, names.spans, &mut *names.found, &mut *names.new);
        let (numbers, tags) = (&keys.numbers[..], &keys.tags[..]);
        for (nth, &mention) in batch.clone().zip(&keys.missing[batch]) {
            if let Some(coming) = tags[nth..].first_chunk::<AHEAD>() {
                self.room.view().prefetch(coming[AHEAD - 1]);
                prefetch_name(self.known, self.room.view().likely(coming[AHEAD / 2]));
            }
            let (mention, name) = (mention as usize, spans[mention as usize]);
            // The text may be in another core's cache.
            prefetch(text.as_ptr().wrapping_add(name.start as usize + 1024));
            found[mention] = match numbers.get(mention).and_then(|&number| self.by_number.get_mut(number as usize)) {
                Some(entry) => claim(entry, name, self.known.len(), new),
                None => self.find_or_enter(text, name, tags[nth], new),
            };
        }
    }

    #[inline(always)]
    fn find_or_enter(&mut self, text: PaddedText, name: Span, tag: u32, new: &mut Vec<Span>) -> u32 {
        let known = self.known;
        // The new names are not copied yet, and are compared where they stand in the text.
        let probed = self.room.view().probe(
            tag,
            #[inline(always)]
            |position| match position.checked_sub(known.len()) {
                Some(nth) => same_bytes(text, name.range(), text, new[nth].range()),
                None => is_named(known, position, text, name),
            },
        );
        let vacancy = match probed {
            Ok(position) => return position,
            Err(vacancy) => vacancy,
        };
        let position = (known.len() + new.len()) as u32;
        self.room.enter(vacancy, tag, position);
        new.push(name);
        position
    }
}
