//! The names that a file will use.

use super::{misread, name_rules};
use crate::error::Result;
use crate::options::Options;
use crate::output::names::{
    index_where, numbered_objectives, numbered_stem, output_names, refuse, require_unique, unused,
};
use crate::output::{NameStyle, WriteWarnings, repeated};
use crate::problem::{Names, NamesOrNumbered, Problem};

/// An empty name stands for an item that is written without a label.
pub struct OutputNames {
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
    pub warnings: WriteWarnings,
}

impl OutputNames {
    pub fn new(problem: &Problem, name_style: NameStyle, options: &Options) -> Result<Self> {
        // The added columns avoid the problem's own names even where those are not written, so that a solution fits.
        let (own, mut problem) = (&problem.col_names, problem.clone());
        let offsets = index_where(own, |name| name.starts_with(b"offset"))?;
        if name_style == NameStyle::Numbered {
            problem.drop_names();
        }
        let columns = output_names(NamesOrNumbered::columns(&problem), name_style)?;
        require_unique("column", &columns, options)?;
        let mut names = Self {
            title: title(&problem.name, name_style)?,
            objectives: objectives(&problem, name_style, options)?,
            rows: labels(NamesOrNumbered::rows(&problem), name_style)?,
            sos: labels(NamesOrNumbered::sos(&problem), name_style)?,
            // Without a label, a constraint could pass for more of the one before.
            general: output_names(NamesOrNumbered::general_constraints(&problem), name_style)?,
            offset: unused("offset", |name| offsets.find(name).is_some()),
            slack: numbered_stem("range", &[own]),
            columns,
            warnings: WriteWarnings::default(),
        };
        names.validate_lists()?;
        names.validate_uses(&problem)?;
        if !names.sos.is_empty() {
            names.warn_of_repeated_sets(options)?;
        }
        if name_style != NameStyle::Numbered && !problem.row_names.is_empty() {
            names.warn_of_repeated_rows(options)?;
        }
        Ok(names)
    }

    fn validate_lists(&mut self) -> Result<()> {
        let warnings = &mut self.warnings;
        if let Some(reading) = misread::title(&self.title) {
            warnings.add("problem", self.title.as_bytes(), reading, "shorten it");
        }
        validate("column", &self.columns, name_rules::column, misread::column, warnings)?;
        validate("objective", &self.objectives, name_rules::objective, misread::row, warnings)?;
        validate("row", &self.rows, name_rules::label, misread::row, warnings)?;
        validate("set", &self.sos, name_rules::set, misread::label, warnings)?;
        validate("constraint", &self.general, name_rules::constraint, misread::label, warnings)
    }

    /// Some sections hold fewer names of columns than a row does.
    fn validate_uses(&mut self, problem: &Problem) -> Result<()> {
        let listed = (0..problem.c.len()).filter(|&j| problem.integrality[j] != 0).map(|j| self.columns.raw(j));
        for (name, reading) in listed.clone().filter_map(|name| Some((name, misread::listed(name)?))) {
            self.warnings.add_name("column", name, reading);
        }
        let piecewise = problem.piecewise_objectives.column.iter().map(|&j| self.columns.raw(j as usize));
        let mut faults = (listed.filter_map(|name| Some((name, name_rules::listed(name)?))))
            .chain(piecewise.filter_map(|name| Some((name, name_rules::piecewise(name)?))));
        faults.next().map_or(Ok(()), |(name, why)| Err(refuse("column", name, why)))
    }

    fn warn_of_repeated_rows(&mut self, options: &Options) -> Result<()> {
        // CBC counts the objective among the rows, and has a name for one that has none.
        let objective = Some(self.objectives.raw(0)).filter(|name| !name.is_empty()).unwrap_or(b"obj");
        let like_objective = (0..self.rows.len()).find(|&i| self.rows.raw(i) == objective);
        for i in repeated(&self.rows, options)?.into_iter().chain(like_objective) {
            let reading = "has the name of another or of the objective, for which CBC drops the names of all rows";
            self.warnings.add_name("row", self.rows.raw(i), reading);
        }
        Ok(())
    }

    fn warn_of_repeated_sets(&mut self, options: &Options) -> Result<()> {
        for k in repeated(&self.sos, options)? {
            self.warnings.add_name("set", self.sos.raw(k), "has the name of another, which CBC can refuse");
        }
        Ok(())
    }
}

fn validate(
    what: &'static str,
    names: &Names,
    fault: impl Fn(&[u8], bool) -> Option<&'static str>,
    misread: impl Fn(&[u8], bool) -> misread::MisreadCauses,
    warnings: &mut WriteWarnings,
) -> Result<()> {
    let plain = name_rules::is_plain(&names.bytes);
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
fn labels(labels: NamesOrNumbered, name_style: NameStyle) -> Result<Names> {
    if labels.names.is_empty() { output_names(labels, name_style) } else { encoded(labels.names, name_style) }
}

fn encoded(names: &Names, name_style: NameStyle) -> Result<Names> {
    if name_style == NameStyle::Utf8 && !names.bytes.is_ascii() {
        return Names::new(names.iter().map(String::from));
    }
    Ok(names.clone())
}

fn objectives(problem: &Problem, name_style: NameStyle, options: &Options) -> Result<Names> {
    let several = &problem.objectives.names;
    if name_style == NameStyle::Numbered {
        return Names::new(numbered_objectives(several.len().max(1), 0));
    }
    if several.is_empty() {
        return Names::new([&problem.objective_name]);
    }
    if (0..several.len()).any(|k| several.raw(k).is_empty()) {
        return Err(refuse("objective", b"", "is empty"));
    }
    require_unique("objective", several, options)?;
    encoded(several, name_style)
}

fn title(name: &str, name_style: NameStyle) -> Result<String> {
    match name_rules::title(name) {
        None => Ok(name.into()),
        Some(_) if name_style == NameStyle::Numbered => Ok(String::new()),
        Some(why) => Err(refuse("problem", name.as_bytes(), why)),
    }
}
