"""Writing CBF from problems that did not come from it. The Rust tests cover those that did."""

from math import inf

import numpy as np
import optread
import pytest
from live_solvers import licensed
from optread import Cone, Problem, UnsupportedError
from optread._cli import main
from optread._problem.features import features
from round_trip import text_of
from samples import CIRCLE, EIGENVALUE, EXAMPLES, PLAN, dense
from test_forms import with_blocks, with_known_duals
from test_handoff import CONES, LP, by_clarabel, by_scipy, least_first_members, on_rows
from test_handoff import EXAMPLES as WITH_FEATURE

PROPER = [case for case in CONES if len(case[2]) > 1]
"""Other programs refuse some cones with nothing under the norm."""
SECOND_ORDER = [case for case in PROPER if "QUAD" in case[0]]

PROBLEMS = {
    "minimum": lambda: with_known_duals("min")[0].replace(offset=7),
    "maximum": lambda: with_known_duals("max")[0].replace(offset=-7),
    "integers": lambda: optread.read(PLAN),
    "conic_mps": lambda: optread.read(EXAMPLES / "distance.mps"),
    "sdpa": lambda: optread.read(EIGENVALUE),
    "circle": lambda: optread.read(CIRCLE),
    "scattered_second_order": lambda: on_rows(least_first_members(SECOND_ORDER)[0], every=2),
    "scattered_columns": lambda: least_first_members(PROPER)[0],
    "scattered_rows": lambda: on_rows(least_first_members(PROPER)[0]),
    "blocks": lambda: with_blocks(least_first_members(SECOND_ORDER)[0]),
    "overlapping": lambda: Problem(
        c=[1, 0, 0, 1],
        col_lower=[-inf, 3, 4, -inf],
        cones=[Cone(kind="QUAD", columns=[0, 1, 2]), Cone(kind="RQUAD", columns=[2, 3, 1])],
    ),
    "matrix_variable": lambda: optread.read(
        b"VER\n1\nOBJSENSE\nMIN\nPSDVAR\n1\n2\nCON\n1 1\nL= 1\nOBJFCOORD\n2\n0 0 0 1\n0 1 1 4\n"
        b"FCOORD\n1\n0 0 1 0 1\nBCOORD\n1\n0 -6\n"
    ),
}
every_problem = pytest.mark.parametrize("name", PROBLEMS)


def optimum(problem):
    return (by_scipy if problem.integrality.any() else by_clarabel)(problem)[0]


@every_problem
def test_the_optimum_is_the_same_and_rows_and_columns_keep_their_positions(name):
    problem = PROBLEMS[name]()
    again = optread.read(text_of(problem, format="cbf"), strict=True)
    assert optimum(again) == pytest.approx(optimum(problem), rel=1e-6)
    assert np.array_equal(again.c, problem.c)
    assert np.array_equal(dense(again.A)[: len(problem.row_lower)], dense(problem.A))
    assert optread.read(text_of(again, format="cbf")) == again


def by_mosek(path):
    mosek = pytest.importorskip("mosek")
    with licensed(mosek.Error):
        task = mosek.Task()
    with task:
        task.readdata(path)
        # MOSEK reads and writes without a licence, but does not solve. So we solve what it has understood.
        task.writedata(path.replace(".cbf", "_again.cbf"))
    return optimum(optread.read(path.replace(".cbf", "_again.cbf")))


def by_copt(path):
    cp = pytest.importorskip("coptpy")
    with licensed(cp.CoptError):
        model = cp.Envr().createModel()
    model.setParam("Logging", 0)
    model.readCbf(path)
    model.solve()
    assert model.status == cp.COPT.OPTIMAL
    return model.objval


@every_problem
@pytest.mark.parametrize("solve", [by_mosek, by_copt])
def test_other_solvers_read_it(name, solve, tmp_path):
    problem = PROBLEMS[name]()
    if solve is by_copt and "PPOW" in problem.cones.kinds + problem.row_cones.kinds:
        pytest.skip("COPT has no power cones")
    problem.write(tmp_path / "problem.cbf")
    assert solve(str(tmp_path / "problem.cbf")) == pytest.approx(optimum(problem), rel=1e-5)


def test_further_rows_come_in_the_documented_order():
    problem = Problem(
        A=[[1, 2, 3]],
        row_lower=4,
        row_upper=5,
        col_lower=[0, 6, -inf],
        col_upper=[7, 6, 0],
        cones=[Cone(kind="QUAD", columns=[2, 0])],
        blocks=[[[8], [9], [0], [0]]],
    )
    again = optread.read(text_of(problem, format="cbf"))
    assert dense(again.A).tolist() == [[1, 2, 3], [1, 2, 3], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 0], [9, 0, 0]]
    assert again.row_lower.tolist() == [4, -inf, -inf, 6, -inf, -inf, 8]
    assert again.row_upper.tolist() == [inf, 5, 7, 6, inf, inf, inf]
    assert (again.col_lower.tolist(), again.col_upper.tolist()) == ([0, -inf, -inf], [inf, inf, 0])


REFUSED = {
    "SEMICONTINUOUS": "semi-continuous columns",
    "QUADRATIC_OBJECTIVE": "a quadratic objective",
    "QUADRATIC_CONSTRAINTS": "quadratic constraints",
    "SOS": "special ordered sets",
    "INDICATORS": "indicator constraints",
    "OBJECTIVES": "several objectives",
    "PIECEWISE": "piecewise linear objectives",
    "GENERAL": "general constraints",
}


@pytest.mark.parametrize("feature", WITH_FEATURE, ids=lambda feature: feature.name)
def test_a_feature_is_written_or_refused_by_name(feature):
    problem = LP.replace(**WITH_FEATURE[feature])
    if feature.name not in REFUSED:
        assert feature in features(optread.read(text_of(problem, format="cbf")))
    else:
        with pytest.raises(UnsupportedError, match=f"CBF cannot hold {REFUSED[feature.name]}"):
            text_of(problem, format="cbf")


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (Problem(c=[1, 1], cones=[Cone(kind="PEXP", columns=[0, 1])]), "cone 0, since a PEXP cone needs"),
        (Problem(c=[1], col_upper=1e25), "1e20"),
    ],
)
def test_what_would_be_read_as_another_problem_is_refused(problem, message):
    with pytest.raises(UnsupportedError, match=message):
        text_of(problem, format="cbf")


@pytest.mark.parametrize("format", ["net", "emps"])
def test_formats_that_are_only_read(format):
    with pytest.raises(UnsupportedError, match="is only read; write MPS instead"):
        text_of(LP, format=format)


def test_convert_from_sdpa(tmp_path, eigenvalue):
    assert main(["convert", str(EIGENVALUE), str(tmp_path / "out.cbf.gz")]) == 0
    again = optread.read(tmp_path / "out.cbf.gz")
    assert (again.summary.format, again.summary.compression) == ("cbf", "gzip")
    assert optimum(again) == pytest.approx(optimum(eigenvalue))
