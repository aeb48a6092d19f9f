//! Quadratic terms in any order, with repeats, in matrices small and large. A map adds them up for reference.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use optread::{ErrorKind, Options, Problem};

use crate::invariants::{exercise, tuned};
use crate::refusal;

type Term = (usize, usize, f64);
/// By row, with none for the objective, and by column and row of the lower triangle.
type Entries = BTreeMap<(Option<usize>, usize, usize), f64>;

/// The objective's terms, and those of each row.
struct Model {
    columns: usize,
    matrices: Vec<(Option<usize>, Vec<Term>)>,
}

fn terms(random: &mut Rng, columns: usize, count: usize) -> Vec<Term> {
    // A few columns may have most of the terms.
    let busy = [2.min(columns), columns][random.usize(..2)];
    let mut term = || {
        let (a, b) = (random.usize(..busy), random.usize(..columns));
        let value = [0.0, 1.0, -1.0, random.f64()][random.usize(..4)];
        if random.bool() { (a, b, value) } else { (b, a, value) }
    };
    let mut terms: Vec<_> = (0..count).map(|_| term()).collect();
    if random.u8(..3) == 0 {
        terms.sort_by_key(|&(a, b, _)| (a.min(b), a.max(b)));
        terms.dedup_by_key(|&mut (a, b, _)| (a.min(b), a.max(b)));
    }
    terms
}

impl Model {
    fn new(random: &mut Rng, columns: usize, sizes: &[usize]) -> Self {
        let owners = [None].into_iter().chain((0..).map(Some));
        Self { columns, matrices: owners.zip(sizes).map(|(row, &size)| (row, terms(random, columns, size))).collect() }
    }

    fn expected(&self) -> Entries {
        let mut entries = Entries::new();
        for (row, terms) in &self.matrices {
            terms.iter().for_each(|&(a, b, value)| *entries.entry((*row, a.min(b), a.max(b))).or_default() += value);
        }
        entries.retain(|_, value| *value != 0.0);
        entries
    }

    fn mps(&self, random: &mut Rng) -> String {
        let mut text = "ROWS\n N obj\n".to_owned();
        (1..self.matrices.len()).for_each(|row| writeln!(text, " L r{}", row - 1).unwrap());
        text += "COLUMNS\n";
        (0..self.columns).for_each(|j| writeln!(text, " x{j} obj 1").unwrap());
        let mut matrices: Vec<_> = self.matrices.iter().collect();
        random.shuffle(&mut matrices);
        for (row, terms) in matrices {
            let header = ["QSECTION", "QSECTION", "QSECTION", "qsection"][random.usize(..4)];
            writeln!(text, "{header} {}", row.map_or("obj".into(), |row| format!("r{row}"))).unwrap();
            terms.iter().for_each(|(a, b, value)| writeln!(text, " x{a} x{b} {value}").unwrap());
        }
        text + "ENDATA\n"
    }

    fn lp(&self) -> String {
        let mut text = "Minimize\n obj:".to_owned();
        (0..self.columns).for_each(|j| writeln!(text, " + x{j}").unwrap());
        for (row, terms) in &self.matrices {
            text += if row.is_some() { " x0 - [" } else { " - [" };
            for &(a, b, value) in terms {
                writeln!(text, " {:+} x{a} * x{b}", if a == b { -value / 2.0 } else { -value }).unwrap();
            }
            text += if row.is_some() { " ] <= 1\n" } else { " ]\nSubject To\n" };
        }
        text + "End\n"
    }
}

fn entries_of(problem: &Problem) -> Entries {
    let (rows, mut entries) = (&problem.quadratic_constraints, Entries::new());
    for (q, j) in problem.q.iter().flat_map(|q| (0..q.columns()).map(move |j| (q, j))) {
        entries.extend(q.column(j).map(|(i, value)| ((None, j, i), value)));
    }
    for (k, &row) in rows.row.iter().enumerate() {
        let entry = |e: usize| ((Some(row as usize), rows.j[e] as usize, rows.i[e] as usize), rows.data[e]);
        entries.extend(rows.indptr.range(k).map(entry));
    }
    entries
}

fn assert_added_up(random: &mut Rng, columns: usize, sizes: &[usize], chunk_bytes: usize) {
    let model = Model::new(random, columns, sizes);
    let expected = model.expected();
    for text in [model.mps(random), model.lp()] {
        for (threads, portable) in [(1, false), (random.usize(2..6), true)] {
            let problem = optread::read(text.as_bytes(), &tuned(&Options::default(), threads, chunk_bytes, portable));
            let problem = problem.unwrap();
            problem.validate().unwrap();
            assert!(entries_of(&problem) == expected, "{columns} columns, {threads} threads: {}", &text[..8]);
        }
    }
}

#[test]
fn small_matrices_are_added_up_in_file_order() {
    let mut random = Rng::with_seed(1);
    for _ in 0..200 {
        let sizes: Vec<_> = (0..random.usize(1..30)).map(|_| random.usize(..400) >> random.u8(..8)).collect();
        let (columns, chunk_bytes) = (random.usize(1..40), 1 + (random.usize(..4000) >> random.u8(..8)));
        assert_added_up(&mut random, columns, &sizes, chunk_bytes);
    }
}

#[test]
fn so_are_those_that_take_several_threads() {
    let mut random = Rng::with_seed(2);
    for columns in [300, 5000, 70_000] {
        assert_added_up(&mut random, columns, &[200_000, 3, 90_000, 0, 7], 30_000);
    }
    assert_added_up(&mut random, 1000, &[4; 40_000], 30_000);
}

const HEAD: &str = "ROWS\n N obj\n L a\n L b\n N spare\nCOLUMNS\n x obj 1\n y a 1\n";

#[test]
fn a_run_of_sections_is_read_as_each_alone_would_be() {
    let headers = ["QCMATRIX a", "QCMATRIX b", "QSECTION a", "QSECTION b", "QSECTION obj", "QCMATRIX spare"];
    let odd = ["QCMATRIX nobody", "QCMATRIX", "QCMATRIX b $ remark", " QCMATRIX b", "* remark", " x 1", " x z 1"];
    let data = [" x x 1", " x y 2", " y x 2", " y y 1e308", "x y 0", " y x 1 y 3"];
    let mut random = Rng::with_seed(3);
    for round in 0..2000 {
        let mut text = format!("{HEAD}{}\n", headers[round % 6]);
        for _ in 0..random.usize(..10) {
            let lines: &[&str] = [&headers[..], &headers, &odd, &data, &data, &data, &data, &data][random.usize(..8)];
            writeln!(text, "{}", random.choice(lines).unwrap()).unwrap();
        }
        text += ["ENDATA\n", "ENDATA\n", "ENDATA\n", ""][random.usize(..4)];
        let passed = std::panic::catch_unwind(|| exercise(text.as_bytes(), &Options::default(), 1 + round % 60));
        assert!(passed.is_ok(), "round {round}:\n{text}");
    }
}

#[test]
fn an_infinite_sum_is_reported_before_a_later_error() {
    let error = refusal(format!("{HEAD}QCMATRIX a\n x x 1e308\nQCMATRIX b\n x\nENDATA"), &Options::default());
    assert_eq!((error.kind(), error.line), (ErrorKind::NonFiniteCoefficient, 9));
}

#[test]
fn an_infinite_sum_in_lp_format_is_at_the_first_bracket_of_its_row() {
    let text = "min\n x\nst\n c: [ x^2 ]\n + [ 1e308 y^2 ] >= 1\n d: x + >= \nend\n";
    for chunk_bytes in 1..60 {
        let error = refusal(text, &tuned(&Options::default(), 2, chunk_bytes, false));
        assert_eq!((error.kind(), error.line, error.column), (ErrorKind::Overflow, 4, 11));
    }
}

#[test]
fn a_nameless_row_with_a_bracket_is_not_taken_for_a_bound() {
    let warnings = |row: &str| crate::read(format!("min\n x\nst\n {row} >= -5\nend\n")).warnings.len();
    assert_eq!([warnings("x"), warnings("x + [ y^2 ]"), warnings("x + [ y^2 - y^2 ]")], [1, 0, 0]);
}
