"""`read`, `scan` and `check`."""

# This keeps the signatures short in `help`, and the import quick.
from __future__ import annotations

from .. import _core
from .._facade import Problem
from .._progress import Progress
from .._sources.call import call_with_arguments, warn
from .._support.arguments import FormatChoice, LayoutChoice, Solver
from .._support.files import Path, Source
from .._support.package import optread

__all__ = ["check", "read", "scan"]


def read(
    source: Source,
    *,
    format: FormatChoice | None = None,
    layout: LayoutChoice = "auto",
    dialect: optread.Dialect | Solver | None = None,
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
    """Read an MPS, LP, SDPA, CBF or NET file, Netlib's compressed form or a snapshot, compressed or not.

    Args:
        source: A path, a `zipfile.Path`, the file's content as bytes, or an open file.
        format: `"mps"`, `"lp"`, `"sdpa"`, `"cbf"`, `"net"`, `"emps"` or `"snapshot"`. `None` decides from the content.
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
    (data, origin, found), path = call_with_arguments(_core.read, locals())
    if found:
        warn(found, path)
    return Problem._of(data, origin, found or (), path)


def scan(
    source: Source,
    *,
    format: FormatChoice | None = None,
    layout: LayoutChoice = "auto",
    dialect: optread.Dialect | Solver | None = None,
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
) -> optread.Summary:
    """Find the sizes and sections of a file without building the problem. Takes the arguments of `read`.

    Only the file's outline is checked, so `read` may still refuse it. `verify` and `cache` have no effect.
    """
    (sizes, origin), _ = call_with_arguments(_core.scan, locals())
    from .._problem.summary import summary_from

    return summary_from(sizes, origin)


def check(
    source: Source,
    *,
    format: FormatChoice | None = None,
    layout: LayoutChoice = "auto",
    dialect: optread.Dialect | Solver | None = None,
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
) -> list[optread.Diagnostic]:
    """List every fault of a file, and every line that solvers read differently. Takes the arguments of `read`.

    A snapshot is always verified, and `cache` has no effect.
    """
    arguments = dict(locals())
    from .._diagnostics import ParseError, diagnostic_from

    try:
        found, path = call_with_arguments(_core.check, arguments)
    except ParseError as damage:  # Of the zip or tar around the file.
        return [damage.diagnostic]
    return [diagnostic_from(each, path) for each in found]
