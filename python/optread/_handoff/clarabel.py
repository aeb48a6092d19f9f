"""`Problem.to_clarabel`: minimize `½ x'Px + q'x` subject to `b − Ax` in a list of cones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.entries import owners
from .._items import Blocks
from .._problem import Problem
from .._support.extras import needed_for
from .convex import require_convex
from .features import Feature, require_only
from .objective import sign

with needed_for("to_clarabel()"):
    import clarabel
    from scipy.sparse import csc_array, csc_matrix, vstack

    from .conic import linear_constraints, standard_cones


def to_clarabel(problem: Problem) -> tuple[csc_matrix, NDArray[np.float64], csc_matrix, NDArray[np.float64], list[Any]]:
    require_only(problem, "Clarabel", Feature.QUADRATIC_OBJECTIVE, Feature.CONES, Feature.BLOCKS)
    n = len(problem.c)
    upper = csc_matrix((n, n))
    if problem.Q is not None:
        require_convex("Clarabel", "the quadratic objective", problem.Q, sign(problem))
        upper = csc_matrix(sign(problem) * problem.Q.tril.to_scipy().T)
    linear = linear_constraints(problem)
    kinds, members = standard_cones(problem)
    packed = _packed(problem.blocks, n)
    a = csc_matrix(vstack([linear.equal, linear.at_most, -members, -packed[:, 1:]]))
    a.sum_duplicates()
    b = np.concatenate([linear.equal_to, linear.limit, np.zeros(members.shape[0]), -packed[:, :1].toarray().ravel()])

    cones = []
    if len(linear.equal_to):
        cones.append(clarabel.ZeroConeT(len(linear.equal_to)))
    if len(linear.limit):
        cones.append(clarabel.NonnegativeConeT(len(linear.limit)))
    cones += map(_cone, kinds.tolist(), np.diff(problem.cones.indptr).tolist(), problem.cones.parameters.tolist())
    cones += map(_block, problem.blocks.sizes.tolist(), problem.blocks.diagonal.tolist())
    return upper, sign(problem) * problem.c, a, b, cones


def _cone(kind: str, size: int, exponent: float) -> Any:
    if kind == "ZERO":
        return clarabel.ZeroConeT(size)
    if kind == "EXP":
        return clarabel.ExponentialConeT()
    if kind == "QUAD" and size > 1:
        return clarabel.SecondOrderConeT(size)
    if kind == "POW" and size == 3:
        return clarabel.PowerConeT(exponent)
    if kind == "POW" and size > 3:
        return clarabel.GenPowerConeT([exponent, 1 - exponent], size - 2)
    # With nothing under the norm, the members need only be nonnegative.
    return clarabel.NonnegativeConeT(size)


def _block(size: int, diagonal: bool) -> Any:
    return clarabel.NonnegativeConeT(size) if diagonal or size == 1 else clarabel.PSDTriangleConeT(size)


def _packed(blocks: Blocks, n: int) -> csc_array:
    """Column `i` is `Aᵢ` as Clarabel packs it: upper triangles by columns, with √2 off the diagonal."""
    sizes, row, col = (array.astype(np.int64) for array in (blocks.sizes, blocks.row, blocks.col))
    lengths = np.where(blocks.diagonal, sizes, sizes * (sizes + 1) // 2)
    within = np.where(blocks.diagonal[blocks.block], row, col * (col + 1) // 2 + row)
    places = (np.cumsum(lengths) - lengths)[blocks.block] + within, owners(blocks.indptr)
    packed: csc_array = csc_array(
        (np.where(row == col, 1, np.sqrt(2)) * blocks.data, places), shape=(int(lengths.sum()), n + 1)
    )
    return packed
