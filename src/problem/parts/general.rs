//! General and nonlinear constraints.

use crate::error::{Error, Result};
use crate::memory::{Array, Buffer, Indices};
use crate::options::Options;
use crate::problem::feature::{Feature, ProblemClass};
use crate::problem::fields::record;
use crate::problem::names::Names;
use crate::problem::part::Part;
use crate::problem::roles::{Holds, per_entry, per_item};
use crate::problem::selection::Selection;
use crate::problem::summary::Counts;
use crate::problem::validator::Validator;

/// General and nonlinear constraints. `docs/formats.md` gives the columns and values of each kind.
///
/// ```
/// let text = "Minimize\n y + x\nSubject To\n x >= 1\nGeneral Constraints\n g: y = ABS ( x )\nEnd\n";
/// let problem = optread::read(text.as_bytes(), &Default::default())?;
/// let general = &problem.general_constraints;
/// assert_eq!(optread::GeneralConstraints::KINDS[general.kind[0] as usize], "ABS");
/// assert_eq!(general.indices[general.indptr.range(0)], [0, 1]);
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GeneralConstraints {
    /// Each constraint's name, or none at all.
    pub names: Names,
    /// Each constraint's position in [`GeneralConstraints::KINDS`].
    pub kind: Array<u8>,
    /// The columns of each constraint.
    pub indptr: Indices,
    /// Those columns, in file order.
    pub indices: Array<i32>,
    /// The numbers of each constraint.
    pub value_indptr: Indices,
    /// Those numbers, in file order.
    pub values: Array<f64>,
    /// The approximation options of each constraint.
    pub option_indptr: Indices,
    /// Those options.
    pub options: Array<f64>,
}

impl GeneralConstraints {
    /// The kinds of constraints, as MPS names them.
    pub const KINDS: &[&str] = &[
        "MAX", "MIN", "AND", "OR", "ABS", "NORM", "PWL", "POLY", "POW", "EXP", "EXPA", "LOG", "LOGA", "LOGISTIC",
        "SIN", "COS", "TAN", "NL", "NLCONS",
    ];

    /// Positions in [`KINDS`](Self::KINDS).
    pub(crate) const PWL: u8 = 6;
    pub(crate) const NLCONS: u8 = 18;

    /// The operations in an `NL` or `NLCONS` expression, in the order of their codes.
    pub const OPERATIONS: &[&str] = &[
        "CONSTANT", "VARIABLE", "PLUS", "MINUS", "MULTIPLY", "DIVIDE", "UMINUS", "SQUARE", "SQRT", "SIN", "COS", "TAN",
        "POW", "EXP", "LOG", "LOG2", "LOG10", "LOGISTIC", "TANH", "SIGNPOW",
    ];

    /// Whether a constraint of this kind can have so many columns and values.
    pub(crate) fn fits(kind: &str, columns: usize, values: usize) -> bool {
        match kind {
            "MAX" | "MIN" => columns >= 1,
            "AND" | "OR" => columns >= 1 && values == 0,
            "NORM" => columns >= 1 && values == 1,
            "PWL" | "POLY" => columns == 2 && values.is_multiple_of(2),
            "POW" | "EXPA" | "LOGA" => columns == 2 && values == 1,
            "NL" => columns == 1 && values > 0 && values.is_multiple_of(3),
            "NLCONS" => columns == 0 && values > 2 && values % 3 == 2,
            _ => columns == 2 && values == 0,
        }
    }

    /// Whether node number `node` of an expression can have this parent: the root has -1, and any
    /// other an earlier node.
    pub(crate) fn fits_parent(node: usize, parent: f64) -> bool {
        if node == 0 { parent == -1.0 } else { parent.fract() == 0.0 && (0.0..node as f64).contains(&parent) }
    }
}

record!(GeneralConstraints counted by kind {
    names: Names = per_item(Holds::OptionalNames(b'g')),
    kind: Bytes = per_item(Holds::Below(GeneralConstraints::KINDS.len())),
    indptr: Indices = per_item(Holds::Pointers),
    indices: Integers = per_entry("indptr", Holds::Columns),
    value_indptr: Indices = per_item(Holds::Pointers),
    values: Floats = per_entry("value_indptr", Holds::NotNan),
    option_indptr: Indices = per_item(Holds::Pointers),
    options: Floats = per_entry("option_indptr", Holds::NotNan),
});

impl Part for GeneralConstraints {
    fn validate(&self, validator: &Validator) -> Result<()> {
        if let Some(k) = validator.first_failure(self.kind.len(), |k| self.is_valid(k, validator.columns)) {
            let kind = Self::KINDS[self.kind[k] as usize];
            return Err(Error::Invalid(format!("general_constraints[{k}] is no valid {kind} constraint")));
        }
        Ok(())
    }

    fn noun(&self) -> &'static str {
        "general constraint"
    }

    fn features(&self) -> Vec<Feature> {
        vec![Feature::General]
    }

    fn class(&self) -> ProblemClass {
        if self.kind.iter().all(is_piecewise_linear) { ProblemClass::Lp } else { ProblemClass::Nlp }
    }

    fn is_discrete(&self) -> bool {
        self.kind.iter().any(is_piecewise_linear)
    }

    fn count(&self, _: &mut Counts) {}

    fn visit_other_columns(&self, visit: &mut dyn FnMut(usize, usize)) {
        for k in 0..self.kind.len() {
            self.variables(k).for_each(|at| visit(k, self.values[at] as usize));
        }
    }

    fn follow_columns(&mut self, columns: &Selection, _: &Options) -> Result<()> {
        let mut values = Buffer::collect(self.values.iter().copied())?;
        for at in (0..self.kind.len()).flat_map(|k| self.variables(k)) {
            values[at] = columns.position(values[at] as usize).into();
        }
        self.values = values.finish();
        Ok(())
    }
}

impl GeneralConstraints {
    /// Whether constraint `k` has the columns and values of its kind, in a problem with so many `columns`.
    fn is_valid(&self, k: usize, columns: usize) -> bool {
        let index = |value: f64, end: usize| value.fract() == 0.0 && (0.0..end as f64).contains(&value);
        let node = |node: &[f64]| {
            node.iter().all(|value| value.is_finite())
                && index(node[0], Self::OPERATIONS.len())
                && (Self::OPERATIONS[node[0] as usize] != "VARIABLE" || index(node[1], columns))
        };
        let tree =
            |nodes: &[f64]| nodes.chunks(3).enumerate().all(|(i, own)| node(own) && Self::fits_parent(i, own[2]));
        let kind = Self::KINDS[self.kind[k] as usize];
        let values = &self.values[self.value_indptr.range(k)];
        match kind {
            _ if !Self::fits(kind, self.indptr.range(k).len(), values.len()) => false,
            "NL" => values.chunks(3).all(node),
            "NLCONS" => self.option_indptr.range(k).is_empty() && tree(&values[2..]),
            _ => true,
        }
    }

    /// The positions in `values` that hold a column of constraint `k`: those of the variables in its expression.
    fn variables(&self, k: usize) -> impl Iterator<Item = usize> + '_ {
        let values = self.value_indptr.range(k);
        let nodes = match Self::KINDS[self.kind[k] as usize] {
            "NL" => values,
            "NLCONS" => values.start + 2..values.end,
            _ => 0..0,
        };
        let is_variable = |&at: &usize| Self::OPERATIONS[self.values[at] as usize] == "VARIABLE";
        nodes.step_by(3).filter(is_variable).map(|at| at + 1)
    }
}

fn is_piecewise_linear(&kind: &u8) -> bool {
    matches!(GeneralConstraints::KINDS[kind as usize], "MAX" | "MIN" | "AND" | "OR" | "ABS" | "PWL")
}
