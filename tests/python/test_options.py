"""The arguments of `read`, `scan` and `check`."""

import gzip
import inspect
from dataclasses import replace
from math import inf

import optread
import pytest
from optread._sources.options import ReadOptions
from samples import EIGENVALUE, EVERYTHING, FAULTY, PLAN, mps

CALLS = [optread.read, optread.scan, optread.check]
SETS = mps(
    "RHS\n one cap 9\n two cap 8\nRANGES\n one cap 1\n two cap 3\nBOUNDS\n UP one x 4\n UP two x 5\n",
    rows=" N other\n",
    columns=" z other 7\n",
)
BLANKS = b"ROWS\n N  cost\n L  my row\nCOLUMNS\n    my x      my row    2\nENDATA\n"


def refusal(source, **options):
    with pytest.raises(optread.ParseError) as caught:
        optread.read(source, **options)
    return caught.value


def test_scan_and_check_take_what_read_takes():
    assert list(ReadOptions.__annotations__) == list(inspect.signature(optread.read).parameters)[1:]


@pytest.mark.parametrize(("path", "names"), [(PLAN, ["mps", "MPS", "m"]), (EIGENVALUE, ["sdpa", "Sdpa", "S"])])
def test_format(path, names):
    assert [optread.read(path, format=name).summary.format for name in names] == [names[0]] * 3


def test_the_content_decides_unless_a_format_is_given(tmp_path):
    (path := tmp_path / "misnamed.mps.gz").write_bytes(EIGENVALUE.read_bytes())
    assert optread.read(path).kind == "SDP"
    assert refusal(PLAN, format="sdpa").line == 2


def test_layout():
    assert optread.read(BLANKS).summary.layout == "fixed"
    assert optread.read(BLANKS, layout="fixed").col_names == ["my x"]
    assert refusal(BLANKS, layout="free").line == 3
    assert optread.read(EIGENVALUE, layout="sparse").summary.layout == "sparse"


def test_dialect():
    text = mps("RHS\n rhs cost 2\n")
    dialects = [None, "GLPK", "nag", optread.Dialect(objective_rhs="add"), optread.Dialect.preset("highs")]
    assert [optread.read(text, dialect=dialect).offset for dialect in dialects] == [-2, 2, 0, 2, -2]
    with pytest.raises(ValueError, match="objective_rhs must be one of 'subtract', 'add', 'ignore', not 'keep'"):
        optread.Dialect(objective_rhs="keep")


def test_strict():
    text = mps("RHS\nBOUNDS\n LO b x 2\n UP b x 1\n")
    assert [found.severity for found in optread.check(text)] == ["warning"]
    assert [found.severity for found in optread.check(text, strict=True)] == ["error"]
    assert refusal(text, strict=True).kind == "INCONSISTENT_BOUNDS"


def test_the_first_objective_and_sets_are_the_default():
    p = optread.read(SETS)
    assert (p.c.tolist(), p.row_lower[0], p.row_upper[0], p.col_upper[0]) == ([1, 3, 5], 8, 9, 4)
    assert (p.objective_name, p.summary.rhs, p.summary.ranges, p.summary.bounds) == ("cost", "one", "one", "one")


def test_chosen_objective_and_sets():
    chosen = {"objective": "other", "rhs": "two", "ranges": "two", "bounds": "two"}
    p = optread.read(SETS, **chosen)
    assert (p.c.tolist(), p.row_lower[0], p.row_upper[0], p.col_upper[0]) == ([0, 0, 7], 5, 8, 5)
    for summary in (p.summary, optread.scan(SETS, **chosen)):
        assert (summary.objective_name, summary.rhs, summary.ranges, summary.bounds) == ("other", "two", "two", "two")


@pytest.mark.parametrize("key", ["objective", "rhs", "ranges", "bounds"])
def test_an_absent_name_lists_those_present(key):
    error = refusal(SETS, **{key: "third"})
    kind, present = (
        ("OBJECTIVE_NOT_FOUND", "'cost', 'other'") if key == "objective" else ("SET_NOT_FOUND", "'one', 'two'")
    )
    assert error.kind == kind
    assert "'third'" in str(error)
    assert present in str(error)


def test_relax_integers():
    p = optread.read(PLAN, relax_integers=True)
    assert (p.kind, p.integrality.tolist(), p.col_upper.tolist()) == ("LP", [0, 0, 0], [40, 25, 1])
    assert optread.read(mps("BOUNDS\n SI b x 4\n"), relax_integers=True).integrality[0] == 2


def test_without_names(everything):
    p = optread.read(EVERYTHING, names=False)
    assert [len(names) for names in (p.row_names, p.col_names, p.cones.names, p.sos.names)] == [0] * 4
    assert (p.A, p.cones[0].name) == (everything.A, "")


@pytest.mark.parametrize("options", [{"threads": 2}, {"threads": 7}, {"threads": 10**30}, {"mmap": False}], ids=str)
def test_threads_and_mmap_do_not_change_the_result(large, options):
    assert optread.read(large, **options) == optread.read(large, threads=1)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_max_bytes_counts_the_text(pack):
    assert optread.read(pack(mps()), max_bytes=len(mps())).col_upper[0] == inf
    assert refusal(pack(mps()), max_bytes=len(mps()) - 1).kind == "LIMIT_EXCEEDED"


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"format": "nl"}, ValueError, "format must be one of 'mps', 'sdpa'"),
        ({"layout": "wide"}, ValueError, "layout must be one of 'auto'"),
        ({"format": "mps", "layout": "dense"}, ValueError, "layout"),
        ({"dialect": "lindo"}, ValueError, "the presets are nag, cplex"),
        ({"dialect": {}}, TypeError, "dialect must be a Dialect"),
        ({"rhs": 1}, TypeError, "rhs must be a name, not int"),
        ({"threads": 0}, ValueError, "threads must be at least 1"),
        ({"max_bytes": -1}, ValueError, "max_bytes must be at least 0"),
        ({"max_bytes": 1e9}, TypeError, "max_bytes must be an integer, not float"),
        ({"progress": "yes"}, TypeError, "progress must be True or a callable"),
        ({"thread": 1}, TypeError, "unexpected keyword argument 'thread'"),
    ],
)
def test_wrong_arguments(call, options, error, message):
    with pytest.raises(error, match=message):
        call(PLAN, **options)


@pytest.mark.parametrize("path", [PLAN, EIGENVALUE], ids=lambda path: path.name)
def test_scan_agrees_with_read(path):
    assert optread.scan(path) == optread.read(path).summary


def test_scan_estimates_only_entries_and_integers(everything):
    assert replace(optread.scan(EVERYTHING), nonzeros=7, integers=1) == everything.summary


def test_scan_gives_sizes_and_sections():
    found = optread.scan(gzip.compress(PLAN.read_bytes()))
    assert (found.name, found.sense, found.compression) == ("plan", "max", "gzip")
    assert (found.rows, found.columns, found.nonzeros, found.integers) == (3, 3, 6, 3)
    assert found.sections[2:4] == (optread.Section("ROWS", 5), optread.Section("COLUMNS", 10))


def test_check_lists_every_fault():
    assert [(found.kind, found.severity, found.line, found.column) for found in optread.check(FAULTY)] == [
        ("UNKNOWN_ROW", "error", 7, 11),
        ("INVALID_NUMBER", "error", 8, 9),
        ("NEGATIVE_UPPER_BOUND", "warning", 12, 9),
    ]


def test_check_notes_what_solvers_read_differently():
    [note] = optread.check(mps("RHS\n rhs cost 2\n"))
    assert (note.kind, note.severity, note.line) == ("OBJECTIVE_RHS", "note", 10)
    assert "GLPK" in note.help
