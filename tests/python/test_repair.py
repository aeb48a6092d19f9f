"""`write(names="repair")`, and solutions that have the repaired names."""

import io
import warnings

import numpy as np
import optread
import pytest
from optread import Cone, GeneralConstraint, Objective, ParseError, Problem, ReadWarning, SosSet, UnsupportedError
from round_trip import assert_same_numbers, text_of
from samples import mps
from test_lp_write import PIECE, SOLVERS, small, solves
from test_write import seeds

FORMS = {"lp": {"format": "lp"}, "free": {"format": "mps"}, "fixed": {"layout": "fixed"}}
PIECES = [*"ab1e.,;:()[]+-*^<>=/|\\ _$'é\t", "inf", "end", "S1", "such", "NAME", "__pwl(", "_2", "obj", "r1", "n" * 60]
PIECES += ["'MARKER'", "Options", "range_0", "offset", "x1"]


def repaired(problem, **options):
    """The problem as it reads back. Any warning of the writer is an error."""
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", ReadWarning)
        return optread.read(text_of(problem, names="repair", **options))


def oddly_named(seed, form):
    rng = np.random.default_rng(seed)
    pool = ["".join(rng.choice(PIECES, rng.integers(4))) for _ in range(5)]

    def names(count):
        return [str(name) for name in rng.choice(pool, count)]

    objectives = [Objective(name=name, c=[0, 1, 2, 3]) for name in names(2)] if form != "fixed" and seed % 2 else []
    return Problem(
        name=names(1)[0] + " " * (seed % 3) + names(1)[0],
        c=[0, 1, 2, 3],
        A=[[1, 0, 1, 0], [1, 1, 0, 0], [-1, 0, 0, 1]],
        row_lower=[0, -np.inf, -np.inf],
        row_upper=1,
        col_upper=2,
        integrality=rng.integers(2, size=4),
        col_names=names(4),
        row_names=names(3),
        objective_name=objectives[0].name if objectives else names(1)[0],
        objectives=objectives,
        sos=[SosSet(name=name, type=1, columns=[0, 1], weights=[1, 2]) for name in names(seed % 3)],
        cones=[Cone(name=name, kind="QUAD", columns=[j]) for j, name in enumerate(names(2 * (form != "lp")))],
        piecewise_objectives=[PIECE] * (seed % 5 == 0),
        general_constraints=[GeneralConstraint(name=name, kind="ABS", columns=[1, 0]) for name in names(seed % 4)],
    )


@pytest.mark.parametrize("form", FORMS)
@seeds(800)
def test_any_names_are_written_without_a_warning_and_traced_back(batch, form):
    for seed in batch:
        problem = oddly_named(seed, form)
        again = repaired(problem, **FORMS[form])
        assert_same_numbers(again, problem)
        # What has been repaired needs no more of that.
        assert text_of(again, **FORMS[form]) == text_of(again, names="repair", **FORMS[form])
        solution = "".join(f"{name} {j + 1}\n" for j, name in reversed(list(enumerate(again.col_names))))
        with warnings.catch_warnings(record=True, action="always") as doubts:
            x = problem.read_solution(f"=obj= 0\n{solution}".encode())
        assert doubts or x.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("form", "names", "expected"),
    [
        ("lp", ["x[1,2]", "x(1,2)", "a-b", "a b", "a_b_2"], ["x(1,2)_2", "x(1,2)", "a_b", "a_b_3", "a_b_2"]),
        ("lp", ["1a", ".5", "e1", "end", "inf", "größe", "(a"], ["_1a", "_.5", "_e1", "_end", "_inf", "gr__e", "_(a"]),
        ("lp", ["n" * 101, "n" * 100, "a", "a"], ["n" * 98 + "_2", "n" * 100, "a", "a_2"]),
        ("lp", ["", "x0", "", "$a#", "info", "such"], ["x0_2", "x0", "x2", "$a#", "info", "such"]),
        (
            "free",
            ["a b", "$a", "name", "x[1]", "1", "größe", "S1"],
            ["a_b", "_$a", "_name", "x[1]", "1", "größe", "S1"],
        ),
        ("fixed", ["capacity_1", "capacity_2", "objsense1", "aäöüß"], ["capacity", "capaci_2", "_objsens", "aäöü"]),
    ],
)
def test_what_a_column_is_called(form, names, expected):
    """Users' solution files have these names, so they must never change."""
    assert repaired(Problem(c=np.ones(len(names)), col_names=names), **FORMS[form]).col_names == expected


def test_rows_and_objectives_share_their_names():
    again = repaired(small(rows=["a-b", "1"], objective_name="a_b", name="two\nlines"), format="lp")
    assert (again.name, again.objective_name, again.row_names) == ("two lines", "a_b", ["a_b_2", "_1"])
    again = repaired(small(rows=["obj", ""]), format="lp")
    assert (again.objective_name, again.row_names) == ("obj_", ["obj", ""])
    for format in ("mps", "lp"):
        assert repaired(small(rows=[], objective_name="r1"), format=format).row_names == ["r0", "r1_2"]


@pytest.mark.parametrize("format", ["mps", "lp", "cbf", "snapshot"])
def test_sound_names_stay_as_they_are(plan, format):
    for problem in (plan, plan.replace(row_names=None, col_names=None, objective_name="")):
        assert text_of(problem, format=format, names="repair") == text_of(problem, format=format)


def test_sdpa_takes_no_names(eigenvalue):
    assert text_of(eigenvalue.replace(col_names=["x"]), names="repair") == text_of(eigenvalue)


def test_many_clashes_are_settled_alike_on_any_threads():
    names = [f"x{j // 2:07}_{j % 2}" if j % 3 else f"capacity[{j}]" for j in range(60_000)]
    problem = Problem(c=np.ones(len(names)), col_names=names)
    texts = {text_of(problem, layout="fixed", names="repair", threads=threads) for threads in (1, 3)}
    assert [len(set(optread.read(text).col_names)) for text in texts] == [len(names)]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_solvers_take_the_repaired_names(solver, suffix, tmp_path):
    for name in ["x[1]", "1a", ".a", "e1", "end", "a b", "$a", "name", "a/b:c", "ünï", "n" * 300, "free", "(a", "+"]:
        path = tmp_path / f"a.{suffix}"
        small([name, "y", "b"], rows=[name, name], name=f"{name} IEEE").write(path, names="repair")
        assert solves(solver, path, 14), name


def test_a_refusal_offers_the_repair_first():
    with pytest.raises(UnsupportedError, match=r'starts like a number, .*; pass names="repair" .* or names=False'):
        text_of(small(["1", "y", "b"]), format="lp")


def test_another_word_is_refused(plan):
    with pytest.raises(ValueError, match="names must be True, False or 'repair', not 'fix'"):
        plan.write(io.BytesIO(), names="fix")


def test_a_solution_may_leave_zeros_out_and_have_added_columns():
    problem = small(["x[1]", "range-0", "b"])
    assert problem.read_solution(b"=obj= 1\nx(1) 2\noffset 1\nrange_0 3\n").tolist() == [2, 0, 0]
    assert problem.read_solution(b"=obj= 1\n_range_0 4\noffset 1\n").tolist() == [0, 4, 0]
    assert problem.read_solution(b"=obj= 1\nb 1\nrange_0 3\n").tolist() == [0, 0, 1]


@pytest.mark.parametrize("name", ["range-0", "range", "MPS_Rg[1]", "indslack-c", "#a[1]"])
def test_no_repaired_name_is_passed_over_in_a_solution(name):
    problem = small([name, name, "b"]) if name == "range" else small(["a", name, "b"])
    solution = f"objective value: 1\n{repaired(problem, format='lp').col_names[1]} 4 (obj:2)\n"
    assert problem.read_solution(solution.encode()).tolist() == [0, 4, 0]


def test_a_solution_in_json_has_repaired_names():
    listed = b'{"SolutionInfo": {"Status": 2}, "Vars": [{"VarName": "_1", "X": 5}]}'
    assert small(["1", "y", "b"]).read_solution(listed).tolist() == [5, 0, 0]


def test_a_fault_is_found_after_repaired_names():
    with pytest.raises(ParseError, match="the problem has no column 'z'") as caught:
        small(["x[1]", "y", "b"]).read_solution(b"x(1) 1\ny 2\nz 3\n")
    assert caught.value.line == 3


def test_a_name_that_two_repairs_give_to_different_columns_warns():
    problem = small(["a-b", "a b", "b"])
    with pytest.warns(ReadWarning, match="repaired for different formats"):
        assert problem.read_solution(b"=obj= 1\na_b 2\n").tolist() == [0, 2, 0]
    assert problem.read_solution(b"=obj= 1\na_b 2\na_b_2 3\n").tolist() == [2, 3, 0]
    with pytest.warns(ReadWarning, match="repaired for different formats"):
        small(["plant 100", "plant 10", "b"]).read_solution(b"=obj= 1\nplant_10 5\n")


def test_a_name_in_windows_1252_is_measured_as_a_text_file_has_it():
    problem, text = optread.read(mps(rows=" L ré\n").replace("é".encode(), b"\xe9" * 6)), io.StringIO()
    problem.write(text, layout="fixed", names="repair")
    assert (
        optread.read(text.getvalue().encode()).row_names
        == repaired(problem, layout="fixed").row_names
        == ["cap", "rééé"]
    )
