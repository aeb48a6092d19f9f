"""`Problem.objective_value`."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, coerce
from .._errors import UnsupportedError
from .._items.piecewise import PiecewiseObjective
from .._problem.data import ProblemData, objective_sign


def validated_point(problem: ProblemData, x: ArrayLike) -> Floats:
    point = coerce.vector("x", x)
    if len(point) != len(problem.c):
        raise ValueError(f"x has length {len(point)}, expected {len(problem.c)}")
    return point


def objective_value(problem: ProblemData, x: ArrayLike) -> float:
    point = validated_point(problem, x)
    # A solution file may hold infinities. The result shows them, and numpy's warning would add nothing.
    with np.errstate(all="ignore"):
        return _value_at(problem, point)


def _value_at(problem: ProblemData, point: Floats) -> float:
    terms = list(problem.piecewise_objectives)
    cost = problem.c.copy()
    # As in Gurobi, a piecewise linear term takes the place of its column's cost.
    cost[[term.column for term in terms]] = 0
    value = problem.offset + cost @ point
    if problem.Q is not None:
        row, col, data = problem.Q.entries()
        value += np.where(row == col, data / 2, data) @ (point[row] * point[col])
    return float(value + sum(_piecewise(term, point[term.column], objective_sign(problem)) for term in terms))


def _piecewise(term: PiecewiseObjective, at: float, direction: float) -> float:
    """As in Gurobi, the outer pieces go on beyond their breakpoints, and a jump takes its better value."""
    if np.any(np.diff(term.x) < 0):
        raise UnsupportedError(f"the piecewise objective of column {term.column} needs breakpoints in rising order")
    if np.any(term.x == at):
        return direction * float(np.min(direction * term.y[term.x == at]))
    if len(term.x) < 2:
        return float(term.y[0])
    end = np.clip(np.searchsorted(term.x, at), 1, len(term.x) - 1)
    (x0, x1), (y0, y1) = term.x[end - 1 : end + 1], term.y[end - 1 : end + 1]
    if x0 == x1:
        return float(y0 if at < x0 else y1)
    return float(y0 + (at - x0) * (y1 - y0) / (x1 - x0))
