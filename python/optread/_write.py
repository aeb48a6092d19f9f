"""`Problem.write`."""

import warnings

from . import _core
from ._errors import UnsupportedError, WriteWarning
from ._progress import Progress, reporting
from ._support.arguments import Compression, FormatChoice, LayoutChoice, thread_count
from ._support.files import Target, is_text, open_file, open_target


def write(
    problem: _core.Problem,
    target: Target,
    *,
    format: FormatChoice | None,
    layout: LayoutChoice,
    compression: Compression | None,
    names: bool,
    threads: int | None,
    progress: Progress,
) -> None:
    sink, path = open_target(target)
    as_text = callable(sink) and is_text(target)
    if compression is not None and as_text:
        raise ValueError("compressed output needs a file that is open in binary mode")
    options = _core.WriteOptions(
        format=format,
        layout=layout,
        compression=compression,
        names=bool(names),
        threads=thread_count(threads),
        utf8=as_text,
        stream=open_file(target) if callable(sink) else None,
    )
    try:
        with reporting(progress, path or "writing") as callback:
            doubts = _core.write(problem, sink, path, options, callback)
    except _core.Unwritable as refusal:
        reason = str(refusal)
    else:
        for message in doubts:
            warnings.warn(message, WriteWarning, stacklevel=3)
        return
    # Raised out here, so that the private exception does not become its context.
    raise UnsupportedError(reason)
