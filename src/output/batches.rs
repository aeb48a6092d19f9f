//! Formats items in batches on all cores, and hands the texts over in order on the calling thread.

use std::cell::Cell;
use std::ops::Range;

use crate::error::Result;
use crate::parallel::{self, Task};

/// About how many items and entries a batch has.
pub const WEIGHT: usize = 1 << 14;
const TO_THE_END: usize = usize::MAX;

/// An item, or a stretch of its entries if it has many.
#[derive(Clone, Copy)]
pub struct ItemPart {
    pub item: usize,
    /// These count from the item's first entry.
    start: usize,
    end: usize,
}

impl ItemPart {
    #[inline]
    pub fn is_first(self) -> bool {
        self.start == 0
    }

    #[inline]
    pub fn is_last(self) -> bool {
        self.end == TO_THE_END
    }

    /// Its share of `all`, which are the item's entries.
    #[inline]
    pub fn of(self, all: Range<usize>) -> Range<usize> {
        all.start + self.start.min(all.len())..all.start + self.end.min(all.len())
    }

    /// The part as it is for the entries that follow the first `count`, unless it ends before them.
    #[inline]
    pub fn after(self, count: usize) -> Option<Self> {
        let end = if self.is_last() { TO_THE_END } else { self.end.saturating_sub(count) };
        (end > 0).then_some(Self { start: self.start.saturating_sub(count), end, ..self })
    }
}

/// Consecutive whole items, or a part of one.
pub struct Batch {
    items: Range<usize>,
    entries: Range<usize>,
}

impl Batch {
    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = ItemPart> {
        self.items.clone().map(|item| ItemPart { item, start: self.entries.start, end: self.entries.end })
    }
}

/// Cuts `count` items into batches of a similar weight, where `before(i)` entries belong to the items before item `i`.
pub fn cut(count: usize, before: impl Fn(usize) -> usize) -> Vec<Batch> {
    let entries = |items: &Range<usize>| before(items.end) - before(items.start);
    let mut batches = Vec::new();
    let mut next = 0;
    while next < count {
        let mut items = next..count.min(next + WEIGHT);
        while items.len() > 1 && items.len() + entries(&items) > 2 * WEIGHT {
            items.end -= items.len() / 2;
        }
        let mut start = 0;
        while entries(&items) - start > 2 * WEIGHT {
            batches.push(Batch { items: items.clone(), entries: start..start + WEIGHT });
            start += WEIGHT;
        }
        next = items.end;
        batches.push(Batch { items, entries: start..TO_THE_END });
    }
    batches
}

/// Appends the text of a batch.
type RenderFn<'a> = &'a (dyn Fn(&Batch, &mut Vec<u8>) -> Result<()> + Sync);

struct RenderTask<'a> {
    render: RenderFn<'a>,
    batch: Batch,
    text: Vec<u8>,
    outcome: Result<()>,
}

impl Task for RenderTask<'_> {
    type Workspace = ();

    fn run(&mut self, (): &mut ()) {
        self.text.clear();
        self.outcome = (self.render)(&self.batch, &mut self.text);
    }
}

/// Has `render` make the text of each batch, and passes the texts to `send`, until either fails.
pub fn format_in_order(
    threads: usize,
    batches: Vec<Batch>,
    render: RenderFn,
    mut send: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let spare = Cell::new(Vec::new());
    let tasks = batches.into_iter().map(|batch| RenderTask { render, batch, text: spare.take(), outcome: Ok(()) });
    parallel::in_order(threads, tasks, |task| {
        task.outcome?;
        send(&task.text)?;
        spare.set(task.text);
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn texts_arrive_in_order_up_to_the_first_failure() {
        let jobs: Vec<u8> = (0..200).collect();
        let render = |Batch { items, .. }: &Batch, text: &mut Vec<u8>| {
            text.push(jobs[items.start]);
            if items.start < 150 { Ok(()) } else { Err(Error::Unwritable(items.start.to_string())) }
        };
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let outcome = format_in_order(threads, cut(200, |item| item * WEIGHT), &render, |text| {
                seen.extend_from_slice(text);
                Ok(())
            });
            assert_eq!(outcome.unwrap_err().to_string(), "150");
            assert_eq!(seen, jobs[..150]);
        }
    }
}
