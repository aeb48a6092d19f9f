//! The constructs of MPS that solvers read in different ways, and how each solver reads them.

/// One choice for each construct on which solvers disagree. The default follows the majority.
///
/// ```
/// use optread::dialect::{Dialect, ObjectiveRhs};
///
/// let text = "ROWS\n N cost\nCOLUMNS\n x cost 1\nRHS\n b cost 5\nENDATA";
/// let mut options = optread::Options::default();
/// options.dialect = Dialect::preset("gurobi").unwrap();
/// assert_eq!(optread::read(text.as_bytes(), &options)?.offset, -5.0);
/// options.dialect.objective_rhs = ObjectiveRhs::Add;
/// assert_eq!(optread::read(text.as_bytes(), &options)?.offset, 5.0);
/// # Ok::<(), optread::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    /// A right-hand side on the objective row.
    pub objective_rhs: ObjectiveRhs,
    /// The upper bound of a marked integer column that has no bound at all.
    pub marker_without_bounds: MarkerUpper,
    /// Whether that column keeps the upper bound 1 when it is given only a lower bound.
    pub marker_keeps_upper: bool,
    /// A negative UP or UI on a column without a lower bound.
    pub negative_upper: NegativeUpper,
    /// Whether a semi-continuous column without a lower bound gets 1 instead of 0.
    pub semicontinuous_lower_one: bool,
    /// Whether further N rows stay, as rows without bounds.
    pub keep_free_rows: bool,
    /// A matrix entry that is given twice.
    pub repeated_entry: RepeatedEntry,
    /// A bound that is given twice.
    pub repeated_bound: Repeat,
    /// A bound other than BV that changes what one of another type has set.
    pub overridden_bound: Repeat,
    /// A right-hand side or range that is given twice.
    pub repeated_rhs: Repeat,
    /// BOUNDS sets after the first.
    pub extra_bounds: ExtraBounds,
    /// Whether to ignore PuLP's `*SENSE:Maximize` comment.
    pub ignore_sense_comment: bool,
}

macro_rules! choices {
    ($(#[$doc:meta] $name:ident { #[$first_doc:meta] $first:ident, $(#[$other_doc:meta] $other:ident,)* })*) => {$(
        #[$doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            #[$first_doc]
            #[default]
            $first,
            $(#[$other_doc] $other,)*
        }
    )*};
}

choices! {
    /// What a right-hand side `v` on the objective row does.
    ObjectiveRhs {
        /// The offset is `−v`.
        Subtract,
        /// The offset is `v`.
        Add,
        /// There is no offset.
        Ignore,
    }
    /// The default upper bound of a marked integer column.
    MarkerUpper {
        /// 1.
        One,
        /// ∞.
        Infinite,
    }
    /// What a negative upper bound does to the default lower bound.
    NegativeUpper {
        /// It becomes −∞.
        FreeLower,
        /// It stays 0.
        KeepLower,
        /// The file is refused.
        Error,
    }
    /// What becomes of two entries in one position.
    RepeatedEntry {
        /// The file is refused.
        Error,
        /// They are added.
        Sum,
        /// The first is kept.
        First,
    }
    /// Which of two values is kept.
    Repeat {
        /// The last.
        Last,
        /// The first.
        First,
        /// Neither: the file is refused.
        Error,
    }
    /// What becomes of BOUNDS sets after the first.
    ExtraBounds {
        /// They are ignored.
        Ignore,
        /// They are applied as if there were one set.
        Merge,
        /// The file is refused.
        Error,
    }
}

impl Dialect {
    /// The names that [`preset`](Self::preset) knows.
    pub const PRESETS: &[&str] = &["nag", "cplex", "gurobi", "highs", "scip", "mosek", "xpress", "glpk", "copt"];

    /// How the named solver settles each choice. A preset copies none of a solver's bugs.
    pub fn preset(solver: &str) -> Option<Self> {
        let solver = *Self::PRESETS.iter().find(|preset| preset.eq_ignore_ascii_case(solver))?;
        let second_bound = match solver {
            "gurobi" | "highs" | "copt" => Repeat::First,
            "cplex" | "glpk" => Repeat::Error,
            _ => Repeat::Last,
        };
        Some(Self {
            objective_rhs: match solver {
                "glpk" => ObjectiveRhs::Add,
                "nag" => ObjectiveRhs::Ignore,
                _ => ObjectiveRhs::Subtract,
            },
            marker_without_bounds: if solver == "nag" { MarkerUpper::Infinite } else { MarkerUpper::One },
            marker_keeps_upper: solver == "glpk",
            negative_upper: match solver {
                "gurobi" | "cplex" | "copt" => NegativeUpper::FreeLower,
                "xpress" => NegativeUpper::Error,
                _ => NegativeUpper::KeepLower,
            },
            semicontinuous_lower_one: solver == "cplex",
            keep_free_rows: solver == "nag",
            repeated_entry: match solver {
                "xpress" | "mosek" | "scip" | "copt" => RepeatedEntry::Sum,
                "gurobi" | "highs" => RepeatedEntry::First,
                _ => RepeatedEntry::Error,
            },
            repeated_bound: second_bound,
            overridden_bound: second_bound,
            repeated_rhs: match solver {
                "gurobi" | "xpress" | "highs" => Repeat::First,
                "glpk" => Repeat::Error,
                _ => Repeat::Last,
            },
            extra_bounds: match solver {
                "gurobi" | "highs" => ExtraBounds::Merge,
                "glpk" => ExtraBounds::Error,
                _ => ExtraBounds::Ignore,
            },
            ignore_sense_comment: true,
        })
    }
}

impl Repeat {
    /// The end of a message about a repeat.
    pub(crate) fn reading(self) -> &'static str {
        match self {
            Self::Last => "; the last is used",
            Self::First => "; the first is used",
            Self::Error => "",
        }
    }
}
