"""Hostile sizes, in a process that may use only 1 GiB of address space."""

import gzip
import lzma
import shutil
import subprocess
import sys
import zlib

import optread
import pytest
from samples import native_linux, python

pytestmark = native_linux

CAPPED = """
import mmap, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
import optread
ballast = mmap.mmap(-1, int(sys.argv[2]))
try:
    optread.read(sys.argv[1], threads=2)
except optread.ParseError as error:
    print(error.kind, error.message)
except MemoryError:
    print("MemoryError, then", optread.read(b"1\\n1\\n1\\n1\\n1 1 1 1 1").kind)
"""


@pytest.fixture
def outcome(tmp_path):
    def read(content, taken=1):
        """`taken` bytes of the cap are used up beforehand."""
        (tmp_path / "input").write_bytes(content)
        return python(CAPPED, tmp_path / "input", taken)

    return read


@pytest.mark.parametrize(
    "header", [b"2000000000\n1\n2\n1 2 3\n", b"1\n2000000000\n2 2\n1\n"], ids=["variables", "blocks"]
)
def test_a_header_that_claims_too_much(outcome, header):
    found = outcome(header + b"1 1 1 1 1\n")
    assert found.startswith(("PREMATURE_END", "TOO_FEW_TOKENS"))
    assert "2000000000" in found.replace(",", "")


CBF = "VER|3|OBJSENSE|MIN|"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (CBF + "VAR|2000000000 2000000000|F 1", "PREMATURE_END"),
        (CBF + "VAR|2000000000 1|F 2000000000|INT|2000000000|1", "PREMATURE_END"),
        (CBF + "VAR|1 1|F 1|CON|1 1|F 1|ACOORD|9000000000000|0 0 1", "PREMATURE_END"),
        (CBF + "VAR|2000000000 1|F 2000000000|CON|2000000000 1|Q 2000000000|BCOORD|1|0 x", "INVALID_NUMBER"),
        (CBF + "PSDCON|2000000000|1", "PREMATURE_END"),
        ("VER|3|POWCONES|2000000000 4000000000|2|1", "PREMATURE_END"),
        (CBF + "VAR|3000000000 1|F 3000000000", "LIMIT_EXCEEDED"),
        (CBF + "PSDVAR|1|70000", "LIMIT_EXCEEDED"),
        (CBF + "VAR|2000000000 1|F 2000000000", "MemoryError"),
        (CBF + "CON|2000000000 1|Q 2000000000", "MemoryError"),
        (CBF + "PSDVAR|1|60000", "MemoryError"),
        ("NAME|2000000000 2000000000 1 2000000000 0 0 0 0|0 0 2000000000|P", "PREMATURE_END"),
    ],
)
def test_a_count_is_only_a_claim(outcome, text, kind):
    assert outcome(f"{text}|".replace("|", "\n").encode()).startswith(kind)


def test_a_short_file_may_declare_a_large_empty_problem():
    problem = optread.read(f"{CBF}VAR|3000000 1|L+ 3000000|PSDCON|1|2000000000|".replace("|", "\n").encode())
    assert (problem.A.shape, problem.blocks.sizes.tolist()) == ((0, 3_000_000), [2_000_000_000])


def test_a_million_arcs_fit(outcome):
    arcs = "".join(f"a{k} : n{k // 4} -> n{k * 7 % 250_001}\n" for k in range(1_000_000))
    # Nothing is printed for a file that loads.
    assert outcome(f"MINIMIZE NETWORK big\nARCS\n{arcs}ENDNETWORK\n".encode(), taken=400 * 2**20) == ""


@pytest.mark.parametrize(
    ("start", "filler"),
    [
        (b"", b"a"),
        (b"NAME a\nROWS\n N ", b"a"),
        (b"", b"1"),
        (b"VER\n3\nOBJSENSE\nMIN\nVAR\n1 1\n", b"a"),
        (b"NAME\n1 1 1 1 0 0 0 0\n0 0 0\n", b"a"),
    ],
    ids=["letters", "mps", "digits", "cbf", "emps"],
)
def test_ten_gigabytes_without_a_newline(outcome, start, filler):
    found = outcome(gzip.compress(start) + gzip.compress(filler * 10**7) * 1000)
    assert found.startswith("LIMIT_EXCEEDED")
    assert "line" in found


def test_an_sdpa_line_that_is_legal_but_beyond_the_cap(outcome):
    assert outcome(gzip.compress(b"1\n1\n2\n") + gzip.compress(b"1" * 10**7) * 1000).startswith("MemoryError")


@pytest.mark.parametrize("lost", [1, 100_000])
def test_a_cut_archive(outcome, large, lost):
    found = outcome(gzip.compress(large.read_bytes(), 1)[:-lost])
    assert found.startswith("CORRUPT_ARCHIVE")
    assert "gzip" in found


def test_a_result_beyond_the_cap_is_a_memory_error(outcome):
    # 200 million columns, which take 1.6 GB for the objective alone.
    costs = gzip.compress((b"1 " * 1000 + b"\n") * 1000) * 200
    content = gzip.compress(b"200000000\n1\n1\n") + costs + gzip.compress(b"1 1 1 1 1\n")
    assert outcome(content, taken=600 * 2**20) == "MemoryError, then SDP"


def xz_with_a_dictionary_of_3_gib(text):
    """The header of the first block names the size, and has a checksum."""
    packed = bytearray(lzma.compress(text))
    packed[16] = 39
    packed[20:24] = zlib.crc32(packed[12:20]).to_bytes(4, "little")
    return packed


def zstd_with_a_window_of_2_gib(text):
    """One frame, with the text as one last block that is stored as it is."""
    return b"\x28\xb5\x2f\xfd\x00" + bytes([21 << 3]) + (len(text) << 3 | 1).to_bytes(3, "little") + text


@pytest.mark.parametrize("pack", [xz_with_a_dictionary_of_3_gib, zstd_with_a_window_of_2_gib])
def test_a_decoder_without_memory_is_no_damage(outcome, pack):
    content = pack(b"1\n1\n1\n1\n1 1 1 1 1\n")
    assert optread.read(content).kind == "SDP"
    assert outcome(content) == "MemoryError, then SDP"


def columns_with(left, path):
    """What `scan` says when it has so many MiB left."""
    code = """
import resource, sys, optread
text = open(sys.argv[1], "rb").read()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + int(sys.argv[2]) * 2**20,) * 2)
try:
    print(optread.scan(text, threads=8).columns)
except MemoryError:
    print("MemoryError")
"""
    return python(code, path, left)


@pytest.mark.parametrize("left", range(4, 44, 4))
def test_threads_that_do_not_fit_are_not_started(tmp_path, left):
    (tmp_path / "input").write_bytes(b"ROWS\n N c\nCOLUMNS\n" + b" x c 0\n" * 1_000_000 + b"ENDATA")
    assert columns_with(left, tmp_path / "input") in ("1", "MemoryError")


@pytest.mark.parametrize("left", [2, 5, 8, 12, 20, 45, 90])
@pytest.mark.parametrize("terms", [30_000, 120_000, 480_000])
def test_a_long_word_in_a_small_file_does_not_abort(tmp_path, left, terms):
    (tmp_path / "input").write_bytes(b"min\n x\nst\n c: x" + b"+x" * terms + b" >= 1\nend\n")
    assert columns_with(left, tmp_path / "input") in ("1", "MemoryError")


@pytest.mark.parametrize("left", [100, 160, 220, 280, 340])
@pytest.mark.parametrize("term", [b"+x", b"+1"])
def test_a_giant_word_of_terms_does_not_abort(tmp_path, left, term):
    (tmp_path / "input").write_bytes(b"min\n obj: x" + term * (2**21 + 9) + b"\nend\n")
    assert columns_with(left, tmp_path / "input") in ("1", "MemoryError")


KEPT = """
import io, pathlib, sys, numpy as np, optread
optread.Problem(c=np.ones(30_000), col_upper=1).write(file := io.BytesIO(), format=sys.argv[1])
count = lambda: pathlib.Path("/proc/self/maps").read_text().count("\\n")
before = count()
kept = [optread.read(file.getvalue(), threads=1) for _ in range(50)]
print((count() - before) / len(kept))
"""


@pytest.mark.parametrize("format", ["mps", "lp", "snapshot"])
def test_twenty_thousand_small_problems_fit_in_the_mappings_of_a_process(monkeypatch, format):
    # Dask sets this for its workers. With it, glibc maps each block of 128 KiB or more.
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "65536")
    assert float(python(KEPT, format)) * 20_000 < 65_530


FILLED = """
import resource, sys, optread
text = open(sys.argv[1], "rb").read()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 24 * 2**20, used + 48 * 2**20))
kept = []
try:
    while True:
        kept.append(optread.read(text))
except MemoryError:
    # Freeing the problems would not be sure to help, since the heap may then be in fragments.
    resource.setrlimit(resource.RLIMIT_AS, (used + 48 * 2**20,) * 2)
print(len(kept) > 0, optread.read(text).kind)
"""


@pytest.mark.parametrize("columns", [20, 2000, 20_000])
@pytest.mark.parametrize("format", ["mps", "lp"])
def test_small_problems_that_fill_the_memory_end_in_a_memory_error(tmp_path, format, columns):
    optread.Problem(c=[1.0] * columns, col_upper=1).write(tmp_path / "input", format=format)
    assert python(FILLED, tmp_path / "input") == "True LP"


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
@pytest.mark.parametrize("format", ["mps", "lp"])
def test_a_small_read_makes_only_the_system_calls_for_its_file(monkeypatch, tmp_path, format):
    monkeypatch.delenv("MALLOC_TRIM_THRESHOLD_", raising=False)
    optread.Problem(c=[1.0] * 10_000, col_upper=1).write(tmp_path / "input", format=format)
    code = "import os, sys, optread\nfor _ in range(9): os.getppid(); optread.read(sys.argv[1])"
    command = ["strace", "-o", tmp_path / "calls", sys.executable, "-c", code, tmp_path / "input"]
    if subprocess.run(command, check=False).returncode:
        pytest.skip("strace may not trace here")
    last_whole_read = (tmp_path / "calls").read_text().split("getppid")[-2].splitlines()[1:]
    calls = [line.partition("(")[0] for line in last_whole_read]
    assert "read" in calls
    # Assertions in a build for tests add a check of the descriptor.
    assert len(calls) <= 6, calls
    assert "mmap" not in calls
