"""`to_linprog`, `to_osqp` and `to_scs`, and the documented row order of these and of `to_clarabel`."""

from math import inf, sqrt

import numpy as np
import optread
import pytest
from optread import Cone, Problem, UnsupportedError
from optread._problem.features import Feature
from samples import dense, python
from standard_forms import by_clarabel, by_linprog, by_osqp, by_scs, each
from test_handoff import CONES, EXAMPLES, LP, SDPA, least_first_members, on_rows

CARRIED = {
    "linprog": "INTEGERS SEMICONTINUOUS",
    "osqp": "QUADRATIC_OBJECTIVE",
    "scs": "QUADRATIC_OBJECTIVE CONES ROW_CONES BLOCKS",
}
SCS_CONES = [case for case in CONES if "POW" not in case[0] or len(case[2]) < 3]
every_form = pytest.mark.parametrize("form", CARRIED)


def with_known_duals(sense):
    """An LP built around a vertex and its prices, with each kind of bound on rows and on columns."""
    a = np.random.default_rng(1).normal(size=(7, 8))
    x = np.arange(1.0, 9)
    # The room below and above, and the price for a minimum.
    rows = [(0, inf, 1), (2, 0, -2), (inf, inf, 0), (0, 0, 3), (0, 1, 4), (inf, 0, -5), (1, 1, 0)]
    columns = [(inf, inf, 0), (0, inf, 6), (0, 0, -7), (1, 0, -8), (1, 1, 0), (inf, 2, 0), (3, inf, 0), (inf, inf, 0)]
    below, above, prices = np.array(rows + columns).T
    prices *= 1 if sense == "min" else -1
    lower, upper = np.append(a @ x, x) - below, np.append(a @ x, x) + above
    bounds = {"row_lower": lower[:7], "row_upper": upper[:7], "col_lower": lower[7:], "col_upper": upper[7:]}
    return Problem(sense=sense, offset=9, c=a.T @ prices[:7] + prices[7:], A=a, **bounds), x, prices


@each(by_linprog, by_osqp, by_scs, by_clarabel)
@pytest.mark.parametrize("sense", ["min", "max"])
def test_duals_of_rows_and_bounds_map_back(solve, sense):
    problem, x, prices = with_known_duals(sense)
    solved = solve(problem)
    assert solved.x == pytest.approx(x, abs=1e-5)
    assert solved.prices == pytest.approx(prices, abs=1e-5)


@each(by_osqp, by_scs, by_clarabel)
@pytest.mark.parametrize("sense", ["min", "max"])
def test_quadratic_objective_keeps_its_off_diagonal(solve, sense):
    problem, x, prices = with_known_duals(sense)
    q = (np.eye(8) + 1) * (1 if sense == "min" else -1)
    solved = solve(problem.replace(Q=q, c=problem.c - q @ x))
    assert solved.x == pytest.approx(x, abs=1e-5)
    assert solved.prices == pytest.approx(prices, abs=1e-4)


@pytest.mark.parametrize("case", SCS_CONES, ids=str)
def test_cone_in_scs(case):
    problem, _, x = least_first_members([case])
    assert by_scs(problem).x == pytest.approx(x, abs=1e-4)


def size(cone):
    return len(cone.columns if isinstance(cone, Cone) else cone.rows)


def documented_rows(cone):
    m, a = np.eye(size(cone)), cone.parameter
    if cone.kind == "RQUAD":
        m[:2, :2] = np.array([[1, 1], [1, -1]]) / sqrt(2)
    if cone.kind == "DPOW":
        m[:2, :2] = np.diag([1 / a, 1 / (1 - a)])
    return np.array({"PEXP": m[::-1], "DEXP": [[0, -1, 1], [0, 0, -1], [1, 0, 0]]}.get(cone.kind, m))


def group_in_scs(part):
    if isinstance(part, optread.Block):
        return 1 if part.diagonal else 3
    if "POW" in part.kind:
        return 1 if size(part) == 2 else 5
    return {"ZERO": 0, "QUAD": 2, "RQUAD": 2, "PEXP": 4, "DEXP": 4}[part.kind]


def unpacked(block, duals, solve):
    if block.diagonal:
        return np.diag([next(duals) for _ in range(block.size)])
    y = np.zeros((block.size, block.size))
    for i, j in zip(*(np.triu_indices if solve is by_scs else np.tril_indices)(block.size), strict=True):
        y[i, j] = y[j, i] = next(duals) / (1 if i == j else sqrt(2))
    return y


def with_blocks(problem):
    """Three more columns, each the largest eigenvalue of a block."""
    n = len(problem.c)
    half = np.random.default_rng(2).normal(size=(4, 4))
    blocks = []
    for k, constant in enumerate([half + half.T, np.array([1.0, 5, 2]), np.array([[1.0, 2], [2, -3]])]):
        unit = np.eye(len(constant)) if constant.ndim == 2 else np.ones(len(constant))
        blocks.append([constant, *(unit * (j == n + k) for j in range(n + 3))])
    return Problem(
        c=np.append(problem.c, [1, 2, 3]),
        A=np.pad(dense(problem.A), [(0, 0), (0, 3)]),
        col_lower=np.append(problem.col_lower, [-inf] * 3),
        col_upper=np.append(problem.col_upper, [inf] * 3),
        cones=list(problem.cones),
        row_cones=list(problem.row_cones),
        blocks=blocks,
    )


@each(by_scs, by_clarabel)
def test_duals_of_cones_and_blocks_map_back(solve):
    mixed = [SCS_CONES[k] for k in np.random.default_rng(3).permutation(len(SCS_CONES))]
    problem = with_blocks(on_rows(least_first_members(mixed)[0], every=2))
    problem = problem.replace(col_lower=np.maximum(problem.col_lower, -99))
    solved = solve(problem)
    parts = [*problem.cones, *problem.row_cones, *problem.blocks]
    duals, gradient = iter(solved.conic), solved.prices[len(problem.row_lower) :].copy()
    for part in sorted(parts, key=group_in_scs) if solve is by_scs else parts:
        if isinstance(part, Cone):
            gradient[part.columns] += documented_rows(part).T @ [next(duals) for _ in part.columns]
        elif isinstance(part, optread.RowCone):
            gradient += dense(problem.A)[part.rows].T @ documented_rows(part).T @ [next(duals) for _ in part.rows]
        else:
            y = unpacked(part, duals, solve)
            gradient += [np.sum(part.matrix(j + 1).to_scipy().toarray() * y) for j in range(len(gradient))]
    assert list(duals) == []
    assert gradient == pytest.approx(problem.c, abs=1e-5)
    assert problem.violations(solved.x).max < 1e-6


@each(by_scs, by_clarabel)
def test_the_duals_of_a_block_solve_sdpas_dual(solve):
    half = np.random.default_rng(4).normal(size=(3, 4, 4))
    matrices = half + half.transpose(0, 2, 1)
    matrices[1] = np.eye(4)
    problem = Problem(c=np.trace(matrices[1:], axis1=1, axis2=2), blocks=[matrices])
    solved = solve(problem)
    y = unpacked(problem.blocks[0], iter(solved.conic), solve)
    assert (matrices * y).sum(axis=(1, 2)) == pytest.approx([problem.objective_value(solved.x), *problem.c], abs=1e-5)
    assert np.linalg.eigvalsh(y)[0] > -1e-7


def test_linprog_carries_integers_and_semi_continuous_columns():
    bounds = {"col_lower": [0, 2, 2], "col_upper": [2.5, 5, 5.5]}
    problem = Problem(sense="max", c=[1, -1, 1], integrality=[1, 2, 3], **bounds)
    assert by_linprog(problem).x == pytest.approx([2, 0, 5])


@each(by_linprog, by_osqp, by_scs)
@pytest.mark.parametrize("rows", [0, 2])
def test_no_rows_or_empty_rows(solve, rows):
    problem = Problem(c=[1, -1], A=np.zeros((rows, 2)), row_upper=1, col_lower=[-2, -4], col_upper=[5, 3])
    assert solve(problem).x == pytest.approx([-2, 3], abs=1e-6)


@each(by_osqp, by_scs)
def test_no_constraints(solve):
    assert solve(Problem(c=[-3, 0], Q=[[2, 1], [1, 2]], col_lower=-inf)).x == pytest.approx([2, -1], abs=1e-6)


@every_form
@pytest.mark.parametrize("feature", Feature, ids=lambda feature: feature.name)
def test_feature_is_carried_or_refused_by_name(form, feature):
    problem = optread.read(SDPA + b"*RANK1\n*1\n") if feature is Feature.RANK_ONE else LP.replace(**EXAMPLES[feature])
    convert = getattr(problem, f"to_{form}")
    if feature.name in CARRIED[form].split():
        assert convert()
    else:
        with pytest.raises(UnsupportedError) as caught:
            convert()
        assert feature.value in str(caught.value)


@pytest.mark.parametrize(
    ("forms", "problem", "message"),
    [
        ("linprog osqp scs", Problem(c=[]), "without columns"),
        ("linprog osqp scs", Problem(A=[[1]], row_lower=inf), r"lower bound of \+inf"),
        ("osqp scs", Problem(c=[1], col_lower=-inf, col_upper=-inf), "upper bound of -inf"),
        ("osqp scs", Problem(c=[1], Q=[[-1]]), "not convex"),
        ("osqp", Problem(c=[1, 1], col_upper=[1, -1]), "column 1, whose lower bound is above"),
        ("linprog", Problem(A=[[1e16]]), "linprog cannot carry coefficients"),
        ("scs", Problem(c=[1] * 4, cones=[Cone(kind="PPOW", parameter=0.5, columns=range(4))]), "more than 3 members"),
    ],
)
def test_refusals(forms, problem, message):
    for form in forms.split():
        with pytest.raises(UnsupportedError, match=message):
            getattr(problem, f"to_{form}")()


def test_linprog_warns_the_caller_of_dropped_coefficients():
    with pytest.warns(UserWarning, match="linprog drops the 1 coefficients") as caught:
        Problem(A=[[1e-10, 1]]).to_linprog()
    assert caught[0].filename == __file__


def test_the_arrays_may_be_written_to():
    quadratic = LP.replace(Q=[[2, 1], [1, 2]])
    for value in [*LP.to_linprog().values(), *quadratic.to_osqp().values(), *quadratic.to_scs()[0].values()]:
        arrays = [value] if isinstance(value, np.ndarray) else [value.data, value.indices, value.indptr]
        assert all(array.flags.writeable for array in arrays)


@every_form
def test_without_scipy_it_says_what_to_install(form):
    code = f"""
import sys, optread
sys.modules["scipy"] = None
try:
    optread.Problem(c=[1]).to_{form}()
except ModuleNotFoundError as error:
    print(error)
"""
    assert python(code).startswith(f"to_{form}() needs scipy")


@pytest.mark.parametrize(("form", "infinity"), [("clarabel", 1e20), ("osqp", 1e30)])
def test_the_caller_is_warned_of_bounds_that_the_solver_cuts_off(form, infinity, recwarn):
    pytest.importorskip(form)
    getattr(Problem(A=[[1]], row_upper=infinity / 2), f"to_{form}")()
    assert not recwarn
    with pytest.warns(UserWarning, match="takes 2 finite bounds for infinite") as caught:
        getattr(Problem(A=[[1]], row_upper=infinity, col_lower=-10 * infinity), f"to_{form}")()
    assert caught[0].filename == __file__
