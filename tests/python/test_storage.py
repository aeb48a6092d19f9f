"""Files that are not in the page cache: on a cold disk, and on a network file system."""

import gzip
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import optread
import pytest
from optread._read.remote import InTurns
from samples import PLAN, linux_only, native_linux, python

pytestmark = linux_only("FUSE and advice to the page cache")


@pytest.fixture(scope="module")
def problem(large):
    return optread.read(large)


@pytest.fixture(scope="module")
def forms(large, problem, tmp_path_factory):
    folder = tmp_path_factory.mktemp("forms")
    (folder / "gzip").write_bytes(gzip.compress(large.read_bytes(), 0))
    problem.write(folder / "snapshot", format="snapshot")
    return {"text": large, "gzip": folder / "gzip", "snapshot": folder / "snapshot"}


@pytest.fixture(scope="module")
def remote(tmp_path_factory):
    """Puts a file on the stand-in for a network file system, and returns its path there."""
    folder, mount = tmp_path_factory.mktemp("served"), tmp_path_factory.mktemp("mount")
    server = subprocess.Popen([sys.executable, Path(__file__).with_name("slow_folder.py"), folder, mount])
    while not mount.is_mount():
        if server.poll() is not None:
            pytest.skip("needs mfusepy, libfuse and the right to mount")
        time.sleep(0.05)

    def put(source, name):
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(source, folder / name)
        return mount / name

    yield put
    # libfuse unmounts on this signal.
    server.terminate()
    server.wait()


each_form = pytest.mark.parametrize("form", ["text", "gzip", "snapshot"])


@each_form
@pytest.mark.parametrize("threads", [1, 3])
def test_a_cold_file(forms, problem, form, threads):
    with forms[form].open("rb") as file:
        os.fsync(file)
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    assert optread.read(forms[form], threads=threads) == problem


@each_form
@pytest.mark.parametrize("cached", [False, True])
def test_several_requests_are_in_flight(remote, forms, problem, form, cached, tmp_path):
    path = remote(forms[form], f"{form} {cached}/crowded")
    assert optread.read(path, threads=1, cache=tmp_path if cached else None) == problem
    assert path.with_name("crowd").exists()


@each_form
@pytest.mark.parametrize("call", ["read(path)", "check(path)", "read(path, cache=cache)", "read(open(path, 'rb'))"])
def test_a_failure_in_the_middle_is_an_os_error(remote, forms, form, call, tmp_path):
    # In its own process, since SIGBUS would kill it.
    code = f"""
import errno, sys, optread
path, cache = sys.argv[1:]
try:
    optread.{call}
except OSError as error:
    print(errno.errorcode[error.errno], error.filename)
"""
    path = remote(forms[form], f"failing {form}")
    assert python(code, path, tmp_path) == f"EIO {path}"


@pytest.mark.parametrize("call", ["scan(sys.argv[1])", "read(sys.argv[1], verify=False)"])
def test_so_it_is_for_a_snapshot_that_is_not_verified(remote, forms, call):
    code = f"import sys, optread\ntry: optread.{call}\nexcept OSError as error: print(error.filename)"
    path = remote(forms["snapshot"], "failing unverified")
    assert python(code, path) == str(path)


def test_max_bytes_is_refused_as_for_a_mapped_file(remote, large):
    far, near = (optread.check(path, max_bytes=5_000_000) for path in (remote(large, "plain"), large))
    assert [(fault.kind, fault.line) for fault in far + near] == [(optread.ErrorKind.LIMIT_EXCEEDED, 1)] * 2


def test_progress_stops_a_read(remote, large):
    def stop(done, total):
        if done > total / 4:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        optread.read(remote(large, "plain"), progress=stop)


def test_a_remote_snapshot_is_still_shared(remote, forms):
    path = remote(forms["snapshot"], "shared")
    problem = optread.read(path)
    assert str(path) in Path("/proc/self/maps").read_text()
    del problem


@pytest.mark.parametrize("given", ["folder", "generator"])
def test_read_many_overlaps_the_waits(remote, given, monkeypatch):
    monkeypatch.setattr("optread._core.cores", lambda: 1)
    paths = [remote(PLAN, f"{given}/together{k:02}.mps") for k in range(20)]
    alone = threading.Lock()

    def name(problem):
        assert alone.acquire(blocking=False), "more calls at once than cores"
        time.sleep(0.001)
        alone.release()
        return problem.name

    results = optread.read_many(paths[0].parent if given == "folder" else iter(paths), apply=name)
    assert [(Path(result.path), result.value) for result in results] == [(path, "plan") for path in paths]
    assert paths[0].with_name("crowd").exists()


@pytest.mark.parametrize(("size", "max_in_flight", "most"), [("small", None, 32), ("small", 3, 3), ("large", None, 2)])
def test_read_many_keeps_only_so_many_in_flight(remote, large, monkeypatch, size, max_in_flight, most):
    monkeypatch.setattr("optread._core.cores", lambda: 1)
    started = []
    monkeypatch.setattr("optread._read.many.read", lambda path, **options: started.append(path))
    paths = [remote(PLAN if size == "small" else large, size)] * 100
    for yielded, _ in enumerate(optread.read_many(paths, max_in_flight=max_in_flight)):
        assert len(started) <= yielded + most
    assert len(started) == 100


def test_read_many_yields_all_that_a_failing_iterator_gave(remote):
    def paths(path):
        yield from [path] * 20
        raise KeyError

    results = []
    with pytest.raises(KeyError):
        for result in optread.read_many(paths(remote(PLAN, "small"))):
            results.append(result.value.name)
    assert results == ["plan"] * 20


def test_read_many_applies_nothing_more_once_it_is_closed(remote, monkeypatch):
    monkeypatch.setattr("optread._core.cores", lambda: 1)
    is_closed, close, calls = threading.Event(), InTurns.close, []
    monkeypatch.setattr(InTurns, "close", lambda self: (close(self), is_closed.set()))

    def paths(path):
        yield from [path] * 50
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        next(optread.read_many(paths(remote(PLAN, "small")), apply=lambda _: calls.append(is_closed.wait(60))))
    assert calls in ([], [True])


@native_linux
def test_read_many_starts_no_more_threads_under_a_memory_limit(remote):
    code = """
import resource, sys, threading, optread
resource.setrlimit(resource.RLIMIT_AS, (1 << 40, 1 << 40))
counts = optread.read_many([sys.argv[1]] * 50, apply=lambda _: threading.active_count())
print(max(result.value for result in counts) <= 1 + optread._core.cores())
"""
    assert python(code, remote(PLAN, "small")) == "True"
