"""What the conic solvers share: bounds as rows, cones in standard form, and a test for convexity."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, identity, vstack
from scipy.sparse.linalg import splu

from .._core import Problem, SymmetricMatrix
from .._errors import UnsupportedError
from .._matrices import mirrored


class Linear(NamedTuple):
    """`equal @ x == equal_to` and `at_most @ x <= limit`."""

    equal: csr_array
    equal_to: NDArray[np.float64]
    at_most: csr_array
    limit: NDArray[np.float64]


def linear_constraints(problem: Problem) -> Linear:
    """The bounds of the columns, and of the rows that are not quadratic."""
    matrix = csr_array(vstack([problem.A.to_scipy(), csc_array(identity(len(problem.c)))]))
    lower = np.concatenate([problem.row_lower, problem.col_lower])
    upper = np.concatenate([problem.row_upper, problem.col_upper])
    if np.any((lower == np.inf) | (upper == -np.inf)):
        raise UnsupportedError("a conic solver cannot carry a lower bound of +inf or an upper bound of -inf")
    lower[problem.quadratic_constraints.rows], upper[problem.quadratic_constraints.rows] = -np.inf, np.inf
    equal = np.flatnonzero(lower == upper)
    above, below = (np.flatnonzero(np.isfinite(bound) & (lower != upper)) for bound in (upper, lower))
    at_most = csr_array(vstack([matrix[above], -matrix[below]]))
    return Linear(matrix[equal], upper[equal], at_most, np.concatenate([upper[above], -lower[below]]))


_STANDARD = {
    "ZERO": "ZERO",
    "QUAD": "QUAD",
    "RQUAD": "QUAD",
    "PEXP": "EXP",
    "DEXP": "EXP",
    "PPOW": "POW",
    "DPOW": "POW",
}


def standard_cones(problem: Problem) -> tuple[NDArray[np.str_], csr_array]:
    """The standard kind of each cone, and a matrix whose rows `indptr[k]:indptr[k + 1]` map `x` into cone `k`.

    ZERO is `s = 0`, QUAD is `s₀ ≥ ‖s₁…‖`, EXP is `s₁ exp(s₀ / s₁) ≤ s₂`, and POW is `s₀ᵃ s₁¹⁻ᵃ ≥ ‖s₂…‖`.
    """
    cones = problem.cones
    kinds, sizes, count = np.array(cones.kinds, dtype=str), np.diff(cones.indptr), len(cones.indices)
    _vet_cones(problem, kinds, sizes)
    rows, members, weights, plain = [], [], [], np.ones(count, bool)
    half, dual = np.sqrt(0.5), cones.parameters[kinds == "DPOW"]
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
    return np.array([_STANDARD[kind] for kind in cones.kinds], dtype=str), matrix


def _vet_cones(problem: Problem, kinds: NDArray[np.str_], sizes: NDArray[Any]) -> None:
    exponent = problem.cones.parameters
    wrong = (sizes < 1) | ((kinds == "RQUAD") & (sizes < 2)) | (np.isin(kinds, ["PEXP", "DEXP"]) & (sizes != 3))
    wrong |= np.isin(kinds, ["PPOW", "DPOW"]) & ((sizes < 2) | (exponent <= 0) | (exponent >= 1))
    for k in np.flatnonzero(wrong)[:1]:
        cone = problem.cones[int(k)]
        raise UnsupportedError(f"cone {k} ({cone.name!r}) is no proper {cone.kind} cone: see its size and parameter")


def require_convex(what: str, q: SymmetricMatrix, sign: float) -> None:
    """A convex solver given a matrix that is not semidefinite returns a wrong answer, not an error."""
    row, col, data = mirrored(q.entries())
    used, position = np.unique(np.concatenate([row, col]), return_inverse=True)
    row, col, data, diagonal = position[: len(row)], position[len(row) :], sign * data, np.zeros(len(used))
    diagonal[row[row == col]] = data[row == col]
    if not (
        np.all(diagonal > 0)
        and _is_semidefinite(row, col, data / np.sqrt(diagonal[row]) / np.sqrt(diagonal[col]), len(used))
    ):
        raise UnsupportedError(f"a convex solver cannot carry {what}, which is not convex")


def _is_semidefinite(row: NDArray[Any], col: NDArray[Any], data: NDArray[np.float64], size: int) -> bool:
    """For a matrix with a unit diagonal. The shift forgives the rounding of the digits in a file."""
    if np.all(np.bincount(row, np.abs(data), size) <= 2):
        return True
    shifted = csc_array((data + 1e-6 * (row == col), (row.astype(np.int32), col.astype(np.int32))), shape=(size, size))
    try:
        factors = splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:  # A zero pivot.
        return False
    return bool(np.all(factors.U.diagonal() > 0) and np.array_equal(factors.perm_r, factors.perm_c))
