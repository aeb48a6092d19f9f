"""What the commands share: reading their files, and printing."""

import errno
import io
import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from .. import _core
from .._diagnostics import Diagnostic, ParseError, render
from .._facade import Problem
from .._inspect.display import TableRows
from .._progress import ProgressBar, in_place_of_line
from .._read import read
from .._sources.options import ReadOptions
from .._support.files import Source, open_file_info
from .._support.text import printable
from .wildcards import is_pattern

USER_ERRORS = (ValueError, OSError, MemoryError, ImportError, Warning)
"""What a user's file, arguments or set-up can cause. These get a message and no traceback."""
_FLAGS = {"names=False": "--no-names", 'names="repair"': "--repair-names", "with_slacks()": "--slacks"}
_CLOSING_PIPE = 232
"""Windows's ERROR_NO_DATA."""


def source(name: str) -> Source:
    if name == "-" and sys.stdin is None:
        raise OSError("standard input is closed")
    if is_pattern(name):
        raise FileNotFoundError(errno.ENOENT, "no file matches", name)
    return sys.stdin.buffer if name == "-" else name


def require_folder(output: str) -> None:
    """Finds a mistyped output before the long work rather than after it."""
    if output != "-" and not (folder := Path(output).parent).is_dir():
        raise FileNotFoundError(errno.ENOENT, "no such folder", str(folder))


def validate_stdout(*, is_binary: bool = False) -> None:
    """Standard output must not be a snapshot, nor a terminal for binary data."""
    _core.validate_open_file(open_file_info(sys.stdout), is_binary)


def use_stdout_as_file() -> None:
    """What is redirected gets the bytes that a file of ours would have, whatever the system's encoding and line end."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors, newline="\n")


def is_broken_pipe(error: BaseException) -> bool:
    """Whether the program that reads our output has gone, as `head` does. Windows calls that an invalid argument."""
    if sys.platform == "win32" and type(error) is OSError:
        return error.errno == errno.EINVAL and error.filename is None and error.winerror in (None, _CLOSING_PIPE)
    return isinstance(error, BrokenPipeError)


def options(arguments: Namespace) -> ReadOptions:
    given = {key: value for key, value in vars(arguments).items() if key in ReadOptions.__annotations__}
    return cast(ReadOptions, given | {"progress": True})


def load(name: str, arguments: Namespace) -> Problem:
    if name != "-" and Path(name).is_dir():
        raise IsADirectoryError(errno.EISDIR, "is a folder, and only info and check take those; name one file", name)
    return read_and_warn(source(name), arguments)


def read_and_warn(file: Source, arguments: Namespace) -> Problem:
    problem = read(file, **options(arguments))
    for found in problem.warnings if arguments.all else first_of_each_kind(problem.warnings):
        print(with_severity(found).partition("\n")[0], file=sys.stderr)
    return problem


def first_of_each_kind(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Every error, and the first warning or note of each kind with the others counted in its `omitted`."""
    kept: dict[object, Diagnostic] = {}
    for k, found in enumerate(diagnostics):
        key = k if found.severity == "error" else (found.kind, found.severity)
        first = kept.get(key)
        kept[key] = found if first is None else replace(first, omitted=first.omitted + 1 + found.omitted)
    return list(kept.values())


def with_flags(message: object) -> str:
    """A message of the library, with the arguments and methods that it suggests replaced by their flags."""
    text = str(message)
    for argument, flag in _FLAGS.items():
        text = text.replace(argument, flag)
    return text


def warn(message: object) -> None:
    # A progress bar may be on the line.
    erase = in_place_of_line("") if ProgressBar.visible() else ""
    print(f"{erase}warning: {printable(with_flags(message))}", file=sys.stderr)


def with_severity(found: Diagnostic) -> str:
    return render(found, f"{found.severity}: ")


def explain(error: BaseException) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return printable(f"{error.filename}: {error.strerror}")
    return printable(str(error) or "not enough memory")


def print_error(error: BaseException) -> None:
    sys.stdout.flush()
    print(
        with_severity(error.diagnostic) if isinstance(error, ParseError) else f"error: {explain(error)}",
        file=sys.stderr,
    )


def print_rows(rows: TableRows, indent: str = "") -> None:
    width = max(len(key) for key, _ in rows)
    for key, value in rows:
        print(f"{indent}{key:<{width}}  {value}".rstrip())


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def json_safe(record: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, so that becomes a string."""
    odd = {key: str(value) for key, value in record.items() if isinstance(value, float) and not math.isfinite(value)}
    return record | odd


def diagnostic_record(found: Diagnostic) -> dict[str, Any]:
    fields = {key: value for key, value in vars(found).items() if key != "caret"}
    return fields | {"details": json_safe(dict(found.details))}


def error_record(error: BaseException) -> dict[str, Any]:
    return (
        diagnostic_record(error.diagnostic)
        if isinstance(error, ParseError)
        else {"kind": None, "message": explain(error)}
    )
