"""The objectives of a multi-objective model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, final

import numpy as np

from .._arrays import Floats, State, coerce
from .._arrays.sparse import diagonal_entries, entry_slice
from .._support.text import number
from . import flat
from .part import ArrayDataclass, Part

if TYPE_CHECKING:
    from .printer import AlgebraPrinter

SCALAR_FIELDS = ("priority", "weight", "abs_tol", "rel_tol", "offset")
"""The numbers that each objective has one of. They have the same names in `Objective` and in the flat arrays."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Objective(ArrayDataclass):
    """One of several objectives: `offset + c'x`."""

    __module__ = "optread._items"

    name: str
    """The name of its row."""
    c: Floats
    """A coefficient for each column."""
    offset: float = 0.0
    """The constant."""
    priority: float = 0.0
    """A higher priority is optimized first."""
    weight: float = 1.0
    """The weight among objectives of one priority."""
    abs_tol: float = 0.0
    """How much later objectives may worsen this one."""
    rel_tol: float = 0.0
    """The same, as a fraction."""


@final
class Objectives(Part[Objective]):
    """The objectives of a multi-objective model."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "objectives"
    _ITEM = Objective
    _NOUN = "objective"
    _HEADING = "objectives"
    _FEATURE = "OBJECTIVES", "multiple objectives"

    def _items(self, positions: range) -> Iterator[Objective]:
        names = self._record.names("names")
        indptr = self._record.indices("indptr")
        indices = self._record.integers("indices")
        data = self._record.floats("data")
        scalars = {key: self._record.floats(key) for key in SCALAR_FIELDS}
        for k in positions:
            own = entry_slice(indptr, k)
            c = np.zeros(self._columns)
            c[indices[own]] = data[own]
            yield Objective(name=names[k], c=c, **{key: float(values[k]) for key, values in scalars.items()})

    @staticmethod
    def _flatten(items: Sequence[Objective], columns: int) -> State:
        costs = [coerce.vector("c", item.c) for item in items]
        if any(len(c) != columns for c in costs):
            raise ValueError(f"the c of each of the objectives must have length {columns}")
        indptr, indices, _, data = flat.matrices([diagonal_entries(c) for c in costs])
        scalars = {key: flat.scalars(items, key) for key in SCALAR_FIELDS}
        names = coerce.names("name", [item.name for item in items])
        return {"names": names, "indptr": indptr, "indices": indices, "data": data, **scalars}

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        item = self[k]
        used = np.flatnonzero(item.c)
        terms = printer.function(used, item.c[used], None, item.offset)
        return f"{printer.sense} {terms}, priority {number(item.priority)}, weight {number(item.weight)}"
