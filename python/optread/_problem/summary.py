"""The sizes of a problem and the make-up of its file."""

from dataclasses import dataclass, fields
from typing import NamedTuple

from .. import _core
from .._arrays import State
from .._pickling import PickledByFields
from .._support.arguments import Compression, Format, Layout, Sense


class Section(NamedTuple):
    """A section of a file, and the line on which it starts."""

    name: str
    """Its header in capitals, or for SDPA what it holds."""
    line: int
    """From 1."""


Section.__module__ = "optread"


@dataclass(frozen=True, kw_only=True)
class Summary(PickledByFields):
    """What `scan` returns and `Problem.summary` holds. `docs/python.md` says what `scan` only estimates."""

    __module__ = "optread"

    name: str
    """The problem's name, or an empty string."""
    objective_name: str
    """The name of the objective's row, or an empty string."""
    sense: Sense
    """The direction of optimization."""
    rows: int
    """Rows of `A`."""
    columns: int
    """Columns of `A`."""
    nonzeros: int
    """Entries of `A`."""
    integers: int
    """Integer and semi-integer columns."""
    quadratic_nonzeros: int
    """Entries in the lower triangle of `Q`."""
    quadratic_constraints: int
    """Rows with a quadratic term."""
    cones: int
    """Cone constraints on columns."""
    row_cones: int = 0
    """Cone constraints on rows."""
    sos: int
    """Special ordered sets."""
    indicators: int
    """Indicator constraints."""
    blocks: int
    """Semidefinite blocks."""
    block_nonzeros: int
    """Entries in the upper triangles of `A₀` to `Aₙ`."""

    # The rest is empty for a problem that was not read from a file.
    format: Format | None = None
    """The file's format."""
    layout: Layout | None = None
    """The layout in which it was read."""
    compression: Compression | None = None
    """How it was compressed."""
    sections: tuple[Section, ...] = ()
    """Its sections in order."""
    objective_position: int | None = None
    """How many rows of `A` are declared before the objective."""
    rhs: str | None = None
    """The RHS set that was used."""
    ranges: str | None = None
    """The RANGES set that was used."""
    bounds: str | None = None
    """The BOUNDS set that was used."""


SIZES = tuple(field.name for field in fields(Summary) if field.type is int)
"""The fields of a summary that count something."""


class PickledOrigin(NamedTuple):
    """The fields of `_core.Origin`, as a pickle has them."""

    format: Format | None
    layout: Layout | None
    compression: Compression | None
    section_names: list[str]
    section_lines: list[int]
    objective_position: int | None
    rhs: str | None
    ranges: str | None
    bounds: str | None
    has_moved_columns: bool = False


Origin = _core.Origin | PickledOrigin
"""The format, sections and sets of the file that a problem came from."""


def origin_state(origin: Origin) -> State:
    return {key: getattr(origin, key) for key in PickledOrigin._fields}


def origin_after_replace(origin: Origin | None) -> State | None:
    """`replace` keeps only `has_moved_columns`, which says that a solution listed by position may not fit."""
    if origin is None or not origin.has_moved_columns:
        return None
    return origin_state(PickledOrigin(None, None, None, [], [], None, None, None, None, has_moved_columns=True))


def summary_from(sizes: _core.Summary, origin: Origin | None) -> Summary:
    return Summary(
        name=sizes.name,
        objective_name=sizes.objective_name,
        sense=sizes.sense,
        rows=sizes.rows,
        columns=sizes.columns,
        nonzeros=sizes.nonzeros,
        integers=sizes.integers,
        quadratic_nonzeros=sizes.quadratic_nonzeros,
        quadratic_constraints=sizes.quadratic_constraints,
        cones=sizes.cones,
        row_cones=sizes.row_cones,
        sos=sizes.sos,
        indicators=sizes.indicators,
        blocks=sizes.blocks,
        block_nonzeros=sizes.block_nonzeros,
        **_file_fields(origin),
    )


def _file_fields(origin: Origin | None) -> State:
    if origin is None:
        return {}
    state = origin_state(origin)
    del state["has_moved_columns"]
    state["sections"] = tuple(map(Section, state.pop("section_names"), state.pop("section_lines")))
    return state
