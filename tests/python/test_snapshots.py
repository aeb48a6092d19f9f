"""Snapshots. The Rust tests cut and alter them at every byte."""

import gzip
import io
import json
import os
import pickle
import sys
from pathlib import Path

import numpy as np
import optread
import pytest
from round_trip import assert_snapshot_survives, assert_survives, text_of
from samples import DATA, EIGENVALUE, EVERYTHING, PLAN, linux_only, mps, python

DOUBTFUL = mps("RHS\n r cap 1\nBOUNDS\n UP b x -1\n", rows=" N spare\n")


@pytest.fixture(scope="module")
def stored(large, tmp_path_factory):
    """A problem, and its snapshot of 14 MB."""
    problem, path = optread.read(large), tmp_path_factory.mktemp("stored") / "large.safetensors"
    problem.write(path)
    return problem, path


def is_mapped(array, path):
    address = array.__array_interface__["data"][0]
    lines = [line for line in Path("/proc/self/maps").read_text().splitlines() if line.endswith(str(path))]
    spans = [[int(end, 16) for end in line.split()[0].split("-")] for line in lines]
    return any(start <= address < end for start, end in spans)


def told(problem):
    return [vars(found) | {"path": None} for found in problem.warnings]


@pytest.mark.parametrize("source", [PLAN, EVERYTHING, EIGENVALUE, DOUBTFUL, mps(columns=" \xe9 cap 1\n")], ids=repr)
def test_a_problem_survives_and_safetensors_opens_it(source, tmp_path):
    assert_snapshot_survives(optread.read(source), tmp_path / "model.safetensors")


def test_the_stored_snapshot_of_format_1_opens():
    problem = optread.read(DATA / "format1.safetensors")
    assert problem == optread.read(DOUBTFUL)
    found = [(found.kind, found.line, found.names) for found in problem.warnings]
    assert found == [("EXTRA_FREE_ROW", 5, ("spare",)), ("NEGATIVE_UPPER_BOUND", 13, ("x",))]
    assert (problem.summary.objective_position, problem.summary.rhs, problem.summary.bounds) == (0, "r", "b")


def test_the_layout_is_as_documented(plan):
    xxhash = pytest.importorskip("xxhash")
    file = text_of(plan, format="snapshot")
    end = 8 + int.from_bytes(file[:8], "little")
    header = json.loads(file[8:end])
    texts = header.pop("__metadata__")
    assert (texts["optread_format"], texts["name"], texts["sense"], texts["A.rows"]) == ("1", "plan", "max", "3")
    assert {name.partition(".")[0] for name in header if "." in name} == {"A", "row_names", "col_names"}
    spans = sorted(array["data_offsets"] for array in header.values())
    parts = [*file[:end].split(texts["checksum"].encode()), *(file[end + a : end + b] for a, b in spans if a < b)]
    assert xxhash.xxh3_128_hexdigest(b"".join(map(xxhash.xxh3_128_digest, parts))) == texts["checksum"]


@pytest.mark.parametrize("compression", [None, "gzip", "bzip2", "xz", "zstd", "lz4"])
def test_compressed_or_not(everything, compression):
    summary = assert_survives(everything, format="snapshot", compression=compression).summary
    assert (summary.format, summary.compression, summary.sections) == ("snapshot", compression, ())


def test_every_kind_of_source(stored, tmp_path):
    problem, path = stored
    problem.write(tmp_path / "a.safetensors.zst")
    with path.open("rb") as file:
        sources = [path, path.read_bytes(), file, tmp_path / "a.safetensors.zst"]
        assert [optread.read(source) == problem for source in sources] == [True] * 4
    assert optread.read(path, mmap=False) == optread.read(path, verify=False, threads=1) == problem
    assert optread.scan(path) == optread.read(path).summary


@linux_only("/proc")
def test_arrays_are_views_of_the_file_and_hold_no_descriptor(stored):
    problem, path = stored
    before = len(list(Path("/proc/self/fd").iterdir()))
    data = optread.read(path).A.data
    assert len(list(Path("/proc/self/fd").iterdir())) == before
    assert (is_mapped(data, path), data.flags.writeable, np.array_equal(data, problem.A.data)) == (True, False, True)
    assert is_mapped(optread.read(path).replace(sense="max").c, path)
    assert not is_mapped(optread.read(path, mmap=False).c, path)


@linux_only("/proc")
def test_without_verification_few_pages_are_touched(tmp_path):
    path = tmp_path / "wide.safetensors"
    optread.Problem(c=np.ones(4_000_000)).write(path)
    code = """
import optread, sys
def resident():
    return int(open("/proc/self/statm").read().split()[1]) * 4096
before = resident()
problem = optread.read(sys.argv[1], verify=False)
assert problem.c[2_000_000] == 1
print(resident() - before)
"""
    assert int(python(code, path)) < path.stat().st_size / 5


def test_a_write_that_ignores_the_flag_neither_crashes_nor_reaches_the_file(stored):
    problem, path = stored
    code = "import ctypes, optread, sys; p = optread.read(sys.argv[1]); ctypes.memset(p.c.ctypes.data, 0, 8)"
    assert python(f"{code}; print(p.c[0])", path) == "0.0"
    assert optread.read(path) == problem


@pytest.mark.parametrize("format", ["snapshot", "mps"])
@pytest.mark.parametrize("linked", [False, True])
def test_writing_over_an_open_snapshot_leaves_its_problem_whole(stored, plan, tmp_path, format, linked):
    problem, path = stored[0], tmp_path / "model.safetensors"
    problem.write(path)
    if linked:
        os.link(path, tmp_path / "link")
    held = optread.read(path)
    plan.write(path, format=format)
    assert (held, optread.read(path)) == (problem, plan)


def test_warnings_are_given_again_even_after_a_pickle():
    problem = optread.read(DOUBTFUL)
    for written in (problem, pickle.loads(pickle.dumps(problem))):
        file = text_of(written, format="snapshot")
        with pytest.warns(optread.ReadWarning) as caught:
            again = optread.read(file)
        assert (len(caught), told(again), again.summary.rhs) == (2, told(problem), "r")
        assert optread.check(file) == list(again.warnings)


def test_options_that_need_no_text(everything):
    file = text_of(everything, format="snapshot")
    assert optread.read(file, relax_integers=True) == optread.read(EVERYTHING, relax_integers=True)
    for bare in (optread.read(file, names=False), optread.read(text_of(everything, format="snapshot", names=False))):
        assert (len(bare.col_names), bare) == (0, optread.read(EVERYTHING, names=False))
    for source in (file, gzip.compress(file)):
        assert [found.kind for found in optread.check(source, max_bytes=len(file) - 1)] == ["LIMIT_EXCEEDED"]
        assert optread.read(source, max_bytes=len(file)) == everything


@pytest.mark.parametrize(
    "option", [{"objective": "a"}, {"rhs": "a"}, {"ranges": "a"}, {"bounds": "a"}, {"dialect": "nag"}, {"strict": True}]
)
@pytest.mark.parametrize("function", [optread.read, optread.scan, optread.check])
def test_an_option_that_needs_the_text_is_an_error(plan, function, option):
    with pytest.raises(ValueError, match=f"the option {next(iter(option))} needs the text"):
        function(text_of(plan, format="snapshot"), **option)


def test_the_wrong_format_layout_or_target(plan):
    file = text_of(plan, format="snapshot")
    with pytest.raises(optread.ParseError, match="looks like a snapshot"):
        optread.read(file, format="mps")
    with pytest.raises(optread.ParseError, match="no safetensors file"):
        optread.read(PLAN, format="snapshot")
    with pytest.raises(ValueError, match="no fixed layout"):
        optread.read(file, format="snapshot", layout="fixed")
    with pytest.raises(ValueError, match="binary mode"):
        plan.write(io.StringIO(), format="snapshot")


def test_foreign_cut_and_altered_files(stored, tmp_path):
    weights = pytest.importorskip("safetensors.numpy").save({"weight": np.ones(3)})
    whole = stored[1].read_bytes()
    cases = [
        (weights, "FOREIGN_SNAPSHOT", "another program"),
        (whole[:-1], "CORRUPT_SNAPSHOT", "cut short"),
        (whole[:5_000_000] + b"?" + whole[5_000_001:], "CORRUPT_SNAPSHOT", "checksum"),
        (gzip.compress(whole[: 2**20])[:-4], "CORRUPT_ARCHIVE", "gzip"),
    ]
    for content, kind, cause in cases:
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(optread.ParseError, match=cause) as caught:
            optread.read(tmp_path / "bad")
        assert caught.value.kind == kind
        assert optread.check(tmp_path / "bad", verify=False) == [caught.value.diagnostic]


def test_an_unverified_problem_is_validated_before_it_is_written(plan):
    file = text_of(plan, format="snapshot")
    wrong = plan.A.indices.copy()
    wrong[-1] = 99
    damaged = optread.read(file.replace(plan.A.indices.tobytes(), wrong.tobytes()), verify=False)
    with pytest.raises(ValueError, match="row index outside"):
        damaged.write(io.BytesIO())


def test_damaged_names_of_an_unverified_problem_are_an_error_where_they_are_matched(plan):
    ends = plan.row_names._state()["indptr"]
    wrong = ends.copy()
    wrong[1] = 99
    damaged = optread.read(text_of(plan, format="snapshot").replace(ends.tobytes(), wrong.tobytes()), verify=False)
    for use in (lambda: optread.diff(plan, damaged), lambda: optread.diff(damaged, plan), lambda: damaged.row("cap")):
        with pytest.raises(ValueError, match="indptr of the names"):
            use()


def test_progress_only_rises_and_ends_at_the_size(stored):
    for options in ({}, {"mmap": False}):
        calls = []
        optread.read(stored[1], progress=lambda *numbers: calls.append(numbers), **options)  # noqa: B023
        assert (calls, calls[-1]) == (sorted(calls), (stored[1].stat().st_size,) * 2)


def test_the_size_of_the_arrays_is_known(stored):
    problem, path = stored
    header = 8 + int.from_bytes(path.read_bytes()[:8], sys.byteorder)
    # The parts that are absent have a pointer or so each.
    assert 0 <= problem._data.nbytes() - (path.stat().st_size - header) < 100
