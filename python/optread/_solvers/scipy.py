"""`Problem.to_scipy` and `Problem.to_linprog`."""

import warnings
from typing import Any

import numpy as np

from .._errors import UnsupportedError
from .._problem.data import ProblemData, objective_sign
from .._problem.features import Feature, require_columns, require_only
from .._support.extras import optional_import
from .semicontinuous import column_bounds


def to_scipy(problem: ProblemData) -> dict[str, Any]:
    with optional_import("to_scipy()"):
        from scipy.optimize import Bounds, LinearConstraint

    consumer = "scipy.optimize.milp"
    require_only(problem, consumer, Feature.INTEGERS, Feature.SEMICONTINUOUS)
    lower, upper = column_bounds(problem, consumer)
    require_columns(problem, consumer)
    _validate_magnitudes(problem, consumer)
    # Copies, since milp before scipy 1.15 refuses read-only arrays.
    return {
        "c": objective_sign(problem) * problem.c,
        "integrality": problem.integrality.copy(),
        "bounds": Bounds(lower, upper),
        "constraints": LinearConstraint(problem.A.to_scipy().copy(), problem.row_lower, problem.row_upper),
    }


def to_linprog(problem: ProblemData) -> dict[str, Any]:
    with optional_import("to_linprog()"):
        from scipy.sparse import csr_array

        from .linear import one_sided, require_attainable_bounds

    consumer = "scipy.optimize.linprog"
    require_only(problem, consumer, Feature.INTEGERS, Feature.SEMICONTINUOUS)
    lower, upper = column_bounds(problem, consumer)
    require_columns(problem, consumer)
    require_attainable_bounds(consumer, problem.row_lower, problem.row_upper)
    _validate_magnitudes(problem, consumer)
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


def _validate_magnitudes(problem: ProblemData, consumer: str) -> None:
    """scipy runs HiGHS with its default limits, and has no option to move them."""
    entries = np.abs(problem.A.data)
    vectors = np.abs(
        np.concatenate([problem.c, problem.col_lower, problem.col_upper, problem.row_lower, problem.row_upper])
    )
    if np.any(entries >= 1e15) or np.any(np.isfinite(vectors) & (vectors >= 1e20)):
        raise UnsupportedError(
            f"{consumer} cannot carry coefficients from 1e15, or costs and bounds from 1e20; use to_highs()"
        )
    if lost := np.count_nonzero(entries <= 1e-9):
        warnings.warn(
            f"{consumer} drops the {lost} coefficients of magnitude 1e-09 or less; use to_highs()",
            stacklevel=4,
        )
