"""The objective at a point, and its sign for solvers that only minimize."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _coerce
from .._core import Problem
from .._items import PiecewiseObjective


def sign(problem: Problem) -> float:
    return -1.0 if problem.sense == "max" else 1.0


def objective_value(problem: Problem, x: ArrayLike) -> float:
    point = _coerce.vector("x", x)
    if len(point) != len(problem.c):
        raise ValueError(f"x has length {len(point)}, expected {len(problem.c)}")
    value = problem.offset + problem.c @ point
    if problem.Q is not None:
        row, col, data = problem.Q.entries()
        value += np.where(row == col, data / 2, data) @ (point[row] * point[col])
    return float(value + sum(_piecewise(term, point[term.column]) for term in problem.piecewise_objectives))


def _piecewise(term: PiecewiseObjective, at: float) -> float:
    """The first and last piece go on beyond their breakpoints, as in Gurobi."""
    if len(term.x) < 2:
        return float(term.y[0])
    end = np.clip(np.searchsorted(term.x, at), 1, len(term.x) - 1)
    (x0, x1), (y0, y1) = term.x[end - 1 : end + 1], term.y[end - 1 : end + 1]
    return float(y1 if x0 == x1 else y0 + (at - x0) * (y1 - y0) / (x1 - x0))
