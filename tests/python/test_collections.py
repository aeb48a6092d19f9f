"""Folders, zips and tars."""

import gzip
import io
import multiprocessing
import os
import pickle
import shutil
import subprocess
import tarfile
import tracemalloc
import zipfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import islice

import optread
import pytest
from optread._sources.collection import is_collection, members
from samples import EIGENVALUE, FAULTY, PLAN, linux_only, posix_only, python

FILES = {
    "README.txt": b"About these files",
    ".hidden/plan.mps": b"",
    "afiro": PLAN.read_bytes(),
    "faulty.mps": FAULTY.read_bytes(),
    "plan.mps.gz": gzip.compress(PLAN.read_bytes()),
    "plan.sol.gz": gzip.compress(b"x 1"),
    "sdp/eigenvalue.dat-s": EIGENVALUE.read_bytes(),
}
KINDS = ["folder", "zip", "tar", "tar.gz", "tar.bz2", "tar.xz"]


def pack(folder, kind, files=FILES):
    path = folder / f"all.{kind}"
    if kind == "folder":
        for name, content in files.items():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(content)
    elif kind == "zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    else:
        with tarfile.open(path, f"w:{kind[4:]}") as archive:
            for name, content in files.items():
                info = tarfile.TarInfo(name)
                info.size = len(content)
                archive.addfile(info, io.BytesIO(content))
    return path


@pytest.mark.parametrize("kind", KINDS)
def test_each_problem_is_read_and_named(tmp_path, kind, plan, eigenvalue):
    path = pack(tmp_path, kind)
    results = list(optread.read_many(path))
    names = ["afiro", "faulty.mps", "plan.mps.gz", "sdp/eigenvalue.dat-s"]
    assert [os.path.normpath(result.path) for result in results] == [str(path / name) for name in names]
    assert [result.value for result in results] == [plan, None, plan, eigenvalue]
    assert (results[1].error.path, results[1].error.line) == (results[1].path, 7)


@pytest.mark.parametrize("kind", KINDS)
def test_a_member_can_be_read_late_again_and_elsewhere(tmp_path, kind, plan):
    (_, source), *_ = members(pack(tmp_path, kind))
    assert optread.read(source) == optread.read(source) == optread.read(pickle.loads(pickle.dumps(source))) == plan


@pytest.mark.parametrize("kind", ["zip", "tar.gz"])
def test_nothing_is_unpacked_by_name(tmp_path, kind, plan, monkeypatch):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "inner")
    path = pack(tmp_path, kind, {"../up.mps": PLAN.read_bytes(), f"{tmp_path}/absolute.mps": PLAN.read_bytes()})
    assert [result.value for result in optread.read_many(path)] == [plan, plan]
    assert sorted(tmp_path.rglob("*")) == [path, tmp_path / "inner"]


@pytest.mark.parametrize(
    ("kind", "kept"), [("zip", 300), ("tar", 1024), ("tar", 1100), ("tar", 1600), ("tar.gz", -4), ("tar.bz2", 99)]
)
def test_a_cut_archive_ends_with_an_error(tmp_path, kind, kept):
    path = pack(tmp_path, kind, {"a.mps": b"*" * 512, "b.mps": PLAN.read_bytes()})
    path.write_bytes(path.read_bytes()[:kept])
    *_, last = optread.read_many(path)
    assert (last.path, last.error.kind) == (str(path), "CORRUPT_ARCHIVE")


def test_a_damaged_member_of_a_zip_spares_the_others(tmp_path, plan):
    path = pack(tmp_path, "zip", {"a.mps": PLAN.read_bytes(), "b.mps": PLAN.read_bytes()})
    content = bytearray(path.read_bytes())
    content[80] ^= 1
    path.write_bytes(content)
    damaged, whole = optread.read_many(path)
    assert (damaged.error.kind, whole.value) == ("CORRUPT_ARCHIVE", plan)
    assert [found.kind for found in optread.check(zipfile.Path(path, "a.mps"))] == ["CORRUPT_ARCHIVE"]


def test_a_large_member_of_a_tar_is_not_held_in_memory(tmp_path, plan):
    path = pack(tmp_path, "tar", {"long.mps": (b"*" * 999 + b"\n") * 50_000 + PLAN.read_bytes()})
    tracemalloc.start()
    try:
        [result] = optread.read_many(path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (result.value, peak < 30e6) == (plan, True)
    [result] = optread.read_many(path, max_bytes=1000)
    assert result.error.kind == "LIMIT_EXCEEDED"


def test_a_path_in_a_zip(tmp_path, plan):
    root = zipfile.Path(pack(tmp_path, "zip"))
    assert optread.read(root / "plan.mps.gz") == plan
    assert optread.scan(root / "afiro") == optread.scan(PLAN)
    assert optread.check(root / "faulty.mps")[0].path == str(root / "faulty.mps")
    with pytest.raises(FileNotFoundError, match="absent"):
        optread.read(root / "absent")
    with pytest.raises(IsADirectoryError):
        optread.read(root / "sdp")


@posix_only("FIFOs")
def test_a_folder_with_a_pipe_a_loop_and_a_broken_link(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "gone.mps").symlink_to(tmp_path / "absent")
    assert [type(result.error) for result in optread.read_many(tmp_path)] == [FileNotFoundError]
    assert not is_collection(tmp_path / "pipe")


def test_what_is_no_collection(tmp_path):
    (tmp_path / "zeros").write_bytes(bytes(10240))
    assert not any(map(is_collection, [PLAN, tmp_path / "zeros", tmp_path / "absent"]))
    with pytest.raises(FileNotFoundError):
        optread.read_many(tmp_path / "absent")


def header_of_size(size):
    info = tarfile.TarInfo("b.mps")
    info.size = size
    return info.tobuf(tarfile.GNU_FORMAT)


@pytest.mark.parametrize("header", [bytes(512), header_of_size(-512)], ids=["wiped", "negative size"])
@pytest.mark.parametrize("position", [0, 1024])
def test_a_bad_header_ends_a_tar_with_an_error(tmp_path, header, position):
    path = pack(tmp_path, "tar", dict.fromkeys(["a.mps", "b.mps", "c.mps"], b"*" * 512))
    content = path.read_bytes()
    path.write_bytes(content[:position] + header + content[position + 512 :])
    *_, last = islice(optread.read_many(path), 5)
    assert (last.path, last.error.kind) == (str(path), "CORRUPT_ARCHIVE")


def test_no_damage_to_the_list_of_a_zip_loses_a_file_in_silence(tmp_path, plan):
    path = pack(tmp_path, "zip", {"a.mps": PLAN.read_bytes(), "b.mps": PLAN.read_bytes()})
    content = path.read_bytes()
    for position in range(content.index(b"PK\x01\x02"), len(content)):
        path.write_bytes(content[:position] + bytes([content[position] ^ 0x7F]) + content[position + 1 :])
        results = list(optread.read_many(path, max_in_flight=1))
        kinds = {result.error.kind for result in results if result.error}
        assert kinds == {"CORRUPT_ARCHIVE"} or [result.value for result in results] == [plan, plan], position


TOOLS = {
    "zstd": "tar --zstd -cf {out} {files}",
    "lz4": "tar -I lz4 -cf {out} {files}",
    "pax": "tar --format=pax -czf {out} {files}",
    "bsdtar": "bsdtar --zstd -cf {out} {files}",
    "incremental": "tar -g list -czf {out} {files}",
    "zip": "zip -q -fz {out} {files}",
    "7z deflate64": "7z a -tzip -mm=deflate64 {out} {files}",
    "7z lzma": "7z a -tzip -mm=lzma:eos=off {out} {files}",
    "7z xz": "7z a -tzip -mm=xz {out} {files}",
}


@pytest.mark.parametrize("tool", TOOLS)
def test_what_the_usual_tools_write(tmp_path, tool, plan):
    command = TOOLS[tool].format(out="all.zip", files="a.mps b.mps").split()
    if not (shutil.which(command[0]) and (tool not in ("zstd", "lz4") or shutil.which(tool))):
        pytest.skip(f"needs {tool}")
    if command[0] == "tar" and b"GNU" not in subprocess.run(["tar", "--version"], capture_output=True).stdout:
        pytest.skip("needs GNU tar")
    (tmp_path / "a.mps").write_bytes(b"* a remark\n" * 500_000 + PLAN.read_bytes())
    (tmp_path / "b.mps").write_bytes(gzip.compress(b"* a remark\n" * 9000 + PLAN.read_bytes(), compresslevel=0))
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    # The content decides, whatever the suffix.
    found = [(result.path, result.value) for result in optread.read_many(tmp_path / "all.zip")]
    assert found == [(f"{tmp_path / 'all.zip'}/{name}", plan) for name in ("a.mps", "b.mps")]
    whole = (tmp_path / "all.zip").read_bytes()
    for damaged in (whole[:-30], whole[:200] + bytes(40) + whole[240:]):
        (tmp_path / "bad.tar").write_bytes(damaged)
        assert any(result.error for result in optread.read_many(tmp_path / "bad.tar"))


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_member_of_a_zip_is_never_unpacked_whole(tmp_path, method, plan):
    with zipfile.ZipFile(path := tmp_path / "all.zip", "w", method) as archive:
        archive.writestr("long.mps", bytes(40 * 10**6))
        archive.writestr("plan.mps", PLAN.read_bytes())
    tracemalloc.start()
    try:
        long, short = optread.read_many(path)
        [fault] = optread.check(zipfile.Path(path, "long.mps"))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (long.error.kind, short.value, peak < 10e6) == (fault.kind, plan, True)


@pytest.mark.parametrize("before", [b"#!/bin/sh\nexec unzip $0\n", b"PK\x07\x08"], ids=["program", "mark of a split"])
def test_something_may_come_before_a_zip(tmp_path, before, plan):
    path = pack(tmp_path, "zip", {"sub\\": b"", "sub\\README": b"x", "sub\\a.mps": PLAN.read_bytes()})
    path.write_bytes(before + path.read_bytes())
    assert [result.value for result in optread.read_many(path)] == [plan]


def test_a_tar_that_ends_with_a_zip_is_a_tar(tmp_path, eigenvalue):
    files = {"a": EIGENVALUE.read_bytes(), "b.zip": pack(tmp_path, "zip").read_bytes()}
    first, second = optread.read_many(pack(tmp_path, "tar", files))
    assert (first.value, "a zip archive" in second.error.message) == (eigenvalue, True)


def test_a_worker_does_not_parse_the_list_of_a_zip(tmp_path, plan, monkeypatch):
    (_, source), *_ = members(pack(tmp_path, "zip"))
    monkeypatch.delattr(zipfile, "ZipFile")
    assert optread.read(pickle.loads(pickle.dumps(source))) == plan


SMALL_DISK = """
import resource, sys, optread
resource.setrlimit(resource.RLIMIT_FSIZE, (10**7, 10**7))
print(*(result.error.kind if result.error else result.value.name for result in optread.read_many(sys.argv[1])))
"""


@linux_only("resource limits")
@pytest.mark.parametrize("flags", ["-cSf", "-cSzf", "--format=pax -cSf"])
def test_a_vast_sparse_member_is_refused_from_its_start(tmp_path, flags):
    with (tmp_path / "disk.img").open("wb") as file:
        file.truncate(10**10)
    shutil.copy(PLAN, tmp_path)
    subprocess.run(["tar", *flags.split(), "all", "disk.img", "plan.mps"], cwd=tmp_path, check=True)
    assert python(SMALL_DISK, tmp_path / "all") == "LIMIT_EXCEEDED plan"


def test_a_header_of_a_tar_that_claims_gigabytes(tmp_path):
    info = tarfile.TarInfo("a")
    info.type, info.size = tarfile.XHDTYPE, 7 * 10**9
    (tmp_path / "all.tar").write_bytes(info.tobuf(tarfile.GNU_FORMAT) + bytes(2048))
    [result] = optread.read_many(tmp_path / "all.tar")
    assert "impossible size" in result.error.message


def test_a_closed_zip_file_and_a_split_one_are_not_called_damaged(tmp_path):
    with zipfile.ZipFile(path := pack(tmp_path, "zip")) as archive:
        member = zipfile.Path(archive, "afiro")
    with pytest.raises(ValueError, match="has been closed"):
        optread.read(member)
    path.with_suffix(".z01").touch()
    assert "it is split" in next(optread.read_many(path)).error.message


@pytest.mark.parametrize("cache", [".", "cache", "sub/../cache"])
def test_a_walk_leaves_out_the_entries_of_its_cache(tmp_path, cache, plan):
    (tmp_path / "sub").mkdir()
    plan.write(tmp_path / "a.mps")
    plan.write(tmp_path / "sub" / f"{'0' * 32}.safetensors")
    for _ in range(2):
        assert [result.value for result in optread.read_many(tmp_path, cache=tmp_path / cache)] == [plan, plan]


def test_a_callers_threads_may_be_shut_down_early(plan):
    with ThreadPoolExecutor(1) as executor:
        results = optread.read_many([PLAN] * 4, executor, max_in_flight=4)
        assert next(results).value == plan
        executor.shutdown(cancel_futures=True)
        assert [(result.value is None) != (result.error is None) for result in results] == [True] * 3


@pytest.mark.parametrize("kind", ["tar.gz", "tar.bz2", "tar.xz"])
def test_zeros_may_pad_a_compressed_tar(tmp_path, kind, plan):
    path = pack(tmp_path, kind, {"a.mps": PLAN.read_bytes()})
    path.write_bytes(path.read_bytes() + bytes(512))
    assert [result.value for result in optread.read_many(path)] == [plan]


def test_the_zeros_of_a_member_are_neither_stored_nor_lost(tmp_path):
    problem = optread.Problem(c=[0] * 2 * 10**6, col_upper=0)
    problem.write(file := io.BytesIO(), format="snapshot")
    [(_, source)] = members(pack(tmp_path, "tar", {"a": file.getvalue()}))
    pickled = pickle.dumps(source)
    assert (len(pickled) < file.tell() / 3, optread.read(pickle.loads(pickled))) == (True, problem)


def test_a_long_stream_that_ends_in_zeros():
    problem = optread.Problem(c=[0] * 3 * 10**6, col_upper=0)
    problem.write(file := io.BytesIO(), format="snapshot")
    file.seek(0)
    assert optread.read(file) == problem


def test_a_path_in_a_zip_goes_to_a_worker_process(tmp_path, plan):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        [result] = optread.read_many([zipfile.Path(pack(tmp_path, "zip"), "afiro")], executor)
    assert result.value == plan
