"""The quadratic terms of rows."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, final

import numpy as np

from .._arrays import Floats, Indices, Integers, State, coerce
from .._arrays.matrices import SymmetricMatrix
from .._arrays.sparse import entry_slice
from .._pickling import PickledByFields
from . import flat
from .part import Part

if TYPE_CHECKING:
    from .printer import AlgebraPrinter


@dataclass(frozen=True, kw_only=True)
class QuadraticConstraint(PickledByFields):
    """Row `row` has the term `½ x'Qx` besides its entries in `A`."""

    __module__ = "optread._items"

    row: int
    """A row of `A`."""
    Q: SymmetricMatrix
    """It has a row and a column for each column of the problem."""


@final
class QuadraticConstraints(Part[QuadraticConstraint]):
    """The quadratic terms of rows. Row `rows[k]` has the entries `indptr[k]:indptr[k + 1]` of `i`, `j` and `data`."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "quadratic_constraints"
    _ITEM = QuadraticConstraint
    _NOUN = "quadratic constraint"
    _HEADING = "quadratic constraints"
    _FEATURE = "QUADRATIC_CONSTRAINTS", "quadratic constraints"

    @property
    def rows(self) -> Integers:
        """The rows that have a quadratic term, rising."""
        return self._record.integers("row")

    @property
    def indptr(self) -> Indices:
        """Where each term's entries start, and where the last term's end."""
        return self._record.indices("indptr")

    @property
    def i(self) -> Integers:
        """Each entry's row in its `Q`, at least its `j`."""
        return self._record.integers("i")

    @property
    def j(self) -> Integers:
        """Each entry's column in its `Q`."""
        return self._record.integers("j")

    @property
    def data(self) -> Floats:
        """Each entry's value."""
        return self._record.floats("data")

    def _items(self, positions: range) -> Iterator[QuadraticConstraint]:
        rows, indptr, i, j, data = self.rows, self.indptr, self.i, self.j, self.data
        for k in positions:
            own = entry_slice(indptr, k)
            q = SymmetricMatrix._of(self._columns, (i[own], j[own], data[own]))
            yield QuadraticConstraint(row=int(rows[k]), Q=q)

    @staticmethod
    def _flatten(items: Sequence[QuadraticConstraint], columns: int) -> State:
        terms = []
        for item in items:
            i, j, data = coerce.symmetric(f"Q of row {item.row}", item.Q, columns)
            if len(data):
                terms.append((item.row, (i, j, data)))
        terms.sort(key=operator.itemgetter(0))
        rows = coerce.vector("row", [row for row, _ in terms], np.int32)
        indptr, i, j, data = flat.matrices([lower for _, lower in terms])
        return {"row": rows, "indptr": indptr, "i": i, "j": j, "data": data}

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        return printer.function(np.empty(0, np.intp), np.empty(0), self[k].Q)
