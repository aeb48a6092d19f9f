"""Every kind of target, and what can happen while one is written to."""

import codecs
import io
import os
import socket
import stat
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
import optread
import pytest
from optread import Problem, UnsupportedError
from optread._saving import save
from round_trip import text_of
from samples import linux_only, posix_only, python

SMALL = Problem(c=[1, 2], A=[[3, 4]], row_upper=5)
TEXT = text_of(SMALL)
LONG = Problem(c=np.arange(1.0, 200_001))
UNWRITABLE = LONG.replace(col_upper=1e25)
COMPRESSIONS = ["gzip", "bzip2", "xz", "zstd", "lz4"]

as_root = pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="needs to change users")
both_writers = pytest.mark.parametrize("put", [SMALL.write, lambda path: save(str(path), TEXT)], ids=["write", "save"])


@pytest.mark.parametrize("compression", COMPRESSIONS)
@pytest.mark.parametrize("cause", ["progress", "last report", "target"])
def test_an_aborted_archive_is_not_sealed(compression, cause):
    # SDPA has no last line to miss.
    problem = Problem(c=np.ones(200), blocks=[np.random.default_rng(0).random((201, 300))])
    limit = {"progress": 200_000, "last report": len(text_of(problem)), "target": np.inf}[cause]

    def stop(done, total):
        if done >= limit:
            raise TimeoutError

    class FailsOnce(io.BytesIO):
        armed = cause == "target"

        def write(self, data):
            if self.armed and self.tell() > 0:
                self.armed = False
                raise TimeoutError
            return super().write(data)

    with pytest.raises(TimeoutError):
        problem.write(stream := FailsOnce(), compression=compression, progress=stop)
    with pytest.raises(optread.ParseError):
        optread.read(stream.getvalue())


@pytest.mark.parametrize("threads", [1, 3])
def test_progress_counts_what_the_target_has(threads):
    stream, seen = io.BytesIO(), []
    LONG.write(stream, threads=threads, progress=lambda done, total: seen.append((done, stream.tell())))
    assert len(seen) > 2
    assert all(done == written for done, written in seen)
    assert seen[-1][0] == stream.tell()


@pytest.mark.parametrize("compression", [None, "zstd"])
def test_only_the_calling_thread_writes(compression):
    callers = set()

    class Sink:
        def write(self, data):
            callers.add(threading.get_ident())

    LONG.write(Sink(), threads=4, compression=compression)
    assert callers == {threading.get_ident()}


@pytest.mark.parametrize("base", [io.BytesIO, io.StringIO])
def test_short_writes_are_continued(base):
    class Short(base):
        def write(self, data):
            return super().write(data[:7])

    SMALL.write(stream := Short())
    assert stream.getvalue() == (TEXT if base is io.BytesIO else TEXT.decode())


@pytest.mark.parametrize("count", [0, -1])
def test_a_target_that_takes_nothing_is_an_error(count):
    class Full(io.RawIOBase):
        def write(self, data):
            return count

    with pytest.raises(OSError, match="the target"):
        SMALL.write(Full())


def test_a_path_with_read_and_write_methods_is_a_path(tmpdir):
    LONG.write(path := tmpdir / "a.mps.gz")
    assert optread.read(path) == optread.read(str(path)) == LONG


def test_an_open_file_that_is_path_like_is_a_file(tmp_path):
    with pytest.importorskip("fsspec").open(str(tmp_path / "a.mps"), "wb") as file:
        file.write(b"* first\n")
        SMALL.write(file)
    assert (tmp_path / "a.mps").read_bytes() == b"* first\n" + TEXT


@pytest.mark.parametrize("layout", ["free", "fixed"])
def test_a_text_target_takes_windows_1252_names(layout):
    # The second name starts with bytes that are valid UTF-8 by themselves.
    problem = optread.read(b"ROWS\n N co\xfbt\n L \xc3\xa9\x80\nCOLUMNS\n caf\xe9 \xc3\xa9\x80 1\nENDATA")
    problem.write(text := io.StringIO(), layout=layout)
    assert optread.read(text.getvalue().encode(), layout=layout) == problem
    problem.write(codecs.getwriter("utf-8")(encoded := io.BytesIO()), layout=layout)
    assert encoded.getvalue() == text.getvalue().encode()
    assert b"caf\xe9" in text_of(problem)


@linux_only("/proc")
@both_writers
@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd", "link"])
def test_a_descriptor_is_written_to_at_its_position(tmp_path, put, mode, folder):
    with (log := tmp_path / "log").open(mode, buffering=0) as file:
        path = f"{folder}/{file.fileno()}"
        if folder == "link":
            (path := tmp_path / "link").symlink_to(f"/dev/fd/{file.fileno()}")
        file.write(b"before\n")
        put(path)
        file.write(b"after\n")
    assert log.read_bytes() == b"before\n" + TEXT + b"after\n"


@posix_only("/dev/fd")
@pytest.mark.parametrize("name", ["stdout", "stderr"])
def test_standard_streams(capfdbinary, name):
    SMALL.write(f"/dev/{name}")
    assert getattr(capfdbinary.readouterr(), name[3:]) == TEXT


@linux_only("/proc")
def test_the_descriptor_of_another_process_is_appended_to(tmp_path):
    with (log := tmp_path / "log").open("ab", buffering=0) as file:
        file.write(b"before\n")
        python(f"from optread._saving import save; save('/proc/{os.getpid()}/fd/{file.fileno()}', b'child')")
    assert log.read_bytes() == b"before\nchild"


@posix_only("/dev/fd")
def test_a_descriptor_keeps_no_stale_text_and_survives_a_refusal(tmp_path):
    (path := tmp_path / "a.mps").write_bytes(old := b"old" * 1000)
    with path.open("rb") as file, pytest.raises(OSError, match="Bad file descriptor"):
        SMALL.write(f"/dev/fd/{file.fileno()}")
    with path.open("r+b") as file:
        with pytest.raises(UnsupportedError):
            UNWRITABLE.write(f"/dev/fd/{file.fileno()}")
        assert path.read_bytes() == old
        SMALL.write(f"/dev/fd/{file.fileno()}")
    assert path.read_bytes() == TEXT


@posix_only("/dev/fd")
@pytest.mark.parametrize("blocking", [True, False])
def test_the_descriptor_of_a_socket(blocking):
    near, far = socket.socketpair()
    near.setblocking(blocking)
    received = []
    with far, far.makefile("rb") as incoming:
        reader = threading.Thread(target=lambda: received.append(incoming.read()))
        reader.start()
        with near:
            LONG.write(f"/dev/fd/{near.fileno()}")
        reader.join()
    assert received == [text_of(LONG)]


@linux_only("/dev/full")
@both_writers
def test_a_full_device_is_an_error(put):
    with pytest.raises(OSError, match="No space left"):
        put("/dev/full")


PIPES = {
    "no reader": "target = sys.argv[1]",
    "idle reader": "target = sys.argv[1]; os.open(target, os.O_RDWR)",
    "descriptor": "target = f'/dev/fd/{os.pipe()[1]}'",
    "file object": "target = open(os.pipe()[1], 'wb', buffering=0)",
}


@posix_only("FIFOs")
@pytest.mark.parametrize("pipe", PIPES)
@pytest.mark.parametrize("compression", [None, "gzip"])
def test_ctrl_c_stops_a_write_to_a_pipe(tmp_path, pipe, compression):
    os.mkfifo(tmp_path / "fifo")
    code = f"""
import os, signal, sys, threading, optread
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.alarm(60)
problem = optread.Problem(c=range(200_000))
{PIPES[pipe]}
try:
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    problem.write(target, compression={compression!r}, threads=2)
except KeyboardInterrupt:
    print("stopped")
"""
    assert python(code, tmp_path / "fifo") == "stopped"


@both_writers
@pytest.mark.parametrize("old", [b"short", b"long" * 1000], ids=["short", "long"])
def test_hard_links_stay_together(tmp_path, put, old):
    (path := tmp_path / "a.mps").write_bytes(old)
    (twin := tmp_path / "b.mps").hardlink_to(path)
    with pytest.raises(UnsupportedError):
        UNWRITABLE.write(path)
    assert twin.read_bytes() == old
    put(path)
    assert (twin.read_bytes(), twin.samefile(path), len(list(tmp_path.iterdir()))) == (TEXT, True, 2)


@posix_only("resource limits")
def test_a_file_that_cannot_grow_in_place_stays_whole(tmp_path):
    code = """
import errno, resource, sys, optread
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    optread.Problem(c=range(1000)).write(sys.argv[1])
except OSError as error:
    print(errno.errorcode[error.errno])
"""
    (path := tmp_path / "a.mps").write_bytes(b"before")
    (tmp_path / "b.mps").hardlink_to(path)
    assert (python(code, path), path.read_bytes()) == ("EFBIG", b"before")


@linux_only("extended attributes")
def test_extended_attributes_stay(tmp_path):
    (path := tmp_path / "a.mps").touch()
    try:
        os.setxattr(path, "user.origin", b"lab")
    except OSError:
        pytest.skip("this file system has no attributes")
    SMALL.write(path)
    assert (os.getxattr(path, "user.origin"), path.read_bytes()) == (b"lab", TEXT)


@as_root
@both_writers
def test_the_owner_stays(tmp_path, put):
    (path := tmp_path / "a.mps").touch()
    os.chown(path, 1234, 5678)
    path.chmod(0o2750)
    put(path)
    found = path.stat()
    assert (found.st_uid, found.st_gid, stat.S_IMODE(found.st_mode), path.read_bytes()) == (1234, 5678, 0o2750, TEXT)


@as_root
@pytest.mark.parametrize("mode", [0o555, 0o777, 0o1777], ids=["read-only", "open", "sticky"])
def test_a_writable_file_of_another_user(mode):
    code = """
import io, os, pathlib, sys, optread
path, problem = pathlib.Path(sys.argv[1]), optread.Problem(c=[1, 2], A=[[3, 4]], row_upper=5)
unwritable = problem.replace(col_upper=1e25)
problem.write(io.BytesIO())  # Imports all that a write needs, which the other user may not read.
os.setgid(4321)
os.setuid(4321)
try:
    unwritable.write(path)
except optread.UnsupportedError:
    print(path.read_text())
problem.write(path)
"""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (path := folder / "a.mps").write_bytes(b"before")
        path.chmod(0o666)
        folder.chmod(mode)
        assert python(code, path) == "before"
        assert (path.read_bytes(), path.stat().st_uid, list(folder.iterdir())) == (TEXT, 0, [path])
