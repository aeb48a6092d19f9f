"""Long streams, which are parsed while they arrive, and what can go wrong with them."""

import gzip
import http.client
import http.server
import io
import itertools
import os
import random
import threading
import urllib.request
import zipfile

import optread
import pytest
from optread import ErrorKind, ParseError
from round_trip import text_of
from samples import LARGE, mps, posix_only, python

MIB = 1 << 20
COMMENTS = b"* a remark, which makes the stream longer\n" * 25_000
COMPRESSIONS = [None, "gzip", "bzip2", "xz", "zstd", "lz4"]


class Pieces:
    """Gives no more than a piece at a time, and raises a piece that is an exception."""

    def __init__(self, pieces):
        self.pieces, self.current, self.given = iter(pieces), io.BytesIO(), 0

    def read(self, size):
        if not (data := self.current.read(size)):
            piece = next(self.pieces, b"")
            if isinstance(piece, BaseException):
                raise piece
            self.current = io.BytesIO(piece)
            data = self.current.read(size)
        self.given += len(data)
        return data


@pytest.fixture(scope="module")
def problem():
    """No compression makes its text small."""
    numbers = random.Random(1)
    return optread.Problem(c=[numbers.random() for _ in range(80_000)])


@pytest.fixture(scope="module", params=COMPRESSIONS)
def content(request, problem):
    return text_of(problem, compression=request.param)


@pytest.mark.parametrize("threads", [1, 3])
def test_short_counts(problem, content, threads):
    numbers, file = random.Random(2), io.BytesIO(content)
    pieces = iter(lambda: file.read(numbers.choice([1, 7, 4096, 70_001])), b"")
    assert optread.read(Pieces(pieces), threads=threads) == problem


@pytest.mark.parametrize("call", [optread.read, optread.scan, optread.check])
@pytest.mark.parametrize("share", [0.9, 1])
def test_a_failure_comes_through(content, call, share):
    error = ConnectionResetError("gone")
    with pytest.raises(ConnectionResetError) as caught:
        call(Pieces([content[: int(share * len(content))], error]))
    assert caught.value is error


def test_an_early_end_is_refused_as_for_bytes(content):
    cut = content[: 9 * len(content) // 10]
    found, expected = optread.check(Pieces([cut])), optread.check(cut)
    assert [str(each) for each in found] == [str(each) for each in expected]
    assert found[-1].severity == "error"


def test_a_fault_ends_the_read_before_the_stream_ends():
    start = mps(columns=" w cost 1\n").removesuffix(b"ENDATA\n")
    stream = Pieces(itertools.chain([start, COMMENTS, COMMENTS, b" v cap one\n"], itertools.repeat(COMMENTS)))
    with pytest.raises(ParseError) as caught:
        optread.read(stream)
    assert (caught.value.line, caught.value.source_line) == (50_010, " v cap one")
    assert stream.given < 64 * MIB


@pytest.mark.parametrize("cached", [False, True])
@pytest.mark.parametrize("junk", [b"<html>\n", b"a,b;c\n", b"\0\1\2\3\n"], ids=["html", "table", "binary"])
def test_what_is_no_problem_is_refused_from_its_start(junk, cached, tmp_path):
    with pytest.raises(ParseError) as caught:
        optread.read(Pieces([junk * 300_000, AssertionError("read too far")]), cache=tmp_path if cached else None)
    assert caught.value.kind == ErrorKind.UNKNOWN_FORMAT


def test_so_it_is_when_compressed():
    junk = gzip.compress(random.Random(1).randbytes(MIB).hex("\n", 20).replace("\n", ";\n#").encode(), 1)
    with pytest.raises(ParseError) as caught:
        optread.read(Pieces([*[junk] * 8, AssertionError("read too far")]))
    assert caught.value.kind == ErrorKind.UNKNOWN_FORMAT


@pytest.mark.parametrize("mebibytes", [2, 70], ids=["in memory", "in a file"])
def test_second_passes(mebibytes):
    def stream(end):
        return Pieces([b"NAME\nROWS\n N  cost\nCOLUMNS\n", *[COMMENTS] * mebibytes, end, b"\nENDATA\n"])

    fixed = optread.read(stream(b"    a b       cost      7"))
    assert (list(fixed.col_names), list(fixed.c)) == (["a b"], [7])
    (fault,) = optread.check(stream(b" x cost seven"))
    assert (fault.line, fault.source_line) == (5 + 25_000 * mebibytes, " x cost seven")


def test_only_the_calling_thread_reads_and_reports(large):
    callers, seen = set(), []

    class Watched(Pieces):
        def read(self, size):
            callers.add(threading.get_ident())
            return super().read(size)

    def report(done, total):
        callers.add(threading.get_ident())
        seen.append((done, total))

    optread.read(Watched([large.read_bytes()]), progress=report, threads=3)
    size = large.stat().st_size
    assert (callers, {total for _, total in seen}, seen[-1]) == ({threading.get_ident()}, {size}, (size, size))


def test_a_stream_is_cached(problem, tmp_path):
    for _ in range(2):
        assert optread.read(Pieces([text_of(problem)]), cache=tmp_path) == problem
    assert optread.read(text_of(problem), cache=tmp_path) == problem
    assert len(list(tmp_path.iterdir())) == 1


@posix_only("signals that interrupt a wait")
@pytest.mark.parametrize("pack", ["bytes", "gzip.compress"])
def test_ctrl_c_stops_the_wait_for_a_stream_that_stalls(large, pack):
    code = f"""
import gzip, os, signal, sys, threading, optread
signal.signal(signal.SIGINT, signal.default_int_handler)
out, into = os.pipe()
def feed_and_stall(main=threading.get_ident()):
    os.write(into, {pack}(open(sys.argv[1], "rb").read())[:-100])
    while not stopped.wait(0.1):
        signal.pthread_kill(main, signal.SIGINT)
        stopped.wait(5)
stopped = threading.Event()
threading.Thread(target=feed_and_stall, daemon=True).start()
try:
    optread.read(open(out, "rb"))
except KeyboardInterrupt:
    stopped.set()
    print("stopped")
"""
    assert python(code, large) == "stopped"


def test_damage_in_a_long_member_is_not_taken_for_a_fault_of_the_text():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a.mps", mps(tail=COMMENTS.decode() * 40))
    damaged = zipfile.ZipFile(io.BytesIO(file.getvalue().replace(b"ROWS", b"R0WS")))
    with pytest.raises(ParseError) as caught:
        optread.read(member := zipfile.Path(damaged, "a.mps"))
    assert [caught.value.kind, *(fault.kind for fault in optread.check(member))] == [ErrorKind.CORRUPT_ARCHIVE] * 2


@pytest.mark.parametrize("call", [optread.read, optread.check])
@pytest.mark.parametrize("mode", ["rb", "rt"])
def test_nor_is_damage_beneath_a_decoder_of_the_caller(call, mode):
    damaged = gzip.compress(mps(tail=COMMENTS.decode() * 40), 0).replace(b"ROWS", b"R0WS")
    with pytest.raises(gzip.BadGzipFile), gzip.open(io.BytesIO(damaged), mode) as file:
        call(file)


@pytest.fixture
def download():
    """Opens the response of a server on loopback that sends `body`, and claims that `missing` more bytes follow."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Length", len(server.body) + server.missing)
            self.end_headers()
            self.wfile.write(server.body)

    def open_response(body, missing=0):
        server.body, server.missing = body, missing
        threading.Thread(target=server.handle_request, daemon=True).start()
        without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return without_proxy.open(f"http://127.0.0.1:{server.server_port}/model")

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        yield open_response


def test_a_download(problem, content, download):
    with download(content) as response:
        assert optread.read(response) == problem


@pytest.mark.parametrize("entries", [1, 200_000])
def test_a_download_that_breaks_off_is_no_shorter_problem(download, entries):
    # SDPA has no last line to miss.
    body = f"1\n1\n-{entries}\n1\n".encode() + b"".join(b"1 1 %d %d 1\n" % (i, i) for i in range(1, entries + 1))
    assert len(optread.read(body).blocks.data) == entries
    with download(body, missing=10) as response, pytest.raises(http.client.IncompleteRead):
        optread.read(response)


def test_fsspec(problem, content):
    fsspec = pytest.importorskip("fsspec")

    class Remote(fsspec.spec.AbstractBufferedFile):
        """The class of the files of S3, GCS and HTTP."""

        def _fetch_range(self, start, end):
            return content[start:end]

    with Remote(fsspec.filesystem("memory"), "model", block_size=300_000, size=len(content)) as file:
        assert optread.read(file) == problem


@pytest.mark.parametrize("buffering", [0, -1])
def test_an_open_file_is_read_in_place_and_to_its_end(large, buffering):
    totals = []
    with large.open("rb", buffering=buffering) as file:
        assert len(optread.read(file, progress=lambda done, total: totals.append((done, total))).c) == LARGE
        assert file.read() == b""
    # Of a stream, nothing is reported until all of it has come.
    assert totals[0][0] < MIB


def test_an_open_file_counts_and_not_its_name(problem, large, tmp_path):
    with (tmp_path / "a").open("w+b") as file:
        file.write(text_of(problem))
        file.seek(0)
        if os.name == "posix":
            (tmp_path / "a").unlink()
            (tmp_path / "a").symlink_to(large)
        assert optread.read(file) == problem
        file.write(large.read_bytes())
        file.seek(len(text_of(problem)))
        assert len(optread.read(file).c) == LARGE


@posix_only("POSIX locks")
def test_an_open_file_keeps_its_lock(large):
    import fcntl

    code = """
import fcntl, sys
try:
    fcntl.lockf(open(sys.argv[1], 'r+b'), fcntl.LOCK_EX | fcntl.LOCK_NB)
except OSError:
    print("locked")
"""
    with large.open("rb") as file:
        fcntl.lockf(file, fcntl.LOCK_SH)
        optread.read(file)
        assert python(code, large) == "locked"


def test_an_open_snapshot_is_copied(problem, tmp_path):
    with (tmp_path / "a").open("w+b") as file:
        file.write(text_of(problem, format="snapshot"))
        file.seek(0)
        found = optread.read(file)
        file.seek(0)
        file.write(bytes(2 * MIB))
    assert found == problem


def test_a_subclass_of_a_file_is_asked(large):
    class Renaming(io.FileIO):
        def read(self, size):
            return super().read(size).replace(b"NAME large", b"NAME other")

    with Renaming(large) as file:
        assert optread.read(file).name == "other"
