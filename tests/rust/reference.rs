//! A reader to hold the real one against: one line at a time, with maps and no tuning.
//! It knows what `generate.rs` writes, and shares no code with the crate.

use std::collections::BTreeMap;

use optread::ErrorKind::{self, *};
use optread::{Problem, Sense};

const INF: f64 = f64::INFINITY;

#[derive(Debug, Default, PartialEq)]
pub struct Model {
    maximize: bool,
    offset: f64,
    /// Name, lower and upper bound.
    rows: Vec<(String, f64, f64)>,
    columns: Vec<Column>,
    /// By column and row.
    a: BTreeMap<(usize, usize), f64>,
    q: BTreeMap<(usize, usize), f64>,
    cones: Vec<Vec<usize>>,
    sizes: Vec<i64>,
    entries: BTreeMap<[usize; 4], f64>,
}

#[derive(Debug, Default, PartialEq)]
struct Column {
    name: String,
    cost: f64,
    lower: f64,
    upper: f64,
    integrality: u8,
}

impl From<&Problem> for Model {
    fn from(p: &Problem) -> Self {
        let listed = |matrix: &optread::CscMatrix| {
            let entries: Vec<_> =
                (0..matrix.columns()).flat_map(|j| matrix.column(j).map(move |(i, value)| ((j, i), value))).collect();
            entries.into_iter().collect()
        };
        let column = |j: usize| Column {
            name: if p.col_names.is_empty() { String::new() } else { p.col_names.at(j).into() },
            cost: p.c[j],
            lower: p.col_lower[j],
            upper: p.col_upper[j],
            integrality: p.integrality[j],
        };
        let blocks = &p.blocks;
        let entry = |matrix, k: usize| {
            ([matrix, blocks.block[k] as usize, blocks.row[k] as usize, blocks.col[k] as usize], blocks.data[k])
        };
        Self {
            maximize: p.sense == Sense::Max,
            offset: p.offset,
            rows: (0..p.a.rows).map(|i| (p.row_names.at(i).into(), p.row_lower[i], p.row_upper[i])).collect(),
            columns: (0..p.c.len()).map(column).collect(),
            a: listed(&p.a),
            q: p.q.as_ref().map(listed).unwrap_or_default(),
            cones: (0..p.cones.kind.len())
                .map(|k| p.cones.indptr.range(k).map(|k| p.cones.indices[k] as usize).collect())
                .collect(),
            sizes: blocks
                .sizes
                .iter()
                .zip(&*blocks.diagonal)
                .map(|(&size, &diagonal)| i64::from(size) * (1 - 2 * i64::from(diagonal)))
                .collect(),
            entries: (0..blocks.indptr.len() - 1)
                .flat_map(|matrix| blocks.indptr.range(matrix).map(move |k| entry(matrix, k)))
                .collect(),
        }
    }
}

/// The model, or the first error and its line.
pub type Outcome = Result<Model, (ErrorKind, u64)>;
type Step<T = ()> = Result<T, ErrorKind>;

fn lines(text: &str) -> Vec<(u64, String)> {
    (1..).zip(text.replace("\r\n", "\n").replace('\r', "\n").lines().map(String::from)).collect()
}

fn number(field: &str) -> Step<f64> {
    field.replace('D', "e").parse().ok().filter(|value: &f64| !value.is_nan()).ok_or(InvalidNumber)
}

fn finite(field: &str) -> Step<f64> {
    Some(number(field)?).filter(|value| value.is_finite()).ok_or(NonFiniteCoefficient)
}

fn bound(value: f64) -> f64 {
    if value.abs() >= 1e20 { INF * value.signum() } else { value }
}

#[derive(Default)]
struct Mps {
    model: Model,
    fixed: bool,
    section: String,
    /// Type, right-hand side and range of each constraint.
    rows: Vec<(char, f64, Option<f64>)>,
    free_rows: Vec<String>,
    marked: bool,
    open: Option<String>,
    rows_of_open: Vec<String>,
    /// For each column: whether it has had any bound, and a lower one.
    bounded: BTreeMap<usize, bool>,
    first_set: Option<String>,
    /// The sums of the two triangles of a QMATRIX.
    triangles: BTreeMap<(usize, usize), [f64; 2]>,
}

pub fn mps(text: &str, fixed: bool) -> Outcome {
    let (mut reader, lines) = (Mps { fixed, ..Mps::default() }, lines(text));
    for (at, line) in lines.iter().filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('*')) {
        let mut fields: Vec<&str> = line.split_whitespace().collect();
        if fields == ["ENDATA"] {
            return Ok(reader.finish());
        }
        let step = if !line.starts_with([' ', '\t']) {
            reader.header(&fields)
        } else {
            if fixed {
                let cut = |(from, to): (usize, usize)| line.get(from..to.min(line.len())).unwrap_or("").trim();
                fields = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)]
                    .map(cut)
                    .into_iter()
                    .filter(|field| !field.is_empty())
                    .collect();
            }
            reader.data(&fields)
        };
        step.map_err(|kind| (kind, *at))?;
    }
    Err((MissingEndata, lines.len() as u64))
}

impl Mps {
    fn header(&mut self, fields: &[&str]) -> Step {
        match fields[0] {
            "OBJSENSE" => self.model.maximize = fields[1] == "MAX",
            "CSECTION" => self.model.cones.push(Vec::new()),
            "NAME" | "ROWS" | "COLUMNS" | "RHS" | "RANGES" | "BOUNDS" | "QUADOBJ" | "QMATRIX" => {}
            _ => return Err(UnknownSection),
        }
        (self.section, self.first_set) = (fields[0].into(), None);
        Ok(())
    }

    fn data(&mut self, fields: &[&str]) -> Step {
        match (&self.section[..], fields) {
            ("ROWS", [kind, name]) => self.declare_row(kind, name),
            ("COLUMNS", [_, "'MARKER'", marker]) => {
                (self.marked, self.open) = (*marker == "'INTORG'", None);
                Ok(())
            }
            ("BOUNDS", [kind, set, column, value @ ..]) if value.len() < 2 => {
                self.bound(kind, set, column, value.first().copied())
            }
            ("CSECTION", [name]) => {
                let member = self.column(name).ok_or(UnknownColumn)?;
                self.model.cones.last_mut().unwrap().push(member);
                Ok(())
            }
            ("COLUMNS" | "RHS" | "RANGES" | "QUADOBJ" | "QMATRIX", [first, pairs @ ..])
                if matches!(pairs.len(), 2 | 4) =>
            {
                pairs.chunks(2).try_for_each(|pair| match &self.section[..] {
                    "COLUMNS" => self.entry(first, pair[0], pair[1]),
                    "RHS" | "RANGES" => self.row_value(first, pair[0], pair[1]),
                    _ => self.term(first, pair[0], pair[1]),
                })
            }
            // With a value missing, the set passes for a row.
            ("RHS" | "RANGES", _) if !self.fixed => Err(UnknownRow),
            _ => Err(IllegalDataLine),
        }
    }

    /// `None` for a free row.
    fn row(&self, name: &str) -> Step<Option<usize>> {
        let constraint = self.model.rows.iter().position(|row| row.0 == name);
        if constraint.is_some() || self.free_rows.iter().any(|free| free == name) {
            Ok(constraint)
        } else {
            Err(UnknownRow)
        }
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.model.columns.iter().position(|column| column.name == name)
    }

    fn column_or_new(&mut self, name: &str) -> usize {
        self.column(name).unwrap_or_else(|| {
            self.model.columns.push(Column { name: name.into(), upper: INF, ..Column::default() });
            self.model.columns.len() - 1
        })
    }

    fn declare_row(&mut self, kind: &str, name: &str) -> Step {
        match kind {
            _ if self.row(name).is_ok() => return Err(RepeatedRow),
            "N" => self.free_rows.push(name.into()),
            "E" | "L" | "G" => {
                self.rows.push((kind.parse().unwrap(), 0.0, None));
                self.model.rows.push((name.into(), 0.0, 0.0));
            }
            _ => return Err(UnknownRowType),
        }
        Ok(())
    }

    fn entry(&mut self, column: &str, row: &str, value: &str) -> Step {
        if self.open.as_deref() != Some(column) {
            if self.column(column).is_some() {
                return Err(SplitColumn);
            }
            let (upper, integrality) = if self.marked { (1.0, 1) } else { (INF, 0) };
            self.model.columns.push(Column { name: column.into(), upper, integrality, ..Column::default() });
            (self.open, self.rows_of_open) = (Some(column.into()), Vec::new());
        }
        let (j, i, value) = (self.model.columns.len() - 1, self.row(row)?, finite(value)?);
        if value == 0.0 {
            return Ok(());
        }
        if self.rows_of_open.iter().any(|seen| seen == row) {
            return Err(RepeatedEntry);
        }
        self.rows_of_open.push(row.into());
        match i {
            Some(i) => _ = self.model.a.insert((j, i), value),
            None if row == self.free_rows[0] => self.model.columns[j].cost = value,
            None => {}
        }
        Ok(())
    }

    fn counts(&mut self, set: &str) -> bool {
        self.first_set.get_or_insert(set.into()) == set
    }

    fn row_value(&mut self, set: &str, row: &str, value: &str) -> Step {
        let (i, value, counts) = (self.row(row)?, number(value)?, self.counts(set));
        match (i, &self.section[..]) {
            _ if !counts => {}
            (Some(i), "RHS") => self.rows[i].1 = bound(value),
            (Some(i), _) => self.rows[i].2 = Some(bound(value)),
            (None, "RHS") if row == self.free_rows[0] => self.model.offset = -finite(&value.to_string())?,
            _ => {}
        }
        Ok(())
    }

    fn bound(&mut self, kind: &str, set: &str, name: &str, value: Option<&str>) -> Step {
        if !["UP", "LO", "FX", "FR", "MI", "PL", "BV", "LI", "UI", "SC", "SI"].contains(&kind) {
            return Err(UnknownBoundType);
        }
        let value = bound(value.map_or(Ok(INF), number)?);
        if !self.counts(set) {
            return Ok(());
        }
        let j = self.column_or_new(name);
        let column = &mut self.model.columns[j];
        if !self.bounded.contains_key(&j) {
            column.upper = INF;
        }
        let has_lower = self.bounded.entry(j).or_default();
        (column.lower, column.upper) = match kind {
            "UP" | "UI" if value < 0.0 && !*has_lower => (-INF, value),
            "UP" | "UI" | "SC" | "SI" => (column.lower, value),
            "LO" | "LI" => (value, column.upper),
            "FX" => (value, value),
            "FR" => (-INF, INF),
            "MI" => (-INF, column.upper),
            "PL" => (column.lower, INF),
            _ => (column.lower.max(0.0), column.upper.min(1.0)),
        };
        *has_lower |= matches!(kind, "LO" | "LI" | "FX" | "FR" | "MI" | "BV");
        column.integrality |=
            u8::from(matches!(kind, "BV" | "LI" | "UI" | "SI")) | (2 * u8::from(kind.starts_with('S')));
        Ok(())
    }

    fn term(&mut self, first: &str, second: &str, value: &str) -> Step {
        let (a, b, value) = (self.column_or_new(first), self.column_or_new(second), finite(value)?);
        let position = (a.min(b), a.max(b));
        if self.section == "QMATRIX" && a != b {
            self.triangles.entry(position).or_default()[usize::from(a > b)] += value;
        } else {
            *self.model.q.entry(position).or_default() += value;
        }
        Ok(())
    }

    fn finish(mut self) -> Model {
        for (row, &(kind, rhs, range)) in self.model.rows.iter_mut().zip(&self.rows) {
            let far = |width: f64| if width.is_infinite() { width } else { bound(rhs + width) };
            (row.1, row.2) = match (kind, range) {
                ('E', None) => (rhs, rhs),
                ('L', None) => (-INF, rhs),
                ('G', None) => (rhs, INF),
                ('E', Some(range)) if range < 0.0 => (far(range), rhs),
                ('L', Some(range)) => (far(-range.abs()), rhs),
                (_, range) => (rhs, far(range.unwrap().abs())),
            };
        }
        self.model.q.extend(self.triangles.into_iter().map(|(position, [a, b])| (position, (a + b) / 2.0)));
        self.model.q.retain(|_, value| *value != 0.0);
        self.model
    }
}

/// The header must be four sound lines.
pub fn sdpa(text: &str) -> Outcome {
    let lines = lines(&text.replace([',', '(', ')', '{', '}'], " "));
    let data = lines.iter().filter(|(_, line)| !line.trim().is_empty() && !line.starts_with(['*', '"']));
    let mut data = data.map(|(at, line)| (*at, line.split_whitespace().collect::<Vec<_>>())).skip(2);
    let sizes = data.next().unwrap().1.iter().map(|size| size.parse().unwrap()).collect();
    let column = |cost: &&str| Column { cost: number(cost).unwrap(), lower: -INF, upper: INF, ..Column::default() };
    let mut model = Model { sizes, columns: data.next().unwrap().1.iter().map(column).collect(), ..Model::default() };
    for (at, fields) in data {
        sdpa_entry(&mut model, &fields).map_err(|kind| (kind, at))?;
    }
    Ok(model)
}

fn sdpa_entry(model: &mut Model, fields: &[&str]) -> Step {
    let [matrix, block, row, column, value, ..] = fields else { return Err(TooFewTokens) };
    let index = |field: &str, first: i64, last: usize, outside| {
        let index: i64 = field.parse().map_err(|_| InvalidInteger)?;
        if (first..=last as i64).contains(&index) { Ok((index - first) as usize) } else { Err(outside) }
    };
    let matrix = index(matrix, 0, model.columns.len(), MatrixOutOfRange)?;
    let block = index(block, 1, model.sizes.len(), BlockOutOfRange)?;
    let size = model.sizes[block].unsigned_abs() as usize;
    let (row, column) = (index(row, 1, size, RowOutOfRange)?, index(column, 1, size, ColumnOutOfRange)?);
    match finite(value) {
        Ok(0.0) => Ok(()),
        _ if model.sizes[block] < 0 && row != column => Err(OffDiagonalEntry),
        value => model
            .entries
            .insert([matrix, block, row.min(column), row.max(column)], value?)
            .map_or(Ok(()), |_| Err(RepeatedEntry)),
    }
}
