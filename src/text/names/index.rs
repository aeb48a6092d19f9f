//! Name look-up for callers that hold finished [`Names`].

use super::NameTable;
use crate::error::{Result, decode};
use crate::memory::{Array, Buffer};
use crate::options::Options;
use crate::parallel;
use crate::problem::{NameList, Names};

/// Finds names by their text in constant time. It holds a copy of them.
///
/// ```
/// let index = optread::NameIndex::new(&optread::Names::new(["steel", "wood"])?)?;
/// assert_eq!((index.position("wood"), index.position("glass")), (Some(1), None));
/// # Ok::<(), optread::Error>(())
/// ```
pub struct NameIndex {
    pub(crate) names: NameList,
    pub(crate) table: NameTable,
}

impl NameIndex {
    /// Indexes `names`.
    pub fn new(names: &Names) -> Result<Self> {
        Self::build(names, |_| 1)
    }

    pub(crate) fn build(names: &Names, threads: impl Fn(usize) -> usize) -> Result<Self> {
        let names = NameList::copy_of(names)?;
        Ok(Self { table: NameTable::build(names.view(), threads)?, names })
    }

    /// The first position of `name`.
    pub fn position(&self, name: &str) -> Option<usize> {
        let reads_so = |&i: &usize| decode(self.names.raw(i)) == name;
        if self.table.has_repeats {
            return (0..self.names.len()).find(reads_so);
        }
        self.find(name.as_bytes()).or_else(|| self.find(&encoding_rs::WINDOWS_1252.encode(name).0).filter(reads_so))
    }

    pub(crate) fn find(&self, name: &[u8]) -> Option<usize> {
        self.table.lookup(self.names.view()).find(name)
    }
}

/// As [`NameIndex::new`], on all cores.
pub fn index_names(names: &Names) -> Result<NameIndex> {
    let options = Options::default();
    NameIndex::build(names, |tasks| options.threads_for(tasks))
}

/// Whether a name that is not empty occurs twice, byte for byte.
pub fn has_repeated_names(index: &NameIndex) -> bool {
    index.table.has_repeats
}

/// For each of `wanted`, the first position in `index` that has the same bytes, or -1.
pub fn name_positions(index: &NameIndex, wanted: &Names) -> Result<Array<i32>> {
    const TASK: usize = 1 << 14;
    let wanted = NameList::copy_of(wanted)?;
    let mut positions = Buffer::<i32>::zeroed(wanted.len())?;
    let tasks = parallel::blocks(0..wanted.len(), TASK).zip(positions.chunks_mut(TASK));
    parallel::each(Options::default().threads_for(wanted.len() / TASK), tasks, |(block, positions)| {
        index.table.lookup(index.names.view()).find_all(wanted.view(), block, bytemuck::cast_slice_mut(positions));
    });
    Ok(positions.finish())
}
