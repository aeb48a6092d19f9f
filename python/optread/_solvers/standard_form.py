"""The form of Clarabel, SCS and OSQP: minimize `½ x'Px + q'x`. The first two put `b − Ax` in a product of cones."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csc_matrix, vstack

from .._arrays import Floats
from .._arrays.sparse import entry_owners
from .._items.blocks import Blocks
from .._problem.data import ProblemData, objective_sign
from .conic import StandardCones, linear_constraints, standard_cones
from .convexity import require_convex

Int64s = NDArray[np.int64]
TrianglePacking = Callable[[Int64s, Int64s, Int64s], Int64s]
"""Takes `(row, col, size)` of an upper-triangle entry of a block, and returns its position in the packed triangle."""


class ConicForm(NamedTuple):
    """The rows are the equations, the inequalities, each cone's members and each packed block."""

    a: csc_matrix
    b: Floats
    equations: int
    inequalities: int
    cones: StandardCones


def upper_triangle(problem: ProblemData, consumer: str) -> csc_matrix:
    """`P`. These solvers would take the lower triangle for a diagonal matrix, without a word."""
    if problem.Q is None:
        return csc_matrix((len(problem.c), len(problem.c)))
    require_convex(consumer, "the quadratic objective", problem.Q, objective_sign(problem))
    return csc_matrix(objective_sign(problem) * problem.Q.tril.to_scipy().T)


def conic_form(problem: ProblemData, packing: TrianglePacking) -> ConicForm:
    linear = linear_constraints(problem)
    cones = standard_cones(problem)
    packed = _packed(problem.blocks, len(problem.c), packing)
    # scipy stacks matrices without sorting if all of them are CSR.
    a = csc_matrix(vstack([linear.equal, linear.at_most, -cones.matrix, -packed[:, 1:].tocsr()]))
    a.sum_duplicates()
    b = np.concatenate([linear.equal_to, linear.limit, cones.offsets, -packed[:, :1].toarray().ravel()])
    return ConicForm(a, b, len(linear.equal_to), len(linear.limit), cones)


def _packed(blocks: Blocks, n: int, packing: TrianglePacking) -> csc_array:
    """Column `i` is `Aᵢ`, with √2 off the diagonal so that inner products are kept."""
    sizes, row, col = (array.astype(np.int64) for array in (blocks.sizes, blocks.row, blocks.col))
    lengths = blocks._packed_lengths()
    within = np.where(blocks.diagonal[blocks.block], row, packing(row, col, sizes[blocks.block]))
    places = (np.cumsum(lengths) - lengths)[blocks.block] + within, entry_owners(blocks.indptr)
    packed: csc_array = csc_array(
        (np.where(row == col, 1, np.sqrt(2)) * blocks.data, places), shape=(int(lengths.sum()), n + 1)
    )
    return packed
