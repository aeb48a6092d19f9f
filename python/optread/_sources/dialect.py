"""How to read the constructs of MPS that solvers disagree on."""

from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

from .. import _core
from .._pickling import PickledByFields
from .._support.arguments import Solver


@dataclass(frozen=True, kw_only=True)
class Dialect(PickledByFields):
    """One choice for each construct on which solvers disagree. `docs/formats.md` has the table."""

    __module__ = "optread"

    objective_rhs: Literal["subtract", "add", "ignore"] = "subtract"
    """What a right-hand side on the objective row does to the objective."""
    marker_without_bounds: Literal["one", "infinite"] = "one"
    """The upper bound of a marked integer column that has no bound at all."""
    marker_keeps_upper: bool = False
    """Whether that column keeps the upper bound 1 when it is given only a lower bound."""
    negative_upper: Literal["free_lower", "keep_lower", "error"] = "free_lower"
    """What a negative UP or UI does to a lower bound that was not given."""
    semicontinuous_lower_one: bool = False
    """Whether a semi-continuous column without a lower bound gets 1 instead of 0."""
    keep_free_rows: bool = False
    """Whether further N rows stay, as rows without bounds."""
    repeated_entry: Literal["error", "sum", "first"] = "error"
    """What becomes of a matrix entry that is given twice."""
    repeated_bound: Literal["last", "first", "error"] = "last"
    """Which is kept of a bound that is given twice."""
    overridden_bound: Literal["last", "first", "error"] = "last"
    """Which counts when a bound other than BV changes what one of another type has set."""
    repeated_rhs: Literal["last", "first", "error"] = "last"
    """Which is kept of a right-hand side or range that is given twice."""
    extra_bounds: Literal["ignore", "merge", "error"] = "ignore"
    """What becomes of BOUNDS sets after the first."""
    ignore_sense_comment: bool = False
    """Whether to ignore PuLP's `*SENSE:Maximize` comment."""

    def __post_init__(self) -> None:
        for field in fields(self):
            choices = get_args(field.type) or (False, True)
            value = getattr(self, field.name)
            if value not in choices:
                raise ValueError(f"{field.name} must be one of {', '.join(map(repr, choices))}, not {value!r}")

    @classmethod
    def preset(cls, solver: Solver) -> "Dialect":
        """The dialect of `nag`, `cplex`, `gurobi`, `highs`, `scip`, `mosek`, `xpress`, `glpk` or `copt`."""
        choices: dict[str, Any] = _core.preset(solver)
        return cls(**choices)
