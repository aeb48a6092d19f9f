"""The sizes of a problem and the make-up of its file."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ._pickling import Versioned


class Section(NamedTuple):
    """A section of a file, and the line on which it starts."""

    name: str
    line: int


Section.__module__ = "optread"


@dataclass(frozen=True, kw_only=True)
class Summary(Versioned):
    """What `scan` returns and `Problem.summary` holds. `docs/python.md` says what `scan` only estimates."""

    __module__ = "optread"

    name: str
    objective_name: str
    sense: Literal["min", "max"]
    rows: int
    columns: int
    nonzeros: int
    integers: int
    quadratic_nonzeros: int
    quadratic_constraints: int
    cones: int
    sos: int
    indicators: int
    blocks: int
    block_nonzeros: int

    # The rest is empty for a problem that was not read from a file.
    format: Literal["mps", "sdpa"] | None = None
    layout: Literal["free", "fixed", "sparse", "dense"] | None = None
    compression: str | None = None
    sections: tuple[Section, ...] = ()
    objective_position: int | None = None
    """How many rows of `A` are declared before the objective."""
    rhs: str | None = None
    ranges: str | None = None
    bounds: str | None = None


def summary_from(
    name: str, objective_name: str, sense: Literal["min", "max"], counts: dict[str, Any], origin: dict[str, Any] | None
) -> Summary:
    origin = dict(origin or {})
    sections = tuple(map(Section, origin.pop("section_names", ()), origin.pop("section_lines", ())))
    return Summary(name=name, objective_name=objective_name, sense=sense, sections=sections, **counts, **origin)
