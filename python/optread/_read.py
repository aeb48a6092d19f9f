"""`read`, `scan` and `check`."""

import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any, TypedDict, TypeVar, Unpack

from . import _core
from ._core import Problem
from ._dialect import Dialect
from ._errors import Diagnostic, ReadWarning
from ._files import Source, at_least, is_pipe, open_source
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
    options = dict(locals())
    problem = _call(_core.read, options.pop("source"), options)
    if problem.warnings:
        _warn(problem.warnings)
    return problem


def scan(source: Source, **options: Unpack[ReadOptions]) -> Summary:
    """Find the sizes and sections of a file without building the problem. Takes the arguments of `read`.

    Only the file's outline is checked, so `read` may still refuse it.
    """
    return summary_from(*_call(_core.scan, source, with_defaults("scan", options)))


def check(source: Source, **options: Unpack[ReadOptions]) -> list[Diagnostic]:
    """List every fault of a file, and every line that solvers read differently. Takes the arguments of `read`."""
    return list(_call(_core.check, source, with_defaults("check", options)))


def with_defaults(function: str, options: ReadOptions) -> dict[str, Any]:
    for unknown in options.keys() - _DEFAULTS.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {unknown!r}")
    return {**_DEFAULTS, **options}


_DEFAULTS: dict[str, Any] = read.__kwdefaults__ or {}


def _call(function: Callable[..., T], source: Source, options: dict[str, Any]) -> T:
    # On a small file these steps take as long as the parsing, so the usual call skips what it can.
    if options != _DEFAULTS:
        _normalize(options)
    opened, path = (source, source) if type(source) is str and "\n" not in source else open_source(source)
    # Opening a named pipe waits for a writer, and only Python's own wait ends with Ctrl-C.
    if type(opened) is str and is_pipe(opened):
        with open(opened, "rb", buffering=0) as pipe:  # noqa: PTH123
            return _call(function, pipe, options)
    if options["progress"] is None:
        return function(opened, path, options, None)
    return with_progress(options["progress"], path or "reading", lambda report: function(opened, path, options, report))


def _normalize(options: dict[str, Any]) -> None:
    dialect, threads = options["dialect"], options["threads"]
    if not (dialect is None or isinstance(dialect, Dialect | str)):
        raise TypeError(f"dialect must be a Dialect or a solver's name, not {type(dialect).__name__}")
    for key in ("objective", "rhs", "ranges", "bounds"):
        if not isinstance(options[key], str | None):
            raise TypeError(f"{key} must be a name, not {type(options[key]).__name__}")
    options["dialect"] = Dialect.preset(dialect) if isinstance(dialect, str) else dialect
    options["threads"] = None if threads is None else at_least(1, "threads", threads)
    options["max_bytes"] = at_least(0, "max_bytes", options["max_bytes"])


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
