"""Output that is compressed on several threads is what one thread would write, and others can read it."""

import bz2
import lzma
import re
import shutil
import subprocess
import sys
import zlib

import live_solvers
import numpy as np
import optread
import pytest
from round_trip import text_of
from samples import linux_only, posix_only, python

SUFFIXES = {"gzip": "gz", "bzip2": "bz2", "xz": "xz", "zstd": "zst", "lz4": "lz4"}
COLUMNS = 70_000


@pytest.fixture(scope="module")
def problem():
    """Its text is longer than a block of any format. At the optimum each column is 1."""
    names = [f"flow_from_region_{j % 97}_in_hour_{j}" for j in range(COLUMNS)]
    cost = np.random.default_rng(0).integers(1, 999, COLUMNS)
    row = np.ones((1, COLUMNS))
    return optread.Problem(c=cost, A=row, row_lower=0, col_lower=1, row_names=["all"], col_names=names)


@pytest.fixture(scope="module")
def files(problem, tmp_path_factory):
    folder = tmp_path_factory.mktemp("compressed")
    paths = {compression: folder / f"a.mps.{suffix}" for compression, suffix in SUFFIXES.items()}
    for path in paths.values():
        problem.write(path, threads=3)
    return paths


@pytest.mark.parametrize("compression", SUFFIXES)
def test_the_bytes_do_not_depend_on_the_threads(problem, files, compression):
    assert text_of(problem, compression=compression, threads=1) == files[compression].read_bytes()
    assert optread.read(files[compression]) == problem


@pytest.mark.parametrize(
    ("compression", "decoder"),
    [("gzip", lambda: zlib.decompressobj(31)), ("bzip2", bz2.BZ2Decompressor), ("xz", lzma.LZMADecompressor)],
)
def test_it_is_one_stream(problem, files, compression, decoder):
    text, packed, first_stream = text_of(problem), files[compression].read_bytes(), decoder()
    assert len(text) > 6 << 20
    assert (first_stream.decompress(packed) == text, first_stream.eof, first_stream.unused_data) == (True, True, b"")


@pytest.mark.parametrize("tool", SUFFIXES)
def test_the_command_line_tool_reads_it(problem, files, tool):
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    assert subprocess.check_output([tool, "-dc", files[tool]]) == text_of(problem)


@pytest.mark.skipif(not shutil.which("cbc"), reason="needs cbc")
@pytest.mark.parametrize("compression", ["gzip", "bzip2"])
def test_cbc_reads_it(problem, files, compression):
    log = subprocess.check_output(["cbc", files[compression], "solve"], text=True)
    assert "read with 0 errors" in log
    assert float(re.search(r"Optimal objective\s+(\S+)", log)[1]) == problem.c.sum()


@pytest.mark.skipif(sys.platform == "win32", reason="HiGHS is built without zlib there")
def test_highs_reads_it(problem, files):
    assert live_solvers.READERS["highs"](str(files["gzip"])) == live_solvers.ours(problem)


@posix_only("resource limits")
@pytest.mark.parametrize("compression", SUFFIXES)
def test_a_disk_that_fills_leaves_the_old_file(files, tmp_path, compression):
    code = """
import errno, os, resource, sys, optread
problem = optread.read(sys.argv[1])
resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
try:
    problem.write(sys.argv[2], threads=4)
except OSError as error:
    print(errno.errorcode[error.errno], error.filename == sys.argv[2])
"""
    (path := tmp_path / files[compression].name).write_bytes(b"before")
    assert python(code, files["lz4"], path) == "EFBIG True"
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"before")


@linux_only("/dev/full")
@pytest.mark.parametrize("compression", SUFFIXES)
def test_a_full_device_is_an_error(problem, compression):
    with pytest.raises(OSError, match="No space left"):
        problem.write("/dev/full", compression=compression, threads=4)
