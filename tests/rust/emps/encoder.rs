//! Packs a problem into Netlib's compressed form, and spells the same problem as MPS. The fuzz targets and the benchmarks
//! use this file too.
#![allow(dead_code)]

use std::collections::HashMap;
use std::fmt::Write;

const BOUND_TYPES: [&str; 6] = ["UP", "LO", "FX", "FR", "MI", "PL"];
const SECTIONS: [&str; 4] = ["COLUMNS", "RHS", "RANGES", "BOUNDS"];

/// `digits × 10^exponent`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Decimal {
    pub digits: i64,
    pub exponent: i8,
}

#[derive(Clone)]
pub enum Item {
    /// Starts a column or a set.
    Name(String),
    /// A row, from 0, and its value.
    Entry(usize, Decimal),
    /// A type and a column, both from 0, and a value that the last three types lack.
    Bound(usize, usize, Decimal),
    /// A line of MPS that passes as it is.
    Plain(String),
}

#[derive(Clone, Default)]
pub struct Model {
    pub name: String,
    /// Lines of MPS before ROWS, and after the last section.
    pub plain: [Vec<String>; 2],
    pub rows: Vec<(char, String)>,
    pub sections: [Vec<Item>; 4],
}

fn digit(value: u64) -> char {
    let code = b'!' + value as u8;
    char::from(code + u8::from(code >= b':') + u8::from(code >= b'\\' - 1))
}

/// The digits of `value`, from the highest.
fn digits_of(value: u64, base: u64) -> Vec<u64> {
    let mut digits: Vec<_> = std::iter::successors(Some(value), |rest| (*rest >= base).then(|| rest / base)).collect();
    digits.reverse();
    digits.into_iter().map(|rest| rest % base).collect()
}

/// Its lead is below `leads`, and has `base` added.
fn run(value: u64, leads: u64, base: u64) -> String {
    let mut digits = digits_of(value, 46);
    if digits.len() == 1 || digits[0] >= leads {
        digits.insert(0, 0);
    }
    digits[0] += base;
    *digits.last_mut().unwrap() += 46;
    digits.into_iter().map(digit).collect()
}

pub fn index(value: usize) -> String {
    if value < 23 { digit(23 + value as u64).into() } else { run(value as u64, 23, 0) }
}

pub fn number(Decimal { digits, exponent }: Decimal) -> String {
    let (base, magnitude) = (if digits < 0 { 69 } else { 46 }, digits.unsigned_abs());
    if exponent == 0 && magnitude < 1 << 31 {
        return if magnitude < 6 { digit(base + 17 + magnitude).into() } else { run(magnitude, 6, base + 11) };
    }
    // Nine decimal digits come first. Any others follow a 1.
    let decimal = magnitude.to_string();
    let (first, rest) = decimal.split_at(decimal.len().min(9));
    let mut all = digits_of(first.parse().unwrap(), 92);
    if !rest.is_empty() {
        all.extend(digits_of(format!("1{rest}").parse().unwrap(), 92));
    }
    [base + all.len() as u64 - 1, (i64::from(exponent) + 50) as u64].into_iter().chain(all).map(digit).collect()
}

pub fn check_digit(line: &[u8]) -> u8 {
    let value = |byte: u8| match byte {
        b':' | b'\\' | ..b'!' | 0x7F.. => 92,
        _ => u64::from(byte - b'!' - u8::from(byte > b':') - u8::from(byte > b'\\')),
    };
    digit(line.iter().fold(0, |x, &byte| x / 2 + value(byte) + 16384 * (x % 2)) % 92) as u8
}

/// `text` with right checksums in place of any that it has, so that a change to it gets past them.
pub fn sealed(text: &[u8]) -> Vec<u8> {
    let mut lines = text.split(|&byte| byte == b'\n');
    let mut out: Vec<u8> = lines.by_ref().take(3).flat_map(|line| [line, b"\n"].concat()).collect();
    let checked: Vec<_> = lines.filter(|line| !matches!(line, [] | [b' ', ..])).collect();
    for block in checked.chunks(71) {
        block.iter().for_each(|line| out.extend([line, &b"\n"[..]].concat()));
        out.push(b' ');
        out.extend(block.iter().map(|line| check_digit(line)));
        out.push(b'\n');
    }
    out
}

struct Lines {
    text: String,
    /// The length of the last line, if it can go on.
    open: usize,
    width: usize,
}

impl Lines {
    fn token(&mut self, token: &str) {
        if self.open + token.len() > self.width {
            self.close();
        }
        self.text += token;
        self.open += token.len();
    }

    fn close(&mut self) {
        if std::mem::take(&mut self.open) > 0 {
            self.text.push('\n');
        }
    }

    fn whole(&mut self, line: &str) {
        self.close();
        self.token(line);
        self.close();
    }
}

impl Model {
    fn names(&self, section: usize) -> Vec<&str> {
        self.sections[section]
            .iter()
            .filter_map(|item| if let Item::Name(name) = item { Some(&name[..]) } else { None })
            .collect()
    }

    fn entries(&self, section: usize) -> usize {
        self.sections[section].iter().filter(|item| matches!(item, Item::Entry(..) | Item::Bound(..))).count()
    }

    /// The numbers that come more than once, and that are long.
    fn table(&self) -> Vec<Decimal> {
        let (mut uses, mut table) = (HashMap::new(), Vec::new());
        for item in self.sections.iter().flatten() {
            if let Item::Entry(_, value) | Item::Bound(..3, _, value) = *item {
                let count = uses.entry(value).and_modify(|count| *count += 1).or_insert(1);
                table.extend((*count == 2 && number(value).len() > 1).then_some(value));
            }
        }
        table
    }

    /// Lines of digits have up to `width` characters.
    pub fn packed(&self, width: usize) -> Vec<u8> {
        let (table, mut text) = (self.table(), format!("NAME          {}\n", self.name));
        let [[columns, matrix], [rhs, in_rhs], [ranges, in_ranges], [bounds, in_bounds]] =
            [0, 1, 2, 3].map(|section| [self.names(section).len(), self.entries(section)]);
        let longest =
            self.sections[0].split(|item| matches!(item, Item::Name(_))).map(<[Item]>::len).max().unwrap_or(0);
        let first = [self.rows.len(), columns, longest, matrix, rhs, in_rhs, ranges, in_ranges];
        for counts in [&first[..], &[bounds, in_bounds, table.len()]] {
            writeln!(text, "{}", counts.iter().map(|count| format!(" {count:8}")).collect::<String>()).unwrap();
        }
        let mut lines = Lines { text, open: 0, width };
        table.iter().for_each(|&value| lines.token(&number(value)));
        self.plain[0].iter().for_each(|line| lines.whole(&format!(":{line}")));
        self.rows.iter().for_each(|(kind, name)| lines.whole(&format!("{kind}{name}")));
        let listed: HashMap<_, _> = table.into_iter().zip(1..).collect();
        for section in &self.sections {
            section.iter().for_each(|item| item.pack(&listed, &mut lines));
            lines.close();
        }
        self.plain[1].iter().for_each(|line| lines.whole(&format!(":{line}")));
        sealed(lines.text.as_bytes())
    }

    /// In fixed layout with two entries a line, as `emps` prints it.
    pub fn mps(&self) -> String {
        let (mut text, columns) = (format!("NAME          {}\n", self.name), self.names(0));
        self.plain[0].iter().for_each(|line| writeln!(text, "{line}").unwrap());
        text += "ROWS\n";
        self.rows.iter().for_each(|(kind, name)| writeln!(text, " {kind}  {name}").unwrap());
        for (nth, items) in self.sections.iter().enumerate().filter(|&(nth, _)| nth < 2 || self.entries(nth) > 0) {
            writeln!(text, "{}", SECTIONS[nth]).unwrap();
            let mut current = "";
            for group in items.chunk_by(|a, b| matches!((a, b), (Item::Entry(..), Item::Entry(..)))) {
                match &group[0] {
                    Item::Name(name) => current = name,
                    Item::Plain(line) => writeln!(text, "{line}").unwrap(),
                    &Item::Bound(kind, column, value) => {
                        let value = if kind < 3 { value.to_string() } else { String::new() };
                        writeln!(text, " {} {current:8}  {:8}  {value:>12}", BOUND_TYPES[kind], columns[column])
                            .unwrap();
                    }
                    Item::Entry(..) => group.chunks(2).for_each(|pair| self.write_entries(current, pair, &mut text)),
                }
            }
        }
        self.plain[1].iter().for_each(|line| writeln!(text, "{line}").unwrap());
        text + "ENDATA\n"
    }

    fn write_entries(&self, name: &str, pair: &[Item], text: &mut String) {
        write!(text, "    {name:8}").unwrap();
        for (item, gap) in pair.iter().zip(["  ", "   "]) {
            if let Item::Entry(row, value) = item {
                write!(text, "{gap}{:8}  {:>12}", self.rows[*row].1, value.to_string()).unwrap();
            }
        }
        text.push('\n');
    }
}

impl Item {
    fn pack(&self, listed: &HashMap<Decimal, usize>, lines: &mut Lines) {
        let value = |value| listed.get(value).map_or_else(|| number(*value), |&position| index(position));
        match self {
            Self::Name(name) => {
                lines.token(&(index(0) + name));
                lines.close();
            }
            Self::Entry(row, decimal) => [index(row + 1), value(decimal)].iter().for_each(|token| lines.token(token)),
            Self::Bound(kind, column, decimal) => {
                let tokens = [index(kind + 1), index(column + 1), value(decimal)];
                tokens[..if *kind < 3 { 3 } else { 2 }].iter().for_each(|token| lines.token(token));
            }
            Self::Plain(line) => lines.whole(&format!(":{line}")),
        }
    }
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (sign, digits) = (if self.digits < 0 { "-" } else { "" }, self.digits.unsigned_abs().to_string());
        match digits.len().checked_sub(self.exponent.unsigned_abs().into()) {
            _ if self.exponent == 0 => write!(f, "{sign}{digits}."),
            Some(point) if self.exponent < 0 => write!(f, "{sign}{}.{}", &digits[..point], &digits[point..]),
            _ => write!(f, "{sign}{digits}E{}", self.exponent),
        }
    }
}
