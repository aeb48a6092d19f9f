"""`Problem.to_osqp`: minimize `½ x'Px + q'x` subject to `l ≤ Ax ≤ u`."""

from typing import Any

import numpy as np

from .._errors import UnsupportedError
from .._problem.data import ProblemData, objective_sign
from .._problem.features import Feature, require_columns, require_only
from .._support.extras import optional_import

with optional_import("to_osqp()"):
    from scipy.sparse import csc_matrix, identity, vstack

    from .linear import require_attainable_bounds, warn_of_huge_bounds
    from .standard_form import upper_triangle


def to_osqp(problem: ProblemData) -> dict[str, Any]:
    require_only(problem, "OSQP", Feature.QUADRATIC_OBJECTIVE)
    require_columns(problem, "OSQP")
    _require_ordered_bounds(problem)
    bounded = np.flatnonzero((problem.col_lower != -np.inf) | (problem.col_upper != np.inf))
    lower = np.concatenate([problem.row_lower, problem.col_lower[bounded]])
    upper = np.concatenate([problem.row_upper, problem.col_upper[bounded]])
    require_attainable_bounds("OSQP", lower, upper)
    warn_of_huge_bounds("OSQP", np.concatenate([-lower, upper]), 1e30)
    units = csc_matrix(identity(len(problem.c), format="csr")[bounded])
    a = csc_matrix(vstack([csc_matrix(problem.A.to_scipy()), units]))
    return {
        "P": upper_triangle(problem, "OSQP"),
        "q": objective_sign(problem) * problem.c,
        "A": a,
        "l": lower,
        "u": upper,
    }


def _require_ordered_bounds(problem: ProblemData) -> None:
    """OSQP's `setup` would fail with only an error code."""
    crossed = {"row": problem.row_lower > problem.row_upper, "column": problem.col_lower > problem.col_upper}
    for noun, wrong in crossed.items():
        if wrong.any():
            raise UnsupportedError(f"OSQP cannot carry {noun} {wrong.argmax()}, whose lower bound is above its upper")
