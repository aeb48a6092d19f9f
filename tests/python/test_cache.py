"""`read(..., cache=folder)`."""

import gzip
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import optread
import pytest
from samples import EIGENVALUE, FAULTY, PLAN, mps, posix_only, python


def entries(folder):
    """Each entry, with what would show that it was written anew."""
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.glob("*.safetensors")}


def test_the_first_read_stores_and_later_ones_do_not(large, tmp_path):
    first = optread.read(large, cache=tmp_path / "new/folder")
    stored = entries(tmp_path / "new/folder")
    for source, options in [(large, {}), (large, {"mmap": False, "threads": 1}), (large.read_bytes(), {"verify": 0})]:
        again = optread.read(source, cache=tmp_path / "new/folder", **options)
        assert (again, again.summary) == (first, first.summary)
    assert entries(tmp_path / "new/folder") == stored
    assert [optread.read(entry) for entry in stored] == [first]


def test_warnings_are_given_again_under_the_present_name(tmp_path):
    for name in ("a.mps.gz", "b.mps.gz"):
        (tmp_path / name).write_bytes(gzip.compress(mps("BOUNDS\n UP b x -1\n"), mtime=0))
        with pytest.warns(optread.ReadWarning, match=f"{name}:10:"):
            cached = optread.read(tmp_path / name, cache=tmp_path)
        parsed = optread.read(tmp_path / name)
        assert (cached.warnings, cached.summary, len(entries(tmp_path))) == (parsed.warnings, parsed.summary, 1)


def test_a_change_that_keeps_size_and_time_is_seen(tmp_path):
    for name in ("aaa", "bbb"):
        (tmp_path / "model").write_bytes(mps(name=name))
        os.utime(tmp_path / "model", (0, 0))
        assert optread.read(tmp_path / "model", cache=tmp_path).name == name


def test_each_option_has_its_own_answer(tmp_path):
    text = mps("RHS\n a cost 1\n b cap 2\nBOUNDS\n BV a x\n UP b y 3\n", rows=" N other\n")
    choices = [{"objective": "other"}, {"rhs": "b"}, {"bounds": "b"}, {"names": False}, {}]
    choices += [{"dialect": optread.Dialect(objective_rhs="add")}, {"relax_integers": True}]
    for options in choices * 2:
        assert optread.read(text, cache=tmp_path, **options) == optread.read(text, **options)
    assert len(entries(tmp_path)) == len(choices)
    with pytest.raises(optread.ParseError, match="max_bytes"):
        optread.read(text, cache=tmp_path, max_bytes=10)


@pytest.mark.parametrize("damage", ["empty", "cut", "altered", "text", "swapped", "plain"])
def test_a_damaged_entry_is_rebuilt(tmp_path, plan, eigenvalue, damage):
    optread.read(PLAN, cache=tmp_path / "a")
    optread.read(EIGENVALUE, cache=tmp_path / "b")
    eigenvalue.write(tmp_path / "plain.safetensors")
    [entry], [other] = entries(tmp_path / "a"), entries(tmp_path / "b")
    whole = entry.read_bytes()
    contents = {"empty": b"", "cut": whole[:-9], "altered": whole[:-1] + b"?", "text": EIGENVALUE.read_bytes()}
    contents |= {"swapped": other.read_bytes(), "plain": (tmp_path / "plain.safetensors").read_bytes()}
    entry.write_bytes(contents[damage])
    again = optread.read(PLAN, cache=tmp_path / "a")
    assert (again, again.warnings, entry.read_bytes()) == (plan, (), whole)


def test_a_folder_that_cannot_be_written_costs_a_warning(tmp_path, plan):
    (tmp_path / "file").touch()
    with pytest.warns(optread.ReadWarning, match="was not stored in the cache"):
        assert optread.read(PLAN, cache=tmp_path / "file/folder") == plan


@posix_only("resource limits")
def test_a_full_disk_costs_a_warning_and_leaves_nothing(large, tmp_path):
    code = """
import optread, resource, sys
resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
problem = optread.read(sys.argv[1], cache=sys.argv[2])
print(problem.name, problem.warnings[-1].kind)
"""
    assert (python(code, large, tmp_path), list(tmp_path.iterdir())) == ("large CACHE_FAILED", [])


@posix_only("resource limits")
@pytest.mark.parametrize("written", [0, 100, 5_000_000])
def test_a_process_killed_while_caching_leaves_nothing_that_loads(large, tmp_path, written):
    # The system kills it at the very byte that passes the limit.
    code = f"""
import optread, resource, signal, sys
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, ({written}, {written}))
optread.read(sys.argv[1], cache=sys.argv[2])
"""
    assert subprocess.run([sys.executable, "-B", "-c", code, large, tmp_path], timeout=120).returncode < 0
    [left] = tmp_path.iterdir()
    assert (left.stat().st_size, entries(tmp_path)) == (written, {})
    with pytest.raises(optread.ParseError):
        optread.read(left, verify=False)
    assert optread.read(large, cache=tmp_path, verify=False) == optread.read(large)


def test_processes_may_race_for_one_entry(large, tmp_path):
    with ProcessPoolExecutor(3, multiprocessing.get_context("spawn")) as pool:
        results = list(optread.read_many([large] * 6, pool, cache=tmp_path))
    parsed = optread.read(large)
    assert [(result.value, result.value.warnings) for result in results] == [(parsed, ())] * 6
    assert [optread.read(entry) for entry in tmp_path.iterdir()] == [parsed]


def test_what_is_never_cached(tmp_path, plan):
    for name in ("a.safetensors", "a.safetensors.gz"):
        plan.write(tmp_path / name)
        assert optread.read(tmp_path / name, cache=tmp_path / "cache") == plan
    with pytest.raises(optread.ParseError):
        optread.read(FAULTY, cache=tmp_path / "cache")
    optread.scan(PLAN, cache=tmp_path / "cache")
    optread.check(PLAN, cache=tmp_path / "cache")
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize(("cache", "error"), [(True, TypeError), ("", ValueError)])
def test_the_cache_must_be_a_path(cache, error):
    with pytest.raises(error, match="cache must be the path of a folder"):
        optread.read(PLAN, cache=cache)


def test_the_header_of_an_entry_does_not_grow_with_the_sections(tmp_path):
    def header_of(count):
        columns = "".join(f" x{j} c 1\n" for j in range(count))
        cones = "".join(f"CSECTION k{j} 0 ZERO\n x{j}\n" + "\n" * (j % 3) for j in range(count))
        text, folder = f"ROWS\n N c\nCOLUMNS\n{columns}{cones}ENDATA\n".encode(), tmp_path / str(count)
        parsed, loaded = (optread.read(text, cache=folder) for _ in range(2))
        [entry] = entries(folder)
        assert (loaded.summary, optread.read(entry)) == (parsed.summary, parsed)
        return int.from_bytes(entry.read_bytes()[:8], "little")

    assert header_of(10_000) < header_of(10) + 500
