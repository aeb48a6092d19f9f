"""NLCONS constraints in problems that are built, pickled and written."""

import pickle
from math import inf

import optread
import pytest
from test_cases import content
from vendors import with_gurobi
from vendors.constructs import CONSTRUCTS
from vendors.model import describe

SINE = [9, -1, -1, 1, 0, 0]
ABS = optread.GeneralConstraint(name="size", kind="ABS", columns=[0, 1])


def nonlinear(*values, **rest):
    return optread.GeneralConstraint(**{"name": "f", "kind": "NLCONS", "columns": [], "values": values} | rest)


def having(*constraints):
    return optread.read(content("plain")).replace(general_constraints=constraints)


@pytest.mark.parametrize(
    "constraint",
    [
        nonlinear(0, 1),
        nonlinear(0, 1, *SINE[:-1]),
        nonlinear(0, 1, 1, 2, -1),
        nonlinear(0, 1, 1, 0, 0),
        nonlinear(0, 1, 9, -1, -1, 1, 0, 1),
        nonlinear(0, 1, *SINE, columns=[0]),
        nonlinear(0, 1, *SINE, options=[1]),
    ],
)
def test_a_malformed_constraint_is_refused(constraint):
    with pytest.raises(ValueError, match="no valid NLCONS"):
        having(constraint)


def test_pickling():
    problem = having(nonlinear(-inf, 1, *SINE), ABS)
    assert pickle.loads(pickle.dumps(problem)) == problem


@pytest.mark.parametrize("name", ["nonlinear_senses", "piecewise_in_any_order", "chosen_objective_gives_the_sense"])
def test_scan_agrees_with_read(name):
    scanned, read = optread.scan(content(name)), optread.read(content(name)).summary
    assert (scanned.sense, scanned.columns, scanned.sections) == (read.sense, read.columns, read.sections)


@pytest.mark.parametrize("layout", ["free", "fixed"])
@pytest.mark.parametrize("name", ["gurobi_nonlinear_constraint", "nonlinear_senses", "piecewise_in_any_order"])
def test_what_is_written_reads_back_equal(name, layout, tmp_path):
    problem = optread.read(content(name))
    problem.write(tmp_path / "out.mps", layout=layout)
    assert optread.read(tmp_path / "out.mps", layout=layout) == problem


@pytest.mark.parametrize(
    ("constraints", "remedy"),
    [
        ([ABS, nonlinear(0, 0, *SINE)], "put the NLCONS constraints first"),
        ([nonlinear(0, 1, *SINE)], "state it as two"),
        ([nonlinear(-inf, 1e25, *SINE)], "make it infinite"),
    ],
)
def test_what_cannot_be_written_is_refused_with_a_remedy(constraints, remedy, tmp_path):
    with pytest.raises(ValueError, match=remedy):
        having(*constraints).write(tmp_path / "out.mps")


def test_gurobi_loads_what_is_written(tmp_path):
    theirs, ours, again = (str(tmp_path / f"{name}.mps") for name in ("theirs", "ours", "again"))
    with_gurobi.write(CONSTRUCTS["nonlinear"], theirs)
    optread.read(theirs).write(ours)
    with with_gurobi.started() as (gp, env), gp.read(ours, env) as m:
        m.write(again)
    assert describe(optread.read(again)) == CONSTRUCTS["nonlinear"]
