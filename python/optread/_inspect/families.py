"""`Problem.families`. Rust groups the names and finds the ranges, and a `Family` is made when it is asked for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import Floats, Indices, Integers
from .._arrays.names import Names
from .._arrays.sparse import entry_owners
from .._problem.data import ProblemData
from .._support.text import DisplayLimit, counted, printable, validated_limit
from .display import range_text

FamilyArrays = tuple[_core.Names, Indices, Integers, list[tuple[str, Floats]]]
"""The fields of Rust's `Families`."""
Range = tuple[float, float] | None

_SHOWN = 20
_LONGEST_STEM_SHOWN = 60


@final
@dataclass(frozen=True, eq=False)
class Family:
    """The rows, or the columns, whose names have one stem.

    A range is the least and the greatest magnitude, or `None` if there is no finite number other than 0.
    """

    stem: str
    """What their names start with."""
    count: int
    """How many there are."""
    members: Integers = field(repr=False)
    """Their positions, rising."""
    coefficients: Range = None
    """The range of their entries in `A`."""
    rhs: Range = None
    """For rows, the range of their bounds, and of their offsets in row cones."""
    objective: Range = None
    """For columns, the range of their entries in `c`."""
    bounds: Range = None
    """For columns, the range of their bounds."""


@final
class FamilyMap(Mapping[str, Family]):
    """Maps each stem to its `Family`, in the order of their first members."""

    def __init__(self, axis: str, arrays: FamilyArrays) -> None:
        stems, self._indptr, self._members, ranges = arrays
        self._axis = axis
        self._stems = Names._of(stems)
        self._ranges = {key: ends.reshape(-1, 2) for key, ends in ranges}

    def __len__(self) -> int:
        return len(self._stems)

    def __iter__(self) -> Iterator[str]:
        return iter(self._stems)

    def __getitem__(self, stem: str, /) -> Family:
        if stem not in self._stems:
            raise KeyError(stem)
        return self._family(self._stems.index(stem))

    def __repr__(self) -> str:
        return self._table(_SHOWN)

    def _family(self, k: int) -> Family:
        members = self._members[self._indptr[k] : self._indptr[k + 1]]
        ranges = {key: _as_range(*ends[k]) for key, ends in self._ranges.items()}
        return Family(self._stems[k], len(members), members, **ranges)

    def _worst(self, limit: DisplayLimit) -> NDArray[np.intp]:
        """The families with a magnitude farthest from 1, and of equal ones the largest, and then the first."""
        distance = np.ones(len(self))
        for ends in self._ranges.values():
            with np.errstate(over="ignore"):
                inverse = 1 / np.where(ends[:, 0] > 0, ends[:, 0], 1)
            np.maximum(distance, np.maximum(inverse, ends[:, 1]), out=distance)
        candidates = np.arange(len(self))
        if limit is not None and limit < len(self):
            candidates = np.flatnonzero(distance >= np.partition(distance, -limit)[-limit])
        worst: NDArray[np.intp] = candidates[np.lexsort((-np.diff(self._indptr)[candidates], -distance[candidates]))]
        return worst[:limit]

    def _table(self, limit: DisplayLimit) -> str:
        worst = self._worst(limit)
        lines = [[self._axis, "count", *self._ranges]]
        for family in map(self._family, worst.tolist()):
            lines.append(_cells(_label(family.stem), family.count, [getattr(family, key) for key in self._ranges]))
        if len(worst) < len(self):
            lines.append(self._cells_of_others(worst))
        return _aligned(lines)

    def _cells_of_others(self, shown: NDArray[np.intp]) -> list[str]:
        is_other = np.ones(len(self), np.bool_)
        is_other[shown] = False
        ranges = [
            _as_range(least.min(where=is_other & (least > 0), initial=np.inf), greatest.max(where=is_other, initial=0))
            for least, greatest in (ends.T for ends in self._ranges.values())
        ]
        return _cells(f"({len(self) - len(shown):,} more)", int(np.diff(self._indptr).sum(where=is_other)), ranges)

    def _record(self, limit: DisplayLimit) -> dict[str, dict[str, Any]]:
        """The worst families, for JSON."""
        families = map(self._family, self._worst(limit).tolist())
        return {each.stem: {key: getattr(each, key) for key in ("count", *self._ranges)} for each in families}


@final
@dataclass(frozen=True, eq=False, repr=False)
class Families:
    """The families of a problem. It prints as a table, with the worst scaled ones first."""

    rows: FamilyMap
    """Maps each stem of a row's name to its family."""
    columns: FamilyMap
    """The same for the columns."""

    def __repr__(self) -> str:
        return self.text()

    def text(self, limit: int | None = _SHOWN) -> str:
        """The table, with at most `limit` families of rows and as many of columns. `None` shows all."""
        tables = [families._table(validated_limit(limit)) for families in (self.rows, self.columns) if families]
        return "\n\n".join(tables) or "no rows or columns"


def families(problem: ProblemData) -> Families:
    rows, columns = problem._data.families()
    return Families(FamilyMap("rows", rows), FamilyMap("columns", columns))


def hint_of_family(problem: ProblemData, found: Families, stem: str) -> str:
    """For a name that is only a stem: the end of a message, with the member to look at. Otherwise an empty string."""
    a = problem.A
    for axis, own in (("rows", found.rows), ("columns", found.columns)):
        if stem in own:
            members, owners = own[stem].members, a.indices if axis == "rows" else entry_owners(a.indptr)
            entries = np.flatnonzero(np.isin(owners, members))
            worst = owners[entries[np.abs(np.log(np.abs(a.data[entries]))).argmax()]] if len(entries) else members[0]
            name = problem._display_names(axis)[int(worst)]
            return f"; that is the stem of {counted(len(members), axis[:-1])}, and the worst scaled is {name!r}"
    return ""


def _as_range(least: float, greatest: float) -> Range:
    return (float(least), float(greatest)) if greatest else None


def _label(stem: str) -> str:
    shortened = stem if len(stem) <= _LONGEST_STEM_SHOWN else f"{stem[:_LONGEST_STEM_SHOWN]}..."
    return printable(shortened) or "(no stem)"


def _cells(label: str, count: int, ranges: list[Range]) -> list[str]:
    return [label, f"{count:,}", *(range_text(*ends) if ends else "-" for ends in ranges)]


def _aligned(lines: list[list[str]]) -> str:
    """The second column, which has the counts, is aligned at the right."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    template = "  ".join(f"{{:{'>' if k == 1 else '<'}{width}}}" for k, width in enumerate(widths))
    return "\n".join(template.format(*line).rstrip() for line in lines)
