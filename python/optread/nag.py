"""A problem as the NAG readers return it, for people who move from those routines.

Indices count from 1, and 1e20 stands for infinity. Read with `dialect="nag"` to get NAG's reading
of the file as well.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays.matrices import coo_to_csc, csc_to_coo
from ._arrays.sparse import canonical
from ._errors import UnsupportedError
from ._facade import Problem
from ._items.blocks import Blocks
from ._problem.features import Feature, require_only

__all__ = ["MpsArrays", "SdpaArrays", "mps_arrays", "pinfo", "sdpa_arrays"]

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]
_INFINITY = 1e20


@dataclass(frozen=True, kw_only=True, eq=False)
class MpsArrays:
    """The outputs of `e04mx`, under its names."""

    n: int
    """The number of columns."""
    m: int
    """Includes the objective row."""
    nnz: int
    """The number of entries in `a`."""
    ncolh: int
    """The number of leading columns that the Hessian covers."""
    nnzh: int
    """The number of entries in `h`."""
    lintvar: int
    """The number of integer columns."""
    iobj: int
    """The objective's row in `a`, or 0 if there is none."""
    a: _Floats
    """The entries of the rows and the objective, by columns."""
    irowa: _Integers
    """The row of each entry of `a`."""
    iccola: _Integers
    """Where each column starts in `a`, and where the last ends."""
    bl: _Floats
    """The lower bounds of the columns, then of the rows."""
    bu: _Floats
    """The upper bounds of the columns, then of the rows."""
    pnames: list[str]
    """The names of the problem, the objective, and the RHS, RANGES and BOUNDS sets."""
    nname: int
    """The number of names in `crname`."""
    crname: list[str]
    """The names of the columns, then of the rows."""
    h: _Floats
    """The entries of the Hessian's lower triangle, by columns."""
    irowh: _Integers
    """The row of each entry of `h`."""
    iccolh: _Integers
    """Where each column starts in `h`, and where the last ends."""
    minmax: int
    """-1 to minimize, 1 to maximize, and 0 if the objective has no entry."""
    intvar: _Integers
    """The integer columns."""
    objadd: float
    """The objective's offset, for `e04nq`. `e04mx` has none."""
    columns: _Integers
    """For each column here, its number from 1 in the problem. Hessian columns are moved to the front."""


@dataclass(frozen=True, kw_only=True, eq=False)
class SdpaArrays:
    """The outputs of `e04rd`, under its names."""

    nvar: int
    """The number of columns."""
    nblk: int
    """The number of blocks."""
    nnz: int
    """The number of entries in `a`."""
    cvec: _Floats
    """The objective's coefficients."""
    nnza: _Integers
    """The number of entries in each of `A₀` to `Aₙ`."""
    irowa: _Integers
    """The row of each entry of `a`."""
    icola: _Integers
    """The column of each entry of `a`."""
    a: _Floats
    """The entries of the upper triangles of `A₀` to `Aₙ`."""
    blksizea: _Integers
    """The size of each block."""


def pinfo(problem: Problem) -> _Integers:
    """The 100 sizes and statistics of `e04sa`. Fortran's `pinfo(k)` is at position `k - 1`."""
    if problem.row_cones:
        raise UnsupportedError("e04sa cannot carry row cones (row_cones); to do without, remove them with replace()")
    (m, n), blocks = problem.A.shape, problem.blocks
    sizes, integer = blocks.sizes.astype(np.int64), problem.integrality & 1 == 1
    boxed = not len(blocks) or _has_bounds(problem)
    info = np.zeros(100, np.int64)
    info[0:3] = n, integer.sum(), np.sum(integer & (problem.col_lower == 0) & (problem.col_upper == 1))
    linear = m - len(problem.quadratic_constraints)
    info[10] = 2 * (n * boxed + linear)
    info[11] = len(problem.cones.indices)
    info[12] = blocks._packed_lengths().sum()
    info[20] = 2 * (problem.Q is not None) + problem.c.any()
    info[30:32] = boxed, linear
    info[40:43] = len(problem.cones), np.where(blocks.diagonal, sizes, 1).sum(), len(problem.quadratic_constraints)
    return info


def mps_arrays(problem: Problem) -> MpsArrays:
    """The arrays of `e04mx`: the objective is a row of `a`, and the Hessian's columns come first."""
    require_only(problem, "e04mx", Feature.INTEGERS, Feature.QUADRATIC_OBJECTIVE)
    (m, n), summary = problem.A.shape, problem.summary
    i, j, h = problem.Q.entries() if problem.Q is not None else (np.empty(0, int), np.empty(0, int), np.empty(0))
    quadratic = np.isin(np.arange(n), np.concatenate([i, j]))
    order, ncolh = np.argsort(~quadratic, kind="stable"), int(quadratic.sum())
    moved = np.argsort(order)
    hessian = coo_to_csc((ncolh, ncolh), (moved[i], moved[j], h))

    has_row = bool(problem.objective_name or problem.c.any())
    at = m if summary.objective_position is None else summary.objective_position
    row, col, data = csc_to_coo(problem.A)
    row = np.concatenate([row + (row >= at), np.full(n, at)])
    a = coo_to_csc(
        (m + has_row, n), canonical((row, np.concatenate([moved[col], moved]), np.concatenate([data, problem.c])))
    )

    def stacked(of_columns: Any, of_rows: Any, of_objective: Any) -> list[Any]:
        return [of_columns[order], of_rows[:at], [of_objective] * has_row, of_rows[at:]]

    columns, rows = (
        np.array(names.tolist() or [""] * count, object)
        for names, count in ((problem.col_names, n), (problem.row_names, m))
    )
    intvar = _from_one(np.flatnonzero(problem.integrality[order]))
    return MpsArrays(
        n=n,
        m=m + has_row,
        nnz=a.nnz,
        ncolh=ncolh,
        nnzh=hessian.nnz,
        lintvar=len(intvar),
        iobj=(at + 1) * has_row,
        a=a.data.copy(),
        irowa=_from_one(a.indices),
        iccola=_from_one(a.indptr),
        bl=np.concatenate(stacked(problem.col_lower, problem.row_lower, -np.inf)).clip(-_INFINITY, _INFINITY),
        bu=np.concatenate(stacked(problem.col_upper, problem.row_upper, np.inf)).clip(-_INFINITY, _INFINITY),
        pnames=[problem.name, problem.objective_name, summary.rhs or "", summary.ranges or "", summary.bounds or ""],
        nname=n + m + has_row,
        crname=[name for part in stacked(columns, rows, problem.objective_name) for name in part],
        h=hessian.data.copy(),
        irowh=_from_one(hessian.indices),
        iccolh=_from_one(hessian.indptr),
        minmax=0 if not (problem.c.any() or ncolh) else 1 if problem.sense == "max" else -1,
        intvar=intvar,
        objadd=problem.offset,
        columns=_from_one(order),
    )


def sdpa_arrays(problem: Problem) -> SdpaArrays:
    """The arrays of `e04rd`: indices refer to the whole matrix, and a diagonal block is split into blocks of 1."""
    require_only(problem, "e04rd", Blocks)
    blocks = problem.blocks
    obstacles = {
        "a problem without semidefinite blocks": not len(blocks),
        "linear rows": problem.A.shape[0] > 0,
        "column bounds": _has_bounds(problem),
        "maximization": problem.sense == "max",
        "an objective offset": problem.offset != 0,
    }
    if present := [what for what, found in obstacles.items() if found]:
        raise UnsupportedError(f"e04rd cannot carry {', '.join(present)}")
    sizes = blocks.sizes.astype(np.int64)
    start = blocks._corners()[blocks.block]
    blksizea = np.repeat(np.where(blocks.diagonal, 1, sizes), np.where(blocks.diagonal, sizes, 1))
    return SdpaArrays(
        nvar=len(problem.c),
        nblk=len(blksizea),
        nnz=len(blocks.data),
        cvec=problem.c.copy(),
        nnza=np.diff(blocks.indptr).astype(np.int64),
        irowa=_from_one(start + blocks.row),
        icola=_from_one(start + blocks.col),
        a=blocks.data.copy(),
        blksizea=blksizea,
    )


def _has_bounds(problem: Problem) -> bool:
    return bool(np.any(problem.col_lower != -np.inf) or np.any(problem.col_upper != np.inf))


def _from_one(indices: NDArray[Any]) -> _Integers:
    return indices.astype(np.int64) + 1
