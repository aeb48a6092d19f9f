//! Writes sparse SDPA.

use crate::error::{Error, Result};
use crate::output::{Output, push_integer, push_number};
use crate::problem::feature::Feature;
use crate::problem::{Problem, Sense, features};

/// Fails unless the format can hold all of `problem`.
pub fn validate(problem: &Problem, names: bool) -> Result<()> {
    let bounded = problem.col_lower.iter().any(|&lower| lower != f64::NEG_INFINITY)
        || problem.col_upper.iter().any(|&upper| upper != f64::INFINITY);
    let has_row_cones = !problem.row_cones.kind.is_empty();
    let obstacles = [
        (
            has_row_cones && problem.blocks.sizes.is_empty(),
            "row cones; write CBF instead, or use with_slacks() and write MPS",
        ),
        (has_row_cones, "row cones; write CBF instead"),
        (problem.blocks.sizes.is_empty(), "a problem without semidefinite blocks; write MPS instead"),
        (problem.c.is_empty(), "a problem without variables"),
        (problem.a.rows > 0, "linear rows; state them as a diagonal block, or write CBF"),
        (bounded, "column bounds; make the columns free and state the bounds as a diagonal block, or write CBF"),
        (problem.sense == Sense::Max, "maximization; negate c and minimize"),
        (problem.offset != 0.0, "an objective offset; set it to 0 and add it to the optimum"),
        (names && !problem.col_names.is_empty(), "column names; pass names=\"repair\" or names=False to drop them"),
    ];
    let obstacle = obstacles.iter().find(|(present, _)| *present).map(|&(_, what)| what);
    let lacking = features(problem).into_iter().find(|&feature| !holds(feature)).map(Feature::description);
    match obstacle.or(lacking) {
        Some(what) => Err(Error::Unwritable(format!("SDPA cannot hold {what}"))),
        None => Ok(()),
    }
}

fn holds(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Integers | Blocks | RankOne => true,
        Semicontinuous | QuadraticObjective | QuadraticConstraints | Cones | Sos | Indicators => false,
        RowCones | Objectives | Piecewise | General => false,
    }
}

pub fn write(problem: &Problem, out: &mut Output) -> Result<()> {
    let blocks = &problem.blocks;
    let (n, count) = (problem.c.len(), blocks.sizes.len());
    out.text(format!("{n}\n{count}\n"))?;
    out.items("", count, |k, text| {
        push_integer(text, i64::from(blocks.sizes[k]) * if blocks.diagonal[k] == 0 { 1 } else { -1 });
        text.push(if k + 1 < count { b' ' } else { b'\n' });
        Ok(())
    })?;
    out.items("", n, |j, text| {
        push_number(text, problem.c[j]);
        text.push(if j + 1 < n { b' ' } else { b'\n' });
        Ok(())
    })?;
    if blocks.data.is_empty() {
        // A file without any entry counts as cut short.
        out.text("0 1 1 1 0\n")?;
    }
    out.lists(
        "",
        n + 1,
        |matrix| blocks.indptr.at(matrix),
        |part, text| {
            let matrix = part.item;
            let (block, row, col, data) = (&*blocks.block, &*blocks.row, &*blocks.col, &*blocks.data);
            for k in part.of(blocks.indptr.range(matrix)) {
                for index in [matrix as i64, i64::from(block[k]) + 1, i64::from(row[k]) + 1, i64::from(col[k]) + 1] {
                    push_integer(text, index);
                    text.push(b' ');
                }
                push_number(text, data[k]);
                text.push(b'\n');
            }
            Ok(())
        },
    )?;
    marks(out, "*INTEGER\n", &problem.integrality)?;
    marks(out, "*RANK1\n", &blocks.rank_one)
}

fn marks(out: &mut Output, header: &str, flags: &[u8]) -> Result<()> {
    out.items(header, flags.len(), |i, text| {
        if flags[i] != 0 {
            text.push(b'*');
            push_integer(text, i as i64 + 1);
            text.push(b'\n');
        }
        Ok(())
    })
}
