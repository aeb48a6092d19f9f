"""The standard forms reach the published optima of real files, from the folder that `OPTREAD_CORPUS` names."""

import numpy as np
import optread
import pytest
from standard_forms import by_linprog, by_osqp, by_scs, each
from test_corpus import CORPUS, EXPECTED

# boeing1, boeing2, seba and HS118 have ranges. HS21, HS35, HS53 and GOULDQP3 have offsets.
LINEAR = [f"netlib/{name}.mps.gz" for name in ("afiro", "sc50a", "adlittle", "blend", "boeing1", "boeing2", "seba")]
LINEAR += ["netlib/kb2.mps.gz", "netlib/capri.mps.gz", "miplib3/p0033.gz", "scip/egout.mps", "scip/flugpl.mps"]
QUADRATIC = [f"maros-meszaros-qps/{name}.QPS" for name in ("CVXQP1_S", "CVXQP2_S", "HS118", "HS21", "HS35", "HS53")]
QUADRATIC += [f"maros-meszaros-qps/{name}" for name in ("QAFIRO.QPS", "LOTSCHD.QPS", "DUAL1.QPS.gz", "GOULDQP3.QPS.gz")]
SEMIDEFINITE = [f"sdplib/{name}.dat-s" for name in ("theta1", "truss1", "truss3", "truss4", "qap5")]
FILES = {by_linprog: LINEAR, by_osqp: LINEAR[:2] + QUADRATIC, by_scs: LINEAR[:2] + QUADRATIC + SEMIDEFINITE}


def as_maximum(problem):
    """No file with a published optimum maximizes. This one's optimum is 5 less that of the problem."""
    q = None if problem.Q is None else -problem.Q.to_scipy()
    return problem.replace(sense="max", c=-problem.c, Q=q, offset=5 - problem.offset)


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(("solve", "name"), [(solve, name) for solve, names in FILES.items() for name in names])
def test_published_optimum(solve, name, sense):
    pytest.importorskip("scipy")
    problem = optread.read(CORPUS / name)
    if sense == "max":
        problem = as_maximum(problem)
    solved = solve(problem)
    value = problem.objective_value(solved.x)
    assert (value if sense == "min" else 5 - value) == pytest.approx(EXPECTED[name]["published_optimum"], rel=1e-6)
    found = problem.violations(solved.x)
    assert found.max < 1e-6
    # The residuals of OSQP and SCS also count the distance from their own slack, and a block's is by entry.
    if not problem.blocks:
        assert found.rows.amount <= solved.excess + 1e-9
    assert problem.violations(solved.x - np.abs(solved.x).max() - 1).max > 0.1


@each(by_linprog, by_osqp, by_scs)
@pytest.mark.parametrize("name", ["cuopt/max_offset.mps", "cuopt/good-max.mps", "netlib-sif/small_example.mps"])
def test_files_that_maximize_agree_with_highs(solve, name):
    pytest.importorskip("highspy")
    problem = optread.read(CORPUS / name, relax_integers=True)
    highs = problem.to_highs()
    highs.run()
    assert (problem.sense, highs.getModelStatus().name) == ("max", "kOptimal")
    optimum = highs.getInfo().objective_function_value
    assert problem.objective_value(solve(problem).x) == pytest.approx(optimum, rel=1e-6, abs=1e-7)
