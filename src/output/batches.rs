//! Formats items in batches on all cores, and hands the texts over in order on the calling thread.

use std::ops::Range;

use crate::error::Result;
use crate::parallel::{self, OrderedPool, Task};

/// Appends the text of some consecutive items.
type RenderFn<'a> = &'a (dyn Fn(Range<usize>, &mut Vec<u8>) -> Result<()> + Sync);

struct RenderTask<'a> {
    render: RenderFn<'a>,
    items: Range<usize>,
    text: Vec<u8>,
    outcome: Result<()>,
}

impl Task for RenderTask<'_> {
    type Workspace = ();

    fn run(&mut self, (): &mut ()) {
        self.text.clear();
        self.outcome = (self.render)(self.items.clone(), &mut self.text);
    }
}

/// Has `render` make the text of each batch, and passes the texts to `send`, until either fails.
pub fn format_in_order(
    threads: usize,
    batches: Vec<Range<usize>>,
    render: RenderFn,
    mut send: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    // A small problem has a dozen short sections, for each of which a pool would take longer than the text.
    if threads <= 1 {
        let mut text = Vec::new();
        for items in batches {
            text.clear();
            render(items, &mut text)?;
            send(&text)?;
        }
        return Ok(());
    }
    parallel::scope(|scope| {
        let (mut pool, mut batches, mut spare) = (OrderedPool::new(scope), batches.into_iter(), Vec::new());
        loop {
            while pool.wants_more(threads)
                && let Some(items) = batches.next()
            {
                pool.push(RenderTask { render, items, text: std::mem::take(&mut spare), outcome: Ok(()) });
            }
            let Some(task) = pool.pop() else { return Ok(()) };
            task.outcome?;
            send(&task.text)?;
            spare = task.text;
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn texts_arrive_in_order_up_to_the_first_failure() {
        let jobs: Vec<u8> = (0..200).collect();
        let render = |items: Range<usize>, text: &mut Vec<u8>| {
            text.push(jobs[items.start]);
            if items.start < 150 { Ok(()) } else { Err(Error::Unwritable(items.start.to_string())) }
        };
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let outcome = format_in_order(threads, parallel::blocks(0..200, 1).collect(), &render, |text| {
                seen.extend_from_slice(text);
                Ok(())
            });
            assert_eq!(outcome.unwrap_err().to_string(), "150");
            assert_eq!(seen, jobs[..150]);
        }
    }
}
