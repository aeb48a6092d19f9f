"""The options of a read, on their way to Rust."""

import os
from typing import TypedDict, Unpack

from .. import _core
from .._progress import Progress
from .._support.arguments import FormatChoice, LayoutChoice, Solver, at_least, thread_count
from .._support.files import Path
from .._support.package import optread


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of `read`."""

    format: FormatChoice | None
    layout: LayoutChoice
    dialect: "optread.Dialect | Solver | None"
    strict: bool
    objective: str | None
    rhs: str | None
    ranges: str | None
    bounds: str | None
    relax_integers: bool
    names: bool
    threads: int | None
    mmap: bool
    verify: bool
    cache: Path | None
    max_bytes: int
    progress: Progress


DEFAULTS = ReadOptions(
    format=None,
    layout="auto",
    dialect=None,
    strict=False,
    objective=None,
    rhs=None,
    ranges=None,
    bounds=None,
    relax_integers=False,
    names=True,
    threads=None,
    mmap=True,
    verify=True,
    cache=None,
    max_bytes=2**40,
    progress=None,
)
"""The defaults in the signature of `read`. A test keeps the two equal."""


def to_core_options(**options: Unpack[ReadOptions]) -> _core.ReadOptions:
    """Checks the options, which must all be given. `progress` is passed to the core separately."""
    return _core.ReadOptions(
        format=options["format"],
        layout=options["layout"],
        dialect=_dialect(options["dialect"]),
        strict=bool(options["strict"]),
        objective=_name("objective", options["objective"]),
        rhs=_name("rhs", options["rhs"]),
        ranges=_name("ranges", options["ranges"]),
        bounds=_name("bounds", options["bounds"]),
        relax_integers=bool(options["relax_integers"]),
        names=bool(options["names"]),
        threads=thread_count(options["threads"]),
        mmap=bool(options["mmap"]),
        verify=bool(options["verify"]),
        cache=_folder(options["cache"]),
        max_bytes=at_least(0, "max_bytes", options["max_bytes"]),
    )


def _dialect(given: "optread.Dialect | Solver | None") -> "optread.Dialect | None":
    if given is None:
        return None
    from .dialect import Dialect

    if isinstance(given, str):
        return Dialect.preset(given)
    if isinstance(given, Dialect):
        return given
    raise TypeError(f"dialect must be a Dialect or a solver's name, not {type(given).__name__}")


def _folder(given: object) -> str | None:
    if given is None:
        return None
    if not isinstance(given, str | os.PathLike):
        raise TypeError(f"cache must be the path of a folder, not {type(given).__name__}")
    if not (folder := os.fsdecode(given)):
        raise ValueError("cache must be the path of a folder, not an empty string")
    return folder


def _name(option: str, given: object) -> str | None:
    if given is None or isinstance(given, str):
        return given
    raise TypeError(f"{option} must be a name, not {type(given).__name__}")
