//! The share of a read's processor time that only one thread at a time can spend.
//!
//! It is the time of the whole process, less that of the work which any number of threads can do side
//! by side. So it counts the joins, the locks, the starting of threads and all that lies between sections.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use optread::{Options, internals};
use rustix::time::{ClockId, clock_gettime};

const RUNS: usize = 5;

static PARALLEL_NANOSECONDS: AtomicU64 = AtomicU64::new(0);

fn nanoseconds(clock: ClockId) -> u64 {
    let time = clock_gettime(clock);
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}

fn time_parallel(work: &mut dyn FnMut()) {
    let start = nanoseconds(ClockId::ThreadCPUTime);
    work();
    let end = nanoseconds(ClockId::ThreadCPUTime);
    // Asking the clock is no serial work. Of the three calls here, the time of one lies within the work's.
    let one_call = nanoseconds(ClockId::ThreadCPUTime) - end;
    PARALLEL_NANOSECONDS.fetch_add(end - start + 2 * one_call, Relaxed);
}

/// Prints a Markdown table of medians.
pub fn print_shares(paths: impl Iterator<Item = PathBuf>) {
    internals::observe_parallel_work(time_parallel);
    println!("| file | serial work |\n| --- | --: |");
    for path in paths {
        let mut shares = [(); RUNS].map(|()| {
            PARALLEL_NANOSECONDS.store(0, Relaxed);
            let start = nanoseconds(ClockId::ProcessCPUTime);
            let _problem = optread::read(&path, &Options::default()).unwrap();
            let total = nanoseconds(ClockId::ProcessCPUTime) - start;
            1.0 - PARALLEL_NANOSECONDS.load(Relaxed) as f64 / total as f64
        });
        shares.sort_by(f64::total_cmp);
        println!("| {} | {:.1}% |", path.file_name().unwrap_or_default().display(), 100.0 * shares[RUNS / 2]);
    }
}
