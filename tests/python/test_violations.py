"""`Problem.violations`, on points whose distance from feasible is known, and beside Gurobi's own measures."""

import math
import pickle
from itertools import product
from math import inf, nan

import numpy as np
import optread
import pytest
from optread import Cone, GeneralConstraint, Problem, QuadraticConstraint, SosSet, UnsupportedError
from optread._solutions import blocks
from samples import EVERYTHING, python
from vendors import with_gurobi


def free(columns, **parts):
    return Problem(c=np.zeros(columns), col_lower=-inf, **parts)


def amount(problem, x, family):
    """What that family alone is missed by."""
    found = problem.violations(x)
    assert [each.family for each in found if each.amount and each.family != family] == []
    assert found.max == getattr(found, family).amount
    return found.max


def test_the_report(plan):
    found = plan.violations([41, 10.5, 1])
    assert (found.rows.amount, found.rows.index, found.rows.name, found.max) == (27.5, 1, "hours", 27.5)
    assert (found.sos, bool(found), pickle.loads(pickle.dumps(found))) == (None, True, found)
    assert str(found).splitlines() == [
        "rows         27.5 at row hours",
        "bounds       1 at column chairs",
        "integrality  0.5 at column tables",
        "max          27.5",
    ]
    feasible = plan.violations([39, 10, 1])
    assert (feasible.max, feasible.rows.index, bool(feasible), repr(feasible)) == (0, None, False, "<Violations: none>")


def test_places_are_safe_and_short():
    found = Problem(c=[1], col_names=["\x1b[2J" + "a" * 999]).violations([-1])
    assert found.bounds.place == "column \\x1b[2J" + "a" * 76 + "…"
    assert str(Problem(c=[1, 1]).violations([0, -1]).bounds) == "1 at column #1"


def test_nothing_to_check_and_a_wrong_length(plan):
    assert Problem(c=[]).violations([]).max == 0
    assert Problem(A=np.zeros((1, 0)), row_lower=2).violations([]).max == 2
    with pytest.raises(ValueError, match="x has length 2, expected 3"):
        plan.violations([1, 2])


@pytest.mark.parametrize("value", [nan, inf, -inf])
def test_what_is_not_finite_is_never_feasible(value, everything, eigenvalue):
    assert free(2).violations([0, value]).bounds.index == 1
    assert free(1, integrality=2).violations([value]).max == inf
    assert eigenvalue.violations([value]).blocks.amount == inf
    assert [everything.violations(np.where(np.arange(4) == j, value, 1)).max for j in range(4)] == [inf] * 4


def test_nan_shows_in_every_family(everything):
    assert [each.amount for each in everything.violations([nan] * 4)] == [inf] * 7


@pytest.mark.parametrize(("x", "expected"), [([1, 0], 0), ([0, 0], 1), ([1, 2], 1 + 2 + 4 + 1 - 5)])
def test_a_ranged_quadratic_row(x, expected):
    terms = [QuadraticConstraint(row=1, Q=[[2, 1], [1, 2]])]
    problem = free(2, A=[[9, 9], [1, 0]], row_lower=[-inf, 1], row_upper=[inf, 5], quadratic_constraints=terms)
    assert amount(problem, x, "rows") == expected


@pytest.mark.parametrize(("x", "expected"), [(0, 0), (0.5, 0.5), (3.75, 0.25), (5, 0), (8, 2), (-1, 1)])
def test_a_semi_continuous_column(x, expected):
    assert amount(Problem(c=[1], col_lower=4, col_upper=6, integrality=2), [x], "bounds") == expected


def test_only_integer_columns_must_be_whole():
    assert amount(free(4, integrality=[0, 1, 2, 3]), [0.5, -1.125, 0.5, 2.75], "integrality") == 0.25


@pytest.mark.parametrize(
    ("value", "switch", "expected"), [(1, 1, 3), (1, 1 - 1e-7, 3), (1, 0, 0), (0, 0, 3), (0, 1, 0)]
)
def test_an_indicator(value, switch, expected):
    problem = free(2, A=[[0, 1], [1, 0]], row_upper=2, indicators=[(1, 1, value)])
    assert amount(problem, [5, switch], "indicators") == expected


@pytest.mark.parametrize("kind", [1, 2])
def test_sets_against_trying_every_window(kind):
    sets = [SosSet(type=2, columns=[4], weights=[1]), SosSet(type=kind, columns=[0, 1, 2, 3], weights=[3, 1, 4, 2])]
    problem = free(5, sos=[*sets, SosSet(type=2, columns=[], weights=[])])
    for x in product([0, 1, -2], repeat=4):
        ordered = [abs(x[j]) for j in (1, 3, 0, 2)]
        expected = min(max(ordered[:k] + ordered[k + kind :]) for k in range(5 - kind))
        assert amount(problem, [*x, 7], "sos") == expected


@pytest.mark.parametrize(
    ("kind", "boundary", "direction"),
    [
        ("QUAD", [0], [1]),
        ("QUAD", [5, 1, 2, -2, 4], [1, 0, 0, 0, 0]),
        ("RQUAD", [2, 0], [1, 1]),
        ("RQUAD", [6.25, 2, 3, -4], [1, 1, 0, 0]),
        ("PEXP", [2 * math.exp(1.5), 2, 3], [1, 1, -1]),
        ("PEXP", [1, 0, -1], [1, 1, -1]),
        ("PEXP", [0, 0, 0], [1, 1, -1]),
        ("DEXP", [2 * math.exp(0.5), -3, -2], [1, 1, -1]),
        ("DEXP", [1, 2, 0], [1, 1, -1]),
        ("PPOW", [0, 2], [1, 1]),
        ("PPOW", [625, 1, 3, -4], [1, 1, 0, 0]),
        ("DPOW", [4, 0.75, -2], [1, 1, 0]),
    ],
)
@pytest.mark.parametrize("step", [-1, 0, 1e-9, 0.25, 30])
def test_a_cone(kind, boundary, direction, step):
    size = len(boundary)
    cones = [Cone(kind="ZERO", columns=[size]), Cone(kind=kind, parameter=0.25, columns=np.arange(size)[::-1])]
    x = (np.array(boundary) - step * np.array(direction))[::-1]
    assert amount(free(size + 1, cones=cones), [*x, 0], "cones") == pytest.approx(max(step, 0), abs=1e-12)


def test_a_zero_cone():
    assert amount(free(2, cones=[Cone(kind="ZERO", columns=[0, 1])]), [1, -3], "cones") == 3


@pytest.mark.parametrize("worst", range(6))
def test_blocks_against_their_eigenvalues(worst, monkeypatch):
    monkeypatch.setattr(blocks, "_BATCH", 20)
    rng = np.random.default_rng(worst)
    halves = [rng.normal(size=(3, size, size)) for size in (3, 1, 3, 2, 3)]
    given = [half + half.transpose(0, 2, 1) for half in halves]
    given.insert(2, rng.normal(size=(3, 4)))
    given[worst][0] += 50
    slack = given[worst][1] * 2 - given[worst][2] * 3 - given[worst][0]
    found = free(2, blocks=given).violations([2, -3]).blocks
    assert found.index == worst
    assert found.amount == pytest.approx(-(slack if slack.ndim == 1 else np.linalg.eigvalsh(slack)).min())


@pytest.mark.parametrize("size", [2, -2])
@pytest.mark.parametrize(("x", "expected"), [([3, 0], 0), ([3, 2], 2), ([3, -1], 1)])
def test_a_rank_one_block(size, x, expected):
    problem = optread.read(f"2\n1\n{size}\n1 1\n1 1 1 1 1\n2 1 2 2 1\n*RANK1\n*1\n".encode())
    assert amount(problem, x, "blocks") == expected


def test_a_huge_block_is_checked_only_if_diagonal():
    assert amount(optread.read(b"1\n1\n-2000000000\n1\n1 1 7 7 2\n"), [-1], "blocks") == 2
    with pytest.raises(UnsupportedError, match="eigenvalues of block 0: it has 20,000 rows"):
        optread.read(b"1\n1\n20000\n1\n1 1 1 2 1\n").violations([1])


def general(kind, columns, values):
    return GeneralConstraint(name="g", kind=kind, columns=columns, values=values)


RESULTS = [
    # The result is column 0. The others hold 2, -3, 0 and 1.
    ("MAX", [0, 1, 2], [], 2),
    ("MAX", [0, 2], [-5, -1], -1),
    ("MIN", [0, 1, 2], [4], -3),
    ("AND", [0, 3, 4], [], 0),
    ("AND", [0, 4, 4], [], 1),
    ("OR", [0, 3, 4], [], 1),
    ("OR", [0, 3], [], 0),
    ("ABS", [0, 2], [], 3),
    ("NORM", [0, 1, 2, 3], [0], 2),
    ("NORM", [0, 1, 2], [1], 5),
    ("NORM", [0, 1, 2], [2], math.sqrt(13)),
    ("NORM", [0, 1, 2], [inf], 3),
    ("POLY", [2, 0], [2, 5, 0, 7], 52),
    ("POW", [1, 0], [3], 8),
    ("EXPA", [1, 0], [3], 9),
    ("LOGA", [1, 0], [4], 0.5),
    ("LOGISTIC", [1, 0], [], 1 / (1 + math.exp(-2))),
    *[(name.upper(), [1, 0], [], getattr(math, name)(2)) for name in ("exp", "log", "sin", "cos", "tan")],
    ("NL", [0], [3, -1, -1, 1, 1, 0, 7, -1, 0, 1, 2, 2], 2 - 9),
]


@pytest.mark.parametrize("spoiled", range(len(RESULTS)), ids=[case[0] for case in RESULTS])
def test_general_constraints(spoiled):
    # All at once, each with its own result, since those of a kind are evaluated together.
    constraints = [
        general(kind, [j or 5 + k for j in columns], values) for k, (kind, columns, values, _) in enumerate(RESULTS)
    ]
    x = np.array([0, 2, -3, 0, 1, *(case[3] for case in RESULTS)], float)
    problem = free(len(x), general_constraints=constraints)
    assert problem.violations(x).max < 1e-14
    x[5 + spoiled] -= 0.25
    found = problem.violations(x).general_constraints
    assert (found.index, found.amount) == (spoiled, pytest.approx(0.25))


@pytest.mark.parametrize(
    ("x", "expected"),
    [([-5, -5], 0), ([1 + 1e-9, 2], 1e-9), ([9, 4], 0), ([9, 6], 2), ([-1, 1], math.sqrt(2)), ([1, 5], 1)],
)
def test_a_piecewise_linear_constraint_with_a_jump(x, expected):
    problem = free(2, general_constraints=[general("PWL", [0, 1], [0, 0, 1, 1, 1, 4, 2, 4])])
    assert amount(problem, x, "general_constraints") == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("x", "expected"), [(0, 1), (4, 0), (25, 2), (-1, inf)])
def test_a_nonlinear_row(x, expected):
    root = general("NLCONS", [], [1, 3, 8, -1, -1, 1, 0, 0])
    assert amount(free(1, general_constraints=[root]), [x], "general_constraints") == expected


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"cones": [Cone(kind="PEXP", columns=[0, 1])]}, "no proper PEXP cone"),
        ({"general_constraints": [general("NORM", [0, 1], [3])]}, "but not 3"),
        ({"general_constraints": [general("PWL", [0, 1], [1, 0, 0, 0])]}, "constraint g: .* rising order"),
        ({"general_constraints": [general("NL", [0], [3, -1, -1, 1, 1, 0])]}, "node 0 .* cannot have 1 operands"),
        ({"general_constraints": [general("NL", [0], [9, -1, -1, 1, 1, 1])]}, "parent of node 1"),
    ],
)
def test_what_cannot_be_evaluated_is_refused(parts, message):
    with pytest.raises(UnsupportedError, match=message):
        free(2, **parts).violations([0, 0])


@pytest.mark.filterwarnings("ignore:Model.addGenConstr:DeprecationWarning")
def test_every_operation_agrees_with_gurobi(tmp_path):
    with with_gurobi.started() as (gp, env), gp.Model(env=env) as m:
        f, a, b = gp.nlfunc, m.addVar(0.75, 0.75), m.addVar(-2, -2)
        unary = [f.sqrt, f.sin, f.cos, f.tan, f.exp, f.log, f.log2, f.log10, f.logistic, f.tanh, f.square]
        for expression in [*(each(a) for each in unary), a / b - f.exp(a) * a * b, -(a**2.5) + b, f.signpow(b, 2)]:
            m.addGenConstrNL(m.addVar(-inf), expression)
        m.optimize()
        m.write(str(tmp_path / "m.mps"))
        x = np.array(m.X)
    problem = optread.read(tmp_path / "m.mps")
    assert problem.violations(x).max < 1e-6
    for k, step in enumerate(np.eye(len(x))[2:]):
        found = problem.violations(x + step).general_constraints
        assert (found.index, found.amount) == (k, pytest.approx(1))


def test_gurobis_solution_is_feasible_and_each_spoiled_part_shows(tmp_path):
    with with_gurobi.started() as (gp, env), gp.Model(env=env) as m:
        a, b, top, size, norm, curve, spare = (m.addVar(-9, 9, obj=1) for _ in range(7))
        switch, both = m.addVar(vtype="B", obj=-99), m.addVar(vtype="B")
        m.addConstr(a * a + b * b <= 25)
        m.addConstr((switch == 1) >> (spare >= 2))
        m.addSOS(1, [a, b])
        m.addGenConstrMax(top, [a, b], 1)
        m.addGenConstrAbs(size, a)
        m.addGenConstrNorm(norm, [a, b], 1)
        m.addGenConstrPWL(a, curve, [-1, 0, 0, 1], [3, 0, 2, 2])
        m.addGenConstrAnd(both, [switch])
        m.optimize()
        m.write(str(tmp_path / "m.mps"))
        x, theirs = np.array(m.X), m.MaxVio
    problem = optread.read(tmp_path / "m.mps")
    assert problem.violations(x).max == pytest.approx(theirs, abs=1e-6)
    spoiled = [("sos", [0, 1]), ("indicators", [6]), ("integrality", [7])]
    for family, columns in spoiled + [("general_constraints", [j]) for j in (2, 3, 4, 5, 8)]:
        moved = x.copy()
        moved[columns] -= 0.25
        assert getattr(problem.violations(moved), family).amount > 0.05


def test_a_rough_point_is_measured_as_highs_measures_it(plan):
    highspy = pytest.importorskip("highspy")
    highs = plan.replace(integrality=0).to_highs()
    for option, value in {"solver": "simplex", "presolve": "off", "simplex_iteration_limit": 0}.items():
        highs.setOptionValue(option, value)
    assert highs.run() == highspy.HighsStatus.kWarning
    found = plan.violations(highs.getSolution().col_value)
    assert found.max == pytest.approx(highs.getInfo().max_primal_infeasibility)
    assert found.max > 1


def test_it_needs_only_numpy():
    code = """
import sys, optread
sys.modules["scipy"] = None
problem = optread.read(sys.argv[1])
print(problem.violations(problem.read_solution(b"x 9")).bounds)
"""
    assert python(code, EVERYTHING) == "1 at column x"
