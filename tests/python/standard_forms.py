"""Solves a problem through each standard form, and maps the duals back as docs/solvers.md says."""

from typing import NamedTuple

import numpy as np
import pytest


class Solved(NamedTuple):
    x: np.ndarray
    prices: np.ndarray
    """The optimum's derivative by the bound of each row, then of each column."""
    excess: float | None
    """How far the solver itself finds the rows and bounds missed."""
    conic: np.ndarray | None = None
    """The duals of the rows that stand for cones and blocks."""


def sign(problem):
    return -1 if problem.sense == "max" else 1


def sides(lower, upper):
    """E, U and L."""
    equal = lower == upper
    return [np.flatnonzero(mask) for mask in (equal, np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal)]


def by_linprog(problem):
    result = pytest.importorskip("scipy.optimize").linprog(**problem.to_linprog(), options={"mip_rel_gap": 0})
    assert result.status == 0
    equal, upper, lower = sides(problem.row_lower, problem.row_upper)
    rows = np.zeros(len(problem.row_lower))
    rows[equal] = result.eqlin.marginals
    rows[upper] += result.ineqlin.marginals[: len(upper)]
    rows[lower] -= result.ineqlin.marginals[len(upper) :]
    prices = np.concatenate([rows, result.lower.marginals + result.upper.marginals])
    excess = np.concatenate([[0], -result.slack, np.abs(result.con)]).max()
    return Solved(result.x, sign(problem) * prices, excess)


def by_osqp(problem):
    solver = pytest.importorskip("osqp", "1.0").OSQP()
    solver.setup(**problem.to_osqp(), verbose=False, eps_abs=1e-9, eps_rel=1e-9, max_iter=100_000)
    result = solver.solve(raise_error=True)
    rows = len(problem.row_lower)
    bounded = np.flatnonzero(np.isfinite(problem.col_lower) | np.isfinite(problem.col_upper))
    prices = np.zeros(rows + len(problem.c))
    prices[np.concatenate([np.arange(rows), rows + bounded])] = -result.y
    return Solved(result.x, sign(problem) * prices, result.info.prim_res)


def by_scs(problem):
    result = pytest.importorskip("scs").solve(*problem.to_scs(), verbose=False, eps_abs=1e-9, eps_rel=1e-9)
    assert result["info"]["status"] == "solved"
    zeros = sum(len(cone.columns) for cone in problem.cones if cone.kind == "ZERO")
    zeros += sum(len(cone.rows) for cone in problem.row_cones if cone.kind == "ZERO")
    return _conic(problem, result["x"], result["y"], result["info"]["res_pri"], zeros)


def by_clarabel(problem, **changes):
    clarabel = pytest.importorskip("clarabel")
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_enable = False
    for key, value in changes.items():
        setattr(settings, key, value)
    result = clarabel.DefaultSolver(*problem.to_clarabel(), settings).solve()
    assert str(result.status) == "Solved"
    return _conic(problem, np.array(result.x), np.array(result.z), None, 0)


def _conic(problem, x, duals, excess, zeros):
    """`zeros` rows of cones lie between E and U."""
    bounds = np.append(problem.row_lower, problem.col_lower), np.append(problem.row_upper, problem.col_upper)
    equal, upper, lower = sides(*bounds)
    of_equal, of_zeros, of_upper, of_lower, rest = np.split(
        duals, np.cumsum([len(equal), zeros, len(upper), len(lower)])
    )
    prices = np.zeros(len(bounds[0]))
    prices[equal] = -of_equal
    prices[upper] -= of_upper
    prices[lower] += of_lower
    return Solved(x, sign(problem) * prices, excess, np.concatenate([of_zeros, rest]))


def each(*solvers):
    return pytest.mark.parametrize("solve", solvers, ids=lambda solve: solve.__name__)
