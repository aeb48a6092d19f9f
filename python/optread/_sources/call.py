"""Calls one of the core's reading functions on a source, and reports what it finds."""

import io
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, closing
from typing import Any, TypeVar

from .. import _core
from .._errors import ReadWarning
from .._progress import ProgressCallback, progress_callback
from .._support.files import OpenedSource, Source, open_source
from .._support.package import optread
from .._support.text import location
from .member import ArchiveMember, is_zip_path
from .options import DEFAULTS, ReadOptions, to_core_options

T = TypeVar("T")
_CoreFunction = Callable[[OpenedSource, str | None, _core.ReadOptions, ProgressCallback | None], T]

# On a small file, checking the options takes a good part of the time. A call with the defaults skips that.
_DEFAULTS_FOR_CORE = to_core_options(**DEFAULTS)
_DECODER_MODULES = {"gzip", "bz2", "lzma", "zipfile", "compression"}
_SEARCHED_FOR_DAMAGE = 256 << 20


def call(function: _CoreFunction[T], source: Source, given: ReadOptions) -> tuple[T, str | None]:
    """What the core's `function` returns, and what messages call the source."""
    member = None if type(source) is str else _as_member(source)
    if member is None:
        return _call_on(function, source, given)
    with member as file:
        return _call_on(function, file, given)


def call_with_arguments(function: _CoreFunction[T], arguments: Any) -> tuple[T, str | None]:
    """As `call`, given the `locals()` of a function that has the signature of `read`."""
    return call(function, arguments.pop("source"), arguments)


def _as_member(source: Any) -> AbstractContextManager[ArchiveMember] | None:
    """`source` as a member to read once, if it is one."""
    if isinstance(source, ArchiveMember):
        return closing(source)
    if is_zip_path(source):
        from .zips import ZipPathMember

        return closing(ZipPathMember(source))
    return None


def _call_on(function: _CoreFunction[T], source: Source, given: ReadOptions) -> tuple[T, str | None]:
    options = _DEFAULTS_FOR_CORE if given == DEFAULTS else to_core_options(**given)
    opened, path = open_source(source)
    # Opening a named pipe waits for a writer, and only Python's own wait ends with Ctrl-C.
    if type(opened) is str and _core.is_pipe(opened):
        with open(opened, "rb", buffering=0) as pipe:  # noqa: PTH123
            return _call_on(function, pipe, given)
    try:
        if given["progress"] is None:
            value = function(opened, path, options, None)
        else:
            with progress_callback(given["progress"], path or "reading") as callback:
                value = function(opened, path, options, callback)
    except _core.Unreadable as error:
        fault = error.args[0]
    else:
        # `check` returns its faults.
        _search_for_damage(source, opened)
        return value, path
    from .._diagnostics import ParseError, diagnostic_from

    _search_for_damage(source, opened)
    # Raised out here, so that the private exception does not become its context.
    raise ParseError(diagnostic_from(fault, path))


def _search_for_damage(source: Source, opened: OpenedSource) -> None:
    """Reads on where the parser has stopped. Damage may be the cause of a fault, and shows only at the checksum."""
    if not callable(opened):
        return
    decoder = source.buffer if isinstance(source, io.TextIOWrapper) else source
    if isinstance(decoder, ArchiveMember) or type(decoder).__module__.partition(".")[0] in _DECODER_MODULES:
        left = _SEARCHED_FOR_DAMAGE
        while left > 0 and (data := opened(1 << 20)):
            left -= len(data)


def warn(found: "Sequence[optread.Diagnostic | _core.Diagnostic]", path: str | None) -> None:
    """Warns once for each kind, at the caller of the function that calls this."""
    by_kind: dict[str, list[optread.Diagnostic | _core.Diagnostic]] = {}
    for each in found:
        by_kind.setdefault(each.kind, []).append(each)
    for alike in by_kind.values():
        first = alike[0]
        count = sum(1 + each.omitted for each in alike)
        times = f" ({count} of this kind)" if count > 1 else ""
        place = location(path, first.line, first.column)
        warnings.warn(f"{place}: {first.message}{times}", ReadWarning, stacklevel=3)
