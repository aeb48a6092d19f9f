"""`optread solve` when memory is short, when it takes long, and when it is cut short."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import optread
import pytest
from optread._cli import main, memory, solvers
from samples import EIGENVALUE, linux_only, native_linux, posix_only

SOLVE = [sys.executable, "-m", "optread", "solve"]


def one_block(path, order):
    entries = "".join(f"1 1 {k} {k} 1\n" for k in range(1, abs(order) + 1))
    path.write_text(f"1\n1\n{order}\n1\n0 1 1 1 1\n{entries}")
    return str(path)


@contextmanager
def on_a_terminal(*arguments, until):
    """The running command, once its progress line has shown `until`."""
    screen, terminal = os.openpty()
    command = [*SOLVE, *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, start_new_session=True) as process:
        os.close(terminal)
        try:
            shown = b""
            while until not in shown:
                shown += os.read(screen, 1000)
            yield process, screen
        finally:
            process.kill()
            os.close(screen)


def solver_of(process):
    for status in Path("/proc").glob("[0-9]*/status"):
        if f"\nPPid:\t{process.pid}\n" in memory._text(status):
            return int(status.parent.name)
    raise LookupError("no child")


def rest_of(screen):
    """Returns when every process has let go of the terminal."""
    shown = b""
    try:
        while more := os.read(screen, 1000):
            shown += more
    except OSError:
        pass
    return shown


@posix_only("pseudo-terminals")
@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_ctrl_c_keeps_the_best_solution(market_split, tmp_path, send):
    saved = tmp_path / "best.sol"
    with on_a_terminal(market_split, "--json", "--solution", saved, "--time-limit=100", until=b"s: best ") as running:
        process, screen = running
        getattr(os, send)(process.pid, signal.SIGINT)
        found = json.loads(process.stdout.read())
        assert (process.wait(), found["status"]) == (-signal.SIGINT, "interrupted")
        assert rest_of(screen).endswith(b"\r\x1b[K")
    problem, x = optread.read(market_split), np.loadtxt(saved, usecols=1)
    assert problem.objective_value(x) == found["objective"]
    assert problem.A.to_scipy() @ x == pytest.approx(problem.row_upper)


@linux_only("/proc")
def test_a_killed_solver_is_explained_and_its_solution_kept(market_split):
    with on_a_terminal(market_split, "--json", "--time-limit=100", until=b"s: best ") as (process, screen):
        os.kill(solver_of(process), signal.SIGKILL)
        found = json.loads(process.stdout.read())
        assert (process.wait(), found["status"], found["objective"] >= 0) == (1, "solver failed", True)
        assert b"error: HiGHS died of signal 9 (Killed), most likely for lack of memory" in rest_of(screen)


def test_the_solver_does_not_outlive_the_command(market_split):
    command = [*SOLVE, market_split, "--verbose", "--time-limit=100"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.kill()
        # The pipe ends when the solver does.
        assert b"Time limit" not in process.stdout.read()


class Impatient:
    """Stops as soon as there may be a point to take."""

    def progress(self, text, holding):
        return holding


def test_clarabel_gives_a_feasible_point_when_it_is_stopped(monkeypatch):
    clarabel = pytest.importorskip("clarabel", minversion="0.11")
    problem = optread.Problem(c=[-1, -1], Q=np.eye(2), col_lower=-9, col_upper=9, A=[[1, 2]], row_upper=1)
    monkeypatch.setattr(clarabel, "DefaultSettings", lambda settings=clarabel.DefaultSettings: exacting(settings()))
    status, x = solvers.run(solvers.Job(problem, "clarabel", np.inf, False), Impatient())
    assert (status, x[0] + 2 * x[1] <= 1 + 1e-7) == ("interrupted", True)


def exacting(settings):
    settings.tol_gap_abs = settings.tol_gap_rel = 0
    return settings


def test_highs_stops_an_lp_when_asked():
    a = np.random.default_rng(0).uniform(size=(30, 30))
    job = solvers.Job(optread.Problem(c=np.ones(30), A=a, row_lower=1), "highs", np.inf, False)
    assert solvers.run(job, Impatient()) == ("interrupted", None)


def test_every_status_of_clarabel_has_words():
    known = {name for name in dir(pytest.importorskip("clarabel").SolverStatus) if name[0].isupper()}
    assert known - solvers.CLARABEL_STATUS.keys() == {"Unsolved"}


def test_a_failure_of_highs_has_words_and_a_warning(tmp_path, capsys):
    problem = optread.Problem(c=[-1], A=[[1]], row_upper=1e7, col_lower=2, col_upper=1e6, integrality=2)
    problem.write(tmp_path / "semi.mps")
    assert main(["solve", str(tmp_path / "semi.mps")]) == 1
    output, errors = capsys.readouterr()
    assert "status  solver failed\n" in output
    assert errors.startswith("warning: HiGHS lowers the upper bound of 1 ")


def test_the_log_goes_to_standard_output():
    done = subprocess.run([*SOLVE, EIGENVALUE, "--verbose"], capture_output=True, text=True, check=True)
    assert done.stdout.index("Clarabel.rs") < done.stdout.index("status     optimal")
    assert not done.stderr


def test_a_block_too_large_is_refused_and_a_diagonal_one_solved(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 16 * 10**9)
    assert main(["solve", one_block(tmp_path / "full.dat-s", 800)]) == 1
    output, errors = capsys.readouterr()
    assert (output, "here 800" in errors) == ("", True)
    assert errors.startswith("error: Clarabel would need about 4.9 TB of memory, and 16 GB is available; ")
    assert main(["solve", one_block(tmp_path / "diagonal.dat-s", -800)]) == 0


@native_linux
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_the_limits_of_the_process_count(tmp_path, flag):
    command = ["sh", "-c", f'ulimit {flag} 2000000; exec "$@"', "sh", *SOLVE, one_block(tmp_path / "a.dat-s", 150)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    assert (done.returncode, "would need about 6.2 GB" in done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("groups", "files", "room"),
    [
        ("0::/a/b", {"a/b/memory.max": "max"}, 9216),
        ("0::/a/b", {"a/b/memory.max": "7000", "a/memory.max": "5000", "a/memory.stat": "anon 1000\nfile 900"}, 4000),
        ("0::/", {"memory.max": "3000"}, 3000),
        ("4:memory:/x\n0::/", {"memory/memory.limit_in_bytes": "800", "memory/memory.stat": "total_rss 50"}, 750),
    ],
)
def test_the_limits_of_a_container_count(tmp_path, groups, files, room):
    system = {"proc/meminfo": "MemAvailable:   8 kB\nSwapFree:  1 kB", "proc/self/cgroup": groups}
    for name, text in (system | {f"sys/fs/cgroup/{name}": text for name, text in files.items()}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert memory.available(tmp_path) == room


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
@pytest.mark.parametrize(("upper", "status"), [(-0.01, "infeasible"), (1, "unbounded")])
def test_a_ray_makes_only_a_feasible_problem_unbounded(solver, upper, status, tmp_path, capsys):
    optread.Problem(c=[-1, 0], Q=np.diag([0, 1.0]), A=[[0, 1]], row_upper=upper).write(path := tmp_path / "a.mps")
    if solver == "highs":
        optread.read(path).replace(Q=None).write(path)
    assert main(["solve", str(path), "--json", "--solver", solver]) == 1
    assert json.loads(capsys.readouterr().out)["status"] == status


def test_a_large_objective_does_not_make_a_problem_infeasible(tmp_path, capsys):
    optread.Problem(c=[0], Q=[[1]], A=[[1]], row_lower=1e6).write(path := tmp_path / "a.mps")
    main(["solve", str(path), "--json"])
    assert "infeasible" not in json.loads(capsys.readouterr().out)["status"]
