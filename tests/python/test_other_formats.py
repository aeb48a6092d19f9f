"""CBF, NET and Netlib's compressed form in each way of reading. The Rust tests cover their syntax."""

import bz2
import gzip
import io
import pickle

import optread
import pytest
from optread._cli import main
from samples import CIRCLE, EXAMPLES

FILES = {
    ("cbf", "coordinate"): CIRCLE,
    ("net", "network"): EXAMPLES / "water.net",
    ("emps", "packed"): EXAMPLES / "diet.emps",
}


@pytest.fixture(params=FILES.values(), ids=lambda path: path.suffix)
def path(request):
    return request.param


@pytest.mark.parametrize(("format", "layout"), FILES)
def test_the_content_tells_the_format(format, layout):
    text = FILES[format, layout].read_bytes()
    problem = optread.read(text, format=format, layout=layout)
    for source in (text, gzip.compress(text), io.BytesIO(bz2.compress(text))):
        found = optread.read(source)
        assert (found, found.summary.format, found.summary.layout) == (problem, format, layout)
    assert pickle.loads(pickle.dumps(problem)).summary == problem.summary


def test_scan_and_check(path):
    assert (optread.scan(path), optread.check(path)) == (optread.read(path).summary, [])


def test_the_cache(path, tmp_path):
    first = optread.read(path, cache=tmp_path)
    (entry,) = tmp_path.rglob("*.safetensors")
    second = optread.read(path, cache=tmp_path)
    assert (second, second.summary, optread.read(entry)) == (first, first.summary, first)


def test_progress_ends_at_the_size(path):
    calls = []
    optread.read(path, progress=lambda *counts: calls.append(counts))
    assert calls[-1] == (path.stat().st_size,) * 2


def test_a_cut_file_has_its_line_on_the_command_line(path, tmp_path, capsys):
    lines = path.read_bytes().splitlines(keepends=True)[:-1]
    (tmp_path / "cut").write_bytes(b"".join(lines))
    with pytest.raises(optread.ParseError) as caught:
        optread.read(tmp_path / "cut")
    assert caught.value.kind.name == ("MISSING_END" if path.suffix == ".net" else "PREMATURE_END")
    assert caught.value.line in (len(lines), len(lines) + 1)
    assert main(["check", str(tmp_path / "cut")]) == 1
    assert f"cut:{caught.value.line}:1: error: the file ends before" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["circle.cbf", "water.net"])
@pytest.mark.parametrize("option", ["objective", "rhs", "ranges", "bounds"])
def test_options_for_mps_are_refused(name, option):
    with pytest.raises(ValueError, match=option):
        optread.read(EXAMPLES / name, **{option: "x"})
