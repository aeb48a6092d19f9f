"""`Diagnostic` and `ParseError`. A read imports them only if it fails."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from . import _core
from ._kinds import ErrorKind
from ._pickling import PickledByFields
from ._support.text import location


@dataclass(frozen=True, kw_only=True, repr=False)
class Diagnostic(PickledByFields):
    """A fault in a file, or a line that solvers read in different ways. `str()` shows it in full."""

    __module__ = "optread"

    kind: ErrorKind
    """What it is about."""
    severity: Literal["error", "warning", "note"]
    """An error stops a read, and a warning does not. Only `check` lists notes."""
    message: str
    """What is wrong, without the place."""
    path: str | None
    """The file's path or name, if it has one."""
    line: int
    """From 1."""
    column: int
    """In characters, from 1."""
    source_line: str | None
    """Shortened and safe to print. The warnings of a successful `read` have none."""
    caret: str | None
    """Marks the place when printed under `source_line`."""
    help: str | None
    """What to do about it, or how solvers read it."""
    names: tuple[str, ...]
    """The offending words, as the file has them."""
    details: Mapping[str, str | int | float] = field(hash=False)
    """Every fact in the message, by name."""
    omitted: int
    """How many later diagnostics of this kind were counted but not listed."""

    def __str__(self) -> str:
        return render(self)

    def __repr__(self) -> str:
        return f"<Diagnostic {self.kind.name} at {self.line}:{self.column}: {self.message}>"

    def _state(self) -> dict[str, Any]:
        return vars(self) | {"kind": self.kind.name}

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> Self:
        fields: dict[str, Any] = state | {"kind": ErrorKind[state["kind"]]}
        return cls(**fields)


def diagnostic_from(found: _core.Diagnostic, path: str | None) -> Diagnostic:
    return Diagnostic(
        kind=ErrorKind[found.kind],
        severity=found.severity,
        message=found.message,
        path=path,
        line=found.line,
        column=found.column,
        source_line=found.source_line,
        caret=found.caret,
        help=found.help,
        names=tuple(found.names),
        details=dict(found.details),
        omitted=found.omitted,
    )


def render(found: Diagnostic, label: str = "") -> str:
    """`label` goes in front of the message."""
    more = f" (and {found.omitted:,} more of this kind)" if found.omitted else ""
    lines = [f"{location(found.path, found.line, found.column)}: {label}{found.message}{more}"]
    if found.source_line is not None:
        number = f"{found.line:>5}"
        lines += [f"{number} | {found.source_line}", f"{'':{len(number)}} | {found.caret}"]
    if found.help:
        lines.append(f"help: {found.help}")
    return "\n".join(lines)


class ParseError(ValueError):
    """The file cannot be read. It has the attributes of its `diagnostic`."""

    __module__ = "optread"

    diagnostic: Diagnostic
    """The first fault in the file."""
    kind: ErrorKind
    """What it is about."""
    message: str
    """What is wrong, without the place."""
    path: str | None
    """The file's path or name, if it has one."""
    line: int
    """From 1."""
    column: int
    """In characters, from 1."""
    source_line: str | None
    """Shortened and safe to print."""
    help: str | None
    """What to do about it."""
    names: tuple[str, ...]
    """The offending words, as the file has them."""
    details: Mapping[str, str | int | float]
    """Every fact in the message, by name."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic
        self.kind = diagnostic.kind
        self.message = diagnostic.message
        self.path = diagnostic.path
        self.line = diagnostic.line
        self.column = diagnostic.column
        self.source_line = diagnostic.source_line
        self.help = diagnostic.help
        self.names = diagnostic.names
        self.details = diagnostic.details

    def __reduce__(self) -> tuple[Any, ...]:
        notes = getattr(self, "__notes__", None)
        return type(self), (self.diagnostic,), {"__notes__": notes} if notes else None


def parse_error(
    kind: ErrorKind,
    message: str,
    path: str | None,
    line: int = 1,
    column: int = 1,
    *,
    help: str | None = None,
    details: Mapping[str, str] | None = None,
) -> ParseError:
    """For a fault that Python finds, and whose line is not at hand."""
    found = Diagnostic(
        kind=kind,
        severity="error",
        message=message,
        path=path,
        line=line,
        column=column,
        source_line=None,
        caret=None,
        help=help,
        names=(),
        details=details or {},
        omitted=0,
    )
    return ParseError(found)
