"""`read`, `scan` and `check`."""

import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any, TypedDict, TypeVar, Unpack

from . import _core
from ._core import Problem
from ._dialect import Dialect
from ._errors import Diagnostic, ReadWarning
from ._files import Source, at_least, open_source, pipes_opened
from ._kinds import ErrorKind
from ._progress import Progress, with_progress
from ._summary import Summary, summary_from
from ._text import printable

T = TypeVar("T")


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of `read`."""

    format: str | None
    layout: str
    dialect: Dialect | str | None
    strict: bool
    objective: str | None
    rhs: str | None
    ranges: str | None
    bounds: str | None
    relax_integers: bool
    names: bool
    threads: int | None
    mmap: bool
    max_bytes: int
    progress: Progress


def read(
    source: Source,
    *,
    format: str | None = None,
    layout: str = "auto",
    dialect: Dialect | str | None = None,
    strict: bool = False,
    objective: str | None = None,
    rhs: str | None = None,
    ranges: str | None = None,
    bounds: str | None = None,
    relax_integers: bool = False,
    names: bool = True,
    threads: int | None = None,
    mmap: bool = True,
    max_bytes: int = 2**40,
    progress: Progress = None,
) -> Problem:
    """Read an MPS or SDPA file, compressed or not.

    Args:
        source: A path, the file's content as bytes, or an open file.
        format: `"mps"` or `"sdpa"`. `None` decides from the content.
        layout: `"free"` or `"fixed"` for MPS, `"sparse"` or `"dense"` for SDPA.
        dialect: How to read what solvers disagree on: a `Dialect`, or a solver's name.
        strict: Refuse what the standard forbids, even where it has a sensible reading.
        objective: The free row to use as the objective.
        rhs: The RHS set to use instead of the first.
        ranges: The RANGES set to use instead of the first.
        bounds: The BOUNDS set to use instead of the first.
        relax_integers: Make integer columns continuous. Their bounds stay.
        names: Keep the names of rows, columns, cones and sets.
        threads: `None` uses the cores that this process may use. The result never depends on it.
        mmap: Map large plain files. Turn it off for a file that another process may cut meanwhile.
        max_bytes: The most text to accept, after decompression.
        progress: A callable `(bytes_done, bytes_total)`, or `True` for a bar on a terminal.

    Raises:
        ParseError: For the first fault in the file. What is only doubtful gives a `ReadWarning`.
    """
    problem = _call(_core.read, dict(locals()))
    if problem.warnings:
        _warn(problem.warnings)
    return problem


def scan(source: Source, **options: Unpack[ReadOptions]) -> Summary:
    """Find the sizes and sections of a file without building the problem. Takes the arguments of `read`.

    Only the file's outline is checked, so `read` may still refuse it.
    """
    return summary_from(*_call(_core.scan, with_defaults("scan", options) | {"source": source}))


def check(source: Source, **options: Unpack[ReadOptions]) -> list[Diagnostic]:
    """List every fault of a file, and every line that solvers read differently. Takes the arguments of `read`."""
    return list(_call(_core.check, with_defaults("check", options) | {"source": source}))


def with_defaults(function: str, options: ReadOptions) -> dict[str, Any]:
    defaults = read.__kwdefaults__ or {}
    for unknown in options.keys() - defaults.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {unknown!r}")
    return {**defaults, **options}


def _call(function: Callable[..., T], arguments: dict[str, Any]) -> T:
    dialect, threads = arguments["dialect"], arguments["threads"]
    if not (dialect is None or isinstance(dialect, Dialect | str)):
        raise TypeError(f"dialect must be a Dialect or a solver's name, not {type(dialect).__name__}")
    for key in ("objective", "rhs", "ranges", "bounds"):
        if not isinstance(arguments[key], str | None):
            raise TypeError(f"{key} must be a name, not {type(arguments[key]).__name__}")
    arguments["dialect"] = Dialect.preset(dialect) if isinstance(dialect, str) else dialect
    arguments["threads"] = None if threads is None else at_least(1, "threads", threads)
    arguments["max_bytes"] = at_least(0, "max_bytes", arguments["max_bytes"])
    source, path = open_source(arguments["source"])
    with pipes_opened(source) as opened:
        return with_progress(
            arguments["progress"], path or "reading", lambda report: function(opened, path, arguments, report)
        )


def _warn(found: tuple[Diagnostic, ...]) -> None:
    """Warns once for each kind."""
    counts: Counter[ErrorKind] = Counter()
    for each in found:
        counts[each.kind] += 1 + each.omitted
    for kind, count in counts.items():
        first = next(each for each in found if each.kind is kind)
        times = f" ({count} of this kind)" if count > 1 else ""
        place = f"{printable(first.path or '<input>')}:{first.line}:{first.column}"
        warnings.warn(f"{place}: {first.message}{times}", ReadWarning, stacklevel=3)
