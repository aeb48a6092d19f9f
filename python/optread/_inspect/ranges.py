"""`Problem.coefficient_ranges`."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Indices
from .._arrays.matrices import CscMatrix
from .._arrays.sparse import find_owners
from .._problem.data import ProblemData
from .._support.text import printable

RANGE_KEYS = ("matrix", "objective", "rhs", "bounds", "quadratic", "blocks")
_BATCH = 2**16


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


class _Location(NamedTuple):
    row: int | None = None
    columns: tuple[int, ...] = ()
    remark: str = ""


_CoefficientSource = tuple[Floats, Callable[[int], _Location]]
"""An array of coefficients, and a function that gives the location of the one at a position."""


def coefficient_ranges(problem: ProblemData) -> dict[str, tuple[Extreme, Extreme]]:
    ranges = {}
    coefficients = _coefficients(problem)
    for key in RANGE_KEYS:
        found = [
            (abs(float(values[k])), k, locate) for values, locate in coefficients[key] for k in _candidates(values)
        ]
        if found:
            ends = (pick(found, key=lambda candidate: candidate[0]) for pick in (min, max))
            smallest, largest = (_extreme(problem, magnitude, locate(k)) for magnitude, k, locate in ends)
            ranges[key] = smallest, largest
    return ranges


def _coefficients(problem: ProblemData) -> dict[str, list[_CoefficientSource]]:
    a, q, quadratic, cones = problem.A, problem.Q, problem.quadratic_constraints, problem.row_cones

    def in_quadratic_row(k: int) -> _Location:
        return _Location(int(quadratic.rows[_owner(quadratic.indptr, k)]), (int(quadratic.j[k]), int(quadratic.i[k])))

    def in_row_cone(k: int) -> _Location:
        return _Location(int(cones.indices[k]))

    def in_column(j: int) -> _Location:
        return _Location(columns=(j,))

    return {
        "matrix": [(a.data, lambda k: _Location(int(a.indices[k]), (_owner(a.indptr, k),)))],
        "objective": [(problem.c, in_column)],
        "rhs": [(problem.row_lower, _Location), (problem.row_upper, _Location), (cones.offsets, in_row_cone)],
        "bounds": [(problem.col_lower, in_column), (problem.col_upper, in_column)],
        "quadratic": [*([] if q is None else [_of_objective(q.tril)]), (quadratic.data, in_quadratic_row)],
        "blocks": [(problem.blocks.data, lambda k: _in_block(problem, k))],
    }


def _of_objective(lower: CscMatrix) -> _CoefficientSource:
    return lower.data, lambda k: _Location(columns=(_owner(lower.indptr, k), int(lower.indices[k])))


def _in_block(problem: ProblemData, k: int) -> _Location:
    blocks = problem.blocks
    matrix = _owner(blocks.indptr, k)
    entry = f"block {blocks.block[k]}, entry ({blocks.row[k]}, {blocks.col[k]})"
    return _Location(columns=(matrix - 1,), remark=entry) if matrix else _Location(remark=f"constant, {entry}")


def _owner(indptr: Indices, k: int) -> int:
    return int(find_owners(indptr, np.array([k]))[0])


def _candidates(values: Floats) -> Iterator[int]:
    """The positions of the extremes of each batch. Working in batches avoids a copy of a large matrix."""
    for start in range(0, len(values), _BATCH):
        magnitudes = np.abs(values[start : start + _BATCH])
        eligible = np.flatnonzero((magnitudes > 0) & (magnitudes < np.inf))
        if len(eligible):
            magnitudes = magnitudes[eligible]
            yield start + int(eligible[magnitudes.argmin()])
            yield start + int(eligible[magnitudes.argmax()])


def _extreme(problem: ProblemData, magnitude: float, place: _Location) -> Extreme:
    words = [] if place.row is None else [f"row {problem._display_names('rows')[place.row]}"]
    if place.columns:
        names = " and ".join(problem._display_names("columns")[j] for j in place.columns)
        words.append(f"columns {names}" if len(place.columns) > 1 else f"column {names}")
    if place.remark:
        words.append(place.remark)
    return Extreme(magnitude, place.row, place.columns[0] if place.columns else None, printable(", ".join(words)))
