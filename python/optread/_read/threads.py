"""Work on local threads that goes on where the system gives none."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")


def on_any_thread(executor: "Executor", call: Callable[[], T]) -> "Future[T]":
    """Runs `call` on this thread if the system gives the executor none."""
    from concurrent.futures import Future

    future: Future[T] = Future()
    # An executor that fails to start a thread has queued the job already. Whoever pops it runs it.
    jobs = [(future, call)]

    def run() -> None:
        try:
            outcome, job = jobs.pop()
        except IndexError:
            return
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(job())
            except BaseException as error:
                outcome.set_exception(error)
                raise

    try:
        # Nobody must wait for a job that the executor has dropped.
        executor.submit(run).add_done_callback(lambda _: future.cancel())
    except RuntimeError as error:
        if "start new thread" not in str(error):
            raise
        run()
    return future
