//! Groups names by their stems.

use std::ops::Range;

use twox_hash::XxHash3_64;

use super::stem::stem;
use crate::error::Result;
use crate::memory::{Array, Buffer, Indices, Offsets};
use crate::options::Options;
use crate::output::NameStyle;
use crate::output::names::output_names;
use crate::parallel::{self, blocks};
use crate::problem::gather::{gather_names, tabulate};
use crate::problem::{Names, NamesOrNumbered};
use crate::text::{NameIndex, name_positions};

const NAMES_A_TASK: usize = 1 << 16;
/// How many stems a task remembers.
const RECENT: usize = 256;

/// The families of some items, numbered in the order of their first members.
pub struct Grouping {
    pub stems: Names,
    pub family_of: Buffer<i32>,
}

impl Grouping {
    /// Each task lists the stems that are new to it, which are few in most models. Only those go into a table.
    pub fn new(labels: NamesOrNumbered, options: &Options) -> Result<Self> {
        let mut listed_as = Buffer::zeroed(labels.count)?;
        if labels.names.is_empty() {
            let stems = Names::new((labels.count > 0).then(|| stem(labels.text(0).as_bytes()).to_vec()))?;
            return Ok(Self { stems, family_of: listed_as });
        }
        // In one encoding, stems that read the same have the same bytes.
        let names = output_names(labels, NameStyle::Utf8)?;
        let tasks = blocks(0..labels.count, NAMES_A_TASK).zip(listed_as.chunks_mut(NAMES_A_TASK));
        let lists = parallel::map(options.threads_for(labels.count / NAMES_A_TASK), tasks, |(items, listed_as)| {
            list_stems(&names, items, listed_as)
        });
        let (mut listed, mut starts) = (Buffer::default(), Vec::new());
        for list in lists {
            starts.push(listed.len());
            listed.extend_from_slice(&list?)?;
        }
        let listed = Names::generate(listed.len(), options, |k, text| text.extend(stem(names.raw(listed[k]))))?;
        let (stems, families) = number_stems(&listed, options)?;
        let family = |i: usize| families[starts[i / NAMES_A_TASK] + listed_as[i] as usize];
        Ok(Self { family_of: tabulate(labels.count, options, family)?, stems })
    }

    /// The pointers to each family's members, and their positions.
    pub fn members(&self) -> Result<(Indices, Array<i32>)> {
        let mut lengths = Buffer::<i32>::zeroed(self.stems.len() + 1)?;
        let runs = || self.family_of.chunk_by(|a, b| a == b).map(|run| (run[0] as usize, run.len()));
        runs().for_each(|(family, len)| lengths[family + 1] += len as i32);
        let indptr = Offsets::adding_up(lengths)?.finish();
        let (mut next, mut members) = (Buffer::collect(indptr.iter())?, Buffer::zeroed(self.family_of.len())?);
        let mut items = 0..;
        for (family, len) in runs() {
            members[next[family]..][..len].iter_mut().zip(&mut items).for_each(|(member, i)| *member = i);
            next[family] += len;
        }
        Ok((indptr, members.finish()))
    }
}

/// Lists the `items` whose stem has not come recently, and sets `listed_as` to the place of each stem in that list.
fn list_stems(names: &Names, items: Range<usize>, listed_as: &mut [i32]) -> Result<Buffer<usize>> {
    let (mut list, mut recent) = (Buffer::default(), [None; RECENT]);
    for (i, listed_as) in items.zip(listed_as) {
        let stem = stem(names.raw(i));
        let slot = &mut recent[XxHash3_64::oneshot(stem) as usize % RECENT];
        *listed_as = match *slot {
            Some((known, place)) if known == stem => place,
            _ => {
                list.push(i)?;
                slot.insert((stem, list.len() as i32 - 1)).1
            }
        };
    }
    Ok(list)
}

/// The distinct ones among the `listed` stems, and the position of each listed one among those.
fn number_stems(listed: &Names, options: &Options) -> Result<(Names, Buffer<i32>)> {
    let firsts = name_positions(&NameIndex::build(listed, |tasks| options.threads_for(tasks))?, listed)?;
    let (mut distinct, mut families) = (Buffer::default(), Buffer::zeroed(listed.len())?);
    for (k, &first) in firsts.iter().enumerate() {
        if first as usize == k {
            families[k] = distinct.len() as i32;
            distinct.push(k)?;
        }
        families[k] = families[first as usize];
    }
    Ok((gather_names(listed, &distinct, options)?, families))
}
