"""`Problem.to_scipy`."""

import warnings
from typing import Any

import numpy as np

from .._errors import UnsupportedError
from .._problem import Problem
from .._support.extras import needed_for
from .features import Feature, require_only
from .objective import sign
from .semicontinuous import column_bounds

with needed_for("to_scipy()"):
    from scipy.optimize import Bounds, LinearConstraint


def to_scipy(problem: Problem) -> dict[str, Any]:
    require_only(problem, "scipy.optimize.milp", Feature.INTEGERS, Feature.SEMICONTINUOUS)
    lower, upper = column_bounds(problem, "scipy.optimize.milp")
    if not len(problem.c):
        raise UnsupportedError("scipy.optimize.milp cannot carry a problem without columns")
    _vet_magnitudes(problem)
    # Copies, since milp before scipy 1.15 refuses read-only arrays.
    return {
        "c": sign(problem) * problem.c,
        "integrality": problem.integrality.copy(),
        "bounds": Bounds(lower, upper),
        "constraints": LinearConstraint(problem.A.to_scipy().copy(), problem.row_lower, problem.row_upper),
    }


def _vet_magnitudes(problem: Problem) -> None:
    """milp runs HiGHS with its default limits, and has no option to move them."""
    entries = np.abs(problem.A.data)
    vectors = np.abs(
        np.concatenate([problem.c, problem.col_lower, problem.col_upper, problem.row_lower, problem.row_upper])
    )
    if np.any(entries >= 1e15) or np.any(np.isfinite(vectors) & (vectors >= 1e20)):
        raise UnsupportedError(
            "scipy.optimize.milp cannot carry coefficients from 1e15, or costs and bounds from 1e20; use to_highs()"
        )
    if lost := np.count_nonzero(entries <= 1e-9):
        warnings.warn(
            f"scipy.optimize.milp drops the {lost} coefficients of magnitude 1e-09 or less; use to_highs()",
            stacklevel=4,
        )
