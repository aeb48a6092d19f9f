"""What we write loads alike in other solvers, or `write` says that it will not."""

import io
import math
import re
import shutil
import subprocess
import warnings

import live_solvers
import optread
import pytest
from optread import Problem, WriteWarning
from optread._cli import main
from round_trip import text_of

INF = math.inf
MIXED = Problem(
    c=[-1, 2, -1 / 3, 1],
    A=[[1, 1, 0.12345678901234, 0], [0, 1, 1, 1], [1, 0, 0, 1]],
    row_lower=[1, -INF, 2],
    row_upper=[9, 6, 2],
    col_lower=[-INF, 1, 0, -3],
    col_upper=[4, INF, 3, INF],
    integrality=[0, 1, 0, 0],
)
OPTIMUM = -5
SOLVERS = ["highs", "scip", "gurobi", "cplex"]


def with_lengths(rows, columns):
    """Eight characters fill a field of fixed layout, so lengths around that make a line look fixed."""
    row_names, col_names = [letter * rows for letter in "pqr"], [letter * columns for letter in "abcd"]
    return MIXED.replace(objective_name="o" * rows, row_names=row_names, col_names=col_names)


SHORT = [with_lengths(rows, columns) for rows in (1, 2, 4, 8, 9) for columns in (1, 2, 3, 5, 7, 8, 9)]
SHORT.append(with_lengths(1, 8).replace(col_names=["a" * 8, "b" * 8, "c", "d"], integrality=0))
# In a line of its own, this cost would end just before the fifth field of fixed layout.
SHORT.append(with_lengths(8, 8).replace(c=[-1.0000000000001, 2, -1 / 3, 1], row_names=["p", "q", "r"], integrality=0))


@pytest.mark.skipif(not shutil.which("cbc"), reason="needs cbc")
def test_cbc_reads_short_names(tmp_path):
    for problem in SHORT:
        problem.write(tmp_path / "a.mps")
        log = subprocess.check_output(["cbc", "a.mps", "solve"], cwd=tmp_path, text=True)
        assert "read with 0 errors" in log
        found = re.search(r"(?:Objective value:|Optimal objective)\s+(\S+)", log)
        assert float(found[1]) == pytest.approx(OPTIMUM)


@pytest.mark.parametrize("solver", SOLVERS)
def test_solver_reads_short_names(tmp_path, solver):
    for problem in SHORT:
        problem.write(path := str(tmp_path / "a.mps"))
        assert live_solvers.READERS[solver](path) == live_solvers.ours(problem)


def test_only_the_first_column_is_spaced_out():
    lines = text_of(Problem(c=[1, 2], col_upper=3)).decode().splitlines()
    assert lines[4:9] == ["    x0      obj 1", "    x1 obj 2", "RHS", "BOUNDS", " UP BND x0 3"]


def named(role, name):
    parts = {"row": {"row_names": ["p", name, "r"]}, "column": {"col_names": ["a", "b", name, "d"]}}
    short = with_lengths(1, 1).replace(c=[-1, 2, -3, 1], A=[[1, 1, 2, 0], [0, 1, 1, 1], [1, 0, 0, 1]])
    return short.replace(**parts.get(role, {"objective_name": name}))


@pytest.mark.parametrize(
    ("role", "name", "solver"),
    [
        ("row", "a b", "Gurobi"),
        ("column", "a 1", "SCIP"),
        ("row", "$need", "CPLEX"),
        ("column", "$x", "CPLEX"),
        ("objective", "$cost", "CPLEX"),
        ("column", "name", "HiGHS"),
        ("column", "ObjSense", "HiGHS"),
        ("row", "'MARKER'1", "Gurobi"),
        ("row", "'marker'1", "Gurobi"),
    ],
)
def test_a_misread_name_warns(role, name, solver):
    problem = named(role, name)
    with pytest.warns(WriteWarning, match=f"the {role} '{re.escape(name)}' .*{solver}.*names=False") as caught:
        problem.write(stream := io.BytesIO())
    assert [each.filename for each in caught] == [__file__]
    assert optread.read(stream.getvalue()) == problem
    with warnings.catch_warnings(action="error"):
        text_of(problem, names=False)


def test_one_warning_for_each_cause_with_a_count():
    with pytest.warns(WriteWarning) as caught:
        text_of(MIXED.replace(row_names=["$\x1b", "$b", "c"], col_names=["$a", "NAME", "x", "y"]))
    dollar, keyword = (str(each.message) for each in caught)
    assert dollar.startswith(r"the row '$\u{1b}' starts with $")
    assert "(3 of this kind)" in dollar
    assert keyword.startswith("the column 'NAME' is spelled like a keyword")


def test_a_column_named_like_a_type_of_set_warns_only_as_a_member():
    problem = named("column", "S2")
    with pytest.warns(WriteWarning, match="the column 'S2' .*SCIP"):
        text_of(problem.replace(sos=[optread.SosSet(type=1, columns=[0, 2], weights=[1, 2])]))
    with warnings.catch_warnings(action="error"):
        text_of(problem.replace(sos=[optread.SosSet(type=1, columns=[0, 3], weights=[1, 2])]))


def test_markers_are_not_named_like_a_column(tmp_path):
    problem = with_lengths(1, 1).replace(col_names=["MARKER", "MARKER1", "c", "d"])
    problem.write(path := tmp_path / "a.mps")
    assert " MARKER2 'MARKER' 'INTORG'" in path.read_text()
    assert live_solvers.cplex(str(path)) == live_solvers.ours(problem)


def test_an_indicator_after_a_quadratic_row_warns():
    problem = Problem(
        A=[[1, 0], [1, 0], [1, 0]],
        row_upper=2,
        col_upper=1,
        integrality=[0, 1],
        quadratic_constraints=[optread.QuadraticConstraint(row=1, Q=[[2, 0], [0, 0]])],
    )
    with pytest.warns(WriteWarning, match="the row 'r2' .*Gurobi.*put the quadratic rows last"):
        text_of(problem.replace(indicators=[(2, 1, 1)]))
    with warnings.catch_warnings(action="error"):
        text_of(problem.replace(indicators=[(0, 1, 1)]))


def test_convert_prints_the_warning(tmp_path, capsys):
    (tmp_path / "a.mps").write_text("ROWS\n N cost\nCOLUMNS\n name cost 1\nENDATA\n")
    assert main(["convert", str(tmp_path / "a.mps"), str(tmp_path / "b.mps")]) == 0
    assert re.match("warning: the column 'name' .*HiGHS.*--no-names", capsys.readouterr().err)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("role", ["row", "column", "objective"])
def test_other_odd_names_are_read_alike_without_a_warning(tmp_path, solver, role):
    for name in ["RHS", "BND", "rows", "BOUNDS", "ENDATA", "MARKER", "names", "MAX", "UP", "1", "2.5", "*a", "a$"]:
        problem = named(role, name)
        with warnings.catch_warnings(action="error"):
            problem.write(path := str(tmp_path / "a.mps"))
        assert live_solvers.READERS[solver](path) == live_solvers.ours(problem)
