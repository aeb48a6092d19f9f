"""`Problem.to_scipy` and `Problem.to_linprog`."""

import warnings
from typing import Any

import numpy as np

from .._errors import UnsupportedError
from .._problem.data import ProblemData, objective_sign
from .._problem.features import Feature, require_columns, require_only
from .._support.extras import needed_for
from .semicontinuous import column_bounds


def to_scipy(problem: ProblemData) -> dict[str, Any]:
    with needed_for("to_scipy()"):
        from scipy.optimize import Bounds, LinearConstraint

    taker = "scipy.optimize.milp"
    require_only(problem, taker, Feature.INTEGERS, Feature.SEMICONTINUOUS)
    lower, upper = column_bounds(problem, taker)
    require_columns(problem, taker)
    _vet_magnitudes(problem, taker)
    # Copies, since milp before scipy 1.15 refuses read-only arrays.
    return {
        "c": objective_sign(problem) * problem.c,
        "integrality": problem.integrality.copy(),
        "bounds": Bounds(lower, upper),
        "constraints": LinearConstraint(problem.A.to_scipy().copy(), problem.row_lower, problem.row_upper),
    }


def to_linprog(problem: ProblemData) -> dict[str, Any]:
    with needed_for("to_linprog()"):
        from scipy.sparse import csr_array

        from .linear import one_sided, require_reachable

    taker = "scipy.optimize.linprog"
    require_only(problem, taker, Feature.INTEGERS, Feature.SEMICONTINUOUS)
    lower, upper = column_bounds(problem, taker)
    require_columns(problem, taker)
    require_reachable(taker, problem.row_lower, problem.row_upper)
    _vet_magnitudes(problem, taker)
    rows = one_sided(csr_array(problem.A.to_scipy()), problem.row_lower, problem.row_upper)
    return {
        "c": objective_sign(problem) * problem.c,
        "A_ub": rows.at_most,
        "b_ub": rows.limit,
        "A_eq": rows.equal,
        "b_eq": rows.equal_to,
        "bounds": np.column_stack([lower, upper]),
        "integrality": problem.integrality.copy(),
    }


def _vet_magnitudes(problem: ProblemData, taker: str) -> None:
    """scipy runs HiGHS with its default limits, and has no option to move them."""
    entries = np.abs(problem.A.data)
    vectors = np.abs(
        np.concatenate([problem.c, problem.col_lower, problem.col_upper, problem.row_lower, problem.row_upper])
    )
    if np.any(entries >= 1e15) or np.any(np.isfinite(vectors) & (vectors >= 1e20)):
        raise UnsupportedError(
            f"{taker} cannot carry coefficients from 1e15, or costs and bounds from 1e20; use to_highs()"
        )
    if lost := np.count_nonzero(entries <= 1e-9):
        warnings.warn(
            f"{taker} drops the {lost} coefficients of magnitude 1e-09 or less; use to_highs()",
            stacklevel=4,
        )
