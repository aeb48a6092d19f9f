//! Adds the slack columns that turn rows into equations, and row cones into cones.
//!
//! | row | equation | slack |
//! | --- | --- | --- |
//! | `a ≤ u` | `a + s = u` | `s ≥ 0` |
//! | `a ≥ l` | `a − s = l` | `s ≥ 0` |
//! | `l ≤ a ≤ u`, or free | `a − s = 0` | `l ≤ s ≤ u`, since `u − l` may be rounded |
//! | `a + offset` in a cone | `a − s = −offset` | in the cone |

use bytemuck::Pod;

use crate::builder::bounds::inconsistent;
use crate::error::{Error, InputError, Result, Word};
use crate::memory::{Array, Buffer, Indices, Offsets, on_the_heap};
use crate::options::Options;
use crate::output::names::{numbered_stem, output_names};
use crate::output::{AnyName, NameStyle, number_repeats};
use crate::problem::gather::tabulate;
use crate::problem::renumber::retain_items;
use crate::problem::selection::positions_where;
use crate::problem::{Cones, CscMatrix, Names, NamesOrNumbered, Problem, RowCones, row_kind};

const INFINITY: f64 = f64::INFINITY;

/// The problem with a slack for each ordinary row that is no equation, and for each row of a cone. The slacks come
/// after the other columns, in the order of their rows.
///
/// It has no origin and no warnings.
pub fn with_slacks(old: &Problem) -> Result<Problem> {
    on_the_heap(|| {
        require_possible_indicators(old)?;
        let (options, mut new) = (&Options::default(), old.model());
        let slacks = Slacks::new(old, options)?;
        if !slacks.rows.is_empty() {
            slacks.add_columns(&mut new)?;
            slacks.make_equations(&mut new)?;
        }
        if !old.row_cones.kind.is_empty() {
            slacks.move_cones(&mut new)?;
        }
        Ok(new)
    })
}

/// Such a row only rules out one value of its indicator, but the bounds of its slack would rule out every point.
fn require_possible_indicators(old: &Problem) -> Result<()> {
    let is_impossible = |&i: &usize| {
        old.row_kind[i] == row_kind::ORDINARY && old.is_range(i) && inconsistent(old.row_lower[i], old.row_upper[i])
    };
    let Some(i) = old.indicators.row.iter().map(|&i| i as usize).find(is_impossible) else { return Ok(()) };
    let name = Word(NamesOrNumbered::rows(old).text(i));
    Err(Error::Invalid(format!(
        "the row {name} has an indicator and a lower bound above its upper bound, which no slack can express; state it as two rows"
    )))
}

/// How a row becomes an equation.
struct SlackForm {
    coefficient: f64,
    rhs: f64,
    lower: f64,
    upper: f64,
}

impl SlackForm {
    #[inline]
    fn of(lower: f64, upper: f64) -> Self {
        if lower == -INFINITY && upper.is_finite() {
            Self { coefficient: 1.0, rhs: upper, lower: 0.0, upper: INFINITY }
        } else if upper == INFINITY && lower.is_finite() {
            Self { coefficient: -1.0, rhs: lower, lower: 0.0, upper: INFINITY }
        } else {
            Self { coefficient: -1.0, rhs: 0.0, lower, upper }
        }
    }
}

struct Slacks<'a> {
    old: &'a Problem,
    /// The row of each slack.
    rows: Buffer<usize>,
    /// For each row, 1 if it is in a cone.
    in_cone: Buffer<u8>,
    options: &'a Options,
}

impl<'a> Slacks<'a> {
    fn new(old: &'a Problem, options: &'a Options) -> Result<Self> {
        let mut in_cone = Buffer::zeroed(old.a.rows)?;
        old.row_cones.indices.iter().for_each(|&i| in_cone[i as usize] = 1);
        let is_inequality = |i: usize| old.row_kind[i] == row_kind::ORDINARY && old.row_lower[i] != old.row_upper[i];
        let rows = positions_where(old.a.rows, |i| in_cone[i] == 1 || is_inequality(i))?;
        if old.c.len() + rows.len() > InputError::MAX_DIMENSION {
            return Err(Error::Invalid(InputError::too_many("columns and slacks").to_string()));
        }
        Ok(Self { old, rows, in_cone, options })
    }

    #[inline]
    fn form(&self, slack: usize) -> SlackForm {
        SlackForm::of(self.old.row_lower[self.rows[slack]], self.old.row_upper[self.rows[slack]])
    }

    /// The `old` values, and then one for each slack.
    fn extended<T: Pod + Send + Sync>(&self, old: &[T], of_slack: impl Fn(usize) -> T + Sync) -> Result<Buffer<T>> {
        let value = |k: usize| old.get(k).copied().unwrap_or_else(|| of_slack(k - old.len()));
        tabulate(old.len() + self.rows.len(), self.options, value)
    }

    /// The `old` pointers, and then an empty list for each slack.
    fn padded_pointers(&self, old: &Indices) -> Result<Indices> {
        Ok(match old {
            Indices::I32(ends) => Indices::I32(self.extended(ends, |_| ends[ends.len() - 1])?.finish()),
            Indices::I64(ends) => Indices::I64(self.extended(ends, |_| ends[ends.len() - 1])?.finish()),
        })
    }

    fn add_columns(&self, new: &mut Problem) -> Result<()> {
        let old = self.old;
        new.c = self.extended(&old.c, |_| 0.0)?.finish();
        new.col_lower = self.extended(&old.col_lower, |slack| self.form(slack).lower)?.finish();
        new.col_upper = self.extended(&old.col_upper, |slack| self.form(slack).upper)?.finish();
        new.integrality = self.extended(&old.integrality, |_| 0)?.finish();
        new.col_names = self.names()?;
        let indices = self.extended(&old.a.indices.narrowed()?, |slack| self.rows[slack] as i32)?;
        let data = self.extended(&old.a.data, |slack| self.form(slack).coefficient)?;
        let indptr = joined_pointers(&old.a.indptr, 1..self.rows.len() + 1, self.rows.len())?;
        new.a = CscMatrix::new(old.a.rows, indptr, indices, data)?;
        if let Some(q) = &mut new.q {
            (q.rows, q.indptr) = (new.c.len(), self.padded_pointers(&q.indptr)?);
        }
        if !old.blocks.sizes.is_empty() {
            new.blocks.indptr = self.padded_pointers(&old.blocks.indptr)?;
        }
        Ok(())
    }

    /// The slack of row 7 is `s_7`, which is short enough for fixed MPS. Columns that have no names get none.
    fn names(&self) -> Result<Names> {
        let old = &self.old.col_names;
        if old.is_empty() {
            return Ok(Names::default());
        }
        let objective = Names::new([&self.old.objective_name])?;
        let stem = numbered_stem("s", &[old, &self.old.row_names, &self.old.objectives.names, &objective]);
        Names::generate(old.len() + self.rows.len(), self.options, |j, text| {
            if j < old.len() {
                return text.extend_from_slice(old.raw(j));
            }
            text.extend_from_slice(&stem);
            text.extend_from_slice(itoa::Buffer::new().format(self.rows[j - old.len()]).as_bytes());
        })
    }

    fn make_equations(&self, new: &mut Problem) -> Result<()> {
        let (mut lower, mut upper) = (self.copy(&self.old.row_lower)?, self.copy(&self.old.row_upper)?);
        for (slack, &i) in self.rows.iter().enumerate() {
            lower[i] = self.form(slack).rhs;
            upper[i] = lower[i];
        }
        let cones = &self.old.row_cones;
        for (&i, &offset) in cones.indices.iter().zip(cones.offsets.iter()) {
            // Unlike a negation, this makes no negative zero.
            lower[i as usize] = 0.0 - offset;
            upper[i as usize] = 0.0 - offset;
        }
        (new.row_lower, new.row_upper) = (lower.finish(), upper.finish());
        Ok(())
    }

    fn copy(&self, old: &[f64]) -> Result<Buffer<f64>> {
        tabulate(old.len(), self.options, |k| old[k])
    }

    /// The row cones become cones of their slacks, after the other cones.
    fn move_cones(&self, new: &mut Problem) -> Result<()> {
        let (own, moved) = (&self.old.cones, &self.old.row_cones);
        let mut slack_of = Buffer::<i32>::zeroed(self.old.a.rows)?;
        for (slack, &i) in self.rows.iter().enumerate() {
            slack_of[i] = (self.old.c.len() + slack) as i32;
        }
        let members = tabulate(moved.indices.len(), self.options, |k| slack_of[moved.indices[k] as usize])?;
        new.cones = Cones {
            names: self.cone_names()?,
            kind: joined(&own.kind, &moved.kind)?,
            parameter: joined(&own.parameter, &moved.parameter)?,
            indptr: joined_pointers(&own.indptr, moved.indptr.iter().skip(1), members.len())?,
            indices: joined(&own.indices, &members)?,
        };
        new.row_cones = RowCones::default();
        self.make_cone_rows_plain(new)
    }

    fn cone_names(&self) -> Result<Names> {
        let (own, moved) = (NamesOrNumbered::cones(self.old), &self.old.row_cones);
        if own.names.is_empty() && moved.names.is_empty() {
            return Ok(Names::default());
        }
        let moved = output_names(NamesOrNumbered::of_part(moved, &moved.names), NameStyle::Stored)?;
        let all = Names::generate(own.count + moved.len(), self.options, |k, text| {
            if k < own.count { own.write(k, text) } else { text.extend_from_slice(moved.raw(k - own.count)) }
        })?;
        Ok(number_repeats(&all, &AnyName, self.options)?.unwrap_or(all))
    }

    /// A cone takes only the linear part of its rows, whatever else they have. As equations they must do the same.
    fn make_cone_rows_plain(&self, new: &mut Problem) -> Result<()> {
        let keep = |old: &[u8]| tabulate(old.len(), self.options, |i| if self.in_cone[i] == 1 { 0 } else { old[i] });
        (new.row_kind, new.lazy_level) = (keep(&new.row_kind)?.finish(), keep(&new.lazy_level)?.finish());
        let (quadratic, switched) = (&self.old.quadratic_constraints.row, &self.old.indicators.row);
        retain_items(&mut new.quadratic_constraints, |k| self.in_cone[quadratic[k] as usize] == 0, self.options)?;
        retain_items(&mut new.indicators, |k| self.in_cone[switched[k] as usize] == 0, self.options)
    }
}

fn joined<T: Pod>(first: &[T], second: &[T]) -> Result<Array<T>> {
    let mut both = Buffer::expecting(first.len() + second.len());
    both.extend_from_slice(first)?;
    both.extend_from_slice(second)?;
    Ok(both.finish())
}

/// The lists of `first`, and then those that have these `ends` among so many further `entries`.
fn joined_pointers(first: &Indices, ends: impl ExactSizeIterator<Item = usize>, entries: usize) -> Result<Indices> {
    let (mut indptr, before) = (Offsets::default(), first.at(first.len() - 1));
    indptr.extend(first.iter().skip(1), before)?;
    indptr.extend(ends.map(|end| before + end), before + entries)?;
    Ok(indptr.finish())
}
