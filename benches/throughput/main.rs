//! `cargo bench`: bytes a second for reading and writing whole files, and for the kernels. Each benchmark checks its answer.
//!
//! With `OPTREAD_INSTANCES` set to a folder, it only writes the files there, at the scale
//! `OPTREAD_SCALE`, for `compare.py`. With `OPTREAD_SERIAL` set to paths, it only gives their serial share.

#[path = "../../tests/rust/emps/encoder.rs"]
mod encoder;
#[cfg(unix)]
mod serial;
mod shapes;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use fastrand::Rng;
use optread::internals::Fields;
use optread::{NameIndex, Names, Options, WriteOptions};
use shapes::{SHAPES, SMALL_FILES, Shape};

const THREADS: [(&str, Option<usize>); 2] = [("one thread", Some(1)), ("all threads", None)];

/// Returns the number of entries.
fn generate(path: &Path, shape: Shape, scale: f64, seed: u64) -> usize {
    let mut file = BufWriter::new(File::create(path).unwrap());
    let entries = shape(&mut file, &mut Rng::with_seed(seed), scale).unwrap();
    file.flush().unwrap();
    entries
}

/// Returns each file's path and number of entries.
fn generate_small_files(folder: &Path, count: usize, scale: f64) -> Vec<(PathBuf, usize)> {
    std::fs::create_dir_all(folder).unwrap();
    let one = |seed: usize| {
        let path = folder.join(format!("{seed}.mps"));
        let entries = generate(&path, shapes::scatter, scale, seed as u64);
        (path, entries)
    };
    (0..count).map(one).collect()
}

fn generate_all(folder: &Path, scale: f64) {
    for (name, shape) in SHAPES {
        generate(&folder.join(name), shape, scale, 1);
    }
    for (name, count, scale) in SMALL_FILES {
        generate_small_files(&folder.join(name), count, scale);
    }
}

fn small_files(criterion: &mut Criterion) {
    let (folder, mut group) = (tempfile::tempdir().unwrap(), criterion.benchmark_group("read many"));
    for (name, count, scale) in SMALL_FILES {
        let files = generate_small_files(&folder.path().join(name), count / 10, scale);
        group.throughput(Throughput::BytesDecimal(files.iter().map(|(path, _)| path.metadata().unwrap().len()).sum()));
        let read = |(path, entries): &(PathBuf, usize)| {
            assert_eq!(optread::read(path, &Options::default()).unwrap().a.nnz(), *entries);
        };
        group.bench_function(name, |bencher| bencher.iter(|| files.iter().for_each(read)));
    }
}

fn whole_files(criterion: &mut Criterion) {
    let (folder, mut group) = (tempfile::tempdir().unwrap(), criterion.benchmark_group("read"));
    for (name, shape) in SHAPES {
        let path = folder.path().join(name);
        let entries = generate(&path, shape, 0.1, 1);
        group.throughput(Throughput::BytesDecimal(path.metadata().unwrap().len()));
        for (label, threads) in THREADS {
            let mut options = Options::default();
            options.threads = threads;
            group.bench_function(BenchmarkId::new(name, label), |bencher| {
                bencher.iter(|| {
                    let problem = optread::read(&path, &options).unwrap();
                    let in_parts = problem.sos.indices.len() + problem.blocks.data.len();
                    assert_eq!(problem.a.nnz() + problem.q.map_or(0, |q| q.nnz()) + in_parts, entries);
                });
            });
        }
    }
}

/// Netlib's compressed form beside the MPS that it expands to, on one thread. The throughput counts the MPS.
fn packed(criterion: &mut Criterion) {
    let (model, mut group) = (shapes::netlib(&mut Rng::with_seed(1)), criterion.benchmark_group("read packed"));
    let (mps, mut options) = (model.mps().into_bytes(), Options::default());
    options.threads = Some(1);
    let expected = optread::read(&mps[..], &options).unwrap();
    group.throughput(Throughput::BytesDecimal(mps.len() as u64));
    for (label, text) in [("packed", model.packed(72)), ("expanded", mps)] {
        assert!(optread::read(&text[..], &options).unwrap() == expected);
        group.bench_function(label, |bencher| bencher.iter(|| optread::read(&text[..], &options).unwrap()));
    }
}

/// The throughput counts the text before compression.
fn writing(criterion: &mut Criterion) {
    let (folder, mut group) = (tempfile::tempdir().unwrap(), criterion.benchmark_group("write"));
    let source = folder.path().join("source");
    generate(&source, shapes::binary, 0.05, 1);
    let problem = optread::read(&source, &Options::default()).unwrap();
    for suffix in ["mps", "lp", "mps.gz", "mps.bz2", "mps.xz", "mps.zst", "mps.lz4"] {
        let (path, plain) = (
            folder.path().join(format!("a.{suffix}")),
            folder.path().join(format!("a.{}", suffix.split('.').next().unwrap())),
        );
        optread::write(&problem, &path, &WriteOptions::default()).unwrap();
        assert!(optread::read(&path, &Options::default()).unwrap() == problem);
        group.throughput(Throughput::BytesDecimal(plain.metadata().unwrap().len()));
        for (label, threads) in THREADS {
            let mut options = WriteOptions::default();
            options.threads = threads;
            // To replace a file makes some file systems flush the new one.
            let remove = || std::fs::remove_file(&path).unwrap();
            let write = |()| optread::write(&problem, &path, &options).unwrap();
            group.bench_function(BenchmarkId::new(suffix, label), |bencher| {
                bencher.iter_batched(remove, write, BatchSize::PerIteration);
            });
        }
    }
}

fn splitting(criterion: &mut Criterion) {
    let (mut text, mut group) = (Vec::new(), criterion.benchmark_group("split fields"));
    SHAPES[0].1(&mut text, &mut Rng::with_seed(1), 0.002).unwrap();
    let (fields, expected) = (Fields::new(&text), str::from_utf8(&text).unwrap().split_whitespace().count());
    group.throughput(Throughput::BytesDecimal(text.len() as u64));
    for (label, portable) in [("best", false), ("portable", true)] {
        group.bench_function(label, |bencher| bencher.iter(|| assert_eq!(fields.split(portable), expected)));
    }
}

fn numbers(criterion: &mut Criterion) {
    let (mut random, mut group) = (Rng::with_seed(1), criterion.benchmark_group("numbers"));
    for digits in [2, 16] {
        let spelled: Vec<_> = (0..20_000).map(|_| format!("{:.digits$}", 20.0 * random.f64() - 10.0)).collect();
        let (text, expected): (_, Vec<f64>) =
            (spelled.join(" "), spelled.iter().map(|field| field.parse().unwrap()).collect());
        let fields = Fields::new(text.as_bytes());
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        group.bench_function(format!("{digits} decimals"), |bencher| {
            bencher.iter(|| assert_eq!(fields.numbers(), expected))
        });
    }
}

fn look_up(criterion: &mut Criterion) {
    const NAMES: usize = 500_000;
    let (mut random, mut group) = (Rng::with_seed(1), criterion.benchmark_group("look up names"));
    let mut bench = |label: &str, name: fn(usize) -> String| {
        let index = NameIndex::new(&Names::new((0..NAMES).map(name)).unwrap()).unwrap();
        let expected: Vec<u32> = (0..NAMES).map(|_| random.u32(..NAMES as u32)).collect();
        let text = expected.iter().map(|&i| name(i as usize)).collect::<Vec<_>>().join(" ");
        let fields = Fields::new(text.as_bytes());
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        group.bench_function(label, |bencher| bencher.iter(|| assert_eq!(fields.resolve(&index), expected)));
    };
    bench("numbered", |i| format!("c{i}"));
    bench("short", shapes::row_code);
    bench("long", |i| format!("c_balance(region_{},t{})_", i / 4000, i % 4000));
}

fn main() {
    if let Some(folder) = std::env::var_os("OPTREAD_INSTANCES") {
        let scale =
            std::env::var("OPTREAD_SCALE").map_or(1.0, |scale| scale.parse().expect("OPTREAD_SCALE is a number"));
        return generate_all(Path::new(&folder), scale);
    }
    #[cfg(unix)]
    if let Some(paths) = std::env::var_os("OPTREAD_SERIAL") {
        return serial::print_shares(std::env::split_paths(&paths));
    }
    let quick = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_secs(1))
        .measurement_time(Duration::from_secs(2));
    let mut criterion = quick.configure_from_args();
    [whole_files, small_files, packed, writing, splitting, numbers, look_up]
        .iter()
        .for_each(|benchmark| benchmark(&mut criterion));
    criterion.final_summary();
}
