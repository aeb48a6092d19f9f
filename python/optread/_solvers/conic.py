"""What the conic solvers share: bounds as rows, and cones in standard form."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, identity, vstack

from .._arrays import Floats
from .._problem.data import ProblemData
from .linear import LinearConstraints, one_sided, require_attainable_bounds


def linear_constraints(problem: ProblemData) -> LinearConstraints:
    """The bounds of the columns, and of the rows that are not quadratic."""
    matrix = csr_array(vstack([problem.A.to_scipy(), csc_array(identity(len(problem.c)))]))
    lower = np.concatenate([problem.row_lower, problem.col_lower])
    upper = np.concatenate([problem.row_upper, problem.col_upper])
    require_attainable_bounds("a conic solver", lower, upper)
    quadratic = problem.quadratic_constraints.rows
    lower[quadratic] = -np.inf
    upper[quadratic] = np.inf
    return one_sided(matrix, lower, upper)


_STANDARD_KINDS = {
    "ZERO": "ZERO",
    "QUAD": "QUAD",
    "RQUAD": "QUAD",
    "PEXP": "EXP",
    "DEXP": "EXP",
    "PPOW": "POW",
    "DPOW": "POW",
}


class StandardCones(NamedTuple):
    """The cones of columns, and then those of rows. Cone `k` holds the next `sizes[k]` rows of `matrix @ x + offsets`.

    ZERO is `s = 0`, QUAD is `s₀ ≥ ‖s₁…‖`, EXP is `s₁ exp(s₀ / s₁) ≤ s₂`, and POW is `s₀ᵃ s₁¹⁻ᵃ ≥ ‖s₂…‖`.
    """

    kinds: NDArray[np.str_]
    sizes: NDArray[Any]
    parameters: Floats
    matrix: csr_array
    offsets: Floats


def standard_cones(problem: ProblemData) -> StandardCones:
    of_columns, of_rows = both = problem.cones, problem.row_cones
    for cones in both:
        cones._require_proper()
    kinds = of_columns.kinds + of_rows.kinds
    sizes = np.concatenate([np.diff(cones.indptr) for cones in both])
    parameters = np.concatenate([cones.parameters for cones in both])
    members = csr_array(identity(len(problem.c)))[of_columns.indices]
    if len(of_rows):
        members = csr_array(vstack([members, csr_array(problem.A.to_scipy())[of_rows.indices]]))
    offsets = np.concatenate([np.zeros(len(of_columns.indices)), of_rows.offsets])
    change = _to_standard_form(np.array(kinds, dtype=str), sizes, parameters)
    standard = np.array([_STANDARD_KINDS[kind] for kind in kinds], dtype=str)
    return StandardCones(standard, sizes, parameters, csr_array(change @ members), change @ offsets)


def _to_standard_form(kinds: NDArray[np.str_], sizes: NDArray[Any], parameters: Floats) -> csr_array:
    """The matrix that maps the members of these cones to those of their standard cones."""
    starts, count = np.cumsum(sizes) - sizes, int(sizes.sum())
    rows, members, weights = [], [], []
    plain = np.ones(count, bool)
    half = np.sqrt(0.5)
    dual = parameters[kinds == "DPOW"]
    # The terms (row, member, weight) of the rows that do not simply take their own member.
    maps: dict[str, list[tuple[int, int, Any]]] = {
        "RQUAD": [(0, 0, half), (0, 1, half), (1, 0, half), (1, 1, -half)],
        "PEXP": [(0, 2, 1), (2, 0, 1)],
        "DEXP": [(0, 2, 1), (0, 1, -1), (1, 2, -1), (2, 0, 1)],
        "DPOW": [(0, 0, 1 / dual), (1, 1, 1 / (1 - dual))],
    }
    for kind, terms in maps.items():
        first = starts[kinds == kind]
        for row, member, weight in terms:
            plain[first + row] = False
            rows.append(first + row)
            members.append(first + member)
            weights.append(np.broadcast_to(weight, first.shape))
    rest = np.flatnonzero(plain)
    places = np.concatenate([*rows, rest]), np.concatenate([*members, rest])
    matrix: csr_array = csr_array((np.concatenate([*weights, np.ones(len(rest))]), places), shape=(count, count))
    return matrix
