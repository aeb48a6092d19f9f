"""How far a point is from meeting each general constraint."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import Floats
from .._arrays.sparse import entry_owners
from .._errors import UnsupportedError
from .._items.general import GeneralConstraint, GeneralConstraints
from . import grouped
from .expressions import evaluate, logistic
from .report import place

_ZERO_NORM_TOLERANCE = 1e-6
"""The 0-norm does not count magnitudes up to this, since solvers leave such noise."""
_FUNCTIONS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "POW": lambda x, a: x**a,
    "EXPA": lambda x, a: a**x,
    "LOGA": lambda x, a: np.log(x) / np.log(a),
    "EXP": lambda x, _: np.exp(x),
    "LOG": lambda x, _: np.log(x),
    "LOGISTIC": lambda x, _: logistic(x),
    "SIN": lambda x, _: np.sin(x),
    "COS": lambda x, _: np.cos(x),
    "TAN": lambda x, _: np.tan(x),
}


def general_amounts(constraints: GeneralConstraints, x: Floats) -> Floats:
    codes = constraints._record.codes("kind")
    amounts = np.zeros(len(codes))
    for code in np.unique(codes).tolist():
        kind, own = _core.GENERAL_KINDS[code], codes == code
        if kind in ("PWL", "NL", "NLCONS"):
            amounts[own] = [_scalar_amount(k, constraints[k], x) for k in np.flatnonzero(own).tolist()]
        else:
            amounts[own] = _SameKindConstraints(constraints._record, own, x).amounts(kind)
    return amounts


class _SameKindConstraints:
    """The chosen general constraints at a point `x`, as flat arrays.

    `first` is the value of each constraint's first column, and `rest` has those of its other columns. `owner` and
    `value_owner` say which constraint each entry of `rest` and of `values` belongs to.
    """

    def __init__(self, record: _core.Record, chosen: NDArray[np.bool_], x: Floats) -> None:
        self.count = int(np.count_nonzero(chosen))
        owner, columns = _entries_of_chosen(record.indices("indptr"), record.integers("indices"), chosen)
        first = np.diff(owner, prepend=-1) != 0
        self.first: Floats = x[columns[first]]
        self.rest: Floats = x[columns[~first]]
        self.owner = owner[~first]
        self.value_owner, self.values = _entries_of_chosen(
            record.indices("value_indptr"), record.floats("values"), chosen
        )

    def amounts(self, kind: str) -> Floats:
        if kind in _FUNCTIONS:
            return np.abs(self.rest - _FUNCTIONS[kind](self.first, self.values))
        if kind == "POLY":
            owner = self.value_owner[::2]
            terms = self.values[1::2] * self.first[owner] ** self.values[::2]
            return np.abs(self.rest - grouped.total(owner, terms, self.count))
        return np.abs(self.first - self._result(kind))

    def _result(self, kind: str) -> Floats:
        match kind:
            case "MAX":
                return self._largest(1)
            case "MIN":
                return -self._largest(-1)
            case "OR":
                return grouped.largest(self.owner, np.round(self.rest), self.count)
            case "AND":
                return 1 - grouped.largest(self.owner, 1 - np.round(self.rest), self.count)
            case "ABS":
                return np.abs(self.rest)
            case "NORM":
                return self._norm()
        raise UnsupportedError(f"violations() cannot evaluate general constraints of kind {kind}")

    def _largest(self, sign: int) -> Floats:
        owner = np.concatenate([self.owner, self.value_owner])
        return grouped.largest(owner, sign * np.concatenate([self.rest, self.values]), self.count, -np.inf)

    def _norm(self) -> Floats:
        which, sizes = self.values, np.abs(self.rest)
        kinds = [which == 0, which == 1, which == 2, which >= 1e20]
        unknown = ~np.any(kinds, axis=0)
        if unknown.any():
            raise UnsupportedError(f"violations() knows the norms 0, 1, 2 and infinity, but not {which[unknown][0]:g}")
        count, total, squares = (
            grouped.total(self.owner, each, self.count) for each in (sizes > _ZERO_NORM_TOLERANCE, sizes, sizes**2)
        )
        return np.select(kinds, [count, total, np.sqrt(squares), grouped.largest(self.owner, sizes, self.count)])


def _entries_of_chosen(
    indptr: NDArray[Any], entries: NDArray[Any], chosen: NDArray[np.bool_]
) -> tuple[NDArray[Any], NDArray[Any]]:
    owner = entry_owners(indptr)
    kept = chosen[owner]
    return (np.cumsum(chosen) - 1)[owner[kept]], entries[kept]


def _scalar_amount(k: int, constraint: GeneralConstraint, x: Floats) -> float:
    values = constraint.values
    try:
        if constraint.kind == "PWL":
            return _distance_from_graph(values.reshape(-1, 2), x[constraint.columns])
        if constraint.kind == "NL":
            return abs(float(x[constraint.columns[0]] - evaluate(values, x)))
        value = evaluate(values[2:], x)
        return float(np.maximum(values[0] - value, value - values[1]))
    except ValueError as error:
        where = place("general constraint", k, constraint.name)
        raise UnsupportedError(f"violations() cannot evaluate {where}: {error}") from None


def _distance_from_graph(corners: Floats, point: Floats) -> float:
    """The Euclidean distance from a piecewise linear graph, which includes the vertical segment of each jump.

    The gap in y would be a poor measure: next to a jump, a rounding error in x makes it large.
    """
    pieces = np.diff(corners, axis=0)
    if not len(corners) or np.any(pieces[:, 0] < 0):
        raise ValueError("it needs breakpoints in rising order")
    # The first and last pieces are extended without end. If one is a jump, the extension is horizontal.
    before, after = (pieces[k] if len(pieces) and pieces[k, 0] else np.array([1.0, 0.0]) for k in (0, -1))
    directions = np.vstack([-before, pieces, after])
    offsets = point - np.vstack([corners[0], corners])
    reach = np.concatenate([[np.inf], np.ones(len(pieces)), [np.inf]])
    squares = (directions**2).sum(axis=1)
    along = np.clip((offsets * directions).sum(axis=1) / np.where(squares, squares, 1), 0, reach)
    return float(np.hypot(*(offsets - along[:, None] * directions).T).min())
