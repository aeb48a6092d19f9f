//! The names that a file will use.

use super::{misread, words};
use crate::error::Result;
use crate::options::Options;
use crate::output::names::{numbered_objectives, refuse, spelled, unique, unused};
use crate::output::{Spelling, Warnings};
use crate::problem::{Labels, Names, Problem};
use crate::text::NameIndex;

/// An empty name stands for an item that is written without a label.
pub struct Naming {
    pub title: String,
    /// That of `c`, or those of several objectives.
    pub objectives: Names,
    pub rows: Names,
    pub columns: Names,
    pub sos: Names,
    pub general: Names,
    /// The column that carries the offsets.
    pub offset: Vec<u8>,
    /// A range's slack is called this and the number of its row.
    pub slack: Vec<u8>,
    pub warnings: Warnings,
}

impl Naming {
    pub fn new(problem: &Problem, spelling: Spelling, options: &Options) -> Result<Self> {
        // The added columns avoid the problem's own names even where those are not written, so that a solution fits.
        let (own, mut problem) = (&problem.col_names, problem.clone());
        let is_dropped = |name: &[u8]| spelling == Spelling::Numbered && (0..own.len()).any(|j| own.raw(j) == name);
        if spelling == Spelling::Numbered {
            problem.drop_names();
        }
        let columns = spelled(Labels::columns(&problem), spelling)?;
        let index = unique("column", &columns, options)?;
        let mut naming = Self {
            title: title(&problem.name, spelling)?,
            objectives: objectives(&problem, spelling, options)?,
            rows: labels(Labels::rows(&problem), spelling)?,
            sos: labels(Labels::sos(&problem), spelling)?,
            // Without a label, a constraint could pass for more of the one before.
            general: spelled(Labels::general_constraints(&problem), spelling)?,
            offset: unused("offset", |name| index.find(name).is_some() || is_dropped(name)),
            slack: slack_stem(own),
            columns,
            warnings: Warnings::default(),
        };
        naming.vet_lists()?;
        naming.vet_uses(&problem)?;
        naming.warn_of_repeated_sets()?;
        if spelling != Spelling::Numbered && !problem.row_names.is_empty() {
            naming.warn_of_repeated_rows(options)?;
        }
        Ok(naming)
    }

    fn vet_lists(&mut self) -> Result<()> {
        let warnings = &mut self.warnings;
        if let Some(reading) = misread::title(&self.title) {
            warnings.add("problem", self.title.as_bytes(), reading, "shorten it");
        }
        vet("column", &self.columns, words::column, misread::column, warnings)?;
        vet("objective", &self.objectives, words::objective, misread::row, warnings)?;
        vet("row", &self.rows, words::label, misread::row, warnings)?;
        vet("set", &self.sos, words::set, misread::label, warnings)?;
        vet("constraint", &self.general, words::constraint, misread::label, warnings)
    }

    /// Some sections hold fewer names of columns than a row does.
    fn vet_uses(&mut self, problem: &Problem) -> Result<()> {
        let listed = (0..problem.c.len()).filter(|&j| problem.integrality[j] != 0).map(|j| self.columns.raw(j));
        for (name, reading) in listed.clone().filter_map(|name| Some((name, misread::listed(name)?))) {
            self.warnings.add_name("column", name, reading);
        }
        let piecewise = problem.piecewise_objectives.column.iter().map(|&j| self.columns.raw(j as usize));
        let mut faults = (listed.filter_map(|name| Some((name, words::listed(name)?))))
            .chain(piecewise.filter_map(|name| Some((name, words::piecewise(name)?))));
        faults.next().map_or(Ok(()), |(name, why)| Err(refuse("column", name, why)))
    }

    fn warn_of_repeated_rows(&mut self, options: &Options) -> Result<()> {
        let index = NameIndex::build(&self.rows, |tasks| options.threads_for(tasks))?;
        let repeats = index.table.repeats(index.names.view(), |i| i)?;
        // CBC counts the objective among the rows, and has a name for one that has none.
        let objective = Some(self.objectives.raw(0)).filter(|name| !name.is_empty()).unwrap_or(b"obj");
        for i in repeats.iter().map(|&[i, ..]| i).chain(index.find(objective)) {
            let reading = "has the name of another or of the objective, for which CBC drops the names of all rows";
            self.warnings.add_name("row", self.rows.raw(i), reading);
        }
        Ok(())
    }

    fn warn_of_repeated_sets(&mut self) -> Result<()> {
        let named = (0..self.sos.len()).map(|k| self.sos.raw(k)).filter(|name| !name.is_empty());
        let index = NameIndex::new(&Names::new(named)?)?;
        for &[k, ..] in index.table.repeats(index.names.view(), |k| k)?.iter() {
            self.warnings.add_name("set", index.names.raw(k), "has the name of another, which CBC can refuse");
        }
        Ok(())
    }
}

fn vet(
    what: &'static str,
    names: &Names,
    fault: impl Fn(&[u8], bool) -> Option<&'static str>,
    misread: impl Fn(&[u8], bool) -> misread::Causes,
    warnings: &mut Warnings,
) -> Result<()> {
    let plain = words::is_plain(&names.bytes);
    for name in (0..names.len()).map(|i| names.raw(i)) {
        if let Some(why) = fault(name, plain) {
            return Err(refuse(what, name, why));
        }
        let causes = misread(name, plain);
        if causes.iter().any(Option::is_some) {
            causes.into_iter().flatten().for_each(|reading| warnings.add_name(what, name, reading));
        }
    }
    Ok(())
}

/// Numbered names for a list that has none at all. Otherwise a nameless item stays so.
fn labels(labels: Labels, spelling: Spelling) -> Result<Names> {
    if labels.names.is_empty() { spelled(labels, spelling) } else { encoded(labels.names, spelling) }
}

fn encoded(names: &Names, spelling: Spelling) -> Result<Names> {
    if spelling == Spelling::Utf8 && !names.bytes.is_ascii() {
        return Names::new(names.iter().map(String::from));
    }
    Ok(names.clone())
}

fn objectives(problem: &Problem, spelling: Spelling, options: &Options) -> Result<Names> {
    let several = &problem.objectives.names;
    if spelling == Spelling::Numbered {
        return Names::new(numbered_objectives(several.len().max(1), 0));
    }
    if several.is_empty() {
        return Names::new([&problem.objective_name]);
    }
    if (0..several.len()).any(|k| several.raw(k).is_empty()) {
        return Err(refuse("objective", b"", "is empty"));
    }
    unique("objective", several, options)?;
    encoded(several, spelling)
}

fn title(name: &str, spelling: Spelling) -> Result<String> {
    match words::title(name) {
        None => Ok(name.into()),
        Some(_) if spelling == Spelling::Numbered => Ok(String::new()),
        Some(why) => Err(refuse("problem", name.as_bytes(), why)),
    }
}

/// `range`, and so many underscores that no column is called that and a number.
fn slack_stem(columns: &Names) -> Vec<u8> {
    let underscores = |name: &[u8]| {
        let rest = name.strip_prefix(b"range")?;
        let count = rest.iter().position(|&byte| byte != b'_')?;
        rest[count..].iter().all(u8::is_ascii_digit).then_some(count)
    };
    let most = (0..columns.len()).filter_map(|j| underscores(columns.raw(j))).max().unwrap_or(0);
    [&b"range"[..], &b"_".repeat(most + 1)].concat()
}
