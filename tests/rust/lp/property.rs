//! Random models are spelled as LP text, with the tokens spread over lines at random. A plain reference
//! adds up each term as it is spelled, and the reader must come to the same.

use std::collections::BTreeMap;
use std::io::Cursor;

use fastrand::Rng;
use optread::{Options, Problem, Source, internals};

use crate::invariants::tuned;

const INF: f64 = f64::INFINITY;

#[derive(Debug, Default, PartialEq)]
struct Plain {
    columns: Vec<Column>,
    offset: f64,
    /// The name, bounds and kind of each.
    rows: Vec<(String, f64, f64, u8)>,
    /// By column and row.
    a: BTreeMap<(usize, usize), f64>,
    /// By row, with none for the objective, and the position `(j, i)` in the lower triangle.
    q: BTreeMap<(Option<usize>, usize, usize), f64>,
    indicators: Vec<(usize, usize, u8)>,
    sets: Vec<Vec<(usize, f64)>>,
}

#[derive(Debug, PartialEq)]
struct Column {
    name: String,
    cost: f64,
    lower: f64,
    upper: f64,
    integrality: u8,
}

impl From<&Problem> for Plain {
    fn from(p: &Problem) -> Self {
        let (n, rows, sets, switches) = (p.c.len(), &p.quadratic_constraints, &p.sos, &p.indicators);
        let column = |j: usize| Column {
            name: p.col_names.at(j).into(),
            cost: p.c[j],
            lower: p.col_lower[j],
            upper: p.col_upper[j],
            integrality: p.integrality[j],
        };
        let mut q = BTreeMap::new();
        for (matrix, j) in p.q.iter().flat_map(|matrix| (0..n).map(move |j| (matrix, j))) {
            q.extend(matrix.column(j).map(|(i, value)| ((None, j, i), value)));
        }
        for (k, &row) in rows.row.iter().enumerate() {
            let entry = |e: usize| ((Some(row as usize), rows.j[e] as usize, rows.i[e] as usize), rows.data[e]);
            q.extend(rows.indptr.range(k).map(entry));
        }
        let members = |k: usize| sets.indptr.range(k).map(|e| (sets.indices[e] as usize, sets.weights[e])).collect();
        let indicator = |k: usize| (switches.row[k] as usize, switches.column[k] as usize, switches.value[k]);
        Self {
            columns: (0..n).map(column).collect(),
            offset: p.offset,
            rows: (0..p.a.rows)
                .map(|i| (p.row_names.at(i).into(), p.row_lower[i], p.row_upper[i], p.row_kind[i]))
                .collect(),
            a: (0..n).flat_map(|j| p.a.column(j).map(move |(i, value)| ((j, i), value))).collect(),
            q,
            indicators: (0..switches.row.len()).map(indicator).collect(),
            sets: (0..sets.sos_type.len()).map(members).collect(),
        }
    }
}

struct Author {
    random: Rng,
    text: String,
    plain: Plain,
    numbers: BTreeMap<String, usize>,
    /// One gap in so many is unusual, and so is one token.
    regularity: u32,
    line_end: &'static str,
    spell: fn(usize) -> String,
    pool: usize,
}

impl Author {
    fn new(seed: u64, size: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let spellings: [fn(usize) -> String; 5] = [
            |j| format!("x{j}"),
            |j| format!("X{:07}", 4099 * j),
            |j| format!("flow[{},{}]", j / 7, j % 7),
            |j| format!("storage_level_at_the_end_of(region_{},hour_{})", j % 9, j / 9),
            |j| format!("{}{j}{}", ["y", "end", "é", "_", "bin"][j % 5], ["", "st", "."][j % 3]),
        ];
        Self {
            regularity: [2, 10, 1000][random.usize(..3)],
            line_end: ["\n", "\n", "\r\n", "\r"][random.usize(..4)],
            spell: spellings[random.usize(..5)],
            pool: random.usize(3..4 + 3 * size),
            random,
            text: String::new(),
            plain: Plain::default(),
            numbers: BTreeMap::new(),
        }
    }

    fn is_unusual(&mut self) -> bool {
        self.random.u32(..self.regularity) == 0
    }

    fn word(&mut self, word: &str) {
        let gaps = ["\n", "\n\n   ", "\t", "   ", " \\ End: x <= [\n", "\\\n"];
        let gap = if self.is_unusual() { gaps[self.random.usize(..gaps.len())] } else { " " };
        self.text += &(gap.replace('\n', self.line_end) + word);
    }

    fn end_line(&mut self) {
        self.text += self.line_end;
    }

    fn header(&mut self, word: &str) {
        self.text += &[self.line_end, word, self.line_end].concat();
    }

    fn column(&mut self) -> usize {
        let nth = self.random.usize(..self.pool);
        self.mention(nth)
    }

    fn mention(&mut self, nth: usize) -> usize {
        let name = (self.spell)(nth);
        self.word(&name);
        *self.numbers.entry(name.clone()).or_insert_with(|| {
            self.plain.columns.push(Column { name, cost: 0.0, lower: 0.0, upper: INF, integrality: 0 });
            self.plain.columns.len() - 1
        })
    }

    /// A number with its sign, which a first term may lack.
    fn number(&mut self, needs_sign: bool) -> f64 {
        let size = [1.0, 2.0, 0.0, 250.0, self.random.f64(), 1e-9 * self.random.f64()][self.random.usize(..6)];
        let (is_negative, digits) =
            (self.random.bool(), if size < 1e-3 { format!("{size:e}") } else { size.to_string() });
        let sign = if is_negative { "-" } else { ["", "+"][usize::from(needs_sign)] };
        if self.random.bool() {
            self.word(&format!("{sign}{digits}"));
        } else {
            [sign, &digits].into_iter().for_each(|word| self.word(word));
        }
        if is_negative { -size } else { size }
    }

    fn coefficient(&mut self, needs_sign: bool) -> f64 {
        let (sign, value) = match self.random.u8(..4) {
            0 => ("+", 1.0),
            1 if self.is_unusual() => ("- + -", 1.0),
            1 => ("-", -1.0),
            _ => return self.number(needs_sign),
        };
        self.word(sign);
        value
    }

    fn bracket(&mut self, row: Option<usize>, terms: usize) {
        let (is_negative, is_halved) = (self.random.bool(), self.random.bool());
        self.word(if is_negative { "- [" } else { "+ [" });
        for term in 0..terms {
            let (value, i, is_square) = (self.coefficient(term > 0), self.column(), self.random.bool());
            self.word(if is_square { ["^ 2", "^2", "^\n2"][term % 3] } else { "*" });
            let j = if is_square { i } else { self.column() };
            let scale = [1.0, -1.0][usize::from(is_negative)] * [1.0, 2.0][usize::from(i == j)];
            *self.plain.q.entry((row, i.min(j), i.max(j))).or_default() +=
                value * scale / [1.0, 2.0][usize::from(is_halved)];
        }
        let end: &[&str] = if is_halved { &["]", "/", "2"] } else { &["]"] };
        end.iter().for_each(|word| self.word(word));
    }

    fn expression(&mut self, row: Option<usize>, terms: usize, goes_on: bool) {
        for term in 0..terms {
            let (value, j) = (self.coefficient(goes_on || term > 0), self.column());
            match row {
                Some(row) => *self.plain.a.entry((j, row)).or_default() += value,
                None => self.plain.columns[j].cost += value,
            }
            if self.random.usize(..4 * terms + 20) == 0 {
                self.bracket(row, terms);
            }
        }
    }

    fn row(&mut self, kind: u8) {
        let row = self.plain.rows.len();
        let name = if self.random.u8(..5) == 0 { String::new() } else { format!("r{row}") };
        if name.is_empty() || !self.is_unusual() {
            self.end_line();
        }
        if !name.is_empty() {
            self.word(&format!("{name}:"));
        }
        if self.random.u8(..20) == 0 {
            let (column, value) = (self.column(), self.random.u8(..2));
            ["=", &value.to_string(), "->"].into_iter().for_each(|word| self.word(word));
            self.plain.indicators.push((row, column, value));
        }
        let left = (self.random.u8(..10) == 0).then(|| {
            // With a number alone at the end of the line, `-300 <= 2` would be a whole row.
            self.word("-300 <= +");
            let column = self.column();
            self.plain.a.insert((column, row), 1.0);
        });
        let terms = if self.random.u8(..30) == 0 { self.random.usize(1..200) } else { self.random.usize(1..6) };
        self.expression(Some(row), terms, left.is_some());
        let comparison = if left.is_some() { "<=" } else { ["<=", ">=", "=", "=<", ">"][self.random.usize(..5)] };
        self.word(comparison);
        let value = self.number(false);
        let lower = if comparison.contains('<') { left.map_or(-INF, |()| -300.0) } else { value };
        self.plain.rows.push((name, lower, if comparison.contains('>') { INF } else { value }, kind));
    }

    fn bound(&mut self) {
        if !self.is_unusual() {
            self.end_line();
        }
        let form = self.random.u8(..5);
        let left = (form < 2).then(|| (self.number(false), self.word("<=")).0);
        let j = self.column();
        let (lower, upper) = match form {
            0 => (left, None),
            1 | 2 => (left, Some((self.word("<="), self.number(false)).1)),
            3 => (Some((self.word(">= -inf"), -INF).1), None),
            _ => (Some((self.word("Free"), -INF).1), None),
        };
        let column = &mut self.plain.columns[j];
        (column.lower, column.upper) = (lower.unwrap_or(column.lower), upper.unwrap_or(column.upper));
    }

    fn list(&mut self, header: &str, integrality: u8, len: usize) {
        self.header(header);
        for _ in 0..len {
            let j = self.column();
            let column = &mut self.plain.columns[j];
            column.integrality |= integrality;
            if header == "Binaries" {
                (column.lower, column.upper) = (column.lower.max(0.0), column.upper.min(1.0));
            }
        }
    }

    fn set(&mut self) {
        self.word("s: S1::");
        let member = |author: &mut Self, nth| (author.mention(nth), (author.word(":"), author.number(false)).1);
        let members = (0..self.random.usize(..self.pool.min(40))).map(|nth| member(self, nth)).collect();
        self.plain.sets.push(members);
    }

    fn model(mut self, size: usize) -> (String, Plain) {
        self.header("Minimize obj:");
        self.expression(None, size, false);
        self.plain.offset = self.number(true);
        for (header, kind, rows) in [("Subject To", 0, size), ("Lazy Constraints", 1, size / 8), ("st", 0, size / 4)] {
            self.header(header);
            (0..rows).for_each(|_| self.row(kind));
        }
        self.header("Bounds");
        (0..size).for_each(|_| self.bound());
        [("Generals", 1), ("Binaries", 1), ("Semis", 2)]
            .into_iter()
            .for_each(|(header, bit)| self.list(header, bit, size));
        self.header("SOS");
        (0..size / 16).for_each(|_| self.set());
        self.header("End");
        self.plain.a.retain(|_, value| *value != 0.0);
        self.plain.q.retain(|_, value| *value != 0.0);
        (self.text, self.plain)
    }
}

fn assert_read_as_spelled(seed: u64, size: usize, ways: &[(usize, usize)]) {
    let (text, expected) = Author::new(seed, size).model(size);
    let mut general = Options::default();
    internals::without_short_cuts(&mut general);
    let first = optread::read(text.as_bytes(), &general).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    first.validate().unwrap();
    let (found, expected) = (format!("{:#?}", Plain::from(&first)), format!("{expected:#?}"));
    let is_same = |(a, b): &(&str, &str)| a.replace("-0.0,", "0.0,") == b.replace("-0.0,", "0.0,");
    assert_eq!(found.lines().zip(expected.lines()).enumerate().find(|(_, pair)| !is_same(pair)), None, "seed {seed}");
    // A stream of UTF-16 is cut into chunks by the code that archives use.
    let wide: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (way, &(threads, chunk_bytes)) in ways.iter().enumerate() {
        let (options, mut stream) =
            (tuned(&Options::default(), threads, chunk_bytes, way % 2 == 1), Cursor::new(&wide));
        let source = if way % 3 == 2 { Source::Stream(&mut stream) } else { text.as_bytes().into() };
        let again = optread::read(source, &options).unwrap();
        assert!(again == first, "seed {seed}, {threads} threads, chunks of {chunk_bytes}");
        assert_eq!(again.warnings, first.warnings, "seed {seed}, {threads} threads, chunks of {chunk_bytes}");
    }
}

#[test]
fn small_models_are_read_as_spelled_with_any_threads_and_chunks() {
    let mut random = Rng::with_seed(7);
    for seed in 0..150 {
        let ways = [1..30, 100..500, 100..2000, 500..5000].map(|sizes| (random.usize(1..6), random.usize(sizes)));
        assert_read_as_spelled(seed, random.usize(1..150), &ways);
    }
}

#[test]
fn so_are_models_whose_matrix_takes_several_threads() {
    for seed in 0..5 {
        assert_read_as_spelled(seed, 25_000, &[(3, 30_000)]);
    }
}
