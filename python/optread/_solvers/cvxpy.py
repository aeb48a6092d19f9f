"""`Problem.to_cvxpy`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.matrices import SymmetricMatrix
from .._arrays.sparse import both_triangles, entry_owners
from .._items.blocks import Blocks
from .._items.cones import Cones
from .._items.quadratic import QuadraticConstraints
from .._items.row_cones import RowCones
from .._problem.data import ProblemData, objective_sign
from .._problem.features import Feature, require_columns, require_only
from .._support.extras import optional_import
from .convexity import require_convex, sparse_cholesky

with optional_import("to_cvxpy()"):
    import cvxpy as cp
    from scipy.sparse import csc_array, csr_array, identity

    from .conic import linear_constraints, standard_cones
    from .factor import square_root

_SAFE_EIGENVALUE = 1e-7
"""Relative to the largest entry. CVXPY takes pivots below 2e-10 of the largest for 0."""


def to_cvxpy(problem: ProblemData) -> Any:
    convex = Feature.QUADRATIC_OBJECTIVE, QuadraticConstraints, Cones, RowCones, Blocks
    require_only(problem, "CVXPY", Feature.INTEGERS, *convex)
    require_columns(problem, "CVXPY")
    integers = np.flatnonzero(problem.integrality)
    x = cp.Variable(len(problem.c), name="x", integer=(integers,) if len(integers) else False)
    objective = problem.c @ x + problem.offset
    if problem.Q is not None:
        objective += _quadratic_objective(problem.Q, objective_sign(problem), x)
    constraints = [*_linear(problem, x), *_quadratic_rows(problem, x), *_cones(problem, x), *_blocks(problem, x)]
    return cp.Problem((cp.Maximize if problem.sense == "max" else cp.Minimize)(objective), constraints)


def _convex_form(what: str, q: SymmetricMatrix, curvature: float) -> tuple[NDArray[Any], csc_array]:
    """The columns that occur in `q`, and `curvature * q / 2` over them, which must be convex."""
    require_convex("CVXPY", what, q, curvature)
    row, col, data = both_triangles(q.entries())
    used = np.unique(row)
    places = np.searchsorted(used, row), np.searchsorted(used, col)
    return used, csc_array((curvature * data / 2, places), shape=(len(used), len(used)))


def _quadratic_objective(q: SymmetricMatrix, curvature: float, x: Any) -> Any:
    used, form = _convex_form("the quadratic objective", q, curvature)
    if not len(used):
        return 0
    # QP solvers do best with the matrix itself. For the others CVXPY factors it, and drops small pivots.
    margin = _SAFE_EIGENVALUE * form.diagonal().max() * identity(len(used))
    if sparse_cholesky(csc_array(form - margin)) is not None:
        return curvature * cp.quad_form(x[used], form, assume_PSD=True)
    return curvature * cp.sum_squares(square_root(form) @ x[used])


def _linear(problem: ProblemData, x: Any) -> Iterator[Any]:
    linear = linear_constraints(problem)
    if len(linear.equal_to):
        yield linear.equal @ x == linear.equal_to
    if len(linear.limit):
        yield linear.at_most @ x <= linear.limit


def _quadratic_rows(problem: ProblemData, x: Any) -> Iterator[Any]:
    if not len(problem.quadratic_constraints):
        return
    rows = csr_array(problem.A.to_scipy())[problem.quadratic_constraints.rows]
    for k, item in enumerate(problem.quadratic_constraints):
        for side, bound in ((1, problem.row_upper[item.row]), (-1, problem.row_lower[item.row])):
            if np.isfinite(bound):
                used, form = _convex_form(f"the quadratic constraint in row {item.row}", item.Q, side)
                yield _at_most(used, form, side * rows[[k]], side * bound, x)


def _at_most(used: NDArray[Any], form: csc_array, linear: csr_array, bound: float, x: Any) -> Any:
    """`x[used]' form x[used] + linear x <= bound`."""
    if not len(used):
        return linear @ x <= bound
    root = square_root(form)
    # CVXPY puts a sum of squares in one cone with the constant 1, and loses digits unless it is scaled to about 1.
    unit = max(abs(bound), np.abs(linear.data).max(initial=0))
    if not unit:
        return root @ x[used] == 0
    return cp.sum_squares(root / np.sqrt(unit) @ x[used]) + linear / unit @ x <= bound / unit


def _cones(problem: ProblemData, x: Any) -> Iterator[Any]:
    """One constraint for all cones of one kind and size."""
    kinds, sizes, parameters, members, offsets = standard_cones(problem)
    starts = np.cumsum(sizes) - sizes
    for kind, size in sorted(set(zip(kinds.tolist(), sizes.tolist(), strict=True))):
        chosen = (kinds == kind) & (sizes == size)
        rows = starts[chosen] + np.arange(size)[:, None]
        s = cp.reshape(members[rows.ravel()] @ x + offsets[rows.ravel()], rows.shape, order="C")
        if kind == "ZERO":
            yield s == 0
        elif kind == "EXP":
            yield cp.ExpCone(s[0], s[1], s[2])
        elif kind == "QUAD" and size > 1:
            yield cp.SOC(s[0], s[1:])
        elif kind == "POW" and size > 2:
            norm = s[2] if size == 3 else cp.Variable(rows.shape[1])
            arguments = [s[0], s[1], norm, parameters[chosen]]
            # CVXPY 1.6 takes a single cone only as scalars.
            yield cp.PowCone3D(*(arguments if rows.shape[1] > 1 else [each[0] for each in arguments]))
            if size > 3:
                yield cp.SOC(norm, s[2:])
        else:
            yield s >= 0


def _blocks(problem: ProblemData, x: Any) -> Iterator[Any]:
    blocks = problem.blocks
    matrix, order = entry_owners(blocks.indptr), np.argsort(blocks.block, kind="stable")
    starts = np.searchsorted(blocks.block[order], np.arange(len(blocks) + 1))
    for k, (size, diagonal) in enumerate(zip(blocks.sizes.tolist(), blocks.diagonal.tolist(), strict=True)):
        own = order[starts[k] : starts[k + 1]]
        row, col, entry = both_triangles((blocks.col[own].astype(np.int64), blocks.row[own].astype(np.int64), own))
        places = (row if diagonal else row * size + col), matrix[entry]
        flat = csc_array((blocks.data[entry], places), shape=(size if diagonal else size * size, len(problem.c) + 1))
        slack = flat[:, 1:] @ x - flat[:, :1].toarray().ravel()
        yield slack >= 0 if diagonal or size == 1 else cp.reshape(slack, (size, size), order="C") >> 0
