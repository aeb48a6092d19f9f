//! Numbers the columns in the order of their first mention.
//!
//! Only the join adds a name, so the order is that of the file. The parsing threads look up those
//! that are there already, and leave the rest to it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use super::piece::Piece;
use crate::error::Result;
use crate::memory::Padded;
use crate::problem::NameList;
use crate::text::{GrowingTable, UNKNOWN};

/// So many names are looked up at a time, so that the join never waits long to add one.
const BATCH: usize = 1024;

#[derive(Default)]
pub struct Columns {
    table: RwLock<GrowingTable>,
    /// While most pieces bring many new names, looking up would only be in the join's way.
    is_filling: AtomicBool,
}

impl Columns {
    pub fn table(&self) -> RwLockReadGuard<'_, GrowingTable> {
        self.table.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Numbers the mentions of known columns, on any thread. It may leave all of them to the join.
    pub fn look_up(&self, text: Padded, piece: &mut Piece) {
        piece.columns.clear();
        if self.is_filling.load(Relaxed) {
            return;
        }
        piece.columns.resize(piece.names.len(), UNKNOWN);
        for (names, columns) in piece.names.chunks(BATCH).zip(piece.columns.chunks_mut(BATCH)) {
            self.table().find_all(text, names, columns);
        }
    }

    /// Numbers the other mentions, and lists in `firsts` those that bring a new column.
    pub fn complete(&self, text: Padded, piece: &mut Piece, firsts: &mut Vec<u32>) -> Result<()> {
        firsts.clear();
        piece.columns.resize(piece.names.len(), UNKNOWN);
        if piece.columns.contains(&UNKNOWN) {
            let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
            table.add_all(text, &piece.names, &mut piece.columns, firsts)?;
        }
        if piece.names.len() >= BATCH {
            self.is_filling.store(8 * firsts.len() > piece.names.len(), Relaxed);
        }
        Ok(())
    }

    pub fn finish(self) -> NameList {
        self.table.into_inner().unwrap_or_else(PoisonError::into_inner).names
    }
}
