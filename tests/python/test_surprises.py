"""A write warns where its file is not what one would expect, and refuses what would do harm."""

import gzip
import io
import lzma
import os
import subprocess
import sys
import warnings

import numpy as np
import optread
import pytest
from optread import GeneralConstraint, PiecewiseObjective, Problem
from samples import PLAN, linux_only, posix_only


def told(problem, target, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem.write(target, **options)
    return " | ".join(str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("a.lp", {"format": "mps"}, "'a.lp' holds MPS"),
        ("a.LP.gz", {"layout": "fixed"}, "holds MPS"),
        ("a.mps", {"format": "lp"}, "holds LP format"),
        ("a.dat-s", {"format": "snapshot"}, "holds a snapshot"),
        ("a.json", {"format": "lp"}, "holds LP format"),
        *((name, {}, "holds MPS") for name in ["a.lp.tmp", "a.gms", "a.tar.gz", "a.mps.7z", "a.mps.gz.gz", "a.npz"]),
        *((name, {"compression": "xz"}, "another compression") for name in ["a.mps.gz", "a.mps"]),
    ],
)
def test_a_suffix_that_promises_something_else(plan, tmp_path, name, options, said):
    assert said in told(plan, tmp_path / name, **options)


@pytest.mark.parametrize("name", ["a", "a.txt", "a.qps", "a.mps.tmp", "a.lp.mps", "v1.2", ".lp", "a.gz", "a.lp.xz"])
def test_a_suffix_that_promises_nothing_else(plan, tmp_path, name):
    assert told(plan, tmp_path / name) == ""


@pytest.mark.parametrize(("opener", "name"), [(open, "a.lp"), (gzip.open, "a.lp.gz"), (lzma.open, "a.lp.xz")])
def test_the_suffix_of_an_open_file(plan, tmp_path, opener, name):
    with opener(tmp_path / name, "wt") as file:
        assert "holds MPS" in told(plan, file)
        assert told(plan, file, format="lp") == ""


@pytest.mark.parametrize("format", ["mps", "lp", "snapshot"])
def test_numbered_names_that_other_columns_have(plan, format):
    def said(names):
        return told(plan.replace(col_names=names), io.BytesIO(), format=format, names=False)

    assert "the column 'x2' gives up its name to another column" in said(["x0", "x2", "a"])
    assert said(["x0", "x3", "x01"]) == ""


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_breakpoints_out_of_order_warn_and_read_back(format):
    piece = PiecewiseObjective(column=0, x=[2, 1], y=[0, 1])
    function = GeneralConstraint(kind="PWL", columns=[0, 1], values=[2, 0, 1, 1])
    for parts in ({"piecewise_objectives": [piece]}, {"general_constraints": [function]}):
        problem, file = Problem(c=[0, 1], **parts), io.BytesIO()
        assert "out of order" in told(problem, file, format=format)
        again = optread.read(file.getvalue())
        assert (again, [found.kind for found in again.warnings]) == (problem, ["UNSORTED_BREAKPOINTS"])


@linux_only("/proc")
@pytest.mark.parametrize("flags", [os.O_RDWR, os.O_WRONLY, os.O_WRONLY | os.O_APPEND])
@pytest.mark.parametrize("spelling", ["/dev/fd/{}", "/proc/self/fd/{}", "link", "binary file", "text file"])
def test_a_snapshot_that_is_open_is_not_written_to(tmp_path, flags, spelling):
    Problem(c=np.ones(200_000)).write(path := tmp_path / "a.safetensors")
    problem, before = optread.read(path), path.read_bytes()
    with os.fdopen(os.open(path, flags), "w" if spelling == "text file" else "wb") as file:
        (tmp_path / "link").symlink_to(f"/dev/fd/{file.fileno()}")
        target = file if spelling.endswith("file") else tmp_path / spelling.format(file.fileno())
        with pytest.raises(ValueError, match="write to its path"):
            problem.write(target)
    assert path.read_bytes() == before


@posix_only("pseudo-terminals")
@pytest.mark.parametrize(
    ("arguments", "status"),
    [("convert - --to snapshot", 1), ("convert /dev/stdout --to snapshot", 1), ("plot -o -", 1), ("convert -", 0)],
)
def test_binary_output_does_not_go_to_a_terminal(arguments, status):
    command, *rest = arguments.split()
    screen, terminal = os.openpty()
    with os.fdopen(screen, "rb", buffering=0) as shown, os.fdopen(terminal, "wb", buffering=0) as file:
        line = [sys.executable, "-m", "optread", command, PLAN, *rest]
        done = subprocess.run(line, stdout=file, stderr=subprocess.PIPE, timeout=60)
        file.write(b"!")
        assert (done.returncode, b"terminal" in done.stderr) == (status, status == 1)
        assert shown.read(1) == (b"!" if status else b"N")


@posix_only("pseudo-terminals")
def test_compressed_text_does_not_go_to_a_terminal(plan):
    screen, terminal = os.openpty()
    with os.fdopen(screen, "rb"), os.fdopen(terminal, "wb") as file:
        for target in (file, os.ttyname(terminal)):
            with pytest.raises(ValueError, match="terminal"):
                plan.write(target, compression="gzip")


def test_an_open_file_is_not_compressed_for_its_suffix(plan, tmp_path):
    with (tmp_path / "a.mps.gz").open("wb") as file:
        assert "another compression" in told(plan, file)
        assert told(plan, file, compression="gzip") == ""


def test_no_command_prints_into_a_snapshot(plan, tmp_path):
    plan.write(path := tmp_path / "a.safetensors")
    with path.open("r+b") as file:
        done = subprocess.run([sys.executable, "-m", "optread", "info", PLAN], stdout=file, stderr=subprocess.PIPE)
    assert (done.returncode, b"is a snapshot" in done.stderr, optread.read(path)) == (1, True, plan)
