"""Each solver's form of a solution: as a sample, and as the installed solver writes it."""

import gzip
import io
import json
import math
import warnings

import numpy as np
import optread
import pytest
from optread import ParseError, Problem, ReadWarning
from optread._cli import main
from vendors import solutions

pytestmark = pytest.mark.filterwarnings("ignore", "error::optread.ReadWarning")

SMALL = Problem(
    c=[1, 2, -1, 3],
    offset=7,
    A=[[1, 1, 0, 0], [0, 1, 1, 1]],
    row_lower=[1.5, -math.inf],
    row_upper=[5, 4],
    col_lower=[0, 0, 0, 2],
    col_upper=[9, 9, 9, 2],
    integrality=[0, 0, 1, 0],
    col_names=["p", "größe", "k", "fixed"],
    row_names=["band", "k"],
)
BEST = [1.5, 0, 2, 2]


def cplex(variables, header='solutionStatusString="optimal" writeLevel="1"'):
    listed = "".join(f'<variable name="{name}" value="{value}"/>\n' for name, value in variables.items())
    body = f"<header {header}/>\n<variables>\n{listed}</variables>"
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<CPLEXSolution>\n{body}\n</CPLEXSolution>\n'


def gurobi(variables, **info):
    listed = [{"VarName": name, "X": value} for name, value in variables.items()]
    return json.dumps({"SolutionInfo": {"Status": 2} | info, "Vars": listed})


def mosek(status="INTEGER_OPTIMAL", lines="0 p SB 1.5 0 9\n1 größe LL 0 0 9\n2 k SB 2 0 9\n3 fixed EQ 2 2 2\n"):
    titles = "INDEX NAME AT ACTIVITY LOWER LIMIT UPPER LIMIT"
    rows = f"CONSTRAINTS\n{titles}\n0 k UL 4 NONE 4\n"
    return f"NAME : a\nSOLUTION STATUS : {status}\n\n{rows}\nVARIABLES\n{titles}\n{lines}"


SPARSE = {"p": 1.5, "k": 2}
DENSE = {"p": 1.5, "größe": 0, "k": 2}
PAIRS = "p 1.5\ngröße 0\nk 2\n"
CBC = " - objective value 12.5\n 0 p 1.5 0\n** 2 k 2 -1\n"
GLPK = "i 1 1.5\nj 1 1.5\nj 2 0\nj 3 2\nj 4 2\ne o f\n"
HIGHS = "Model status\n{}\n\n# Primal solution values\n{}\n# Columns 3\n" + PAIRS + "# Rows 1\nk 4\n"

# Most leave the fixed column out.
WHOLE = {
    "gurobi": f"# Solution for model a\n# Objective value = 12.5\n{PAIRS}MPS_Rgband 0\n",
    "copt": f"# Objective value 12.5\n{PAIRS}",
    "our lp file": f"# Objective value 12.5\n{PAIRS}offset 1\nrange_0 1.5\n",
    "scip": "solution status: optimal solution found\nobjective value: 12.5\nk 2 \t(obj:-1)\np 3/2 \t(obj:1)\n",
    "cbc": f"Optimal{CBC}",
    "cbc in time": f"Stopped on time{CBC}",
    "cbc with rows": "Optimal - objective value 12.5\n 0 band 1.5 0\n 1 k 4 0\n 0 p 1.5 0\n 2 k 2 -1\n",
    "cbc renamed": "Optimal - objective value 1\n0 x0 1.5 0\n1 x1 0 0\n2 x2 2 0\n3 x3 2 0\n4 x4 1 0\n",
    "glpk mip": f"c Problem: a\nc\ns mip 2 4 o 12.5\n{GLPK}",
    "glpk basic": "s bas 2 6 f f 1\nj 1 b 1.5 7\nj 2 l 0 7\nj 3 b 2 7\nj 4 s 2 7\nj 5 s 1 7\nj 6 l 1.5 7\ne o f",
    "glpk interior": "s ipt 2 4 o 1\nj 1 1.5 7\nj 2 0 7\nj 3 2 7\nj 4 2 7\ne o f",
    "highs": HIGHS.format("Optimal", "Feasible"),
    "highs sparse": "Model status\nOptimal\n# Columns -2 sparse\np 1.5 0\nk 2 2\n",
    "mosek": mosek() + "\nSYMMETRIC MATRIX VARIABLES\nINDEX NAME I J PRIMAL\n0 p 0 0 9 9\n",
    "mosek generic": mosek(lines="0 X1 SB 1.5 0 9\n1 X2 LL 0 0 9\n2 X3 SB 2 0 9\n"),
    "xpress": "NAME\n C p 1.5\n C größe 0\n C k 2\n S k 7\n D k 7\n R p 7\nENDATA\n",
    "xpress pool": "* Names escaped using: @\nNAME a\n C @70 1.5\n C größe 0\n C k 2\nNAME b\n C k 1\nENDATA\n",
    "cplex": cplex(DENSE),
    "cplex in latin-1": cplex(DENSE).replace("größe", "größe".encode().decode("latin-1").replace("\x9f", "&#159;")),
    "cplex nonzero": cplex(SPARSE, 'solutionStatusString="optimal" writeLevel="3"'),
    "cplex pool": "<CPLEXSolutions>{}{}</CPLEXSolutions>".format(
        *(cplex(x).partition("\n")[2] for x in (DENSE, {"k": 1}))
    ),
    "gurobi json": gurobi(SPARSE),
    "gurobi json of old": gurobi({"p": "1.5", "k": "2"}, Status=9, SolCount=1),
}
SAVED = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "utf-16": lambda text: ("\n" + text).encode("utf-16"),
    "old mac, packed": lambda text: gzip.compress(text.replace("\n", "\r").encode("utf-8-sig")),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("form", WHOLE)
def test_a_whole_solution(form, saved):
    assert SMALL.read_solution(SAVED[saved](WHOLE[form])).tolist() == BEST


@pytest.mark.parametrize("start", ["", "# a remark\n", "=obj= 1\n", "=obj= 1\n# Objective value 1\n"])
def test_bare_names_and_miplibs_form_give_0_even_to_a_fixed_column(start):
    assert SMALL.read_solution(f"{start}p 1.5".encode()).tolist() == [1.5, 0, 0, 0]


def test_a_semicontinuous_column_is_not_fixed():
    assert SMALL.replace(integrality=[0, 0, 1, 2]).read_solution(WHOLE["scip"].encode()).tolist() == [1.5, 0, 2, 0]


PARTIAL = {
    "gurobi start": "# MIP start\nk 2\n",
    "gurobi cut": "# Objective value = 12.5\nk 2\n",
    "gurobi tagged": gurobi({"k": 2}).replace('"X"', '"VTag": ["a"], "X"'),
    "cplex start": cplex({"k": 2}, 'MIPStartEffortLevel="0" writeLevel="3"'),
    "cplex discrete": cplex({"k": 2}, 'solutionStatusString="optimal" writeLevel="2"'),
    "cplex nonzero discrete": cplex({"k": 2}, 'solutionStatusString="optimal" writeLevel="4"'),
    "scip": "objective value: unknown\nk 2 \t(obj:-1)\np unknown \t(obj:1)\n",
    "glpk": "s mip 2 4 o 1\nj 3 2\ne o f",
    "highs": "Model status\nOptimal\n# Columns 1\nk 2\n",
    "mosek": mosek(lines="2 k SB 2 0 9\n"),
    "xpress": "NAME\n C k 2\nENDATA",
}


@pytest.mark.parametrize("form", PARTIAL)
def test_a_partial_solution_has_nan_and_warns(form):
    with pytest.warns(ReadWarning, match="no value for 2 of the 4 columns, such as 'p'") as caught:
        x = SMALL.read_solution(PARTIAL[form].encode())
    assert np.array_equal(x, [np.nan, np.nan, 2, 2], equal_nan=True)
    assert caught[0].filename == __file__


def test_only_its_suffix_shows_that_a_file_of_copt_is_a_start(tmp_path):
    (path := tmp_path / "a.mst.gz").write_bytes(gzip.compress(b"k    2\n"))
    with pytest.warns(ReadWarning, match="no value for 2"):
        assert np.array_equal(SMALL.read_solution(path), [np.nan, np.nan, 2, 2], equal_nan=True)


def test_positions_are_refused_where_an_edit_has_put_a_column_after_the_offset():
    Problem(c=[1], offset=7).write(file := io.BytesIO(), format="lp")
    edited = optread.read(file.getvalue().replace(b"7 offset", b"7 offset - y - z"))
    with pytest.raises(ParseError, match="the solution has 4 columns"):
        edited.read_solution(b"s mip 0 4 o 0\nj 1 0\nj 2 1\nj 3 5\nj 4 1\ne o f")


def test_an_added_column_avoids_the_names_that_are_not_written():
    problem = SMALL.replace(col_names=["offset", "range_0", "k", "fixed"])
    problem.write(file := io.BytesIO(), format="lp", names=False)
    assert not set(file.getvalue().decode().replace("optread: offset", "").split()) & {"offset", "range_0"}


DOUBTFUL = [
    f"Stopped on iterations{CBC}",
    HIGHS.format("Time limit reached", "Infeasible"),
    HIGHS.format("Unbounded", "Feasible"),
    WHOLE["scip"].replace("optimal solution found", "unbounded"),
    mosek("UNKNOWN"),
    cplex(DENSE, 'solutionStatusString="iteration limit exceeded" primalFeasible="0"'),
    cplex(DENSE, 'solutionStatusString="optimal relaxed sum of infeasibilities" primalFeasible="1"'),
    gurobi(SPARSE, Status=7),
]


@pytest.mark.parametrize("text", DOUBTFUL)
def test_a_status_that_casts_doubt_warns(text):
    with pytest.warns(ReadWarning, match="the solver's status is"):
        assert SMALL.read_solution(text.encode()).tolist() == BEST


NONE = [
    *(f"{status}{CBC}" for status in ("Infeasible", "Integer infeasible", "Unbounded", "Status unknown")),
    f"Stopped on time (no integer solution - continuous used){CBC}",
    *(f"s mip 2 4 {status} 0\n{GLPK}" for status in "nu"),
    "s bas 2 4 i f 0\ne o f",
    HIGHS.format("Infeasible", "Infeasible"),
    mosek("PRIMAL_INFEASIBLE_CER"),
    mosek("DUAL_ILLPOSED_CER"),
    "ENDATA\n",
    "# MIP start\n",
    cplex(DENSE, 'solutionStatusString="infeasible"'),
    "<CPLEXSolutions/>",
    '{"SolutionInfo": {"Status": 3}}',
    gurobi({}, Status=9, SolCount=0),
]


@pytest.mark.parametrize("text", NONE)
def test_a_file_without_a_solution_is_refused(text):
    with pytest.raises(ParseError, match="holds no solution"):
        SMALL.read_solution(text.encode())


@pytest.mark.parametrize("form", ["glpk mip", "highs sparse", "xpress", "cplex", "gurobi json"])
def test_a_form_that_has_an_end_gives_no_other_point_when_it_is_cut(form):
    text = WHOLE[form].encode()
    for length in range(len(text)):
        try:
            x = SMALL.read_solution(text[:length])
        except ParseError:
            continue
        assert x.tolist() == BEST, text[:length]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("# MIP branch priorities\nk 3\n", "Gurobi.*[.]sol"),
        ("name,solution\np,1\n", "CBC.*printingOptions normal"),
        ("Problem:  a\nRows: 2\n", "GLPK use -w"),
        ("# Attribute file for model a\n", "Gurobi.*[.]sol"),
        ("\nProblem Statistics\n", "Xpress.*writeSlxSol"),
        ('  1,"band  ","L","LL",1,4,1,5,1,5\n', "Xpress.*writeSlxSol"),
        ('{"CoptVersion": "8", "SolutionInfo": {}}', "COPT.*[.]sol"),
        ('{"Task/solutions": {}}', "MOSEK.*[.]sol"),
        ('{"p": 1}', "JSON, but not Gurobi's"),
        ('<?xml version="1.0"?><osrl/>', "XML, but not CPLEX's"),
        ("NAME a\n XL p band\nENDATA\n", "a basis"),
        ("NAME a\nROWS\n", "a model"),
    ],
)
def test_another_form_is_refused_by_name(text, advice):
    with pytest.raises(ParseError, match=advice) as caught:
        SMALL.read_solution(text.encode())
    assert caught.value.kind == "UNKNOWN_FORMAT"


@pytest.mark.parametrize(
    ("text", "kind", "line"),
    [
        (cplex({"p": 1, "q": 2}), "UNKNOWN_COLUMN", 6),
        (cplex({"p": "one"}), "INVALID_NUMBER", 5),
        (cplex({"p": 1}).replace(' value="1"', ""), "ILLEGAL_DATA_LINE", 5),
        (cplex({"p": "&a;"}).replace("\n", '\n<!DOCTYPE a [<!ENTITY a "1">]>', 1), "ILLEGAL_DATA_LINE", 2),
        (gurobi({"p": math.nan}), "INVALID_NUMBER", 1),
        (gurobi({"p": None}), "ILLEGAL_DATA_LINE", 1),
        (gurobi({"\ud800": 1}), "ILLEGAL_DATA_LINE", 1),
        ('{"Vars": ' + "[" * 10**5, "LIMIT_EXCEEDED", 1),
        (gurobi({"p": 1, "q": 2}).replace("{", "\n{"), "UNKNOWN_COLUMN", 5),
        ("s mip 2 5 o 1\ne o f", "OTHER_PROBLEM", 1),
        ("s mip 2 6 o 1\nj 5 3\ne o f", "OTHER_PROBLEM", 2),
        ("s mip 2 4 o 1\nj 0 1\ne o f", "ILLEGAL_DATA_LINE", 2),
        ("Optimal - objective value 1\n0 q 1 0\n", "UNKNOWN_COLUMN", 2),
        ("Optimal - objective value 1\n\tint intIndicesV[]={\n", "ILLEGAL_DATA_LINE", 2),
        ("# Objective value 1\nrange_1 1\n", "UNKNOWN_COLUMN", 2),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults(text, kind, line):
    with pytest.raises(ParseError) as caught:
        SMALL.read_solution(text.encode())
    assert (caught.value.kind, caught.value.line) == (kind, line)


@pytest.mark.parametrize("name", ["NAME", "s", "c", "ENDATA", "Columns", "Problem:", "{", "#", "=obj="])
def test_a_column_may_be_named_like_the_start_of_a_form(name):
    assert Problem(c=[1, 1], col_names=[name, "C"]).read_solution(f"{name} 3\nC 4".encode()).tolist() == [3, 4]


def test_verify_judges_no_part_of_a_point_and_passes_a_doubt_on(tmp_path, capsys):
    model, solution = tmp_path / "a.mps", tmp_path / "a.sol"
    SMALL.write(model)
    for text, status, said in [
        (PARTIAL["gurobi start"], 1, "error: the file has no"),
        (DOUBTFUL[0], 0, "warning: the"),
    ]:
        solution.write_text(text, encoding="utf-8")
        assert main(["verify", str(model), str(solution)]) == status
        printed = capsys.readouterr()
        assert (said in printed.err, "feasible" in printed.out) == (True, status == 0)


LIVE = SMALL.replace(col_names=["p", "a_name_of_more_than_twenty_characters", "k", "fixed"])


@pytest.mark.parametrize("names", [True, False])
@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize("writer", solutions.WRITERS)
def test_a_live_solution_of_our_file_verifies_against_it_and_the_original(writer, suffix, names, tmp_path):
    model = str(tmp_path / f"a.{suffix}")
    for problem in (LIVE, LIVE.replace(integrality=0)):
        problem.write(model, names=names)
        solution = solutions.WRITERS[writer](model, str(tmp_path / "out"))
        assert main(["verify", model, solution]) == 0
        with warnings.catch_warnings():
            if not names:
                warnings.filterwarnings("ignore", ".*taken as positions")
            assert problem.read_solution(solution) == pytest.approx(BEST)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize("problem", [LIVE, LIVE.replace(col_names=None)], ids=["names", "numbered"])
def test_mosek(problem, suffix, tmp_path):
    problem.write(model := str(tmp_path / f"a.{suffix}"))
    point = {problem.column(j).name or f"x{j}": value for j, value in enumerate(BEST)}
    with pytest.warns(ReadWarning, match="UNKNOWN"):
        assert problem.read_solution(solutions.mosek(model, str(tmp_path / "out"), point)).tolist() == BEST


@pytest.mark.parametrize("writer", ["gurobi json", "scip", "highs 0", "highs 2", "glpk", "cbc normal"])
def test_a_live_solver_finds_no_solution(writer, tmp_path):
    problem = LIVE.replace(row_lower=[30, 0], row_upper=[35, 4], integrality=0)
    problem.write(model := str(tmp_path / "a.mps"))
    with pytest.raises(ParseError, match="holds no solution"):
        problem.read_solution(solutions.WRITERS[writer](model, str(tmp_path / "out")))
