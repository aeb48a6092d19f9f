"""`Problem.write`."""

import warnings

from . import _core
from ._errors import WriteWarning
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
    sink, path = open_target(target)
    as_text = callable(sink) and is_text(target)
    if compression is not None and as_text:
        raise ValueError("compressed output needs a file that is open in binary mode")
    options = {
        "format": format,
        "layout": layout,
        "compression": compression,
        "names": names,
        "threads": None if threads is None else at_least(1, "threads", threads),
        "utf8": as_text,
    }
    doubts = with_progress(
        progress, path or "writing", lambda report: _core.write(problem, sink, path, options, report)
    )
    for message in doubts:
        warnings.warn(message, WriteWarning, stacklevel=2)
