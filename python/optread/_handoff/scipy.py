"""`Problem.to_scipy`."""

from typing import Any

from .._core import Problem
from .._errors import UnsupportedError
from .._extras import needed_for
from .features import Feature, require_only
from .objective import sign
from .semicontinuous import vet_semicontinuous

with needed_for("to_scipy()"):
    from scipy.optimize import Bounds, LinearConstraint


def to_scipy(problem: Problem) -> dict[str, Any]:
    require_only(problem, "scipy.optimize.milp", Feature.INTEGERS, Feature.SEMICONTINUOUS)
    vet_semicontinuous(problem, "scipy.optimize.milp")
    if not len(problem.c):
        raise UnsupportedError("scipy.optimize.milp cannot carry a problem without columns")
    return {
        "c": sign(problem) * problem.c,
        "integrality": problem.integrality,
        "bounds": Bounds(problem.col_lower, problem.col_upper),
        "constraints": LinearConstraint(problem.A.to_scipy(), problem.row_lower, problem.row_upper),
    }
