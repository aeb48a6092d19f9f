//! Numbers the columns in the order of their first mention.
//!
//! Only the join adds a name, so the order is that of the file. The parsing threads look up those
//! that are there already, and make the keys of the rest for it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use super::piece::ParsedPiece;
use crate::cpu::Cpu;
use crate::error::Result;
use crate::memory::PaddedText;
use crate::options::Options;
use crate::problem::NameList;
use crate::text::{AddedBy, GrowingNameTable, NameKeyMaker, NameKeys, NameOccurrences, Span, UNKNOWN};

/// So many names are looked up by their hash at a time, so that the join never waits long to add one.
const BATCH: usize = 2048;
/// A piece with fewer mentions, such as a seam, does not tell what comes next.
const SAMPLE: usize = 1024;

pub struct ColumnNumbering {
    table: RwLock<GrowingNameTable>,
    maker: NameKeyMaker,
    /// While most pieces bring many new names, looking up would only be in the join's way.
    is_filling: AtomicBool,
    /// While the join needs the hashes of new names, the parsing threads make them for it.
    needs_hashes: AtomicBool,
}

impl ColumnNumbering {
    pub fn new(cpu: Cpu) -> Self {
        let (is_filling, needs_hashes) = Default::default();
        Self { table: RwLock::default(), maker: NameKeyMaker::new(cpu), is_filling, needs_hashes }
    }

    pub fn table(&self) -> RwLockReadGuard<'_, GrowingNameTable> {
        self.table.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn contains(&self, text: PaddedText, name: Span) -> bool {
        let (mut keys, mut found) = (NameKeys::default(), [UNKNOWN]);
        self.maker.number(text, &[name], &mut keys);
        self.find(text, &[name], &keys, &mut found);
        found != [UNKNOWN]
    }

    /// Numbers the mentions of known columns, in a piece fresh from the parser, on any thread.
    /// It may leave all of them to the join.
    pub fn look_up(&self, text: PaddedText, piece: &mut ParsedPiece) {
        let ParsedPiece { names, columns, keys, .. } = piece;
        columns.resize(names.len(), UNKNOWN);
        self.maker.number(text, names, keys);
        if !self.is_filling.load(Relaxed) {
            self.find(text, names, keys, columns);
        }
        keys.list_missing(columns);
        if self.needs_hashes.load(Relaxed) {
            self.maker.hash(text, names, keys);
        }
    }

    fn find(&self, text: PaddedText, names: &[Span], keys: &NameKeys, found: &mut [u32]) {
        self.table().find_numbered(keys, found);
        if found.contains(&UNKNOWN) && self.table().has_hashed() {
            for (names, found) in names.chunks(BATCH).zip(found.chunks_mut(BATCH)) {
                self.table().find_hashed(&self.maker, text, names, found);
            }
        }
    }

    /// Numbers the mentions that [`look_up`](Self::look_up) has left, and lists those that bring a `new` column.
    pub fn complete(
        &self,
        text: PaddedText,
        piece: &mut ParsedPiece,
        new: &mut Vec<Span>,
        options: &Options,
    ) -> Result<()> {
        assert_eq!(piece.columns.len(), piece.names.len());
        new.clear();
        let mut added_by = AddedBy::Numbers;
        if piece.keys.has_missing() {
            let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
            let mentions = NameOccurrences { text, spans: &piece.names, found: &mut piece.columns, new };
            added_by = table.add_missing(&self.maker, mentions, &mut piece.keys, options)?;
            if piece.is_stored_in_parallel {
                piece.fresh_pages.extend(table.fresh_pages());
            }
        }
        if piece.names.len() >= SAMPLE {
            self.is_filling.store(8 * new.len() > piece.names.len(), Relaxed);
            self.needs_hashes.store(added_by == AddedBy::Hashes, Relaxed);
        }
        Ok(())
    }

    pub fn finish(self) -> NameList {
        self.table.into_inner().unwrap_or_else(PoisonError::into_inner).names
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    /// The text of some names, and their piece as a parsing thread leaves it.
    fn looked_up(columns: &ColumnNumbering, names: &[String]) -> (Vec<u8>, ParsedPiece) {
        let (mut text, mut piece) = (Vec::new(), ParsedPiece::default());
        for name in names {
            piece.mention(Span { start: text.len() as u32, end: (text.len() + name.len()) as u32 }, 1.0);
            text.extend(name.bytes());
        }
        PaddedText::copy_of(&text, |text| columns.look_up(text, &mut piece));
        (text, piece)
    }

    /// Numbers come in a run, near each other, or beyond reach at first. Other names come between them.
    fn some_names(random: &mut fastrand::Rng, known: usize, style: u64) -> Vec<String> {
        let len = [3, 40, 3000][random.usize(..3)];
        let name = |nth| match (style, random.u8(..50)) {
            (0, _) => format!("x{}", random.usize(..=known + nth)),
            (1, _) => format!("x{}", 5 + known.saturating_sub(2) + nth),
            (2, 0) | (3, 2..) => format!("flow({})", random.usize(..20_000)),
            // Names that share a tag, and the shortest that have a digit or an end to take off.
            (3, 1) => ["y7", "y7)", "y7]", "y7_", "y", "y_", "7", "7_", "_"][random.usize(..9)].into(),
            (4, 0) => format!("x0{}", random.usize(..99)),
            _ => format!("x{}", 37 * random.usize(..20_000)),
        };
        (0..len).map(name).collect()
    }

    #[test]
    fn columns_are_numbered_by_first_mention_however_old_the_look_up_is() {
        for seed in 0..36 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (columns, mut expected) = (ColumnNumbering::new(Cpu::best()), HashMap::new());
            for round in 0..8 {
                let (known, style) = (expected.len(), if round < 5 { seed % 6 } else { seed / 6 });
                let lists = [(); 3].map(|()| some_names(&mut random, known, style));
                for (names, (text, mut piece)) in
                    lists.iter().zip(lists.each_ref().map(|names| looked_up(&columns, names)))
                {
                    PaddedText::copy_of(&text, |text| {
                        columns.complete(text, &mut piece, &mut Vec::new(), &Options::default())
                    })
                    .unwrap();
                    for (name, &column) in names.iter().zip(&piece.columns) {
                        let next = expected.len() as u32;
                        assert_eq!(column, *expected.entry(name.clone()).or_insert(next), "{name}, seed {seed}");
                    }
                }
            }
            let names = columns.finish();
            assert_eq!(names.len(), expected.len());
            assert!(expected.iter().all(|(name, &column)| names.raw(column as usize) == name.as_bytes()));
        }
    }
}
