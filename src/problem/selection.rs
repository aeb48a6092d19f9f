//! Which rows or columns a new problem takes from an old one.

use crate::error::Result;
use crate::memory::{Array, Buffer};

/// Some of the rows, or some of the columns, in any order.
pub(crate) struct Selection {
    kept: Array<usize>,
    /// For each old position, the new one plus 1, or 0 if it is dropped.
    places: Buffer<i32>,
    keeps_order: bool,
}

impl Selection {
    /// Takes the positions `kept`, which must be below `count`. The inner error is a position that comes twice.
    pub fn new(count: usize, kept: Array<usize>) -> Result<std::result::Result<Self, usize>> {
        let mut places = Buffer::<i32>::zeroed(count)?;
        for (new, &old) in kept.iter().enumerate() {
            if std::mem::replace(&mut places[old], new as i32 + 1) != 0 {
                return Ok(Err(old));
            }
        }
        Ok(Ok(Self { keeps_order: kept.is_sorted(), kept, places }))
    }

    /// Takes those of `count` positions of which `stays` holds, in their order.
    pub fn of_those(count: usize, stays: impl Fn(usize) -> bool) -> Result<Self> {
        let kept = positions_where(count, stays)?.finish();
        Ok(Self::new(count, kept)?.expect("rising positions do not repeat"))
    }

    /// The old positions, in the new order.
    pub fn kept(&self) -> &[usize] {
        &self.kept
    }

    pub fn keeps_order(&self) -> bool {
        self.keeps_order
    }

    pub fn keeps_all(&self) -> bool {
        self.kept.len() == self.places.len()
    }

    #[inline(always)]
    pub fn stays(&self, old: usize) -> bool {
        self.places[old] != 0
    }

    /// The new position, or -1.
    #[inline(always)]
    pub fn position(&self, old: usize) -> i32 {
        self.places[old] - 1
    }
}

/// Those of `count` positions of which `holds` is true.
pub(crate) fn positions_where(count: usize, holds: impl Fn(usize) -> bool) -> Result<Buffer<usize>> {
    let mut found = Buffer::default();
    (0..count).filter(|&i| holds(i)).try_for_each(|i| found.push(i))?;
    Ok(found)
}
