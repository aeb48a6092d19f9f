"""The solver's process. It reads a pickled `Job`, and writes pickled messages until the outcome or an error.

A further byte of input asks it to stop, and the end of input ends it.
"""

import os
import pickle
import threading
import time
import warnings
from contextlib import suppress
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import solvers
from .console import USER_ERRORS


class SolverProgress(NamedTuple):
    text: str
    holding: bool


class _PipeListener:
    """The `ProgressListener` that passes on what the solver tells."""

    def __init__(self, requests: BinaryIO, channel: BinaryIO) -> None:
        self.requests, self.channel = requests, channel
        self.sending = threading.Lock()
        self.stop = threading.Event()
        self.state = SolverProgress("", False)

    def send(self, message: object) -> None:
        with self.sending:
            pickle.dump(message, self.channel)
            self.channel.flush()

    def progress(self, text: str, holding: bool) -> bool:
        before, self.state = self.state, SolverProgress(text, holding)
        if holding != before.holding:
            self.send(self.state)
        return self.stop.is_set()

    def improved(self, x: NDArray[np.float64]) -> None:
        self.send(x)

    def send_periodically(self) -> None:
        """A solver may tell its state at every iteration, which is too often to send."""
        while True:
            self.send(self.state)
            time.sleep(0.1)

    def wait_for_stop(self) -> None:
        while self.requests.read(1):
            self.stop.set()
        os._exit(1)


def main() -> None:
    listener = _PipeListener(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    # On Windows, a library that looks at standard input as it loads would wait as long as our thread is reading it.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    # The solver's log must stay out of the messages.
    os.dup2(2, 1)
    warnings.showwarning = lambda message, *_, **__: listener.send(str(message))
    job: solvers.Job = pickle.load(listener.requests)
    for task in (listener.wait_for_stop, listener.send_periodically):
        # Without these there is no progress to show, and only a kill stops the solver.
        with suppress(RuntimeError):
            threading.Thread(target=task, daemon=True).start()
    name = solvers.SOLVER_NAMES[job.solver]
    try:
        listener.send(solvers.run(job, listener))
    except MemoryError:
        listener.send(MemoryError(f"{name} ran out of memory"))
    except USER_ERRORS as error:
        listener.send(error)
    except BaseException as error:  # A panic of Clarabel is no `Exception`.
        listener.send(ChildProcessError(f"{name} failed: {error}"))
    os._exit(0)
