"""Piecewise linear terms of the objective."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, final

import numpy as np

from .._arrays import Floats, State
from .._arrays.sparse import entry_slice
from . import flat
from .part import ArrayDataclass, Part

if TYPE_CHECKING:
    from .printer import AlgebraPrinter


@dataclass(frozen=True, eq=False, kw_only=True)
class PiecewiseObjective(ArrayDataclass):
    """A term of the objective: the function of `x[column]` through the points `(x[k], y[k])`."""

    __module__ = "optread._items"

    column: int
    """The column whose cost the term replaces."""
    x: Floats
    """The column's value at each breakpoint."""
    y: Floats
    """The term's value at each breakpoint."""


@final
class PiecewiseObjectives(Part[PiecewiseObjective]):
    """Piecewise linear terms of the objective."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "piecewise_objectives"
    _ITEM = PiecewiseObjective
    _NOUN = "piecewise objective"
    _HEADING = "piecewise objectives"
    _FEATURE = "PIECEWISE", "piecewise linear objectives"

    def _items(self, positions: range) -> Iterator[PiecewiseObjective]:
        column = self._record.integers("column")
        indptr = self._record.indices("indptr")
        x = self._record.floats("x")
        y = self._record.floats("y")
        for k in positions:
            own = entry_slice(indptr, k)
            yield PiecewiseObjective(column=int(column[k]), x=x[own], y=y[own])

    @staticmethod
    def _flatten(items: Sequence[PiecewiseObjective], columns: int) -> State:
        indptr, x, y = flat.paired_vectors(items, "x", "y", np.float64)
        return {"column": flat.scalars(items, "column", np.int32), "indptr": indptr, "x": x, "y": y}

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        term = self[k]
        return f"PWL({printer.columns[term.column]}) through {printer.points(term.x, term.y)}"
