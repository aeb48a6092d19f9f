//! Many names in one buffer.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::{Error, Result, decode};
use crate::memory::{
    Array, Buffer, FreshPages, Indices, Lease, Offsets, OffsetsLease, PaddedText, SharedBuffer, SharedOffsets, by_width,
};
use crate::options::Options;
use crate::parallel::{self, Task};

/// A list of names, stored back to back as the file spelled them.
///
/// ```
/// let names = optread::Names::new(["steel", "wood"])?;
/// assert_eq!(names.at(1), "wood");
/// assert_eq!(names.iter().collect::<Vec<_>>(), ["steel", "wood"]);
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The names' bytes: each is UTF-8, or failing that Windows-1252.
    pub bytes: Array<u8>,
    /// Name `i` owns `bytes[indptr[i]..indptr[i + 1]]`.
    pub indptr: Indices,
}

impl Names {
    /// Collects `names`.
    pub fn new<N: AsRef<[u8]>>(names: impl IntoIterator<Item = N>) -> Result<Self> {
        let mut list = NameList::default();
        names.into_iter().try_for_each(|name| list.push(name.as_ref()))?;
        Ok(list.finish())
    }

    /// Makes `count` names on all cores. `write` appends the one at a position to a text.
    pub(crate) fn generate(
        count: usize,
        options: &Options,
        write: impl Fn(usize, &mut Vec<u8>) + Sync,
    ) -> Result<Self> {
        const TASK: usize = 1 << 14;
        let tasks = parallel::blocks(0..count, TASK).map(|items| NameBatch::new(items, &write));
        let (mut bytes, mut ends) = (Buffer::default(), Offsets::default());
        parallel::in_order(options.threads_for(count / TASK), tasks, |batch| {
            let start = bytes.len();
            bytes.extend_from_slice(&batch.bytes)?;
            ends.extend(batch.ends.iter().map(|end| start + end), bytes.len())
        })?;
        Ok(Self { bytes: bytes.finish(), indptr: ends.finish() })
    }

    /// The number of names.
    pub fn len(&self) -> usize {
        self.indptr.len().saturating_sub(1)
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Name `i`. Panics if there is none.
    pub fn at(&self, i: usize) -> Cow<'_, str> {
        decode(self.raw(i))
    }

    /// All names in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.len()).map(|i| self.at(i))
    }

    #[inline(always)]
    pub(crate) fn raw(&self, i: usize) -> &[u8] {
        &self.bytes[self.indptr.range(i)]
    }

    /// Name `i` of a list that may have no names at all.
    #[inline(always)]
    pub(crate) fn raw_or_empty(&self, i: usize) -> &[u8] {
        if self.is_empty() { &[] } else { self.raw(i) }
    }

    /// They may be damaged in a snapshot that was not verified.
    pub(crate) fn validate_pointers(&self) -> Result<()> {
        let rises = by_width!(&self.indptr, |ends| ends.first() == Some(&0) && ends.is_sorted());
        if !rises || self.indptr.at(self.len()) != self.bytes.len() {
            return Err(Error::Invalid("the indptr of the names must rise from 0 to the number of their bytes".into()));
        }
        Ok(())
    }
}

/// The names that one task of [`Names::generate`] makes.
struct NameBatch<'a, W> {
    items: Range<usize>,
    write: &'a W,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl<'a, W> NameBatch<'a, W> {
    fn new(items: Range<usize>, write: &'a W) -> Self {
        Self { items, write, bytes: Vec::new(), ends: Vec::new() }
    }
}

impl<W: Fn(usize, &mut Vec<u8>) + Sync> Task for NameBatch<'_, W> {
    type Workspace = ();

    fn run(&mut self, (): &mut ()) {
        self.ends.reserve_exact(self.items.len());
        for i in self.items.clone() {
            (self.write)(i, &mut self.bytes);
            self.ends.push(self.bytes.len());
        }
    }
}

/// Names are equal when they read the same, whatever their encoding.
impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && (0..self.len()).all(|i| self.raw(i) == other.raw(i) || self.at(i) == other.at(i))
    }
}

/// Plain slices of a [`NameList`], for tight loops.
#[derive(Clone, Copy)]
pub struct NameView<'a> {
    pub bytes: PaddedText<'a>,
    /// The pointers are in one of these, and the other is empty. So a bounds check also tests their width.
    narrow: &'a [u32],
    wide: &'a [i64],
}

impl<'a> NameView<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.narrow.len() + self.wide.len() - 1
    }

    #[inline(always)]
    pub fn range(self, i: usize) -> Range<usize> {
        match self.narrow.get(i..i + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => wide_range(self.wide, i),
        }
    }

    #[inline(always)]
    pub fn raw(self, i: usize) -> &'a [u8] {
        &self.bytes.text()[self.range(i)]
    }
}

#[cold]
fn wide_range(ends: &[i64], i: usize) -> Range<usize> {
    ends[i] as usize..ends[i + 1] as usize
}

/// [`Names`] under construction.
pub struct NameList {
    /// The names, and slack after them.
    bytes: Buffer<u8>,
    ends: Offsets,
}

impl Default for NameList {
    fn default() -> Self {
        Self { bytes: Buffer::from(vec![0; PaddedText::SLACK]), ends: Offsets::default() }
    }
}

impl NameList {
    /// Fails if the pointers are damaged.
    pub fn copy_of(names: &Names) -> Result<Self> {
        names.validate_pointers()?;
        let mut list = Self::default();
        list.append_bytes(&names.bytes)?;
        list.ends.extend(names.indptr.iter().skip(1), names.bytes.len())?;
        Ok(list)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.ends.items()
    }

    pub fn raw(&self, i: usize) -> &[u8] {
        &self.bytes[self.ends.range(i)]
    }

    #[inline]
    fn used(&self) -> usize {
        self.bytes.len() - PaddedText::SLACK
    }

    fn append_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.bytes.truncate(self.used());
        self.bytes.extend_from_slice(bytes)?;
        self.bytes.extend_from_slice(&[0; PaddedText::SLACK])
    }

    pub fn push(&mut self, name: &[u8]) -> Result<()> {
        self.append_bytes(name)?;
        self.ends.push(self.used())
    }

    /// Adds the names that lie back to back in `bytes`, and end at `ends`.
    pub fn append(&mut self, bytes: &[u8], ends: &[u32]) -> Result<()> {
        let start = self.used();
        self.append_bytes(bytes)?;
        self.ends.extend(ends.iter().map(|&end| start + end as usize), start + bytes.len())
    }

    pub fn fresh_pages(&mut self) -> [FreshPages; 2] {
        [self.bytes.fresh_pages(), self.ends.fresh_pages()]
    }

    pub fn truncate(&mut self, len: usize) {
        if len < self.len() {
            self.bytes.truncate(self.ends.range(len).start + PaddedText::SLACK);
            self.ends.truncate(len);
        }
    }

    #[inline]
    pub fn view(&self) -> NameView<'_> {
        let (narrow, wide) = match &self.ends {
            Offsets::I32(ends) => (bytemuck::cast_slice(ends), &[][..]),
            Offsets::I64(ends) => (&[][..], &ends[..]),
        };
        NameView { bytes: PaddedText::new(&self.bytes, self.used()), narrow, wide }
    }

    pub fn finish(mut self) -> Names {
        self.bytes.truncate(self.used());
        Names { bytes: self.bytes.finish(), indptr: self.ends.finish() }
    }
}

/// A [`NameList`] that several threads write.
#[derive(Default)]
pub struct SharedNames {
    bytes: SharedBuffer<u8>,
    ends: SharedOffsets,
}

pub struct NamesLease {
    bytes: Lease<u8>,
    ends: OffsetsLease,
}

impl SharedNames {
    pub fn len(&self) -> usize {
        self.ends.items()
    }

    /// Makes room for the names that lie between consecutive `bounds`.
    pub fn append(&mut self, bounds: &[u32]) -> Result<NamesLease> {
        let bytes = (bounds[bounds.len() - 1] - bounds[0]) as usize;
        Ok(NamesLease { bytes: self.bytes.append(bytes)?, ends: self.ends.append(bounds.len() - 1, bytes)? })
    }

    pub fn finish(self) -> Result<NameList> {
        let mut bytes = self.bytes.into_buffer();
        bytes.extend_from_slice(&[0; PaddedText::SLACK])?;
        Ok(NameList { bytes, ends: self.ends.finish()? })
    }
}

impl NamesLease {
    /// Copies the names between consecutive `bounds` in `bytes`.
    pub fn copy_from(self, bytes: &[u8], bounds: &[u32]) {
        self.bytes.copy_from(&bytes[bounds[0] as usize..bounds[bounds.len() - 1] as usize]);
        self.ends.copy_from(bounds);
    }
}
