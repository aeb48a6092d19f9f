"""`Problem.write`."""

from . import _core
from ._files import Target, at_least, is_text, open_target
from ._progress import Progress, with_progress


def write(
    problem: _core.Problem,
    target: Target,
    *,
    format: str | None = None,
    layout: str = "auto",
    compression: str | None = None,
    names: bool = True,
    threads: int | None = None,
    progress: Progress = None,
) -> None:
    if compression is not None and is_text(target):
        raise ValueError("compressed output needs a file that is open in binary mode")
    threads = None if threads is None else at_least(1, "threads", threads)
    options = {"format": format, "layout": layout, "compression": compression, "names": names, "threads": threads}
    sink, path = open_target(target)
    with_progress(progress, path or "writing", lambda report: _core.write(problem, sink, path, options, report))
