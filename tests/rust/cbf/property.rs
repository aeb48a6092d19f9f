//! A random problem is spelled in a random way. It must be read as that problem, however the work is divided.

use std::collections::BTreeMap;

use fastrand::Rng;
use optread::{Compression, Cones, ErrorKind, Options, Problem};

use crate::archives::compress;
use crate::invariants::{exercise, outcome, tuned};

const INF: f64 = f64::INFINITY;

/// A problem in plain values.
#[derive(Debug, Default, PartialEq)]
struct Model {
    c: Vec<f64>,
    /// By column and row.
    a: BTreeMap<(usize, usize), f64>,
    /// Of the columns, and of the rows.
    bounds: [Vec<(f64, f64)>; 2],
    cones: [Vec<(&'static str, f64, Vec<usize>)>; 2],
    offsets: Vec<f64>,
    integrality: Vec<u8>,
    orders: Vec<usize>,
    /// By matrix, block, row and column.
    blocks: BTreeMap<[usize; 4], f64>,
}

impl Model {
    fn of(p: &Problem) -> Self {
        let pairs = |lower: &[f64], upper: &[f64]| lower.iter().copied().zip(upper.iter().copied()).collect();
        let whole = |indices: &[i32]| indices.iter().map(|&i| i as usize).collect::<Vec<_>>();
        let (x, r, b) = (&p.cones, &p.row_cones, &p.blocks);
        let cones = [(&x.kind, &x.parameter, &x.indptr, &x.indices), (&r.kind, &r.parameter, &r.indptr, &r.indices)];
        let entry = |matrix, k: usize| ([matrix, b.block[k] as usize, b.row[k] as usize, b.col[k] as usize], b.data[k]);
        Self {
            c: p.c.to_vec(),
            a: (0..p.c.len()).flat_map(|j| p.a.column(j).map(move |(i, value)| ((j, i), value))).collect(),
            bounds: [pairs(&p.col_lower, &p.col_upper), pairs(&p.row_lower, &p.row_upper)],
            cones: cones.map(|(kind, parameter, indptr, indices)| {
                let cone = |k: usize| (Cones::KINDS[kind[k] as usize], parameter[k], whole(&indices[indptr.range(k)]));
                (0..kind.len()).map(cone).collect()
            }),
            offsets: r.offsets.to_vec(),
            integrality: p.integrality.to_vec(),
            orders: whole(&b.sizes),
            blocks: (0..b.indptr.len() - 1).flat_map(|m| b.indptr.range(m).map(move |k| entry(m, k))).collect(),
        }
    }
}

struct Generator {
    random: Rng,
    lines: Vec<String>,
    model: Model,
    /// The list that gets a repeated entry, and then the line of that.
    repeat_in: &'static str,
    repeat: Option<u64>,
}

impl Generator {
    fn line(&mut self, text: impl Into<String>) {
        if self.random.u8(..25) == 0 {
            self.lines.push((*self.random.choice(&["", " ", "# 0 0 1", " #ACOORD"]).unwrap()).into());
        }
        let text: String = text.into();
        self.lines.push(match self.random.u8(..12) {
            0 => format!("  {}", text.replace(' ', " \t ")),
            1 => format!("{text} "),
            _ => text,
        });
    }

    fn list(&mut self, keyword: &str, count: impl ToString, lines: impl IntoIterator<Item = String>) {
        self.line(keyword);
        self.line(count.to_string());
        lines.into_iter().for_each(|line| self.line(line));
    }

    /// For `side` 0, which is VAR, or 1. Returns the total size.
    fn domains(&mut self, side: usize) -> usize {
        let linear = [("F", -INF, INF), ("L+", 0.0, INF), ("L-", -INF, 0.0), ("L=", 0.0, 0.0)];
        #[rustfmt::skip]
        let cones = [
            ("Q", "QUAD", 0.0, 1..5), ("QR", "RQUAD", 0.0, 2..5), ("EXP", "PEXP", 0.0, 3..4), ("EXP*", "DEXP", 0.0, 3..4),
            ("@1:POW", "PPOW", 0.25, 2..5), ("@0:POW*", "DPOW", 0.875, 2..5),
        ];
        let mut lines = Vec::new();
        for _ in 0..self.random.usize(..12) {
            let start = self.model.bounds[side].len();
            let (name, size, bounds) = if self.random.bool() {
                let (name, lower, upper) = *self.random.choice(&linear).unwrap();
                (name, self.random.usize(1..4), (lower, upper))
            } else {
                let (name, kind, parameter, sizes) = self.random.choice(&cones).unwrap().clone();
                let size = self.random.usize(sizes);
                self.model.cones[side].push((kind, parameter, (start..start + size).collect()));
                (name, size, (-INF, INF))
            };
            self.model.bounds[side].resize(start + size, bounds);
            lines.push(format!("{name} {size}"));
        }
        let total = self.model.bounds[side].len();
        self.list(["VAR", "CON"][side], format!("{total} {}", lines.len()), lines);
        total
    }

    fn orders(&mut self, keyword: &str) -> Vec<usize> {
        let orders: Vec<_> = (0..self.random.usize(..3)).map(|_| self.random.usize(1..4)).collect();
        self.list(keyword, orders.len(), orders.iter().map(usize::to_string));
        orders
    }

    /// Lists some of the `positions`, in one of the orders that files have. Returns those whose value is not 0.
    fn entries(&mut self, keyword: &str, mut positions: Vec<Vec<usize>>) -> Vec<(Vec<usize>, f64)> {
        positions.retain(|_| self.random.u8(..3) == 0);
        let late = positions.len() - positions.len() / 8;
        match self.random.u8(..4) {
            0 => {}
            1 => self.random.shuffle(&mut positions),
            2 => positions.sort_by_key(|position| position.get(1).copied()),
            _ => {
                self.random.shuffle(&mut positions);
                positions[..late].sort_by_key(|position| (position.get(1).copied(), position[0]));
            }
        }
        let values = [0.0, 1.0, -1.0, 12.0, 0.1, -2.5e-7, 1.0 / 3.0, 123_456.789];
        let mut entries: Vec<_> = positions.into_iter().map(|at| (at, *self.random.choice(&values).unwrap())).collect();
        let repeated = entries.iter().find(|(_, value)| *value != 0.0).filter(|_| keyword == self.repeat_in).cloned();
        entries.extend(repeated.clone());
        let lines = entries.iter().map(|(position, value)| self.spell(position.clone(), *value)).collect::<Vec<_>>();
        self.list(keyword, lines.len(), lines);
        self.repeat = self.repeat.or(repeated.map(|_| self.lines.len() as u64));
        entries.retain(|(_, value)| *value != 0.0);
        entries
    }

    fn spell(&mut self, mut position: Vec<usize>, value: f64) -> String {
        if let [_, .., i, j] = &mut position[..]
            && self.random.bool()
        {
            std::mem::swap(i, j);
        }
        let indices: String = position.iter().map(|index| format!("{index} ")).collect();
        if self.random.bool() { format!("{indices}{value}") } else { format!("{indices}{value:.17e}") }
    }

    fn file(&mut self) {
        self.list("VER", 3, []);
        self.list("POWCONES", "2 5", ["3", "1", "1", "1", "2", "1", "3"].map(String::from));
        self.list("POW*CONES", "1 2", ["2", "3.5", ".5"].map(String::from));
        self.list("OBJSENSE", "MIN", []);
        let (variables, scalars) = (self.orders("PSDVAR"), self.domains(0));
        let (constraints, rows) = (self.orders("PSDCON"), self.domains(1));
        let matrices = triangles(&variables);
        self.model.bounds[0].resize(scalars + matrices.len(), (-INF, INF));
        let integers: Vec<_> = (0..scalars).filter(|_| self.random.bool()).collect();
        self.list("INT", integers.len(), integers.iter().rev().map(usize::to_string));
        self.model.integrality = (0..scalars + matrices.len()).map(|j| u8::from(integers.contains(&j))).collect();
        self.linear_terms(rows, scalars, &matrices);
        self.constants(rows);
        self.constraint_matrices(scalars, &triangles(&constraints));
        for (k, at) in matrices.iter().enumerate() {
            self.model.blocks.insert([scalars + k + 1, constraints.len() + at[0], at[1], at[2]], 1.0);
        }
        self.model.orders = [constraints, variables].concat();
    }

    /// `matrices` has the position behind each column that follows the `scalars`.
    fn linear_terms(&mut self, rows: usize, scalars: usize, matrices: &[Vec<usize>]) {
        let of_matrix = |at: &[usize], value: f64| {
            let column = scalars + matrices.iter().position(|other| other == at).unwrap();
            (column, if at[1] == at[2] { value } else { 2.0 * value })
        };
        self.model.c = vec![0.0; scalars + matrices.len()];
        for (at, value) in self.entries("OBJFCOORD", matrices.to_vec()) {
            self.model.c[of_matrix(&at, value).0] = of_matrix(&at, value).1;
        }
        for (at, value) in self.entries("OBJACOORD", indices(scalars)) {
            self.model.c[at[0]] = value;
        }
        for (at, value) in self.entries("FCOORD", product(&indices(rows), matrices)) {
            let (column, value) = of_matrix(&at[1..], value);
            self.model.a.insert((column, at[0]), value);
        }
        for (at, value) in self.entries("ACOORD", product(&indices(rows), &indices(scalars))) {
            self.model.a.insert((at[1], at[0]), value);
        }
    }

    fn constants(&mut self, rows: usize) {
        let mut b = vec![0.0; rows];
        self.entries("BCOORD", indices(rows)).into_iter().for_each(|(at, value)| b[at[0]] = value);
        self.model.bounds[1].iter_mut().zip(&b).for_each(|(bounds, b)| *bounds = (bounds.0 - b, bounds.1 - b));
        self.model.offsets = self.model.cones[1].iter().flat_map(|cone| &cone.2).map(|&row| b[row]).collect();
    }

    fn constraint_matrices(&mut self, scalars: usize, positions: &[Vec<usize>]) {
        let for_variables = positions.iter().flat_map(|at| (0..scalars).map(|j| vec![at[0], j, at[1], at[2]]));
        for (at, value) in self.entries("HCOORD", for_variables.collect()) {
            self.model.blocks.insert([at[1] + 1, at[0], at[2], at[3]], value);
        }
        for (at, value) in self.entries("DCOORD", positions.to_vec()) {
            self.model.blocks.insert([0, at[0], at[1], at[2]], -value);
        }
    }
}

fn indices(count: usize) -> Vec<Vec<usize>> {
    (0..count).map(|i| vec![i]).collect()
}

fn product(left: &[Vec<usize>], right: &[Vec<usize>]) -> Vec<Vec<usize>> {
    left.iter().flat_map(|a| right.iter().map(move |b| [&a[..], b].concat())).collect()
}

/// Each matrix's upper triangle, by columns.
fn triangles(orders: &[usize]) -> Vec<Vec<usize>> {
    let triangle = |(k, &order)| (0..order).flat_map(move |j| (0..=j).map(move |i| vec![k, i, j]));
    orders.iter().enumerate().flat_map(triangle).collect()
}

#[test]
fn a_file_is_read_as_the_problem_that_it_spells() {
    let lists = ["OBJFCOORD", "OBJACOORD", "FCOORD", "ACOORD", "BCOORD", "HCOORD", "DCOORD"];
    let mut refused = 0;
    for seed in 0..400 {
        let (random, repeat_in) = (Rng::with_seed(seed), lists.get(seed as usize % 20).copied().unwrap_or(""));
        let mut generator = Generator { random, lines: Vec::new(), model: Model::default(), repeat_in, repeat: None };
        generator.file();
        let Generator { mut random, lines, model, repeat, .. } = generator;
        let text = lines.join(random.choice(["\n", "\n", "\r\n", "\r"]).unwrap());
        let expected = repeat.map_or(Ok(model), |line| Err((ErrorKind::RepeatedEntry, line)));
        refused += usize::from(expected.is_err());
        let (packed, chunk_bytes) = (compress(Compression::Lz4, text.as_bytes()), random.usize(2..2000));
        let ways = [(text.as_bytes(), 1, 1 << 18), (text.as_bytes(), 3, 1), (&packed, 2, chunk_bytes)];
        for (bytes, threads, chunk_bytes) in ways {
            let found = outcome(bytes, &tuned(&Options::default(), threads, chunk_bytes, threads == 2));
            let found = found.as_ref().map(Model::of).map_err(|error| (error.kind(), error.line));
            assert_eq!(found, expected, "seed {seed}, chunks of {chunk_bytes}:\n{}", lines.join("\n"));
        }
        exercise(text.as_bytes(), &Options::default(), chunk_bytes);
    }
    assert!(refused > 60, "{refused}");
}
