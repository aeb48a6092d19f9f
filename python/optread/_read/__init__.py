"""`read`, `scan` and `check`."""

# This keeps the signatures short in `help`, and the import quick.
from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import TypeVar, Unpack, cast

from .. import _core
from .._errors import Diagnostic, ParseError, ReadWarning, diagnostic_from, place_of
from .._kinds import ErrorKind
from .._problem import Problem
from .._problem.summary import Summary, summary_from
from .._progress import Callback, Progress, reporting
from .._support.arguments import FormatChoice, LayoutChoice, Solver
from .._support.files import Opened, Path, Source, is_pipe, open_source
from .dialect import Dialect
from .member import as_member
from .options import ReadOptions, for_core

__all__ = ["DEFAULTS", "ReadOptions", "call", "check", "read", "scan", "warn"]

T = TypeVar("T")
_Function = Callable[[Opened, str | None, _core.ReadOptions, Callback | None], T]


def read(
    source: Source,
    *,
    format: FormatChoice | None = None,
    layout: LayoutChoice = "auto",
    dialect: Dialect | Solver | None = None,
    strict: bool = False,
    objective: str | None = None,
    rhs: str | None = None,
    ranges: str | None = None,
    bounds: str | None = None,
    relax_integers: bool = False,
    names: bool = True,
    threads: int | None = None,
    mmap: bool = True,
    verify: bool = True,
    cache: Path | None = None,
    max_bytes: int = 2**40,
    progress: Progress = None,
) -> Problem:
    """Read an MPS, LP or SDPA file or a snapshot, compressed or not.

    Args:
        source: A path, a `zipfile.Path`, the file's content as bytes, or an open file.
        format: `"mps"`, `"lp"`, `"sdpa"` or `"snapshot"`. `None` decides from the content.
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
        verify: Check a snapshot's checksum and every invariant. Turn it off only for a file that you trust.
        cache: A folder in which to keep a snapshot of each text that is parsed, and to look first.
        max_bytes: The most text to accept, after decompression.
        progress: A callable `(bytes_done, bytes_total)`, or `True` for a bar on a terminal.

    Raises:
        ParseError: For the first fault in the file. What is only doubtful gives a `ReadWarning`.
    """
    (data, origin, found), path = call(_core.read, **locals())
    if not found:
        return Problem._of(data, origin, (), path)
    doubts = tuple(_diagnostics(found, path))
    warn(doubts)
    return Problem._of(data, origin, doubts, path)


def scan(
    source: Source,
    *,
    format: FormatChoice | None = None,
    layout: LayoutChoice = "auto",
    dialect: Dialect | Solver | None = None,
    strict: bool = False,
    objective: str | None = None,
    rhs: str | None = None,
    ranges: str | None = None,
    bounds: str | None = None,
    relax_integers: bool = False,
    names: bool = True,
    threads: int | None = None,
    mmap: bool = True,
    verify: bool = True,
    cache: Path | None = None,
    max_bytes: int = 2**40,
    progress: Progress = None,
) -> Summary:
    """Find the sizes and sections of a file without building the problem. Takes the arguments of `read`.

    Only the file's outline is checked, so `read` may still refuse it. `verify` and `cache` have no effect.
    """
    (sizes, origin), _ = call(_core.scan, **locals())
    return summary_from(sizes, origin)


def check(
    source: Source,
    *,
    format: FormatChoice | None = None,
    layout: LayoutChoice = "auto",
    dialect: Dialect | Solver | None = None,
    strict: bool = False,
    objective: str | None = None,
    rhs: str | None = None,
    ranges: str | None = None,
    bounds: str | None = None,
    relax_integers: bool = False,
    names: bool = True,
    threads: int | None = None,
    mmap: bool = True,
    verify: bool = True,
    cache: Path | None = None,
    max_bytes: int = 2**40,
    progress: Progress = None,
) -> list[Diagnostic]:
    """List every fault of a file, and every line that solvers read differently. Takes the arguments of `read`.

    A snapshot is always verified, and `cache` has no effect.
    """
    try:
        found, path = call(_core.check, **locals())
    except ParseError as damage:  # Of the zip or tar around the file.
        return [damage.diagnostic]
    return _diagnostics(found, path)


# On a small file, checking the options takes a good part of the time. The usual call skips it.
DEFAULTS = cast(ReadOptions, read.__kwdefaults__)
_DEFAULTS_FOR_CORE = for_core(**DEFAULTS)


def call(function: _Function[T], source: Source, **given: Unpack[ReadOptions]) -> tuple[T, str | None]:
    """What the core's `function` returns, and what messages call the source."""
    member = None if type(source) is str else as_member(source)
    if member is None:
        return _call_on(function, source, given)
    with member as file:
        return _call_on(function, file, given)


def _call_on(function: _Function[T], source: Source, given: ReadOptions) -> tuple[T, str | None]:
    options = _DEFAULTS_FOR_CORE if given == DEFAULTS else for_core(**given)
    opened, path = open_source(source)
    # Opening a named pipe waits for a writer, and only Python's own wait ends with Ctrl-C.
    if type(opened) is str and is_pipe(opened):
        with open(opened, "rb", buffering=0) as pipe:  # noqa: PTH123
            return _call_on(function, pipe, given)
    try:
        if given["progress"] is None:
            return function(opened, path, options, None), path
        with reporting(given["progress"], path or "reading") as callback:
            return function(opened, path, options, callback), path
    except _core.Unreadable as refusal:
        fault = diagnostic_from(refusal.args[0], path)
    # Raised out here, so that the private exception does not become its context.
    raise ParseError(fault)


def _diagnostics(found: list[_core.Diagnostic], path: str | None) -> list[Diagnostic]:
    return [diagnostic_from(each, path) for each in found]


def warn(found: tuple[Diagnostic, ...]) -> None:
    """Warns once for each kind, at the caller of the function that calls this."""
    by_kind: dict[ErrorKind, list[Diagnostic]] = {}
    for each in found:
        by_kind.setdefault(each.kind, []).append(each)
    for alike in by_kind.values():
        first = alike[0]
        count = sum(1 + each.omitted for each in alike)
        times = f" ({count} of this kind)" if count > 1 else ""
        warnings.warn(f"{place_of(first)}: {first.message}{times}", ReadWarning, stacklevel=3)
