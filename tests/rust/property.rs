//! The result, or the first error and its line, is the reference reader's however the work is divided.

use optread::{Compression, Format, Layout, Options};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::archives::compress;
use crate::generate;
use crate::invariants::{outcome, tuned};
use crate::reference::{self, Model, Outcome};

fn agree(text: &str, layout: Layout, expected: &Outcome, chunk_bytes: usize) {
    let mut options = Options::default();
    (options.format, options.layout) = (Some(layout.format()), Some(layout));
    let packed = compress(Compression::Lz4, text.as_bytes());
    let ways = [(1, 1 << 18, false), (1, 1, true), (3, 1, false), (2, chunk_bytes, true), (7, chunk_bytes, false)];
    let mut warnings = None;
    for (k, (threads, chunk_bytes, portable)) in ways.into_iter().enumerate() {
        // Archives are cut into chunks by other code than slices are.
        let bytes = if k % 3 == 1 { &packed } else { text.as_bytes() };
        let found = outcome(bytes, &tuned(&options, threads, chunk_bytes, portable));
        let as_model = found.as_ref().map(Model::from).map_err(|error| (error.kind(), error.line));
        assert_eq!(&as_model, expected, "{threads} threads, chunks of {chunk_bytes}:\n{}", text.replace('\r', "\n"));
        if let Ok(problem) = found {
            problem.validate().unwrap();
            assert_eq!(warnings.get_or_insert_with(|| problem.warnings.clone()), &problem.warnings);
        }
    }
    let listed =
        |threads, chunk_bytes| optread::check(text.as_bytes(), &tuned(&options, threads, chunk_bytes, false)).unwrap();
    assert_eq!(listed(1, 1 << 18), listed(3, chunk_bytes));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 250, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn free_mps(seed: u64, chunk_bytes in 2..900usize) {
        let text = generate::mps(seed, false);
        agree(&text, Layout::Free, &reference::mps(&text, false), chunk_bytes);
    }

    #[test]
    fn fixed_mps(seed: u64, chunk_bytes in 2..900usize) {
        let text = generate::mps(seed, true);
        agree(&text, Layout::Fixed, &reference::mps(&text, true), chunk_bytes);
    }

    #[test]
    fn sparse_sdpa(seed: u64, chunk_bytes in 2..900usize) {
        let text = generate::sdpa(seed);
        agree(&text, Layout::Sparse, &reference::sdpa(&text), chunk_bytes);
    }

    #[test]
    fn scan_counts_what_read_finds(seed: u64, chunk_bytes in 1..900usize) {
        let text = if seed % 3 == 0 { generate::sdpa(seed) } else { generate::mps(seed, seed % 3 == 1) };
        let Ok(problem) = outcome(text.as_bytes(), &Options::default()) else { return Ok(()) };
        let scan = |threads, chunk_bytes| optread::scan(text.as_bytes(), &tuned(&Options::default(), threads, chunk_bytes, false)).unwrap();
        let (found, exact, origin) = (scan(3, chunk_bytes), problem.counts(), problem.origin.as_ref().unwrap());
        prop_assert_eq!(&found, &scan(1, 1 << 18));
        prop_assert_eq!((found.counts.rows, found.counts.cones, found.counts.blocks), (exact.rows, exact.cones, exact.blocks));
        prop_assert_eq!((&found.origin, found.sense, &found.objective_name), (origin, problem.sense, &problem.objective_name));
        let added = problem.warnings.iter().filter(|warning| warning.kind() == optread::ErrorKind::UndeclaredColumn).count();
        prop_assert_eq!(found.counts.columns + added, exact.columns);
        prop_assert!(found.counts.nonzeros >= exact.nonzeros && found.counts.block_nonzeros >= exact.block_nonzeros);
        prop_assert!(found.counts.quadratic_nonzeros >= exact.quadratic_nonzeros && found.counts.integers + added >= exact.integers);
        prop_assert_eq!(found.origin.layout.format() == Format::Sdpa, seed % 3 == 0);
    }
}

#[test]
fn the_generated_files_are_both_sound_and_faulty_in_many_ways() {
    let outcomes: Vec<_> = (0..300)
        .flat_map(|seed| [reference::mps(&generate::mps(seed, false), false), reference::sdpa(&generate::sdpa(seed))])
        .collect();
    let kinds: std::collections::BTreeSet<_> =
        outcomes.iter().filter_map(|outcome| Some(outcome.as_ref().err()?.0)).collect();
    assert!(kinds.len() >= 16, "{kinds:?}");
    assert!(outcomes.iter().filter(|outcome| outcome.is_ok()).count() > outcomes.len() / 3);
}

/// Sorting and indexing go parallel only from tens of thousands of items on.
#[test]
fn large_shuffled_sections_come_out_as_ordered_ones_do() {
    let n = 70_000;
    let read = |shuffle: bool, threads| {
        let lines = |line: &dyn Fn(usize) -> String| {
            let mut order: Vec<usize> = (0..2 * n).collect();
            if shuffle {
                fastrand::Rng::with_seed(2).shuffle(&mut order);
            }
            order.into_iter().map(line).collect::<String>()
        };
        let declared: String = (0..2 * n).map(|i| format!(" L r{i:x}_\n")).collect();
        let long_column = lines(&|i| format!(" x r{i:x}_ {}\n", i + 1));
        let columns: String = (0..=n).map(|j| format!(" c{j} r0_ 1\n")).collect();
        let bounds = lines(&|k| format!(" {} b c{} {k}\n", ["LO", "UP"][k % 2], k / 2));
        let terms = lines(&|k| format!(" c{} c{} {}\n", k / 2, k / 2 + k % 2, k + 1));
        let mps = format!("ROWS\n{declared}COLUMNS\n{long_column}{columns}BOUNDS\n{bounds}QUADOBJ\n{terms}ENDATA");
        let sdpa = format!(
            "9\n1\n{n}\n{}\n{}",
            "1 ".repeat(9),
            lines(&|k| format!("{} 1 1 {} {}\n", k / 14_000, k % 14_000 + 1, k + 1))
        );
        [mps, sdpa].map(|text| outcome(text.as_bytes(), &tuned(&Options::default(), threads, 1 << 16, false)).unwrap())
    };
    let [mps, sdpa] = read(false, 1);
    assert_eq!((mps.a.nnz(), mps.q.as_ref().unwrap().nnz(), sdpa.blocks.data.len()), (3 * n + 1, 2 * n, 2 * n));
    assert!([mps, sdpa] == read(true, 3));
}
