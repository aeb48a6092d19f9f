"""`Problem.read_solution`: sources, names and faults. `test_solution_forms.py` has each solver's form."""

import bz2
import gzip
import io
import lzma
import pickle
import warnings
import zipfile

import numpy as np
import optread
import pytest
from optread import ParseError, Problem, SosSet
from optread._cli import main
from optread._solutions.write import miplib_text
from samples import PLAN
from vendors import with_gurobi

BEST = [39, 10, 1]
TEXT = b"=obj= 2405\nsaw 1\nchairs 39\ntables 10\n"
MIXED = Problem(
    c=[-1, 1, -3, -2, 1],
    Q=np.diag([0.75, 0, 0, 0, 0]),
    A=[[1, 1, 0, 1, 0]],
    row_upper=2.5,
    col_lower=[0, 0, 0, 0, 2],
    col_upper=[5, 5, 1, 2, 4],
    integrality=[0, 0, 1, 0, 2],
    indicators=[(0, 2, 1)],
    sos=[SosSet(type=1, columns=[0, 1], weights=[1, 2])],
    col_names=["a[1,2]", "zero", "switch", "größe", "semi"],
)
"""SCIP adds columns of its own to this."""


def assert_holds(problem, path, x):
    found = problem.read_solution(path)
    assert found == pytest.approx(x, abs=1e-9)
    assert problem.violations(found).max < 2e-6


@pytest.fixture(params=["plan", "mixed"])
def model(request, plan, tmp_path):
    problem = plan if request.param == "plan" else MIXED
    problem.write(tmp_path / "model.mps")
    return problem, str(tmp_path / "model.mps")


@pytest.mark.parametrize("name", ["out.sol", "out.sol.gz"])
def test_gurobi(model, name, tmp_path):
    problem, path = model
    with with_gurobi.started() as (gp, env), gp.read(path, env) as m:
        m.optimize()
        m.write(str(tmp_path / name))
        assert_holds(problem, tmp_path / name, m.X)


@pytest.mark.parametrize("zeros", [False, True])
def test_scip(model, zeros, tmp_path):
    problem, path = model
    m = pytest.importorskip("pyscipopt").Model()
    m.hideOutput()
    m.readProblem(path)
    m.optimize()
    m.writeBestSol(str(tmp_path / "out.sol"), write_zeros=zeros)
    values = {column.name: m.getVal(column) for column in m.getVars()}
    assert_holds(problem, tmp_path / "out.sol", [values[name] for name in problem.col_names])


def written_by_highs(problem, style, folder):
    pytest.importorskip("highspy")
    highs = problem.to_highs()
    highs.run()
    highs.writeSolution(str(folder / "out.sol"), style)
    return folder / "out.sol", highs.getSolution().col_value


@pytest.mark.parametrize("style", [0, 4])
@pytest.mark.parametrize(
    "changes",
    [{}, {"integrality": 0}, {"col_names": None}, {"col_names": ["a b", "#c", "wood"]}, {"row_lower": 0, "c": -1}],
    ids=str,
)
def test_highs(plan, style, changes, tmp_path):
    problem = plan.replace(**changes)
    assert_holds(problem, *written_by_highs(problem, style, tmp_path))


@pytest.mark.parametrize("style", [-1, 1, 3])
def test_the_reports_of_highs_are_refused(plan, style, tmp_path):
    with pytest.raises(ParseError, match="style 0 or 4"):
        plan.read_solution(written_by_highs(plan, style, tmp_path)[0])


def test_highs_without_a_solution(plan, tmp_path):
    with pytest.raises(ParseError, match="holds no solution"):
        plan.read_solution(written_by_highs(plan.replace(col_upper=1), 0, tmp_path)[0])


def test_solve(plan, tmp_path):
    pytest.importorskip("highspy")
    assert main(["solve", str(PLAN), "--solution", str(tmp_path / "out.sol")]) == 0
    assert_holds(plan, tmp_path / "out.sol", BEST)


def test_miplibs_form(plan):
    assert miplib_text(plan, [2, -0.0, 0.1]) == "=obj= 75.0\nchairs 2.0\nsaw 0.1\n"


@pytest.mark.parametrize("names", [None, ["a", "", "b"], ["a b", "# c", "\x1b[2J"], ["é", "f(obj:1)", "1"]], ids=ascii)
@pytest.mark.parametrize("x", [[1 / 3, -1e-300, 1e22], [0, 0, 0]])
def test_miplibs_form_reads_back_exactly(plan, names, x):
    problem = plan.replace(col_names=names)
    text = miplib_text(problem, x)
    assert "\x1b" not in text
    assert problem.read_solution(text.encode()).tolist() == x


def test_scip_reads_miplibs_form(plan, tmp_path):
    m = pytest.importorskip("pyscipopt").Model()
    m.hideOutput()
    m.readProblem(str(PLAN))
    (tmp_path / "out.sol").write_text(miplib_text(plan, BEST), encoding="utf-8")
    assert m.getSolObjVal(m.readSolFile(str(tmp_path / "out.sol"))) == 2405


class Trickle:
    def __init__(self, data):
        self.file = io.BytesIO(data)

    def read(self, size):
        return self.file.read(1)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_sources(plan, pack, tmp_path):
    data, path = pack(TEXT), tmp_path / "any"
    path.write_bytes(data)
    file = io.BytesIO(data)
    for source in (path, str(path), data, bytearray(data), file, Trickle(data), io.StringIO(TEXT.decode())):
        assert plan.read_solution(source).tolist() == BEST
    assert not file.closed
    with pytest.raises(FileNotFoundError):
        plan.read_solution(tmp_path / "absent")


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_damaged_archives(plan, pack):
    data = pack(TEXT)
    for damaged in (data[:-3], data[:-6] + bytes(6), data[:12] + b"\xff" * 40):
        with pytest.raises(ParseError) as caught:
            plan.read_solution(damaged)
        assert caught.value.kind.name == "CORRUPT_ARCHIVE"


def test_windows_text():
    problem = optread.read(b"NAME\nROWS\n N c\nCOLUMNS\n \x80\xe9 c 1\n y c 1\nENDATA\n")
    assert problem.read_solution(b"\xef\xbb\xbf y\t2\r\n\r\n\x80\xe9 1e1").tolist() == [10, 2]


@pytest.mark.parametrize(
    ("text", "kind", "line", "column"),
    [
        (b"", "EMPTY_FILE", 1, 1),
        (b"saw 1\n\n  stools 2\n", "UNKNOWN_COLUMN", 3, 3),
        (b"qmatrixvar 2\n", "UNKNOWN_COLUMN", 1, 1),
        (b"saw 1\nsaw 1\n", "REPEATED_ENTRY", 2, 1),
        (b"saw  a\n", "INVALID_NUMBER", 1, 6),
        (b"saw\tnan\n", "INVALID_NUMBER", 1, 5),
        (b"saw 1_0\n", "INVALID_NUMBER", 1, 5),
        (b"saw 1\nchairs\n", "ILLEGAL_DATA_LINE", 2, 1),
        (b"saw 1 2\n", "ILLEGAL_DATA_LINE", 1, 1),
        (b"=infeas=\n", "PREMATURE_END", 1, 1),
        (b"solution status: infeasible\nno solution available\n", "PREMATURE_END", 2, 1),
        (b"# only a comment\n", "PREMATURE_END", 1, 1),
        (b"Model status\nOptimal\n# Columns 3\nsaw 1\n", "PREMATURE_END", 4, 1),
        (b"\x28\xb5\x2f\xfd", "CORRUPT_ARCHIVE", 1, 1),
        (b"PK\x03\x04", "UNKNOWN_FORMAT", 1, 1),
        (b"\x03\0\0\0\x04\0", "UNKNOWN_FORMAT", 1, 1),
        pytest.param(gzip.compress(b"saw 1\n" + b"x" * 2**21), "LIMIT_EXCEEDED", 2, 1, id="long line"),
    ],
)
def test_faults_have_their_place(plan, text, kind, line, column, tmp_path):
    (tmp_path / "bad.sol").write_bytes(text)
    with pytest.raises(ParseError) as caught:
        plan.read_solution(tmp_path / "bad.sol")
    assert caught.value.kind.name == kind
    assert str(caught.value).startswith(f"{tmp_path / 'bad.sol'}:{line}:{column}: ")


def test_a_message_is_safe_to_print(plan):
    with pytest.raises(ParseError) as caught:
        plan.read_solution(b"\x1b[2J 1\n")
    assert caught.value.names == ("\x1b[2J",)
    assert str(caught.value).splitlines() == [
        "<input>:1:1: the problem has no column '\\u{1b}[2J'",
        "    1 | \\u{1b}[2J 1",
        "      | ^^^^^^^^^",
    ]


def test_a_path_in_a_zip(plan, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("plan.sol.gz", gzip.compress(TEXT))
    assert plan.read_solution(zipfile.Path(tmp_path / "all.zip", "plan.sol.gz")).tolist() == BEST
    with pytest.raises(FileNotFoundError, match="absent"):
        plan.read_solution(zipfile.Path(tmp_path / "all.zip", "absent"))


@pytest.mark.parametrize(("names", "word"), [(["a", "a"], "a"), (["x1", ""], "x1"), (["a b_c", "a_b c"], "a_b_c")])
def test_a_name_of_several_columns_is_refused(plan, names, word):
    problem = plan.replace(col_names=[*names, "saw"])
    assert problem.read_solution(b"saw 1").tolist() == [0, 0, 1]
    with pytest.raises(ParseError, match=f"several columns named '{word}'"):
        problem.read_solution(f"{word} 2".encode())


def test_the_numbered_names_of_older_highs(plan):
    text = b"Model status\nOptimal\n# Columns 3\nC0 39\nC1 10\nC2 1\n"
    assert plan.replace(col_names=None).read_solution(text).tolist() == BEST


def test_infinite_values_give_no_warning_of_numpy(plan, recwarn):
    assert np.isnan(plan.objective_value(plan.read_solution(b"saw inf\nchairs inf\n")))
    assert not recwarn


@pytest.mark.parametrize("suffix", ["zst", "lz4"])
def test_the_other_compressions(plan, suffix):
    # One frame with one block that is stored as it is.
    frames = {
        "zst": b"\x28\xb5\x2f\xfd\x20" + bytes([len(TEXT)]) + (len(TEXT) << 3 | 1).to_bytes(3, "little") + TEXT,
        "lz4": b"\x04\x22\x4d\x18\x60\x40\x82" + (len(TEXT) | 1 << 31).to_bytes(4, "little") + TEXT + bytes(4),
    }
    assert plan.read_solution(frames[suffix]).tolist() == BEST


def test_numbers_are_spelled_as_in_a_model(plan):
    assert plan.read_solution(b"chairs 3.9D1\ntables 20/2\nsaw 1E").tolist() == BEST
    with pytest.raises(ParseError, match="decimal comma"):
        plan.read_solution(b"chairs 3,9")


def test_max_bytes(plan):
    with pytest.raises(ParseError, match="max_bytes"):
        plan.read_solution(gzip.compress(TEXT + b"\n" * 10**6), max_bytes=1000)


def test_the_result_can_be_changed(plan):
    assert plan.read_solution(TEXT).flags.writeable


def test_a_long_file_in_any_order_and_its_first_fault():
    n = 100_000
    problem = Problem(c=np.ones(n), col_names=[f"flow({j})" for j in range(n)])
    order = np.random.default_rng(1).permutation(n).tolist()
    lines = [f"flow({j}) {j / 8}" for j in order]
    assert np.array_equal(problem.read_solution("\n".join(lines).encode()), np.arange(n) / 8)
    lines[70_000], lines[90_000] = lines[5], "flow 1"
    with pytest.raises(ParseError) as caught:
        problem.read_solution("\n".join(lines).encode())
    assert (caught.value.kind, caught.value.line, caught.value.source_line) == ("REPEATED_ENTRY", 70_001, lines[5])


def told(problem, text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return problem.read_solution(text).tolist(), [str(each.message) for each in caught]


def test_numbered_names_for_a_problem_that_has_its_own(plan):
    assert told(plan, b"x0 39\nx1 10\nx2 1") == (BEST, [])
    x, [warning] = told(plan, b"objective value: 0\nx1 10")
    assert (x, "names=False" in warning) == ([0, 10, 0], True)
    for text in (b"x1 10", b"x1 39\nx2 10\nx3 1", b"=obj= 0\nsaw 1\nx0 39"):
        with pytest.raises(ParseError, match="has no column 'x"):
            plan.read_solution(text)


def test_dropped_names_that_other_columns_go_by(tmp_path):
    text = b"min\n x1\nst\n x0 + x1 >= 1\nend\n"
    first, stored = (optread.read(text, names=False, cache=tmp_path) for _ in range(2))
    for problem in (first, stored, pickle.loads(pickle.dumps(first.replace(c=2)))):
        assert "read with names=False" in told(problem, b"x0 1")[1][0]
    assert first.replace(c=2).summary == first.replace(col_names=None).summary
    assert told(optread.read(PLAN, names=False), b"x0 1") == ([1, 0, 0], [])
