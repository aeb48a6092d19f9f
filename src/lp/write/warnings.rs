//! Parts of a problem that LP holds, but that a solver misreads or refuses.
//!
//! Each rule was found by having CBC, CPLEX, Gurobi, HiGHS and SCIP solve a file with such a part. A
//! feature that a solver simply lacks, such as CBC quadratic terms, is no fault of the file and gives no warning.

use crate::builder::bounds::INFINITE;
use crate::builder::sets::has_ties;
use crate::output::WriteWarnings;
use crate::problem::integrality::{INTEGER, SEMI};
use crate::problem::{GeneralConstraints, NamesOrNumbered, Problem, row_kind};

/// Warns of the items of one list.
struct ListWarnings<'a> {
    what: &'static str,
    labels: NamesOrNumbered<'a>,
    warnings: &'a mut WriteWarnings,
}

impl ListWarnings<'_> {
    fn warn(&mut self, mut items: impl Iterator<Item = usize>, reading: &'static str, remedy: &'static str) {
        if let Some(first) = items.next() {
            self.warnings.add_many(self.what, self.labels.text(first).as_bytes(), reading, remedy, 1 + items.count());
        }
    }

    fn warn_where(&mut self, holds: impl Fn(usize) -> bool, reading: &'static str, remedy: &'static str) {
        self.warn((0..self.labels.count).filter(|&i| holds(i)), reading, remedy);
    }

    fn warn_of_infinities(&mut self, lower: &[f64], upper: &[f64]) {
        let reading =
            "has a bound that is infinite on the wrong side, which HiGHS refuses, and Gurobi, SCIP and CBC can misread";
        self.warn_where(|i| lower[i] == f64::INFINITY || upper[i] == f64::NEG_INFINITY, reading, "make it finite");
    }
}

pub fn add(problem: &Problem, warnings: &mut WriteWarnings) {
    objective(problem, warnings);
    columns(problem, &mut ListWarnings { what: "column", labels: NamesOrNumbered::columns(problem), warnings });
    let rows = &mut ListWarnings { what: "row", labels: NamesOrNumbered::rows(problem), warnings };
    rows.warn_of_infinities(&problem.row_lower, &problem.row_upper);
    row_kinds(problem, rows);
    special_rows(problem, rows);
    sets(problem, &mut ListWarnings { what: "set", labels: NamesOrNumbered::sos(problem), warnings });
    general(
        problem,
        &mut ListWarnings { what: "constraint", labels: NamesOrNumbered::general_constraints(problem), warnings },
    );
}

fn positions(items: &[i32]) -> impl Iterator<Item = usize> + Clone + '_ {
    items.iter().map(|&i| i as usize)
}

fn objective(problem: &Problem, warnings: &mut WriteWarnings) {
    if problem.offset.abs() >= INFINITE {
        let reading = "has an offset of 1e20 or more, which HiGHS misreads, and SCIP and CBC refuse";
        warnings.add("objective", problem.objective_label().as_bytes(), reading, "scale it");
    }
}

fn columns(problem: &Problem, list: &mut ListWarnings) {
    let (lower, upper, kinds) = (&problem.col_lower[..], &problem.col_upper[..], &problem.integrality[..]);
    list.warn_of_infinities(lower, upper);
    let reading = "is semi-continuous without an upper bound, which CBC can refuse";
    list.warn_where(|j| kinds[j] & SEMI != 0 && upper[j] == f64::INFINITY, reading, "give it one");
    let reading = "is semi-continuous and can be negative, which HiGHS refuses, and CPLEX, SCIP and CBC can misread";
    list.warn_where(|j| kinds[j] & SEMI != 0 && lower[j] < 0.0, reading, "use Gurobi");
    let is_binary = |j: usize| kinds[j] == INTEGER && lower[j] >= 0.0 && upper[j] <= 1.0;
    let reading = "is an indicator but not binary, which CPLEX makes integer and SCIP refuses";
    list.warn(positions(&problem.indicators.column).filter(|&j| !is_binary(j)), reading, "make it binary");
}

fn row_kinds(problem: &Problem, list: &mut ListWarnings) {
    let (kinds, levels) = (&problem.row_kind[..], &problem.lazy_level[..]);
    let Some(first) = kinds.iter().position(|&kind| kind != row_kind::ORDINARY) else { return };
    list.warn_where(|i| levels[i] > 0, "has a lazy level, which CPLEX and SCIP refuse", "set lazy_level to 0");
    let reading = "follows a lazy row or user cut, which Gurobi refuses and CBC misreads";
    list.warn_where(|i| i > first && kinds[i] == row_kind::ORDINARY, reading, "put the ordinary rows first");
}

fn special_rows(problem: &Problem, list: &mut ListWarnings) {
    let (quadratic, switched) = (&problem.quadratic_constraints.row, positions(&problem.indicators.row));
    let both = switched.clone().filter(|&i| quadratic.binary_search(&(i as i32)).is_ok());
    let reading = "is quadratic and has an indicator, which Gurobi, CPLEX and SCIP refuse";
    list.warn(both, reading, "move its quadratic terms to a row of their own");
    let late = positions(quadratic).chain(switched).filter(|&i| problem.row_kind[i] != row_kind::ORDINARY);
    let reading = "is lazy or a user cut but not linear, which Gurobi, CPLEX and SCIP can misread or refuse";
    list.warn(late, reading, "make it an ordinary row");
}

fn sets(problem: &Problem, list: &mut ListWarnings) {
    let all = &problem.sos;
    let is_tied = |k: usize| has_ties(&mut all.weights[all.indptr.range(k)].to_vec());
    list.warn_where(is_tied, "has equal weights, which CPLEX refuses and CBC misreads", "make them differ");
}

fn general(problem: &Problem, list: &mut ListWarnings) {
    let nonlinear = |k: usize| problem.general_constraints.kind[k] == GeneralConstraints::NLCONS;
    let reading = "is of the kind NLCONS and follows one of another kind, which Gurobi refuses";
    list.warn_where(|k| k > 0 && nonlinear(k) && !nonlinear(k - 1), reading, "put the NLCONS constraints first");
}
