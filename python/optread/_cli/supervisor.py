"""Runs a solver in a process of its own, since it may abort, hold the GIL, or go minutes without heeding a stop."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from .._progress import ProgressBar
from . import console, solvers
from .solvers import FAILED, INTERRUPTED, SOLVER_NAMES, Job, Outcome
from .worker import SolverProgress

# A terminal sends Ctrl-C to both processes, and this one decides what it means.
_WORKER_CODE = (
    f"import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); from {__package__}.worker import main; main()"
)


def supervise(job: Job) -> tuple[Outcome, bool]:
    """The outcome, and whether Ctrl-C was pressed."""
    with suppress(_CannotSpawnError):
        return _in_child(job)
    return solvers.run(job, _SilentListener()), False


class _CannotSpawnError(Exception):
    """The system gives no more processes or threads."""


class _SilentListener:
    """The `ProgressListener` of a solver that has to run in this process."""

    def progress(self, text: str, holding: bool) -> bool:
        return False

    def improved(self, x: NDArray[np.float64]) -> None:
        pass


def _in_child(job: Job) -> tuple[Outcome, bool]:
    with _catching_ctrl_c() as presses, _SolverProcess(job) as run:
        while not run.ended:
            run.receive()
            if len(presses) > 1 or (presses and not run.state.holding):
                run.process.kill()
            elif presses:
                run.ask_to_stop()
            run.show()
    if run.outcome is not None:
        return run.outcome, bool(presses)
    if presses:
        return Outcome(INTERRUPTED, run.best), True
    error = run.error or ChildProcessError(_exit_message(SOLVER_NAMES[job.solver], run.process.returncode))
    if run.best is None:
        raise error
    console.print_error(error)
    return Outcome(FAILED, run.best), False


@contextmanager
def _catching_ctrl_c() -> Iterator[list[int]]:
    presses: list[int] = []
    before = signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    try:
        yield presses
    finally:
        signal.signal(signal.SIGINT, before)


def _exit_message(solver: str, status: int) -> str:
    if status >= 0 or sys.platform == "win32":
        # Windows has no signals. Its codes for a crash are large, and known in hexadecimal.
        shown = f"0x{status:X}" if status > 255 else status
        return f"{solver} ended with status {shown} and no result; --verbose may show why"
    # Rust aborts when an allocation fails, and the kernel kills when memory is used up.
    cause = ", most likely for lack of memory" if -status in (signal.SIGABRT, signal.SIGKILL) else ""
    return f"{solver} died of signal {-status} ({signal.strsignal(-status)}){cause}"


class _SolverProcess:
    """The solver's process, and what it has said."""

    def __init__(self, job: Job) -> None:
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-c", _WORKER_CODE],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                # The worker sends the solver's log to its standard error, which we show on our standard output.
                stderr=1 if job.verbose else subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        except BlockingIOError:
            raise _CannotSpawnError from None
        assert self.process.stdin and self.process.stdout
        self.requests, self.replies = self.process.stdin, self.process.stdout
        self.messages: SimpleQueue[Any] = SimpleQueue()
        self.bar = ProgressBar(SOLVER_NAMES[job.solver]) if ProgressBar.visible() and not job.verbose else None
        self.state = SolverProgress("", False)
        self.best: NDArray[np.float64] | None = None
        self.outcome: Outcome | None = None
        self.error: BaseException | None = None
        self.ended = self.stopping = False
        self.pipe_thread = threading.Thread(target=_exchange, args=(job, self.requests, self.replies, self.messages))

    def __enter__(self) -> "_SolverProcess":
        try:
            self.pipe_thread.start()
        except RuntimeError:
            self.process.kill()
            self.process.communicate()
            raise _CannotSpawnError from None
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.pipe_thread.join()
        self.replies.close()
        with suppress(OSError):
            self.requests.close()
        if self.bar:
            self.bar.clear()

    def receive(self) -> None:
        try:
            message = self.messages.get(timeout=0.1)
        except Empty:
            return
        if isinstance(message, SolverProgress):
            self.state = message
        elif isinstance(message, np.ndarray):
            self.best = message
        elif isinstance(message, str):
            console.warn(message)
        elif isinstance(message, Outcome):
            self.outcome, self.ended = message, True
        elif isinstance(message, BaseException):
            self.error, self.ended = message, True
        else:
            # Let it exit by itself, or its exit status would be that of our kill.
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
            self.ended = True

    def ask_to_stop(self) -> None:
        if not self.stopping:
            self.stopping = True
            with suppress(OSError):
                self.requests.write(b"!")
                self.requests.flush()

    def show(self) -> None:
        if self.bar:
            text = "stopping; Ctrl-C again gives up the solution" if self.stopping else self.state.text or "working"
            self.bar.show(f"{time.monotonic() - self.bar.start:.0f} s: {text}")


def _exchange(job: Job, requests: IO[bytes], replies: IO[bytes], messages: SimpleQueue[Any]) -> None:
    """Sends the job and queues each reply. `None` says that the process has ended."""
    try:
        pickle.dump(job, requests, protocol=5)
        requests.flush()
        while True:
            messages.put(pickle.load(replies))
    except (OSError, EOFError, pickle.UnpicklingError):
        messages.put(None)
    except Exception as error:
        messages.put(error)
