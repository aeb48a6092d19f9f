//! Finds out under which names the solver knew the columns: their own, numbered ones or repaired ones.

use super::columns::ColumnLookup;
use crate::error::{Diagnostic, ErrorKind, Fault, Place, Result, Severity, SolutionError, Word};
use crate::memory::Array;
use crate::options::Options;
use crate::output::repair::{NameKind, NameRules, repaired_columns};
use crate::problem::{Names, NamesOrNumbered, Problem};
use crate::source::PassResult;
use crate::{lp, mps};

type Pass = PassResult<Array<f64>>;

/// The solution as it reads under one set of names.
struct Reading {
    pass: Pass,
    /// How often the file has a name of the set in another spelling.
    respelled: usize,
}

impl Reading {
    fn fits(&self) -> bool {
        self.pass.first_error().is_none()
    }

    fn has_error(&self, kind: ErrorKind) -> bool {
        self.pass.first_error().is_some_and(|error| error.kind() == kind)
    }

    fn unknown_name(&self) -> Option<&Word> {
        match &self.pass.first_error()?.fault {
            Fault::Solution(SolutionError::UnknownColumn { column, .. }) => Some(column),
            _ => None,
        }
    }

    /// The least is the best: one that fits with the fewest other spellings, or else the one that gets furthest.
    fn rank(&self) -> (u64, usize) {
        self.pass.first_error().map_or((0, self.respelled), |error| (u64::MAX - error.line, 0))
    }
}

/// Makes an `attempt` with the problem's own names, and if those leave doubt, with those that `write` can give.
pub fn by_any_names(
    problem: &Problem,
    options: &Options,
    attempt: impl Fn(&ColumnLookup) -> Result<Pass>,
) -> Result<Pass> {
    let read_by =
        |columns: &ColumnLookup| attempt(columns).map(|pass| Reading { pass, respelled: columns.respelled() });
    let read = |names: &Names| read_by(&ColumnLookup::new(names, problem, options)?);
    let (own, may_be_renamed) = by_own_names(ColumnLookup::new(&problem.col_names, problem, options)?, read_by)?;
    if problem.col_names.is_empty() || !may_be_renamed {
        return Ok(own.pass);
    }
    if own.has_error(ErrorKind::UnknownColumn)
        && let numbered = read(&Names::default())?
        && numbered.fits()
    {
        return Ok(numbered.pass);
    }
    let (free, fixed) = (mps::SafeNames { problem, fixed: false }, mps::SafeNames { problem, fixed: true });
    let mut repairs =
        vec![repaired_columns(problem, &free, options)?, repaired_columns(problem, &lp::SafeNames(problem), options)?];
    // This one takes long, since most names clash once they are cut.
    if own.unknown_name().is_none_or(|name| name.0.chars().count() <= fixed.longest(NameKind::Column)) {
        repairs.push(repaired_columns(problem, &fixed, options)?);
    }
    let mut readings = vec![own];
    for (k, names) in repairs.iter().enumerate() {
        if *names != problem.col_names && !repairs[..k].contains(names) {
            readings.push(read(names)?);
        }
    }
    Ok(best(problem, readings))
}

/// The reading under the problem's own names, and whether the solver may have known the columns by others.
fn by_own_names(columns: ColumnLookup, read_by: impl Fn(&ColumnLookup) -> Result<Reading>) -> Result<(Reading, bool)> {
    let own = read_by(&columns)?;
    let may_be_renamed = if own.has_error(ErrorKind::RepeatedEntry) {
        // A repair leaves a shared name to the first of its columns. Only an unknown name shows that there was one.
        read_by(&columns.passing_over_shared_names())?.has_error(ErrorKind::UnknownColumn)
    } else {
        own.has_error(ErrorKind::UnknownColumn) || own.respelled > 0
    };
    Ok((own, may_be_renamed))
}

/// Warns if another reading is as good, and gives another point.
fn best(problem: &Problem, mut readings: Vec<Reading>) -> Pass {
    readings.sort_by_key(Reading::rank);
    let mut best = readings.remove(0);
    let rivals = readings.iter().filter(|other| other.fits() && other.respelled == best.respelled);
    let first_difference = |other: &Reading| {
        let mut pairs = best.pass.value.as_ref()?.iter().zip(other.pass.value.as_ref()?.iter());
        pairs.position(|(own, other)| own.to_bits() != other.to_bits())
    };
    if let Some(j) = rivals.filter_map(first_difference).next() {
        let column = NamesOrNumbered::columns(problem).text(j).as_bytes().into();
        let reading =
            "the names that were repaired for different formats fit alike, but give different values to the column";
        let doubt = SolutionError::RepeatedEntry { column, reading };
        best.pass.diagnostics.insert(0, Diagnostic::new(Severity::Warning, Place::line(1), doubt.into()));
    }
    best.pass
}
