"""`Problem.to_clarabel`: minimize `½ x'Px + q'x` subject to `b − Ax` in a list of cones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._items.blocks import Blocks
from .._items.cones import Cones
from .._items.row_cones import RowCones
from .._problem.data import ProblemData, objective_sign
from .._problem.features import Feature, require_only
from .._support.extras import optional_import

with optional_import("to_clarabel()"):
    import clarabel
    from scipy.sparse import csc_matrix

    from .linear import warn_of_huge_bounds
    from .standard_form import Int64s, conic_form, upper_triangle


def to_clarabel(
    problem: ProblemData,
) -> tuple[csc_matrix, NDArray[np.float64], csc_matrix, NDArray[np.float64], list[Any]]:
    require_only(problem, "Clarabel", Feature.QUADRATIC_OBJECTIVE, Cones, RowCones, Blocks)
    upper = upper_triangle(problem, "Clarabel")
    a, b, equations, inequalities, standard = conic_form(problem, _upper_by_columns)
    warn_of_huge_bounds("Clarabel", b, 1e20)

    cones = []
    if equations:
        cones.append(clarabel.ZeroConeT(equations))
    if inequalities:
        cones.append(clarabel.NonnegativeConeT(inequalities))
    cones += map(_cone, standard.kinds.tolist(), standard.sizes.tolist(), standard.parameters.tolist())
    cones += map(_block, problem.blocks.sizes.tolist(), problem.blocks.diagonal.tolist())
    return upper, objective_sign(problem) * problem.c, a, b, cones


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


def _upper_by_columns(row: Int64s, col: Int64s, size: Int64s) -> Int64s:
    return col * (col + 1) // 2 + row
