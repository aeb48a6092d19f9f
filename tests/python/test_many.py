"""`read_many` on threads, processes and a cluster."""

import itertools
import multiprocessing
import os
import shutil
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from operator import attrgetter

import optread
import pytest
from samples import EIGENVALUE, EVERYTHING, FAULTY, PLAN

SPAWN = multiprocessing.get_context("spawn")


@pytest.fixture(scope="module", params=["default", "threads", "processes", "dask"])
def executor(request):
    if request.param == "default":
        yield None
    elif request.param == "dask":
        distributed = pytest.importorskip("distributed")
        local = {
            "host": "127.0.0.1",
            "dashboard_address": None,
            "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
        }
        with (
            distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
            distributed.Client(cluster) as client,
        ):
            yield client.get_executor()
    else:
        with ThreadPoolExecutor(2) if request.param == "threads" else ProcessPoolExecutor(2, SPAWN) as pool:
            yield pool


def test_results_come_in_order_and_bad_files_lose_nothing(executor, large):
    paths = [large, FAULTY, EVERYTHING, "absent.mps", EIGENVALUE.read_bytes(), EVERYTHING]
    results = list(optread.read_many(paths, executor))
    assert [result.path for result in results] == paths
    for k in (0, 2, 4, 5):
        assert (results[k].value, results[k].error) == (optread.read(paths[k]), None)
    assert (results[1].value, results[1].error.kind, results[1].error.line) == (None, "UNKNOWN_ROW", 7)
    assert isinstance(results[3].error, FileNotFoundError)


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_members_travel_to_the_workers(executor, tmp_path, kind):
    archive = shutil.make_archive(tmp_path / "all", kind, PLAN.parent)
    results = {os.path.split(result.path)[1]: result for result in optread.read_many(archive, executor)}
    assert results["plan.mps"].value == optread.read(PLAN)
    assert results["faulty.mps"].error.path == f"{archive}/faulty.mps"


def test_apply_and_options(executor):
    results = optread.read_many([PLAN, EIGENVALUE], executor, apply=attrgetter("kind"), relax_integers=True)
    assert [result.value for result in results] == ["LP", "SDP"]


def test_a_failure_of_apply_is_that_files_error(executor):
    failed, fine = optread.read_many([PLAN, EVERYTHING], executor, apply=attrgetter("Q.shape"))
    assert (type(failed.error), fine.value) == (AttributeError, (4, 4))


def test_a_changed_file_is_read_again(executor, tmp_path):
    path, held = tmp_path / "model", []
    for source, kind in [(PLAN, "MILP"), (EIGENVALUE, "SDP")]:
        path.write_bytes(source.read_bytes())
        held.append(optread.read_many([path, path], executor))
        assert next(held[-1]).value.kind == kind


def test_only_so_many_are_in_flight(executor):
    taken = itertools.count()
    results = optread.read_many((PLAN for _ in taken), executor, max_in_flight=3)
    assert [next(results).value.name for _ in range(5)] == ["plan"] * 5
    results.close()
    assert next(taken) == 5 + 2


def die(problem):
    os._exit(1)


def test_a_dead_pool_is_an_error_for_each_file():
    with ProcessPoolExecutor(1, SPAWN) as pool:
        results = list(optread.read_many([PLAN] * 3, pool, apply=die, max_in_flight=1))
    assert [isinstance(result.error, BrokenExecutor) for result in results] == [True] * 3


def test_no_files():
    assert list(optread.read_many([])) == []


@pytest.mark.parametrize(
    ("paths", "options", "error", "message"),
    [
        (PLAN, {}, TypeError, "to read one problem, use read"),
        ([PLAN], {"stric": True}, TypeError, "unexpected keyword argument 'stric'"),
        ([PLAN], {"max_in_flight": 0}, ValueError, "max_in_flight must be at least 1"),
    ],
)
def test_wrong_arguments_fail_at_the_call(paths, options, error, message):
    with pytest.raises(error, match=message):
        optread.read_many(paths, **options)


def test_the_cores_are_counted_as_the_reader_counts_them(monkeypatch):
    monkeypatch.setattr("optread._core.cores", lambda: 37)
    paths = iter([PLAN] * 100)
    next(optread.read_many(paths))
    assert len(list(paths)) == 100 - 2 * 37
