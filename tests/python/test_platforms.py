"""What tends to differ between systems. Each test runs wherever it can."""

import ast
import contextlib
import io
import json
import os
import pickle
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import optread
import pytest
from samples import EIGENVALUE, LARGE, PLAN, linux_only, python, windows_only

COMMAND = [sys.executable, "-m", "optread"]
NAMES = ["Köln", "北京", "😀"]


def command(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, timeout=120, **options)


def wide(first=0):
    """Its snapshot is large enough to be mapped."""
    return optread.Problem(c=np.arange(first, first + 200_000))


@pytest.mark.parametrize("suffix", ["safetensors", "mps"])
def test_a_snapshot_is_replaced_while_it_is_in_use(tmp_path, suffix):
    wide().write(first := tmp_path / "first.safetensors")
    path = first.rename(tmp_path / f"a.{suffix}")
    in_use = []
    for start in (1, 2):
        in_use.append(optread.read(path))
        wide(start).write(path)
    assert [problem.c[-1] for problem in (*in_use, optread.read(path))] == [199_999, 200_000, 200_001]
    del in_use
    assert list(tmp_path.iterdir()) == [path]


def test_a_snapshot_is_written_over_itself(tmp_path):
    wide().write(path := tmp_path / "a.safetensors")
    optread.read(path).write(path)
    assert command("convert", path, path).returncode == 0
    assert (optread.read(path) == wide(), list(tmp_path.iterdir())) == (True, [path])


@windows_only
def test_a_snapshot_that_cannot_be_replaced_stays_whole(tmp_path):
    wide().write(path := tmp_path / "a.safetensors")
    # Python's own `open` lets nobody rename the file.
    with path.open("rb"), pytest.raises(OSError, match=r"a\.safetensors.*in use, close the programs"):
        wide(1).write(path)
    assert (optread.read(path) == wide(), list(tmp_path.iterdir())) == (True, [path])


def test_a_cache_is_deleted_while_a_hit_is_alive(large, tmp_path):
    parsed, hit = (optread.read(large, cache=tmp_path / "cache") for _ in range(2))
    shutil.rmtree(tmp_path / "cache")
    assert hit == parsed


def test_the_null_device(plan):
    with pytest.raises(optread.ParseError, match="empty"):
        optread.read(os.devnull)
    plan.write(os.devnull, format="snapshot")
    with Path(os.devnull).open("wb") as file:
        plan.write(file, format="snapshot")


def test_a_long_path(plan, tmp_path):
    folder = tmp_path.joinpath(*["long" * 20] * 4)
    # Without this prefix, Python itself may not reach so far on Windows.
    os.makedirs(f"\\\\?\\{folder}" if os.name == "nt" else folder)  # noqa: PTH103
    for name in ("a.mps", "a.mps", "a.safetensors", "a.safetensors"):
        plan.write(folder / name)
        assert optread.read(folder / name, cache=folder / "cache") == plan


@windows_only
@pytest.mark.parametrize(
    "form", ["\\\\?\\{}:{}", "\\\\.\\{}:{}", "\\\\localhost\\{}${}", "\\\\?\\UNC\\localhost\\{}${}"]
)
def test_verbatim_device_and_unc_paths(large, tmp_path, form):
    folder = form.format(*str(tmp_path).split(":"))
    if not os.path.isdir(folder):  # noqa: PTH112
        pytest.skip("this machine does not share its drives")
    problem = optread.read(large)
    for name in ("a.mps", "a.mps", "b.safetensors", "b.safetensors"):
        problem.write(f"{folder}\\{name}")
        assert optread.read(f"{folder}\\{name}", cache=f"{folder}\\cache") == problem
    found = json.loads(command("info", "--json", f"{folder}\\?.mps").stdout)
    assert [(each["path"], each["columns"]) for each in found] == [(f"{folder}\\a.mps", LARGE)]


@pytest.fixture
def three_plans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "set[1]").mkdir()
    for name in ("p2.mps", "p1.mps", "set[1]/q[a].mps"):
        shutil.copy(PLAN, tmp_path / name)


@windows_only
def test_wildcards_are_expanded(three_plans):
    done = command("info", "--json", "p*.mps", "set[1]\\q[a].m?s", "none*", "s*\\*.mps")
    found = [each["path"] for each in json.loads(done.stdout)]
    assert found == ["p1.mps", "p2.mps", "set[1]\\q[a].mps", "none*", "set[1]\\q[a].mps"]
    assert (done.returncode, done.stderr.strip()) == (1, b"error: none*: no file matches")
    assert command("diff", "*1.mps", "*2.mps").returncode == 0
    done = command("convert", "p?.mps", "out.lp")
    assert (done.returncode, b"matches 2 files" in done.stderr) == (2, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows shells leave wildcards to the program")
def test_wildcards_are_left_to_the_shell(three_plans):
    assert command("info", "p*.mps").returncode == 1


@pytest.mark.parametrize("format", ["mps", "snapshot"])
def test_standard_streams_are_binary(format):
    # These have the bytes of CR, LF and Ctrl-Z.
    problem = optread.Problem(c=np.frombuffer(b"\r\n\x1a\n\r\x1a\n?" * 3, np.float64))
    problem.write(snapshot := io.BytesIO(), format="snapshot")
    optread.read(snapshot.getvalue()).write(expected := io.BytesIO(), format=format)
    assert command("convert", "-", "-", "--to", format, input=snapshot.getvalue()).stdout == expected.getvalue()


@pytest.fixture
def foreign(tmp_path):
    optread.Problem(c=[1, 2, 3], col_names=NAMES).write(path := tmp_path / f"{''.join(NAMES)}.mps")
    return path


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_output_in_another_encoding(foreign, encoding):
    pytest.importorskip("highspy")
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    shown = command("show", foreign, *NAMES, env=environment, check=True).stdout
    assert all(name.encode(encoding, "backslashreplace") in shown for name in NAMES)
    # What a program will read is UTF-8 in any case.
    solution = command("solve", foreign, "--solution", "-", env=environment, check=True).stdout
    assert solution.endswith("".join(f"{name} 0.0\n" for name in NAMES).encode())
    assert foreign.name.encode() in command("info", "--csv", foreign, env=environment, check=True).stdout


def in_a_console(code, *arguments):
    """Runs `code` in a hidden console of its own, and returns what it leaves in `result`."""
    start = "import ctypes, os, sys\nkernel = ctypes.windll.kernel32\nfrom optread._cli import main\n"
    line = [sys.executable, "-c", f"{start}{code}\nos.write(1, ascii(result).encode())", *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, timeout=120, creationflags=subprocess.CREATE_NO_WINDOW)
    assert done.returncode == 0, done.stderr
    return ast.literal_eval(done.stdout.splitlines()[-1].decode())


@windows_only
def test_a_console_that_is_not_utf8(foreign):
    code = """
import msvcrt, optread._progress
optread._progress.ProgressBar.DELAY = 0
kernel.SetConsoleOutputCP(437)
sys.stdout = sys.stderr = open("CONOUT$", "w", encoding="utf-8")
status = main(["show", *sys.argv[1:]])
screen, console = ctypes.create_unicode_buffer(1000), os.open("CONOUT$", os.O_RDWR)
handle = ctypes.c_void_p(msvcrt.get_osfhandle(console))
kernel.ReadConsoleOutputCharacterW(handle, screen, 999, 0, ctypes.byref(ctypes.c_ulong()))
result = status, screen.value
"""
    status, screen = in_a_console(code, foreign, NAMES[0])
    assert (status, NAMES[0] in screen) == (0, True)
    assert "[K" not in screen
    assert "MB" not in screen


@windows_only
def test_ctrl_c_in_a_console_keeps_the_best_solution(market_split, tmp_path):
    code = """
from optread._cli.supervisor import _SolverProcess
kernel.SetConsoleCtrlHandler(None, False)
def show(run):
    if run.best is not None:
        _SolverProcess.show = lambda _: None
        kernel.GenerateConsoleCtrlEvent(0, 0)
_SolverProcess.show = show
result = main(["solve", sys.argv[1], "--solution", sys.argv[2], "--time-limit=100"])
"""
    assert in_a_console(code, market_split, tmp_path / "best.sol") == 130
    problem, x = optread.read(market_split), np.loadtxt(tmp_path / "best.sol", usecols=1)
    assert problem.A.to_scipy() @ x == pytest.approx(problem.row_upper)


def test_a_solver_loads_its_libraries_while_the_worker_listens():
    pytest.importorskip("clarabel")
    assert json.loads(command("solve", "--json", EIGENVALUE).stdout)["status"] == "optimal"


PORTABLE = """
import pathlib, pickle, sys, optread
maps = []
def note(*_):
    maps.append(pathlib.Path("/proc/self/maps").read_text())
problem = optread.read(sys.argv[1], progress=note)
pathlib.Path(sys.argv[2]).write_bytes(pickle.dumps(problem))
ranges = [line.split()[0].split("-") for line in maps[-1].splitlines() if " ---p " in line]
print(sys.argv[1] in "".join(maps), any(int(end, 16) - int(start, 16) > 2**33 for start, end in ranges))
"""


@linux_only("/proc")
@pytest.mark.parametrize("format", ["mps", "lp"])
def test_linux_can_run_the_code_of_other_platforms(large, tmp_path, monkeypatch, format):
    optread.read(large).write(path := tmp_path / "large", format=format)
    monkeypatch.setenv("OPTREAD_PORTABLE", "cpu,memory")
    # The text is not mapped, and addresses are reserved for the arrays.
    assert python(PORTABLE, path, tmp_path / "pickle") == "False True"
    assert pickle.loads((tmp_path / "pickle").read_bytes()) == optread.read(path)


@windows_only
def test_a_named_pipe(large):
    import _winapi

    name = rf"\\.\pipe\optread-test-{os.getpid()}"
    pipe = _winapi.CreateNamedPipe(name, _winapi.PIPE_ACCESS_DUPLEX, 0, 1, 1 << 16, 1 << 16, 0, _winapi.NULL)

    def serve():
        # It also fails if the reader has come first.
        with contextlib.suppress(OSError):
            _winapi.ConnectNamedPipe(pipe, False)
        _winapi.WriteFile(pipe, large.read_bytes())
        _winapi.CloseHandle(pipe)

    threading.Thread(target=serve, daemon=True).start()
    assert optread.read(name) == optread.read(large)


@windows_only
def test_binary_output_does_not_go_to_a_console():
    code = """
sys.stdout = open("CONOUT$", "w")
result = [main(["convert", sys.argv[1], "-", "--to", format]) for format in ("snapshot", "mps")]
"""
    assert in_a_console(code, PLAN) == [1, 0]


@windows_only
def test_an_open_file_that_its_owner_has_locked(large):
    import msvcrt

    with large.open("rb") as file:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, large.stat().st_size)
        assert len(optread.read(file).c) == LARGE


@windows_only
def test_a_replaced_file_keeps_its_access_list(plan, tmp_path):
    import ctypes

    def access_list():
        found = ctypes.create_string_buffer(4096)
        assert security.GetFileSecurityW(path, dacl, found, len(found), ctypes.byref(ctypes.c_ulong()))
        # The header's flags may come to say that the list was merged with the folder's.
        return found.raw[20:]

    security, dacl, path = ctypes.windll.advapi32, 4, str(tmp_path / "a.mps")
    plan.write(path)
    usual, open_to_all = access_list(), ctypes.c_void_p()
    convert = security.ConvertStringSecurityDescriptorToSecurityDescriptorW
    assert convert("D:P(A;;FA;;;WD)", 1, ctypes.byref(open_to_all), None)
    assert security.SetFileSecurityW(path, dacl, open_to_all)
    before = access_list()
    plan.write(path)
    assert access_list() == before != usual
