"""`Problem.write`."""

import warnings
from typing import Literal

from . import _core
from ._errors import UnsupportedError, WriteWarning
from ._progress import Progress, progress_callback
from ._support.arguments import Compression, FormatChoice, LayoutChoice, thread_count
from ._support.files import Target, is_text, open_file_info, open_target


def write(
    problem: _core.Problem,
    target: Target,
    *,
    format: FormatChoice | None,
    layout: LayoutChoice,
    compression: Compression | None,
    names: bool | Literal["repair"],
    threads: int | None,
    progress: Progress,
) -> None:
    if isinstance(names, str) and names.lower() != "repair":
        raise ValueError(f"names must be True, False or 'repair', not {names!r}")
    sink, path = open_target(target)
    as_text = callable(sink) and is_text(target)
    if compression is not None and as_text:
        raise ValueError("compressed output needs a file that is open in binary mode")
    options = _core.WriteOptions(
        format=format,
        layout=layout,
        compression=compression,
        names=bool(names),
        repair_names=isinstance(names, str),
        threads=thread_count(threads),
        utf8=as_text,
        stream=open_file_info(target) if callable(sink) else None,
    )
    try:
        with progress_callback(progress, path or "writing") as callback:
            messages = _core.write(problem, sink, path, options, callback)
    except _core.Unwritable as error:
        reason = str(error)
    else:
        for message in messages:
            warnings.warn(message, WriteWarning, stacklevel=3)
        return
    # Raised out here, so that the private exception does not become its context.
    raise UnsupportedError(reason)
