"""`Problem.coefficient_ranges`."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Indices
from .._arrays.matrices import CscMatrix
from .._problem.data import ProblemData
from .._support.text import printable

RANGE_KEYS = ("matrix", "objective", "rhs", "bounds", "quadratic", "blocks")
_SLICE = 2**16


class Extreme(NamedTuple):
    """The smallest or the largest coefficient of a part, and where it is. Of equal ones, it is the first."""

    magnitude: float
    """Its absolute value."""
    row: int | None
    """Its row of `A`, if it has one."""
    column: int | None
    """Its column, or the first of a quadratic term's two, if it has one."""
    place: str
    """Where it is, by name and safe to print."""


Extreme.__module__ = "optread"


class _Place(NamedTuple):
    row: int | None = None
    columns: tuple[int, ...] = ()
    remark: str = ""


_Source = tuple[Floats, Callable[[int], _Place]]
"""Coefficients, and the way from a position among them to its place."""


def coefficient_ranges(problem: ProblemData) -> dict[str, tuple[Extreme, Extreme]]:
    ranges = {}
    sources = _sources(problem)
    for part in RANGE_KEYS:
        found = [(abs(float(values[k])), k, locate) for values, locate in sources[part] for k in _candidates(values)]
        if found:
            ends = (pick(found, key=lambda candidate: candidate[0]) for pick in (min, max))
            smallest, largest = (_extreme(problem, magnitude, locate(k)) for magnitude, k, locate in ends)
            ranges[part] = smallest, largest
    return ranges


def _sources(problem: ProblemData) -> dict[str, list[_Source]]:
    a, q, quadratic = problem.A, problem.Q, problem.quadratic_constraints

    def in_quadratic_row(k: int) -> _Place:
        return _Place(int(quadratic.rows[_owner(quadratic.indptr, k)]), (int(quadratic.j[k]), int(quadratic.i[k])))

    def in_column(j: int) -> _Place:
        return _Place(columns=(j,))

    return {
        "matrix": [(a.data, lambda k: _Place(int(a.indices[k]), (_owner(a.indptr, k),)))],
        "objective": [(problem.c, in_column)],
        "rhs": [(problem.row_lower, _Place), (problem.row_upper, _Place)],
        "bounds": [(problem.col_lower, in_column), (problem.col_upper, in_column)],
        "quadratic": [*([] if q is None else [_of_objective(q.tril)]), (quadratic.data, in_quadratic_row)],
        "blocks": [(problem.blocks.data, lambda k: _in_block(problem, k))],
    }


def _of_objective(lower: CscMatrix) -> _Source:
    return lower.data, lambda k: _Place(columns=(_owner(lower.indptr, k), int(lower.indices[k])))


def _in_block(problem: ProblemData, k: int) -> _Place:
    blocks = problem.blocks
    matrix = _owner(blocks.indptr, k)
    entry = f"block {blocks.block[k]}, entry ({blocks.row[k]}, {blocks.col[k]})"
    return _Place(columns=(matrix - 1,), remark=entry) if matrix else _Place(remark=f"constant, {entry}")


def _owner(indptr: Indices, k: int) -> int:
    # A wider k would make numpy copy the array.
    return int(indptr.searchsorted(indptr.dtype.type(k), "right")) - 1


def _candidates(values: Floats) -> Iterator[int]:
    """The extremes of each slice, so that a matrix that only just fits in memory is not copied."""
    for start in range(0, len(values), _SLICE):
        magnitudes = np.abs(values[start : start + _SLICE])
        counting = np.flatnonzero((magnitudes > 0) & (magnitudes < np.inf))
        if len(counting):
            magnitudes = magnitudes[counting]
            yield start + int(counting[magnitudes.argmin()])
            yield start + int(counting[magnitudes.argmax()])


def _extreme(problem: ProblemData, magnitude: float, place: _Place) -> Extreme:
    words = [] if place.row is None else [f"row {problem._labels('rows')[place.row]}"]
    if place.columns:
        names = " and ".join(problem._labels("columns")[j] for j in place.columns)
        words.append(f"columns {names}" if len(place.columns) > 1 else f"column {names}")
    if place.remark:
        words.append(place.remark)
    return Extreme(magnitude, place.row, place.columns[0] if place.columns else None, printable(", ".join(words)))
