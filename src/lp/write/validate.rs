//! The parts and numbers that LP cannot hold so that they read back equal.

use super::general::{GeneralConstraintView, OPTIONS};
use super::rows::side;
use crate::builder::bounds::inconsistent;
use crate::error::{Error, Result, Word};
use crate::memory::Buffer;
use crate::output::require_below_infinity;
use crate::problem::feature::Feature;
use crate::problem::{NamesOrNumbered, Problem, features_in_refusal_order};

fn refuse(what: impl AsRef<str>) -> Result<()> {
    Err(Error::Unwritable(format!("LP cannot hold {}", what.as_ref())))
}

fn name(labels: NamesOrNumbered, i: usize) -> Word {
    labels.text(i).as_bytes().into()
}

pub fn parts(problem: &Problem) -> Result<()> {
    features_in_refusal_order(problem).try_for_each(|feature| match feature {
        Feature::Cones => refuse("cones; write MPS instead"),
        Feature::RowCones => refuse("row cones; write CBF instead, or use with_slacks() and write MPS"),
        Feature::Blocks | Feature::RankOne => refuse("semidefinite blocks; write SDPA or CBF instead"),
        Feature::Integers | Feature::Semicontinuous => Ok(()),
        Feature::QuadraticObjective => quadratic_objective(problem),
        Feature::QuadraticConstraints => quadratic_rows(problem),
        Feature::Sos => sets(problem),
        Feature::Indicators => indicators(problem),
        Feature::Objectives => objectives(problem),
        Feature::Piecewise => piecewise_objectives(problem),
        Feature::General => (0..problem.general_constraints.kind.len()).try_for_each(|k| general(problem, k)),
    })
}

pub fn bounds(problem: &Problem) -> Result<()> {
    let Problem { row_lower, row_upper, col_lower, col_upper, .. } = problem;
    [row_lower, row_upper, col_lower, col_upper].into_iter().try_for_each(|bounds| below_infinity(bounds))
}

fn below_infinity(bounds: &[f64]) -> Result<()> {
    require_below_infinity("LP reads the bound", bounds)
}

/// The bracket is halved, so its terms are twice those of the objective.
fn quadratic_objective(problem: &Problem) -> Result<()> {
    let mut values = problem.q.iter().flat_map(|q| q.data.iter());
    let Some(value) = values.find(|&value| (2.0 * value).is_infinite()) else { return Ok(()) };
    refuse(format!("the entry {value:?} of Q, whose double is infinite; scale the objective, or write MPS"))
}

/// A square's factor is half the entry, and the tiniest numbers have no exact half.
fn quadratic_rows(problem: &Problem) -> Result<()> {
    let all = &problem.quadratic_constraints;
    let inexact = |&k: &usize| all.i[k] == all.j[k] && all.data[k] / 2.0 * 2.0 != all.data[k];
    let Some(value) = (0..all.data.len()).find(inexact).map(|k| all.data[k]) else { return Ok(()) };
    refuse(format!("the entry {value:?} of a row's Q, which has no exact half; scale the row, or write MPS"))
}

fn sets(problem: &Problem) -> Result<()> {
    let (all, mut latest_set) = (&problem.sos, Buffer::<usize>::zeroed(problem.c.len())?);
    for k in 0..all.sos_type.len() {
        for j in all.indptr.range(k).map(|entry| all.indices[entry] as usize) {
            if std::mem::replace(&mut latest_set[j], k + 1) == k + 1 {
                let (set, column) =
                    (name(NamesOrNumbered::sos(problem), k), name(NamesOrNumbered::columns(problem), j));
                return refuse(format!("the set {set}, which has the column {column} twice; drop one"));
            }
        }
    }
    Ok(())
}

fn indicators(problem: &Problem) -> Result<()> {
    let rows = &problem.indicators.row;
    if !rows.is_sorted() {
        return refuse("indicators in another order than their rows; sort them by row");
    }
    // The bounds of a slack hold whatever the indicator is.
    let impossible = |&i: &usize| problem.is_range(i) && inconsistent(problem.row_lower[i], problem.row_upper[i]);
    let Some(i) = rows.iter().map(|&i| i as usize).find(impossible) else { return Ok(()) };
    let row = name(NamesOrNumbered::rows(problem), i);
    refuse(format!("row {row}, which has an indicator and a lower bound above its upper bound; state it as two rows"))
}

fn objectives(problem: &Problem) -> Result<()> {
    let names = &problem.objectives.names;
    if names.at(0) != problem.objective_name {
        refuse("several objectives unless objective_name is that of the first; put that objective first, or write MPS")
    } else if names.len() == 1 {
        refuse("a list of just one objective; drop objectives, or write MPS")
    } else if problem.q.is_some() {
        refuse("several objectives of which one is quadratic; write MPS instead")
    } else {
        Ok(())
    }
}

fn piecewise_objectives(problem: &Problem) -> Result<()> {
    let mut columns = problem.piecewise_objectives.column.iter().map(|&j| j as usize);
    let Some(j) = columns.find(|&j| problem.c[j] != 0.0) else { return Ok(()) };
    let column = name(NamesOrNumbered::columns(problem), j);
    refuse(format!("both a cost and a piecewise objective for column {column}; keep one of them, or write MPS"))
}

fn general(problem: &Problem, k: usize) -> Result<()> {
    let constraint = GeneralConstraintView::of(&problem.general_constraints, k);
    if let Some(why) = fault(constraint) {
        let name = name(NamesOrNumbered::general_constraints(problem), k);
        return refuse(format!("the {} constraint {name}, which {why}", constraint.kind));
    }
    if constraint.kind == "NLCONS" { below_infinity(&constraint.values[..2]) } else { Ok(()) }
}

fn fault(constraint: GeneralConstraintView) -> Option<String> {
    let GeneralConstraintView { kind, values, options, .. } = constraint;
    let may_be_infinite = matches!(kind, "MAX" | "MIN" | "NORM" | "NLCONS");
    let why = match kind {
        _ if constraint.takes_options() && options.len() != OPTIONS.len() => {
            let defaults = OPTIONS.map(|(_, default)| default);
            return Some(format!("lacks Gurobi's five options; give it options={defaults:?}, or write MPS"));
        }
        _ if !constraint.takes_options() && !options.is_empty() => "has options; drop them, or write MPS",
        _ if options.iter().chain(values.iter().filter(|_| !may_be_infinite)).any(|value| value.is_infinite()) => {
            "has an infinite number; make it finite"
        }
        "NLCONS" if side(values[0], values[1]).is_none() => "has two different bounds; state it as two",
        "PWL" | "POLY" if values.is_empty() => "has no values; give it some, or drop it",
        "LOGA" if values[0].is_sign_negative() => "has a negative base; make it positive",
        _ => return None,
    };
    Some(why.into())
}
