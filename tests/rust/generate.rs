//! Random files in many styles, about half of them with a fault or two.

use fastrand::Rng;

struct Writer {
    random: Rng,
    fixed: bool,
    /// One in so many chances to make a fault is taken; 0 for none.
    faults: usize,
    line_end: &'static str,
    text: String,
}

impl Writer {
    fn new(seed: u64, fixed: bool) -> Self {
        let mut random = Rng::with_seed(seed);
        let (faults, line_end) = ([0, 0, 150, 900][random.usize(..4)], ["\n", "\n", "\r\n", "\r"][random.usize(..4)]);
        Self { random, fixed, faults, line_end, text: String::new() }
    }

    fn one_in(&mut self, chances: usize) -> bool {
        chances > 0 && self.random.usize(..chances) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    /// `sound`, or now and then `faulty`.
    fn or(&mut self, sound: &str, faulty: &str) -> String {
        if self.one_in(self.faults) { faulty } else { sound }.into()
    }

    fn line(&mut self, line: &str) {
        if self.one_in(15) {
            let filler = self.pick(&["", "* a remark", " \t", "*"]);
            self.text += &format!("{filler}{}", self.line_end);
        }
        self.text += &format!("{line}{}", self.line_end);
    }

    /// A data line from its six fields, of which any may be empty.
    fn card(&mut self, fields: &[&str]) {
        let mut line = String::new();
        for (field, start) in fields.iter().zip([1, 4, 14, 24, 39, 49]).filter(|(field, _)| !field.is_empty()) {
            let gap = if self.fixed {
                " ".repeat(start - line.len())
            } else {
                self.pick(&[" ", " ", "  ", "\t", "                              "]).into()
            };
            line += &(gap + field);
        }
        self.line(&line);
    }

    fn pairs(&mut self, first: &str, mut pairs: &[(String, String)]) {
        while !pairs.is_empty() {
            let now;
            (now, pairs) = pairs.split_at(self.random.usize(1..=pairs.len().min(2)));
            let mut fields: Vec<&str> =
                ["", first].into_iter().chain(now.iter().flat_map(|(name, value)| [&name[..], value])).collect();
            if self.one_in(self.faults) {
                fields.pop();
            }
            self.card(&fields);
        }
    }

    fn number(&mut self) -> String {
        let value = (self.random.f64() - 0.4) * 10f64.powi(self.random.i32(-4..5));
        let sound = match self.random.u8(..if self.fixed { 6 } else { 9 }) {
            0 | 1 => self.random.i32(-2..12).to_string(),
            2 | 3 => format!("{value:.3}"),
            4 => format!("{value:.2e}").replace('e', "D"),
            5 => self.pick(&["0", "1.", "-.5", "+7", "1e25"]).into(),
            6 => format!("{value:.12}e+0{}", self.random.u8(..4)),
            _ => value.to_string(),
        };
        let faulty = self.pick(&["nan", "1x", "1e999", "--1"]);
        self.or(&sound, faulty)
    }

    fn names(&mut self, stem: &str, count: usize) -> Vec<String> {
        let (style, base) = (self.random.u8(..if self.fixed { 5 } else { 8 }), self.random.usize(..120));
        let name = |i: usize| match style {
            0 => format!("{stem}{}", base + i),
            1 => format!("{stem}{:06}", base + i),
            2 => format!("{stem}{}", if i == count / 5 { 7000 } else { base + i }),
            3 => format!("{stem}{:x}", i * 2654435 % 0xFFFFF),
            4 if self.fixed => format!("{stem} {i}"),
            4 => format!("{stem}$é{i}"),
            5 => format!("{stem}_balance(region_{},t{i})", i % 3),
            6 => format!("{}{i}", stem.repeat(1 + i * 7 % 40)),
            _ => format!("{stem}{i}{}", "_".repeat(300)),
        };
        (0..count).map(name).collect()
    }

    /// Up to `most` of `names` with a value each, in order or shuffled.
    fn some(&mut self, names: &[String], most: usize) -> Vec<(String, String)> {
        let mut chosen: Vec<usize> = (0..names.len()).collect();
        self.random.shuffle(&mut chosen);
        chosen.truncate(self.random.usize(1..=most));
        if self.one_in(2) {
            chosen.sort();
        }
        let pair = |i: &usize| {
            let other = if self.one_in(2) { "nowhere" } else { &names[chosen[0]] };
            (self.or(&names[*i], other), self.number())
        };
        chosen.iter().map(pair).collect()
    }

    fn rows(&mut self) -> Vec<String> {
        let count = self.random.usize(1..60);
        let mut rows = self.names("r", count);
        for free in ["cost", "spare"].into_iter().take(self.pick(&[0, 1, 1, 1, 2])) {
            let at = if self.one_in(2) { 0 } else { self.random.usize(..=rows.len()) };
            rows.insert(at, free.into());
        }
        self.line("ROWS");
        for (i, row) in rows.iter().enumerate() {
            let kind = if row.starts_with('r') { self.pick(&["E", "L", "G"]) } else { "N" };
            let (kind, name) = if self.one_in(self.faults) {
                ("Q".into(), row.clone())
            } else {
                (kind.to_owned(), self.or(row, &rows[i / 2]))
            };
            self.card(&[&kind, &name]);
        }
        rows
    }

    fn columns(&mut self, rows: &[String]) -> Vec<String> {
        let (count, most, mut marked) = (self.random.usize(1..40), self.pick(&[2, 6, 40]), false);
        let columns = self.names("x", count);
        self.line("COLUMNS");
        for (j, column) in columns.iter().enumerate() {
            if self.one_in(6) {
                marked = !marked;
                self.card(&["", "M", "'MARKER'", "", if marked { "'INTORG'" } else { "'INTEND'" }]);
            }
            let (name, entries) = (self.or(column, &columns[j / 2]), self.some(rows, most));
            self.pairs(&name, &entries);
        }
        columns
    }

    fn bounds(&mut self, columns: &[String]) {
        for (column, value) in [self.some(columns, 40), self.some(columns, 10)].concat() {
            let kind = self.pick(&["UP", "UP", "LO", "FX", "FR", "MI", "PL", "BV", "LI", "UI", "SC", "SI"]);
            let value = if matches!(kind, "FR" | "MI" | "PL" | "BV") { "" } else { &value };
            let (kind, set) = (self.or(kind, "XX"), if self.one_in(12) { "other" } else { "bnd" });
            let column = if self.one_in(40) { "extra" } else { &column };
            self.card(&[&kind, set, column, value]);
        }
    }

    fn section(&mut self, section: &str, rows: &[String], columns: &[String]) {
        let header = self.or(section, "BOUNDZ");
        self.line(&header);
        match section {
            "BOUNDS" => self.bounds(columns),
            "RHS" | "RANGES" => ["set", "other", "set"].into_iter().for_each(|set| {
                let values = self.some(rows, 30);
                self.pairs(set, &values);
            }),
            "QUADOBJ" | "QMATRIX" => {
                let in_order = self.one_in(2);
                for j in 0..columns.len() {
                    let mut terms = self.some(&columns[if in_order { j } else { 0 }..], if in_order { 2 } else { 5 });
                    terms.extend(self.one_in(60).then(|| ("late".into(), "1".into())));
                    self.pairs(&columns[j], &terms);
                }
            }
            _ => self.some(columns, 8).into_iter().for_each(|(member, _)| self.card(&["", &member])),
        }
    }
}

pub fn mps(seed: u64, fixed: bool) -> String {
    let mut writer = Writer::new(seed, fixed);
    writer.line("NAME          random");
    if writer.one_in(3) {
        writer.line("OBJSENSE MAX");
    }
    let rows = writer.rows();
    let columns = writer.columns(&rows);
    let mut sections =
        ["RHS", "RANGES", "BOUNDS", writer.pick(&["QUADOBJ", "QMATRIX"]), "CSECTION a 0 QUAD", "CSECTION b RQUAD"];
    writer.random.shuffle(&mut sections);
    for section in &sections[writer.random.usize(..3)..] {
        writer.section(section, &rows, &columns);
    }
    if !writer.one_in(writer.faults / 20) {
        writer.text += "ENDATA";
    }
    writer.text
}

pub fn sdpa(seed: u64) -> String {
    let mut writer = Writer::new(seed, false);
    let (n, count) = (writer.random.usize(1..12), writer.random.usize(1..4));
    let sizes: Vec<i64> = (0..count).map(|_| writer.pick(&[1, 3, -4, 12, 1_000_000_000])).collect();
    let listed = |items: Vec<String>| format!("{{{}}}", items.join(", "));
    for line in [
        format!("{n} = n"),
        count.to_string(),
        listed(sizes.iter().map(i64::to_string).collect()),
        listed(vec!["-1.5".into(); n]),
    ] {
        writer.line(&line);
    }
    let mut positions = Vec::new();
    for _ in 0..writer.random.usize(1..150) {
        let block = writer.random.usize(..count);
        let row = writer.random.i64(1..=sizes[block].abs());
        positions.push([
            writer.random.i64(0..=n as i64),
            block as i64 + 1,
            row,
            writer.random.i64(row..=sizes[block].max(row)),
        ]);
    }
    positions.sort();
    positions.dedup();
    if writer.one_in(2) {
        writer.random.shuffle(&mut positions);
    }
    for k in 0..positions.len() {
        let mut position = positions[if writer.one_in(writer.faults / 4) { k / 2 } else { k }];
        if writer.one_in(4) {
            position.swap(2, 3);
        }
        let index = |index: i64| {
            let faulty = writer.pick(&["0", "2", "13", "-1", "1.5"]);
            writer.or(&index.to_string(), faulty)
        };
        let mut fields = position.map(index).to_vec();
        fields.extend((k == 0 || !writer.one_in(writer.faults)).then(|| writer.number()));
        let (gap, remark) = (
            writer.pick(&[" ", " ", " ", ", ", "\t"]),
            if fields.len() == 5 && writer.one_in(20) { " remark" } else { "" },
        );
        writer.line(&(fields.join(gap) + remark));
    }
    writer.text
}
