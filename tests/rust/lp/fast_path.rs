//! Statements of the kinds that have a fast path, and near misses of them, with blanks left out at random. The fast path
//! must give the problem, the warnings and the notes that the general parser gives.

use fastrand::Rng;
use optread::Options;

use crate::invariants::{exercise, outcome};

const NAMES: [&str; 5] = ["x", "y7", "z#1", "w[1,2]", "flow(a)"];
const ODD_NAMES: [&str; 14] =
    ["e", "E5", "e_1", "inf", "info", "semi", "bin", "S1", "_u", "v(a-b)", "v(a", "w[1]b", "é", "continuous"];
const NUMBERS: [&str; 4] = ["1", "2", "25", "0.5"];
const ODD_NUMBERS: [&str; 9] = ["0", "3.", ".5", "1e3", "1e-3", "3/4", "1e308", "1.2.3", "inf"];
const STRAYS: [&str; 16] =
    [":", "::", "+", "-", "->", "[", "]", "/", "^", "*", "=", "=<", "<", "\\ remark\n", "\n", ";"];

struct Author {
    random: Rng,
    text: String,
    /// One gap in so many is left out, and one token in so many is odd.
    spacing: u32,
    regularity: u32,
}

impl Author {
    fn is_odd(&mut self) -> bool {
        self.random.u32(..self.regularity) == 0
    }

    /// A token that may touch the one before.
    fn token(&mut self, token: &str) {
        if self.random.u32(..self.spacing) > 0 {
            let gap = if self.is_odd() { "\n" } else { " " };
            self.text += gap;
        }
        if self.is_odd() && self.random.u8(..4) == 0 {
            self.text += self.random.choice(STRAYS).unwrap();
        }
        self.text += token;
    }

    fn one_of(&mut self, usual: &[&str], odd: &[&str]) {
        let tokens = if self.is_odd() { odd } else { usual };
        let token = *self.random.choice(tokens).unwrap();
        self.token(token);
    }

    fn term(&mut self, nth: usize) {
        if nth > 0 || self.random.bool() {
            self.one_of(&["+", "-"], &["+ -", ""]);
        }
        if self.random.bool() {
            self.one_of(&NUMBERS, &ODD_NUMBERS);
        }
        self.one_of(&NAMES, &ODD_NAMES);
    }

    fn bracket(&mut self, nth: usize) {
        self.one_of(if nth == 0 { &["[", "- ["] } else { &["+ [", "-["] }, &["["]);
        for nth in 0..self.random.usize(..4) {
            self.term(nth);
            if self.random.bool() {
                self.one_of(&["^2", "^ 2"], &["^2.0", "^3"]);
            } else {
                self.token("*");
                self.one_of(&NAMES, &ODD_NAMES);
            }
        }
        self.one_of(&["]"], &["] / 2", "]/2"]);
    }

    fn expression(&mut self, terms: usize) {
        (0..terms).for_each(|nth| if self.random.u8(..6) == 0 { self.bracket(nth) } else { self.term(nth) });
    }

    fn row(&mut self, number: usize) {
        self.text += &if self.random.u8(..4) == 0 { "\n".into() } else { format!("\n c{number}: ") };
        if self.random.u8(..4) == 0 {
            self.one_of(&NAMES, &ODD_NAMES);
            self.token("=");
            self.one_of(&["0", "1"], &["2", "1.0"]);
            self.one_of(&["-> "], &["<-", "->"]);
        }
        if self.is_odd() {
            self.one_of(&["-3 <=", "+ 2 <="], &["-inf <=", "1e1 <="]);
        }
        let terms = self.random.usize(1..5);
        self.expression(terms);
        self.one_of(&["<=", ">=", "="], &["=>", "==", "<"]);
        self.one_of(&["1", "-2.5", "+ 3"], &ODD_NUMBERS);
    }

    fn set(&mut self) {
        self.text += "\n";
        self.one_of(&["s: S1:: ", "s: S2:: ", "S2:: "], &["s:S1::", "s: s1 ::", "S1: S1::", "s:\nS3::"]);
        for nth in 0..self.random.usize(..NAMES.len()) {
            self.text += " ";
            self.one_of(&NAMES[nth..=nth], &ODD_NAMES);
            self.token(":");
            self.one_of(&["1", "-2.5", "30"], &ODD_NUMBERS);
        }
    }

    fn model(mut self) -> String {
        self.text += ["", "", "", "\\* by_pulp *\\\n", "\\ LP format - for model browsing\n"][self.random.usize(..5)];
        self.text += "Minimize\n obj: ";
        self.expression(8);
        self.text += "\nSubject To";
        (0..self.random.usize(1..12)).for_each(|number| self.row(number));
        self.text += "\nSOS";
        (0..4).for_each(|_| self.set());
        // The fast path stays some words away from the end of the text.
        self.text + "\nBounds\n 0 <= x <= 1\n 0 <= y7 <= 1\nEnd\n"
    }
}

#[test]
fn the_fast_path_changes_nothing() {
    let (mut random, mut valid) = (Rng::with_seed(3), 0);
    for round in 0..6000 {
        let (spacing, regularity) = ([1, 2, 8, 1000][round % 4], [10, 40, 200][round % 3]);
        let text = Author { random: random.fork(), text: String::new(), spacing, regularity }.model();
        let chunk_bytes = random.usize(1..600);
        let passed = std::panic::catch_unwind(|| exercise(text.as_bytes(), &Options::default(), chunk_bytes));
        assert!(passed.is_ok(), "round {round}, chunks of {chunk_bytes}:\n{text}");
        valid += usize::from(outcome(text.as_bytes(), &Options::default()).is_ok());
    }
    assert!((1000..5000).contains(&valid), "{valid}");
}
