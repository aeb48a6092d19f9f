"""What the conic solvers share: bounds as rows, and cones in standard form."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, identity, vstack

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


def standard_cones(problem: ProblemData) -> tuple[NDArray[np.str_], csr_array]:
    """The standard kind of each cone, and a matrix whose rows `indptr[k]:indptr[k + 1]` map `x` into cone `k`.

    ZERO is `s = 0`, QUAD is `s₀ ≥ ‖s₁…‖`, EXP is `s₁ exp(s₀ / s₁) ≤ s₂`, and POW is `s₀ᵃ s₁¹⁻ᵃ ≥ ‖s₂…‖`.
    """
    cones = problem.cones
    kinds = np.array(cones.kinds, dtype=str)
    cones._require_proper()
    count = len(cones.indices)
    rows, members, weights = [], [], []
    plain = np.ones(count, bool)
    half = np.sqrt(0.5)
    dual = cones.parameters[kinds == "DPOW"]
    # The terms (row, member, weight) of the rows that do not simply take their own member.
    maps: dict[str, list[tuple[int, int, Any]]] = {
        "RQUAD": [(0, 0, half), (0, 1, half), (1, 0, half), (1, 1, -half)],
        "PEXP": [(0, 2, 1), (2, 0, 1)],
        "DEXP": [(0, 2, 1), (0, 1, -1), (1, 2, -1), (2, 0, 1)],
        "DPOW": [(0, 0, 1 / dual), (1, 1, 1 / (1 - dual))],
    }
    for kind, terms in maps.items():
        first = cones.indptr[:-1][kinds == kind]
        for row, member, weight in terms:
            plain[first + row] = False
            rows.append(first + row)
            members.append(first + member)
            weights.append(np.broadcast_to(weight, first.shape))
    rest = np.flatnonzero(plain)
    places = np.concatenate([*rows, rest]), cones.indices[np.concatenate([*members, rest])]
    matrix = csr_array((np.concatenate([*weights, np.ones(len(rest))]), places), shape=(count, len(problem.c)))
    return np.array([_STANDARD_KINDS[kind] for kind in cones.kinds], dtype=str), matrix
