"""Every path goes on where the system gives no more threads."""

import bz2
import gzip
import json
import random
import shutil
import subprocess

import pytest
from samples import PLAN, linux_only, python

pytestmark = linux_only("its default attributes of threads")

# A limit on processes does not bind root. But a thread whose stack cannot be mapped fails to start just the same.
NO_THREADS = """
import ctypes, os, sys, threading
os.environ["RUST_MIN_STACK"] = str(2**60)
libc, settings = ctypes.CDLL(None), ctypes.create_string_buffer(256)
libc.pthread_attr_init(settings)
libc.pthread_attr_setstacksize(settings, ctypes.c_size_t(2**60))
libc.pthread_setattr_default_np(settings)
try:
    threading.Thread().start()
    sys.exit("a thread has started")
except RuntimeError:
    import optread
"""


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_read_and_write(pack, tmp_path):
    columns = "".join(f" x{j} c {j / 7}\n" for j in range(100_000))
    (tmp_path / "in").write_bytes(pack(f"ROWS\n N c\nCOLUMNS\n{columns}ENDATA\n".encode()))
    code = "p = optread.read(sys.argv[1], threads=4); p.write(sys.argv[2], threads=4); print(len(p.c))"
    assert python(NO_THREADS + code, tmp_path / "in", tmp_path / "out.lp") == "100000"


@pytest.mark.skipif(not shutil.which("xz"), reason="needs xz")
def test_xz_in_many_blocks(tmp_path):
    noise = random.Random(1).randbytes(9 << 20).hex("\n", 100).replace("\n", "\n*")
    (tmp_path / "in").write_bytes(f"*{noise}\n".encode() + PLAN.read_bytes())
    subprocess.run(["xz", "-0", "-T2", tmp_path / "in"], check=True)
    assert python(NO_THREADS + "print(optread.read(sys.argv[1], threads=4).name)", tmp_path / "in.xz") == "plan"


@pytest.mark.parametrize("executor", ["None", "ThreadPoolExecutor(3)"])
def test_read_many(executor):
    code = f"""
from concurrent.futures import ThreadPoolExecutor
calls = []
print(len(list(optread.read_many([sys.argv[1]] * 9, {executor}, apply=calls.append))), len(calls))
"""
    assert python(NO_THREADS + code, PLAN) == "9 9"


@pytest.mark.parametrize(("name", "package"), [("distance.mps", "clarabel"), ("plan.mps", "highspy")])
def test_solve(name, package):
    pytest.importorskip(package)
    code = "from optread._cli import main; main(['solve', sys.argv[1], '--json'])"
    assert json.loads(python(NO_THREADS + code, PLAN.with_name(name)))["status"] == "optimal"


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", "zstd", "lz4"])
def test_compressing(compression, tmp_path):
    code = """
problem = optread.Problem(c=[j / 7 for j in range(100_000)])
problem.write(sys.argv[1], compression=sys.argv[2], threads=4)
print(optread.read(sys.argv[1]) == problem)
"""
    assert python(NO_THREADS + code, tmp_path / "out", compression) == "True"


def test_a_long_stream(large):
    assert python(NO_THREADS + "print(optread.read(open(sys.argv[1])).name)", large) == "large"


def test_an_endless_stream_that_is_no_problem():
    code = "print(optread.check(open('/dev/zero', 'rb'))[0].kind)"
    assert python(NO_THREADS + code) == "LIMIT_EXCEEDED"
