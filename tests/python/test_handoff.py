"""The hand-offs, by solving small models whose answers are known in closed form."""

import math
import subprocess
import sys
import warnings

import numpy as np
import optread
import pytest
from optread import Cone, Problem, QuadraticConstraint, RowCone, UnsupportedError
from optread._problem.features import Feature, features

INF = math.inf
sparse = pytest.importorskip("scipy.sparse")


def by_scipy(problem):
    result = pytest.importorskip("scipy.optimize").milp(**problem.to_scipy())
    assert result.status == 0
    return problem.objective_value(result.x), result.x


def by_highs(problem):
    pytest.importorskip("highspy")
    highs = problem.to_highs()
    highs.run()
    assert highs.getModelStatus().name == "kOptimal"
    return highs.getInfo().objective_function_value, highs.getSolution().col_value


def by_clarabel(problem):
    clarabel = pytest.importorskip("clarabel")
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel.DefaultSolver(*problem.to_clarabel(), settings).solve()
    assert str(solution.status) == "Solved"
    return problem.objective_value(solution.x), solution.x


def by_cvxpy(problem):
    pytest.importorskip("cvxpy")
    model = problem.to_cvxpy()
    model.solve(solver="HIGHS" if problem.integrality.any() else "CLARABEL")
    assert model.status == "optimal"
    return model.value, model.var_dict["x"].value


PACKAGES = {"scipy": "scipy", "highs": "highspy", "clarabel": "clarabel", "cvxpy": "cvxpy"}


def each(*solvers):
    return pytest.mark.parametrize("solve", solvers, ids=lambda solve: solve.__name__)


every_solver = each(by_scipy, by_highs, by_clarabel, by_cvxpy)
quadratic_solvers = each(by_highs, by_clarabel, by_cvxpy)
conic_solvers = each(by_clarabel, by_cvxpy)


def assert_solves(solve, problem, value, x):
    found, point = solve(problem)
    assert found == pytest.approx(value, abs=1e-5)
    assert list(point) == pytest.approx(x, abs=1e-3)
    assert problem.objective_value(point) == pytest.approx(found, abs=1e-6)


@every_solver
@pytest.mark.parametrize(("sense", "value", "x"), [("min", 8, [-1, 2, 0]), ("max", 18, [3, 1, 0])])
def test_sense_offset_and_both_ends_of_ranges(solve, sense, value, x):
    # 1 ≤ x + y ≤ 4 and -3 ≤ x − y ≤ 2, a free row, and a fixed column.
    problem = Problem(
        sense=sense,
        offset=7,
        c=[3, 2, 1],
        A=[[1, 1, 0], [1, -1, 0], [5, 5, 5]],
        row_lower=[1, -3, -INF],
        row_upper=[4, 2, INF],
        col_lower=[-INF, -INF, 0],
        col_upper=[INF, INF, 0],
    )
    assert_solves(solve, problem, value, x)


@every_solver
def test_equation(solve):
    assert_solves(solve, Problem(c=[1, 2], A=[[1, 1]], row_lower=5, row_upper=5, col_upper=3), 7, [3, 2])


@every_solver
@pytest.mark.parametrize("rows", [0, 2])
def test_no_rows_or_empty_rows(solve, rows):
    problem = Problem(c=[1, -1], A=np.zeros((rows, 2)), row_upper=1, col_lower=-2, col_upper=3)
    assert_solves(solve, problem, -5, [-2, 3])


@pytest.mark.parametrize("taker", ["scipy", "cvxpy"])
def test_no_columns(taker):
    pytest.importorskip(taker)
    with pytest.raises(UnsupportedError, match="without columns"):
        getattr(Problem(c=[]), f"to_{taker}")()


@each(by_scipy, by_highs, by_cvxpy)
@pytest.mark.parametrize(
    ("integrality", "value", "x"),
    [([1, 1, 1], 9, [1, 2, 0]), ([1, 1, 0], 9.5, [1, 2, 0.5]), ([0, 1, 1], 10.25, [1.25, 2, 0])],
)
def test_integers(solve, integrality, value, x):
    problem = Problem(
        sense="max", c=[5, 2, 1], A=[[2, 0, 1]], row_upper=2.5, col_upper=[9, 2.5, 9], integrality=integrality
    )
    assert_solves(solve, problem, value, x)


@each(by_scipy, by_highs)
@pytest.mark.parametrize(("kind", "demand", "x"), [(2, 0, 0), (2, 1, 2.5), (2, 3.5, 3.5), (3, 0, 0), (3, 3.5, 4)])
def test_semicontinuous(solve, kind, demand, x):
    problem = Problem(c=[1], A=[[1]], row_lower=demand, col_lower=2.5, col_upper=9, integrality=kind)
    assert_solves(solve, problem, x, [x])


@each(by_scipy, by_highs)
def test_limits_of_highs_on_semicontinuous_columns(solve):
    problem = Problem(c=[1], A=[[1]], row_lower=1, col_lower=2, integrality=2)
    with pytest.warns(UserWarning, match="upper bound of 1 semi-continuous columns to 100000") as caught:
        assert_solves(solve, problem, 2, [2])
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert_solves(solve, problem.replace(col_lower=0, row_lower=2e5), 2e5, [2e5])
    with pytest.raises(UnsupportedError, match="negative lower bound of semi-continuous column 0"):
        solve(problem.replace(col_lower=-2))


@each(by_scipy, by_highs)
@pytest.mark.parametrize("kind", [2, 3])
def test_large_lower_bound_of_a_semicontinuous_column(solve, kind):
    problem = Problem(c=[1], A=[[1]], row_lower=1, col_lower=10_001, col_upper=1e5, integrality=kind)
    assert_solves(solve, problem, 10_001, [10_001])
    for upper in (100_001, INF):
        with pytest.raises(UnsupportedError, match="column 0, with a lower bound above 10000"):
            solve(problem.replace(col_upper=upper))
    with pytest.warns(UserWarning, match="lowers the upper bound"):
        assert_solves(solve, problem.replace(col_lower=1e4, col_upper=INF), 1e4, [1e4])


@each(by_scipy, by_highs)
@pytest.mark.parametrize(("lower", "upper"), [(5, 2), (0, -1), (-2, -5), (3e5, 2e5), (INF, INF), (2, -INF)])
def test_semicontinuous_column_with_an_empty_range_is_zero(solve, lower, upper):
    problem = Problem(c=[-1, -1], A=[[1, 1]], row_upper=9, col_lower=[lower, 0], col_upper=[upper, 1])
    assert_solves(solve, problem.replace(integrality=[2, 0]), -1, [0, 1])


@quadratic_solvers
@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_quadratic_objective(solve, sense, sign):
    # The gradient Qx + c vanishes at (1, -2). The column in between has no quadratic term.
    q, c = np.array([[4, 0, 1], [0, 0, 0], [1, 0, 2]]), np.array([-2, 1, 3])
    problem = Problem(sense=sense, offset=10, c=sign * c, Q=sign * q, col_lower=[-INF, 1, -INF])
    assert_solves(solve, problem, 10 - 3 * sign, [1, 1, -2])


@quadratic_solvers
def test_singular_quadratic_objective_with_rows(solve):
    # ½(x + y + z)² − 3x, with y = z = 1.
    problem = Problem(c=[-3, 0, 0], Q=np.ones((3, 3)), A=[[0, 1, 0], [0, 0, 1]], row_lower=1, row_upper=1)
    assert_solves(solve, problem, 1.5, [1, 1, 1])


@quadratic_solvers
@pytest.mark.parametrize(
    ("sense", "q", "fault"),
    [
        ("min", [[1, 2], [2, 1]], "convex"),
        ("min", [[0, 1], [1, 0]], "convex"),
        ("min", [[-1, 0], [0, 1]], "convex"),
        ("min", [[1e8, 1.001], [1.001, 1e-8]], "convex"),
        ("max", [[1, 0], [0, 1]], "concave"),
    ],
)
def test_nonconvex_objective_is_refused(solve, sense, q, fault):
    with pytest.raises(UnsupportedError, match=f"quadratic objective, which is not {fault}"):
        solve(Problem(sense=sense, c=[0, 0], Q=q, col_upper=1))


@pytest.mark.parametrize("copies", [1, 400])
def test_convexity_of_small_and_large_matrices(copies):
    pytest.importorskip("clarabel")

    def problem(coupling):
        block = np.full((3, 3), coupling) + (1 - coupling) * np.eye(3)
        return Problem(c=np.zeros(3 * copies), Q=sparse.block_diag([np.ones((3, 3))] * (copies - 1) + [block]))

    assert problem(1.0).to_clarabel()[0].nnz == 6 * copies
    with pytest.raises(UnsupportedError, match="not convex"):
        problem(-0.51).to_clarabel()


def test_highs_refuses_integers_with_a_quadratic_objective():
    with pytest.raises(UnsupportedError, match="given a quadratic objective, cannot carry integer columns"):
        by_highs(Problem(c=[-1], Q=[[1]], integrality=1))


CONES = [
    # The kind, its parameter, the members after the first, and the least value of the first.
    ("QUAD", 0, [], 0),
    ("QUAD", 0, [-3], 3),
    ("QUAD", 0, [3, -4], 5),
    ("QUAD", 0, [1, 2, -2, 4], 5),
    ("RQUAD", 0, [2], 0),
    ("RQUAD", 0, [2, -6], 9),
    ("RQUAD", 0, [2, 3, -4], 25 / 4),
    ("PEXP", 0, [2, 3], 2 * math.exp(3 / 2)),
    ("DEXP", 0, [-3, -2], 2 * math.exp(3 / 2 - 1)),
    ("PPOW", 0.25, [2], 0),
    ("PPOW", 0.25, [2, -3], (3 / 2**0.75) ** 4),
    ("PPOW", 0.75, [2, 3, -4], (5 / 2**0.25) ** (4 / 3)),
    ("DPOW", 0.25, [2], 0),
    ("DPOW", 0.25, [2, -3], 0.25 * (3 / (2 / 0.75) ** 0.75) ** 4),
    ("DPOW", 0.75, [2, 3, -4, 0], 0.75 * (5 / (2 / 0.25) ** 0.25) ** (4 / 3)),
    ("ZERO", 0, [], 0),
    ("ZERO", 0, [0, 0], 0),
]


def least_first_members(cases):
    """The columns run against the members' order, so that a mix-up of the two shows."""
    x = [value for _, _, rest, least in cases for value in [least, *rest]][::-1]
    first = np.array([k == 0 for _, _, rest, _ in cases for k in range(len(rest) + 1)][::-1])
    columns = iter(range(len(x) - 1, -1, -1))
    cones = [
        Cone(kind=kind, parameter=parameter, columns=[next(columns) for _ in range(len(rest) + 1)])
        for kind, parameter, rest, _ in cases
    ]
    bounds = {"col_lower": np.where(first, -INF, x), "col_upper": np.where(first, INF, x)}
    return Problem(c=first, cones=cones, **bounds), sum(case[3] for case in cases), x


def on_rows(problem, every=1):
    """An equivalent of `least_first_members`, in which some cones hold new rows. A member becomes twice its column,
    minus a column that is fixed at 3, plus 3."""
    moved, n = problem.cones[::every], len(problem.c)
    members = np.concatenate([cone.columns for cone in moved])
    rows = iter(range(len(members) - 1, -1, -1))
    row_cones = [
        RowCone(
            kind=cone.kind,
            parameter=cone.parameter,
            rows=[next(rows) for _ in cone.columns],
            offsets=[3] * len(cone.columns),
        )
        for cone in moved
    ]
    return Problem(
        c=[*problem.c, 0],
        A=np.column_stack([2 * np.eye(n)[members[::-1]], -np.ones(len(members))]),
        col_lower=[*problem.col_lower, 3],
        col_upper=[*problem.col_upper, 3],
        cones=[cone for k, cone in enumerate(problem.cones) if k % every],
        row_cones=row_cones,
    )


@conic_solvers
@pytest.mark.parametrize("case", CONES, ids=lambda case: f"{case[0]}-{len(case[2]) + 1}")
def test_cone(solve, case):
    problem, value, x = least_first_members([case])
    assert_solves(solve, problem, value, x)
    assert_solves(solve, on_rows(problem), value, [*x, 3])


@conic_solvers
def test_cones_of_columns_beside_cones_of_rows(solve):
    problem, value, x = least_first_members(CONES)
    assert_solves(solve, on_rows(problem, every=2), value, [*x, 3])


@conic_solvers
def test_all_cones_at_once(solve):
    assert_solves(solve, *least_first_members([*CONES, ("PPOW", 0.5, [4, 6], 9), ("QUAD", 0, [5, 12], 13)]))


@conic_solvers
def test_zero_cone_binds_from_above(solve):
    problem = Problem(sense="max", c=[1, 1], col_upper=4, cones=[Cone(kind="ZERO", columns=[1])])
    assert_solves(solve, problem, 4, [4, 0])


@conic_solvers
@pytest.mark.parametrize(
    ("kind", "parameter", "size"),
    [("QUAD", 0, 0), ("RQUAD", 0, 1), ("PEXP", 0, 2), ("DEXP", 0, 4), ("PPOW", 0.5, 1), ("PPOW", 0, 3), ("DPOW", 1, 3)],
)
def test_improper_cone_is_refused(solve, kind, parameter, size):
    cone = Cone(name="k", kind=kind, parameter=parameter, columns=np.arange(size))
    with pytest.raises(UnsupportedError, match=rf"cone 0 \('k'\) is no proper {kind} cone"):
        solve(Problem(c=np.ones(4), cones=[cone]))


@conic_solvers
def test_impossible_infinite_bound_is_not_dropped(solve):
    with pytest.raises(UnsupportedError, match=r"lower bound of \+inf"):
        solve(Problem(c=[1], A=[[1]], row_lower=INF))


@pytest.mark.parametrize("sign", [1, -1])
def test_quadratic_constraint(sign):
    # The disc (x − 1)² + y² ≤ 25, as a row bounded above or, negated, below.
    problem = Problem(
        sense="max",
        c=[3, 4],
        A=[[1, 1], [-2 * sign, 0]],
        row_lower=[-INF, -INF if sign > 0 else -24],
        row_upper=[100, 24 if sign > 0 else INF],
        quadratic_constraints=[QuadraticConstraint(row=1, Q=2 * sign * np.eye(2))],
    )
    assert_solves(by_cvxpy, problem, 28, [4, 4])


def test_singular_quadratic_constraint():
    square = QuadraticConstraint(row=0, Q=2 * np.ones((2, 2)))
    problem = Problem(c=[-2, -1], A=[[0, 0]], row_upper=9, col_upper=2, quadratic_constraints=[square])
    assert_solves(by_cvxpy, problem, -5, [2, 1])


@pytest.mark.parametrize(("lower", "upper"), [(1, INF), (1, 1), (1, 2)])
def test_nonconvex_quadratic_constraint_is_refused(lower, upper):
    rows = [QuadraticConstraint(row=0, Q=[[2]])]
    with pytest.raises(UnsupportedError, match="quadratic constraint in row 0, which is not concave"):
        by_cvxpy(Problem(c=[1], A=[[0]], row_lower=lower, row_upper=upper, quadratic_constraints=rows))


@conic_solvers
@pytest.mark.parametrize("size", [1, 2, 3, 5])
def test_largest_eigenvalue(solve, size):
    half = np.random.default_rng(size).normal(size=(size, size))
    largest = np.linalg.eigvalsh(half + half.T)[-1]
    assert_solves(solve, Problem(c=[1], blocks=[[half + half.T, np.eye(size)]]), largest, [largest])


@conic_solvers
def test_blocks_of_both_kinds_with_rows_and_a_cone(solve):
    # y ≥ 4 and x ≥ -1; xy ≥ 4; z ≥ |y|; x + y ≤ 9.
    diagonal = [[4, -1], [0, 1], [1, 0], [0, 0]]
    full = [[[0, 2], [2, 0]], [[1, 0], [0, 0]], [[0, 0], [0, 1]], np.zeros((2, 2))]
    cones = [Cone(kind="QUAD", columns=[2, 1])]
    problem = Problem(c=[1, 1, 1], offset=1, A=[[1, 1, 0]], row_upper=9, blocks=[diagonal, full], cones=cones)
    assert_solves(solve, problem, 10, [1, 4, 4])


SDPA = b"1\n1\n2\n1\n1 1 1 1 1\n1 1 2 2 1\n"
LP = Problem(c=[1, 1], A=[[1, 1]], row_upper=1, col_upper=1)
EXAMPLES = {
    Feature.INTEGERS: {"integrality": 1},
    Feature.SEMICONTINUOUS: {"integrality": 2},
    Feature.QUADRATIC_OBJECTIVE: {"Q": np.eye(2)},
    Feature.QUADRATIC_CONSTRAINTS: {"quadratic_constraints": [QuadraticConstraint(row=0, Q=np.eye(2))]},
    Feature.CONES: {"cones": [Cone(kind="QUAD", columns=[0, 1])]},
    Feature.ROW_CONES: {"row_upper": None, "row_cones": [RowCone(kind="QUAD", rows=[0], offsets=[1])]},
    Feature.SOS: {"sos": [optread.SosSet(type=1, columns=[0, 1], weights=[1, 2])]},
    Feature.INDICATORS: {"indicators": [(0, 1, 1)]},
    Feature.BLOCKS: {"blocks": [[np.eye(2)] * 3]},
    Feature.OBJECTIVES: {"objectives": [optread.Objective(name="a", c=[1, 0])]},
    Feature.PIECEWISE: {"piecewise_objectives": [optread.PiecewiseObjective(column=0, x=[0, 1], y=[0, 1])]},
    Feature.GENERAL: {"general_constraints": [optread.GeneralConstraint(kind="ABS", columns=[0, 1])]},
}
CARRIED = {
    "scipy": "INTEGERS SEMICONTINUOUS",
    "highs": "INTEGERS SEMICONTINUOUS QUADRATIC_OBJECTIVE",
    "clarabel": "QUADRATIC_OBJECTIVE CONES ROW_CONES BLOCKS",
    "cvxpy": "INTEGERS QUADRATIC_OBJECTIVE QUADRATIC_CONSTRAINTS CONES ROW_CONES BLOCKS",
}
"""The tests above solve a model for each of these."""


@pytest.mark.parametrize("taker", CARRIED)
@pytest.mark.parametrize("feature", Feature, ids=lambda feature: feature.name)
def test_feature_is_carried_or_refused_by_name(taker, feature):
    pytest.importorskip(PACKAGES[taker])
    problem = optread.read(SDPA + b"*RANK1\n*1\n") if feature is Feature.RANK_ONE else LP.replace(**EXAMPLES[feature])
    assert features(problem)[-1] is feature
    if feature.name in CARRIED[taker].split():
        getattr(problem, f"to_{taker}")()
    else:
        with pytest.raises(UnsupportedError) as caught:
            getattr(problem, f"to_{taker}")()
        assert feature.value in str(caught.value)


@every_solver
def test_lazy_rows_and_user_cuts_bind(solve):
    assert_solves(solve, Problem(c=[1, 1], A=np.eye(2), row_lower=[2, 3], row_kind=[1, 2]), 5, [2, 3])


def test_highs_gets_the_names_and_keeps_the_rest():
    names = {"col_names": ["x", "größe"], "row_names": ["cap"]}
    problem = Problem(sense="max", offset=1, c=[2, 4], Q=-2 * np.eye(2), A=[[1, 1]], row_upper=9, **names)
    assert_solves(by_highs, problem, 6, [1, 2])
    lp = problem.to_highs().getLp()
    assert {"col_names": lp.col_names_, "row_names": lp.row_names_} == names


def test_highs_keeps_extreme_values():
    pytest.importorskip("highspy")
    lp = Problem(c=[1e25, 1], A=[[1e-11, 1e18]], row_upper=1e22, col_names=["x", "y"]).to_highs().getLp()
    assert (list(lp.col_cost_), list(lp.a_matrix_.value_), list(lp.row_upper_)) == ([1e25, 1], [1e-11, 1e18], [1e22])
    with pytest.warns(UserWarning, match="drops the 1 coefficients"):
        Problem(c=[1], A=[[1e-13]]).to_highs()
    with pytest.raises(UnsupportedError, match=r"lower bound of \+inf"):
        Problem(c=[1], col_lower=INF).to_highs()


def test_missing_packages_say_what_to_install():
    script = f"""
import sys
sys.modules.update(dict.fromkeys({list(PACKAGES.values())}))
import optread
for taker in {list(PACKAGES)}:
    try:
        getattr(optread.Problem(c=[1]), "to_" + taker)()
    except ModuleNotFoundError as error:
        print(error)
"""
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    for line, (taker, package) in zip(lines.splitlines(), PACKAGES.items(), strict=True):
        assert f"to_{taker}() needs {package}" in line
        assert "pip install" in line


def test_objective_value():
    problem = Problem(sense="max", offset=0.5, c=[1, -2], Q=[[2, 3], [3, 4]])
    assert problem.objective_value([1, 2]) == 0.5 - 3 + (2 + 12 + 16) / 2
    with pytest.raises(ValueError, match="x has length 1, expected 2"):
        problem.objective_value([1])


@pytest.mark.parametrize(
    ("sense", "at", "value"),
    [("min", -1, -5), ("min", 0.5, 2.5), ("min", 1, 1), ("max", 1, 5), ("min", 1.5, 4), ("min", 3, 13)],
)
def test_piecewise_term_replaces_the_cost(sense, at, value):
    term = optread.PiecewiseObjective(column=0, x=[0, 1, 1, 2], y=[0, 5, 1, 7])
    assert Problem(sense=sense, c=[10, 100], piecewise_objectives=[term]).objective_value([at, 1]) == 100 + value


def test_breakpoints_out_of_order_have_no_value():
    term = optread.PiecewiseObjective(column=0, x=[2, 0, 1, 3], y=[1, 5, 2, 7])
    with pytest.raises(UnsupportedError, match="rising order"):
        Problem(c=[1], piecewise_objectives=[term]).objective_value([2.5])


def test_scipy_gets_arrays_that_it_may_write_to():
    given = LP.to_scipy()
    a = given["constraints"].A
    assert all(array.flags.writeable for array in (given["c"], given["integrality"], a.data, a.indices, a.indptr))


def test_scipy_says_what_its_solver_would_drop_or_refuse():
    with pytest.warns(UserWarning, match="drops the 1 coefficients"):
        Problem(A=[[1e-10, 1]]).to_scipy()
    for problem in (Problem(A=[[1e16]]), Problem(c=[1], col_upper=1e21)):
        with pytest.raises(UnsupportedError, match="use to_highs"):
            problem.to_scipy()
