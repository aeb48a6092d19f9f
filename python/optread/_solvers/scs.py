"""`Problem.to_scs`: as for Clarabel, but with the cones in a fixed order, and triangles packed the other way."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import UnsupportedError
from .._items.blocks import Blocks
from .._items.cones import Cones
from .._items.row_cones import RowCones
from .._problem.data import ProblemData, objective_sign
from .._problem.features import Feature, require_columns, require_only
from .._support.extras import optional_import

with optional_import("to_scs()"):
    from scipy.sparse import csc_matrix

    from .standard_form import Int64s, conic_form, upper_triangle

_ZERO, _LINEAR, _SECOND_ORDER, _SEMIDEFINITE, _EXPONENTIAL, _POWER = range(6)
"""The groups of rows, in the order that SCS requires."""


def to_scs(problem: ProblemData) -> tuple[dict[str, Any], dict[str, Any]]:
    require_only(problem, "SCS", Feature.QUADRATIC_OBJECTIVE, Cones, RowCones, Blocks)
    require_columns(problem, "SCS")
    form = conic_form(problem, _lower_by_columns)
    cones, sizes, blocks = form.cones, form.cones.sizes, problem.blocks
    of_cones = _groups_of_cones(problem, cones.kinds, sizes)
    groups = np.concatenate([[_ZERO, _LINEAR], of_cones, np.where(blocks.diagonal, _LINEAR, _SEMIDEFINITE)])
    lengths = np.concatenate([[form.equations, form.inequalities], sizes, blocks._packed_lengths()])
    cone = {
        "z": int(lengths[groups == _ZERO].sum()),
        "l": int(lengths[groups == _LINEAR].sum()),
        "q": sizes[of_cones == _SECOND_ORDER].tolist(),
        "s": blocks.sizes[~blocks.diagonal].tolist(),
        "ep": int(np.count_nonzero(of_cones == _EXPONENTIAL)),
        "p": cones.parameters[of_cones == _POWER].tolist(),
    }
    a, b = _sorted_rows(form.a, form.b, np.repeat(groups, lengths))
    if not len(b):
        # SCS needs a row, so it gets 0 ≤ 1.
        a, b, cone["l"] = csc_matrix((1, len(problem.c))), np.ones(1), 1
    return {"P": upper_triangle(problem, "SCS"), "A": a, "b": b, "c": objective_sign(problem) * problem.c}, cone


def _lower_by_columns(row: Int64s, col: Int64s, size: Int64s) -> Int64s:
    place: Int64s = row * size - row * (row + 1) // 2 + col
    return place


def _groups_of_cones(problem: ProblemData, kinds: NDArray[np.str_], sizes: NDArray[Any]) -> NDArray[Any]:
    power = (kinds == "POW") & (sizes > 2)
    too_long = power & (sizes > 3)
    if too_long.any():
        k, of_columns = int(too_long.argmax()), len(problem.cones)
        cone = problem.cones._mention(k) if k < of_columns else problem.row_cones._mention(k - of_columns)
        raise UnsupportedError(f"SCS cannot carry {cone}, a power cone with more than 3 members; use to_clarabel()")
    # A power cone with nothing under the norm only makes its members nonnegative.
    tests = [kinds == "ZERO", kinds == "QUAD", kinds == "EXP", power]
    return np.select(tests, [_ZERO, _SECOND_ORDER, _EXPONENTIAL, _POWER], _LINEAR)


def _sorted_rows(a: csc_matrix, b: NDArray[Any], group: NDArray[Any]) -> tuple[csc_matrix, NDArray[Any]]:
    if np.all(np.diff(group) >= 0):
        return a, b
    order = np.argsort(group, kind="stable")
    return csc_matrix(a.tocsr()[order]), b[order]
