//! Special ordered sets, whose members may come in any order of the sets.

use bytemuck::{Pod, Zeroable};

use crate::error::{Error, Result};
use crate::memory::{Buffer, Offsets};
use crate::problem::{NameList, SosSets};

/// A member of a set that was no longer the latest.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LateMember {
    set: u64,
    position: u32,
    column: i32,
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
    /// The members in the order of their sets, but for the late ones.
    columns: Buffer<i32>,
    weights: Buffer<f64>,
    late: Buffer<LateMember>,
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
    #[inline]
    pub fn add(&mut self, set: usize, column: u32, weight: Option<f64>) -> Result<bool> {
        let position = self.sizes[set];
        if position == u32::MAX {
            return Err(Error::OutOfMemory);
        }
        self.sizes[set] += 1;
        let weight = weight.unwrap_or((position + 1).into());
        if set + 1 == self.len() {
            self.columns.push(column as i32)?;
            self.weights.push(weight)?;
        } else {
            self.late.push(LateMember { set: set as u64, position, column: column as i32, weight })?;
        }
        Ok(self.membership.enter(column, set)? == Some(set))
    }

    pub fn finish(mut self) -> Result<SosSets> {
        let indptr = Offsets::of_lengths(self.sizes.iter().map(|&size| size as usize))?;
        self.merge_late_members(&indptr)?;
        Ok(SosSets {
            names: self.names.finish(),
            sos_type: self.types.finish(),
            indptr: indptr.finish(),
            indices: self.columns.finish(),
            weights: self.weights.finish(),
        })
    }

    /// Works from the back, where the arrays grow.
    fn merge_late_members(&mut self, indptr: &Offsets) -> Result<()> {
        self.late.sort_unstable_by_key(|member| (member.set, member.position));
        let mut end = self.columns.len() + self.late.len();
        self.columns.pad(end, 0)?;
        self.weights.pad(end, 0.0)?;
        for (earlier, member) in self.late.iter().enumerate().rev() {
            let at = indptr.range(member.set as usize).start + member.position as usize;
            let following = at - earlier..end - earlier - 1;
            self.columns.copy_within(following.clone(), at + 1);
            self.weights.copy_within(following, at + 1);
            (self.columns[at], self.weights[at], end) = (member.column, member.weight, at);
        }
        Ok(())
    }
}

/// For each row or column, the latest group that it is a member of.
#[derive(Default)]
pub struct DuplicateMemberCheck(Buffer<usize>);

impl DuplicateMemberCheck {
    /// Records `item` in `group`, and returns the group that it was in before.
    #[inline]
    pub fn enter(&mut self, item: u32, group: usize) -> Result<Option<usize>> {
        if item as usize >= self.0.len() {
            self.0.pad((item as usize + 1).next_multiple_of(64), 0)?;
        }
        Ok(std::mem::replace(&mut self.0[item as usize], group + 1).checked_sub(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_keep_their_order_whenever_they_come() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (mut builder, mut expected) = (SosBuilder::default(), Vec::new());
            for column in 0..random.i32(0..60) {
                while expected.is_empty() || random.u8(..4) == 0 {
                    builder.open(b"", 1).unwrap();
                    expected.push(Vec::new());
                }
                let set = if random.bool() { expected.len() - 1 } else { random.usize(..expected.len()) };
                builder.add(set, column as u32, Some(column.into())).unwrap();
                expected[set].push(column);
            }
            let sets = builder.finish().unwrap();
            assert!(sets.indices.iter().zip(sets.weights.iter()).all(|(&column, &weight)| weight == f64::from(column)));
            assert!((0..expected.len()).map(|set| &sets.indices[sets.indptr.range(set)]).eq(&expected));
        }
    }
}
