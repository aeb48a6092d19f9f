//! Special ordered sets, whose members may come in any order of the sets.

use bytemuck::{Pod, Zeroable};

use crate::error::{Error, Result};
use crate::memory::{Buffer, Offsets};
use crate::problem::{NameList, SosSets};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SosMember {
    set: u64,
    position: u32,
    column: u32,
    weight: f64,
}

/// Whether two of a set's `weights` are equal, which leaves the order of its members open. Sorts them.
pub fn has_ties(weights: &mut [f64]) -> bool {
    weights.sort_unstable_by(f64::total_cmp);
    weights.windows(2).any(|pair| pair[0] == pair[1])
}

#[derive(Default)]
pub struct SosBuilder {
    names: NameList,
    types: Buffer<u8>,
    sizes: Buffer<u32>,
    members: Buffer<SosMember>,
    membership: DuplicateMemberCheck,
}

impl SosBuilder {
    pub fn len(&self) -> usize {
        self.types.len()
    }

    pub fn name(&self, set: usize) -> &[u8] {
        self.names.raw(set)
    }

    pub fn size(&self, set: usize) -> usize {
        self.sizes[set] as usize
    }

    /// Returns the new set's number.
    pub fn open(&mut self, name: &[u8], sos_type: u8) -> Result<usize> {
        self.names.push(name)?;
        self.types.push(sos_type)?;
        self.sizes.push(0)?;
        Ok(self.types.len() - 1)
    }

    /// Without a weight, members count 1, 2, …. Returns whether the column was last added to this same set.
    pub fn add(&mut self, set: usize, column: u32, weight: Option<f64>) -> Result<bool> {
        let position = self.sizes[set].checked_add(1).ok_or(Error::OutOfMemory)?;
        self.sizes[set] = position;
        self.members.push(SosMember {
            set: set as u64,
            position,
            column,
            weight: weight.unwrap_or(position.into()),
        })?;
        Ok(self.membership.enter(column, set)? == Some(set))
    }

    pub fn finish(mut self) -> Result<SosSets> {
        self.members.sort_unstable_by_key(|member| (member.set, member.position));
        let mut indptr = Offsets::default();
        let mut end = 0;
        for &size in self.sizes.iter() {
            end += size as usize;
            indptr.push(end)?;
        }
        Ok(SosSets {
            names: self.names.finish(),
            sos_type: self.types.finish(),
            indptr: indptr.finish(),
            indices: Buffer::collect(self.members.iter().map(|member| member.column as i32))?.finish(),
            weights: Buffer::collect(self.members.iter().map(|member| member.weight))?.finish(),
        })
    }
}

/// For each row or column, the latest group that it is a member of.
#[derive(Default)]
pub struct DuplicateMemberCheck(Buffer<usize>);

impl DuplicateMemberCheck {
    /// Records `item` in `group`, and returns the group that it was in before.
    pub fn enter(&mut self, item: u32, group: usize) -> Result<Option<usize>> {
        self.0.pad(item as usize + 1, 0)?;
        Ok(std::mem::replace(&mut self.0[item as usize], group + 1).checked_sub(1))
    }
}
