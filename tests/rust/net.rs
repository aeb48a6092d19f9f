//! NET format.

use fastrand::Rng;
use optread::ErrorKind::{self, *};
use optread::{Format, Options, Problem, Sense};

use crate::damage::{exercise_round, mutate};
use crate::invariants::{exercise, outcome, tuned};
use crate::{read, refusal};

pub const EVERYTHING: &[u8] = include_bytes!("data/everything.net");
const INF: f64 = f64::INFINITY;

macro_rules! after_an_arc {
    ($rest:literal) => {
        concat!("MINIMIZE NETWORK n|ARCS| a : s -> t|", $rest)
    };
}

/// In the notation of `errors.rs`.
pub const ERRORS: &[(ErrorKind, &str)] = &[
    (UnexpectedToken, "MIN NETWORK my ^net|ENDNETWORK"),
    (UnexpectedToken, after_an_arc!(" b : s ->|^ENDNETWORK")),
    (UnexpectedToken, after_an_arc!(" b : s ^- > t|ENDNETWORK")),
    (UnexpectedToken, after_an_arc!(" b^-1 : s -> t|ENDNETWORK")),
    (UnexpectedToken, after_an_arc!(" b : s -> ^t\u{A0}|ENDNETWORK")),
    (UnexpectedToken, after_an_arc!("SUPPLY s : ^many|ENDNETWORK")),
    (UnexpectedToken, after_an_arc!("SUPPLY s : 1^,5|ENDNETWORK")),
    (UnexpectedToken, after_an_arc!("SUPPLY s : -|^ENDNETWORK")),
    (UnexpectedToken, after_an_arc!("BOUNDS a|^ENDNETWORK")),
    (UnknownColumn, after_an_arc!("OBJECTIVE ^b : 1|ENDNETWORK")),
    (UnknownColumn, after_an_arc!("BOUNDS 1 <= ^s|ENDNETWORK")),
    (MixedComparisons, after_an_arc!("BOUNDS 1 <= a ^>= 3|ENDNETWORK")),
    (NonFiniteCoefficient, after_an_arc!("OBJECTIVE a : -^1e999|ENDNETWORK")),
    (MissingEnd, after_an_arc!("^SUPPLY|")),
];

/// Warnings, and errors in a strict reading.
pub const STRICT: &[(ErrorKind, &str)] = &[
    (RepeatedArc, after_an_arc!(" ^a : t -> u|ENDNETWORK")),
    (RepeatedRhs, after_an_arc!("SUPPLY s : 1|DEMAND ^s : 2|ENDNETWORK")),
    (RepeatedEntry, after_an_arc!("OBJECTIVE a : 1 ^a : 2|ENDNETWORK")),
    (RepeatedBound, after_an_arc!("BOUNDS a <= 1| a ^free|ENDNETWORK")),
    (NegativeUpperBound, after_an_arc!("BOUNDS a <= -^2|ENDNETWORK")),
    (InconsistentBounds, after_an_arc!("BOUNDS 5 <= a <= ^3|ENDNETWORK")),
    (InconsistentBounds, after_an_arc!("SUPPLY s : ^1e20|ENDNETWORK")),
];

#[test]
fn the_sample_has_its_name_sense_and_sections() {
    let problem = read(EVERYTHING);
    assert_eq!((&problem.name[..], problem.sense, problem.warnings.len()), ("water", Sense::Max, 0));
    let summary = optread::scan(EVERYTHING, &Options::default()).unwrap();
    let lines: Vec<_> = summary.origin.sections.iter().map(|section| section.line).collect();
    assert_eq!((summary.origin.layout.format(), summary.counts), (Format::Net, problem.counts()));
    assert_eq!(lines, [2, 3, 6, 7, 14, 16, 23]);
}

#[test]
fn a_later_lower_bound_mends_a_negative_upper_one() {
    assert_eq!(read(after_an_arc!("BOUNDS a <= -2 a >= -5 ENDNETWORK").replace('|', "\n")).warnings, []);
}

#[test]
fn an_lp_file_may_start_with_a_column_named_network() {
    for rest in ["+ y\nend", "\nst\n network >= 1\nend", "\nbounds\n network <= 1\nend", ": x\nend", "\nend"] {
        let problem = read(format!("min\n network {rest}\n"));
        assert_eq!(problem.origin.unwrap().layout.format(), Format::Lp, "{rest}");
    }
}

#[test]
fn neither_comments_nor_one_long_line_hide_the_format() {
    let arcs: String = (0..100_000).map(|k| format!("a{k} : n{k} -> n{} ", k + 1)).collect();
    for start in [String::new(), "\\ a remark\n".repeat(5000)] {
        for gap in [" ", "\n"] {
            assert_eq!(read(format!("{start}MIN{gap}NETWORK ARCS {arcs}ENDNETWORK")).a.rows, 100_001);
        }
    }
}

#[test]
fn check_goes_on_at_the_next_line() {
    let text = after_an_arc!(" b s -> t| c : s -> t|OBJECTIVE| d : 1| a : x y| c : 1|ENDNETWORK").replace('|', "\n");
    let listed = optread::check(text.as_bytes(), &Options::default()).unwrap();
    let found: Vec<_> = listed.iter().map(|found| (found.kind(), found.line)).collect();
    assert_eq!(found, [(UnexpectedToken, 4), (UnknownColumn, 7), (UnexpectedToken, 8)]);
    let mut options = Options::default();
    options.format = Some(Format::Net);
    assert_eq!(refusal("ARCS a : s -> t", &options).kind(), UnexpectedToken);
}

#[test]
fn no_prefix_loads() {
    for len in 0..EVERYTHING.trim_ascii_end().len() {
        assert!(outcome(&EVERYTHING[..len], &Options::default()).is_err(), "cut at {len}");
        exercise(&EVERYTHING[..len], &Options::default(), 1 + len % 60);
    }
}

#[test]
fn mutated_files_are_read_alike_in_every_way() {
    let mut random = Rng::with_seed(9);
    for round in 0..4000 {
        let (mut bytes, mut options) = (mutate(EVERYTHING, &mut random), Options::default());
        if random.bool() {
            bytes.insert(random.usize(..bytes.len()), *random.choice(b"+-*<>=:[]()/\\ \n").unwrap());
        }
        options.strict = random.u8(..8) == 0;
        exercise_round(round, &bytes, &options, random.usize(1..200));
    }
}

/// A network in plain values, and the tokens that state it.
#[derive(Debug, Default)]
struct Network {
    nodes: Vec<(String, f64)>,
    /// The tail, the head, the cost and the bounds.
    arcs: Vec<(usize, usize, f64, [f64; 2])>,
    tokens: Vec<String>,
}

impl Network {
    fn node(&mut self, random: &mut Rng) -> usize {
        let name = format!("{}{}", random.choice(["n", "N", "e", "supply_", "é."]).unwrap(), random.u8(..4));
        let position = self.nodes.iter().position(|(known, _)| *known == name).unwrap_or(self.nodes.len());
        self.nodes.extend((position == self.nodes.len()).then_some((name, 0.0)));
        position
    }

    fn say(&mut self, statement: String) {
        self.tokens.extend(statement.split(' ').map(String::from));
    }

    fn statement(&mut self, random: &mut Rng) {
        let (value, j) = (f64::from(random.i8(..)) / 4.0, random.usize(..self.arcs.len().max(1)));
        match random.u8(..if self.arcs.is_empty() { 3 } else { 6 }) {
            0 | 1 => {
                let (tail, head) = (self.node(random), self.node(random));
                self.say(format!("ARCS a{} : {} -> {}", self.arcs.len(), self.nodes[tail].0, self.nodes[head].0));
                self.arcs.push((tail, head, 0.0, [0.0, INF]));
            }
            2 => {
                let (node, (header, sign)) =
                    (self.node(random), random.choice([("Supply", 1.0), ("demand", -1.0)]).unwrap());
                self.say(format!("{header} {} : {value}", self.nodes[node].0));
                self.nodes[node].1 = sign * value;
            }
            3 => {
                self.say(format!("OBJECTIVE a{j} : {value:+e}"));
                self.arcs[j].2 = value;
            }
            _ => {
                let [lower, upper] = self.arcs[j].3;
                let forms = [
                    (format!("a{j} <= {value}"), [lower, value]),
                    (format!("a{j} > {value}"), [value, upper]),
                    (format!("{value} <= a{j}"), [value, upper]),
                    (format!("- inf <= a{j} <= {value}"), [-INF, value]),
                    (format!("1e20 >= a{j} >= {value}"), [value, INF]),
                    (format!("a{j} = {value}"), [value, value]),
                    (format!("a{j} Free"), [-INF, INF]),
                ];
                let (text, bounds) = random.choice(forms).unwrap();
                self.say(format!("BOUNDS {text}"));
                self.arcs[j].3 = bounds;
            }
        }
    }

    /// Only two words need a gap between them.
    fn text(&self, random: &mut Rng) -> String {
        let mut text = String::new();
        for token in &self.tokens {
            let may_touch = token.starts_with([':', '<', '>', '=']) || token == "->" || text.ends_with([':', '>', '=']);
            text +=
                random.choice(&["", " ", " ", "\n", "\r\n", "\t", " \\ ARCS\n"][usize::from(!may_touch)..]).unwrap();
            text += token;
        }
        text
    }

    fn assert_is(&self, problem: &Problem) {
        let nodes: Vec<_> = problem.row_names.iter().map(String::from).zip(problem.row_lower.iter().copied()).collect();
        assert_eq!((&nodes, &problem.row_upper, problem.c.len()), (&self.nodes, &problem.row_lower, self.arcs.len()));
        for (j, &(tail, head, cost, bounds)) in self.arcs.iter().enumerate() {
            let mut entries = if tail == head { vec![] } else { vec![(tail, 1.0), (head, -1.0)] };
            entries.sort_by_key(|entry| entry.0);
            assert_eq!(problem.a.column(j).collect::<Vec<_>>(), entries);
            assert_eq!((problem.c[j], [problem.col_lower[j], problem.col_upper[j]]), (cost, bounds));
            assert_eq!(problem.col_names.at(j), format!("a{j}"));
        }
    }
}

#[test]
fn a_file_is_read_as_the_network_that_it_spells() {
    for seed in 0..400 {
        let (mut random, mut network) = (Rng::with_seed(seed), Network::default());
        network.say("min network n".into());
        (0..random.usize(..40)).for_each(|_| network.statement(&mut random));
        network.say("ENDNETWORK".into());
        let text = network.text(&mut random);
        for chunk_bytes in [1, random.usize(2..200), 1 << 16] {
            let found = outcome(text.as_bytes(), &tuned(&Options::default(), 1, chunk_bytes, false));
            network.assert_is(&found.unwrap_or_else(|error| panic!("{error}\n{text}")));
        }
        exercise(text.as_bytes(), &Options::default(), random.usize(1..200));
    }
}
