"""Many of the user's threads at once. On a free-threaded Python they truly run side by side."""

import io
import pickle
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import optread
import pytest
from samples import EVERYTHING, FAULTY, python

THREADS = 8


def together(work):
    barrier = Barrier(THREADS)

    def when_all_are_ready(_):
        barrier.wait()
        return work()

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(when_all_are_ready, range(THREADS)))


def everything_about(problem):
    problem.write(written := io.BytesIO(), format="mps")
    return (
        [problem.col_names.index(name) for name in problem.col_names],
        [problem.A.data.tolist(), problem.c.tolist(), problem.cones.indices.tolist(), problem.row_names.tolist()],
        [str(problem.row(0)), repr(problem), problem.summary, problem.kind],
        [written.getvalue(), pickle.loads(pickle.dumps(problem)) == problem, problem.replace(sense="max").sense],
    )


@pytest.mark.filterwarnings("ignore::optread.WriteWarning")
def test_threads_share_a_new_problem():
    expected = everything_about(optread.read(EVERYTHING))
    for _ in range(20):
        shared = optread.read(EVERYTHING)
        assert together(lambda shared=shared: everything_about(shared)) == [expected] * THREADS


def test_threads_read_at_once(large, tmp_path):
    expected = optread.read(large), optread.check(FAULTY)
    found = together(lambda: (optread.read(large, cache=tmp_path, progress=lambda *_: None), optread.check(FAULTY)))
    assert found == [expected] * THREADS


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this Python always has the GIL")
def test_the_gil_stays_off():
    code = "import sys, optread; optread.read(sys.argv[1]).c; print(sys._is_gil_enabled())"
    assert python(code, EVERYTHING) == "False"
