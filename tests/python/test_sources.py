"""Every kind of source, and what can happen while one is read."""

import bz2
import gzip
import io
import lzma
import mmap
import os
import shutil
import threading
import zipfile

import numpy as np
import optread
import pytest
from samples import FAULTY, PLAN, linux_only, mps, posix_only, python

TEXT = PLAN.read_bytes()


class Trickle:
    def __init__(self, content):
        self.file = io.BytesIO(content)

    def read(self, size):
        return self.file.read(1)


SOURCES = {
    "str": lambda: str(PLAN),
    "bytes": lambda: TEXT,
    "bytearray": lambda: bytearray(TEXT),
    "memoryview": lambda: memoryview(b"??" + TEXT)[2:],
    "numpy": lambda: np.frombuffer(TEXT, np.uint8),
    "BytesIO": lambda: io.BytesIO(TEXT),
    "StringIO": lambda: io.StringIO(TEXT.decode()),
    "StringIO with a mark": lambda: io.StringIO("\ufeff" + TEXT.decode()),
    "a byte at a time": lambda: Trickle(gzip.compress(TEXT)),
    "gzip members": lambda: gzip.compress(TEXT[:99]) + gzip.compress(TEXT[99:]),
    "bzip2": lambda: bz2.compress(TEXT),
    "xz": lambda: lzma.compress(TEXT),
    "GzipFile": lambda: gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(TEXT))),
}


@pytest.mark.parametrize("make", SOURCES.values(), ids=SOURCES)
def test_each_source_serves_each_call(plan, make):
    assert optread.read(make()) == plan
    assert optread.scan(make()).nonzeros == 6
    assert optread.check(make()) == []


@pytest.mark.parametrize("mode", ["rb", "r"])
def test_an_open_file_is_named_and_left_open(plan, mode):
    with PLAN.open(mode) as file, FAULTY.open(mode) as faulty:
        assert optread.read(file) == plan
        assert not file.closed
        assert optread.check(faulty)[0].path == str(FAULTY)


def test_a_file_is_read_from_its_position(plan):
    file = io.BytesIO(b"junk\n" + TEXT)
    file.readline()
    assert optread.read(file).warnings == ()


def test_a_text_file_keeps_its_own_decoding():
    file = io.TextIOWrapper(io.BytesIO(mps(name="план").decode().encode("koi8-r")), "koi8-r")
    assert optread.read(file).name == "план"


def test_a_mapping(plan):
    with PLAN.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        assert optread.read(mapped) == optread.read(mapped) == plan


def test_a_member_of_a_zip(plan):
    with zipfile.ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr("plan.mps", TEXT)
        assert optread.read(archive.open("plan.mps")) == plan


def test_a_pipe(plan):
    out, into = os.pipe()
    os.write(into, TEXT)
    os.close(into)
    with os.fdopen(out, "rb") as pipe:
        assert optread.read(pipe) == plan


@posix_only("FIFOs")
def test_a_fifo(large, tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    threading.Thread(target=fifo.write_bytes, args=[large.read_bytes()], daemon=True).start()
    assert optread.read(fifo) == optread.read(large)


@linux_only("paths that are bytes")
def test_a_path_that_is_not_utf8(plan, tmp_path):
    (path := tmp_path / os.fsdecode(b"caf\xe9.mps")).write_bytes(TEXT)
    assert optread.read(path) == plan
    path.write_bytes(b"")
    assert "caf\\udce9.mps:1:1" in str(optread.check(path)[0])


def test_fsspec(plan):
    fsspec = pytest.importorskip("fsspec")
    with fsspec.open("memory://plan.mps.gz", "wb") as file:
        file.write(gzip.compress(TEXT))
    for url in ("memory://plan.mps.gz", str(PLAN)):
        with fsspec.open(url) as file:
            assert optread.read(file) == plan
    with pytest.raises(TypeError, match="an open file, not OpenFile"):
        optread.read(fsspec.open("memory://plan.mps.gz"))


@pytest.mark.parametrize("error", [ConnectionResetError("gone"), InterruptedError(), KeyError(1), KeyboardInterrupt()])
def test_what_a_reader_raises_comes_through(error):
    class Failing(io.BytesIO):
        def read(self, size):
            if data := super().read(size):
                return data
            raise error

    with pytest.raises(type(error)) as caught:
        optread.read(Failing(TEXT))
    assert caught.value is error


def test_a_reader_without_data_is_not_at_its_end():
    class Waiting:
        def read(self, size):
            return None

    with pytest.raises(BlockingIOError, match="non-blocking"):
        optread.read(Waiting())


def test_wrong_sources(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        optread.read(tmp_path / "absent.mps")
    assert caught.value.filename == str(tmp_path / "absent.mps")
    with pytest.raises((IsADirectoryError, PermissionError)):
        optread.read(tmp_path)
    with pytest.raises(ValueError, match="a str is taken as a path"):
        optread.read(TEXT.decode())
    with pytest.raises(TypeError, match="not int"):
        optread.read(0)


@pytest.mark.parametrize("call", [optread.read, optread.scan, optread.check])
@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("threads", [1, 3])
def test_progress_rises_to_the_stored_size(large, call, compressed, threads):
    content, seen = gzip.compress(large.read_bytes(), 1) if compressed else large.read_bytes(), []
    call(content, threads=threads, progress=lambda *report: seen.append(report))
    # Other threads may do all the work between two reports of the calling one.
    assert len(seen) > 2 or threads > 1
    assert seen == sorted(set(seen))
    assert seen[-1] == (len(content), len(content))


@pytest.mark.parametrize("source", [lambda: PLAN, lambda: io.BytesIO(TEXT)], ids=["path", "stream"])
def test_progress_of_a_small_file_ends_complete(source):
    seen = []
    optread.read(source(), progress=lambda *report: seen.append(report))
    assert seen[-1] == (len(TEXT), len(TEXT))


def test_progress_can_stop_a_read(large):
    seen = []

    def stop(done, total):
        seen.append(done)
        raise TimeoutError

    with pytest.raises(TimeoutError):
        optread.read(large, progress=stop)
    assert len(seen) == 1


def test_the_bar_is_drawn_only_on_a_terminal_and_then_erased(large, capsys, monkeypatch):
    monkeypatch.setattr("optread._progress.ProgressBar.DELAY", 0)
    optread.read(large, progress=True)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    optread.read(large, progress=True)
    drawn = capsys.readouterr().err
    assert f"large.mps [{'#' * 24}] 100%" in drawn
    assert drawn.endswith(" \r" if os.name == "nt" else "\r\x1b[K")


def test_ctrl_c_stops_a_read_of_50_gigabytes():
    code = """
import gzip, signal, threading, optread
signal.signal(signal.SIGINT, signal.default_int_handler)
endless = gzip.compress(b"NAME a\\nROWS\\n") + gzip.compress(b"* padding\\n" * 2**20) * 5000
threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
try:
    optread.read(endless)
except KeyboardInterrupt as stop:
    print("stopped in", stop.__traceback__.tb_next.tb_frame.f_code.co_name, stop.__context__)
"""
    assert python(code) == "stopped in read None"


@posix_only("FIFOs")
@pytest.mark.parametrize("opened", [False, True], ids=["no writer", "silent writer"])
def test_ctrl_c_stops_the_wait_for_a_fifo(tmp_path, opened):
    os.mkfifo(tmp_path / "fifo")
    code = """
import os, signal, sys, threading, optread
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.alarm(5)
if sys.argv[2] == "True":
    os.open(sys.argv[1], os.O_RDWR)
threading.Timer(0.3, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
try:
    optread.read(sys.argv[1])
except KeyboardInterrupt:
    print("stopped")
"""
    assert python(code, tmp_path / "fifo", opened) == "stopped"


CHANGES = {"cut": "file.truncate(1000)", "grown": "file.seek(0, 2); file.write(b'*')", "edited": "file.write(b'name')"}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize(("mapped", "threads"), [(True, 1), (False, 1), (False, 4)])
def test_a_file_that_changes_is_refused(large, tmp_path, change, mapped, threads):
    # In its own process, since touching the lost part of a mapping would kill it.
    code = f"""
import sys, optread
def change(done, total, first=[]):
    if done and not first:
        first.append(done)
        with open(sys.argv[1], "r+b") as file:
            {CHANGES[change]}
try:
    optread.read(sys.argv[1], mmap={mapped}, threads={threads}, progress=change)
except optread.ParseError as error:
    print(error.kind)
"""
    assert python(code, shutil.copy2(large, tmp_path)) == "FILE_CHANGED"


def test_a_null_in_a_path_is_a_value_error():
    with pytest.raises(ValueError, match="null"):
        optread.read("a\0b")
