"""Who owns the memory, and how a read behaves inside its process."""

import gc
import mmap
import shutil
import sys
import threading
import weakref

import numpy as np
import optread
import pytest
from samples import EIGENVALUE, EVERYTHING, LARGE, PLAN, linux_only, mps, posix_only, python


def arrays_of(thing):
    """Every array that public attributes lead to."""
    if isinstance(thing, np.ndarray):
        yield thing
    elif type(thing).__module__.startswith("optread"):
        for name in dir(thing):
            if not name.startswith("_"):
                yield from arrays_of(getattr(thing, name))


def test_scipy_shares_all_three_arrays(plan):
    shared = plan.A.to_scipy()
    for name in ("data", "indices", "indptr"):
        assert np.shares_memory(getattr(shared, name), getattr(plan.A, name))
    assert (shared @ np.array([1, 1, 1])).tolist() == [25, -65, 1]
    assert shared.tocsr()[[1]].toarray().tolist() == [[10, 15, -90]]


def test_types(plan):
    assert [a.dtype for a in (plan.c, plan.integrality, plan.A.indptr, plan.A.indices)] == ["f8", "u1", "i4", "i4"]


@pytest.mark.parametrize("path", [EVERYTHING, EIGENVALUE])
def test_arrays_cannot_be_made_writable(path):
    arrays = list(arrays_of(optread.read(path)))
    assert len(arrays) > 30
    for array in arrays:
        with pytest.raises(ValueError, match="read-only"):
            array[:] = 0
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)


def test_attributes_cannot_be_set(plan):
    with pytest.raises(AttributeError):
        plan.c = [1, 2, 3]


def test_a_view_outlives_its_problem_and_file(large, tmp_path):
    path = shutil.copy(large, tmp_path / "copy.mps")
    problem = optread.read(path)
    c, matrix, names, alive = problem.c, problem.A.to_scipy(), problem.col_names, weakref.ref(problem)
    del problem
    gc.collect()
    path.write_bytes(b"")
    path.unlink()
    optread.read(large)  # Would reuse freed memory.
    assert alive() is None
    assert np.array_equal(c, np.arange(1, LARGE + 1))
    assert matrix.sum() == -0.75 * LARGE
    assert names[-1] == f"column_{LARGE - 1}"


@posix_only("fork")
def test_a_forked_child_reads_after_its_parent(large):
    code = """
import os, signal, sys, optread
first = optread.read(sys.argv[1], threads=4)
if os.fork() == 0:
    signal.alarm(60)
    os._exit(7 if optread.read(sys.argv[1], threads=4) == first else 1)
print(os.waitstatus_to_exitcode(os.wait()[1]))
"""
    assert python(code, large) == "7"


def test_the_gil_is_released(large):
    content, gate, order = large.read_bytes(), threading.Lock(), []
    gate.acquire()
    other = threading.Thread(target=lambda: (gate.acquire(), order.append("other")))
    other.start()
    optread.read(content)
    # Python now never takes the GIL away, so the other thread runs only if the read lets go of it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        gate.release()
        for _ in range(100):
            if not order:
                optread.read(content, threads=1)
        order.append("read")
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert order == ["other", "read"]


@pytest.mark.parametrize("size", [mmap.PAGESIZE, 2**20, 2**21])
@pytest.mark.parametrize("text", [mps()[:-1], b"1\n1\n1\n1\n1 1 1 1 2"], ids=["mps", "sdpa"])
def test_a_file_that_ends_with_a_page(tmp_path, size, text):
    head, _, last = text.rpartition(b"\n")
    path = tmp_path / "full"
    path.write_bytes(head.ljust(size - len(last), b"\n") + last)
    assert path.stat().st_size == size
    assert optread.read(path) == optread.read(text)


def test_import_loads_only_numpy():
    code = """
import sys, numpy
before = set(sys.modules)
import optread
repr(optread.read(sys.argv[1]))
new = {name.partition(".")[0] for name in set(sys.modules) - before}
print(sorted(new - set(sys.stdlib_module_names) - {"numpy"} | new & {"argparse", "concurrent", "asyncio", "json"}))
"""
    assert python(code, PLAN) == "['optread']"


@linux_only("/proc")
def test_only_a_large_file_starts_threads(large):
    code = """
import os, sys, optread
def most(path):
    seen, before = [], len(os.listdir("/proc/self/task"))
    optread.read(path, threads=4, progress=lambda *_: seen.append(len(os.listdir("/proc/self/task"))))
    return max(seen) - before
# The threads may come and go between two reports.
print(most(sys.argv[1]), any(most(sys.argv[2]) > 0 for _ in range(100)))
"""
    assert python(code, PLAN, large) == "0 True"


def test_error_kinds_are_those_of_rust():
    assert [kind.name for kind in optread.ErrorKind] == optread._core.ERROR_KINDS
    assert all(kind == kind.name for kind in optread.ErrorKind)


def test_the_size_includes_the_arrays(large):
    problem = optread.read(large)
    assert sys.getsizeof(problem) > problem.A.data.nbytes + problem.A.indices.nbytes + problem.c.nbytes
